//! Building a network: its diagrams, its graph and its flows.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::diagram::{Diagram, Diagrams};
use super::graph::Graph;
use super::{Network, Test};
use crate::arithmetic::Linear;
use crate::search::encode::Encoder;
use crate::search::family::{Family, FamilyId, Node, Shape};

impl Network {
    pub(super) fn first_layer(&self) -> u32 {
        self.tests.partition_point(|test| !matches!(test, Test::Layer(_))) as u32
    }

    /// Whether it fits.
    pub(super) fn lay_out(
        &mut self,
        functions: impl Iterator<Item = Diagram>,
        forbidden: Diagram,
        most_edges: usize,
    ) -> bool {
        let first_layer = self.first_layer();
        let pieces = functions.flat_map(|function| self.diagrams.reachable(function, first_layer));
        let mut pieces: Vec<Diagram> = pieces.filter(|&piece| self.diagrams.top(piece) >= first_layer).collect();
        pieces.sort_unstable();
        pieces.dedup();
        let graph =
            Graph::new(&self.diagrams, &pieces, forbidden, most_edges).filter(|_| !self.diagrams.is_overgrown());
        graph.map(|graph| self.graph = graph).is_some()
    }

    /// Only the members' edge of each fork gets an unknown, so flow is conserved without any equation.
    pub(super) fn add_flows(&mut self, encoder: &mut Encoder) {
        let floor = Linear::from(encoder.engine.new_int(|| self.floor_as_term()));
        let sort = encoder.families[self.family].sort.clone();
        let ceiling =
            encoder.sort_size(&sort).unwrap_or_else(|| encoder.engine.new_int(|| self.total_as_term(&sort)).into());
        let totals: Vec<Linear> = self.cuts.iter().map(|cut| cut - &floor).chain([ceiling]).collect();
        for (cut, total) in totals.into_iter().enumerate() {
            let mut flows = vec![Linear::default(); self.graph.edges.len()];
            flows[super::graph::ENTRY] = total;
            for state in &self.graph.states {
                let mut left = state.incoming.iter().map(|&edge| flows[edge].clone()).sum::<Linear>();
                if let [Some(_), Some(members)] = state.outgoing {
                    let flow = || self.flow_as_term(&encoder.families[self.family], cut, members);
                    flows[members] = encoder.engine.new_int(flow).into();
                    left = &left - &flows[members];
                }
                if let Some(edge) = state.outgoing[0].or(state.outgoing[1]) {
                    flows[edge] = left;
                }
            }
            self.flows.push(flows);
        }
    }
}

pub(super) struct Builder<'f> {
    family: &'f Family,
    pub network: Network,
    done: FxHashMap<Shape, Diagram>,
}

impl<'f> Builder<'f> {
    /// Layers keep the order in which they are first mentioned, which holds related sets together.
    pub fn new(id: FamilyId, family: &'f Family, leaves: &IndexSet<usize, FxBuildHasher>) -> Self {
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
                    network.cuts.push(family.cuts[cut].clone());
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
    pub fn diagram(&mut self, shape: Shape) -> Diagram {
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
