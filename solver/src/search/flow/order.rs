//! The one law of intervals: where `p <= q`, no edge carries more below `p` than below `q`.

use super::counting::FEW_CUTS;
use super::graph::ENTRY;
use super::{Mark, Network};
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::encode::Encoder;

/// Up to this many instances of the law are stated before any candidate breaks one.
const FEW_INSTANCES: usize = 120;

impl Network {
    /// Ties go to the earlier cut, so that one literal serves both directions.
    pub(super) fn precedes(&self, encoder: &mut Encoder, first: usize, second: usize) -> Lit {
        let (earlier, later) = (&self.cuts[first.min(second)], &self.cuts[first.max(second)]);
        encoder.engine.at_most(earlier, later).with_sign(first < second)
    }

    pub(super) fn state_laws_in_advance(&mut self, encoder: &mut Encoder) {
        let cuts = self.cuts.len();
        if cuts == 0 {
            self.state_growth(encoder, Lit::TRUE, Mark::Floor, Mark::Ceiling);
        }
        for cut in 0..cuts {
            self.state_growth(encoder, Lit::TRUE, Mark::Floor, Mark::Cut(cut));
            self.state_growth(encoder, Lit::TRUE, Mark::Cut(cut), Mark::Ceiling);
        }
        if cuts <= FEW_CUTS || cuts * cuts * self.graph.edges.len() <= 2 * FEW_INSTANCES {
            for first in 0..cuts {
                (0..cuts).filter(|&second| second != first).for_each(|second| self.state_order(encoder, first, second));
            }
        }
    }

    fn state_order(&mut self, encoder: &mut Encoder, first: usize, second: usize) {
        if self.ordered_pairs.insert((first, second)) {
            let precedes = self.precedes(encoder, first, second);
            self.state_growth(encoder, precedes, Mark::Cut(first), Mark::Cut(second));
        }
    }

    fn state_growth(&self, encoder: &mut Encoder, premise: Lit, from: Mark, to: Mark) {
        if premise == Lit::FALSE {
            return;
        }
        // The entry's flow is the sum of others, wherever there are any.
        for edge in (0..self.graph.edges.len()).filter(|&edge| edge != ENTRY || self.graph.states.is_empty()) {
            let grows = encoder.engine.at_most(&self.flow(from, edge), &self.flow(to, edge));
            encoder.fact(Rule::FlowOrder, &[premise], grows);
        }
    }

    /// The cuts as the candidate orders them.
    pub(super) fn order_of_cuts(&self, encoder: &Encoder) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.cuts.len()).collect();
        order.sort_by_cached_key(|&cut| encoder.engine.value(&self.cuts[cut]));
        order
    }

    /// Adds the instances of the law, and the sizes for this order of the cuts, that the candidate breaks.
    pub(super) fn check_laws(&mut self, encoder: &mut Encoder, order: &[usize]) {
        for pair in order.windows(2) {
            let shrinks = |(below, above)| encoder.engine.value(below) > encoder.engine.value(above);
            if self.flows[pair[0]].iter().zip(&self.flows[pair[1]]).any(shrinks) {
                self.state_order(encoder, pair[0], pair[1]);
            }
        }
        for piecewise in &self.piecewise {
            let own_order: Vec<usize> = order.iter().copied().filter(|cut| piecewise.cuts.contains(cut)).collect();
            let size = self.size_in_order(piecewise.function, &own_order, &|lit| encoder.engine.holds(lit));
            if encoder.engine.value(&size) != encoder.engine.value(&piecewise.size) {
                self.state_size_in_order(encoder, piecewise, &own_order);
            }
        }
    }
}
