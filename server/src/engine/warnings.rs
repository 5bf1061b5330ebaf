//! Warnings that take the solver: hypotheses, axioms, initial states and operations that cannot be.

use setspec_language::{Diagnostic, Sanity, Span, Specification};
use setspec_solver::{Answer, solve};

use super::{Limits, Question, guarded};

/// Things that should be possible. If the first is not, then neither are the others, and only it gets a warning.
pub struct Group(Vec<Sanity>);

/// What stands at a `wanted` place, with what it takes for granted.
pub fn groups(spec: &Specification, wanted: impl Fn(Span) -> bool) -> Vec<Group> {
    let narrowed = |group: Vec<Sanity>| {
        let mut members = group.into_iter();
        let premise = members.next()?;
        let others: Vec<_> = members.filter(|sanity| wanted(sanity.warning.span)).collect();
        (wanted(premise.warning.span) || !others.is_empty())
            .then(|| Group([premise].into_iter().chain(others).collect()))
    };
    guarded(|| spec.sanity_checks()).unwrap_or_default().into_iter().filter_map(narrowed).collect()
}

impl Group {
    pub fn warnings(self, is_impossible: impl Fn(Question) -> bool) -> Vec<Diagnostic> {
        let mut answers =
            self.0.into_iter().map(|own| is_impossible(Question::possibility(own.problem)).then_some(own.warning));
        match answers.next().flatten() {
            Some(warning) => vec![warning],
            None => answers.flatten().collect(),
        }
    }
}

/// All of a specification's, one after another.
pub fn warnings(spec: &Specification, is_impossible: impl Fn(Question) -> bool) -> Vec<Diagnostic> {
    groups(spec, |_| true).into_iter().flat_map(|group| group.warnings(&is_impossible)).collect()
}

/// False also where the small budget of a warning does not settle it.
pub fn is_impossible(question: &Question, limits: &Limits) -> bool {
    let problem = &question.problem;
    !problem.assertions.is_empty()
        && !limits.cancel.is_cancelled()
        && matches!(guarded(|| solve(problem, &limits.aside_budget())), Ok(Answer::Unsatisfiable))
}
