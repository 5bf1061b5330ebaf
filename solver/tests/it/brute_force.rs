//! The solver against exhaustive evaluation. `SETSPEC_SEEDS=from..to` makes a longer run.

use std::ops::Range;
use std::time::Duration;

use setspec_solver::{Answer, Budget, Cancel, Model, Op, Problem, Reason, Term, Value, Var, evaluate, solve};

use crate::generator::{Generator, Logic, given};

fn seeds(usual: u64) -> Range<u64> {
    let Ok(range) = std::env::var("SETSPEC_SEEDS") else { return 0..usual };
    let (from, to) = range.split_once("..").expect("SETSPEC_SEEDS is FROM..TO");
    from.parse().unwrap()..to.parse().unwrap()
}

fn has_model(declarations: &[(Var, Term)], formula: &Term, model: &mut Model) -> bool {
    let value = |term, model: &Model| evaluate(term, model, &Budget::unlimited()).expect("generated terms are defined");
    let Some(((var, domain), rest)) = declarations.split_first() else {
        return value(formula, model) == Value::Bool(true);
    };
    value(domain, model).as_set().unwrap().members(1000).unwrap().into_iter().any(|member| {
        model.set_value(var.clone(), member);
        has_model(rest, formula, model)
    })
}

fn compare(logic: Logic, usual_seeds: u64) {
    let largest_given = if logic == Logic::Given { 3 } else { 2 };
    let (mut satisfiable, mut unsatisfiable, mut undecided) = (0, 0, 0);
    for seed in seeds(usual_seeds) {
        let mut generator = Generator::new(logic, seed);
        let assertions = generator.assertions();
        let expected = (1..=largest_given).any(|size: i64| {
            let mut model = Model::default();
            model.set_given_size("G".into(), size.into());
            has_model(&generator.declarations, &Term::all(assertions.clone()), &mut model)
        });
        let given_size = Term::unary(Op::Card, &Term::new(Op::Universe(given()), []));
        let mut limits = vec![Term::binary(Op::LessEqual, &given_size, &Term::int(largest_given))];
        limits.extend(generator.declarations.iter().map(|(var, domain)| Term::var(var).is_in(domain)));

        for (is_limited, infinite_sets) in [(true, false), (false, false), (true, true)] {
            let mut problem =
                Problem::new(Vec::new(), [if is_limited { &limits[..] } else { &[] }, &assertions].concat());
            problem.infinite_sets = infinite_sets;
            let is_decidable = logic != Logic::Relational && !infinite_sets;
            let budget = Budget::new(Duration::from_secs(if is_decidable { 60 } else { 2 }), Cancel::default());
            let context = format!("{logic:?} seed {seed}, limited: {is_limited}, infinite sets: {infinite_sets}");
            match solve(&problem, &budget) {
                Answer::Satisfiable(_) => {
                    assert!(expected || !is_limited, "{context}: a model that brute force missed: {assertions:#?}");
                    satisfiable += 1;
                }
                Answer::Unsatisfiable => {
                    assert!(!expected, "{context}: a false proof: {assertions:#?}");
                    unsatisfiable += 1;
                }
                Answer::Unknown(reason) => {
                    assert!(!is_decidable && !matches!(reason, Reason::Bug(_)), "{context}: {reason}: {assertions:#?}");
                    println!("{context}: {reason}");
                    undecided += 1;
                }
            }
        }
    }
    println!("{logic:?}: {satisfiable} satisfiable, {unsatisfiable} unsatisfiable, {undecided} undecided");
    assert!(undecided * 20 <= satisfiable + unsatisfiable);
}

#[test]
fn intervals_and_cardinality() {
    compare(Logic::Flat, 300);
}

#[test]
fn given_types() {
    compare(Logic::Given, 200);
}

#[test]
fn nested_sets() {
    compare(Logic::Nested, 200);
}

#[test]
fn relations_and_quantifiers() {
    compare(Logic::Relational, 150);
}
