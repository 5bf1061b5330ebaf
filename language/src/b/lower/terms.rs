//! Shorthands for the terms that B's operators are stated in.

use setspec_solver::{Integer, Op, Sort, Term, Var};

pub(super) use crate::expr::{is_function, is_inhabited};

pub(super) fn element(set: &Sort) -> Sort {
    set.element().cloned().unwrap_or(Sort::Int)
}

/// The sorts of a relation's arguments and images.
pub(super) fn sides(relation: &Sort) -> (Sort, Sort) {
    element(relation).parts().map_or((Sort::Int, Sort::Int), |(from, to)| (from.clone(), to.clone()))
}

pub(super) fn universe(element: &Sort) -> Term {
    Term::new(Op::Universe(element.clone()), [])
}

pub(super) fn pair(first: &Term, second: &Term) -> Term {
    Term::binary(Op::Pair, first, second)
}

pub(super) fn tuple(parts: impl IntoIterator<Item = Term>) -> Term {
    parts.into_iter().reduce(|first, second| pair(&first, &second)).unwrap_or_else(|| Term::truth(true))
}

pub(super) fn singleton(member: &Term) -> Term {
    Term::unary(Op::Listed, member)
}

pub(super) fn listed(members: Vec<Term>, element: Sort) -> Term {
    if members.is_empty() { Term::empty_set(element) } else { Term::new(Op::Listed, members) }
}

pub(super) fn interval(first: &Term, last: &Term) -> Term {
    Term::binary(Op::Interval, first, last)
}

pub(super) fn at_most(left: &Term, right: &Term) -> Term {
    Term::binary(Op::LessEqual, left, right)
}

pub(super) fn plus(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Add, left, right)
}

pub(super) fn minus(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Subtract, left, right)
}

pub(super) fn apply(function: &Term, argument: &Term) -> Term {
    Term::binary(Op::Apply, function, argument)
}

pub(super) fn images(relation: &Term, argument: &Term) -> Term {
    Term::binary(Op::Image, relation, &singleton(argument))
}

pub(super) fn domain(relation: &Term) -> Term {
    Term::unary(Op::Domain, relation)
}

pub(super) fn choose(condition: &Term, then: &Term, otherwise: &Term) -> Term {
    match then == otherwise {
        true => then.clone(),
        false => Term::new(Op::If, [condition, then, otherwise].map(Term::clone)),
    }
}

pub(super) fn comprehension<const N: usize>(vars: [Var; N], conjuncts: impl IntoIterator<Item = Term>) -> Term {
    Term::unary(Op::Comprehension(vars.into()), &Term::all(conjuncts))
}

pub(super) fn integer(digits: &str) -> Integer {
    digits
        .strip_prefix("0x")
        .map_or_else(|| Integer::parse(digits, 10), |hex| Integer::parse(hex, 16))
        .unwrap_or_default()
}
