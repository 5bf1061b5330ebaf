//! Terms whose value is an integer.

use super::{Evaluated, Evaluator, ill_sorted, too_large, undefined};
use crate::value::MOST_LISTED;
use crate::{Integer, Op, Reason, Term, Value};

impl Evaluator<'_> {
    pub(super) fn compute_integer(&mut self, term: &Term) -> Evaluated<Integer> {
        let defined = |result: Option<Integer>| result.ok_or_else(|| undefined(term));
        match (term.op(), term.args()) {
            (Op::Add, args) => args.iter().try_fold(Integer::ZERO, |sum, arg| Ok(&sum + &self.integer(arg)?)),
            (Op::Negate, [arg]) => Ok(-&self.integer(arg)?),
            (Op::Card, [set]) => defined(self.size(set)?),
            (Op::Min, [set]) => defined(self.set(set)?.runs().next().and_then(|run| run.first)),
            (Op::Max, [set]) => defined(self.set(set)?.runs().last().and_then(|run| run.last)),
            (Op::Nth, [set, rank]) => {
                let (set, rank) = (self.set(set)?, self.integer(rank)?);
                defined(set.size().and_then(|_| set.nth(&rank)))
            }
            (Op::SumOver | Op::ProductOver, [pairs]) => {
                let pairs = self.set(pairs)?;
                defined(pairs.size())?;
                let pairs = pairs.members(MOST_LISTED).ok_or_else(too_large)?;
                let mut seconds = pairs.iter().filter_map(Value::as_pair).filter_map(|(_, second)| second.as_int());
                match term.op() {
                    Op::SumOver => Ok(seconds.fold(Integer::ZERO, |sum, second| &sum + second)),
                    _ => seconds.try_fold(Integer::ONE, |so_far, second| product(&so_far, second)),
                }
            }
            (op, [left, right]) => {
                let (a, b) = (self.integer(left)?, self.integer(right)?);
                match op {
                    Op::Subtract => Ok(&a - &b),
                    Op::Multiply => product(&a, &b),
                    Op::Divide => defined((!b.is_zero()).then(|| a.div_truncate(&b))),
                    Op::Modulo => defined((!a.is_negative() && b.is_positive()).then(|| a.modulo(&b))),
                    Op::Power if b.is_negative() => defined(None),
                    Op::Power => power(&a, &b),
                    _ => Err(ill_sorted()),
                }
            }
            _ => Err(ill_sorted()),
        }
    }

    /// `None` for an infinite set.
    pub(super) fn size(&mut self, set: &Term) -> Evaluated<Option<Integer>> {
        let set = self.unfolded(set);
        match (set.op(), set.args()) {
            (Op::Product, [left, right]) => match (self.size(left)?, self.size(right)?) {
                (Some(zero), _) | (_, Some(zero)) if zero.is_zero() => Ok(Some(zero)),
                (Some(left), Some(right)) => product(&left, &right).map(Some),
                _ => Ok(None),
            },
            (Op::Subsets | Op::FiniteSubsets, [base]) => {
                self.size(base)?.map(|size| power(&2.into(), &size)).transpose()
            }
            (Op::Identity | Op::Inverse, [base]) => self.size(base),
            _ => Ok(self.set(set)?.size()),
        }
    }
}

fn product(a: &Integer, b: &Integer) -> Evaluated<Integer> {
    if a.can_multiply(b) { Ok(a * b) } else { Err(Reason::too_many_digits().into()) }
}

fn power(base: &Integer, exponent: &Integer) -> Evaluated<Integer> {
    if base.abs() <= Integer::ONE && exponent.is_positive() {
        return Ok(if exponent.modulo(&2.into()).is_zero() { base.abs() } else { base.clone() });
    }
    let exponent = exponent.to_usize().filter(|exponent| exponent.saturating_mul(base.bits()) <= Integer::MOST_BITS);
    Ok(base.pow(exponent.ok_or_else(Reason::too_many_digits)?))
}
