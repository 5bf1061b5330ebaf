//! Counts: the size of a set as an integer unknown, where its form gives no formula.

use rustc_hash::FxHashSet;
use setspec_logic::{Op, Sort, Term, sort_size};

use super::Encoder;
use super::claims::few_values;
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::Count;
use crate::search::family::{FamilyId, PointId};
use crate::search::relevance::Need;

impl Encoder<'_> {
    /// The size of the set where it is finite, and some natural number where it is not.
    pub fn count(&mut self, set: &Term) -> Linear {
        let set = &self.settled(set);
        let sort = set.element_sort();
        match (set.op(), set.args()) {
            (Op::Constant(value, _), _) if let Some(size) = value.as_set().and_then(|set| set.size()) => {
                return Linear::constant(size);
            }
            (Op::Universe(_), _) if let Some(size) = self.sort_size(sort) => return size,
            (Op::Interval, [first, last]) => {
                let length = &self.code(last).plus(1) - &self.code(first);
                let is_empty = self.engine.not_positive(length.clone());
                return self.conditional(is_empty, &Linear::default(), &length);
            }
            (Op::Inverse | Op::Identity, [base]) => return self.count(base),
            _ => {}
        }
        if let Some(values) = few_values(sort) {
            let members: Lits = values.iter().map(|value| self.member(value, set)).collect();
            return self.number_true(members);
        } else if sort.carries_data() {
            return self.split_by_constructor(set).iter().fold(Linear::default(), |size, share| match share.sort() {
                Sort::Bool => {
                    let is_member = self.literal(share);
                    &size + &self.indicator(is_member)
                }
                _ => &size + &self.count(share),
            });
        }
        self.new_count(set)
    }

    fn new_count(&mut self, set: &Term) -> Linear {
        let family = self.family(set.element_sort());
        let shape = self.shape(family, set);
        if let Some(&known) = self.families[family].counts.get(&shape) {
            self.counts[known].is_auxiliary &= self.is_auxiliary;
            return self.counts[known].size.into();
        }
        let size = self.engine.new_int(|| Term::unary(Op::Card, set));
        let is_natural = self.engine.at_most(&Linear::default(), &size.into());
        self.fact(Rule::NaturalSize, &[], is_natural);
        let leaves = self.families[family].leaves(shape);
        let needs = self.support(family, &leaves);
        self.needs.with(Need::Integer(size), needs);
        self.families[family].counts.insert(shape, self.counts.len());
        let is_flat = self.families[family].is_flat(&leaves);
        self.counts.push(Count { set: set.clone(), family, shape, size, is_flat, is_auxiliary: self.is_auxiliary });
        size.into()
    }

    pub fn number_true(&mut self, lits: impl IntoIterator<Item = Lit>) -> Linear {
        lits.into_iter().map(|lit| self.indicator(lit)).sum()
    }

    /// For each point, whether it differs from all before it.
    pub fn first_occurrences(&mut self, family: FamilyId, points: &[PointId]) -> Vec<Lit> {
        // Constants are equal only where they are one point, so a long list of them costs no comparisons.
        let (mut unknowns, mut constants) = (Vec::new(), FxHashSet::default());
        let is_first = |(position, &point): (usize, &PointId)| {
            let is_constant = self.families[family].points[point].term.as_constant().is_some();
            if is_constant && !constants.insert(point) || !self.can_go_on() {
                return Lit::FALSE;
            }
            let rivals = if is_constant { &unknowns } else { &points[..position] };
            let differs: Lits = rivals.iter().map(|&earlier| !self.same_point(family, earlier, point)).collect();
            unknowns.extend((!is_constant).then_some(point));
            self.engine.and(differs)
        };
        points.iter().enumerate().map(is_first).collect()
    }

    /// The number of values of a finite sort, where it is linear in the sizes of the given types.
    pub fn sort_size(&mut self, sort: &Sort) -> Option<Linear> {
        match sort {
            _ if let Some(size) = sort_size(sort) => Some(Linear::constant(size)),
            Sort::Given(name) => Some(self.given_size(name)),
            Sort::Pair(parts) => {
                let (constant, other) =
                    if sort_size(&parts.0).is_some() { (&parts.0, &parts.1) } else { (&parts.1, &parts.0) };
                let factor = sort_size(constant)?.into();
                Some(self.sort_size(other)?.times(&factor))
            }
            _ => None,
        }
    }
}
