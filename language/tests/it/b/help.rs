//! Signature help and guards.

use setspec_language::{Task, editor};

use super::read;
use crate::support::{edited, read_files};

/// The text after each fix for the first term that has any.
fn guarded(clauses: &str) -> Vec<String> {
    let head = "MACHINE M CONSTANTS f, n, s PROPERTIES f : NAT +-> NAT & n : NAT & s : seq(NAT) ";
    let text = format!("{head}{clauses} END");
    let spec = read(&text);
    let queries = spec
        .obligations()
        .into_iter()
        .filter_map(|own| if let Task::Prove(query) = spec.task(&own) { Some(query) } else { None });
    let mut fixes = queries.flat_map(|query| query.conditions).map(|condition| editor::guards(&spec, &condition));
    let texts = fixes.find(|own| !own.is_empty()).unwrap_or_default().into_iter().map(|fix| edited(&text, &fix.edits));
    texts.map(|own| own[head.len()..own.len() - " END".len()].to_owned()).collect()
}

#[test]
fn a_guard_stands_before_the_predicate() {
    assert_eq!(
        guarded("ASSERTIONS n = n; f(n) > 0"),
        ["ASSERTIONS n = n; (n : dom(f) => f(n) > 0)", "ASSERTIONS n = n; n : dom(f) & f(n) > 0"]
    );
    assert_eq!(
        guarded("INVARIANT n = 1 or (1 + 9 / n) * 2 = 2 & n < 5")[0],
        "INVARIANT n = 1 or (n /= 0 & (1 + 9 / n) * 2 = 2) & n < 5"
    );
    assert_eq!(
        guarded("OPERATIONS op = PRE first(s) = 1 THEN skip END")[0],
        "OPERATIONS op = PRE s /= [] & first(s) = 1 THEN skip END"
    );
}

#[test]
fn a_guard_for_an_assignment_joins_the_precondition() {
    assert_eq!(
        guarded("OPERATIONS r <-- op(i) = PRE i : NAT THEN r := f(i) END"),
        ["OPERATIONS r <-- op(i) = PRE i : NAT & i : dom(f) THEN r := f(i) END"]
    );
    assert_eq!(guarded("OPERATIONS r <-- op = r := 1 / n"), ["OPERATIONS r <-- op = PRE n /= 0 THEN r := 1 / n END"]);
    assert_eq!(guarded("OPERATIONS r <-- op = ANY i WHERE i : NAT THEN r := f(i) END"), [""; 0]);
}

#[test]
fn a_call_has_signature_help() {
    let text = "MACHINE M INCLUDES a.N OPERATIONS op = a.put(1, /* ( */ 2) END";
    let spec = read_files(&[
        ("M.mch", text),
        ("N.mch", "MACHINE N OPERATIONS put(i, v) = PRE i : 1..3 & v : NAT THEN skip END END"),
    ]);
    let signature = editor::signature(&spec, text.find("2)").unwrap()).unwrap();
    assert_eq!((signature.label.as_str(), signature.active), ("put(i: 1..3, v: NAT)", 1));
}
