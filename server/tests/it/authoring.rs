//! The everyday requests through LSP. Every text has CRLF line ends, and `𝔽` before the cursor.

use serde_json::{Value, json};

use crate::client::Client;

const MAIN: &str = "main.sets";
const SHARED: &str = "// 𝔽
/// How far *apart* they are.
/* 𝔽 */ def gap(𝔽a, b: Int) == b - 𝔽a
enum Door = {open, closed}
";
const LIFT: &str = "use \"shared.sets\"
// One lift,
// with a door.
machine Lift
  /* 𝔽 */ var floor: Int, door: Door
  /* 𝔽 */ invariant near: gap(0, floor) < 9
  init: floor = 0
  op rise:
    /* 𝔽 */ floor < 8 & floor' = floor + 1
end
";

fn crlf(text: &str) -> String {
    text.replace('\n', "\r\n")
}

/// `main.sets` is open with this text, and `shared.sets` is on disk.
fn editing(text: &str) -> Client {
    let mut client = Client::start();
    client.write("shared.sets", crlf(SHARED));
    client.open(MAIN, &crlf(text));
    client
}

fn ask(client: &mut Client, method: &str, needle: &str, more: Value) -> Value {
    let mut params = client.at(MAIN, needle);
    params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    client.request(&format!("textDocument/{method}"), params)
}

fn each(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|entry| entry.pointer(field).cloned().unwrap_or_default()).collect()
}

fn offset(text: &str, position: &Value) -> usize {
    let start: usize = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
    start + String::from_utf16(&units).unwrap().len()
}

fn applied(text: &str, edits: &Value) -> String {
    edits.as_array().unwrap().iter().rev().fold(text.to_owned(), |mut edited, edit| {
        let [start, end] = ["start", "end"].map(|side| offset(text, &edit["range"][side]));
        edited.replace_range(start..end, edit["newText"].as_str().unwrap());
        edited
    })
}

#[test]
fn completion_on_half_typed_text_puts_the_right_type_first() {
    let mut client = editing(&LIFT.replace("floor + 1\nend\n", "floor + 1 & (door' = cl"));
    let items = ask(&mut client, "completion", "= cl$0", json!({}))["items"].take();
    assert_eq!(each(&items, "/label")[..5], ["door", "door'", "open", "closed", "floor"]);
    assert!(applied(client.text(MAIN), &json!([items[3]["textEdit"]])).ends_with("(door' = closed"));
}

#[test]
fn completion_turns_an_abbreviation_into_its_symbol() {
    let mut client = editing("lemma 𝔽(A: Set(Int)):\n  /* 𝔽 */ A \\ A \\subseteq");
    assert_eq!(ask(&mut client, "completion", "A \\$0 A", json!({}))["items"], json!([]));
    let items = ask(&mut client, "completion", "subseteq$0", json!({}))["items"].take();
    assert!(applied(client.text(MAIN), &json!([items[0]["textEdit"]])).ends_with("A \\ A ⊆"));
}

#[test]
fn the_key_after_an_abbreviation_turns_it_into_its_symbol() {
    let mut client = editing("lemma 𝔽(A, cap: Set(Int)):\n  /* 𝔽 */ 1 \\in A \\cap \\subseteq\n  A");
    let mut typed = |needle: &str, key: &str| {
        let edits = ask(
            &mut client,
            "onTypeFormatting",
            needle,
            json!({"ch": key, "options": {"tabSize": 2, "insertSpaces": true}}),
        );
        edits.is_array().then(|| applied(client.text(MAIN), &edits))
    };
    assert!(typed("\\in $0", " ").unwrap().contains("1 ∈ A"));
    assert!(typed("subseteq\r\n  $0", "\n").unwrap().ends_with("⊆\r\n  A"));
    assert_eq!(typed("\\cap $0", " "), None, "a difference with the author's own set");
}

#[test]
fn signature_help_marks_the_parameter() {
    let help = ask(&mut editing(LIFT), "signatureHelp", "gap(0, $0", json!({}));
    assert_eq!(help["signatures"][0]["label"], "gap(𝔽a: Int, b: Int)");
    assert_eq!(
        (&help["activeParameter"], &help["signatures"][0]["parameters"][1]["label"]),
        (&json!(1), &json!([14, 20]))
    );
}

#[test]
fn hovers_give_types_documentation_and_meanings() {
    let mut client = editing(LIFT);
    assert_eq!(
        client.hover(MAIN, "gap"),
        "```setspec\ndef gap(𝔽a: Int, b: Int): Int\n```\n\nHow far \\*apart\\* they are."
    );
    assert!(client.hover(MAIN, "floor' =").contains("var floor: Int"));
    assert!(client.hover(MAIN, "& floor'").contains("Both hold."));
}

#[test]
fn definition_crosses_use() {
    let mut client = editing(LIFT);
    let range = json!({"start": {"line": 2, "character": 13}, "end": {"line": 2, "character": 16}});
    assert_eq!(
        ask(&mut client, "definition", "gap", json!({})),
        json!({"uri": client.uri("shared.sets"), "range": range})
    );
    assert_eq!(ask(&mut client, "definition", "shared", json!({}))["uri"], client.uri("shared.sets"));
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let mut client = editing(LIFT);
    client.write("other.sets", "use \"shared.sets\"\nlemma l: gap(1, 1) = 0");
    client.write("apart.sets", "def gap == 0\nlemma l: gap = 0");
    let found = ask(&mut client, "references", "gap", json!({"context": {"includeDeclaration": true}}));
    assert_eq!(each(&found, "/uri"), [MAIN, "other.sets", "shared.sets"].map(|file| client.uri(file)));
    assert_eq!(found[0]["range"], client.range(MAIN, "gap"));
}

#[test]
fn highlights_tell_a_primed_name_from_the_others() {
    let found = ask(&mut editing(LIFT), "documentHighlight", "floor < 8", json!({}));
    assert_eq!(each(&found, "/kind"), [2, 2, 2, 2, 3, 2]);
}

#[test]
fn rename_covers_primes_and_other_files_and_refuses_a_clash() {
    let mut client = editing(LIFT);
    assert_eq!(ask(&mut client, "prepareRename", "gap", json!({})), client.range(MAIN, "gap"));
    let changes = ask(&mut client, "rename", "floor'", json!({"newName": "étage"}))["changes"].take();
    assert_eq!(applied(client.text(MAIN), &changes[client.uri(MAIN)]), crlf(&LIFT.replace("floor", "étage")));

    let other = "use \"shared.sets\"\nlemma l(span: Int): gap(span, span) = 0";
    client.write("other.sets", other);
    let changes = ask(&mut client, "rename", "gap", json!({"newName": "way"}))["changes"].take();
    assert_eq!(applied(&crlf(SHARED), &changes[client.uri("shared.sets")]), crlf(&SHARED.replace("gap", "way")));
    assert_eq!(applied(other, &changes[client.uri("other.sets")]), other.replace("gap", "way"));

    let mut params = client.at(MAIN, "gap");
    params["newName"] = json!("span");
    let refusal = client.try_request("textDocument/rename", params).unwrap_err();
    assert!(refusal["message"].as_str().unwrap().starts_with("In other.sets: `gap` cannot be renamed to `span`."));
}

#[test]
fn symbols_of_the_document_and_the_workspace() {
    let mut client = editing(LIFT);
    let outline = client.request("textDocument/documentSymbol", client.document(MAIN));
    assert_eq!(each(&outline, "/name"), ["Lift"]);
    assert_eq!(each(&outline[0]["children"], "/name"), ["floor", "door", "near", "init", "rise"]);
    assert_eq!(outline[0]["children"][2]["selectionRange"], client.range(MAIN, "near"));
    let found = client.request("workspace/symbol", json!({"query": "dor"}));
    assert_eq!(each(&found, "/name"), ["door", "Door"]);
}

#[test]
fn a_b_machine_has_an_outline_and_leads_to_the_machine_that_it_includes() {
    let counter = "MACHINE Counter VARIABLES n INVARIANT n : NAT INITIALISATION n := 0 OPERATIONS reset = n := 0 END";
    let gate = "MACHINE Gate /* 𝔽 */ INCLUDES a.Counter\nSETS ARM = {up, down}\nVARIABLES arm INVARIANT arm : ARM\n\
        INITIALISATION arm := up\nOPERATIONS /* 𝔽 */ lower = BEGIN arm := down || a.reset END\nEND";
    let mut client = Client::start();
    client.write("Counter.mch", counter);
    client.open("Gate.mch", &crlf(gate));
    let outline = client.request("textDocument/documentSymbol", client.document("Gate.mch"));
    assert_eq!(each(&outline, "/name"), ["Gate"]);
    assert_eq!(each(&outline[0]["children"], "/name"), ["ARM", "arm", "INITIALISATION", "lower"]);
    let mut params = client.at("Gate.mch", "reset");
    let target = client.request("textDocument/definition", params.clone());
    assert_eq!(target["uri"], client.uri("Counter.mch"));
    assert_eq!(offset(counter, &target["range"]["start"]), counter.find("reset").unwrap());
    params["newName"] = json!("clear");
    let changes = client.request("textDocument/rename", params)["changes"].take();
    assert_eq!(applied(&crlf(gate), &changes[client.uri("Gate.mch")]), crlf(&gate.replace("reset", "clear")));
    assert_eq!(applied(counter, &changes[client.uri("Counter.mch")]), counter.replace("reset", "clear"));
    assert!(client.hover("Gate.mch", "arm := down").contains("arm: ARM"));
}

#[test]
fn folds() {
    let mut client = editing(LIFT);
    let folds = client.request("textDocument/foldingRange", client.document(MAIN));
    assert_eq!(
        (each(&folds, "/startLine"), each(&folds, "/endLine")),
        (vec![json!(1), json!(3), json!(7)], vec![json!(2), json!(9), json!(8)])
    );
}

#[test]
fn semantic_tokens() {
    let mut client = editing("given 𝔽\nlemma l(𝔽x: 𝔽): 𝔽x = 𝔽x");
    let tokens = client.request("textDocument/semanticTokens/full", client.document(MAIN));
    let expected =
        [[0, 6, 2, 0, 1], [1, 6, 1, 2, 1], [0, 2, 3, 6, 1], [0, 5, 2, 0, 0], [0, 5, 3, 6, 0], [0, 6, 3, 6, 0]];
    assert_eq!(tokens["data"], json!(expected.concat()));
}

#[test]
fn a_hint_names_what_an_operation_leaves_unchanged() {
    let mut client = editing(LIFT);
    let range = json!({"start": {"line": 0, "character": 0}, "end": {"line": 99, "character": 0}});
    let hints = ask(&mut client, "inlayHint", "use", json!({"range": range}));
    assert_eq!(each(&hints, "/label"), ["unchanged: door"]);
    assert_eq!(hints[0]["position"], client.range(MAIN, "floor + 1")["end"]);
}

/// The text after the first action of this kind that is offered at the needle.
fn after_action(client: &mut Client, needle: &str, kind: &str) -> String {
    let range = client.range(MAIN, needle);
    let actions =
        ask(client, "codeAction", needle, json!({"range": range, "context": {"diagnostics": [], "only": [kind]}}));
    applied(client.text(MAIN), &actions[0]["edit"]["changes"][client.uri(MAIN)])
}

#[test]
fn quick_fixes() {
    let lemma = |formula: &str| format!("lemma l(floor: Int, S: Set(Int)):\n  /* 𝔽 */ {formula}\n");
    let mut client = editing("");
    for (wrong, needle, right) in [
        ("flor in S", "flor", "floor in S"),
        ("floor : S", " : ", "floor in S"),
        ("S - S = {}", "-", "S \\ S = {}"),
        ("S \\/ S /\\ S = S", "/\\", "(S \\/ S) /\\ S = S"),
        ("(floor in S", "(floor in", "(floor in S)"),
        ("min(S) in S", "min", "S /= {} => min(S) in S"),
        ("0 / floor = 0", "0 /", "floor /= 0 => 0 / floor = 0"),
    ] {
        client.open(MAIN, &crlf(&lemma(wrong)));
        client.settled(MAIN);
        assert_eq!(after_action(&mut client, needle, "quickfix"), crlf(&lemma(right)));
    }
}

#[test]
fn formatting_keeps_line_ends_and_leaves_a_syntax_error_alone() {
    let mut client = editing("given 𝔽\nlemma l(𝔽x:𝔽):𝔽x in{𝔽x}\n");
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
    let edits = ask(&mut client, "formatting", "given", options.clone());
    assert_eq!(applied(client.text(MAIN), &edits), crlf("given 𝔽\nlemma l(𝔽x: 𝔽): 𝔽x in {𝔽x}\n"));
    assert_eq!(after_action(&mut client, "given", "source"), crlf("given 𝔽\nlemma l(𝔽x: 𝔽): 𝔽x ∈ {𝔽x}\n"));
    client.replace(MAIN, "}", "");
    assert_eq!(ask(&mut client, "formatting", "given", options), Value::Null);
}
