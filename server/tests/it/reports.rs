//! Reports as people and CI servers see them.

use quick_xml::Reader;
use quick_xml::events::Event;

use crate::fixtures::{COUNTER, hard_lemma};
use crate::terminal::Folder;

fn shown(text: &str) -> String {
    format!("{text}\n----\n{}", Folder::with(&[("a.sets", text)]).check(&["a.sets"]).stdout)
}

#[test]
fn a_broken_invariant() {
    insta::assert_snapshot!(shown(COUNTER));
}

#[test]
fn lemmas_and_finds() {
    insta::assert_snapshot!(shown(
        "lemma small(S: Set(1..3)): S <: 1..3 & card(S) < 3
lemma least(S: Set(Int)): min(S) in S
find half(x: Int): 2 * x = 10
find odd(x: Int): 2 * x = 7
lemma vacuous(x: 1..0): x = 7"
    ));
}

#[test]
fn a_file_cannot_steer_the_terminal() {
    let output = Folder::with(&[("a.sets", "lemma no: /* \u{1B}[2J\u{9B}\u{2028} */ false")]).check(&["a.sets"]);
    assert!(output.stdout.contains("a.sets:1:7"), "{output:?}");
    assert!(!output.stdout.contains(['\u{1B}', '\u{9B}', '\u{2028}']), "{output:?}");
}

#[test]
fn a_very_long_line_is_not_quoted() {
    let text = format!("lemma no: /* {} */ false", "x".repeat(100_000));
    let output = Folder::with(&[("a.sets", text)]).check(&["a.sets"]);
    assert!(output.stdout.len() < 500 && output.stdout.contains("a.sets:1:7: `no` has a counterexample"), "{output:?}");
}

/// The names of the elements, which fails unless the XML is well formed.
fn elements(xml: &str) -> Vec<String> {
    let mut reader = Reader::from_str(xml);
    let events = std::iter::repeat_with(|| reader.read_event().unwrap()).take_while(|event| *event != Event::Eof);
    let name = |event| match event {
        Event::Start(tag) | Event::Empty(tag) => {
            assert!(tag.attributes().all(|attribute| attribute.is_ok()));
            Some(tag.name().into_inner().to_owned())
        }
        _ => None,
    };
    events.filter_map(name).collect()
}

#[test]
fn junit_has_a_case_for_each_result_and_keeps_text_as_text() {
    let text = "lemma yes: true\nlemma no: /* </failure>]]><b x=\"&\">\u{1}\u{FFFF} */ false\nlemma typo: flor";
    let output = Folder::with(&[("a&'b.sets", text)]).check(&["--format", "junit", "a&'b.sets"]);
    let expected = ["testsuites", "testsuite", "testcase", "error", "testcase", "testcase", "failure"];
    assert_eq!(elements(&output.stdout), expected);
    assert!(output.stdout.contains(r#"<testsuite name="a&amp;&apos;b.sets" tests="3" failures="1" errors="1""#));
    assert!(!output.stdout.contains(['\u{1}', '\u{FFFF}']));
    assert_eq!(output.status, 2);
}

#[test]
fn junit_does_not_let_an_unknown_result_pass() {
    let output =
        Folder::with(&[("a.sets", hard_lemma("hard"))]).run(&["check", "--format=junit", "--timeout=0.05", "."]);
    assert!(output.stdout.contains(r#"<error type="unknown""#), "{output:?}");
}
