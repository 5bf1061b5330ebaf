//! Tests against a set that is not written out, such as `Set(Nat)` or `A --> B`.

use super::quantifiers::untuple;
use super::{Evaluated, Evaluator, ill_sorted, too_large};
use crate::value::MOST_LISTED;
use crate::{Arrow, Op, SetValue, Sort, Term, Value, Var};

/// Up to this many members are tested one by one, rather than by working out a comprehension for whole runs.
const FEW: usize = 64;

impl Evaluator<'_> {
    /// Whether testing for membership is likely to cost less than writing the set out.
    pub(super) fn is_best_left_implicit(&self, set: &Term) -> bool {
        let set = self.unfolded(set);
        match set.op() {
            Op::Universe(sort) => !matches!(sort, Sort::Int | Sort::Given(_)),
            Op::Comprehension(_) | Op::Product | Op::Identity => true,
            Op::Subsets | Op::FiniteSubsets | Op::Relations(_) => true,
            Op::Union | Op::Intersection | Op::Difference | Op::If | Op::Inverse | Op::Override | Op::Domain => {
                set.size() > 64 || set.args().iter().any(|arg| self.is_best_left_implicit(arg))
            }
            Op::KeepDomain | Op::DropDomain | Op::KeepRange | Op::DropRange | Op::Compose => {
                set.size() > 64 || set.args().iter().any(|arg| self.is_best_left_implicit(arg))
            }
            _ => false,
        }
    }

    pub fn contains(&mut self, set: &Term, member: &Value) -> Evaluated<bool> {
        self.budget.poll()?;
        let set = self.unfolded(set);
        if !self.is_best_left_implicit(set) {
            return Ok(self.set(set)?.contains(member));
        }
        let as_set = || member.as_set().ok_or_else(ill_sorted);
        match (set.op(), set.args()) {
            (Op::Universe(_), _) => Ok(true),
            (Op::Comprehension(vars), [body]) => {
                let values = untuple(member, vars.len())?;
                self.with_bound(vars, &values, |own| own.truth(body))
            }
            (Op::If, [condition, then, otherwise]) => {
                let chosen = if self.truth(condition)? { then } else { otherwise };
                self.contains(chosen, member)
            }
            (Op::Union, sets) => self.some(sets, |own, set| own.contains(set, member)),
            (Op::Intersection, sets) => self.every(sets, |own, set| own.contains(set, member)),
            (Op::Difference, [kept, removed]) => self.meets_all([(kept, member, true), (removed, member, false)]),
            (Op::Subsets, [base]) => self.is_within(as_set()?, base),
            (Op::FiniteSubsets, [base]) => Ok(as_set()?.size().is_some() && self.is_within(as_set()?, base)?),
            (Op::Relations(arrow), [from, to]) => self.fits_arrow(as_set()?, *arrow, from, to),
            (Op::Domain, [relation]) => Ok(!self.images_of(relation, member)?.is_empty()),
            _ => self.contains_pair(set, member),
        }
    }

    fn contains_pair(&mut self, relation: &Term, pair: &Value) -> Evaluated<bool> {
        let (first, second) = pair.as_pair().ok_or_else(ill_sorted)?;
        match (relation.op(), relation.args()) {
            (Op::Product, [left, right]) => self.meets_all([(left, first, true), (right, second, true)]),
            (Op::Inverse, [inner]) => self.contains(inner, &Value::pair(second.clone(), first.clone())),
            (op @ (Op::KeepDomain | Op::DropDomain), [set, inner]) => {
                self.meets_all([(set, first, *op == Op::KeepDomain), (inner, pair, true)])
            }
            (op @ (Op::KeepRange | Op::DropRange), [inner, set]) => {
                self.meets_all([(inner, pair, true), (set, second, *op == Op::KeepRange)])
            }
            _ => Ok(self.images_of(relation, first)?.contains(second)),
        }
    }

    fn meets_all(&mut self, tests: [(&Term, &Value, bool); 2]) -> Evaluated<bool> {
        self.every(tests, |own, (set, member, wanted)| Ok(own.contains(set, member)? == wanted))
    }

    fn fits_arrow(&mut self, relation: &SetValue, arrow: Arrow, from: &Term, to: &Term) -> Evaluated<bool> {
        if arrow.functional && !relation.is_functional()
            || arrow.injective && !relation.is_injective().ok_or_else(too_large)?
        {
            return Ok(false);
        }
        self.every(
            [(relation.domain(), from, arrow.total), (relation.range(), to, arrow.surjective)],
            |own, (used, side, all)| {
                Ok(own.is_within(&used, side)?
                    && (!all || own.size(side)?.is_some() == used.size().is_some() && own.set(side)? == used))
            },
        )
    }

    fn is_within(&mut self, known: &SetValue, set: &Term) -> Evaluated<bool> {
        Ok(self.select(known, set, false)?.is_empty())
    }

    pub(super) fn is_subset(&mut self, small: &Term, large: &Term) -> Evaluated<bool> {
        match self.set(small) {
            Ok(known) => self.is_within(&known, large),
            Err(error) if error.is_too_hard() => {
                let member =
                    Var::of_generation("member".into(), 0, 1, small.sort().element().ok_or_else(ill_sorted)?.clone());
                let is_in = |set| Term::var(&member).is_in(set);
                match self.unfolded(small).op() {
                    _ if matches!(large.op(), Op::Universe(_)) => Ok(true),
                    Op::Comprehension(vars) if !vars.iter().any(|var| large.mentions(var)) => {
                        let tuple = Term::tuple_of(vars).is_in(large).negated();
                        Ok(!self.can_be(
                            vars,
                            &Term::all(self.unfolded(small).args().iter().cloned().chain([tuple])),
                            true,
                        )?)
                    }
                    _ => {
                        Ok(!self.can_be(std::slice::from_ref(&member), &is_in(small).implies(&is_in(large)), false)?)
                    }
                }
            }
            Err(error) => Err(error),
        }
    }

    pub(super) fn same_set(&mut self, left: &Term, right: &Term) -> Evaluated<bool> {
        match (self.set(left), self.set(right)) {
            (Ok(left), Ok(right)) => Ok(left == right),
            (Err(error), _) | (_, Err(error)) if !error.is_too_hard() => Err(error),
            _ if self.unfolded(left) == self.unfolded(right) => Ok(true),
            _ => self.every([(left, right), (right, left)], |own, (small, large)| own.is_subset(small, large)),
        }
    }

    /// The members of `known` that are in the set, or with `inside` false those that are not.
    pub(super) fn select(&mut self, known: &SetValue, set: &Term, inside: bool) -> Evaluated<SetValue> {
        if known.is_empty() {
            return Ok(known.clone());
        }
        let set = self.unfolded(set);
        let is_few = || known.size().is_some_and(|size| size <= FEW.into());
        let members = match (set.op(), set.args()) {
            _ if !self.is_best_left_implicit(set) => self.set(set)?,
            (Op::Universe(_), _) => known.clone(),
            (Op::Product, [left, right]) => known
                .filter_domain(&self.select(&known.domain(), left, true)?, true)
                .filter_range(&self.select(&known.range(), right, true)?, true),
            (Op::Union, sets) => {
                known.difference(&sets.iter().try_fold(known.clone(), |rest, set| self.select(&rest, set, false))?)
            }
            (Op::Intersection, sets) => {
                sets.iter().try_fold(known.clone(), |rest, set| self.select(&rest, set, true))?
            }
            (Op::Difference, [kept, removed]) => {
                let kept = self.select(known, kept, true)?;
                self.select(&kept, removed, false)?
            }
            _ if is_few() => self.select_one_by_one(known, set)?,
            (Op::Subsets | Op::FiniteSubsets, [base])
                if known.rows().iter().all(|(template, _)| template.is_finite_throughout())
                    && self.is_within(&known.union_of_all(), base)? =>
            {
                known.clone()
            }
            _ => match self.set(set) {
                Err(error) if error.is_too_hard() => self.select_one_by_one(known, set)?,
                whole => whole?,
            },
        };
        Ok(known.filter_by(&members, inside))
    }

    pub(super) fn select_one_by_one(&mut self, known: &SetValue, set: &Term) -> Evaluated<SetValue> {
        let members = known.members(MOST_LISTED).ok_or_else(too_large)?.into_iter();
        members
            .filter_map(|member| self.contains(set, &member).map(|is_in| is_in.then_some(member)).transpose())
            .collect()
    }
}
