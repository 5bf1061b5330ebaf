//! What terms mention, and formulas that hold variables to their values.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use setspec_solver::{Model, Term, Var};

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
    let mut given = Vec::new();
    let of_terms = subterms(terms).flat_map(|term| term.op().bound().iter().map(Var::sort).chain([term.sort()]));
    for sort in variables.iter().map(Var::sort).chain(of_terms) {
        sort.visit_given(&mut |name| given.extend((!given.contains(name)).then(|| name.clone())));
    }
    given
}
