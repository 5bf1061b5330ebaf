//! What textbooks and ProB write beyond the standard.

use super::{failures, read};
use crate::support::{result_names, titles};

#[test]
fn a_deferred_set_that_is_equated_with_integers_is_that_set() {
    let spec = read(
        "MACHINE M SETS NAME; MARKS; PASS PROPERTIES MARKS = 0..100 & MARKS - (0..39) = PASS
        ASSERTIONS 100 : MARKS; 39 : PASS; card(NAME) > 0 END",
    );
    assert_eq!(titles(&spec), ["Deferred set of integers"; 2]);
    assert_eq!(failures(&spec), ["assertion2 refuted"]);
    assert_eq!(titles(&read("MACHINE M SETS S CONSTANTS a PROPERTIES S = {a} END")), [""; 0]);
}

#[test]
fn expressions_and_predicates_are_definitions() {
    let spec = read(
        "MACHINE M EXPRESSIONS twice(n) == n + n; one == 1 PREDICATES small(n) == n < 3 ASSERTIONS small(twice(one)); small(twice(2)) END",
    );
    assert_eq!(failures(&spec), ["assertion2 refuted"]);
    assert_eq!(failures(&read("MACHINE M SETS EXPRESSIONS = {a} ASSERTIONS a : EXPRESSIONS END")), [""; 0]);
}

#[test]
fn a_free_type_has_the_values_of_its_constructors() {
    let spec = read(
        "MACHINE M FREETYPES Reading = none, level(0..9), flag(BOOL) VARIABLES r INVARIANT r : Reading & r /= level(9)
        INITIALISATION r := none OPERATIONS
        safe(n) = PRE n : 0..8 THEN r := level(n) END; other = r := flag(TRUE);
        full(n) = PRE n : 0..9 THEN r := level(n) END; beyond = PRE r = level(10) THEN skip END END",
    );
    assert_eq!(failures(&spec), ["full/inv2 refuted", "beyond undefined"]);
}

#[test]
fn a_recursive_free_type_is_typed_and_not_reasoned_about() {
    let spec = read("MACHINE M FREETYPES List = nil, cons(INTEGER * List) ASSERTIONS 1 = 1; cons(1, nil) /= nil END");
    assert_eq!(titles(&spec), [""; 0]);
    let decided =
        |position| crate::solving::decide(&spec, &spec.obligations()[position], crate::solving::AMPLE).is_ok();
    assert_eq!([decided(0), decided(1)], [true, false]);
    assert_eq!(
        titles(&read("MACHINE M FREETYPES List = nil, cons(INTEGER * List) ASSERTIONS nil = 1 END")),
        ["Type mismatch"]
    );
}

#[test]
fn equal_labels_give_different_names() {
    let spec = read(
        "MACHINE M VARIABLES x INVARIANT /*@label inv2 */ x : NAT & 1 / 1 = 1 & /*@label assert */ x < 9
        ASSERTIONS /*@label inv2 */ x >= 0; /*@label op */ x < 10
        INITIALISATION x := 0 OPERATIONS op = ASSERT x = 1 / 1 THEN skip END END",
    );
    let names = result_names(&spec);
    assert_eq!(names.iter().collect::<std::collections::BTreeSet<_>>().len(), names.len(), "{names:?}");
}
