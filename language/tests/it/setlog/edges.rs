//! The corners of {log} in which a likely reading is not its own.

use super::{answer, assert_found, assert_none, assert_unknown, read, verdicts};
use crate::support::titles;

#[test]
fn an_arithmetic_pattern_is_evaluated_at_its_top_only() {
    assert_eq!(answer("", "S is ris(X in {2,3},[],true,2*X)"), "S = {4,6}");
    assert_eq!(answer("", "S is ris([X,Y] in {[1,2],[5,1]},[Z],Z > 0,-Z,Z is Y - X)"), "S = {-1}");
    assert_found("", &["3 in ris(X in {2},[],true,X+1)", "[2,2*2] in ris(X in {2},[],true,[X,2*X])"]);
    assert_none("", &["4 nin ris(X in {2,3},[],true,2*X)", "[2,4] in ris(X in {2,3},[],true,[X,2*X])"]);
    assert_unknown("", "S is ris(X in {-2},[],true,abs(X))", "`abs` as the pattern");
}

#[test]
fn a_member_without_a_match_or_locals_is_left_out() {
    assert_eq!(answer("", "S is ris([X,Y] in {7,[0,3],[5,1]}, X >= Y)"), "S = {[5,1]}");
    assert_eq!(answer("", "S is ris([X,X] in {[1,1],[1,2]}, true)"), "S = {[1,1]}");
    assert_eq!(answer("", "S is ris(X in {1,2},[Y],true,Y,applyTo({[1,a]},X,Y))"), "S = {a}");
    assert_none("", &["ris([P,[_]] in {[p,[1]],[q,[1,2]]}, P = p) neq {[p,[1]]}"]);
    assert_found("", &["[{1,2},N] in ris(S in D,[C],C > 1,[S,C],size(S,C))", "1 in ris(X in {1,a}, X > 0)"]);
}

#[test]
fn a_foreach_that_leaves_a_member_out_is_false_and_its_negation_holds() {
    for arguments in ["X in {1},[Y],Y > 0,applyTo({},X,Y)", "[X,Y] in {3}, true", "[S in {{3}},[_] in S], true"] {
        assert_none("", &[&format!("foreach({arguments})")]);
        assert_found("", &[&format!("neg(foreach({arguments}))"), &format!("nforeach({arguments})")]);
    }
}

#[test]
fn rarer_constraints() {
    assert_eq!(answer("", "less({1,2},1,S) & bool(V,1 < 2) & bool(W,3 in S)"), "S = {2}, V = true, W = false");
    assert_eq!(answer("", "_R = ris(X in {1,2}, X > 1) & S is _R"), "S = {2}");
    assert_eq!(answer("less(X,Y,yes) :- X < Y.", "less(1,2,A)"), "A = yes");
    assert_found("", &["cneg(1 in {2})", "neg(X is 1 + 1) & X = a"]);
    assert_none("", &["comppf({[1,a]},{[a,2],[a,3]},T)", "drespf({1},{[1,a],[1,b]},T)"]);
    assert_none("", &["sum(S,N) & N < 0", "sum({X},-1)", "ndompf({[1,a],[1,b]},3)"]);
    assert_unknown("", "less({1},2,S)", "`less`");
    assert_unknown("", "sum({-1},N)", "`sum`");
    assert_unknown("", "X is max_integer", "`max_integer`");
}

#[test]
fn a_term_that_is_no_value_differs_from_nothing() {
    assert_none("", &["{1/R} neq a & R = 0", "[1,int(1,K)] neq [2,{}] & K = a", "neg(a is X + 1) & X = b"]);
}

#[test]
fn a_bound_name_captures_nothing() {
    let program = "above(Y,S) :- foreach(X in S, X > Y).";
    assert_found(program, &["X = 0 & above(X,{1})", "X = {1} & foreach(X in X, X = 1)"]);
    assert_found("", &["naf(foreach(X in {1}, X > 1))", "naf(foreach([_,Y] in {[0,1]}, Y > 1))"]);
    assert_eq!(answer("", "S = {X : (X in ris(X in {1,2}, X > 1))}"), "S = {2}");
}

#[test]
fn a_basic_type_is_no_other_type() {
    let titles_of = |goal: &str| titles(&read(&format!(":- type_check.\n{goal}."))).join(", ");
    for goal in [
        "?- dec(X,city) & X = 1",
        "?- dec(S,set(city)) & X in S & X > 0",
        "?- dec(X,city) & dec(Y,road) & X = Y",
        "?- dec(X,city) & X = road:a",
        "?- dec(X,str) & X = {}",
        "dec_p_type(p(city)).\np(X) :- X = X.\n?- p(1)",
    ] {
        assert_eq!(titles_of(goal), "Type mismatch", "{goal}");
    }
    assert_eq!(titles_of("?- dec(X,city) & X = city:a & dec(T,str) & T = \"a\""), "");
}

/// The verdict on `t(F)`, which is claimed of every function on integers.
fn theorem(clauses: &str) -> String {
    let proof = "proof_t(F) :- neg(pfun(F) & foreach([K,V] in F, V > 0) implies t(F)).";
    let spec = read(&format!("variables([F]).\ntheorem(t).\n{clauses}\n{proof}"));
    assert!(!spec.has_errors(), "{clauses}");
    verdicts(&spec).join("; ")
}

#[test]
fn no_theorem_is_proved_because_its_negation_fails_too() {
    assert_eq!(theorem("t(F) :- foreach([K,V] in F, V >= 1)."), "proved");
    assert_eq!(theorem("t(F) :- [1,0] in F implies false."), "proved");
    for clauses in [
        "t(F) :- foreach(K in {1},[V],V > 0,applyTo(F,K,V)).",
        "t(F) :- let([V],applyTo(F,1,V),V > 0).",
        "t(F) :- foreach([K,V] in F, 1 div (V - 1) >= 0).",
        "t(F) :- F = {}.\nn_t(F) :- false.",
        "t(F) :- foreach([K,V] in F, K =< K).",
        "t(F) :- let([V],applyTo(F,1,V),V < 0) implies false.",
    ] {
        assert_ne!(theorem(clauses), "proved", "{clauses}");
    }
}

const COUNTER: &str = "parameters([Top]).\nvariables([Count]).\naxiom(top).\ntop(Top) :- Top = 5.
initial(start).\nstart(Count) :- Count = 0.
operation(add).\nadd(Top,Count,N,Count_) :- Count_ is Count + N & Count_ =< Top.
operation(show).\nshow(Count,Shown) :- Shown = Count.";

#[test]
fn a_scenario_hands_the_state_on() {
    assert_eq!(answer(COUNTER, "initial >> add(N:2) >> show(Shown) >> [add(1)]"), "Shown = 2, Top = 5, Count = 3");
    assert_none(COUNTER, &["initial >> add(N:4) >> add(N:4)"]);
    for goal in ["initial >> missing", "add(N:1) >> add(N:1)", "initial >> add(M:1)", "initial >> add(N:1):3"] {
        assert_eq!(titles(&read(&format!("{COUNTER}\n?- {goal}."))), ["Wrong scenario"], "{goal}");
    }
}
