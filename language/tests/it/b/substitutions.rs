//! What each substitution must show and may assume.

use super::{failures, read};
use crate::support::{result_names, titles};

/// `inv1` is `x : 0..5`, and `inv2` is `y : 0..x`.
fn machine(operation: &str) -> String {
    format!(
        "MACHINE M DEFINITIONS bump(v) == v := v + 1; both == (x, y) VARIABLES x, y INVARIANT x : 0..5 & y : 0..x
         INITIALISATION x, y := 0, 0 OPERATIONS op = {operation} END"
    )
}

fn check(cases: &[(&str, &[&str])]) {
    for (operation, expected) in cases {
        assert_eq!(failures(&read(&machine(operation))), *expected, "{operation}");
    }
}

#[test]
fn assignments() {
    check(&[
        ("x, y := y, x", &["op/inv2 refuted"]),
        ("x := y || y := x", &["op/inv2 refuted"]),
        ("x := y ; y := x", &[]),
        ("y :: 0..x", &[]),
        ("x, y :: {3} * (0..4)", &["op/inv2 refuted"]),
        ("x :(x : x$0..5)", &[]),
        ("x :(x : 0..5)", &["op/inv2 refuted"]),
        ("PRE x < 5 THEN bump(x) || bump(y) END", &[]),
        ("both := 6, 0", &["op/inv1 refuted"]),
        ("VAR t IN t := y ; y := 0 ; x := t END", &[]),
        ("VAR t IN y := t END", &["op/inv2 refuted"]),
        ("y := y * x / x * 0", &["op undefined"]),
    ]);
}

#[test]
fn branches_and_choices() {
    check(&[
        ("IF x = 5 THEN skip ELSIF x < 9 THEN x := x + 1 ELSE x := 9 END", &[]),
        ("SELECT x = 5 THEN skip WHEN x < 9 THEN x := x + 1 END", &["op/inv1 refuted"]),
        ("SELECT x = 5 THEN skip WHEN x = 0 THEN skip ELSE x := x + 1 END", &[]),
        ("SELECT x = 5 THEN skip WHEN x = 0 THEN skip ELSE y := y + 1 END", &["op/inv2 refuted"]),
        ("IF x = 0 THEN SELECT 1 = 2 THEN skip END END ; x := x + 1", &["op/inv1 refuted"]),
        ("CASE x OF EITHER 4, 5 THEN skip ELSE x := x + 2 END END", &[]),
        ("CHOICE skip OR y := 0 OR y := 1 END", &["op/inv2 refuted"]),
        ("ANY x WHERE x : 0..1 THEN y := x END", &["op/inv2 refuted"]),
        ("LET d BE d = x - y IN y := d END", &[]),
        ("IF x > 0 THEN y := 0 / x END", &[]),
    ]);
}

#[test]
fn only_the_outer_precondition_is_assumed() {
    check(&[
        ("BEGIN PRE x > 0 THEN ASSERT x /= 0 THEN y := 1 END END END", &[]),
        ("skip ; PRE x > 0 THEN y := 1 END", &["op/precondition refuted"]),
        ("SELECT x > 0 THEN skip END ; PRE x > 0 THEN y := 1 END", &[]),
        ("SELECT x > 0 THEN skip END || PRE x > 0 THEN y := 1 END", &["op/precondition refuted"]),
        ("skip || SELECT y = 0 THEN skip END || SELECT x > 0 THEN PRE x > 0 THEN y := 1 END END", &[]),
    ]);
}

#[test]
fn loops() {
    check(&[
        ("WHILE y < x DO y := y + 1 INVARIANT y : 0..x VARIANT x - y END", &[]),
        ("WHILE y < x DO y := y + 1 INVARIANT y : 1..x VARIANT x - y END", &["op/loop_entry refuted"]),
        ("WHILE y < x DO y := y + 2 INVARIANT y : 0..x VARIANT x - y END", &["op/loop_kept refuted"]),
        ("WHILE y < x DO y := y + 1 INVARIANT y : 0..x VARIANT y END", &["op/loop_variant_falls refuted"]),
        ("WHILE y < x DO y := y + 1 INVARIANT y : 0..x VARIANT 0 - y END", &["op/loop_variant_natural refuted"]),
    ]);
}

#[test]
fn parts_of_functions_and_records() {
    let text = "MACHINE M VARIABLES f, r INVARIANT f : 1..2 --> 0..1 & r : struct(n : 0..1, m : 2..3)
        INITIALISATION f := [0, 0] || r := rec(n : 0, m : 2)
        OPERATIONS good = f(1), r'm := r'n, 3; outside = f(3) := 0; wrong = r'n := r'm END";
    assert_eq!(failures(&read(text)), ["outside/inv1 refuted", "wrong/inv2 refuted"]);
}

#[test]
fn what_the_invariant_says_of_a_variable_is_not_assumed_of_its_next_value() {
    let text = "MACHINE M VARIABLES s, r INVARIANT s : seq(BOOL) & r : BOOL <-> seq(BOOL) & size(s) >= 0
        INITIALISATION s, r := [], {}
        OPERATIONS n <-- plain = n := size(s);
          n <-- spoilt = BEGIN s := {2 |-> TRUE} ; n := size(s) ; s := [] END;
          n <-- forked = PRE TRUE : dom(r) THEN n := size(r(TRUE)) END;
          gap = s := {2 |-> TRUE} END";
    let expected = ["spoilt undefined", "forked undefined", "gap/inv1 refuted", "gap/inv3 refuted"];
    assert_eq!(failures(&read(text)), expected);
}

#[test]
fn queues_in_a_function() {
    let text = "MACHINE M SETS DESK; GUEST VARIABLES queue INVARIANT queue : DESK --> iseq(GUEST)
        INITIALISATION queue := DESK * {[]}
        OPERATIONS serve(d) = PRE d : DESK & queue(d) /= [] THEN queue(d) := tail(queue(d)) END;
          join(d, g) = PRE d : DESK & g : GUEST THEN queue(d) := queue(d) <- g END END";
    assert_eq!(failures(&read(text)), ["join/inv1 refuted"]);
}

#[test]
fn a_bound_name_captures_nothing() {
    let text = "MACHINE M VARIABLES x, s INVARIANT x : 0..1 & s <: 0..3 & s /= {} INITIALISATION x, s := 0, {0}
        OPERATIONS op = ANY n WHERE n : 0..1 THEN x := n ; s := {n | n : 0..3 & n /= x} END END";
    assert_eq!(failures(&read(text)), [""; 0]);
}

#[test]
fn a_variable_that_is_not_initialised_has_any_value() {
    let spec = read("MACHINE M VARIABLES x, y INVARIANT x : NAT & y : NAT INITIALISATION x := y END");
    assert_eq!(titles(&spec), ["Not initialised"]);
    assert_eq!(failures(&spec), ["INITIALISATION/inv1 refuted", "INITIALISATION/inv2 refuted"]);
}

#[test]
fn results_are_named_by_number_or_label() {
    let text = "MACHINE M VARIABLES floor INVARIANT floor : NAT & /*@label low */ floor < 3 ASSERTIONS floor < 4
        INITIALISATION floor := 0 END";
    assert_eq!(result_names(&read(text)), ["M.assertion1", "M.INITIALISATION/inv1", "M.INITIALISATION/low"]);
}

#[test]
fn a_definition_leaves_the_names_of_fields_alone() {
    let text = "MACHINE M DEFINITIONS mk(a, b) == rec(a: a, b: b); get(a) == a'a ASSERTIONS get(mk(1, 2)) = 1; mk(1, 2)'b = 1 END";
    assert_eq!(failures(&super::read(text)), ["assertion2 refuted"]);
}

#[test]
fn names_that_look_alike_stay_apart() {
    let text = "MACHINE M CONSTANTS `a@b`, a_b PROPERTIES `a@b` : NAT & a_b : NAT ASSERTIONS `a@b` = a_b END";
    assert_eq!(failures(&super::read(text)), ["assertion1 refuted"]);
}

#[test]
fn a_goal_inside_an_operation_rests_on_its_being_well_defined() {
    let spec =
        super::read("MACHINE M OPERATIONS r <-- op(x) = BEGIN r := 0 * (1 / x); ASSERT r = 0 THEN skip END END END");
    let results: Vec<_> = spec.obligations().into_iter().map(|own| (own.name, own.rests_on.to_vec())).collect();
    assert_eq!(results, [("M.op".to_owned(), vec![]), ("M.op/assert".to_owned(), vec![0])]);
}

#[test]
fn an_initialisation_assumes_nothing_that_only_the_invariant_says() {
    let text = "MACHINE M CONSTANTS f PROPERTIES f = {1 |-> 1, 1 |-> 2} VARIABLES x
        INVARIANT f : {1} --> INTEGER & x : INTEGER INITIALISATION x := f(1) END";
    let spec = super::read(text);
    assert_eq!(super::failure(&spec, &spec.obligations()[0]), Some("undefined"));
}

#[test]
fn a_finite_union_has_finite_members() {
    let text = "MACHINE M CONSTANTS F PROPERTIES NATURAL : F ASSERTIONS union(F) /: FIN(INTEGER) END";
    assert_eq!(failures(&super::read(text)), [""; 0]);
}
