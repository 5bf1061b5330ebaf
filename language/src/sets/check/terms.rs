//! Small facts about terms that several forms need.

use setspec_logic::record::field_names;
use setspec_logic::{Arrow, Finiteness, Op, Term};

use crate::{Condition, Expr, Span};

/// Whether the set holds every value that a variable of its members' type can have.
pub(super) fn is_whole_type(set: &Term) -> bool {
    match set.op() {
        Op::Universe(_) => true,
        Op::Relations(arrow) if *arrow != Arrow::default() => false,
        Op::Product if field_names(set.element_sort()).is_some() => set.args().first().is_some_and(is_whole_type),
        Op::FiniteSubsets | Op::Product | Op::Relations(_) | Op::Intersection => set.args().iter().all(is_whole_type),
        _ => false,
    }
}

pub(super) fn conjunction(parts: Vec<Expr>, span: Span) -> Expr {
    match <[Expr; 1]>::try_from(parts) {
        Ok([only]) => only,
        Err(parts) => Expr::new(Op::And, parts, span),
    }
}

/// The condition that no member of the set has an infinite set in it, unless that is plain.
pub(super) fn all_finite(set: &Term, infinite_sets: bool, requirement: &str, span: Span) -> Option<Condition> {
    let element = set.sort().element().filter(|_| !Finiteness::guarded(infinite_sets).has_finite_members(set))?;
    Some(Condition::new(span, requirement, Term::binary(Op::Subset, set, &Finiteness::finite_values(element))))
}
