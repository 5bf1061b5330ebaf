//! Which hypotheses a proof needs: blocks of them are dropped for as long as it still goes through.

use setspec_solver::{Budget, Term};

use super::models::model_of;
use super::question::Aim;
use super::{Limits, Question, guarded};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Needed {
    /// Positions in the query's hypotheses. The proof goes through with these alone.
    pub hypotheses: Vec<usize>,
    /// Whether it fails without any one of them. If not, the time ran out.
    pub is_minimal: bool,
}

/// For a question that is proved.
pub fn needed(question: &Question, limits: &Limits) -> Needed {
    let question = &question.without_doubts();
    let assertions = question.problem.assertions.len();
    let count = if question.aim == Aim::Prove { assertions.saturating_sub(1) } else { assertions };
    let mut search = Search { question, budget: limits.aside_budget(), kept: vec![true; count], is_minimal: true };
    if guarded(|| search.drop_from(0, count)).is_err() {
        (search.kept, search.is_minimal) = (vec![true; count], false);
    }
    // What may not be assumed stands as `true`.
    let is_needed = |&own: &usize| search.kept[own] && question.problem.assertions[own] != Term::truth(true);
    Needed { hypotheses: (0..count).filter(is_needed).collect(), is_minimal: search.is_minimal }
}

struct Search<'q> {
    question: &'q Question,
    budget: Budget,
    kept: Vec<bool>,
    is_minimal: bool,
}

impl Search<'_> {
    fn drop_from(&mut self, start: usize, end: usize) {
        self.kept[start..end].fill(false);
        if start == end || self.is_still_proved() {
            return;
        }
        self.kept[start..end].fill(true);
        if end - start > 1 && self.budget.check().is_ok() {
            let middle = start.midpoint(end);
            self.drop_from(start, middle);
            self.drop_from(middle, end);
        } else if end - start > 1 {
            self.is_minimal = false;
        }
    }

    fn is_still_proved(&mut self) -> bool {
        let Question { problem, checks, .. } = self.question;
        let goal = problem.assertions.get(self.kept.len()).map(|denial| (self.kept.len(), denial.clone()));
        let mut denials = goal.into_iter().chain(checks.iter().map(|check| (check.assumes, check.term.negated())));
        denials.all(|(assumes, denial): (usize, Term)| {
            let kept = problem.assertions.iter().zip(&self.kept).take(assumes).filter(|(_, kept)| **kept);
            let problem = self.question.with_assertions(kept.map(|(term, _)| term.clone()).chain([denial]));
            let answer = model_of(&problem, &self.budget);
            self.is_minimal &= answer.is_ok();
            matches!(answer, Ok(None))
        })
    }
}
