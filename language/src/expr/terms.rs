//! Terms that more than one reader builds.

use setspec_solver::{Arrow, Op, Sort, Term};

pub(crate) fn is_inhabited(set: &Term) -> Term {
    set.equals(&Term::empty_set(set.sort().element().cloned().unwrap_or(Sort::Int))).negated()
}

pub(crate) fn is_function(relation: &Term) -> Term {
    let (from, to) = relation.sort().element().and_then(Sort::parts).unwrap_or((&Sort::Int, &Sort::Int));
    let sides = [from, to].map(|sort| Term::new(Op::Universe(sort.clone()), []));
    relation.is_in(&Term::new(Op::Relations(Arrow { functional: true, ..Arrow::default() }), sides))
}

pub(crate) fn pair_parts(pair: &Term) -> [Term; 2] {
    match (pair.op(), pair.args()) {
        (Op::Pair, [first, second]) => [first.clone(), second.clone()],
        _ => [Op::First, Op::Second].map(|op| Term::unary(op, pair)),
    }
}
