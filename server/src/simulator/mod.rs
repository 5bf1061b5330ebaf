//! Runs of a machine: steered by an author, at random, or searched for.
//!
//! A run is made of concrete states. A step from one is first tried by evaluation alone, and goes to the solver only
//! where that settles nothing. Questions about whole runs, with constants left open, are unrolled for the solver.

mod animator;
mod choices;
mod direct;
pub mod entries;
mod history;
mod notice;
mod opening;
pub mod picture;
pub mod reach;
mod replay;
mod save;
mod session;
mod start;
#[cfg(test)]
#[path = "../../tests/unit/simulator.rs"]
mod tests;
mod tour;
mod traces;
mod view;
mod walk;

use std::sync::Arc;

pub use animator::Animator;
pub use session::{Action, Session};
use setspec_language::{Machine, Specification, Variable};
use setspec_solver::{Model, Term, Value};
pub use tour::tour;
pub use view::View;
pub use walk::{Ending, Walker};

use crate::engine::explain::Explanation;
use crate::engine::trace::call;

/// One state of a run, and the step that led to it.
#[derive(Clone, Debug)]
pub struct Moment {
    /// The constants' values and the given types' sizes.
    pub constants: Arc<Model>,
    /// A position in the machine's operations; `None` for the first state.
    pub operation: Option<usize>,
    pub arguments: Vec<Value>,
    pub outputs: Vec<Value>,
    pub state: Vec<Value>,
    /// In a refinement, why the level above cannot match the step, if that has been noticed.
    pub mismatch: Option<Arc<Explanation>>,
}

/// What a search for something gave.
#[derive(Clone, Debug)]
pub enum Found<T> {
    Yes(T),
    /// There is none, at any size.
    No,
    Unknown(String),
}

impl<T> Found<T> {
    fn and_then<U>(self, next: impl FnOnce(T) -> Found<U>) -> Found<U> {
        match self {
            Self::Yes(found) => next(found),
            Self::No => Found::No,
            Self::Unknown(reason) => Found::Unknown(reason),
        }
    }

    fn map<U>(self, change: impl FnOnce(T) -> U) -> Found<U> {
        self.and_then(|found| Found::Yes(change(found)))
    }

    /// What was read from a model, if that had every value.
    fn complete(read: Option<T>) -> Self {
        read.map_or_else(|| Self::Unknown("the solver left a variable without a value".to_owned()), Self::Yes)
    }

    /// Keeps this if something was found, and otherwise tries another way.
    fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        if let Self::Yes(_) = self { self } else { other() }
    }
}

impl Moment {
    /// The step as a scenario would write it: `request(4)`.
    pub fn label(&self, spec: &Specification, machine: &Machine) -> String {
        let Some(operation) = self.operation.and_then(|position| machine.operations.get(position)) else {
            return "init".to_owned();
        };
        call(&operation.name.text, &printed(spec, &operation.parameters, &self.arguments))
    }

    fn is_same_step(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.constants, &other.constants)
            && (self.operation, &self.arguments) == (other.operation, &other.arguments)
    }
}

fn printed(spec: &Specification, variables: &[Variable], values: &[Value]) -> Vec<String> {
    variables.iter().zip(values).map(|(variable, value)| spec.print_value(value, variable.var.sort())).collect()
}

fn has_value(term: &Term, value: &Value) -> Term {
    term.equals(&Term::constant(value.clone(), term.sort().clone()))
}

fn have_values<'v>(variables: impl IntoIterator<Item = &'v Variable>, values: &[Value]) -> Vec<Term> {
    variables.into_iter().zip(values).map(|(variable, value)| has_value(&variable.term(), value)).collect()
}

fn state_variables(machine: &Machine) -> impl Iterator<Item = &Variable> {
    machine.variables.iter().map(|variable| &variable.before)
}
