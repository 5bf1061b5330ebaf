//! The one law of intervals: where `p <= q`, no edge carries more below `p` than below `q`.

use super::counting::FEW_CUTS;
use super::graph::ENTRY;
use super::{Mark, Network};
use crate::sat::Lit;
use crate::search::Search;

/// Up to this many instances of the law are stated before any candidate breaks one.
const FEW_INSTANCES: usize = 120;

impl Search<'_> {
    /// Ties go to the earlier cut, so that one literal serves both directions.
    pub(super) fn precedes(&mut self, network: &Network, first: usize, second: usize) -> Lit {
        let (earlier, later) = (&network.cuts[first.min(second)].1, &network.cuts[first.max(second)].1);
        self.engine.at_most(earlier, later).with_sign(first < second)
    }

    pub(super) fn state_laws_in_advance(&mut self, network: &mut Network) {
        let cuts = network.cuts.len();
        if cuts == 0 {
            self.state_growth(network, Lit::TRUE, Mark::Floor, Mark::Ceiling);
        }
        for cut in 0..cuts {
            self.state_growth(network, Lit::TRUE, Mark::Floor, Mark::Cut(cut));
            self.state_growth(network, Lit::TRUE, Mark::Cut(cut), Mark::Ceiling);
        }
        if cuts <= FEW_CUTS || cuts * cuts * network.graph.edges.len() <= 2 * FEW_INSTANCES {
            for first in 0..cuts {
                (0..cuts).filter(|&second| second != first).for_each(|second| self.state_order(network, first, second));
            }
        }
    }

    fn state_order(&mut self, network: &mut Network, first: usize, second: usize) {
        if network.ordered_pairs.insert((first, second)) {
            let precedes = self.precedes(network, first, second);
            self.state_growth(network, precedes, Mark::Cut(first), Mark::Cut(second));
        }
    }

    fn state_growth(&mut self, network: &Network, premise: Lit, from: Mark, to: Mark) {
        if premise == Lit::FALSE {
            return;
        }
        // The entry's flow is the sum of others, wherever there are any.
        for edge in (0..network.graph.edges.len()).filter(|&edge| edge != ENTRY || network.graph.states.is_empty()) {
            let grows = self.engine.at_most(&network.flow(from, edge), &network.flow(to, edge));
            self.fact(&[premise], grows);
        }
    }

    /// The cuts as the candidate orders them.
    pub(super) fn order_of_cuts(&self, network: &Network) -> Vec<usize> {
        let mut order: Vec<usize> = (0..network.cuts.len()).collect();
        order.sort_by_cached_key(|&cut| self.engine.value(&network.cuts[cut].1));
        order
    }

    /// Adds the instances of the law, and the sizes for this order of the cuts, that the candidate breaks.
    pub(super) fn check_laws(&mut self, network: &mut Network, order: &[usize]) {
        for pair in order.windows(2) {
            let shrinks = |(below, above)| self.engine.value(below) > self.engine.value(above);
            if network.flows[pair[0]].iter().zip(&network.flows[pair[1]]).any(shrinks) {
                self.state_order(network, pair[0], pair[1]);
            }
        }
        for piecewise in &network.piecewise {
            let own_order: Vec<usize> = order.iter().copied().filter(|cut| piecewise.cuts.contains(cut)).collect();
            let size = network.size_in_order(piecewise.function, &own_order, &|lit| self.engine.holds(lit));
            if self.engine.value(&size) != self.engine.value(&piecewise.size) {
                self.state_size_in_order(network, piecewise, &own_order);
            }
        }
    }
}
