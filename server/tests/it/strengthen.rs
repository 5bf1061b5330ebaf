//! `setspec strengthen`.

use std::fs;

use serde_json::json;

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
