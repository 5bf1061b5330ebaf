//! Terms whose value is a set, written out as runs.

use super::{Evaluated, Evaluator, definition, ill_sorted, too_large};
use crate::value::MOST_LISTED;
use crate::{Integer, Op, Reason, SetValue, Term, Value, universe};

impl Evaluator<'_> {
    pub fn set(&mut self, term: &Term) -> Evaluated<SetValue> {
        match self.value(term)? {
            Value::Set(set) => Ok(set),
            _ => Err(ill_sorted()),
        }
    }

    pub(super) fn compute_set(&mut self, term: &Term) -> Evaluated<SetValue> {
        let listed = |set: Option<SetValue>| set.ok_or_else(too_large);
        match (term.op(), term.args()) {
            (Op::Universe(sort), _) => listed(universe(sort, self.model)),
            (Op::Comprehension(vars), [body]) => self.comprehension(vars, body),
            (Op::Intersection, sets) => self.intersection(sets),
            (Op::Difference, [kept, removed]) => {
                let kept = self.set(kept)?;
                self.select(&kept, removed, false)
            }
            (Op::Relations(arrow), [from, to]) => {
                let (from, to) = (self.set(from)?, self.set(to)?);
                let candidates = match arrow.functional {
                    true => from.functions_to(&to, arrow.total),
                    false => from.product(&to).and_then(|pairs| pairs.subsets()),
                };
                self.select_one_by_one(&listed(candidates)?, term)
            }
            (Op::Compose, [first, second]) => {
                let first = self.set(first)?;
                first.compose(&self.starting_in(second, &first.range())?, self.budget)?.ok_or_else(too_large)
            }
            (Op::Image, [inverse, set]) if let (Op::Inverse, [relation]) = (inverse.op(), inverse.args()) => {
                Ok(self.set(&Term::binary(Op::KeepRange, relation, set))?.domain())
            }
            (Op::Image, [relation, set]) => match self.set(set) {
                Ok(set) => Ok(self.starting_in(relation, &set)?.range()),
                Err(error) if error.is_too_hard() => {
                    Ok(self.set(&Term::binary(Op::KeepDomain, set, relation))?.range())
                }
                Err(error) => Err(error),
            },
            (op @ (Op::KeepDomain | Op::DropDomain), [set, relation]) => match self.set(relation) {
                Ok(pairs) => Ok(pairs.filter_domain(&self.select(&pairs.domain(), set, true)?, *op == Op::KeepDomain)),
                Err(error) if error.is_too_hard() && *op == Op::KeepDomain => {
                    let set = self.set(set)?;
                    self.starting_in(relation, &set)
                }
                Err(error) => Err(error),
            },
            (op @ (Op::KeepRange | Op::DropRange), [relation, set]) => {
                let pairs = self.set(relation)?;
                Ok(pairs.filter_range(&self.select(&pairs.range(), set, true)?, *op == Op::KeepRange))
            }
            (Op::Closure, [relation]) => {
                let step = self.set(relation)?;
                let (mut closure, mut newest) = (step.clone(), step.clone());
                while !newest.is_empty() {
                    self.budget.check()?;
                    self.steps += (newest.rows().len() * step.rows().len()) as u64;
                    newest = newest.compose(&step, self.budget)?.ok_or_else(too_large)?.difference(&closure);
                    closure = closure.union(&newest);
                }
                Ok(closure)
            }
            _ => self.set(&definition(term)?),
        }
    }

    /// `None` for an infinite set.
    pub(super) fn size(&mut self, set: &Term) -> Evaluated<Option<Integer>> {
        let set = self.unfolded(set);
        let size = match (set.op(), set.args()) {
            (Op::Product, [left, right]) => match (self.size(left)?, self.size(right)?) {
                (Some(zero), _) | (_, Some(zero)) if zero.is_zero() => return Ok(Some(zero)),
                (left, right) => left.zip(right).map(|(left, right)| left.checked_mul(&right)),
            },
            (Op::Subsets | Op::FiniteSubsets, [base]) => {
                self.size(base)?.map(|size| Integer::from(2).checked_pow(&size))
            }
            (Op::Identity | Op::Inverse, [base]) => return self.size(base),
            _ => return Ok(self.set(set)?.size()),
        };
        size.map(|size| size.ok_or_else(|| Reason::too_many_digits().into())).transpose()
    }

    /// Starts from the first operand that can be written out, and tests its members against the others.
    pub(super) fn intersection(&mut self, sets: &[Term]) -> Evaluated<SetValue> {
        let mut order: Vec<&Term> = sets.iter().collect();
        order.sort_by_key(|set| self.is_best_left_implicit(set));
        for start in &order {
            match self.set(start) {
                Ok(known) => {
                    let mut others = order.iter().filter(|other| !other.is_same(start));
                    return others.try_fold(known, |known, other| self.select(&known, other, true));
                }
                Err(error) if error.is_too_hard() => {}
                Err(error) => return Err(error),
            }
        }
        Err(too_large())
    }

    /// The pairs of the relation whose first part is in the set.
    fn starting_in(&mut self, relation: &Term, set: &SetValue) -> Evaluated<SetValue> {
        match self.set(relation) {
            Ok(pairs) => Ok(pairs.filter_domain(set, true)),
            Err(error) if error.is_too_hard() => {
                let mut rows = Vec::new();
                for first in set.members(MOST_LISTED).ok_or(error)? {
                    let pairs = SetValue::singleton(&first).product(&self.images_of(relation, &first)?);
                    rows.extend_from_slice(pairs.ok_or_else(too_large)?.rows());
                }
                Ok(SetValue::from_rows(rows))
            }
            Err(error) => Err(error),
        }
    }

    /// The image of one value, without writing out the whole relation.
    pub(super) fn images_of(&mut self, relation: &Term, argument: &Value) -> Evaluated<SetValue> {
        let relation = self.unfolded(relation);
        match (relation.op(), relation.args()) {
            (Op::Comprehension(vars), [body]) if let Some((last, leading @ [_, ..])) = vars.split_last() => {
                let values = super::quantifiers::untuple(argument, leading.len())?;
                self.with_bound(leading, &values, |own| own.comprehension(std::slice::from_ref(last), body))
            }
            (Op::Union, relations) => relations.iter().try_fold(SetValue::default(), |images, relation| {
                Ok(images.union(&self.images_of(relation, argument)?))
            }),
            (Op::Override, [old, new]) => {
                let images = self.images_of(new, argument)?;
                if images.is_empty() { self.images_of(old, argument) } else { Ok(images) }
            }
            (Op::Product | Op::Identity | Op::KeepDomain, [set, ..]) if !self.contains(set, argument)? => {
                Ok(SetValue::default())
            }
            (Op::DropDomain, [set, _]) if self.contains(set, argument)? => Ok(SetValue::default()),
            (Op::Product, [_, images]) => self.set(images),
            (Op::Identity, _) => Ok(SetValue::singleton(argument)),
            (Op::KeepDomain | Op::DropDomain, [_, inner]) => self.images_of(inner, argument),
            (Op::Compose, [first, second]) => {
                let between = self.images_of(first, argument)?;
                Ok(self.starting_in(second, &between)?.range())
            }
            _ => Ok(self.set(relation)?.image(&SetValue::singleton(argument))),
        }
    }
}
