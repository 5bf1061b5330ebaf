//! The files in `tests/verdicts/`, in which each result's name says what its verdict must be.

use std::path::Path;

use crate::terminal::Folder;

fn check(file: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/verdicts").join(file);
    let report = Folder::with(&[("a.sets", std::fs::read_to_string(path).unwrap())]).report(&["a.sets"]);
    assert!(report["diagnostics"].as_array().unwrap().iter().all(|diagnostic| diagnostic["severity"] != "error"));
    let results = report["results"].as_array().unwrap();
    assert!(!results.is_empty());
    for result in results {
        let name = result["name"].as_str().unwrap().rsplit('.').next().unwrap();
        let expected: &[&str] = match name.split('_').next() {
            Some("wrong") => &["refuted", "failed"],
            Some("undefined") => &["undefined"],
            Some("none") => &["none"],
            _ => &["proved", "found", "passed"],
        };
        assert!(expected.contains(&result["verdict"].as_str().unwrap()), "{file}: {result}");
    }
}

#[test]
fn traps_for_set_solvers() {
    check("traps.sets");
}

#[test]
fn intervals_and_ranks() {
    check("intervals.sets");
}

#[test]
fn large_families() {
    check("families.sets");
}

#[test]
fn nested_and_mixed_sets() {
    check("nested.sets");
}

#[test]
fn relations_arrays_and_counting() {
    check("relations.sets");
}

#[test]
fn machines_and_scenarios() {
    check("machines.sets");
}

#[test]
fn sequences_records_and_included_machines() {
    check("notation.sets");
}

#[test]
fn sums_closures_extremes_and_witnesses() {
    check("tactics.sets");
}

#[test]
fn an_unknown_names_the_hypothesis_in_its_way() {
    let text = "machine M const x, y, z: 1.._ axiom cubes: x * x * x + y * y * y = z * z * z  lemma none: x < 0 end\n";
    let report =
        Folder::with(&[("a.sets", text)]).run(&["check", "a.sets", "--format", "json", "--timeout", "2"]).json();
    let reason = report["files"][0]["results"][0]["reason"].as_str().unwrap();
    assert!(reason.ends_with("; the hardest part is `z * z * z`, in `cubes`"), "{reason}");
}

#[test]
fn an_infinite_witness_is_no_internal_error() {
    let report = Folder::with(&[("a.sets", "lemma a: exists S: Set(Int) | S = Nat\n")]).report(&["a.sets"]);
    assert_eq!(
        report["results"][0]["reason"].as_str().unwrap().split(';').next(),
        Some("the solver cannot decide an infinite set as the value of a bound name")
    );
}

#[test]
fn sequences_and_records_print_as_they_are_written() {
    let types = "record Item = {size: Int, marks: Seq(Bool)}\n";
    let value = "[Item(size: 2, marks: [true, false]), Item(size: -1, marks: [])]";
    let folder = Folder::with(&[("a.sets", format!("{types}find it(s: Seq(Item)): s = {value}\n"))]);
    assert_eq!(folder.report(&["a.sets"])["results"][0]["values"]["s"], value);
}

#[test]
fn nothing_is_proved_from_an_included_invariant_that_is_ill_defined() {
    let part = "machine Part var x: Int invariant z: 1 / x = 1 / x init: x = 1 end\n";
    let whole = "use \"part.sets\" machine Whole includes p: Part lemma plain: p.x = p.x end\n";
    let report = Folder::with(&[("a.sets", whole), ("part.sets", part)]).report(&["a.sets"]);
    assert_eq!(crate::terminal::verdicts(&report), ["Whole.p.z: undefined", "Whole.plain: undefined"]);
}

#[test]
fn a_part_without_a_name_is_not_shown() {
    let report = Folder::with(&[("a.sets", "lemma a((_, _, x): {(1, true, 2)}): x = 0\n")]).report(&["a.sets"]);
    assert_eq!(report["results"][0]["values"], serde_json::json!({"x": "2"}));
}

#[test]
fn a_given_type_that_nothing_constrains_has_a_member() {
    let folder = Folder::with(&[("a.sets", "given X, Y\nlemma partial(f: X +-> Y, x: X): f(x) in ran(f)\n")]);
    assert_eq!(folder.report(&["a.sets"])["results"][0]["values"]["card(Y)"], "1");
}

#[test]
fn counterexamples_have_fewest_elements_and_then_numbers_nearest_zero() {
    let text = "lemma small(S: Set(Int), x, y: Int): not (3 * card(S) + x >= 700 & x <= 690 & y < -40 & S <: y..x)\n";
    let values = &Folder::with(&[("a.sets", text)]).report(&["a.sets"])["results"][0]["values"];
    assert_eq!((&values["x"], &values["y"]), (&"688".into(), &"-41".into()));
}

#[test]
fn a_single_step_is_in_the_closure_whatever_it_is_called() {
    let text = "MACHINE m CONSTANTS r, x, y PROPERTIES r : 1..2 <-> 1..2 & x |-> y : r\nASSERTIONS dom(closure1(r)) /= {} END\n";
    assert_eq!(Folder::with(&[("m.mch", text)]).report(&["m.mch"])["results"][0]["verdict"], "proved");
}

#[test]
fn the_members_of_sets_are_brought_near_zero() {
    let text = "enum Slot = {empty, full(Int)}
lemma around(S: Set(-1000..1000)): card(S) < 3
lemma below(S: Set(-1000..-500)): card(S) < 2
lemma large(S: Set(-1000000..1000000)): card(S) < 1001
lemma pairs(f: -1..0 --> -90..-70): f(-1) >= f(0)
lemma nested(F: Set(Set(-90..-70))): F <: {{}}
lemma carried(s: Slot): forall n: -90..-70 | s /= full(n)
";
    let report = Folder::with(&[("a.sets", text)]).report(&["a.sets"]);
    let value = |result: &serde_json::Value| result["values"].as_object().unwrap().values().next().unwrap().clone();
    let values: Vec<_> = report["results"].as_array().unwrap().iter().map(value).collect();
    assert_eq!(values, ["{-1, 0, 1}", "{-501, -500}", "-500..500", "{-1 |-> -71, 0 |-> -70}", "{{-70}}", "full(-70)"]);
}
