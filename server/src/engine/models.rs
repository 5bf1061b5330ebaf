//! The solver's answers as models.

use setspec_solver::{Answer, Budget, Model, Problem, Reason, shrink, solve};

use super::{Limits, guarded};

/// A model, or `None` where there is none.
pub fn model_of(problem: &Problem, budget: &Budget) -> Result<Option<Model>, Reason> {
    match solve(problem, budget) {
        Answer::Satisfiable(model) => Ok(Some(model)),
        Answer::Unsatisfiable => Ok(None),
        Answer::Unknown(reason) => Err(reason),
    }
}

/// A fault in the search for a smaller model must not cost the verdict. That search is bounded by its effort, and has
/// ample time so that the clock does not choose the example.
pub fn smallest(problem: &Problem, model: Model, limits: &Limits) -> Model {
    let budget = Budget::new(limits.verdict.max(limits.aside), limits.cancel.clone());
    guarded(|| shrink(problem, model.clone(), &budget)).unwrap_or(model)
}
