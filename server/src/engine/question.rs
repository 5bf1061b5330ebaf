//! The content of an obligation: all that its verdict depends on, and nothing that changes when text moves.

use std::hash::{Hash, Hasher};

use setspec_language::{Expr, ItemKind, Obligation, Query, Specification, Task};
use setspec_solver::{Problem, Reason, Term};

use super::script::Script;
use super::{Verdict, guarded};

/// Each check repeats its guards, and two questions are compared in full with no budget to stop that.
const LARGEST: usize = 50_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub(super) kind: Kind,
    pub(super) problem: Problem,
    /// Settled first, in order.
    pub(super) checks: Vec<Check>,
    /// Why a model may not be real.
    pub(super) incomplete: Option<String>,
    pub(super) partial: PartialHypotheses,
}

/// The hypotheses that can be ill defined. They only steer the search for a model, which is judged by the assertions
/// alone, so they are no part of a question's identity.
#[derive(Clone, Debug, Default)]
pub(super) struct PartialHypotheses(pub Vec<Expr>);

impl PartialEq for PartialHypotheses {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for PartialHypotheses {}

impl Hash for PartialHypotheses {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// The last assertion denies the goal, and a model is a counterexample.
    Prove,
    /// There is no goal besides the checks.
    ChecksOnly,
    /// The one assertion is the goal, which is also among the hypotheses.
    Assumed,
    /// A model is a solution.
    Find {
        generalise: bool,
    },
    /// A model is a run.
    Scenario,
    Unsupported(String),
}

/// Something that must follow from the first assertions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Check {
    pub assumes: usize,
    pub term: Term,
    /// Whether it is a scenario's `expect`, and not a condition of well-definedness.
    pub is_expectation: bool,
}

impl Question {
    pub fn new(spec: &Specification, obligation: &Obligation) -> Self {
        if let Some(invariant) = spec.untouched_invariant(obligation) {
            return Self::assumed(Some(invariant));
        }
        guarded(|| match spec.task(obligation) {
            Task::Prove(query) if query.conditions.is_empty() && query.holds_by_identity() => {
                Self::assumed(query.goal.as_ref())
            }
            Task::Prove(query) if query.goal.is_none() => Self::of_query(Kind::ChecksOnly, query),
            Task::Prove(query) => Self::of_query(Kind::Prove, query),
            Task::Find(query) => {
                Self::of_query(Kind::Find { generalise: obligation.item.kind == ItemKind::Find }, query)
            }
            Task::Simulate(machine, scenario) => match Script::new(spec, machine, scenario) {
                Ok(script) => script.question(),
                Err(reason) => Self::unsupported(reason),
            },
            Task::Unsupported(reason) => Self::unsupported(reason.to_owned()),
        })
        .and_then(Self::within_limit)
        .unwrap_or_else(|fault| Self::unsupported(fault.to_string()))
    }

    fn within_limit(self) -> Result<Self, Reason> {
        let refusal = || Reason::TooLarge("the size of this with all that must be well defined in it".to_owned());
        if self.size() <= LARGEST { Ok(self) } else { Err(refusal()) }
    }

    /// Asks only whether the problem has a model.
    pub(super) fn possibility(problem: Problem) -> Self {
        Self::plain(Kind::Scenario, problem)
    }

    fn plain(kind: Kind, problem: Problem) -> Self {
        Self { kind, problem, checks: Vec::new(), incomplete: None, partial: PartialHypotheses::default() }
    }

    fn assumed(goal: Option<&Expr>) -> Self {
        Self::plain(Kind::Assumed, Problem::new(Vec::new(), goal.iter().map(|goal| goal.term().clone()).collect()))
    }

    fn unsupported(reason: String) -> Self {
        Self::plain(Kind::Unsupported(reason), Problem::default())
    }

    fn of_query(kind: Kind, query: Query) -> Self {
        let problem = query.problem();
        let checks = query.conditions.into_iter();
        let checks = checks.map(|own| Check { assumes: own.assumes, term: own.term, is_expectation: false }).collect();
        let partial = query.hypotheses.into_iter().map(|own| own.expr).filter(Expr::is_partial).collect();
        Self { kind, problem, checks, incomplete: query.incomplete, partial: PartialHypotheses(partial) }
    }

    /// For another solver: problems in order, each with the verdict that a model gives, and the verdict if none has one.
    pub fn problems(&self) -> Result<(Vec<(Problem, Verdict)>, Verdict), String> {
        let check = |own: &Check| {
            (
                self.prefix(own.assumes, Some(&own.term)),
                if own.is_expectation { Verdict::Failed } else { Verdict::Undefined },
            )
        };
        let (problem, if_model, otherwise) = match &self.kind {
            Kind::Unsupported(reason) => return Err(reason.clone()),
            Kind::ChecksOnly if !self.checks.is_empty() => (None, Verdict::Undefined, Verdict::Proved),
            Kind::ChecksOnly => (Some(self.prefix(0, Some(&Term::truth(true)))), Verdict::Undefined, Verdict::Proved),
            Kind::Assumed => (Some(self.prefix(1, self.problem.assertions.first())), Verdict::Refuted, Verdict::Proved),
            Kind::Prove => (Some(self.problem.clone()), Verdict::Refuted, Verdict::Proved),
            Kind::Find { .. } => (Some(self.problem.clone()), Verdict::Found, Verdict::None),
            Kind::Scenario => (Some(self.problem.clone()), Verdict::Passed, Verdict::Failed),
        };
        let problems = self.checks.iter().map(check).chain(problem.map(|problem| (problem, if_model)));
        let trusted = |verdict| if self.incomplete.is_some() { Verdict::Unknown } else { verdict };
        Ok((problems.map(|(problem, verdict)| (problem, trusted(verdict))).collect(), otherwise))
    }

    /// Whether deciding it needs no solver.
    pub fn is_immediate(&self) -> bool {
        matches!(self.kind, Kind::Assumed | Kind::Unsupported(_))
    }

    /// How many operators and names it has: a guess at its cost, and a bound on the memory that it keeps alive.
    pub fn size(&self) -> usize {
        let terms = self.problem.assertions.iter().chain(self.checks.iter().map(|check| &check.term));
        terms.map(|term| term.size() as usize).sum::<usize>() + self.problem.variables.len()
    }

    pub(super) fn with_assertions(&self, assertions: impl IntoIterator<Item = Term>) -> Problem {
        let mut problem = Problem::new(self.problem.variables.clone(), assertions.into_iter().collect());
        problem.infinite_sets = self.problem.infinite_sets;
        problem
    }

    /// The problem, where its hypotheses are well defined. `None` if that is no narrower.
    pub(super) fn where_defined(&self) -> Option<Problem> {
        let conditions = self.partial.0.iter().flat_map(|expr| expr.conditions(self.problem.infinite_sets));
        let problem =
            self.with_assertions(conditions.map(|own| own.term).chain(self.problem.assertions.iter().cloned()));
        (problem.assertions.len() > self.problem.assertions.len()).then_some(problem)
    }

    /// The first `count` assertions, and the denial of `denied`.
    pub(super) fn prefix(&self, count: usize, denied: Option<&Term>) -> Problem {
        self.with_assertions(self.problem.assertions.iter().take(count).cloned().chain(denied.map(Term::negated)))
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use setspec_language::Notation;

    use super::*;

    #[test]
    fn the_shortcut_for_untouched_invariants_agrees_with_the_full_task() {
        let text = "machine M var x, y: Nat def bump == y' = x + 1 invariant both: x <= y
            init: x = 0 & y = 0 op a: bump op b: x' = y op c: x = y end";
        let spec = setspec_language::analyse(Path::new("m.sets"), Notation::Sets, &mut |_: &Path| Ok(text.into()));
        let mut untouched = spec.obligations();
        untouched.retain(|own| spec.untouched_invariant(own).is_some());
        let names: Vec<_> = untouched.iter().map(|own| own.name.as_str()).collect();
        assert_eq!(names, ["M.a/x", "M.b/y", "M.c/x", "M.c/y", "M.c/both"]);
        assert!(untouched.iter().all(|own| matches!(spec.task(own), Task::Prove(query) if query.holds_by_identity())));
    }
}
