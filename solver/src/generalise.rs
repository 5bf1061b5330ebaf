//! From one solution to a condition that describes many. Projection proposes it, and a proof establishes it.

use setspec_logic::{Budget, Model, Op, Sort, Term, Var};

use crate::prepare::Prepared;
use crate::search::{Mode, Progress, Projection, Search};
use crate::solve::solve;
use crate::{Answer, Problem};

const MOST_EFFORT: u64 = 400_000;

/// A condition on the integer `variables` that holds in `model` and under which, whatever their values, the problem
/// has a model. It is a conjunction of `LessEqual` and `Equal` between sums of `Multiply(constant, variable)`,
/// variables and constants. `None` where no such condition is established, or only the model's own values meet it.
pub fn generalise(problem: &Problem, model: &Model, variables: &[Var], budget: &Budget) -> Option<Term> {
    let prepared = Prepared::new(problem, variables, budget)?;
    let mut search = Search::new(&prepared.assertions, &prepared.simplifier, Mode::default());
    let agrees = search.agrees_with(variables, model);
    let Ok(Progress::Found(found)) = search.advance(agrees, MOST_EFFORT) else { return None };
    let Projection { mut constraints, witnesses } = search.project(variables, &found);

    let is_impossible = |assertions: Vec<Term>| {
        let problem = Problem { variables: Vec::new(), assertions, infinite_sets: problem.infinite_sets };
        matches!(solve(&problem, budget), Answer::Unsatisfiable)
    };
    let sizes: Vec<Term> =
        found.given_sizes().map(|(name, size)| Term::given_size(name).equals(&Term::int(size.clone()))).collect();
    let witnesses_fail = Term::all(prepared.assertions.iter().cloned()).substitute(&witnesses).negated();
    let suffices =
        |constraints: &[Term]| is_impossible([constraints, &sizes, std::slice::from_ref(&witnesses_fail)].concat());
    if !suffices(&constraints) {
        return None;
    }
    for position in (0..constraints.len()).rev() {
        let dropped = constraints.remove(position);
        if !suffices(&constraints) {
            constraints.insert(position, dropped);
        }
    }
    let pinned = variables
        .iter()
        .filter_map(|var| Some(Term::var(var).equals(&Term::constant(model.value(var)?.clone(), Sort::Int))));
    if is_impossible([&constraints[..], &[Term::all(pinned).negated()]].concat()) {
        return None;
    }
    Some(Term::all(with_equations(constraints, &is_impossible)))
}

/// Joins two opposite constraints into one equation.
fn with_equations(mut constraints: Vec<Term>, is_impossible: &dyn Fn(Vec<Term>) -> bool) -> Vec<Term> {
    let mut joined = Vec::new();
    while let Some(constraint) = constraints.pop() {
        let cancels = |other: &Term| {
            let sum = Term::new(Op::Add, constraint.args().iter().chain(other.args()).cloned());
            is_impossible(vec![sum.equals(&Term::int(0)).negated()])
        };
        joined.push(match constraints.iter().position(cancels) {
            Some(opposite) => Term::new(Op::Equal, constraints.remove(opposite).args().iter().cloned()),
            None => constraint,
        });
    }
    joined.reverse();
    joined
}
