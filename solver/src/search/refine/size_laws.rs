//! The laws that tie the size of a relation to those of its domain and range, and that of a product or a power set to
//! those of its operands.

use rustc_hash::FxHashSet;
use setspec_logic::{Op, Term, sort_size};

use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::search::encode::Encoder;
use crate::search::family::{FamilyId, Node, Shape};
use crate::search::flow::Flows;

/// After this many rounds, injections and surjections are counted even though the problem counts nothing;
/// after four times as many, plain functions too.
const ROUNDS_BEFORE_PIGEONHOLES: u32 = 8;

#[derive(Default)]
pub(super) struct SizeLaws {
    /// The sets whose laws have been stated.
    stated: FxHashSet<Term>,
}

impl SizeLaws {
    /// States the laws of these counts, and has networks cover them. Given the `round`, it also states the costly laws
    /// that are due.
    pub fn state(&mut self, encoder: &mut Encoder, flows: &mut Flows, mut pending: Vec<usize>, round: Option<u32>) {
        let mut known = encoder.counts.len();
        if let Some(round) = round {
            let is_due =
                |(_, is_plain): &mut (Term, bool)| round >= ROUNDS_BEFORE_PIGEONHOLES << (2 * u32::from(*is_plain));
            let due: Vec<_> = encoder.pigeonholes.extract_if(.., is_due).collect();
            due.iter().for_each(|(relation, _)| self.state_size_laws(encoder, relation));
            if round == ROUNDS_BEFORE_PIGEONHOLES {
                pending.iter().for_each(|&count| self.state_sizes_of_power_sets(encoder, encoder.counts[count].family));
            }
        }
        let mut done = Vec::new();
        loop {
            // Laws bring counts of their own, such as that of a domain. Covering them now saves building a network again.
            pending.extend(std::mem::replace(&mut known, encoder.counts.len())..known);
            let Some(count) = pending.pop() else { return flows.cover_counts(encoder, &done) };
            let own = &encoder.counts[count];
            let (family, shape, set) = (own.family, own.shape, own.set.clone());
            self.state_size_laws(encoder, &set);
            let leaves = encoder.families[family].leaves(shape);
            self.state_size_laws_within(encoder, family, leaves.into_iter().map(Shape::node));
            done.push(count);
        }
    }

    /// States the laws on the size of a counted set, or of a derived set that it is made from.
    fn state_size_laws(&mut self, encoder: &mut Encoder, set: &Term) {
        if !self.stated.insert(set.clone()) {
            return;
        }
        match (set.op(), set.args()) {
            (Op::Domain | Op::Range, [relation]) => self.state_size_laws(encoder, relation),
            (Op::Image, [relation, firsts]) => {
                let restricted = encoder.simplifier.make(Op::KeepDomain, [firsts, relation]);
                self.state_relation_laws(encoder, &restricted, set.clone());
            }
            (Op::Subsets | Op::FiniteSubsets, [base]) => {
                let size = encoder.count(base);
                let exponent = encoder.term_for(size);
                let power = encoder.code(&Term::binary(Op::Power, &Term::int(2), &exponent));
                state_size(encoder, set, &power);
            }
            // A restriction's filter is a product with a whole type, whose size says nothing about the relation.
            (Op::Product, sides)
                if sides.iter().any(|side| side.is_universe() && sort_size(side.element_sort()).is_none()) => {}
            (Op::Product, [left, right]) => {
                let (left, right) = (encoder.count(left), encoder.count(right));
                let product = encoder.product(&left, &right);
                state_size(encoder, set, &product);
            }
            _ if set.element_sort().parts().is_some() => {
                let range = encoder.simplifier.make(Op::Range, [set]);
                self.state_relation_laws(encoder, set, range);
            }
            _ => {}
        }
    }

    /// States the laws of the derived sets in a count.
    fn state_size_laws_within(&mut self, encoder: &mut Encoder, family: FamilyId, nodes: impl Iterator<Item = usize>) {
        for node in nodes {
            if let Node::Derived(set) = encoder.families[family].nodes[node].clone() {
                self.state_size_laws(encoder, &set);
            }
        }
    }

    /// A counted set of sets may have to fit in one of the family's power sets.
    fn state_sizes_of_power_sets(&mut self, encoder: &mut Encoder, family: FamilyId) {
        let is_power_set =
            |node: &Node| matches!(node, Node::Derived(set) if matches!(set.op(), Op::Subsets | Op::FiniteSubsets));
        let nodes = encoder.families[family].nodes.iter().enumerate().filter(|(_, node)| is_power_set(node));
        let nodes: Vec<usize> = nodes.map(|(node, _)| node).collect();
        self.state_size_laws_within(encoder, family, nodes.into_iter());
    }

    fn state_relation_laws(&mut self, encoder: &mut Encoder, relation: &Term, range: Term) {
        if !encoder.simplifier.finiteness.may_stand_for_members(relation) {
            return;
        }
        self.stated.insert(relation.clone());
        let domain = encoder.simplifier.make(Op::Domain, [relation]);
        let (is_finite, size) = (encoder.finite(relation), encoder.count(relation));
        for (side, has_no_fork) in [(domain, encoder.functional(relation)), (range, encoder.injective(relation))] {
            let side_size = encoder.count(&side);
            let (is_no_larger, is_smaller) =
                (encoder.engine.at_most(&side_size, &size), encoder.engine.less(&side_size, &size));
            let has_members = encoder.engine.less(&Linear::default(), &side_size);
            let is_empty = encoder.engine.not_positive(size.clone());
            let laws = [
                is_no_larger,
                encoder.engine.iff(is_smaller, !has_no_fork),
                encoder.engine.or([is_empty, has_members]),
            ];
            let laws = encoder.engine.and(laws);
            let law = encoder.engine.or([!is_finite, laws]);
            encoder.require(Rule::SizeOfSides, law);
        }
    }
}

fn state_size(encoder: &mut Encoder, set: &Term, size: &Linear) {
    let operands: Lits = set.args().iter().map(|operand| encoder.finite(operand)).collect();
    let own_size = encoder.count(set);
    let (is_finite, has_size) = (encoder.engine.and(operands), encoder.engine.equal(&own_size, size));
    let law = encoder.engine.or([!is_finite, has_size]);
    encoder.require(Rule::SizeOfOperator, law);
}
