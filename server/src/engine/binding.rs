//! Values under the author's names, and formulas that hold variables to their values.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use setspec_language::{Specification, Variable};
use setspec_solver::{Model, Op, Sort, Term, Value, Var};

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
        Self { name: name.into(), text: spec.print_value(&value, sort), value, sort: sort.clone() }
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
            |name: &Arc<str>| Self::new(spec, format!("card({name})"), Value::Int(model.given_size(name)), &Sort::Int);
        given.iter().map(bind).collect()
    }
}

/// `x = 1, S = {2}`
pub fn listed<'b>(bindings: impl IntoIterator<Item = &'b Binding>) -> String {
    bindings.into_iter().map(|own| format!("{} = {}", own.name, own.text)).collect::<Vec<_>>().join(", ")
}

pub fn pinned_values<'a>(variables: impl IntoIterator<Item = &'a Var>, model: &'a Model) -> impl Iterator<Item = Term> {
    let pin = |var: &Var| Some(Term::var(var).equals(&Term::constant(model.value(var)?.clone(), var.sort().clone())));
    variables.into_iter().filter_map(pin)
}

pub fn pinned_sizes<'a>(given: &'a [Arc<str>], model: &'a Model) -> impl Iterator<Item = Term> {
    given.iter().map(|name| {
        let members = Term::new(Op::Universe(Sort::Given(name.clone())), []);
        Term::unary(Op::Card, &members).equals(&Term::int(model.given_size(name)))
    })
}

/// Every distinct part of the terms, once.
pub fn subterms(terms: &[Term]) -> impl Iterator<Item = &Term> {
    let (mut pending, mut seen) = (terms.iter().rev().collect::<Vec<_>>(), FxHashSet::default());
    std::iter::from_fn(move || {
        let term = std::iter::from_fn(|| pending.pop()).find(|term| term.args().is_empty() || seen.insert(*term))?;
        pending.extend(term.args().iter().rev());
        Some(term)
    })
}

/// The given types that the variables and the terms involve, in the order of their first occurrence.
pub fn given_types(variables: &[Var], terms: &[Term]) -> Vec<Arc<str>> {
    let (mut given, mut seen) = (Vec::new(), FxHashSet::default());
    let of_terms = subterms(terms).flat_map(|term| term.op().bound().iter().map(Var::sort).chain([term.sort()]));
    for sort in variables.iter().map(Var::sort).chain(of_terms) {
        collect_given(sort, &mut given, &mut seen);
    }
    given
}

fn collect_given<'s>(sort: &'s Sort, given: &mut Vec<Arc<str>>, seen_data: &mut FxHashSet<&'s str>) {
    match sort {
        Sort::Given(name) if !given.contains(name) => given.push(name.clone()),
        Sort::Set(element) => collect_given(element, given, seen_data),
        Sort::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| collect_given(part, given, seen_data)),
        Sort::Data(data) if seen_data.insert(&data.name) => {
            let payloads = data.constructors.iter().filter_map(|constructor| constructor.payload.as_ref());
            payloads.for_each(|payload| collect_given(payload, given, seen_data));
        }
        _ => {}
    }
}
