//! What B's operators mean, how they group, and how values are printed.

use setspec_language::Task;
use setspec_solver::{Answer, Budget, solve};

use super::{failures, model, read};

fn verdicts(properties: &str, assertion: &str) -> Vec<String> {
    failures(&read(&format!(
        "MACHINE M SETS D; E = {{a, b}} CONSTANTS c PROPERTIES {properties} ASSERTIONS {assertion} END"
    )))
}

/// Each line holds, and its negation does not.
fn laws(lines: &str) {
    for law in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        assert_eq!(verdicts("c = 0", law), [""; 0], "{law}");
        assert_eq!(verdicts("c = 0", &format!("not({law})")), ["assertion1 refuted"], "{law}");
    }
}

#[test]
fn operators_group_as_in_b() {
    laws(
        r"not(1 = 1 or 1 = 2 & 1 = 2)
        not(1 = 2 => 1 = 2 => 1 = 2)
        not(1 = 2 & 1 = 1 <=> 1 = 2)
        {1} \/ {2} /\ {2} = {2}
        -2 ** 2 = 4 & 2 ** 3 ** 2 = 512
        10 - 3 - 2 = 5 & 2 + 3 * 4 = 14 & 7 mod 4 * 2 = 6
        -7 / 2 = -3 & 0x1F = 31
        3 /: {1} \/ {2} & 1, 2 : {1} * {2}
        1 |-> 2 |-> 3 = (1, 2, 3)
        1..1 + 1 = {1, 2}
        [5]<-1 = [5, 1]",
    );
}

#[test]
fn sets_and_relations() {
    laws(
        r"MAXINT = 2147483647 & MININT = -2147483648 & MAXINT + 1 /: NAT & MAXINT + 1 : NATURAL1 & 0 /: NAT1
        {1} <<: {1, 2} & {1} /<<: {1} & {3} /<: {1} & {1, 2} - {1} = {2} & {1, 2} \ {2} = {1}
        POW1({1}) = {{1}} & {} /: FIN1(E) & {a} : POW1(E) & card(POW(E)) = 4
        union({{1}, {2}}) = {1, 2} & inter({{1, 2}, {2}}) = {2}
        UNION x.(x : 1..2 | {x, x + 1}) = 1..3 & INTER(x).(x : 1..2 | {x, x + 1}) = {2}
        SIGMA x.(x : 1..3 | 2) = 6 & PI x.(x : 1..3 | x) = 6 & SIGMA(x, y).(x : 1..2 & y : 1..2 | x) = 6
        %(x, y).(x : 1..2 & y : 1..2 | x - y)(2, 1) = 1 & {x . x : 1..2 | 2 * x} = {2, 4}
        ({1 |-> 2} ; {2 |-> 3}) = {1 |-> 3} & {2 |-> 3} ∘ {1 |-> 2} = {1 |-> 3}
        {1 |-> 2, 4 |-> 4} >< {1 |-> 3} = {1 |-> (2 |-> 3)} & ({1 |-> 2} || {3 |-> 4}) = {(1, 3) |-> (2, 4)}
        prj1(E, BOOL)(a, TRUE) = a & prj2(1 |-> 2) = 2 & succ(1) = 2 & pred[{1}] = {0}
        closure1({1 |-> 2, 2 |-> 3})[{1}] = {2, 3} & closure({a |-> b}) = {a |-> a, a |-> b, b |-> b}
        iterate({1 |-> 2, 2 |-> 3}, 2) = {1 |-> 3} & iterate({a |-> b}, c) = id(E)
        fnc({1 |-> 2, 1 |-> 3}) = {1 |-> {2, 3}} & rel({1 |-> {2, 3}}) = {1 |-> 2, 1 |-> 3}
        {1 |-> a} : 1..2 >+> E & {1 |-> a} /: 1..2 >-> E & {1 |-> a} /: 1..1 -->> E & [a, b] : 1..3 >+>> E
        {1} * E : {1} <<->> E & {1} * E /: {1} +->> E & {1} * E /: 1..2 <<-> E & [a, a] /: 1..2 <->> E
        IF c = 1 THEN 1 ELSIF c = 0 THEN 2 ELSE 3 END = 2 & LET x, y BE x = 1 & y = x + 1 IN y = 2 END
        ∀x·(x ∈ ℕ₁ ⇒ x ≥ 1) ∧ ¬(1 ∈ ∅) ∧ (λx·(x ∈ 1‥2 ∣ x − 1))(1) = 0 ∧ {1} × {2} ⊆ ℤ × ℕ",
    );
}

#[test]
fn sequences_records_and_strings() {
    laws(
        r#"size([a, b, a]) = 3 & first([a, b]) = a & last([a, b]) = b & [] = <>
        front([1, 2, 3]) = [1, 2] & tail([1, 2, 3]) = [2, 3] & rev([1, 2, 3]) = [3, 2, 1]
        [1] ^ rev([3, 2]) = [1, 2, 3] & 0 -> [1] = [0, 1] & conc([[1, 2], [], [3]]) = [1, 2, 3]
        [1, 2, 3] /|\ 1 = [1] & [1, 2, 3] \|/ 1 = [2, 3] & size(tail([1, 2]) ^ [3]) = 2
        [a, a] : seq1(E) & [a, a] /: iseq(E) & [b, a] : perm(E) & [a] /: perm(E) & {2 |-> a} /: seq(E) & [] /: iseq1(E)
        rec(x : 1, y : a, z : 3) = rec(z : 3, y : a, x : 1) & rec(y : 2, x : 1, z : 3)'y = 2
        rec(x : 1, y : a) : struct(y : E, x : 0..1) & rec(x : 2) /: struct(x : 0..1)
        "a" /= "b" & "a\n" = '''a\n''' & "a" : STRING & bool(1 = 2) = FALSE"#,
    );
}

#[test]
fn only_what_b_makes_finite_is_finite() {
    assert_eq!(verdicts("c = 0", "card(D) >= 1"), [""; 0]);
    assert_eq!(verdicts("c = 0", "card(D) >= 2"), ["assertion1 refuted"]);
    assert_eq!(verdicts("c <: NAT", "card(c) >= 0"), [""; 0]);
    assert_eq!(verdicts("c : FIN(NATURAL)", "card(c) >= 0"), [""; 0]);
    assert_eq!(verdicts("c <: NATURAL", "card(c) >= 0"), ["assertion1 undefined"]);
    assert_eq!(verdicts("c <: NATURAL", "c /= NATURAL"), ["assertion1 refuted"]);
}

#[test]
fn partial_operators() {
    let undefined = r"1 / c = 1; -1 mod 2 = 1; 2 ** (c - 1) = 0; max(NATURAL) = 0; min({}) = 0; inter({}) = {1};
        {1 |-> 2}(c) = 2; {0 |-> 1, 2 |-> 3, 2 |-> 4}(c) = 1; size({2 |-> 1}) = 1; first([]) = 1; tail([]) = [1];
        [1] /|\ 2 = [1]; conc([{2 |-> 1}]) = []; [] : perm(NATURAL); SIGMA x.(x : NATURAL | 0) = 0;
        iterate({1 |-> 1}, -1) = {}; card(%x.(x : 0..1 | 1 / x)) = 2";
    for formula in undefined.split(';') {
        assert_eq!(verdicts("c = 0", formula), ["assertion1 undefined"], "{formula}");
    }
    assert_eq!(verdicts("c : INTEGER", "c = 0 or c * 0 / c = 0 or 1 = 1; min(NATURAL) = 0"), [""; 0]);
}

#[test]
fn preferences_set_the_bounds() {
    let text = "MACHINE M DEFINITIONS SET_PREF_MAXINT == 2 ** 3 - 1; SET_PREF_MININT == -1 ASSERTIONS INT = -1..7 END";
    assert_eq!(failures(&read(text)), [""; 0]);
}

#[test]
fn nothing_is_proved_from_an_external_functions_dummy_body() {
    let own = "ABS(x) == 0; EXTERNAL_FUNCTION_ABS == INTEGER --> INTEGER";
    for definitions in [own, "\"LibraryMath.def\""] {
        let spec = read(&format!("MACHINE M DEFINITIONS {definitions} ASSERTIONS ABS(1) = 0 END"));
        let Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
        assert!(format!("{:?}", query.goal.unwrap().term()).contains("the external function `ABS`"));
    }
}

#[test]
fn what_has_no_meaning_here_is_not_even_proved_equal_to_itself() {
    let spec = read(
        "MACHINE M DEFINITIONS \"LibraryMath.def\" ASSERTIONS RANDOM(1, 9) = RANDOM(1, 9); 1.0 / 0.0 = 1.0 / 0.0
         OPERATIONS op = VAR a, b IN a := RANDOM(1, 9) ; b := RANDOM(1, 9) ; ASSERT a = b THEN skip END END END",
    );
    assert_eq!(spec.obligations().len(), 3);
    for obligation in spec.obligations() {
        match spec.task(&obligation) {
            Task::Prove(query) => {
                let answer = solve(&query.condition_problem(&query.conditions[0]), &Budget::unlimited());
                assert!(matches!(answer, Answer::Unknown(_)), "{}", obligation.name);
            }
            other => assert!(matches!(other, Task::Unsupported("it calls the external function `RANDOM`"))),
        }
    }
}

#[test]
fn values_are_printed_in_bs_notation() {
    for value in [r#"rec(name: "a\"b", on: TRUE)"#, "[b, a]", "{2 |-> FALSE}", "NATURAL", "{rec(x: 1 |-> 2)}"] {
        let spec =
            read(&format!("MACHINE M SETS E = {{a, b}} CONSTANTS c PROPERTIES c = {value} ASSERTIONS 1 = 2 END"));
        let Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
        let (model, var) = (model(&query.problem(), value).unwrap(), &query.variables[0].var);
        assert_eq!(spec.print_value(model.value(var).unwrap(), var.sort()), value);
    }
}
