//! No name is captured, and no clause is swallowed.

use super::{failures, read};
use crate::support::{result_names, titles};

const STATE: &str = "VARIABLES x INVARIANT x : 0..5 INITIALISATION x := 0";

#[test]
fn the_value_before_survives_a_binder_of_its_name() {
    let op = |body| failures(&read(&format!("MACHINE M {STATE} OPERATIONS op = x :({body}) END")));
    assert_eq!(op("x = x$0 & #x.(x = 9 & x$0 < x)"), [""; 0]);
    assert_eq!(op("x = 7 & #x.(x = 9 & x$0 < x)"), ["op/inv1 refuted"]);
    assert_eq!(op("x = card({x | x : 0..9 & x <= x$0})"), ["op/inv1 refuted"]);
}

#[test]
fn a_definition_may_not_hide_a_declaration() {
    for rest in [
        format!("DEFINITIONS v == 1 {STATE} OPERATIONS set(v) = PRE v : NAT THEN x := v END"),
        format!("DEFINITIONS r == x {STATE} OPERATIONS r <-- get = r := 9"),
        format!("DEFINITIONS v == x {STATE} OPERATIONS set(v) = x := v"),
    ] {
        let spec = read(&format!("MACHINE M {rest} END"));
        assert!(spec.has_errors() && titles(&spec).contains(&"Hidden by a definition"), "{rest}: {:?}", titles(&spec));
        assert_eq!(result_names(&spec), ["M.INITIALISATION/inv1"]);
    }
    assert!(read("MACHINE M(p) DEFINITIONS p == 1 CONSTRAINTS p : NAT END").has_errors());
    assert!(read(&format!("MACHINE M DEFINITIONS x == 1 {STATE} END")).has_errors());
}

#[test]
fn a_definition_may_spell_the_declared_names() {
    let text = "MACHINE M DEFINITIONS ALL == x, y; GIVEN == a, b VARIABLES ALL INVARIANT x : 0..5 & y : 0..5
        INITIALISATION ALL := 0, 0 OPERATIONS set(GIVEN) = PRE a : 0..5 & b : 0..6 THEN x, y := a, b END END";
    assert_eq!(failures(&read(text)), ["set/inv2 refuted"]);
}

#[test]
fn a_definitions_binder_may_not_capture_its_argument() {
    let text = |name| {
        format!("MACHINE M DEFINITIONS top(n) == !{name}.({name} : 0..5 => {name} <= n) {STATE} ASSERTIONS top(x) END")
    };
    assert_eq!(titles(&read(&text("x"))), ["Captured by a definition"]);
    assert_eq!(failures(&read(&text("y"))), ["assertion1 refuted"]);
}

#[test]
fn a_misspelt_clause_does_not_vanish_into_an_unused_definition() {
    for clause in ["OPERATION op = x := 9", "operations op = x := 9", "ASSERTION x = 9", "OPS op = BEGIN x := 9 END"] {
        for definition in ["unused == 1", "unused == 1;", "unused == skip"] {
            let spec = read(&format!("MACHINE M {STATE} DEFINITIONS {definition} {clause} END"));
            assert_eq!(titles(&spec), ["Clause inside a definition"], "{definition} {clause}");
        }
    }
}

#[test]
fn nor_does_a_clause_under_another_word_or_none() {
    for clauses in [
        "DEFINITIONS unused == 1 IN VARIANT x = 9",
        "DEFINITIONS unused == 1 EX TENDS Other",
        "DEFINITIONS unused == 1 ASSERT x = 9",
        "DEFINITIONS unused == 1 Theorems x = 9",
        "DEFINITIONS unused == 1; op = x := 9",
        "ASSERTIONS one(unused) = 1 DEFINITIONS one(a) == 1; unused == 1 OPERATION op = x := 9",
    ] {
        assert_eq!(
            titles(&read(&format!("MACHINE M {STATE} {clauses} END"))),
            ["Clause inside a definition"],
            "{clauses}"
        );
    }
}

#[test]
fn an_unused_definition_that_does_not_parse_gets_a_warning() {
    let spec = read(&format!("MACHINE M DEFINITIONS unused == 1 + ; fine == x := 1 {STATE} END"));
    assert_eq!(titles(&spec), ["Unreadable definition"]);
    assert_eq!(failures(&spec), [""; 0]);
}

#[test]
fn a_binder_keeps_the_nesting_of_its_names() {
    let claims = "1 |-> (2 |-> 3) : {x, (y, z) | x = 1 & y = 2 & z = 3};
        (%(x, (y, z)).(x : 0..1 & y : 4..5 & z : 1..2 | x + y - z))(1 |-> (5 |-> 2)) = 4;
        1 |-> (3 |-> 2) : {x, (y, z) | x = 1 & y : 1..3 & z : y..3}";
    assert_eq!(failures(&read(&format!("MACHINE M ASSERTIONS {claims} END"))), ["assertion3 refuted"]);
    let flat = read("MACHINE M ASSERTIONS (1 |-> 2) |-> 3 : {x, (y, z) | x = 1 & y = 2 & z = 3} END");
    assert_eq!(titles(&flat), ["Type mismatch"]);
}
