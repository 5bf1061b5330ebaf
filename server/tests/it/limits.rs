//! Inputs far past real use, under a cap on memory and time. Each is decided or clearly refused, and its neighbour is
//! still proved.
#![cfg(target_os = "linux")]

use std::process::Command;

use serde_json::Value;

use crate::terminal::Folder;

const MILLION: usize = 1_000_000;

fn capped(name: &str, text: &str, options: &[&str]) -> crate::terminal::Output {
    let caps = "ulimit -v 3000000 && ulimit -t 120 && exec \"$@\"";
    let binary = crate::client::binary();
    let arguments = ["-c", caps, "sh", binary.to_str().unwrap(), "check", "--jobs=1", name];
    let output = Folder::with(&[(name, text)]).run_command(Command::new("sh").args(arguments).args(options));
    assert!(
        output.stderr.is_empty() && output.stdout.len() < 100_000,
        "{:.2000}{:.2000}",
        output.stderr,
        output.stdout
    );
    output
}

/// The first error, or else the verdict of the first result.
#[track_caller]
fn answer(name: &str, text: &str) -> (String, Value) {
    let report = capped(name, text, &["--format=json", "--timeout=100"]).json()["files"][0].take();
    let first = report["diagnostics"][0]["message"].as_str().or(report["results"][0]["reason"].as_str());
    (first.or(report["results"][0]["verdict"].as_str()).unwrap().to_owned(), report)
}

#[track_caller]
fn check(item: &str, expected: &[&str]) {
    let (answer, report) = answer("a.sets", &format!("{item}\nlemma neighbour: 1 < 2"));
    assert!(expected.iter().any(|part| answer.contains(part)), "{answer}");
    let neighbour = report["results"].as_array().unwrap().last().unwrap();
    assert!(neighbour["name"] == "neighbour" && neighbour["verdict"] == "proved", "{neighbour}");
}

fn brackets(inner: &str) -> String {
    format!("{}{inner}{}", "(".repeat(MILLION), ")".repeat(MILLION))
}

#[test]
fn a_million_nested_brackets() {
    check(&format!("lemma l: {}", brackets("true")), &["nest", "deep"]);
    assert_eq!(capped("a.sets", &format!("lemma l: {}", brackets("true")), &[]).status, 2);
}

#[test]
fn a_million_nested_brackets_in_the_other_notations() {
    for (name, text) in [
        ("a.slog", format!("?- X = {}.", brackets("1"))),
        ("a.mch", format!("MACHINE a ASSERTIONS 1 = {} END", brackets("1"))),
    ] {
        let (answer, _) = answer(name, &text);
        assert!(answer.contains("nest") || answer.contains("deep"), "{answer}");
    }
}

#[test]
fn a_sum_of_a_million_terms() {
    check(&format!("lemma l(x: Nat): 0 <= x{}", "+x".repeat(MILLION)), &["more than", "proved"]);
}

#[test]
fn eighty_definitions_that_each_use_the_last_twice() {
    let definitions: String = (1..=80).map(|n| format!("def d{n}(x: Int) == d{0}(x) + d{0}(x + 1)\n", n - 1)).collect();
    check(&format!("def d0(x: Int) == x\n{definitions}lemma l: d80(0) > 0"), &["expanded"]);
}

#[test]
fn a_number_of_a_million_digits() {
    check(&format!("lemma l: 0 < {}", "9".repeat(MILLION)), &["digits"]);
}

#[test]
fn a_formula_that_needs_too_much_memory() {
    let names = (0..4000).map(|n| format!("x{n}")).collect::<Vec<_>>().join(", ");
    check(&format!("lemma l({names}: Int): card({{{names}}}) < 4000"), &["memory"]);
}

#[test]
fn a_number_that_is_squared_again_and_again() {
    let definitions: String = (1..=15).map(|n| format!("def d{n} == d{0} * d{0}\n", n - 1)).collect();
    check(&format!("def d0 == {}\n{definitions}lemma l(x: Int): x < d15", "9".repeat(9000)), &["digits"]);
}

#[test]
fn a_long_list_of_constants_is_counted() {
    let evens = (0..3000).map(|n| (2 * n).to_string()).collect::<Vec<_>>().join(", ");
    check(&format!("lemma l(A: Set(Int)): card(A \\/ {{{evens}}}) >= 3"), &["proved"]);
}

#[test]
fn long_operations_on_constants_end_with_the_time_limit() {
    let singletons = (0..100_000).map(|n| format!("{{{n}}}")).collect::<Vec<_>>().join(", ");
    for item in [
        format!("lemma l: disjoint({singletons})"),
        "lemma l: card(id(1..90000) ; id(1..90000)) = 90000".to_owned(),
        format!("lemma l(f: Int +-> Int, x: dom(f)): (f{})(x) = f(x)", " \\/ f".repeat(30_000)),
    ] {
        let report = capped("a.sets", &item, &["--format=json", "--timeout=0.2"]).json();
        let result = &report["files"][0]["results"][0];
        assert!(result["verdict"] == "proved" || result["reason"].as_str().unwrap().contains("time limit"), "{result}");
    }
}

#[test]
fn a_definition_with_thousands_of_conditions() {
    let conjuncts = (1..=8000).map(|n| format!("x / (y + {n}) >= 0")).collect::<Vec<_>>().join(" & ");
    check(&format!("def d(x, y: Int) == {conjuncts}\nlemma l(a, b: Nat): d(a, b)"), &["well defined"]);
}

#[test]
fn a_file_past_the_limit() {
    assert_eq!(answer("a.sets", &" ".repeat(17 << 20)).0, "It is larger than the limit of 16 MB.");
}

#[test]
fn a_formula_just_within_the_limits_is_decided_and_explained() {
    let nested = (0..120).fold("x = 1".to_owned(), |inner, n| format!("(x > {n} or {inner})"));
    check(&format!("lemma l(x: Int): {nested}"), &["refuted"]);
    let definitions: String = (1..=250).map(|n| format!("def d{n}(x: Int) == 1 - d{}(x)\n", n - 1)).collect();
    check(&format!("def d0(x: Int) == x\n{definitions}lemma l(x: Int): d250(x) /= 3"), &["refuted"]);
}

#[test]
fn a_device_is_not_read_for_ever() {
    let folder = Folder::with(&[("other.sets", "")]);
    std::os::unix::fs::symlink("/dev/zero", folder.path("a.sets")).unwrap();
    assert_eq!(folder.report(&["a.sets"])["diagnostics"][0]["message"], "It is not a regular file.");
}
