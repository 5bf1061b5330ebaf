//! Which results a text has, and what each asks.

use setspec_language::{Query, Specification, Task};
use setspec_solver::Sort;

use crate::support::{read, read_sound, result_names, samples};

fn query(spec: &Specification, name: &str) -> Query {
    match spec.task(spec.obligations().iter().find(|obligation| obligation.name == name).unwrap()) {
        Task::Prove(query) | Task::Find(query) => query,
        other => panic!("{other:?}"),
    }
}

/// What a formula over a few fixed names means, without its places.
fn meaning(formula: &str) -> setspec_solver::Term {
    let spec = read_sound(&format!("find f(a, b, c: Int, p, q, r: Bool, A, B: Set(Int), f: Int <-> Int): {formula}"));
    spec.claims[0].body.as_ref().unwrap().term().clone()
}

#[test]
fn samples_give_well_sorted_problems() {
    for (name, text) in samples() {
        let spec = read_sound(&text);
        for obligation in spec.obligations() {
            if let Task::Prove(query) | Task::Find(query) = spec.task(&obligation) {
                let problems = query.conditions.iter().map(|own| query.condition_problem(own)).chain([query.problem()]);
                assert!(
                    problems.flat_map(|own| own.assertions).all(|own| own.is_well_sorted()),
                    "{name} {}",
                    obligation.name
                );
            }
        }
    }
}

#[test]
fn operators_group_as_documented() {
    for (bare, bracketed) in [
        ("p => q => r", "p => (q => r)"),
        ("p or q & not r <=> p => q", "(p or (q & (not r))) <=> (p => q)"),
        ("p & q or r & p <=> q => r & p", "((p & q) or (r & p)) <=> (q => (r & p))"),
        ("a * b + c * a..b - c <: A \\/ a..b", "(((a * b) + (c * a))..(b - c)) <: (A \\/ (a..b))"),
        ("p = not a < b + 1 or q", "(p = (not (a < (b + 1)))) or q"),
        ("not a = b & p", "(not (a = b)) & p"),
        ("a <= b < c", "a <= b & b < c"),
        ("a - b - c = -a * b mod c", "((a - b) - c) = (((-a) * b) mod c)"),
        ("A /\\ a + 1.._ = B", "(A /\\ ((a + 1).._)) = B"),
        ("a |-> b |-> c in A * A * B", "(a, b, c) in (A * A) * B"),
        ("f in A \\/ B --> 1..a", "f in ((A \\/ B) --> (1..a))"),
        ("-f~(a) = b", "-((f~)(a)) = b"),
        ("p & forall x: A | q or r", "p & (forall x: A | (q or r))"),
        ("a = if p then b else c + 1", "a = (if p then b else (c + 1))"),
        ("let x == a + 1 | x * x = b", "(a + 1) * (a + 1) = b"),
        ("a−1 ≤ b ∧\u{a0}A ⊆ ℕ ∖ ∅", "a - 1 <= b and A <: Nat \\ {}"),
    ] {
        assert_eq!(meaning(bare), meaning(bracketed), "{bare}");
    }
}

#[test]
fn line_ends_and_accents_do_not_matter() {
    for end in ["\n", "\r\n", "\r"] {
        let spec =
            read_sound(&["\u{feff}// one", "lemma étage(é: Int):\te\u{301} = é // two", "lemma 𝔽x: true"].join(end));
        assert_eq!(result_names(&spec), ["étage", "𝔽x"]);
    }
}

const COUNTER: &str = "machine M
  const top: Nat
  def bump == n' = n + 1
  op up: bump
  op pick(x: S): last' = min(S)
  var n: 0..top, S: Set(Int), last: Int
  invariant low: S /= {} => min(S) > 0
  init: n = 0 & S = {}
  lemma small: n <= top
end";

#[test]
fn a_machine_has_a_result_for_each_step_and_invariant() {
    let spec = read_sound(COUNTER);
    let names = "M.up/n M.up/low M.pick M.pick/n M.pick/low M.low M.init/n M.init/low M.small";
    assert_eq!(result_names(&spec).join(" "), names);
    let obligations = spec.obligations();
    let rests_on =
        |position: usize| obligations[position].rests_on.iter().map(|own| &*obligations[*own].name).collect::<Vec<_>>();
    assert_eq!((rests_on(3), rests_on(6), rests_on(7)), (vec!["M.low", "M.pick"], vec![], vec!["M.low"]));
}

#[test]
fn only_primed_variables_change() {
    let spec = read_sound(COUNTER);
    let shown: Vec<_> =
        query(&spec, "M.up/n").variables.iter().map(|variable| variable.name.text.to_string()).collect();
    assert_eq!(shown, ["top", "n", "S", "last", "n'"]);
    assert!(query(&spec, "M.up/low").holds_by_identity());
    assert!(!query(&spec, "M.up/n").holds_by_identity());
}

#[test]
fn a_definition_is_checked_where_it_is_used() {
    let spec = read_sound(
        "def low(S: Set(Int), i: Nat) == min(S) + i\nlemma l(T: Set(Int), k: Int): k > 0 => low(T, k) / 2 > 0",
    );
    let conditions = query(&spec, "l").conditions;
    let places: Vec<_> =
        conditions.iter().map(|own| (spec.sources.text(own.span), &*own.requirement, own.assumes)).collect();
    assert_eq!(
        places,
        [("low(T, k)", "`low` needs `i: Nat`", 1), ("min(S)", "`min` needs a set that is not empty", 1)]
    );
}

#[test]
fn a_machine_without_one_of_its_invariants_says_so() {
    let spec = read("machine M var n: Nat invariant a: m > 0 init: n = 0 end");
    assert!(query(&spec, "M.init/n").incomplete.is_some());
}

#[test]
fn typed_text_is_read_in_the_machine() {
    let spec =
        read_sound("given Book enum Door = {open, shut} machine M const lo: Int var d: Door, b: Book init: true end");
    let free = |text, sort| {
        spec.read_expression(0, text, sort).map(|expr| expr.term().free_variables().len()).map_err(|error| error.title)
    };
    assert_eq!(free("lo + 1", &Sort::Int), Ok(1));
    assert_eq!(free("d = open & b = Book2", &Sort::Bool), Ok(2));
    assert_eq!(free("open", &Sort::Int), Err("Wrong type".to_owned()));
    assert_eq!(free("", &Sort::Int), Err("Nothing written".to_owned()));
    assert_eq!(free("1 lemma", &Sort::Int), Err("Unexpected text".to_owned()));
}
