//! `simulate --random` and `check --trace`.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::fixtures::{COUNTER, sample};
use crate::terminal::{Folder, Output, report};

fn walk(text: &str, arguments: &[&str]) -> Output {
    Folder::with(&[("a.sets", text)])
        .run(&[&["simulate", "a.sets", "--timeout", "100", "--random"], arguments].concat())
}

fn reach(text: &str, arguments: &[&str]) -> Value {
    let report = report(text, &[&["--trace"], arguments].concat());
    report["results"].as_array().unwrap().iter().find(|result| result["verdict"] == "refuted").unwrap().clone()
}

#[test]
fn a_walk_varies_its_arguments_and_repeats_with_its_seed() {
    let with_seed = |seed| walk(&sample("lift.sets"), &["500", "--seed", seed, "--with", "lo = 0 & hi = 9"]);
    let first = with_seed("1");
    assert_eq!((first.status, first.stdout.lines().last()), (0, Some("Walked 500 steps, and every invariant held.")));
    let requests: BTreeSet<_> = first.stdout.split_whitespace().filter(|word| word.starts_with("request(")).collect();
    assert_eq!(requests.len(), 10);
    assert_eq!(with_seed("1"), first);
    assert_ne!(
        with_seed("2").stdout.lines().skip(1).collect::<Vec<_>>(),
        first.stdout.lines().skip(1).collect::<Vec<_>>()
    );
}

#[test]
fn a_walk_stops_at_a_broken_invariant() {
    let output = walk(COUNTER, &["10000"]);
    assert_eq!(output.status, 1);
    assert!(
        output.stdout.contains("The invariant bounded is broken after") && output.stdout.contains("n = 4"),
        "{output:?}"
    );
}

#[test]
fn a_deadlock_says_what_each_operation_needs() {
    let output = walk("machine M var n: Int init: n = 0 op up: n < 2 & n' = n + 1 op never: n = 7 end", &["9"]);
    assert_eq!(output.status, 1);
    let ending = "  up needs n < 2\n  never needs n = 7\nDeadlock after 2 steps: no operation can happen. Never happened: never.\n";
    assert!(output.stdout.ends_with(ending), "{output:?}");
}

#[test]
fn a_step_that_sampling_cannot_find_is_solved() {
    let text = "machine M var n: Int init: n = 0 op halve(k: Int): 2 * k = n + 2000000002 & n' = 2 * k end";
    let output = walk(text, &["3"]);
    assert!(output.status == 0 && output.stdout.contains("n = 6000000006"), "{output:?}");
}

#[test]
fn a_walk_that_cannot_start_says_why() {
    let output = walk(&sample("lift.sets"), &["5", "--with", "hi = lo"]);
    assert!(output.status == 1 && output.stdout.contains("contradict the axioms"), "{output:?}");
    let output = walk(&sample("lift.sets"), &["5", "--with", "height = 3"]);
    assert!(output.status == 2 && output.stderr.contains("--with"), "{output:?}");
}

#[test]
fn the_strict_lift_is_broken_by_a_shortest_run() {
    let result = reach(&sample("lift_too_strict.sets"), &[]);
    assert_eq!(result["reach"], json!({"reached": true, "steps": 5, "summary": "reached in 5 steps"}));
    assert_eq!(result["run"]["steps"][5]["label"], "pass_floor");
}

#[test]
fn a_safe_machine_that_is_not_inductive_is_not_reached() {
    let text = sample("not_inductive.sets");
    let summary = "not reached within 6 steps: the invariant may need strengthening";
    assert_eq!(reach(&text, &["--depth", "6"])["reach"], json!({"reached": false, "steps": 6, "summary": summary}));
    let strengthened = Folder::with(&[("a.sets", text.replace("// invariant counted", "invariant counted"))]);
    assert_eq!(strengthened.check(&["a.sets"]).status, 0);
}

#[test]
fn the_depth_counts_steps_exactly() {
    assert_eq!(reach(COUNTER, &["--depth", "3"])["reach"]["reached"], false);
    assert_eq!(reach(COUNTER, &["--depth", "4"])["reach"]["steps"], 4);
    assert_eq!(reach(&COUNTER.replace("init: n = 0", "init: n = 9"), &[])["reach"]["steps"], 0);
    let output = Folder::with(&[("a.sets", COUNTER)]).check(&["--trace", "a.sets"]);
    assert!(
        output.stdout.contains("Reached in 4 steps.\n  0  init  n = 0, steps = 0\n  1  add   n = 1\n"),
        "{output:?}"
    );
}

#[test]
fn a_search_that_lacks_an_operation_does_not_say_not_reached() {
    let text = sample("not_inductive.sets").replace("op refund:", "op refund: typo &");
    assert_eq!(reach(&text, &["--depth", "2"])["reach"]["reached"], Value::Null);
    let text = sample("not_inductive.sets") + "lemma apart: typo";
    assert_eq!(reach(&text, &["--depth", "2"])["reach"]["reached"], false);
}

#[test]
fn a_walk_stops_at_an_operation_that_is_ill_defined() {
    let text = "machine M var S: Set(Int), x: Int init: S = {} & x = 0 op take: x' = min(S) op wait: x' = x end";
    let output = walk(text, &["50"]);
    assert!(output.status == 1 && output.stdout.contains("The operation take is ill defined after"), "{output:?}");
    assert!(output.stdout.contains("`min` needs a set that is not empty"), "{output:?}");
}

#[test]
fn an_operation_with_errors_rules_out_a_deadlock() {
    let output = walk("machine M var n: Int init: n = 0 op up: n' = m + 1 end", &["5"]);
    assert!(
        output.stdout.ends_with("Stopped after 0 steps: an operation that has errors may be possible.\n"),
        "{output:?}"
    );
}

#[test]
fn a_run_through_a_loop_is_not_called_real() {
    let text = "MACHINE W VARIABLES x INVARIANT x : 0..9 INITIALISATION x := 0
        OPERATIONS fill = WHILE x < 9 DO x := x + 1 INVARIANT x : NAT VARIANT MAXINT - x END END";
    let report = Folder::with(&[("W.mch", text)]).report(&["--trace", "--only", "fill/inv1", "W.mch"]);
    let summary = "reached in 1 step, if a loop can end wherever its invariant allows";
    assert_eq!(report["results"][0]["reach"], json!({"steps": 1, "summary": summary}));
}

#[test]
fn a_walk_applies_a_lambda_on_all_integers() {
    let text = "MACHINE L CONSTANTS twice PROPERTIES twice : NATURAL --> NATURAL & twice = %x.(x : NATURAL | x + x)
        VARIABLES n INVARIANT n : NAT1 & twice(n) > n INITIALISATION n := twice(3) OPERATIONS up = n := twice(n) END";
    let output = Folder::with(&[("L.mch", text)]).run(&["simulate", "L.mch", "--random", "2"]);
    assert!(output.status == 0 && output.stdout.contains("n = 24"), "{output:?}");
}

#[test]
fn a_walk_starts_from_the_sequences_of_nothing() {
    let text = include_str!("../messages/start_from_empty_sequences.mch");
    let output = Folder::with(&[("S.mch", text)]).run(&["simulate", "S.mch", "--random", "2"]);
    assert!(output.status == 0 && output.stdout.contains("hand = {1 |-> {}, 2 |-> {}}"), "{output:?}");
}
