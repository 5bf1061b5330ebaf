//! From a problem to the plainest assertions that have a model exactly when it has, and from their model back to its.

mod cone;
mod definitions;
mod inventory;
mod parts;
mod skolemise;

pub(crate) use cone::{bare_goal, cones};
use inventory::Inventory;
pub(crate) use parts::{independent_parts, is_about_table};
use rustc_hash::FxHashSet;
use setspec_logic::{
    Budget, EvaluationError, Evaluator, Model, Op, Reason, Term, Var, conjuncts, default_value, with_explicit_equations,
};

use crate::Problem;
use crate::problem::{Prover, check};
use crate::simplify::Simplifier;

pub(crate) struct Prepared<'p> {
    problem: &'p Problem,
    /// Variables that must not be taken out.
    kept: &'p [Var],
    pub simplifier: Simplifier<'p>,
    pub assertions: Vec<Term>,
    /// Variables that were taken out, each with a term over those that were left at that time.
    definitions: Vec<(Var, Term)>,
    /// For each quantifier that was taken out: its first variable, and the fresh variables that replaced its own.
    skolems: Vec<(Var, Vec<Var>)>,
    inventory: Inventory,
}

impl<'p> Prepared<'p> {
    /// `None` where the assertions contradict each other on their face.
    pub fn new(problem: &'p Problem, kept: &'p [Var], budget: &'p Budget) -> Option<Self> {
        Self::with(problem, kept, Simplifier::new(problem.infinite_sets, budget))
    }

    pub fn with(problem: &'p Problem, kept: &'p [Var], simplifier: Simplifier<'p>) -> Option<Self> {
        let budget = simplifier.budget;
        let assertions: Vec<Term> = with_explicit_equations(&problem.assertions);
        if is_contradictory(&assertions) {
            return None;
        }
        let mut prepared = Self {
            problem,
            kept,
            simplifier,
            inventory: Inventory::of(&assertions),
            assertions,
            definitions: Vec::new(),
            skolems: Vec::new(),
        };
        prepared.assertions.splice(0..0, prepared.inventory.existence_of_constants());
        prepared.skolemise();
        prepared.rewrite_all(&[]);
        while !is_contradictory(&prepared.assertions) {
            if budget.check().is_err() || !(prepared.substitute_definitions() || prepared.open_limits()) {
                return Some(prepared);
            }
        }
        None
    }

    fn rewrite_all(&mut self, replacements: &[(Var, Term)]) {
        for assertion in std::mem::take(&mut self.assertions) {
            let simplified = self.simplifier.simplify(&assertion.substitute(replacements));
            self.assertions.extend(conjuncts(&simplified));
        }
    }

    /// A term over the problem's variables, in terms of those that are left.
    pub fn rewritten(&mut self, term: &Term) -> Term {
        let definitions = self.definitions.iter().map(std::slice::from_ref);
        self.simplifier.simplify(&definitions.fold(term.clone(), |term, definition| term.substitute(definition)))
    }

    /// Extends a model of the prepared assertions to the problem's variables, and has the evaluator check it against the
    /// problem as it was given.
    pub fn checked_model(&self, mut model: Model, budget: &Budget, proves: Prover) -> Result<Model, Reason> {
        let skolems = self.skolems.iter().flat_map(|(_, fresh)| fresh);
        let defined: FxHashSet<&Var> = self.definitions.iter().map(|(var, _)| var).collect();
        for var in self.problem.variables.iter().chain(&self.inventory.variables).chain(skolems) {
            if model.value(var).is_none() && !defined.contains(var) {
                model.set_value(var.clone(), default_value(var.sort()));
            }
        }
        for (var, definition) in self.definitions.iter().rev() {
            match Evaluator::new(&model, budget).value(definition) {
                Ok(value) => model.set_value(var.clone(), value),
                Err(EvaluationError::Undefined(_)) => model.set_value(var.clone(), default_value(var.sort())),
                Err(_) => model.define(var.clone(), definition.clone()),
            }
        }
        for (first, fresh) in &self.skolems {
            if let Some(values) = fresh.iter().map(|var| model.value(var).cloned()).collect() {
                model.add_witness(first.clone(), values);
            }
        }
        let is_infinite = |var| model.value(var).is_some_and(|value| !value.is_finite_throughout());
        if !self.problem.infinite_sets && self.inventory.variables.iter().any(is_infinite) {
            return Err(Reason::Unsupported("infinite sets inside sets".into()));
        }
        match check(&self.problem.assertions, &model, budget, proves) {
            // The evaluator lets a bound variable take an infinite value that the search rightly denies it.
            Err(Reason::Bug(_))
                if !self.problem.infinite_sets && self.problem.assertions.iter().any(has_infinite_witness) =>
            {
                Err(Reason::Unsupported("an infinite set as the value of a bound name".into()))
            }
            checked => checked.map(|()| model),
        }
    }
}

fn has_infinite_witness(term: &Term) -> bool {
    fn has_infinite_value(term: &Term) -> bool {
        let is_infinite = term.as_constant().is_some_and(|value| !value.is_finite_throughout());
        is_infinite || matches!(term.op(), Op::From | Op::UpTo) || term.args().iter().any(has_infinite_value)
    }
    let binds_set = term.op().bound().iter().any(|var| var.sort().involves_sets());
    binds_set && has_infinite_value(term) || term.args().iter().any(has_infinite_witness)
}

fn is_contradictory(assertions: &[Term]) -> bool {
    let mut denied = assertions.iter().rev().filter(|assertion| *assertion.op() == Op::Not).flat_map(Term::args);
    // Only the last few are compared, as the goal comes last and the search finds the rest.
    assertions.iter().any(|assertion| assertion.as_truth() == Some(false))
        || denied.by_ref().take(4).any(|denied| {
            denied.as_truth() == Some(true) || conjuncts(denied).iter().all(|part| assertions.contains(part))
        })
}
