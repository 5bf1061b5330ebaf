//! Each message names its cause. The files in `tests/messages` open with their right answers.

use std::path::Path;

use crate::client::Client;
use crate::terminal::{Folder, Output, verdicts};

fn case(name: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/messages").join(name).display().to_string()
}

fn check(name: &str) -> Output {
    Folder::with::<&str>(&[]).check(&[&case(name)])
}

fn check_text(text: &str) -> Output {
    Folder::with(&[("M.mch", text)]).check(&["M.mch"])
}

#[track_caller]
fn assert_says(output: &Output, status: i32, once: &[&str], never: &[&str]) {
    let count = |words: &&str| output.stdout.matches(words).count();
    let is_right = once.iter().all(|own| count(own) == 1) && never.iter().all(|own| count(own) == 0);
    assert!(is_right && output.status == status, "status {}\n{}", output.status, output.stdout);
}

#[test]
fn a_refuted_call_points_at_the_callees_conjunct() {
    let report = Folder::with::<&str>(&[]).report(&[&case("call/Shop.mch"), "--only", "call_pay"]);
    let cause = &report["results"][0]["cause"];
    assert!(cause["formula"] == "nn <= cash" && cause["path"].as_str().unwrap().ends_with("Till.mch"), "{report}");
    assert_eq!(report["results"][0]["values"], serde_json::json!({"cash": "0", "kk": "1"}));
    assert_says(&check("call/Shop.mch"), 1, &["`refund` can call `pay` where its precondition does not hold"], &[]);
}

#[test]
fn a_clause_written_twice_is_one_error() {
    let output = check("clause_twice.mch");
    assert_says(&output, 2, &["Error:", "1 error"], &[]);
    let report = Folder::with::<&str>(&[]).report(&[&case("clause_twice.mch")]);
    assert_eq!(report["diagnostics"][0]["message"], "CONSTRAINTS appears twice; did you mean CONSTANTS?");
    assert_says(&check_text("MACHINE M ASSERTIONS 1 = 1 ASSERTIONS 2 = 2 END"), 2, &["Join the two"], &[]);
    assert_eq!(check_text("MACHINE M CONSTANTS a ABSTRACT_CONSTANTS b PROPERTIES a = 1 & b = 1 END").status, 0);
}

#[test]
fn a_counter_that_reaches_maxint_is_reported_once_with_the_cure() {
    let once = ["Refuted:", "Hint: Only the limit", "The same refutes counter_reaches_maxint.right/inv1", "2 refuted"];
    assert_says(&check("counter_reaches_maxint.mch"), 1, &once, &[]);
    let falls = "MACHINE M VARIABLES n INVARIANT n : NAT INITIALISATION n := 0 OPERATIONS down = n := n - 1 END";
    assert_says(&check_text(falls), 1, &["Refuted:"], &["Hint:"]);
}

#[test]
fn missing_brackets_are_named_behind_a_contradiction() {
    assert_says(
        &check("equivalence_binds_tighter.mch"),
        0,
        &["Are brackets missing", "tighter.mch:6:3", "2 proved vacuously"],
        &[],
    );
}

#[test]
fn a_name_that_is_read_before_it_has_a_value_gets_a_warning() {
    assert_says(&check("init_reads_a_variable.mch"), 1, &["`room` is read before it has a value, so"], &[]);
    let local = |body| check_text(&format!("MACHINE M OPERATIONS r <-- op = VAR t IN {body} END END"));
    assert_says(&local("r := t + 1"), 0, &["`t` is read before"], &[]);
    assert_says(&local("t := 1 ; r := t + 1"), 0, &[], &["Warning"]);
}

#[test]
fn one_cause_gets_one_report() {
    let once = ["Undefined:", "5 more results wait on this.", "1 undefined (and 5 waiting)"];
    assert_says(&check("one_cause_many_results.mch"), 1, &once, &[]);
    let report = Folder::with::<&str>(&[]).report(&[&case("one_cause_many_results.mch")]);
    assert_eq!(verdicts(&report).iter().filter(|own| own.ends_with("undefined")).count(), 6);

    let mut client = Client::start();
    client.open("M.mch", &std::fs::read_to_string(case("one_cause_many_results.mch")).unwrap());
    assert_eq!(client.settled("M.mch")["summary"], "5 proved, 1 undefined (and 5 waiting)");
    let [only] = &client.diagnostics("M.mch")[..] else { panic!("there is more than one") };
    assert!(only["message"].as_str().unwrap().ends_with("5 more results wait on this."), "{only}");
}

#[test]
fn values_have_the_shape_that_they_were_declared_in() {
    let report = Folder::with::<&str>(&[]).report(&[&case("values_in_odd_shapes.mch")]);
    let values = &report["results"][0]["values"];
    assert_eq!([&values["door"], &values["floor"]], ["{1 |-> 5}", "(1..9) * (1..6)"]);
    let both =
        "MACHINE M CONSTANTS s, f PROPERTIES s : seq(NAT) & f : NAT +-> NAT & s = [5] & f = s ASSERTIONS s = [] END";
    assert_says(&check_text(both), 1, &["  s = [5]\n", "  f = {1 |-> 5}\n"], &[]);
}

#[test]
fn a_variant_is_never_false() {
    assert_says(&check("variant_is_false.mch"), 1, &["is the variant, and can be negative"], &["this is false"]);
    let stays = "MACHINE M OPERATIONS op = VAR k IN k := 1; WHILE k > 0 DO skip INVARIANT k = 1 VARIANT k END END END";
    assert_says(&check_text(stays), 1, &["is the variant, and does not fall"], &["is false"]);
}

#[test]
fn a_project_opens_as_it_is() {
    assert_says(&check("case/Lamp.mch"), 0, &["1 proved"], &["Error"]);
    assert_says(&check("folders"), 0, &["1 proved"], &["Error"]);
    assert_says(&check("generated_copies"), 1, &["1 file: 1 refuted"], &[]);
    assert_eq!(check("folders/app/Latch.mch").status, 2);
    let with_library =
        Folder::with::<&str>(&[]).check(&[&case("folders/app/Latch.mch"), "--library", &case("folders/lib")]);
    assert_eq!(with_library.status, 0);
}
