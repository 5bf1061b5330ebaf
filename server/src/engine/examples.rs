//! Distinct solutions or counterexamples of one question, one after another.
//!
//! Each is ruled out before the next is asked for. Where a solution's integers can grow without bound, the whole
//! region that the solver establishes around it is one example.

use std::sync::Arc;

use setspec_solver::{Answer, Budget, Integer, Model, Op, Problem, Reason, Sort, Term, Var, generalise, solve};

use super::models::{model_of, smallest};
use super::question::Aim;
use super::terms::{given_types, pinned_sizes, pinned_values};
use super::{Limits, Question, guarded};

#[derive(Clone, Debug)]
pub struct Examples {
    earlier: Vec<Example>,
    latest: Example,
    pub more: More,
}

#[derive(Clone, Debug)]
pub struct Example {
    pub model: Model,
    /// The integers may be any that meet this, with the other variables as in the model.
    pub condition: Option<Term>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum More {
    NotAsked,
    Yes,
    No,
    Unknown(Reason),
}

impl Examples {
    pub(super) fn new(model: Model) -> Self {
        Self { earlier: Vec::new(), latest: Example { model, condition: None }, more: More::NotAsked }
    }

    pub(super) fn generalised(mut self, question: &Question, limits: &Limits) -> Self {
        self.latest.condition = region(&question.problem, &self.latest.model, limits);
        self
    }

    pub fn iter(&self) -> impl Iterator<Item = &Example> {
        self.earlier.iter().chain([&self.latest])
    }

    pub fn first(&self) -> &Example {
        self.earlier.first().unwrap_or(&self.latest)
    }

    pub fn latest(&self) -> &Example {
        &self.latest
    }

    pub fn count(&self) -> usize {
        self.earlier.len() + 1
    }

    /// Each further example has the whole time limit.
    pub(super) fn extend_to(&mut self, count: usize, question: &Question, limits: &Limits) {
        let is_find = matches!(question.aim, Aim::Find { .. });
        if question.aim == (Aim::Find { generalise: false }) && self.more == More::NotAsked {
            self.latest.condition = region(&question.problem, &self.latest.model, limits);
        }
        self.more = loop {
            match guarded(|| self.another(question, &limits.verdict_budget())).flatten() {
                Err(reason) => break More::Unknown(reason),
                Ok(None) => break More::No,
                Ok(Some(_)) if self.count() >= count => break More::Yes,
                Ok(Some((problem, model))) => {
                    let model = smallest(&problem, model, limits);
                    let condition = is_find.then(|| region(&problem, &model, limits)).flatten();
                    self.earlier.push(std::mem::replace(&mut self.latest, Example { model, condition }));
                }
            }
        };
    }

    /// To name `Book3` is to assert that there are three books. So the examples at the latest one's sizes are
    /// exhausted first, and after that only sizes are ruled out.
    fn another(&self, question: &Question, budget: &Budget) -> Result<Option<(Problem, Model)>, Reason> {
        let Problem { variables, assertions, .. } = &question.problem;
        let given = given_types(variables, assertions);
        let sizes = |example: &Example| Term::all(pinned_sizes(&given, &example.model));
        let search = |limits: Vec<Term>| {
            let problem = question.with_assertions(limits.into_iter().chain(assertions.iter().cloned()));
            Ok(model_of(&problem, budget)?.map(|model| (problem, model)))
        };
        let current = sizes(&self.latest);
        let seen = self.iter().filter(|own| sizes(own) == current).map(|own| own.description(variables).negated());
        if let Some(found) = search(seen.chain([current.clone()]).collect())? {
            return Ok(Some(found));
        }
        if variables.iter().any(|var| self.latest.model.value(var).is_none()) {
            return Err(Reason::Unsupported("whether values that it cannot write down differ".to_owned()));
        }
        if given.is_empty() { Ok(None) } else { search(self.iter().map(|own| sizes(own).negated()).collect()) }
    }
}

impl Example {
    /// Whether the condition speaks for this variable, in place of its value.
    pub fn generalises(&self, sort: &Sort) -> bool {
        self.condition.is_some() && *sort == Sort::Int
    }

    fn description(&self, variables: &[Var]) -> Term {
        let fixed = variables.iter().filter(|var| !self.generalises(var.sort()));
        Term::all(pinned_values(fixed, &self.model).chain(self.condition.clone()))
    }
}

/// An unbounded region of solutions around the model. Bounded ones are left out, as their members can be listed.
fn region(problem: &Problem, model: &Model, limits: &Limits) -> Option<Term> {
    let (integers, others): (Vec<_>, Vec<_>) = problem.variables.iter().cloned().partition(|v| *v.sort() == Sort::Int);
    if integers.is_empty() || others.iter().any(|var| model.value(var).is_none()) {
        return None;
    }
    let given: Vec<Arc<str>> = given_types(&problem.variables, &problem.assertions);
    let mut narrowed = problem.clone();
    narrowed.assertions.extend(pinned_values(&others, model).chain(pinned_sizes(&given, model)));
    let condition = guarded(|| generalise(&narrowed, model, &integers, &limits.aside_budget())).ok()??;

    // More solutions than could ever be listed count as infinitely many.
    let far = Term::int(Integer::from(u64::MAX));
    let strays = integers.iter().filter_map(|var| {
        let (variable, value) = (Term::var(var), Term::constant(model.value(var)?.clone(), Sort::Int));
        let beyond = |a, b| Term::binary(Op::Less, &far, &Term::binary(Op::Subtract, a, b));
        Some(Term::any([beyond(&variable, &value), beyond(&value, &variable)]))
    });
    let reaches_far = Problem::new(Vec::new(), vec![condition.clone(), Term::any(strays)]);
    matches!(solve(&reaches_far, &limits.aside_budget()), Answer::Satisfiable(_)).then_some(condition)
}
