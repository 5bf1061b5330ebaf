//! What the terms and constraints mean.

use super::{answer, assert_found, assert_none, assert_unknown, read, verdicts};

fn assert_answers(cases: &[(&str, &str)]) {
    cases.iter().for_each(|(goal, expected)| assert_eq!(answer("", goal), *expected, "{goal}"));
}

#[test]
fn a_file_may_be_one_bare_formula() {
    for text in ["X in {1,2} & X > 2", "X in {1,2} & X > 2.\n", "% why\nsubset({1},{})\n", "?- 1 > 2"] {
        assert_eq!(verdicts(&read(text)), ["none"], "{text}");
    }
}

#[test]
fn tokens() {
    assert_answers(&[
        ("X is 0x1F + 0b11 + 0o7 + 1_000 + 0'a", "X = 1138"),
        ("X is 3 - -2 -1", "X = 4"),
        ("X = 'a b' /* it's */ & Y = \"q\\\"\" & Z = 'it''s'", "X = 'a b', Y = \"q\\\"\", Z = 'it\\'s'"),
        ("Étage\u{a0}is −7 – 1 & E\u{301}tage < 0", "Étage = -8"),
        ("_ = 1 & _ = 2 & _Hidden = 3 & Shown = _Hidden", "Shown = 3"),
    ]);
}

#[test]
fn priorities() {
    assert_found("", &["true or true & false", "neg false & true", "neg 1 = 2", "false implies false implies false"]);
    assert_none("", &["neg true & false", "true nimplies true", "X is 2 + 3 * 4 & X neq 14"]);
}

#[test]
fn set_terms() {
    assert_answers(&[
        ("S = {3,1/{2}} with 4", "S = {1,2,3,4}"),
        ("S = {0\\int(2,3)}", "S = {0,2,3}"),
        ("S = int(3,1)", "S = {}"),
        ("S = cp({1},{a,b})", "S = {[1,a],[1,b]}"),
        ("S is ris(X in int(1,4),[Y],X > 2,[X,Y],Y is X * X)", "S = {[3,9],[4,16]}"),
        ("S = {X : (X in {1,a,3} & X > 1)}", "S = {3}"),
    ]);
    assert_found("", &["{1/R} = {1} & R neq {}"]);
    assert_none("", &["S = {1/R} & R = a", "S = ris(X in {1,a}, X > 0)", "subset(S,int(_,0)) & 1 in S"]);
}

#[test]
fn arithmetic() {
    assert_answers(&[
        ("Q is -7 div 2 & R is -7 mod 2 & T is -7 // 2", "Q = -4, R = 1, T = -3"),
        ("X in int(-7,-7) & Q is X div 2 & R is X mod -2 & D is X div -2", "X = -7, Q = -4, R = -1, D = 3"),
        ("X in int(-3,-3) & Y is abs(X) + max(X,1) + min(X,1) + 2 ** 3", "X = -3, Y = 9"),
        ("smin({4,2},A) & smax({4,2},B) & sum({4,2,4},C)", "A = 2, B = 4, C = 6"),
    ]);
    assert_none("", &["2 * X =:= 1", "X is 1 div 0", "smin({},M)", "X is a + 1"]);
    assert_unknown("", "X is 7 / 2", "fraction");
    assert_unknown("", "X > 1.5", "floating-point");
}

#[test]
fn equality_does_not_evaluate_except_beside_size() {
    assert_none("", &["3 = 1 + 2", "size(A,N) & N neq N + 0", "N neq 0 + N & size(A,N)"]);
    assert_found("", &["1 + 2 neq 3", "N > 0 & N neq N + 0"]);
}

#[test]
fn values_are_untyped() {
    assert_answers(&[("X in {1,a} & X > 0", "X = 1"), ("X in {1,{2},[3,4]} & set(X)", "X = {2}")]);
    assert_answers(&[("un(int(1,2),cp({1},{a}),S)", "S = {1,2,[1,a]}")]);
    assert_found("", &["1 nin 2", "ninteger(X) & nset(X) & npair(X)", "X nin int(0,9) & X in S & size(S,1)"]);
    assert_found("", &["X neq a & X neq b", "X in S & S in T & X in T", "[a,b,c] neq [[a,b],c]", "f(X) neq g(X)"]);
    assert_none("", &["nsubset(1,2)", "nun(X,{},X)", "un([1,2],{},S)", "X in S & ninteger(X) & subset(S,int(0,9))"]);
    assert_none("", &["X = f(X)", "X in X", "A in B & B = {} ", "size({1,a,{1},[1,a]},3)"]);
}

#[test]
fn relations() {
    let relation = "R = {[1,a],[2,b]}";
    for (constraint, expected) in [
        ("dom(R,S)", "{1,2}"),
        ("ran(R,S)", "{a,b}"),
        ("inv(R,S)", "{[a,1],[b,2]}"),
        ("id({1},S)", "{[1,1]}"),
        ("comp(R,{[a,7]},S)", "{[1,7]}"),
        ("dres({1},R,S)", "{[1,a]}"),
        ("dares({1},R,S)", "{[2,b]}"),
        ("rres(R,{a},S)", "{[1,a]}"),
        ("rares(R,{a},S)", "{[2,b]}"),
        ("oplus(R,{[2,a]},S)", "{[1,a],[2,a]}"),
        ("rimg(R,{2,3},S)", "{b}"),
        ("apply(R,2,S)", "b"),
    ] {
        assert_eq!(answer("", &format!("{relation} & {constraint}")), format!("{relation}, S = {expected}"));
        assert_none("", &[&format!("{relation} & S = {expected} & n{constraint}")]);
    }
    assert_found("", &["applyTo({[1,a],[2,a],[2,b]},1,a)", "npfun({1})", "ndom({1},A)", "ninv(R,R) & size(R,1)"]);
    assert_none("", &["apply({[1,a],[2,a],[2,b]},1,a)", "applyTo({[2,a],[2,b]},2,a)", "ran(R,_) & nrel(R)"]);
}

#[test]
fn a_negative_constraint_holds_of_a_set_that_is_no_relation() {
    assert_found("", &["R = {X} & ndom(R,{}) & foreach(P in R, npair(P))", "subset(R,{X}) & npfun(R)"]);
    assert_none("", &["subset(R,{[X,Y]}) & npfun(R)"]);
}

#[test]
fn quantifiers() {
    assert_found(
        "",
        &["foreach([X in {1,2},Y in {3}], X < Y)", "nexists(X in {1,2}, X > 2)", "X = a & exists(X in {1}, X > 0)"],
    );
    assert_found(
        "",
        &["foreach(X in {1,2},[Y],Y > X,Y is X + 1)", "exists(Y, Y > 3)", "neg(let([Y],Y is 1 + 1,Y > 2))"],
    );
    assert_none(
        "",
        &["foreach([X,Y] in {[1,2],3}, X < Y)", "foreach(X in {1,2}, X = Y)", "nforeach(X in {1,2}, X > 0)"],
    );
    assert_none("", &["neg(foreach(X in {1,2},[Y],Y > X,Y is X + 1))", "neg(exists(Y, Y = 3))"]);
}

#[test]
fn printed_values_can_be_pasted_back() {
    for (goal, printed) in [
        ("S = int(1,1000)", "int(1,1000)"),
        ("S = {-7/int(1,1000)}", "{-7/int(1,1000)}"),
        ("un(int(1,100),int(201,300),S)", "{X : (X in int(1,100) or X in int(201,300))}"),
        ("S = cp(int(1,100),{a})", "ris(I in int(1,100),[],true,[I,a])"),
        ("S = [1,[],f(a,\"b\",{2}),t:c]", "[1,[],f(a,\"b\",{2}),t:c]"),
    ] {
        assert_eq!(answer("", goal), format!("S = {printed}"));
        assert_none("", &[&format!("{goal} & S neq {printed}")]);
    }
    let unnamed = answer("", "X neq a & X neq other(1)");
    assert_found("", &[&format!("{unnamed} & X neq a & X neq other(1)")]);
}

#[test]
fn declared_types_count_once_checking_is_on() {
    let goal = "dec(X,colour) & X neq red & X neq blue";
    assert_found("def_type(colour,enum([red,blue])).", &[goal]);
    let typed = ":- type_check.\ndef_type(colour,enum([red,blue])).";
    assert_none(typed, &[goal, "dec(S,set(colour)) & size(S,3)", "neg(dec(X,colour) & X in {red,blue})"]);
    assert_none(typed, &["dec(X,sum([nil,some(colour)])) & X nin {nil,some(red),some(blue)}"]);
    assert_found(typed, &["dec(R,rel(colour,person)) & size(R,3)"]);
    assert_none(typed, &["dec(R,rel(int,colour)) & [1,green] in R"]);
}
