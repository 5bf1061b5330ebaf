//! The state machines of {log}'s condition generator.

use super::{read, verdicts};
use crate::solving::{AMPLE, decide};
use crate::support::{result_names, titles};

const LIFT: &str = include_str!("../../../../samples/lift.slog");

/// The results that are not proved, as `name: verdict`.
fn unproved(text: &str) -> Vec<String> {
    let spec = read(text);
    let results = result_names(&spec).into_iter().zip(verdicts(&spec));
    results.filter(|(_, verdict)| verdict != "proved").map(|(name, verdict)| format!("{name}: {verdict}")).collect()
}

#[test]
fn the_lift_is_proved_and_its_goals_give_the_next_floor() {
    let spec = read(LIFT);
    assert_eq!((titles(&spec), spec.obligations().len()), (vec![], 56 + 5));
    assert_eq!(unproved(LIFT), ["goal1: found", "goal2: found", "goal3: found", "goal4: found", "goal5: none"]);
    let next = |obligation| {
        let values = decide(&spec, obligation, AMPLE).unwrap().values;
        values.into_iter().find(|(name, _)| name == "Next").unwrap().1
    };
    assert_eq!(spec.obligations()[56..60].iter().map(next).collect::<Vec<_>>(), ["5", "2", "4", "5"]);
}

#[test]
fn a_stricter_invariant_is_broken_by_one_operation() {
    let stricter = LIFT.replace("implies Floor =< Next", "implies Floor < Next");
    assert_eq!(unproved(&stricter)[..2], ["main.pass_floor/up_towards_next: refuted", "goal1: found"]);
}

#[test]
fn an_invariant_may_name_its_intermediate_sets() {
    let machine = "variables([Known,Ages]).
invariant(same). same(Known,Ages) :- dom(Ages,D) & subset(D,Known) & pfun(Ages).
invariant(adult). adult(Known,Ages) :- foreach(P in Known,[A],A >= 18,applyTo(Ages,P,A)).
initial(start). start(Known,Ages) :- Known = {} & Ages = {}.
operation(add). add(Known,Ages,P,A,Known_,Ages_) :- P nin Known & A > 20 & Known_ = {P/Known} & Ages_ = {[P,A]/Ages}.
operation(forget). forget(Known,P,Known_) :- diff(Known,{P},Known_).";
    assert_eq!(unproved(machine), ["main.forget/same: refuted"]);
}

#[test]
fn a_kind_that_an_invariant_states_is_proved_and_not_granted() {
    let machine = "variables([X]).\ninvariant(number). number(X) :- integer(X).\ninitial(start). start(X) :- X = 0.
operation(put). put(Y,X_) :- X_ = Y.\noperation(count). count(X,X_) :- X_ is X + 1.";
    assert_eq!(unproved(machine), ["main.put/number: refuted"]);
}

#[test]
fn declared_types_bound_the_inputs() {
    let machine = "variables([Light]).\ndef_type(colour,enum([red,green])).
invariant(known). known(Light) :- Light in {red,green}.\ninitial(start). start(Light) :- Light = red.
operation(show).\nshow(C,Light_) :- Light_ = C.\n";
    assert_eq!(unproved(machine), ["main.show/known: refuted"]);
    assert_eq!(unproved(&format!("{machine}dec_p_type(show(colour,colour)).")), [""; 0]);
}

#[test]
fn an_unknown_invariant_does_not_prove_itself() {
    let machine = "variables([X]).\ninvariant(odd). odd(X) :- prolog_call(odd(X)).\ninitial(start). start(X) :- X = 1.
operation(next). next(X,X_) :- X_ is X + 1.";
    assert_eq!(unproved(machine).iter().filter(|result| result.contains(": unknown")).count(), 2);
}

#[test]
fn a_theorem_holds_where_its_proof_has_no_solution() {
    let machine = "variables([X]).\ninitial(start). start(X) :- X = 1.
theorem(positive). positive(X) :- X > 0.\nproof_positive(X) :- neg(start(X) implies positive(X)).
theorem(large). large(X) :- X > 5.\nproof_large(X) :- neg(start(X) implies large(X)).";
    assert_eq!((result_names(&read(machine)).len(), unproved(machine)), (2, vec!["large: refuted".to_owned()]));
}

#[test]
fn a_broken_invariant_leaves_the_machine_incomplete() {
    let spec = read("variables([X]).\ninvariant(low). low(X) :- X <= 3.\ninitial(start). start(X) :- X = 1.");
    assert_eq!(titles(&spec), ["Syntax error"]);
    assert!(spec.machines[0].incomplete.is_some());
}

#[test]
fn facts_are_plain_facts_where_no_state_is_declared() {
    assert_eq!(verdicts(&read("initial(s0).\n?- initial(s0).")), ["found"]);
}

const NATURAL: &str = "variables([X]).\ninvariant(natural). natural(X) :- X >= 0.\n";

#[test]
fn every_clause_of_an_operation_counts() {
    let moves = "initial(start). start(X) :- X = 0.
operation(move).\nmove(up,X,X_) :- X_ is X + 1.\nmove(down,X,X_) :- X_ is X - 1.
operation(drop).\ndrop(X,X).\ndrop(X,X_) :- X_ is X - 1.";
    assert_eq!(unproved(&format!("{NATURAL}{moves}")), ["main.move/natural: refuted", "main.drop/natural: refuted"]);
}

#[test]
fn without_initial_states_no_invariant_is_established() {
    assert_eq!(titles(&read(NATURAL)), ["No `initial`"]);
    assert_eq!(unproved(NATURAL), ["main.init/natural: refuted"]);
}

#[test]
fn a_kind_is_proved_wherever_its_test_stands() {
    let machine = "variables([X]).\ninvariant(number). number(X) :- integer(Y) & Y = X.
initial(start). start(X) :- X = 0.\noperation(put). put(V,X_) :- X_ = V.";
    assert_eq!(unproved(machine), ["main.put/number: refuted"]);
}

#[test]
fn the_clauses_of_an_operation_agree_on_where_the_state_is() {
    let machine = |clauses| {
        format!(
            "variables([X,Y]).\ninvariant(n). n(X) :- X >= 0.\ninitial(s). s(X) :- X = 0.\noperation(op).\n{clauses}"
        )
    };
    assert_eq!(unproved(&machine("op(X,_X) :- X < 0.\nop(X,X_) :- X_ is X - 1.")), ["main.op/n: refuted"]);
    for clauses in [
        "op([X,X_]) :- X_ is X - 1.\nop([X,X_]) :- X_ is X - 2.",
        "op(X,X_) :- X_ is X + 1.\nop(Y,Y_) :- Y_ is Y - 1.",
        "op(X,X_) :- X_ is X + 1.\nop(X,N,X_) :- X_ is X - N.",
    ] {
        assert_eq!(titles(&read(&machine(clauses))), ["Wrong state machine"], "{clauses}");
    }
}
