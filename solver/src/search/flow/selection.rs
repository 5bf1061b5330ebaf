//! When a network is built, and which counts and claims it covers.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::building::Builder;
use super::diagram::Diagram;
use super::{Coverage, Flows};
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::{Claim, Count};
use crate::search::encode::Encoder;
use crate::search::family::{FamilyId, Node, Shape};
use crate::search::relevance::Relevance;

/// A limit on edges times cuts, which is the number of unknowns that a network adds.
const MOST_FLOWS: usize = 60_000;
/// The same where the search can do without a network.
const MOST_OPTIONAL_FLOWS: usize = 1_500;
const CONFLICTS_BEFORE_COUNTING: u64 = 60;

impl Flows {
    /// Builds a network if the candidate rests on a flat count that has none, or if the points alone have turned into
    /// a pigeonhole problem.
    pub fn count_what_is_new(&mut self, encoder: &mut Encoder, family: FamilyId, relevance: &Relevance, is_open: bool) {
        let own = &encoder.families[family];
        let flat = encoder.counts.iter().enumerate().filter(|(_, count)| count.family == family && count.is_flat);
        let is_new = |(at, count): (usize, &Count)| {
            self.counts.get(at) == Coverage::Outside && relevance.has_integer(count.size)
        };
        let is_crowded = |claim: &Claim| {
            let leaves = own.leaves(claim.shape);
            leaves.iter().any(|leaf| own.is_layer(leaf.node()))
                && (own.sort.is_finite() || leaves.iter().any(|leaf| matches!(own.nodes[leaf.node()], Node::Below(_))))
        };
        let mut is_wanted = false;
        if flat.clone().any(is_new) {
            flat.for_each(|(at, _)| is_wanted |= self.counts.want(at));
        } else if !is_open
            && encoder.engine.conflicts() > CONFLICTS_BEFORE_COUNTING
            && !self.networks.contains_key(&family)
        {
            for (at, claim) in encoder.claims.iter().enumerate() {
                is_wanted |= claim.family == family && claim.is_flat && is_crowded(claim) && self.claims.want(at);
            }
        }
        if is_wanted {
            self.build_network(encoder, family, false);
        }
    }

    /// Whether no network has been asked to cover the claim.
    pub fn leaves_out(&self, claim: usize) -> bool {
        self.claims.get(claim) == Coverage::Outside
    }

    /// Builds a network that covers these claims of the family too.
    pub fn cover_claims(&mut self, encoder: &mut Encoder, family: FamilyId, claims: &[usize]) {
        if claims.iter().fold(false, |is_wanted, &at| self.claims.want(at) | is_wanted) {
            self.build_network(encoder, family, false);
        }
    }

    /// Where one of these counts is new to its family's network, tries for a small network with all of that family's.
    pub fn cover_counts(&mut self, encoder: &mut Encoder, counts: &[usize]) {
        let new = counts.iter().filter(|&&at| self.counts.want(at));
        for family in new.map(|&at| encoder.counts[at].family).collect::<IndexSet<_, FxBuildHasher>>() {
            for at in (0..encoder.counts.len()).filter(|&at| encoder.counts[at].family == family) {
                self.counts.want(at);
            }
            self.build_network(encoder, family, true);
        }
    }

    /// Replaces the family's network by one for all that is inside it or wanted, and the claims that bear on it. The old
    /// one's constraints stay true.
    fn build_network(&mut self, encoder: &mut Encoder, family: FamilyId, is_optional: bool) {
        encoder.engine.note_progress();
        let counts: Vec<usize> = (0..encoder.counts.len())
            .filter(|&at| encoder.counts[at].family == family && self.counts.is_due(at))
            .collect();
        let claims = self.connected_claims(encoder, family, &counts, is_optional);
        let shapes =
            claims.iter().map(|&at| encoder.claims[at].shape).chain(counts.iter().map(|&at| encoder.counts[at].shape));
        let own = &encoder.families[family];
        let leaves: IndexSet<usize, FxBuildHasher> =
            shapes.flat_map(|shape| own.leaves(shape)).map(Shape::node).collect();
        let mut builder = Builder::new(family, own, &leaves);

        let mut forbidden = Diagram::FALSE;
        let mut guarded = Vec::new();
        for &claim in &claims {
            let (shape, holds) = (encoder.claims[claim].shape, encoder.claims[claim].holds);
            let function = builder.diagram(shape);
            if encoder.engine.always_holds(holds) && own.leaves(shape).iter().all(|leaf| own.is_layer(leaf.node())) {
                encoder.engine.transcript.iter_mut().for_each(|transcript| transcript.granted.push(holds));
                forbidden = builder.network.diagrams.or(forbidden, function);
            } else {
                guarded.push((shape, holds, function));
            }
        }
        let counted: Vec<_> = counts.iter().map(|&at| (at, builder.diagram(encoder.counts[at].shape))).collect();
        let lists = leaves.iter().filter(|&&node| own.is_layer(node) && matches!(own.nodes[node], Node::Listed(_)));
        let lists: Vec<_> = lists.map(|&node| (node, builder.diagram(Shape::of_node(node)))).collect();
        let functions = guarded.iter().map(|own| own.2).chain(counted.iter().chain(&lists).map(|own| own.1));

        let mut network = builder.network;
        let most_edges = if is_optional { MOST_OPTIONAL_FLOWS } else { MOST_FLOWS } / (network.cuts.len() + 1);
        if forbidden == Diagram::TRUE && !network.diagrams.is_overgrown() {
            return encoder.fact(Rule::FlowPath, &[], Lit::FALSE);
        } else if !network.lay_out(functions, forbidden, most_edges) {
            return self.abandon_wanted(encoder, family);
        }
        counts.iter().for_each(|&at| self.counts.set(at, Coverage::Inside));
        claims.iter().for_each(|&at| self.claims.set(at, Coverage::Inside));
        network.add_flows(encoder);
        network.state_laws_in_advance(encoder);
        lists.into_iter().for_each(|(node, function)| network.count_list(encoder, node, function));
        counted.into_iter().for_each(|(count, function)| network.tie_count(encoder, count, function));
        guarded.into_iter().for_each(|(shape, holds, function)| network.tie_claim(encoder, shape, holds, function));
        self.networks.insert(family, network);
    }

    fn abandon_wanted(&mut self, encoder: &mut Encoder, family: FamilyId) {
        let claims = encoder.claims.iter_mut().map(|claim| (claim.family, &mut claim.is_flat)).zip(&mut self.claims.0);
        let counts = encoder.counts.iter_mut().map(|count| (count.family, &mut count.is_flat)).zip(&mut self.counts.0);
        for ((own_family, is_flat), coverage) in claims.chain(counts) {
            if own_family == family && *coverage == Coverage::Wanted {
                (*coverage, *is_flat) = (Coverage::Abandoned, false);
            }
        }
    }

    /// The claims that are due, and the problem's own that share a set with anything covered.
    fn connected_claims(
        &self,
        encoder: &Encoder,
        family: FamilyId,
        counts: &[usize],
        with_derived: bool,
    ) -> Vec<usize> {
        let own = &encoder.families[family];
        let layers = |shape| own.leaves(shape).into_iter().map(Shape::node).filter(|&node| own.is_layer(node));
        let claims = encoder.claims.iter().enumerate().filter(|(_, claim)| claim.family == family);
        let candidates = claims.filter(|&(at, claim)| {
            self.claims.is_due(at) || self.leaves_out(at) && (claim.is_flat || with_derived && claim.generation == 0)
        });
        let mut outside: Vec<(usize, Vec<usize>)> =
            candidates.map(|(at, claim)| (at, layers(claim.shape).collect())).collect();
        let mut reached: FxHashSet<usize> = counts.iter().flat_map(|&at| layers(encoder.counts[at].shape)).collect();
        let mut inside = Vec::new();
        loop {
            let known = inside.len();
            outside.retain(|(at, layers)| {
                let joins = self.claims.is_due(*at) || layers.iter().any(|layer| reached.contains(layer));
                if joins {
                    reached.extend(layers);
                    inside.push(*at);
                }
                !joins
            });
            if inside.len() == known {
                break;
            }
        }
        inside.sort_unstable();
        inside
    }
}
