//! The solver's entry points.

use crate::{Answer, Budget, Model, Problem, Reason, Term, Var};

/// Deterministic, apart from where the budget ends. Give the calling thread 64 MB of stack for deep terms.
pub fn solve(_problem: &Problem, _budget: &Budget) -> Answer {
    Answer::Unknown(Reason::Unsupported("any formula yet".into()))
}

/// A model of the same problem that is no larger: fewest elements, then numbers nearest zero, over
/// `problem.variables`. The model itself where the budget allows no better.
pub fn shrink(_problem: &Problem, model: Model, _budget: &Budget) -> Model {
    model
}

/// A condition on the integer `variables` that holds in `model` and under which, whatever their values, the problem
/// has a model. It is a conjunction of `LessEqual` and `Equal` between sums of `Multiply(constant, variable)`,
/// variables and constants. `None` where no such condition is established, or only the model's own values meet it.
pub fn generalise(_problem: &Problem, _model: &Model, _variables: &[Var], _budget: &Budget) -> Option<Term> {
    None
}
