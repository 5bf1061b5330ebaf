//! Clauses, their negation, and the files that hold them.

use setspec_language::SymbolKind;

use super::{answer, assert_found, assert_none, assert_unknown, read, verdicts};
use crate::support::{read_files, titles};

#[test]
fn clauses_are_alternatives_with_variables_of_their_own() {
    let program = "sign(0,zero).\nsign(X,plus) :- X > 0.\nsign(X,minus) :- Y is -X & Y > 0.";
    assert_eq!(answer(program, "sign(-4,A) & sign(Y,zero) & sign(-9,B)"), "A = minus, Y = 0, B = minus");
    assert_none(program, &["sign(X,plus) & sign(X,minus)"]);
}

#[test]
fn a_state_may_be_a_tuple() {
    let program = "add([Count,Items,_],X,[More,{X/Items},busy]) :- X nin Items & More is Count + 1.";
    assert_eq!(answer(program, "add([0,{},idle],5,S) & add(S,6,T)"), "S = [1,{5},busy], T = [2,{5,6},busy]");
    assert_none(program, &["add(R,X,S) & add(S,X,T)"]);
}

const RECURSIVE: &str = "factorial(0,1).
factorial(N,F) :- N > 0 & M is N - 1 & factorial(M,G) & F is N * G.
join([],L,L).
join([H|T],L,[H|R]) :- join(T,L,R).
total({},0).
total({X/R},N) :- X nin R & total(R,M) & N is M + X.
forever(X) :- Y is X + 1 & forever(Y).";

#[test]
fn recursion_that_ends_is_unfolded() {
    assert_eq!(answer(RECURSIVE, "factorial(20,F)"), "F = 2432902008176640000");
    assert_eq!(answer(RECURSIVE, "join([1,a],[{2}],L)"), "L = [1,a,{2}]");
    assert_eq!(answer(RECURSIVE, "join(L,[3],[1,2,3])"), "L = [1,2]");
    assert_eq!(answer(RECURSIVE, "total({1,20},N)"), "N = 21");
    assert_none(RECURSIVE, &["factorial(3,7)"]);
}

#[test]
fn what_has_no_logical_meaning_is_named() {
    assert_unknown(RECURSIVE, "forever(X)", "unbounded recursion in `forever/1`");
    assert_unknown("p(1) :- !.\np(2).", "p(2)", "the cut in `p/1`");
    assert_unknown("", "prolog_call(shell(ls))", "`prolog_call`");
    assert_unknown("", "(X in {1,2})! & X = 2", "first solution");
    assert_unknown("", "naf(X = 1) & X = 2", "`naf`");
    assert_unknown("", "L = [1|T]", "list of unknown length");
    assert_found("", &["X = 2 & naf(X = 1)", "S = {1} & naf(2 in S) & write(S) & nl"]);
    assert_none("", &["X > X & prolog_call(true)"]);
}

#[test]
fn a_program_may_give_a_negation() {
    assert_eq!(answer("small(X) :- X < 3.\nn_small(7).", "neg(small(X))"), "X = 7");
    assert_none("small(X) :- X < 3.", &["neg(small(X)) & X < 3", "neg(small(a))"]);
}

#[test]
fn other_predicates_are_negated_logically() {
    let program = "few(S) :- size(S,N) & N < 2.\nkey(R,K) :- [K,_] in R.\nbit(0).\nbit(1).\nlow([X,_]) :- X < 0.";
    assert_found(program, &["neg(few({1,2}))", "neg(few(a))", "neg(key({[1,a]},2))", "neg(bit(2))", "neg(low(3))"]);
    assert_none(
        program,
        &["neg(few({1}))", "few(S) & neg(few(S))", "neg(key({[1,a]},1))", "neg(bit(X)) & X in int(0,1)"],
    );
    assert_none(program, &["low(P) & neg(low(P))"]);
    assert_unknown("below(X) :- X < Y.", "neg(below(1))", "existential variable `Y`");
}

#[test]
fn files_beside_it_are_read_once() {
    let spec = read_files(&[
        ("dir/main.slog", ":- consult('a.slog').\n:- add_lib(b).\n?- one(X) & two(X).\n?- one(X) & X > 0."),
        ("dir/a.slog", ":- consult('main.slog').\n:- consult('b.pl').\none(1).\n?- one(2)."),
        ("dir/b.pl", "two(2)."),
    ]);
    assert_eq!((titles(&spec), verdicts(&spec)), (vec![], vec!["none".to_owned(), "found".to_owned()]));
}

#[test]
fn a_missing_library_gives_one_error_and_no_guess() {
    let spec = read(":- add_lib('gone.slog').\n?- helper(X).\n?- 1 > 2.");
    assert_eq!(titles(&spec), ["Cannot read this file"]);
    assert_eq!(
        verdicts(&spec),
        ["unknown: the solver cannot decide a call of `helper/1`, which is not defined", "none"]
    );
}

#[test]
fn the_index_knows_predicates_and_scopes() {
    let text = "% Is small.\nsmall(X) :- X < 3 & foreach(X in {1}, X > 0).\nsmall(9).\n?- small(X) & X > 0.";
    let spec = read(text);
    let uses = |name: &str| {
        let symbols = spec.index.symbols().filter(|(_, symbol)| &*symbol.name == name);
        let count = |id| spec.index.references().iter().filter(|reference| reference.symbol == id).count();
        symbols.map(|(id, symbol)| (symbol.kind, count(id), symbol.doc.clone())).collect::<Vec<_>>()
    };
    assert_eq!(uses("small"), [(SymbolKind::Definition, 2, Some("Is small.".to_owned()))]);
    assert_eq!(
        uses("X"),
        [(SymbolKind::Parameter, 1, None), (SymbolKind::Local, 1, None), (SymbolKind::Local, 1, None)]
    );
}

#[test]
fn the_cases_of_a_logical_negation_share_no_variable() {
    let program = "p(X) :- (Y = 1 or Y = 2) & X > Y.\nq(a,X) :- neg(p(X)).\nq(b,X) :- X = 7.
r(X) :- (Y = 1 or Y = a) & X > Y.";
    assert_found(program, &["neg(p(0))", "q(a,0)", "neg(r(0))"]);
    assert_none(program, &["q(a,2)", "neg(r(2))"]);
}

#[test]
fn what_an_inner_range_needs_stays_under_the_outer_one() {
    assert_found("", &["foreach([X in {}, Y in ris(Z in {a},[],Z > X)], Y = 1)"]);
    assert_none("", &["foreach([S in {{a}}, Y in ris(Z in S,[],Z > 0)], true)"]);
}

#[test]
fn a_predicate_may_have_a_commands_name() {
    assert_eq!(verdicts(&read("?- mode(slow).\nmode(fast).\n:- int_solver(clpq).\n?- mode(X).")), ["none", "found"]);
}

#[test]
fn an_expression_that_comes_through_a_choice_is_not_taken_for_a_failure() {
    let program = "one(2+3).\ntwo(2+3).\ntwo(1+1).";
    assert_eq!(answer(program, "one(_E) & Y is _E"), "Y = 5");
    for goal in ["two(E) & Y is E", "two(E) & E > 4", "E in {2+3} & Y is E"] {
        assert_unknown(program, goal, "one of several expressions");
    }
    assert_found(program, &["two(_E) & Y is Z + 1"]);
}
