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
