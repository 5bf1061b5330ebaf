//! The sort of an operator's result, which also checks its arguments.

use super::{Op, Sort, Term};

/// `None` where the arguments do not fit.
pub(super) fn result_sort(op: &Op, args: &[Term]) -> Option<Sort> {
    let sort = |index: usize| args.get(index).map(Term::sort);
    let element = |index: usize| sort(index)?.element();
    let sides = |index: usize| element(index)?.parts();
    let all = |wanted: &Sort| args.iter().all(|arg| arg.sort() == wanted);
    let relation = |from: &Sort, to: &Sort| Sort::set(Sort::pair(from.clone(), to.clone()));
    let when = |fits: bool, result: &Sort| fits.then(|| result.clone());
    if arity(op).is_some_and(|arity| arity != args.len()) {
        return None;
    }
    match op {
        Op::Var(var) => Some(var.sort().clone()),
        Op::Constant(_, sort) | Op::Opaque(_, sort) => Some(sort.clone()),
        Op::Not | Op::And | Op::Or | Op::Implies | Op::Forall(_) | Op::Exists(_) => when(all(&Sort::Bool), &Sort::Bool),
        Op::If => when(*sort(0)? == Sort::Bool && sort(1) == sort(2), sort(1)?),
        Op::Equal => when(sort(0) == sort(1), &Sort::Bool),
        Op::LessEqual | Op::Less => when(all(&Sort::Int), &Sort::Bool),
        Op::Add | Op::Subtract | Op::Negate | Op::Multiply | Op::Divide | Op::Modulo | Op::Power => {
            when(all(&Sort::Int), &Sort::Int)
        }
        Op::Pair => Some(Sort::pair(sort(0)?.clone(), sort(1)?.clone())),
        Op::First => Some(sort(0)?.parts()?.0.clone()),
        Op::Second => Some(sort(0)?.parts()?.1.clone()),
        Op::Construct(data, tag) => {
            when(args.len() <= 1 && data.constructors().get(*tag as usize)?.payload.as_ref() == sort(0), data)
        }
        Op::Is(tag) => when((*tag as usize) < sort(0)?.constructors().len(), &Sort::Bool),
        Op::Payload(tag) => sort(0)?.payload(*tag).cloned(),
        Op::In => when(sort(0) == element(1), &Sort::Bool),
        Op::Disjoint if args.is_empty() => Some(Sort::Bool),
        Op::Subset | Op::Disjoint | Op::Finite => when(element(0).is_some() && all(sort(0)?), &Sort::Bool),
        Op::Card => when(element(0).is_some(), &Sort::Int),
        Op::Min | Op::Max => when(*element(0)? == Sort::Int, &Sort::Int),
        Op::Nth => when(*element(0)? == Sort::Int && *sort(1)? == Sort::Int, &Sort::Int),
        Op::SumOver | Op::ProductOver => when(*sides(0)?.1 == Sort::Int, &Sort::Int),
        Op::Universe(element) => Some(Sort::set(element.clone())),
        Op::Listed => all(sort(0)?).then(|| sort(0).cloned().map(Sort::set))?,
        Op::Interval | Op::From | Op::UpTo => all(&Sort::Int).then(|| Sort::set(Sort::Int)),
        Op::Comprehension(vars) => {
            let tuple = vars.iter().map(|var| var.sort().clone()).reduce(Sort::pair)?;
            all(&Sort::Bool).then(|| Sort::set(tuple))
        }
        Op::Union | Op::Intersection | Op::Difference => when(element(0).is_some() && all(sort(0)?), sort(0)?),
        Op::Product => Some(relation(element(0)?, element(1)?)),
        Op::Subsets | Op::FiniteSubsets => element(0).and(sort(0).cloned().map(Sort::set)),
        Op::UnionOfAll | Op::IntersectionOfAll => when(element(0)?.element().is_some(), element(0)?),
        Op::Relations(_) => Some(Sort::set(relation(element(0)?, element(1)?))),
        Op::Domain => Some(Sort::set(sides(0)?.0.clone())),
        Op::Range => Some(Sort::set(sides(0)?.1.clone())),
        Op::Identity => Some(relation(element(0)?, element(0)?)),
        Op::Inverse => Some(relation(sides(0)?.1, sides(0)?.0)),
        Op::Compose => when(sides(0)?.1 == sides(1)?.0, &relation(sides(0)?.0, sides(1)?.1)),
        Op::Image => when(sides(0)?.0 == element(1)?, &Sort::set(sides(0)?.1.clone())),
        Op::Apply => when(sides(0)?.0 == sort(1)?, sides(0)?.1),
        Op::Override => when(sides(0)? == sides(1)?, sort(0)?),
        Op::KeepDomain | Op::DropDomain => when(element(0)? == sides(1)?.0, sort(1)?),
        Op::KeepRange | Op::DropRange => when(sides(0)?.1 == element(1)?, sort(0)?),
        Op::Closure => when(sides(0)?.0 == sides(0)?.1, sort(0)?),
    }
}

/// `None` for an operator that takes any number of arguments.
fn arity(op: &Op) -> Option<usize> {
    use Op::*;
    match op {
        Opaque(..) | And | Or | Add | Disjoint | Listed | Union | Intersection | Construct(..) => None,
        Var(_) | Constant(..) | Universe(_) => Some(0),
        Not | Forall(_) | Exists(_) | Negate | First | Second | Is(_) | Payload(_) | Finite | Card | Min | Max
        | SumOver | ProductOver | From | UpTo | Comprehension(_) | Subsets | FiniteSubsets | UnionOfAll
        | IntersectionOfAll | Domain | Range | Identity | Inverse | Closure => Some(1),
        Implies | Equal | LessEqual | Less | Subtract | Multiply | Divide | Modulo | Power | Pair | In | Subset
        | Nth | Interval | Difference | Product | Relations(_) | Compose | Image | Apply | Override | KeepDomain
        | DropDomain | KeepRange | DropRange => Some(2),
        If => Some(3),
    }
}
