//! A proof from a contradiction says so wherever it shows, and so does a file with nothing to prove.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::hard_lemma;
use crate::terminal::Folder;

const TEXT: &str = "lemma empty(x: Int): x < 0 & x > 0 => x = 7
lemma sound(x: Int): x < 0 => x /= 7
lemma absurd(x: Int): x < 0 & x > 0 => false
machine M
  const c: Int
  axiom impossible: c < c
  var x: Int
  invariant small: x < 3
  init: x = 0
  op up: x' = x + 1
end";
const VACUOUS: [&str; 3] = ["empty", "M.init/small", "M.up/small"];

fn vacuous(results: &Value) -> Vec<&str> {
    let marked = results.as_array().unwrap().iter().filter(|own| own["vacuous"] == true);
    marked.map(|own| own["name"].as_str().unwrap()).collect()
}

#[test]
fn reports_say_which_proofs_are_vacuous() {
    let folder = Folder::with(&[("a.sets", TEXT)]);
    let report = folder.report(&["a.sets"]);
    assert_eq!(vacuous(&report["results"]), VACUOUS);
    assert_eq!(result(&report, "empty")["verdict"], "proved");
    assert_eq!(vacuous(&folder.report(&["a.sets", "--only", "up"])["results"]), ["M.up/small"]);

    let output = folder.check(&["a.sets"]);
    assert!(output.status == 0 && output.stdout.ends_with("2 proved, 3 proved vacuously, 2 warnings\n"), "{output:?}");
    assert_eq!(folder.check(&["a.sets", "--format=junit"]).stdout.matches("is proved vacuously").count(), 3);
}

#[test]
fn an_assertion_can_be_vacuous_too() {
    let machine = |properties: &str| {
        let text = format!("MACHINE M CONSTANTS c PROPERTIES {properties} ASSERTIONS c > 0; c < 0 => c = 7 END");
        Folder::with(&[("M.mch", text)])
    };
    assert_eq!(vacuous(&machine("c = 1").report(&["M.mch"])["results"]), ["M.assertion2"]);
    let report = machine("c = 1 & c = 2").report(&["M.mch", "--only", "assertion1"]);
    assert_eq!(vacuous(&report["results"]), ["M.assertion1"]);
}

#[test]
fn warnings_can_be_denied() {
    let folder = Folder::with(&[("a.sets", TEXT), ("b.sets", "lemma l: true"), ("c.sets", "lemma l: oops")]);
    let status = |files: &[&str]| folder.check(&[&["--deny-warnings"], files].concat()).status;
    assert_eq!([status(&["a.sets"]), status(&["b.sets"]), status(&["a.sets", "c.sets"])], [1, 0, 2]);
}

#[test]
fn a_file_with_nothing_to_prove_says_so_among_others() {
    let folder =
        Folder::with(&[("a.sets", "def one == 1"), ("b.sets", "lemma l: true"), ("c.sets", "def two == oops")]);
    let output = folder.check(&["a.sets", "b.sets", "--deny-warnings"]);
    assert_eq!((output.status, &*output.stdout), (0, "Note: a.sets has nothing to prove.\n\n2 files: 1 proved\n"));
    assert_eq!(folder.report(&["a.sets"])["note"], "a.sets has nothing to prove.");
    assert_eq!(folder.report(&["c.sets"])["note"], Value::Null);
}

#[test]
fn the_editor_gives_a_vacuous_proof_no_green_tick() {
    let mut client = Client::start();
    client.open("a.sets", TEXT);
    let state = client.settled("a.sets");
    assert_eq!(vacuous(&state["results"]), VACUOUS);
    assert_eq!(vacuous(&state["items"]), ["empty", "M", "M.init", "M.up"]);
    assert_eq!((&state["status"], &state["tone"]), (&json!("proved"), &json!("unknown")));
    assert_eq!((&state["summary"], &state["counts"]), (&json!("2 proved, 3 proved vacuously"), &json!({"proved": 5})));
    assert_eq!(result(&state, "sound")["tone"], "good");
    assert_eq!(client.lenses("a.sets")[0]["command"]["title"], "Prove: ⚠ proved vacuously");
    assert!(client.hover("a.sets", "empty").contains("Proved vacuously"));

    client.replace("a.sets", "lemma", "\nlemma");
    assert_eq!(vacuous(&client.state("a.sets")["results"]), VACUOUS);
}

#[test]
fn a_remembered_proof_is_still_vacuous_in_another_document() {
    let mut client = Client::start();
    client.open("a.sets", TEXT);
    client.settled("a.sets");
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"setspec": {"prove": "onDemand"}}}));
    client.open("b.sets", TEXT);
    assert_eq!(vacuous(&client.settled("b.sets")["results"]), VACUOUS);
}

#[test]
fn a_search_for_a_warning_that_ran_out_of_time_is_made_again() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 1e-9}));
    client.open("a.sets", TEXT);
    assert_eq!(vacuous(&client.settled("a.sets")["results"]), [""; 0]);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"setspec": {"timeout": 100}}}));
    client.save("a.sets");
    assert_eq!(vacuous(&client.settled("a.sets")["results"]), VACUOUS);
}

#[test]
fn a_hard_lemma_holds_up_no_warning() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 1000}));
    client.open("a.sets", &format!("{}{TEXT}", hard_lemma("hard")));
    let state = client.state_when("a.sets", |state| vacuous(&state["results"]) == VACUOUS);
    assert_eq!(result(&state, "hard")["status"], "running");
}

#[test]
fn hypotheses_count_under_a_quantifier_and_in_a_theorems_proof() {
    let theorem = |name, proof| format!("theorem({name}).\n{name}(N) :- N = 77.\nproof_{name}(N) :- neg({proof}).\n");
    let theorems = [
        theorem("t", "N > 0 & N < 0 implies t(N)"),
        theorem("u", "N = 77 implies u(N)"),
        theorem("v", "v(N) implies N > 0"),
    ];
    let folder = Folder::with(&[
        ("a.sets", "lemma a: forall x: Int | x > 1 & x < 1 => x = 9\nlemma b: forall x: Int | x > 1 => x > 0"),
        ("a.slog", &format!("variables([N]).\n{}", theorems.concat())),
    ]);
    assert_eq!(vacuous(&folder.report(&["a.sets"])["results"]), ["a"]);
    let report = folder.report(&["a.slog"]);
    assert_eq!(vacuous(&report["results"]), ["t"]);
    assert_eq!(report["diagnostics"][0]["title"], "Proof of something else");
}
