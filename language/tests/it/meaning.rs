//! What formulas mean, as the solver decides them: scopes, finiteness, well-definedness, and printed values.

use setspec_language::{Specification, Task};
use setspec_solver::{Answer, Budget, Model, Problem, evaluate, solve};

use crate::support::read_sound;

fn has_model(problem: &Problem) -> bool {
    match solve(problem, &Budget::unlimited()) {
        Answer::Satisfiable(_) => true,
        Answer::Unsatisfiable => false,
        Answer::Unknown(reason) => panic!("{reason}"),
    }
}

fn verdict(spec: &Specification, name: &str) -> &'static str {
    let obligation = spec.obligations().into_iter().find(|own| own.name == name).unwrap();
    let Task::Prove(query) = spec.task(&obligation) else { panic!("{name} is not to be proved") };
    if query.conditions.iter().any(|condition| has_model(&query.condition_problem(condition))) {
        "undefined"
    } else if query.goal.is_some() && has_model(&query.problem()) {
        "refuted"
    } else {
        "proved"
    }
}

#[test]
fn lemmas() {
    let definitions = "enum Item = {blank, bag(Set(Int)), two(Int, Bool)}
        def positive(x: 1.._) == x
        def has(S: Set(Int), x: Int) == x in S
        def has_successor(y: Int) == exists x: Int | x = y + 1";
    for (formula, expected) in [
        ("has_successor(x)", "proved"),
        ("forall x: {x + 1} | false", "refuted"),
        ("let y == x | forall x: Int | x = y", "refuted"),
        ("has(Nat, 1)", "proved"),
        ("Nat in Set(Int)", "refuted"),
        ("Nat in {T: Set(Int) | true}", "refuted"),
        ("two(x, true) = two((x, true))", "proved"),
        ("bag(Nat) /= blank", "undefined"),
        ("positive(x) = x", "undefined"),
        ("x > 0 => positive(x) = x", "proved"),
        ("min(Nat) = 0 & max(_..5) = 5", "proved"),
        ("max(Nat) = 0", "undefined"),
        ("(if S = {} then 0 else min(S)) in S \\/ {0}", "proved"),
        ("S /= {} <=> min(S) in S", "undefined"),
        ("forall y: S | 0 / y = 0", "undefined"),
        ("forall y: S \\ {0} | 0 / y = 0", "proved"),
        ("let y == 1 / 0 | true", "undefined"),
        ("{1 |-> 2, 1 |-> 3}(1) > 0", "undefined"),
        ("{1 |-> 2, 1 |-> 3, 2 |-> 5}(2) = 5", "proved"),
    ] {
        let spec = read_sound(&format!("{definitions} lemma l(x: Int, S: Set(Int)): {formula}"));
        assert_eq!(verdict(&spec, "l"), expected, "{formula}");
    }
}

#[test]
fn machines() {
    let spec = read_sound(
        "machine M
           axiom early: 1 / size >= 0
           const size: 1.._
           var S: Set(Int), n: Nat
           def holds_n == n in S
           invariant too_early: max(S) > 0 or true
           invariant inhabited: S /= {}
           invariant positive: min(S) > 0
           init: S = {1} & n = -1
           op clear: S' = {}
           lemma not_captured: n = 1 & S = {1} => forall n: {2} | holds_n
         end",
    );
    for (name, expected) in [
        ("M.early", "proved"),
        ("M.too_early", "undefined"),
        ("M.positive", "proved"),
        ("M.init/n", "refuted"),
        ("M.clear/n", "proved"),
        ("M.clear/positive", "refuted"),
        ("M.not_captured", "proved"),
    ] {
        assert_eq!(verdict(&spec, name), expected, "{name}");
    }
}

#[test]
fn values_print_as_they_can_be_written() {
    for text in [
        "{-7, 1, 2}",
        "1..1000000 \\/ {-7}",
        "_..-1",
        "{1 |-> blank, 2 |-> bag({})}",
        "1 |-> 2 |-> (3 |-> true)",
        "{1 |-> (5..20)}",
        "(1..100) * {7} \\/ {101 |-> 8}",
        "{true} * (1..100)",
        "{{}, {1}, 1..50}",
    ] {
        let spec = read_sound(&format!("enum Item = {{blank, bag(Set(Int))}} lemma l: ({text}) = ({text})"));
        let written = &spec.claims[0].body.as_ref().unwrap().parts()[0];
        let value = evaluate(written.term(), &Model::default(), &Budget::unlimited()).unwrap();
        assert_eq!(spec.print_value(&value, written.sort()), text);
    }
}
