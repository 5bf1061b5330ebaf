//! Sets that are finite by their form, so that no proof is spent on saying so.

use setspec_solver::{Op, Sort, Term};

/// Whether a value of this sort can have a set in it.
pub(crate) fn holds_sets(sort: &Sort) -> bool {
    match sort {
        Sort::Bool | Sort::Int | Sort::Given(_) => false,
        Sort::Pair(parts) => holds_sets(&parts.0) || holds_sets(&parts.1),
        Sort::Data(data) => data.constructors.iter().any(|constructor| constructor.payload.is_some()),
        _ => true,
    }
}

fn has_finitely_many_values(sort: &Sort) -> bool {
    match sort {
        Sort::Bool | Sort::Given(_) => true,
        Sort::Pair(parts) => has_finitely_many_values(&parts.0) && has_finitely_many_values(&parts.1),
        Sort::Set(element) => has_finitely_many_values(element),
        Sort::Data(_) => !holds_sets(sort),
        _ => false,
    }
}

/// Whether the set is finite whatever its variables hold. Unless `infinite_sets`, those are finite at every depth.
pub(crate) fn is_plainly_finite(set: &Term, infinite_sets: bool) -> bool {
    let finite = |set: &Term| is_plainly_finite(set, infinite_sets);
    let by_form = match (set.op(), set.args()) {
        (Op::Var(_), _) => !infinite_sets,
        (Op::Constant(value, _), _) => value.as_set().is_some_and(|set| set.size().is_some()),
        (Op::Listed | Op::Interval, _) => true,
        (Op::Intersection, sets) => sets.iter().any(finite),
        (Op::Union | Op::Product | Op::Override | Op::Compose | Op::Relations(_), sets) => sets.iter().all(finite),
        (Op::Domain | Op::Range | Op::Identity | Op::Inverse | Op::Closure, [set])
        | (Op::Subsets | Op::FiniteSubsets, [set])
        | (Op::Difference | Op::Image | Op::KeepRange | Op::DropRange, [set, _])
        | (Op::KeepDomain | Op::DropDomain, [_, set]) => finite(set),
        (Op::If, [_, then, otherwise]) => finite(then) && finite(otherwise),
        _ => false,
    };
    by_form || set.sort().element().is_some_and(has_finitely_many_values)
}

/// Every value of the sort that has no infinite set in it. What a constructor carries has none already.
pub(crate) fn finite_values(sort: &Sort) -> Term {
    match sort {
        Sort::Set(element) => Term::unary(Op::FiniteSubsets, &finite_values(element)),
        Sort::Pair(parts) if may_be_infinite(sort) => {
            Term::binary(Op::Product, &finite_values(&parts.0), &finite_values(&parts.1))
        }
        _ => Term::new(Op::Universe(sort.clone()), []),
    }
}

fn may_be_infinite(sort: &Sort) -> bool {
    match sort {
        Sort::Set(element) => !has_finitely_many_values(element),
        Sort::Pair(parts) => may_be_infinite(&parts.0) || may_be_infinite(&parts.1),
        _ => false,
    }
}

/// Whether a set of the `.sets` notation plainly lies within [`finite_values`].
pub(crate) fn has_finite_members(set: &Term, infinite_sets: bool) -> bool {
    let (holds, finite) = (|set| has_finite_members(set, infinite_sets), |set| is_plainly_finite(set, infinite_sets));
    match (set.op(), set.args()) {
        _ if !set.sort().element().is_some_and(may_be_infinite) => true,
        (Op::Var(_), _) => !infinite_sets,
        (Op::Constant(value, _), _) => value.as_set().is_some_and(|set| set.is_empty()),
        // Its own declarations have this condition.
        (Op::Comprehension(_), _) => true,
        (Op::Listed | Op::First | Op::Second, values) => values.iter().all(|own| is_finite_value(own, infinite_sets)),
        (Op::Relations(arrow), [from, to]) => {
            finite(from) && (arrow.functional || finite(to)) && holds(from) && holds(to)
        }
        (Op::Intersection, [arrow, all]) if matches!((arrow.op(), all.op()), (Op::Relations(_), Op::FiniteSubsets)) => {
            arrow.args().iter().all(holds)
        }
        (Op::Intersection, sets) => sets.iter().any(holds),
        (Op::FiniteSubsets | Op::Union | Op::Product | Op::Override | Op::Compose, sets)
        | (Op::Domain | Op::Range | Op::Identity | Op::Inverse, sets)
        | (Op::If, [_, sets @ ..]) => sets.iter().all(holds),
        (Op::Difference | Op::Image | Op::Apply | Op::KeepRange | Op::DropRange, [set, _])
        | (Op::KeepDomain | Op::DropDomain, [_, set]) => holds(set),
        _ => false,
    }
}

fn is_finite_value(value: &Term, infinite_sets: bool) -> bool {
    match (value.op(), value.args()) {
        _ if !may_be_infinite(value.sort()) => true,
        (Op::Var(_), _) => !infinite_sets,
        (Op::Apply, [function, _]) => has_finite_members(function, infinite_sets),
        (Op::Pair | Op::If | Op::First | Op::Second, parts) => {
            parts.iter().all(|own| is_finite_value(own, infinite_sets))
        }
        _ => is_plainly_finite(value, infinite_sets) && has_finite_members(value, infinite_sets),
    }
}
