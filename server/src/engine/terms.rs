//! What terms mention, and formulas that hold variables to their values.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use setspec_solver::{Model, Sort, Term, Var};

pub fn pinned_values<'a>(variables: impl IntoIterator<Item = &'a Var>, model: &'a Model) -> impl Iterator<Item = Term> {
    let pin = |var: &Var| Some(Term::var(var).equals(&Term::constant(model.value(var)?.clone(), var.sort().clone())));
    variables.into_iter().filter_map(pin)
}

pub fn pinned_sizes<'a>(given: &'a [Arc<str>], model: &'a Model) -> impl Iterator<Item = Term> {
    given.iter().map(|name| Term::given_size(name).equals(&Term::int(model.given_size(name))))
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
