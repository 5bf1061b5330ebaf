//! Values for variables and sizes for given types.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Integer, Term, Value, Var};

#[derive(Clone, Debug, Default)]
pub struct Model {
    values: FxHashMap<Var, Value>,
    given_sizes: FxHashMap<Arc<str>, Integer>,
    /// Variables whose values cannot be written as runs, such as a function on all the integers.
    definitions: FxHashMap<Var, Term>,
    /// Values to try first for a quantifier, under its first variable. A wrong hint costs time, never truth.
    witnesses: FxHashMap<Var, Vec<Vec<Value>>>,
}

impl Model {
    /// `None` for a variable that is not the problem's, or that equals an infinite set with no form as runs.
    pub fn value(&self, var: &Var) -> Option<&Value> {
        self.values.get(var)
    }

    pub fn set_value(&mut self, var: Var, value: Value) {
        self.values.insert(var, value);
    }

    /// The number of members of a given type: 1 unless it was set.
    pub fn given_size(&self, name: &str) -> Integer {
        self.given_sizes.get(name).cloned().unwrap_or(Integer::ONE)
    }

    /// A given type is never empty, so the size is at least 1.
    pub fn set_given_size(&mut self, name: Arc<str>, size: Integer) {
        self.given_sizes.insert(name, size.max(Integer::ONE));
    }

    pub fn given_sizes(&self) -> impl Iterator<Item = (&Arc<str>, &Integer)> {
        self.given_sizes.iter()
    }

    /// Takes over the values of a model of other variables and given types.
    #[doc(hidden)]
    pub fn absorb(&mut self, other: Self) {
        self.values.extend(other.values);
        self.given_sizes.extend(other.given_sizes);
    }

    pub(crate) fn definition(&self, var: &Var) -> Option<&Term> {
        self.definitions.get(var)
    }

    /// The term with each variable's value or definition in its place.
    #[doc(hidden)]
    pub fn closed(&self, term: &Term) -> Term {
        let replacement = |var: Var| {
            let value = self.value(&var).map(|value| Term::constant(value.clone(), var.sort().clone()));
            value.or_else(|| Some(self.closed(self.definition(&var)?))).map(|term| (var, term))
        };
        term.substitute(&term.free_variables().into_iter().filter_map(replacement).collect::<Vec<_>>())
    }

    #[doc(hidden)]
    pub fn define(&mut self, var: Var, definition: Term) {
        self.definitions.insert(var, definition);
    }

    pub(crate) fn witnesses(&self, first_bound: &Var) -> &[Vec<Value>] {
        self.witnesses.get(first_bound).map_or(&[], Vec::as_slice)
    }

    #[doc(hidden)]
    pub fn add_witness(&mut self, first_bound: Var, values: Vec<Value>) {
        self.witnesses.entry(first_bound).or_default().push(values);
    }
}
