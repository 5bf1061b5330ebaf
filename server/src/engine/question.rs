//! The content of an obligation: all that its verdict depends on, and nothing that changes when text moves.

use std::hash::{Hash, Hasher};

use setspec_language::{Expr, ItemKind, Obligation, Query, Specification, Task};
use setspec_solver::{Problem, Reason, Term};

use super::script::{Demand, Requirement, Script};
use super::{Verdict, guarded};

/// Each check repeats its guards, and two questions are compared in full with no budget to stop that.
const LARGEST: usize = 50_000_000;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    pub(super) aim: Aim,
    pub(super) problem: Problem,
    /// Settled first, in order.
    pub(super) checks: Vec<Check>,
    /// Why a model may not be real.
    pub(super) incomplete: Option<String>,
    pub(super) partial: PartialHypotheses,
    /// For each claim that is unknown, the positions of the assertions that need it.
    pub(super) doubted: Vec<Vec<usize>>,
}

/// The claims that a result would assume, but that are not proved, as positions in its machine's claims.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Unproved {
    /// Refuted or undefined.
    pub failed: Vec<usize>,
    pub unknown: Vec<usize>,
}

/// The hypotheses that can be ill defined, with their positions. They only steer the search for a model, which is judged by the assertions
/// alone, so they are no part of a question's identity.
#[derive(Clone, Debug, Default)]
pub(super) struct PartialHypotheses(pub Vec<(usize, Expr)>);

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
pub(super) enum Aim {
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
    pub fn new(spec: &Specification, obligation: &Obligation, unproved: &Unproved) -> Self {
        if let Some(invariant) = spec.untouched_invariant(obligation) {
            return Self::assumed(Some(invariant));
        }
        guarded(|| match spec.task(obligation) {
            Task::Prove(query) if query.conditions.is_empty() && query.holds_by_identity() => {
                Self::assumed(query.goal.as_ref())
            }
            Task::Prove(query) if query.goal.is_none() => Self::of_query(Aim::ChecksOnly, query, unproved),
            Task::Prove(query) => Self::of_query(Aim::Prove, query, unproved),
            Task::Find(query) => {
                Self::of_query(Aim::Find { generalise: obligation.item.kind == ItemKind::Find }, query, unproved)
            }
            Task::Simulate(machine, scenario) => match Script::new(spec, machine, scenario) {
                Ok(script) => Self::of_script(&script),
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

    /// Asks only whether the problem has a model, or for one to show.
    pub(super) fn possibility(problem: Problem, seeks_example: bool) -> Self {
        Self::plain(if seeks_example { Aim::Find { generalise: false } } else { Aim::Scenario }, problem)
    }

    fn plain(aim: Aim, problem: Problem) -> Self {
        let (checks, incomplete, partial, doubted) = Default::default();
        Self { aim, problem, checks, incomplete, partial, doubted }
    }

    fn assumed(goal: Option<&Expr>) -> Self {
        Self::plain(Aim::Assumed, Problem::new(Vec::new(), goal.iter().map(|goal| goal.term().clone()).collect()))
    }

    fn unsupported(reason: String) -> Self {
        Self::plain(Aim::Unsupported(reason), Problem::default())
    }

    /// A hypothesis that needs a failed claim becomes `true`, so that the others keep their positions.
    fn of_query(aim: Aim, mut query: Query, unproved: &Unproved) -> Self {
        for hypothesis in &mut query.hypotheses {
            if hypothesis.needs.iter().any(|claim| unproved.failed.contains(claim)) {
                (hypothesis.expr, hypothesis.needs) = (Expr::leaf(Term::truth(true), hypothesis.expr.span()), vec![]);
            }
        }
        let hypotheses = &query.hypotheses;
        let needing = |claim| (0..hypotheses.len()).filter(|&own| hypotheses[own].needs.contains(claim)).collect();
        let (problem, doubted) = (query.problem(), unproved.unknown.iter().map(needing).collect());
        let checks = query.conditions.into_iter();
        let checks = checks.map(|own| Check { assumes: own.assumes, term: own.term, is_expectation: false }).collect();
        let partial =
            query.hypotheses.into_iter().map(|own| own.expr).enumerate().filter(|own| own.1.is_partial()).collect();
        Self { aim, problem, checks, incomplete: query.incomplete, partial: PartialHypotheses(partial), doubted }
    }

    /// Its assertions are the script's facts, and its checks the demands.
    fn of_script(script: &Script) -> Self {
        let check = |demand: &Demand| match &demand.requirement {
            Requirement::Expect(expr) => {
                Check { assumes: demand.assumes, term: expr.term().clone(), is_expectation: true }
            }
            Requirement::Defined(own) => {
                Check { assumes: demand.assumes, term: own.term.clone(), is_expectation: false }
            }
        };
        let (checks, incomplete) = (script.demands.iter().map(check).collect(), script.run.machine.incomplete.clone());
        Self { checks, incomplete, ..Self::plain(Aim::Scenario, script.run.problem.clone()) }
    }

    /// As if the first `count` unknown claims were proved, and the others had failed.
    pub(super) fn granting(&self, count: usize) -> Self {
        let mut question = Self { doubted: Vec::new(), ..self.clone() };
        for &position in self.doubted.iter().skip(count).flatten() {
            question.problem.assertions[position] = Term::truth(true);
        }
        question
    }

    pub(super) fn without_doubts(&self) -> Self {
        self.granting(0)
    }

    /// For another solver: problems in order, each with the verdict that a model gives, and the verdict if none has one.
    /// They assume nothing that is in doubt, so a model may then be no counterexample.
    pub fn problems(&self) -> Result<(Vec<(Problem, Verdict)>, Verdict), String> {
        if self.doubted.iter().any(|positions| !positions.is_empty()) {
            let (problems, otherwise) = self.without_doubts().problems()?;
            return Ok((problems.into_iter().map(|(problem, _)| (problem, Verdict::Unknown)).collect(), otherwise));
        }
        let check = |own: &Check| {
            (
                self.prefix(own.assumes, Some(&own.term)),
                if own.is_expectation { Verdict::Failed } else { Verdict::Undefined },
            )
        };
        let (problem, if_model, otherwise) = match &self.aim {
            Aim::Unsupported(reason) => return Err(reason.clone()),
            Aim::ChecksOnly if !self.checks.is_empty() => (None, Verdict::Undefined, Verdict::Proved),
            Aim::ChecksOnly => (Some(self.prefix(0, Some(&Term::truth(true)))), Verdict::Undefined, Verdict::Proved),
            Aim::Assumed => (Some(self.prefix(1, self.problem.assertions.first())), Verdict::Refuted, Verdict::Proved),
            Aim::Prove => (Some(self.problem.clone()), Verdict::Refuted, Verdict::Proved),
            Aim::Find { .. } => (Some(self.problem.clone()), Verdict::Found, Verdict::None),
            Aim::Scenario => (Some(self.problem.clone()), Verdict::Passed, Verdict::Failed),
        };
        let problems = self.checks.iter().map(check).chain(problem.map(|problem| (problem, if_model)));
        let trusted = |verdict| if self.incomplete.is_some() { Verdict::Unknown } else { verdict };
        Ok((problems.map(|(problem, verdict)| (problem, trusted(verdict))).collect(), otherwise))
    }

    /// Whether deciding it needs no solver.
    pub fn is_immediate(&self) -> bool {
        matches!(self.aim, Aim::Assumed | Aim::Unsupported(_))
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

    /// A problem that has the first `count` hypotheses, where those are well defined. `None` if that is no narrower.
    pub(super) fn where_defined(&self, problem: &Problem, count: usize) -> Option<Problem> {
        let assumed = self.partial.0.iter().filter(|own| own.0 < count);
        let conditions = assumed.flat_map(|own| own.1.conditions(problem.infinite_sets));
        let narrower = self.with_assertions(conditions.map(|own| own.term).chain(problem.assertions.iter().cloned()));
        (narrower.assertions.len() > problem.assertions.len()).then_some(narrower)
    }

    /// The first `count` assertions, and the denial of `denied`.
    pub(super) fn prefix(&self, count: usize, denied: Option<&Term>) -> Problem {
        self.with_assertions(self.problem.assertions.iter().take(count).cloned().chain(denied.map(Term::negated)))
    }
}

#[cfg(test)]
#[path = "../../tests/unit/question.rs"]
mod tests;
