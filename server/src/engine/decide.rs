//! From a question to its verdict, by way of the solver.

use std::fmt;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use setspec_solver::{Budget, Model, Problem, Reason, Value, evaluate};

use super::examples::Examples;
use super::models::{model_of, smallest};
use super::needed::Needed;
use super::question::Aim;
use super::{Limits, Question, Verdict, guarded};

/// What is known of one question.
#[derive(Clone, Debug)]
pub struct Record {
    pub finding: Finding,
    pub time: Duration,
    /// The time that it was allowed.
    pub limit: Duration,
    /// Worked out after the verdicts.
    pub needed: OnceLock<Needed>,
}

/// Positions are in the question's checks and assertions.
#[derive(Clone, Debug)]
pub enum Finding {
    Proved,
    Refuted(Examples),
    Undefined {
        check: usize,
        model: Model,
    },
    Found(Examples),
    None,
    Passed(Model),
    /// A run breaks this `expect`.
    Unmet {
        check: usize,
        model: Model,
    },
    /// The assertions before this one have the model, and no model meets this one too.
    Blocked {
        assertion: usize,
        model: Model,
    },
    Unknown(Doubt),
}

#[derive(Clone, Debug)]
pub enum Doubt {
    /// With the position of the check that it could not decide, unless that was the main question.
    Solver(Reason, Option<usize>),
    /// A plain clause about the specification.
    Specification(String),
    /// It holds if the unknown claims do, and was not proved without this one: a position in [`Unproved::unknown`].
    ///
    /// [`Unproved::unknown`]: super::Unproved::unknown
    Assumption(usize),
}

pub fn decide(question: &Question, limits: &Limits) -> Record {
    let start = Instant::now();
    let finding = guarded(|| despite_doubts(question, limits)).unwrap_or_else(|fault| Err(fault.into()));
    Record::new(finding.unwrap_or_else(Finding::Unknown), start.elapsed(), limits.verdict)
}

/// A counterexample must meet the hypotheses that are in doubt, and a proof must do without them.
fn despite_doubts(question: &Question, limits: &Limits) -> Result<Finding, Doubt> {
    let finding = |question: &Question, budget| Decision { question, limits, budget }.finding();
    let budget = limits.verdict_budget();
    if question.doubted.iter().all(Vec::is_empty) {
        return finding(question, budget);
    }
    let hopeful = finding(question, budget.at_most(limits.verdict / 2));
    if let Ok(Finding::Refuted(_) | Finding::Undefined { .. }) = hopeful {
        return hopeful;
    }
    let cautious = finding(&question.without_doubts(), budget);
    match (&hopeful, &cautious) {
        (_, Ok(Finding::Proved | Finding::None) | Err(Doubt::Solver(Reason::Cancelled, _))) => cautious,
        (Ok(Finding::Found(_)), Ok(Finding::Found(_))) | (Err(_), _) => hopeful,
        (Ok(_), _) => {
            // To name one that matters, the claims are added until the proof goes through.
            let budget = limits.aside_budget();
            let is_enough = |claim: &usize| {
                budget.check().is_ok()
                    && matches!(finding(&question.granting(claim + 1), budget.clone()), Ok(Finding::Proved))
            };
            let mut claims = (0..question.doubted.len()).filter(|&own| !question.doubted[own].is_empty());
            let last = claims.next_back().unwrap_or_default();
            Err(Doubt::Assumption(claims.find(is_enough).unwrap_or(last)))
        }
    }
}

struct Decision<'a> {
    question: &'a Question,
    limits: &'a Limits,
    budget: Budget,
}

impl Decision<'_> {
    fn finding(&self) -> Result<Finding, Doubt> {
        // An undecided check rules out a good verdict, but a bad one may still be found.
        let mut undecided = None;
        for (position, check) in self.question.checks.iter().enumerate() {
            let example = self.counterexample(&self.question.prefix(check.assumes, Some(&check.term)), check.assumes);
            match example.map_err(|doubt| doubt.about_check(position)) {
                Ok(None) => {}
                Ok(Some(model)) if check.is_expectation => return Ok(Finding::Unmet { check: position, model }),
                Ok(Some(model)) => return Ok(Finding::Undefined { check: position, model }),
                Err(doubt) if self.budget.check().is_err() => return Err(doubt),
                Err(doubt) => undecided = undecided.or(Some(doubt)),
            }
        }
        match (self.main_finding()?, undecided) {
            (Finding::Refuted(examples), Some(_)) if let Some(check) = self.broken_check(&examples.first().model) => {
                Ok(Finding::Undefined { check, model: examples.first().model.clone() })
            }
            (finding @ (Finding::Refuted(_) | Finding::Blocked { .. }), _) | (finding, None) => Ok(finding),
            (_, Some(doubt)) => Err(doubt),
        }
    }

    /// A check that the solver could not decide may yet be false in a counterexample.
    fn broken_check(&self, model: &Model) -> Option<usize> {
        let budget = self.limits.aside_budget();
        self.question.checks.iter().position(|check| evaluate(&check.term, model, &budget) == Ok(Value::Bool(false)))
    }

    fn main_finding(&self) -> Result<Finding, Doubt> {
        let problem = &self.question.problem;
        Ok(match &self.question.aim {
            Aim::Assumed | Aim::ChecksOnly => Finding::Proved,
            Aim::Prove => {
                self.counterexample(problem, usize::MAX)?.map(Examples::new).map_or(Finding::Proved, Finding::Refuted)
            }
            Aim::Find { generalise } => match self.example(problem)?.map(Examples::new) {
                Some(examples) if *generalise => Finding::Found(examples.generalised(self.question, self.limits)),
                Some(examples) => Finding::Found(examples),
                None => Finding::None,
            },
            Aim::Scenario => match self.example(problem)? {
                Some(model) => Finding::Passed(model),
                None => self.blockage()?,
            },
            Aim::Unsupported(reason) => return Err(Doubt::Specification(reason.clone())),
        })
    }

    /// The solver's first model may be one where a hypothesis has no value, which the evaluator cannot accept.
    fn counterexample(&self, problem: &Problem, hypotheses: usize) -> Result<Option<Model>, Doubt> {
        self.example(problem).or_else(|doubt| {
            let narrower = self.budget.check().ok().and_then(|()| self.question.where_defined(problem, hypotheses));
            narrower.and_then(|problem| self.example(&problem).ok()?).map(Some).ok_or(doubt)
        })
    }

    fn example(&self, problem: &Problem) -> Result<Option<Model>, Doubt> {
        match (model_of(problem, &self.budget)?, &self.question.incomplete) {
            (Some(_), Some(reason)) => Err(Doubt::Specification(reason.clone())),
            (model, _) => Ok(model.map(|model| smallest(problem, model, self.limits))),
        }
    }

    /// Bisects assertions that have no model for the first that cannot be added.
    fn blockage(&self) -> Result<Finding, Doubt> {
        let (mut possible, mut impossible) = (0, self.question.problem.assertions.len());
        let mut model = Model::default();
        while impossible - possible > 1 {
            let middle = possible.midpoint(impossible);
            match model_of(&self.question.prefix(middle, None), &self.budget)? {
                Some(found) => (possible, model) = (middle, found),
                None => impossible = middle,
            }
        }
        if possible > 0 {
            model = smallest(&self.question.prefix(possible, None), model, self.limits);
        }
        Ok(Finding::Blocked { assertion: possible, model })
    }
}

impl Record {
    pub fn new(finding: Finding, time: Duration, limit: Duration) -> Self {
        Self { finding, time, limit, needed: OnceLock::new() }
    }

    pub fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Proved => Verdict::Proved,
            Finding::Refuted(_) => Verdict::Refuted,
            Finding::Undefined { .. } => Verdict::Undefined,
            Finding::Found(_) => Verdict::Found,
            Finding::None => Verdict::None,
            Finding::Passed(_) => Verdict::Passed,
            Finding::Unmet { .. } | Finding::Blocked { .. } => Verdict::Failed,
            Finding::Unknown(_) => Verdict::Unknown,
        }
    }

    pub fn is_out_of_time(&self) -> bool {
        matches!(&self.finding, Finding::Unknown(Doubt::Solver(reason, _)) if reason.is_out_of_time())
    }

    pub fn is_cancelled(&self) -> bool {
        matches!(self.finding, Finding::Unknown(Doubt::Solver(Reason::Cancelled, _)))
    }

    pub fn examples(&self) -> Option<&Examples> {
        match &self.finding {
            Finding::Refuted(examples) | Finding::Found(examples) => Some(examples),
            _ => None,
        }
    }

    /// This record with `count` solutions or counterexamples, if there are as many, and word on whether there are more.
    pub fn with_examples(&self, count: usize, question: &Question, limits: &Limits) -> Self {
        let mut record = self.clone();
        if let Finding::Refuted(examples) | Finding::Found(examples) = &mut record.finding {
            examples.extend_to(count, question, limits);
        }
        record
    }
}

impl Doubt {
    fn about_check(self, position: usize) -> Self {
        if let Self::Solver(reason, _) = self { Self::Solver(reason, Some(position)) } else { self }
    }
}

impl From<Reason> for Doubt {
    fn from(reason: Reason) -> Self {
        Self::Solver(reason, None)
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Solver(reason, _) => reason.fmt(f),
            Self::Specification(clause) => clause.fmt(f),
            Self::Assumption(_) => "it needs a claim that is unknown".fmt(f),
        }
    }
}
