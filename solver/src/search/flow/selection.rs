//! Building a network: which counts and claims it covers, its diagrams, and its flows.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::diagram::{Diagram, Diagrams};
use super::graph::Graph;
use super::{Network, Test};

use crate::arithmetic::Linear;
use crate::sat::Lit;
use crate::search::family::{Family, FamilyId, Node, Shape};
use crate::search::{Coverage, Search};

/// A limit on edges times cuts, which is the number of unknowns that a network adds.
const MOST_FLOWS: usize = 60_000;
/// The same where the search can do without a network.
const MOST_OPTIONAL_FLOWS: usize = 1_500;

impl Search<'_> {
    /// Replaces the family's network by one for all that is inside it or wanted, and the claims that bear on it. The old
    /// one's constraints stay true.
    pub(in crate::search) fn build_network(&mut self, family: FamilyId, is_optional: bool) {
        self.lemmas += 1;
        let counts: Vec<usize> = (0..self.counts.len())
            .filter(|&at| self.counts[at].family == family && self.counts[at].coverage.is_due())
            .collect();
        let claims = self.connected_claims(family, &counts, is_optional);
        let shapes =
            claims.iter().map(|&at| self.claims[at].shape).chain(counts.iter().map(|&at| self.counts[at].shape));
        let own = &self.families[family];
        let leaves: IndexSet<usize, FxBuildHasher> =
            shapes.flat_map(|shape| own.leaves(shape)).map(Shape::node).collect();
        let mut builder = Builder::new(family, own, &leaves);

        let mut forbidden = Diagram::FALSE;
        let mut guarded = Vec::new();
        for &claim in &claims {
            let (shape, holds) = (self.claims[claim].shape, self.claims[claim].holds);
            let function = builder.diagram(shape);
            if self.engine.always_holds(holds) && own.leaves(shape).iter().all(|leaf| own.is_layer(leaf.node())) {
                forbidden = builder.network.diagrams.or(forbidden, function);
            } else {
                guarded.push((shape, holds, function));
            }
        }
        let counted: Vec<_> = counts.iter().map(|&at| (at, builder.diagram(self.counts[at].shape))).collect();
        let lists = leaves.iter().filter(|&&node| own.is_layer(node) && matches!(own.nodes[node], Node::Listed(_)));
        let lists: Vec<_> = lists.map(|&node| (node, builder.diagram(Shape::of_node(node)))).collect();
        let functions = guarded.iter().map(|own| own.2).chain(counted.iter().chain(&lists).map(|own| own.1));

        let mut network = builder.network;
        let most_edges = if is_optional { MOST_OPTIONAL_FLOWS } else { MOST_FLOWS } / (network.cuts.len() + 1);
        if forbidden == Diagram::TRUE && !network.diagrams.is_overgrown() {
            // Every sort has a value.
            return self.fact(&[], Lit::FALSE);
        } else if !network.lay_out(functions, forbidden, most_edges) {
            return self.abandon_wanted(family);
        }
        counts.iter().for_each(|&at| self.counts[at].coverage = Coverage::Inside);
        claims.iter().for_each(|&at| self.claims[at].coverage = Coverage::Inside);
        self.add_flows(&mut network);
        self.state_laws_in_advance(&mut network);
        lists.into_iter().for_each(|(node, function)| self.count_list(&network, node, function));
        counted.into_iter().for_each(|(count, function)| self.tie_count(&mut network, count, function));
        guarded.into_iter().for_each(|(shape, holds, function)| self.tie_claim(&mut network, shape, holds, function));
        self.families[family].network = Some(network);
    }

    fn abandon_wanted(&mut self, family: FamilyId) {
        let claims = self.claims.iter_mut().map(|claim| (claim.family, &mut claim.coverage, &mut claim.is_flat));
        let counts = self.counts.iter_mut().map(|count| (count.family, &mut count.coverage, &mut count.is_flat));
        for (_, coverage, is_flat) in claims.chain(counts).filter(|own| own.0 == family && *own.1 == Coverage::Wanted) {
            (*coverage, *is_flat) = (Coverage::Abandoned, false);
        }
    }

    /// The claims that are due, and the problem's own that share a set with anything covered.
    fn connected_claims(&self, family: FamilyId, counts: &[usize], with_derived: bool) -> Vec<usize> {
        let own = &self.families[family];
        let layers = |shape| own.leaves(shape).into_iter().map(Shape::node).filter(|&node| own.is_layer(node));
        let claims = self.claims.iter().enumerate().filter(|(_, claim)| claim.family == family);
        let candidates = claims.filter(|(_, claim)| {
            claim.coverage.is_due()
                || claim.coverage == Coverage::Outside && (claim.is_flat || with_derived && claim.generation == 0)
        });
        let mut outside: Vec<(usize, Vec<usize>)> =
            candidates.map(|(at, claim)| (at, layers(claim.shape).collect())).collect();
        let mut reached: FxHashSet<usize> = counts.iter().flat_map(|&at| layers(self.counts[at].shape)).collect();
        let mut inside = Vec::new();
        loop {
            let known = inside.len();
            outside.retain(|(at, layers)| {
                let joins = self.claims[*at].coverage.is_due() || layers.iter().any(|layer| reached.contains(layer));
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

    /// Only the members' edge of each fork gets an unknown, so flow is conserved without any equation.
    fn add_flows(&mut self, network: &mut Network) {
        let floor = Linear::from(self.engine.new_int());
        let sort = self.families[network.family].sort.clone();
        let ceiling = self.sort_size(&sort).unwrap_or_else(|| self.engine.new_int().into());
        let totals: Vec<Linear> = network.cuts.iter().map(|(_, cut)| cut - &floor).chain([ceiling]).collect();
        for total in totals {
            let mut flows = vec![Linear::default(); network.graph.edges.len()];
            flows[super::graph::ENTRY] = total;
            for state in &network.graph.states {
                let mut left = state.incoming.iter().fold(Linear::default(), |sum, &edge| &sum + &flows[edge]);
                if let [Some(_), Some(members)] = state.outgoing {
                    flows[members] = self.engine.new_int().into();
                    left = &left - &flows[members];
                }
                if let Some(edge) = state.outgoing[0].or(state.outgoing[1]) {
                    flows[edge] = left;
                }
            }
            network.flows.push(flows);
        }
    }
}

impl Network {
    pub(super) fn first_layer(&self) -> u32 {
        self.tests.partition_point(|test| !matches!(test, Test::Layer(_))) as u32
    }

    /// Whether it fits.
    fn lay_out(&mut self, functions: impl Iterator<Item = Diagram>, forbidden: Diagram, most_edges: usize) -> bool {
        let first_layer = self.first_layer();
        let pieces = functions.flat_map(|function| self.diagrams.reachable(function, first_layer));
        let mut pieces: Vec<Diagram> = pieces.filter(|&piece| self.diagrams.top(piece) >= first_layer).collect();
        pieces.sort_unstable();
        pieces.dedup();
        let graph =
            Graph::new(&self.diagrams, &pieces, forbidden, most_edges).filter(|_| !self.diagrams.is_overgrown());
        graph.map(|graph| self.graph = graph).is_some()
    }
}

struct Builder<'f> {
    family: &'f Family,
    network: Network,
    done: FxHashMap<Shape, Diagram>,
}

impl<'f> Builder<'f> {
    /// Layers keep the order in which they are first mentioned, which holds related sets together.
    fn new(id: FamilyId, family: &'f Family, leaves: &IndexSet<usize, FxBuildHasher>) -> Self {
        let mut network = Network {
            family: id,
            diagrams: Diagrams::new(),
            tests: Vec::new(),
            cuts: Vec::new(),
            graph: Graph::default(),
            has_derived_layers: leaves.iter().any(|&node| matches!(family.nodes[node], Node::Derived(_))),
            flows: Vec::new(),
            sizes: FxHashMap::default(),
            piecewise: Vec::new(),
            ordered_pairs: FxHashSet::default(),
            placed: FxHashSet::default(),
            arrivals: FxHashMap::default(),
        };
        let mut leaves: Vec<usize> = leaves.iter().copied().collect();
        leaves.sort_by_key(|&node| (family.is_layer(node), matches!(family.nodes[node], Node::Below(_))));
        let mut done = FxHashMap::default();
        for node in leaves {
            let test = match family.nodes[node] {
                Node::Condition(lit) => Test::Condition(lit),
                Node::Below(cut) => {
                    network.cuts.push((cut, family.cuts[cut].clone()));
                    Test::Below(network.cuts.len() - 1)
                }
                _ if family.is_layer(node) => Test::Layer(node),
                _ => continue,
            };
            done.insert(Shape::of_node(node), network.diagrams.literal(network.tests.len() as u32, true));
            network.tests.push(test);
        }
        Self { family, network, done }
    }

    /// The shape for an element that is in no short list.
    fn diagram(&mut self, shape: Shape) -> Diagram {
        if let Some(&known) = self.done.get(&shape) {
            return known;
        }
        let diagram = match &self.family.nodes[shape.node()] {
            _ if !shape.is_positive() => {
                let positive = self.diagram(!shape);
                self.network.diagrams.not(positive)
            }
            Node::And(parts) => parts.iter().rev().fold(Diagram::TRUE, |rest, &part| {
                let part = self.diagram(part);
                self.network.diagrams.and(part, rest)
            }),
            _ => Diagram::FALSE,
        };
        self.done.insert(shape, diagram);
        diagram
    }
}
