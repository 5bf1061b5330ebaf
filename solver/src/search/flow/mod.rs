//! Counting by flow.
//!
//! A layered network decides, one set at a time, which sets an element is in. An integer flow through it splits into
//! paths, one for each Venn region, so it is exact, yet its size follows the formula's width and not `2^n`. Each cut
//! `p` has a flow of its own, of the integers below `p`.

mod building;
mod capacity;
mod counting;
mod diagram;
mod graph;
mod meanings;
mod order;
mod paths;
mod selection;

use diagram::{Diagram, Diagrams};
use graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::Integer;

use super::family::{FamilyId, PointId};
use crate::arithmetic::Linear;
use crate::sat::Lit;

/// The networks, and which claims and counts they cover.
#[derive(Default)]
pub(super) struct Flows {
    pub networks: FxHashMap<FamilyId, Network>,
    claims: Coverages,
    counts: Coverages,
}

/// Where a claim or a count stands with its family's network.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Coverage {
    Outside,
    /// The next network must cover it.
    Wanted,
    Inside,
    /// A network that covered it would be too large, so it is checked by evaluation.
    Abandoned,
}

/// By position among the claims, or among the counts.
#[derive(Default)]
struct Coverages(Vec<Coverage>);

impl Coverages {
    fn get(&self, at: usize) -> Coverage {
        self.0.get(at).copied().unwrap_or(Coverage::Outside)
    }

    fn set(&mut self, at: usize, coverage: Coverage) {
        self.0.resize(self.0.len().max(at + 1), Coverage::Outside);
        self.0[at] = coverage;
    }

    /// Whether that is news.
    fn want(&mut self, at: usize) -> bool {
        (self.get(at) == Coverage::Outside).then(|| self.set(at, Coverage::Wanted)).is_some()
    }

    fn is_due(&self, at: usize) -> bool {
        matches!(self.get(at), Coverage::Wanted | Coverage::Inside)
    }
}

/// Unnamed elements that are in the same sets and lie between the same neighbouring cuts.
pub(super) struct Unnamed {
    /// The first integer of the segment and the one after its last; `None` where it is open.
    pub segment: (Option<Integer>, Option<Integer>),
    /// The nodes of the sets.
    pub sets: Vec<usize>,
    pub size: Integer,
}

/// What a variable of a decision diagram tests. Conditions come first, then cuts, then layers.
#[derive(Clone, Copy)]
enum Test {
    Condition(Lit),
    /// A position in [`Network::cuts`].
    Below(usize),
    /// A node of the family.
    Layer(usize),
}

/// A place on the integer line at which the flow so far is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mark {
    Floor,
    /// A position in [`Network::cuts`].
    Cut(usize),
    Ceiling,
}

/// A function whose count depends on the order of its cuts or on conditions.
struct Piecewise {
    function: Diagram,
    size: Linear,
    cuts: Vec<usize>,
    conditions: Vec<Lit>,
}

pub(super) struct Network {
    family: FamilyId,
    diagrams: Diagrams,
    tests: Vec<Test>,
    cuts: Vec<Linear>,
    graph: Graph,
    /// If so, not every point has a path, and the flows only bound the sizes.
    pub has_derived_layers: bool,
    /// By cut and then the ceiling, and by edge.
    flows: Vec<Vec<Linear>>,
    sizes: FxHashMap<Diagram, Linear>,
    piecewise: Vec<Piecewise>,
    ordered_pairs: FxHashSet<(usize, usize)>,
    /// The points that have been tested against every layer.
    placed: FxHashSet<PointId>,
    arrivals: FxHashMap<(PointId, usize), Lit>,
}

impl Network {
    fn flow(&self, mark: Mark, edge: usize) -> Linear {
        match mark {
            Mark::Floor => Linear::default(),
            Mark::Cut(cut) => self.flows[cut][edge].clone(),
            Mark::Ceiling => self.flows[self.cuts.len()][edge].clone(),
        }
    }

    /// How many elements between two marks satisfy a function of the layers.
    fn between(&self, from: Mark, to: Mark, function: Diagram) -> Linear {
        let edges = self.graph.edges_settling(function).iter();
        edges.map(|&edge| &self.flow(to, edge) - &self.flow(from, edge)).sum()
    }

    /// The node of the family that a diagram's variable tests, for a layer.
    fn layer_node(&self, variable: u32) -> Option<usize> {
        match self.tests.get(variable as usize)? {
            Test::Layer(node) => Some(*node),
            _ => None,
        }
    }
}
