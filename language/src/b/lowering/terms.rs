//! Shorthands for the terms that B's operators are stated in.

pub(super) use setspec_logic::build::{apply, at_most, is_inhabited, tuple};
use setspec_logic::{Integer, Sort, Term};

pub(super) fn element(set: &Sort) -> Sort {
    set.element().cloned().unwrap_or(Sort::Int)
}

pub(super) fn choose(condition: &Term, then: &Term, otherwise: &Term) -> Term {
    if then == otherwise { then.clone() } else { Term::choice(condition, then, otherwise) }
}

pub(super) fn integer(digits: &str) -> Integer {
    digits
        .strip_prefix("0x")
        .map_or_else(|| Integer::parse(digits, 10), |hex| Integer::parse(hex, 16))
        .unwrap_or_default()
}
