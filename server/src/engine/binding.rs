//! Values under the author's names.

use std::sync::Arc;

use setspec_language::{Specification, Variable};
use setspec_solver::{Model, Sort, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: String,
    pub value: Value,
    pub sort: Sort,
    /// The value in the specification's notation.
    pub text: String,
}

impl Binding {
    pub fn new(spec: &Specification, name: impl Into<String>, value: Value, sort: &Sort) -> Self {
        let name = name.into();
        Self { text: spec.print_value_of(&name, &value, sort), name, value, sort: sort.clone() }
    }

    /// Those of the variables that the model has a value for.
    pub fn of_variables(spec: &Specification, variables: &[Variable], model: &Model) -> Vec<Self> {
        let bind =
            |own: &Variable| Some(Self::new(spec, &*own.name.text, model.value(&own.var)?.clone(), own.var.sort()));
        variables.iter().filter_map(bind).collect()
    }

    /// `card(Book) = 2`, for each given type.
    pub fn of_sizes(spec: &Specification, given: &[Arc<str>], model: &Model) -> Vec<Self> {
        let bind =
            |name: &Arc<str>| Self::new(spec, size_name(spec, name), Value::Int(model.given_size(name)), &Sort::Int);
        given.iter().map(bind).collect()
    }
}

/// `x = 1, S = {2}`
pub fn listed<'b>(bindings: impl IntoIterator<Item = &'b Binding>) -> String {
    bindings.into_iter().map(|own| format!("{} = {}", own.name, own.text)).collect::<Vec<_>>().join(", ")
}

/// The name under which a given type's size is shown and chosen.
pub fn size_name(spec: &Specification, given: &str) -> String {
    spec.notation.profile().size_of.join(given)
}
