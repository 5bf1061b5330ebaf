//! Sets and functions that are given point by point, with near misses, against exhaustive evaluation.

use setspec_logic::{Arrow, with_explicit_equations};
use setspec_solver::{Answer, Budget, Model, Op, Problem, Sort, Term, Value, Var, evaluate, solve};

use crate::generator::given;

/// Each with whether it has the form of a definition of `r`.
fn formulas(r: &Term, s: &Term) -> Vec<(Vec<Term>, bool)> {
    let vars = ["x", "y"].map(|name| Var::new(name, 0, given()));
    let ([x, y], all) = (vars.each_ref().map(Term::var), Term::universe(&given()));
    let (pair, apply) = (Term::pair, |f: &Term| Term::binary(Op::Apply, f, &x));
    let mut formulas = Vec::new();
    for (range, is_whole) in [(all.clone(), true), (Term::unary(Op::Domain, s), false)] {
        let forall =
            |count: usize, body| Term::unary(Op::Forall(vars[..count].into()), &x.is_in(&range).implies(&body));
        for (point, is_plain) in [(pair(&x, &y), true), (pair(&y, &x), false), (pair(&x, &x), false)] {
            for (value, is_free) in [(pair(&x, &y).is_in(s).negated(), true), (pair(&y, &x).is_in(r).negated(), false)]
            {
                formulas.push((vec![forall(2, point.is_in(r).equals(&value))], is_whole && is_plain && is_free));
            }
        }
        for total in [true, false] {
            let kind = Term::binary(Op::Relations(Arrow { total, functional: true, ..Arrow::default() }), &all, &all);
            formulas.push((vec![r.is_in(&kind), forall(1, x.equals(&apply(r)))], is_whole && total));
        }
    }
    formulas
}

#[test]
fn an_explicit_equation_says_the_same() {
    let vars = ["r", "s"].map(|name| Var::new(name, 0, Sort::set(Sort::pair(given(), given()))));
    let [r, s] = vars.each_ref().map(Term::var);
    let mut model = Model::default();
    model.set_given_size("G".into(), 2.into());
    let value = |term: &Term, model: &Model| evaluate(term, model, &Budget::unlimited()).ok();
    let pairs = Term::universe(r.element_sort());
    let relations = value(&Term::unary(Op::Subsets, &pairs), &model).unwrap().as_set().unwrap().members(16).unwrap();
    for (formula, is_definition) in formulas(&r, &s) {
        let explicit = with_explicit_equations(&formula);
        assert_eq!(explicit != formula, is_definition, "{formula:?}");
        for values in relations.iter().flat_map(|first| relations.iter().map(move |second| [first, second])) {
            let fixed = vars.iter().zip(values).map(|(var, own)| {
                model.set_value(var.clone(), own.clone());
                Term::var(var).equals(&Term::constant(own.clone(), var.sort().clone()))
            });
            let fixed: Vec<_> = fixed.chain([Term::given_size(&"G".into()).equals(&Term::int(2))]).collect();
            let Some(Value::Bool(is_true)) = value(&Term::all(formula.clone()), &model) else { continue };
            let answer = solve(&Problem::new(vars.to_vec(), [formula.clone(), fixed].concat()), &Budget::unlimited());
            assert_eq!(matches!(answer, Answer::Satisfiable(_)), is_true, "{formula:?} at {values:?}: {answer:?}");
        }
    }
}
