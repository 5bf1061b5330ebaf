//! Shorthands for the terms that B's operators are stated in.

use setspec_solver::{Arrow, Integer, Op, Sort, Term, Var};

use crate::b::syntax::{Formula, Kind};
use crate::b::token::Infix;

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

pub(super) fn is_inhabited(set: &Term) -> Term {
    set.equals(&Term::empty_set(element(set.sort()))).negated()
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

pub(super) fn is_function(relation: &Term) -> Term {
    let (from, to) = sides(relation.sort());
    let partial = Arrow { functional: true, ..Arrow::default() };
    relation.is_in(&Term::binary(Op::Relations(partial), &universe(&from), &universe(&to)))
}

pub(super) fn integer(digits: &str) -> Integer {
    digits
        .strip_prefix("0x")
        .map_or_else(|| Integer::parse(digits, 10), |hex| Integer::parse(hex, 16))
        .unwrap_or_default()
}

/// The value of a definition that sets MAXINT or MININT, such as `2**31 - 1`.
pub(super) fn evaluate_bound(formula: &Formula) -> Option<Integer> {
    Integer::parse(&small_number(formula)?.to_string(), 10)
}

fn small_number(formula: &Formula) -> Option<i128> {
    match &formula.bare().kind {
        Kind::Integer(digits) if digits.len() < 40 => integer(digits).to_string().parse().ok(),
        Kind::Negate(operand) => small_number(operand)?.checked_neg(),
        Kind::Infix(operator, left, right) => {
            let (left, right) = (small_number(left)?, small_number(right)?);
            match operator {
                Infix::Plus => left.checked_add(right),
                Infix::Minus => left.checked_sub(right),
                Infix::Times => left.checked_mul(right),
                Infix::Divide => left.checked_div(right),
                Infix::Power => left.checked_pow(right.try_into().ok()?),
                _ => None,
            }
        }
        _ => None,
    }
}
