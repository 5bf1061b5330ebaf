//! Warnings that take the solver: hypotheses, axioms, initial states and operations that cannot be.

use setspec_language::{Diagnostic, Span, Specification};
use setspec_solver::{Answer, solve};

use super::{Limits, Question, guarded};

/// Only what stands at a `wanted` place is looked into.
pub fn warnings(
    spec: &Specification,
    wanted: impl Fn(Span) -> bool,
    mut is_impossible: impl FnMut(Question) -> bool,
) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for group in guarded(|| spec.sanity_checks()).unwrap_or_default() {
        if !group.iter().any(|sanity| wanted(sanity.warning.span)) {
            continue;
        }
        for (position, sanity) in group.into_iter().enumerate() {
            let is_premise = position == 0;
            if (is_premise || wanted(sanity.warning.span)) && is_impossible(Question::possibility(sanity.problem)) {
                warnings.push(sanity.warning);
                if is_premise {
                    break;
                }
            }
        }
    }
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

/// False also where the small budget of a warning does not settle it.
pub fn is_impossible(question: &Question, limits: &Limits) -> bool {
    let problem = &question.problem;
    !problem.assertions.is_empty()
        && matches!(guarded(|| solve(problem, &limits.aside_budget())), Ok(Answer::Unsatisfiable))
}
