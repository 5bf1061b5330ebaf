//! Which operators are likeliest to be why there is no answer.

use setspec_logic::{Op, Sort, Term};

/// How hard the term's own operator is for the solver, higher for harder. `None` where it is rarely a trouble.
pub fn difficulty(term: &Term) -> Option<u8> {
    let is_open = |own: &&Term| !own.free_variables().is_empty();
    let (bound, args) = (term.op().bound(), term.args());
    let is_built = |set: &Term| {
        !set.element_sort().is_scalar()
            || set.has_quantifier()
            || matches!(set.op(), Op::Domain | Op::Range | Op::Image)
    };
    Some(match (term.op(), args) {
        (Op::SumOver | Op::ProductOver | Op::Closure, _) => 6,
        (Op::Power, _) if is_open(&term) => 5,
        (Op::Multiply, _) if args.iter().filter(is_open).count() > 1 => 5,
        (Op::Divide | Op::Modulo, [_, divisor]) if is_open(&divisor) => 5,
        (Op::Card, [set]) if is_built(set) => 4,
        _ if bound.iter().map(|var| var.sort()).any(Sort::involves_sets) => 4,
        (_, [body]) if bound.len() > 1 || !bound.is_empty() && body.has_quantifier() => 3,
        (Op::Compose, _) => 2,
        (Op::Relations(_), _) => 1,
        _ => return None,
    })
}
