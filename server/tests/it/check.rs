//! `setspec check`: verdicts, options and the exit status.

use serde_json::{Value, json};

use crate::client::result;
use crate::fixtures::{COUNTER, hard_lemma, sample};
use crate::terminal::{Folder, report, verdicts};

const TRUE: &str = "lemma yes(x: Int): x <= x + 1\n";
const FALSE: &str = "lemma no(x: Int): x /= 4\n";

#[test]
fn the_lift_is_proved() {
    let output = Folder::with(&[("lift.sets", sample("lift.sets"))]).check(&["lift.sets", "--only", "/"]);
    assert_eq!((output.status, output.stdout.as_str()), (0, "1 file: 56 proved\n"));
}

#[test]
fn the_first_exit_status_that_applies_is_given() {
    let status = |text: &str| Folder::with(&[("a.sets", text)]).check(&["a.sets"]).status;
    assert_eq!(status(TRUE), 0);
    assert_eq!(status(""), 0);
    assert_eq!(status(FALSE), 1);
    assert_eq!(status("find nothing(x: Int): x < x"), 1);
    assert_eq!(status("lemma partial(S: Set(Int)): min(S) in S"), 1);
    assert_eq!(status(&format!("{FALSE}lemma typo: flor = 1")), 2);

    let folder = Folder::with(&[("hard.sets", hard_lemma("hard")), ("false.sets", "lemma no: false".to_owned())]);
    assert_eq!(folder.run(&["check", "--timeout", "0.05", "hard.sets"]).status, 3);
    assert_eq!(folder.run(&["check", "--timeout", "2", "hard.sets", "false.sets"]).status, 1);
}

#[test]
fn a_goal_without_a_solution_is_no_failure() {
    let folder = Folder::with(&[("a.slog", "?- X in {1} & X neq 1.\n")]);
    assert_eq!(folder.report(&["a.slog"])["results"][0]["verdict"], "none");
    assert_eq!(folder.check(&["a.slog"]).status, 0);
}

#[test]
fn a_wrong_call_is_explained() {
    let folder = Folder::with(&[("a.sets", TRUE)]);
    for (arguments, complaint) in [
        (["check", "a.sets", "--timeout", "0"], "above 0"),
        (["check", "a.sets", "--timeout", "nan"], "above 0"),
        (["check", "a.sets", "--jobs", "0"], "--jobs"),
        (["check", "a.sets", "--only", "absent"], "no result has `absent` in its name"),
    ] {
        let output = folder.run(&arguments);
        assert!(output.status == 2 && output.stderr.contains(complaint), "{output:?}");
    }
}

#[test]
fn the_json_report_has_the_line_and_every_value() {
    let report = report(COUNTER, &[]);
    let broken = result(&report, "Counter.add/bounded");
    assert_eq!(
        (&report["path"], &broken["line"], &broken["verdict"]),
        (&json!("a.sets"), &json!(6), &json!("refuted"))
    );
    assert_eq!(broken["values"], json!({"n": "3", "steps": "0", "n'": "4"}));
    assert_eq!((&broken["cause"]["formula"], &broken["cause"]["values"]), (&json!("n <= 3"), &json!({"n": "4"})));
    assert!(broken["seconds"].is_number());
}

#[test]
fn the_size_of_a_given_type_is_listed() {
    let report = report("given Book\nlemma alike(a, b: Book): a = b\nlemma one: card(Book) = 1", &[]);
    assert_eq!(result(&report, "alike")["values"]["card(Book)"], "2");
    assert_eq!(result(&report, "one")["values"], json!({"card(Book)": "2"}));
}

#[test]
fn a_time_out_has_its_reason() {
    let output =
        Folder::with(&[("a.sets", hard_lemma("hard"))]).run(&["check", "--format=json", "--timeout=0.05", "a.sets"]);
    assert_eq!(output.json()["files"][0]["results"][0]["reason"], "the time limit was reached");
}

#[test]
fn one_bad_file_or_item_stops_no_other() {
    let folder = Folder::with(&[("a.sets", format!("lemma typo: flor = 1\n{TRUE}")), ("notes.txt", String::new())]);
    let output = folder.check(&["--format=json", "absent.sets", "notes.txt", "a.sets"]);
    let files = &output.json()["files"];
    assert_eq!(files[0]["diagnostics"][0]["message"], "There is no such file.");
    assert!(files[1]["diagnostics"][0]["message"].as_str().unwrap().contains("does not end in `.sets`"));
    let typo = &files[2]["diagnostics"][0];
    assert_eq!((&typo["severity"], &typo["line"], &typo["column"]), (&json!("error"), &json!(1), &json!(13)));
    assert_eq!((output.status, verdicts(&files[2])), (2, vec!["yes: proved".to_owned()]));
}

#[test]
fn folders_are_searched_in_order_of_name() {
    let names = ["in/z.sets", "in/deep/B.SETS", "in/.hidden/c.sets", "in/readme.md", "empty/readme.md"];
    let folder = Folder::with(&names.map(|name| (name, TRUE)));
    let report = folder.check(&["--format=json", "in"]).json();
    let paths =
        report["files"].as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap().replace('\\', "/"));
    assert_eq!(paths.collect::<Vec<_>>(), ["in/deep/B.SETS", "in/z.sets"]);
    let output = folder.check(&["empty"]);
    assert!(output.status == 2 && output.stdout.contains("This folder has no file"), "{output:?}");
}

const ILL_DEFINED: &str = "machine M
  var S: Set(Int)
  var n: Int
  invariant low: min(S) >= 0
  invariant zero: n = 0
  init: S = {1} & n = 0
  op keep: n' = n
  op spoil: n' = 1
end";

#[test]
fn what_rests_on_an_ill_defined_formula_is_undefined_unless_it_is_refuted() {
    let report = report(ILL_DEFINED, &[]);
    assert_eq!(result(&report, "M.low")["values"]["S"], "{}");
    assert_eq!(result(&report, "M.keep/zero")["verdict"], "undefined");
    assert_eq!(result(&report, "M.keep/zero")["reason"], "it rests on `M.low`, which can be ill defined");
    assert_eq!(result(&report, "M.spoil/zero")["verdict"], "refuted");
}

#[test]
fn only_does_not_hide_what_a_result_rests_on() {
    assert_eq!(verdicts(&report(ILL_DEFINED, &["--only", "keep/zero"])), ["M.keep/zero: undefined"]);
}

#[test]
fn a_counterexample_to_a_machine_with_a_broken_invariant_is_not_trusted() {
    let report = report(&COUNTER.replace("0 <= n", "n < thre"), &[]);
    assert_eq!(result(&report, "Counter.add/bounded")["verdict"], "unknown");
}

#[test]
fn the_output_is_the_same_for_any_number_of_jobs() {
    let folder =
        Folder::with(&["lift_too_strict.sets", "allocator.sets", "lift.sets"].map(|name| (name, sample(name))));
    assert_eq!(folder.check(&[".", "--jobs", "1"]), folder.check(&[".", "--jobs", "7"]));
}

#[test]
fn renaming_reordering_and_padding_keep_the_verdicts() {
    let of = |text: &str| {
        let mut lines = verdicts(&report(text, &["--only", "/"]));
        lines.sort();
        lines
    };
    let lift = sample("lift_too_strict.sets");
    let (enums, machine) = lift.split_at(lift.find("machine Lift").unwrap());
    let changed = format!("given Unused\ndef spare(x: Int) == x + 1\n{}\n{enums}", machine.replace("cabin", "car"));
    assert_eq!(of(&lift), of(&changed));
}

#[test]
fn what_hides_behind_a_green_tick_gets_a_warning() {
    let warnings = |text: &str| {
        let report = report(text, &[]);
        assert!(verdicts(&report).iter().all(|line| line.ends_with("proved")), "{report:#}");
        let diagnostics = report["diagnostics"].as_array().unwrap().iter();
        diagnostics.filter(|own| own["severity"] == "warning").map(|own| own["title"].clone()).collect::<Value>()
    };
    let machine =
        |members: &str| warnings(&format!("machine M const c: Int var x, y: Int invariant i: x >= 0 {members} end"));
    assert_eq!(warnings("lemma l(x: Int): x < 0 & x > 0 => x = 7"), json!(["Contradictory hypotheses"]));
    assert_eq!(warnings("lemma l(x: Int): x < 0 & x > 0 => false"), json!([]));
    assert_eq!(machine("axiom a: c < c init: x = 0 op o: x' = 1"), json!(["Contradictory axioms"]));
    assert_eq!(machine("init: x = 0 & x = 1"), json!(["No initial state"]));
    assert_eq!(machine("init: x = 0 op o: x < 0 & x' = 1"), json!(["Operation never happens"]));
    assert_eq!(machine("init: x = 0 op o: x = 0 & y' = 1 or x = 1").as_array().unwrap().len(), 1);
}
