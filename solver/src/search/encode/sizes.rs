//! Counts, and the laws that tie the size of a relation to those of its domain and range.

use rustc_hash::FxHashSet;
use setspec_logic::{Op, Sort, Term, sort_size};

use super::claims::few_values;
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::sat::Lit;
use crate::search::family::{FamilyId, Node, PointId};
use crate::search::relevance::Need;
use crate::search::{Count, Coverage, Search, Stated};

impl Search<'_> {
    /// The size of the set where it is finite, and some natural number where it is not.
    pub(in crate::search) fn count(&mut self, set: &Term) -> Linear {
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
            self.counts[known].is_auxiliary &= self.is_stating_laws;
            return self.counts[known].size.into();
        }
        let size = self.engine.new_int();
        let is_natural = self.engine.at_most(&Linear::default(), &size.into());
        self.engine.add_clause([is_natural]);
        let leaves = self.families[family].leaves(shape);
        let needs = self.support(family, &leaves);
        self.needs.with(Need::Integer(size), needs);
        self.families[family].counts.insert(shape, self.counts.len());
        let is_flat = self.families[family].is_flat(&leaves);
        self.counts.push(Count {
            set: set.clone(),
            family,
            shape,
            size,
            is_flat,
            coverage: Coverage::Outside,
            is_auxiliary: self.is_stating_laws,
            witnesses: Vec::new(),
        });
        size.into()
    }

    pub(in crate::search) fn number_true(&mut self, lits: impl IntoIterator<Item = Lit>) -> Linear {
        lits.into_iter().fold(Linear::default(), |sum, lit| &sum + &self.indicator(lit))
    }

    /// For each point, whether it differs from all before it.
    pub(in crate::search) fn first_occurrences(&mut self, family: FamilyId, points: &[PointId]) -> Vec<Lit> {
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
    pub(in crate::search) fn sort_size(&mut self, sort: &Sort) -> Option<Linear> {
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

    /// States the laws on the size of a counted set, or of a derived set that it is made from.
    pub(in crate::search) fn state_size_laws(&mut self, set: &Term) {
        if !self.stated.insert(Stated::SizeLaws(set.clone())) {
            return;
        }

        match (set.op(), set.args()) {
            (Op::Domain | Op::Range, [relation]) => self.state_size_laws(relation),
            (Op::Image, [relation, firsts]) => {
                let restricted = self.simplifier.make(Op::KeepDomain, [firsts, relation]);
                self.state_relation_laws(&restricted, set.clone());
            }
            (Op::Subsets | Op::FiniteSubsets, [base]) => {
                let size = self.count(base);
                let exponent = self.term_for(size);
                let power = self.code(&Term::binary(Op::Power, &Term::int(2), &exponent));
                self.state_size(set, &power);
            }
            // A restriction's filter is a product with a whole type, whose size says nothing about the relation.
            (Op::Product, sides)
                if sides.iter().any(|side| side.is_universe() && sort_size(side.element_sort()).is_none()) => {}
            (Op::Product, [left, right]) => {
                let (left, right) = (self.count(left), self.count(right));
                let product = self.product(&left, &right);
                self.state_size(set, &product);
            }
            _ if set.element_sort().parts().is_some() => {
                let range = self.simplifier.make(Op::Range, [set]);
                self.state_relation_laws(set, range);
            }
            _ => {}
        }
    }

    /// States the laws of the derived sets in a count.
    pub(in crate::search) fn state_size_laws_within(&mut self, family: FamilyId, nodes: impl Iterator<Item = usize>) {
        for node in nodes {
            if let Node::Derived(set) = self.families[family].nodes[node].clone() {
                self.state_size_laws(&set);
            }
        }
    }

    /// A counted set of sets may have to fit in one of the family's power sets.
    pub(in crate::search) fn state_sizes_of_power_sets(&mut self, family: FamilyId) {
        let is_power_set =
            |node: &Node| matches!(node, Node::Derived(set) if matches!(set.op(), Op::Subsets | Op::FiniteSubsets));
        let nodes = self.families[family].nodes.iter().enumerate().filter(|(_, node)| is_power_set(node));
        self.state_size_laws_within(family, nodes.map(|(node, _)| node).collect::<Vec<_>>().into_iter());
    }

    fn state_size(&mut self, set: &Term, size: &Linear) {
        let operands: Lits = set.args().iter().map(|operand| self.finite(operand)).collect();
        let own_size = self.count(set);
        let (is_finite, has_size) = (self.engine.and(operands), self.engine.equal(&own_size, size));
        let law = self.engine.or([!is_finite, has_size]);
        self.require(law);
    }

    /// Each side is no larger than the relation, and as large exactly when no value on it is in two pairs.
    fn state_relation_laws(&mut self, relation: &Term, range: Term) {
        if !self.simplifier.finiteness.may_stand_for_members(relation) {
            return;
        }
        self.stated.insert(Stated::SizeLaws(relation.clone()));
        let domain = self.simplifier.make(Op::Domain, [relation]);
        let (is_finite, size) = (self.finite(relation), self.count(relation));
        for (side, has_no_fork) in [(domain, self.functional(relation)), (range, self.injective(relation))] {
            let side_size = self.count(&side);
            let (is_no_larger, is_smaller) =
                (self.engine.at_most(&side_size, &size), self.engine.less(&side_size, &size));
            let has_members = self.engine.less(&Linear::default(), &side_size);
            let is_empty = self.engine.not_positive(size.clone());
            let laws =
                [is_no_larger, self.engine.iff(is_smaller, !has_no_fork), self.engine.or([is_empty, has_members])];
            let laws = self.engine.and(laws);
            let law = self.engine.or([!is_finite, laws]);
            self.require(law);
        }
    }
}
