//! What an edit does to verdicts, in its own file and in those that use it.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::COUNTER;

fn stale(state: &Value) -> Vec<&str> {
    let results = state["results"].as_array().unwrap().iter();
    results.filter(|result| result["status"] == "stale").map(|result| result["name"].as_str().unwrap()).collect()
}

fn proved(file: &str, text: &str) -> Client {
    let mut client = Client::start();
    client.open(file, text);
    client.settled(file);
    client
}

#[test]
fn mistakes_come_as_the_author_types_and_take_the_tick_away() {
    let mut client = proved("a.sets", "lemma a(x: Int): x <= x\nlemma b: true");
    client.replace("a.sets", "<= x", "<= y");
    assert_eq!(client.diagnostics("a.sets")[0]["range"], client.range("a.sets", "y"));
    let state = client.state("a.sets");
    assert_eq!((&state["status"], &state["summary"]), (&json!("unknown"), &json!("1 proved, 1 error")));
}

#[test]
fn a_machine_with_a_typo_is_not_proved() {
    let mut client = proved("a.sets", COUNTER);
    client.replace("a.sets", "n + 1", "m + 1");
    let machine = client.state("a.sets")["items"][0].clone();
    assert_eq!((&machine["name"], &machine["tone"]), (&json!("Counter"), &json!("unknown")));
}

#[test]
fn editing_one_operation_makes_only_its_own_results_stale() {
    let mut client = proved("a.sets", COUNTER);
    client.replace("a.sets", "n' = 0", "n' = 1");
    assert_eq!(stale(&client.state("a.sets")), ["Counter.reset/natural", "Counter.reset/bounded"]);
}

#[test]
fn moving_text_proves_nothing_and_results_move_with_it() {
    let mut client = proved("a.sets", COUNTER);
    let before = client.state("a.sets");
    client.replace("a.sets", "machine", "// moved\n\n\nmachine");
    client.replace("a.sets", "op add", "op increase");
    client.save("a.sets");
    let after = client.state("a.sets");
    assert_eq!(after["summary"], "5 proved, 1 refuted");
    assert_eq!(
        result(&after, "Counter.increase/bounded")["seconds"],
        result(&before, "Counter.add/bounded")["seconds"]
    );
    assert_eq!(client.diagnostics("a.sets")[0]["range"], client.range("a.sets", "increase"));
}

#[test]
fn undoing_an_edit_brings_the_verdicts_back_without_a_save() {
    let mut client = proved("a.sets", COUNTER);
    client.replace("a.sets", "n <= 3", "n <= 30");
    assert_eq!(client.diagnostics("a.sets"), [] as [Value; 0]);
    client.replace("a.sets", "n <= 30", "n <= 3");
    assert_eq!(client.state("a.sets")["summary"], "5 proved, 1 refuted");
    assert_eq!(client.diagnostics("a.sets").len(), 1);
}

const USER: &str = "use \"middle.sets\"\nlemma small: limit < 5\nlemma other: true";

fn with_used_files() -> Client {
    let mut client = Client::start();
    client.write("middle.sets", "use \"base.sets\"\ndef limit == base + 1");
    client.write("base.sets", "def base == 1");
    client.open("a.sets", USER);
    assert_eq!(client.settled("a.sets")["summary"], "2 proved");
    client
}

#[test]
fn an_unsaved_edit_to_a_used_file_makes_its_users_stale_at_once() {
    let mut client = with_used_files();
    client.open("base.sets", "def base == 1");
    client.replace("base.sets", "1", "9");
    assert_eq!(stale(&client.state("a.sets")), ["small"]);
    client.save("base.sets");
    assert_eq!(result(&client.settled("a.sets"), "small")["status"], "refuted");
}

#[test]
fn a_typo_in_a_used_file_is_an_error_here_until_it_is_closed_unsaved() {
    let mut client = with_used_files();
    client.open("base.sets", "def base == 1");
    client.replace("base.sets", "1", "1\ndef unused == oops");
    assert_ne!(client.state("a.sets")["status"], "proved");
    let diagnostics = client.diagnostics("a.sets");
    assert_eq!(
        diagnostics.iter().map(|own| &own["range"]).collect::<Vec<_>>(),
        [&client.range("a.sets", "\"middle.sets\"")]
    );
    client.close("base.sets");
    assert_eq!(client.settled("a.sets")["status"], "proved");
}

#[test]
fn a_used_file_may_change_vanish_and_return_on_disk() {
    let mut client = with_used_files();
    let changed = json!({"changes": [{"uri": client.uri("base.sets"), "type": 2}]});
    client.write("base.sets", "def base == 9");
    client.notify("workspace/didChangeWatchedFiles", changed.clone());
    assert_eq!(client.settled("a.sets")["status"], "refuted");
    std::fs::remove_file(client.path("base.sets")).unwrap();
    client.notify("workspace/didChangeWatchedFiles", changed);
    assert_ne!(client.settled("a.sets")["errors"], 0);
    // A client that watches no files is caught up by the next save.
    client.write("base.sets", "def base == 2");
    client.save("a.sets");
    assert_eq!(client.settled("a.sets")["summary"], "2 proved");
}

#[test]
fn an_edit_to_a_seen_machine_makes_the_machine_that_sees_it_stale() {
    let context = "MACHINE Sizes CONSTANTS top PROPERTIES top : INTEGER & top = 5 END";
    let user = "MACHINE Dial SEES Sizes VARIABLES v INVARIANT v : 0..top INITIALISATION v := 3 END";
    let mut client = Client::start();
    client.write("Sizes.mch", context);
    client.open("Dial.mch", user);
    assert_eq!(client.settled("Dial.mch")["status"], "proved");
    client.open("Sizes.mch", context);
    client.replace("Sizes.mch", "= 5", "= 2");
    assert_eq!(client.state("Dial.mch")["status"], "stale");
    client.save("Sizes.mch");
    assert_eq!(client.settled("Dial.mch")["status"], "refuted");
}

#[test]
fn positions_count_utf16_and_every_kind_of_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = "\u{FEFF}// 𝔽\n/* 𝔽𝔽 */ lemma wide(x: Int): /* 𝔽 */ x /= 4\n".replace('\n', line_end);
        let mut client = proved("a.sets", &text);
        client.replace("a.sets", "4", "5");
        client.save("a.sets");
        let (state, name) = (client.settled("a.sets"), client.range("a.sets", "wide"));
        assert_eq!((&state["items"][0]["range"], &state["results"][0]["values"]), (&name, &json!({"x": "5"})));
        assert_eq!(client.diagnostics("a.sets")[0]["range"], name);
        assert_eq!(client.lenses("a.sets")[0]["range"], name);
        assert!(client.hover("a.sets", "x /=").contains("`x = 5`"));
    }
}

#[test]
fn a_long_document_gets_its_diagnostics_once_and_in_full_after_each_edit() {
    let lemmas: String = (0..1500).map(|n| format!("lemma l{n}(x: Int): x < x + {}\n", n + 1)).collect();
    let text = format!("def top == 3\nlemma first: top > 0\n{lemmas}lemma wrong(é: Int): é > 0 lemma last: nothing\n");
    let mut client = Client::start_with(json!({"views": true, "timeout": 100}));
    client.open("a.sets", &text);
    client.settled("a.sets");
    client.received.clear();
    client.replace("a.sets", "def top == 3", "\n\ndef top == {3}");
    let diagnostics = client.diagnostics("a.sets");
    let ranges: Vec<_> = diagnostics.iter().map(|diagnostic| diagnostic["range"].clone()).collect();
    let top = json!({"start": {"line": 3, "character": 13}, "end": {"line": 3, "character": 16}});
    assert_eq!(ranges, [top, client.range("a.sets", "wrong"), client.range("a.sets", "nothing")]);
    let published = client.received.iter().filter(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(published.count(), 1);
}
