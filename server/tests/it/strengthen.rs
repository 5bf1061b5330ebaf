//! The search for missing invariants, in the terminal and in the editor.

use std::fs;

use serde_json::{Value, json};

use crate::client::Client;
use crate::fixtures::{COUNTER, sample};
use crate::terminal::{Folder, Output};

const DESK: &str = "MACHINE Desk
SETS JOB
VARIABLES ready, waiting, clash
INVARIANT
  ready <: JOB & waiting <: JOB & clash : BOOL &
  clash = FALSE // what matters
INITIALISATION ready, waiting, clash := {}, {}, FALSE
OPERATIONS
  add(jj) = PRE jj : JOB - (ready \\/ waiting) THEN waiting := waiting \\/ {jj} END;
  wake(jj) = PRE jj : waiting THEN
    waiting := waiting - {jj} || ready := ready \\/ {jj} || clash := bool(jj : ready)
  END
END
";

fn strengthen(folder: &Folder, arguments: &[&str]) -> Output {
    folder.run(&[&["strengthen", "--timeout", "100"], arguments].concat())
}

#[test]
fn the_missing_invariant_is_shown_and_the_file_is_left_alone() {
    let text = sample("not_inductive.sets");
    let folder = Folder::with(&[("a.sets", &text)]);
    let output = strengthen(&folder, &["a.sets"]);
    assert_eq!(
        (output.status, &*output.stdout),
        (0, "Safe: Hall is proved with 1 more invariant:\n  sold + free = seats\n")
    );
    assert_eq!(fs::read_to_string(folder.path("a.sets")).unwrap(), text);
}

#[test]
fn writing_inserts_at_one_place_and_keeps_the_encoding_and_the_line_ends() {
    for (name, text) in [("a.sets", sample("not_inductive.sets")), ("Desk.mch", DESK.to_owned())] {
        let before = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let folder = Folder::with(&[(name, &before)]);
        assert_eq!(folder.check(&[name]).status, 1);
        assert_eq!(strengthen(&folder, &[name, "--write"]).status, 0);
        let after = fs::read_to_string(folder.path(name)).unwrap();
        let kept = before.bytes().zip(after.bytes()).take_while(|(old, new)| old == new).count();
        assert!(after.len() > before.len() && after.ends_with(&before[kept..]), "{after}");
        assert_eq!(after.matches('\n').count(), after.matches("\r\n").count());
        assert_eq!(folder.check(&[name]).status, 0, "{after}");
        assert!(strengthen(&folder, &[name, "--write"]).stdout.contains("is proved as it stands"));
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), after);
    }
}

#[test]
fn sets_are_spoken_of_with_their_operators() {
    let output = strengthen(&Folder::with(&[("Desk.mch", DESK)]), &["Desk.mch", "--format", "json"]);
    let found = json!([{"name": "Desk", "verdict": "safe", "invariants": ["ready /\\ waiting = {}"]}]);
    assert_eq!(output.json()["machines"], found);
}

#[test]
fn a_false_invariant_gets_a_shortest_run_and_nothing_is_written() {
    let folder = Folder::with(&[("a.sets", COUNTER)]);
    let output = strengthen(&folder, &["a.sets", "--write", "--format", "json"]);
    let machine = &output.json()["machines"][0];
    let labels: Vec<_> =
        machine["steps"].as_array().unwrap().iter().map(|own| own["label"].as_str().unwrap()).collect();
    assert_eq!((output.status, labels), (1, vec!["init", "add", "add", "add", "add"]));
    assert_eq!(fs::read_to_string(folder.path("a.sets")).unwrap(), COUNTER);
}

#[test]
fn a_step_that_is_undefined_only_out_of_reach_is_mended() {
    let text = "machine Share\n  var parts, each: Int\n  init: parts = 1 & each = 0\n  \
                op join: parts' = parts + 1\n  op split: each' = 12 mod parts\nend\n";
    let folder = Folder::with(&[("a.sets", text)]);
    assert_eq!(folder.check(&["a.sets"]).status, 1);
    assert_eq!(strengthen(&folder, &["a.sets", "--write"]).status, 0);
    assert_eq!(folder.check(&["a.sets"]).status, 0);
}

#[test]
fn the_worst_status_wins_and_only_picks_machines() {
    let hall = sample("not_inductive.sets");
    let folder = Folder::with(&[
        ("lemma.sets", format!("{hall}lemma wrong(x: Int): x > 0\n")),
        ("both.sets", format!("{hall}{COUNTER}lemma wrong(x: Int): x > 0\n")),
        ("broken.sets", format!("{COUNTER}lemma typo: y\n")),
    ]);
    let lemma = strengthen(&folder, &["lemma.sets"]);
    assert!(lemma.status == 3 && lemma.stdout.contains("which no invariant mends"), "{lemma:?}");
    assert_eq!(strengthen(&folder, &["both.sets"]).status, 1);
    assert_eq!(strengthen(&folder, &["both.sets", "--only", "Hall"]).status, 0);
    for call in [&["broken.sets"][..], &["missing.sets"], &["."], &["both.sets", "--only", "Nobody"]] {
        assert_eq!(strengthen(&folder, call).status, 2, "{call:?}");
    }
}

#[test]
fn what_no_set_operator_says_is_quantified() {
    let text = "given Voter, Board, Plan
machine Vote
  const sits: Set(Voter * Board)
  var votes: Voter +-> Plan
  var passed: Set(Board * Plan)
  axiom staffed: forall b: Board | exists v: Voter | (v, b) in sits
  invariant one_each: forall b: Board, p: Plan, q: Plan | (b, p) in passed & (b, q) in passed => p = q
  init: votes = {} & passed = {}
  op cast(v: Voter, p: Plan): v notin dom(votes) & votes' = votes \\/ {(v, p)}
  op pass(b: Board, p: Plan): (forall v: Voter | (v, b) in sits => (v, p) in votes) & passed' = passed \\/ {(b, p)}
end
";
    let folder = Folder::with(&[("a.sets", text)]);
    let output = strengthen(&folder, &["a.sets", "--write"]);
    assert!(output.status == 0 && output.stdout.contains("forall"), "{output:?}");
    assert_eq!(folder.check(&["a.sets"]).status, 0);
}

#[test]
fn a_refinement_that_only_needs_stronger_glue_is_never_called_unsafe() {
    let abstraction = "MACHINE Coin\nVARIABLES side\nINVARIANT side : 0..1\nINITIALISATION side :: 0..1\n\
                       OPERATIONS look = skip\nEND\n";
    let refinement = "REFINEMENT Coin_r\nREFINES Coin\nVARIABLES seen\nINVARIANT seen : 0..1 & (seen = 1 => side = 1)\n\
                      INITIALISATION seen := 0\nOPERATIONS look = seen := 1\nEND\n";
    let folder = Folder::with(&[("Coin.mch", abstraction), ("Coin_r.ref", refinement)]);
    assert_eq!(folder.check(&["Coin_r.ref"]).status, 1);
    let output = strengthen(&folder, &["Coin_r.ref"]);
    assert!(output.status == 3 && output.stdout.contains("one choice of the abstract steps"), "{output:?}");
}

#[test]
fn an_open_search_names_the_guesses_that_are_true_and_no_other() {
    // The last invariant holds because the sum of the first odd numbers is a square, which no clause here can say.
    let text = "machine Odd\n  var n, sum, twin: Int\n  invariant mirrored: twin >= 0\n  invariant square: sum /= 1000001\n  \
                init: n = 0 & sum = 0 & twin = 0\n  op add: n' = n + 1 & sum' = sum + 2 * n + 1\n  op copy: twin' = n\nend\n";
    let folder = Folder::with(&[("a.sets", text)]);
    let output = folder.run(&["strengthen", "a.sets", "--timeout", "8", "--format", "json"]);
    assert_eq!(output.status, 3, "{output:?}");
    let machine = &output.json()["machines"][0];
    let truths: Vec<_> = machine["invariants"].as_array().unwrap().iter().map(|own| own.as_str().unwrap()).collect();
    let lemma = |truth: &&str| format!("n >= 0 & sum = n * n & twin in 0..n => ({truth})");
    let lemmas =
        truths.iter().map(lemma).enumerate().map(|(at, own)| format!("lemma l{at}(n, sum, twin: Int): {own}\n"));
    assert!(!truths.is_empty(), "{output:?}");
    assert_ne!(Folder::with(&[("a.sets", lemmas.collect::<String>())]).check(&["a.sets"]).status, 1, "{truths:?}");
}

fn fixes(client: &mut Client, file: &str, needle: &str) -> Vec<Value> {
    let range = client.range(file, needle);
    let params = json!({"textDocument": {"uri": client.uri(file)}, "range": range, "context": {"diagnostics": []}});
    let actions = client.request("textDocument/codeAction", params);
    actions.as_array().unwrap().iter().filter(|own| own["title"] == "Add the missing invariant").cloned().collect()
}

/// Takes the one quick fix at the needle, and gives the text that it inserts with the status that the file then has.
fn mend(client: &mut Client, file: &str, needle: &str) -> (String, Value) {
    let [fix] = &fixes(client, file, needle)[..] else { panic!("not one fix in {}", client.text(file)) };
    let edit = &fix["edit"]["changes"][client.uri(file)][0];
    let (start, added) = (&edit["range"]["start"], edit["newText"].as_str().unwrap());
    let mut text = client.text(file).to_owned();
    let line: usize = text.split_inclusive('\n').take(start["line"].as_u64().unwrap() as usize).map(str::len).sum();
    text.insert_str(line + start["character"].as_u64().unwrap() as usize, added);
    client.change(file, json!({"range": edit["range"], "text": added}), text);
    client.save(file);
    (added.trim_start_matches([' ', '&', '\n']).to_owned(), client.settled(file)["status"].clone())
}

#[test]
fn the_editor_says_what_is_missing_and_adds_it() {
    let mut client = Client::start();
    client.open("a.sets", &sample("not_inductive.sets"));
    client.settled("a.sets");
    assert!(client.hover("a.sets", "book:").contains("True, but needs: `sold + free = seats`"));
    assert!(client.lenses("a.sets").iter().any(|own| own["command"]["command"] == "setspec.addInvariants"));
    assert_eq!(fixes(&mut client, "a.sets", "sold <= seats").len(), 1);
    assert_eq!(fixes(&mut client, "a.sets", "refund").len(), 0);
    assert_eq!(
        mend(&mut client, "a.sets", "book:"),
        ("invariant support1: sold + free = seats".to_owned(), json!("proved"))
    );

    client.open("Desk.mch", DESK);
    client.settled("Desk.mch");
    client.replace("Desk.mch", "what matters", "moved");
    let target = json!({"command": "setspec.addInvariants", "arguments": [{"uri": client.uri("Desk.mch")}]});
    assert!(client.try_request("workspace/executeCommand", target).is_err(), "a fix outlived its text");
    client.save("Desk.mch");
    client.settled("Desk.mch");
    assert_eq!(mend(&mut client, "Desk.mch", "wake"), ("ready /\\ waiting = {}".to_owned(), json!("proved")));
}

#[test]
fn the_editor_offers_nothing_for_an_invariant_that_a_run_breaks() {
    let mut client = Client::start();
    for (limit, words) in [(3, "A run reaches this: 4 steps"), (19, "A run reaches this: 20 steps")] {
        let text = format!(
            "machine M\n  var n: Int\n  invariant low: n <= {limit}\n  init: n = 0\n  op add: n' = n + 1\nend\n"
        );
        let file = format!("a{limit}.sets");
        client.open(&file, &text);
        client.settled(&file);
        let hover = client.hover(&file, "add");
        assert!(hover.contains(words) && !hover.contains("needs"), "{hover}");
        assert!(fixes(&mut client, &file, "add").is_empty());
    }
}

#[test]
fn a_long_search_shows_its_round_and_can_be_cancelled() {
    // Every step adds an even number, which no clause of the search can say.
    let text = "machine Even\n  var n: Int\n  invariant never: n /= 1000001\n  init: n = 0\n  \
                op add(a, b: 2..99999): n' = n + a * a * a - a + b * (b + 1) * a\nend\n";
    let mut client = Client::start_with(json!({"timeout": 10_000, "views": true}));
    client.open("a.sets", text);
    let state = client.state_when("a.sets", |own| own["search"].is_string());
    assert!(state["search"].as_str().unwrap().starts_with("Looking for a missing invariant: round"), "{state}");
    let lenses = client.lenses("a.sets");
    let lens = lenses.iter().find(|own| own["command"]["title"].as_str().unwrap().starts_with("Looking")).unwrap();
    client.request("workspace/executeCommand", lens["command"].clone());
    let state = client.settled("a.sets");
    assert_eq!((&state["search"], &state["status"]), (&Value::Null, &json!("refuted")));
}

/// A loop that adds `step` to `start`, `nn` times, where `promised` was specified.
fn summation(start: &str, step: &str, promised: &str, invariant: &str) -> [String; 2] {
    let heading = "rr <-- work(aa, nn) =";
    [
        format!("MACHINE Sum OPERATIONS {heading} PRE aa : 0..99 & nn : 0..99 THEN rr := {promised} END END"),
        format!(
            "IMPLEMENTATION Sum_i REFINES Sum OPERATIONS {heading}\nVAR ii IN ii := 0; rr := {start};\n\
             WHILE ii < nn DO ii := ii + 1; rr := rr + {step}\nINVARIANT {invariant}\nVARIANT nn - ii END END END"
        ),
    ]
}

#[test]
fn a_loop_gets_a_fix_exactly_where_its_code_is_right() {
    let mut client = Client::start();
    for (number, (start, step)) in [("0", "2"), ("aa", "1"), ("7", "3"), ("0", "aa")].into_iter().enumerate() {
        for (error, invariant) in [(0, "ii : NATURAL"), (0, "(ii : INTEGER & (ii >= 0 or ii < 0))"), (1, "ii : 0..nn")]
        {
            let [machine, code] = summation(start, step, &format!("{start} + {step} * nn + {error}"), invariant);
            let name = format!("Sum{number}x{}", invariant.len());
            let (file, code) = (format!("{name}_i.imp"), code.replace("Sum", &name));
            client.write(&format!("{name}.mch"), machine.replace("Sum", &name));
            client.open(&file, &code);
            assert_eq!(client.settled(&file)["counts"]["refuted"].as_u64().map(|own| own > 0), Some(true));
            if error == 0 {
                assert_eq!(mend(&mut client, &file, "WHILE").1, "proved", "{code}");
                assert!(client.text(&file).contains(&format!("INVARIANT {invariant} &")));
            } else {
                assert!(fixes(&mut client, &file, "WHILE").is_empty(), "{code}");
            }
        }
    }
}

#[test]
fn a_machine_over_integers_is_exported_as_horn_clauses() {
    let text = "machine M\n  var n: Int\n  invariant low: n < 3\n  init: n = 0\n  op add: n' = n + 1\nend\n";
    let folder = Folder::with(&[("a.sets", text), ("Desk.mch", DESK)]);
    let output = folder.run(&["export", "--horn", "a.sets"]);
    insta::assert_snapshot!(output.stdout);
    assert_eq!((output.status, folder.run(&["export", "--horn", "Desk.mch"]).status), (0, 3));
}

const CLOCK: &str =
    "MACHINE Clock VARIABLES tick, tock INVARIANT tick : NATURAL & tock : INTEGER INITIALISATION tick, tock := 0, 0
OPERATIONS step = tick, tock := tick + 1, tock + 1 END";

fn reason(files: &[(&str, &str)]) -> String {
    let output = strengthen(&Folder::with(files), &[files[0].0, "--write"]);
    assert!(output.status == 3 && !output.stdout.contains("Safe") && !output.stdout.contains("no run"), "{output:?}");
    output.stdout
}

#[test]
fn nothing_is_safe_that_rests_on_a_broken_machine() {
    let user = "MACHINE User INCLUDES Clock VARIABLES seen INVARIANT seen : NATURAL INITIALISATION seen := 0
        OPERATIONS look = seen := tick END";
    let broken = CLOCK.replace("tick + 1", "tick - 1");
    assert!(reason(&[("User.mch", user), ("Clock.mch", &broken)]).contains("assumes the invariants of `Clock`"));
    assert_eq!(strengthen(&Folder::with(&[("User.mch", user), ("Clock.mch", CLOCK)]), &["User.mch"]).status, 0);

    let text = "machine Low\n  var n: Nat\n  init: n = 0\n  op fall: n' = n - 1\nend\n\
                machine Top\n  includes low: Low\n  var seen: Nat\n  init: seen = 0\n  op look: seen' = low.n\nend\n";
    let folder = Folder::with(&[("a.sets", text)]);
    assert!(!strengthen(&folder, &["a.sets"]).stdout.contains("Safe"));
    assert_eq!(strengthen(&folder, &["a.sets", "--only", "Top"]).status, 3);
}

#[test]
fn a_seen_machine_or_a_loop_gives_neither_a_run_nor_a_depth() {
    let viewer = "MACHINE Viewer SEES Clock VARIABLES odd INVARIANT odd : 0..0 INITIALISATION odd := 0
        OPERATIONS look = SELECT tick /= tock THEN odd := 1 END END";
    assert!(
        reason(&[("Viewer.mch", viewer), ("Clock.mch", CLOCK)]).contains("if the seen machines can be in any state")
    );
    let looping = "MACHINE Loop VARIABLES xx INVARIANT xx : 0..3 INITIALISATION xx := 0
        OPERATIONS run = WHILE xx < 9 DO xx := xx + 1 INVARIANT xx : 0..3 VARIANT 9 - xx END END";
    assert!(reason(&[("Loop.mch", looping)]).contains("`Loop.run/loop_kept`"));
}

#[test]
fn a_failure_in_a_reached_state_and_a_vacuous_proof_are_named() {
    let text = "machine M\n  var n: Int\n  init: n = 0\n  op share: n' = 6 / n\nend\n";
    let output = strengthen(&Folder::with(&[("a.sets", text)]), &["a.sets"]);
    assert!(
        output.status == 3 && output.stdout.contains("`M.share` fails in a state that a run reaches"),
        "{output:?}"
    );
    let text = "machine M\n  const k: Nat\n  var n: Nat\n  axiom never: k < 0\n  init: n = -1\nend\n";
    assert!(strengthen(&Folder::with(&[("a.sets", text)]), &["a.sets"]).stdout.starts_with("Warning"));
}

#[test]
fn an_insertion_fits_its_names_comments_and_line_ends() {
    let b = |name: &str, comment: &str| {
        format!(
            "MACHINE M\rVARIABLES xx, {name}\rINVARIANT {name} : INTEGER & xx : NATURAL{comment}\r\
             INITIALISATION xx, {name} := 0, 0\rOPERATIONS add = xx, {name} := xx + {name}, {name} + 1\rEND\r"
        )
    };
    let record = "MACHINE M VARIABLES rr, xx INVARIANT rr : struct(uu : INTEGER) & xx : NATURAL\rINITIALISATION rr, xx := rec(uu : 0), 0
        OPERATIONS add = rr, xx := rec(uu : rr'uu + 1), xx + rr'uu END".replace('\n', "\r");
    for (text, added) in [
        (b("`my y`", ""), "NATURAL &\r`my y` >= 0\r"),
        (b("yy", " /* a\r b */ // c"), "// c\r& yy >= 0\r"),
        (record, "NATURAL &\rrr'uu >= 0\r"),
    ] {
        let folder = Folder::with(&[("M.mch", text)]);
        assert_eq!(strengthen(&folder, &["M.mch", "--write"]).status, 0);
        let written = fs::read_to_string(folder.path("M.mch")).unwrap();
        assert!(written.contains(added), "{written:?}");
    }
}

#[test]
fn the_editor_mends_an_assertion_and_a_loop_in_the_initialisation() {
    let mut client = Client::start();
    let asserting = CLOCK.replace("INITIALISATION", "\nASSERTIONS tock >= 0\nINITIALISATION");
    let looping = "MACHINE Start VARIABLES xx, nn INVARIANT nn : NATURAL & xx = 2 * nn\n\
        INITIALISATION xx := 0; nn := 0; WHILE nn < 10 DO nn := nn + 1; xx := xx + 2 INVARIANT nn : NATURAL VARIANT 10 - nn END\nEND";
    for (file, text, needle) in [("Clock.mch", &*asserting, "tock >= 0"), ("Start.mch", looping, "WHILE")] {
        client.open(file, text);
        client.settled(file);
        assert_eq!(mend(&mut client, file, needle).1, "proved");
    }
}

#[test]
fn a_guess_that_rests_on_a_false_invariant_is_not_called_true() {
    // `step` stays natural only while `low` holds, and that fails further on than any search goes.
    for (limit, rise) in [(150, 1), (400, 3)] {
        let text = format!(
            "machine Far\n  var n, step, total: Int\n  invariant high: total >= 0\n  invariant low: n <= {limit}\n  \
             init: n = 0 & step = 0 & total = 0\n  op add: total' = total + step\n  \
             op tick: n' = n + 1 & step' = (if n > {limit} then -1 else {rise})\nend\n"
        );
        let output =
            Folder::with(&[("a.sets", text)]).run(&["strengthen", "a.sets", "--timeout", "4", "--format", "json"]);
        assert_eq!(output.status, 3, "{output:?}");
        let reached = format!("n = {limit} + 2 & step = -1 & total = -1");
        for truth in output.json()["machines"][0]["invariants"].as_array().unwrap() {
            let lemma = format!("lemma holds(n, step, total: Int): {reached} => ({})", truth.as_str().unwrap());
            assert_eq!(Folder::with(&[("a.sets", lemma)]).check(&["a.sets"]).status, 0, "{truth}");
        }
    }
}
