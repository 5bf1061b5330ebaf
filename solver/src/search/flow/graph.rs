//! The states and edges of a network. A state is what is left of every function that is not yet settled.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::diagram::{Diagram, Diagrams};

/// The edge that all flow comes in by.
pub(super) const ENTRY: usize = 0;

pub(super) struct State {
    /// The diagrams' variable that is decided here.
    pub variable: u32,
    pub incoming: Vec<usize>,
    /// For non-members and for members; `None` where a claim forbids them.
    pub outgoing: [Option<usize>; 2],
}

pub(super) struct Edge {
    /// The state that it leaves and whether members take it; `None` for the entry.
    pub source: Option<(usize, bool)>,
    /// `None` once everything is settled.
    pub target: Option<usize>,
}

#[derive(Default)]
pub(super) struct Graph {
    /// Every edge into a state leaves an earlier one.
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
    settling: FxHashMap<Diagram, Vec<usize>>,
}

/// What is left of the forbidden function, and of each unsettled function beside the whole of it.
type Residue = (Diagram, Vec<(Diagram, Diagram)>);

impl Graph {
    /// No element may satisfy `forbidden`, which is not simply true. `None` where it takes more than `most_edges`.
    pub fn new(diagrams: &Diagrams, functions: &[Diagram], forbidden: Diagram, most_edges: usize) -> Option<Self> {
        let mut graph = Self::default();
        let mut waiting = BTreeMap::new();
        let whole = functions.iter().map(|&function| (function, function)).collect();
        graph.add_edge(diagrams, None, (forbidden, whole), &mut waiting);
        while let Some(((variable, (forbidden, functions)), incoming)) = waiting.pop_first() {
            let state = graph.states.len();
            incoming.iter().for_each(|&edge| graph.edges[edge].target = Some(state));
            let outgoing = [false, true].map(|is_member| {
                let branch = |diagram| diagrams.branch(diagram, variable, is_member);
                let left = functions.iter().map(|&(whole, left)| (whole, branch(left))).collect();
                (branch(forbidden) != Diagram::TRUE).then(|| {
                    graph.add_edge(diagrams, Some((state, is_member)), (branch(forbidden), left), &mut waiting)
                })
            });
            graph.states.push(State { variable, incoming, outgoing });
            if graph.edges.len() > most_edges {
                return None;
            }
        }
        Some(graph)
    }

    fn add_edge(
        &mut self,
        diagrams: &Diagrams,
        source: Option<(usize, bool)>,
        (forbidden, mut functions): Residue,
        waiting: &mut BTreeMap<(u32, Residue), Vec<usize>>,
    ) -> usize {
        let edge = self.edges.len();
        self.edges.push(Edge { source, target: None });
        for (whole, _) in functions.iter().filter(|(_, left)| *left == Diagram::TRUE) {
            self.settling.entry(*whole).or_default().push(edge);
        }
        functions.retain(|(_, left)| !left.is_constant());
        let next = functions.iter().map(|(_, left)| diagrams.top(*left)).fold(diagrams.top(forbidden), u32::min);
        if next != u32::MAX {
            waiting.entry((next, (forbidden, functions))).or_default().push(edge);
        }
        edge
    }

    /// The edges on which a function becomes true. An element that satisfies it takes exactly one of them.
    pub fn edges_settling(&self, function: Diagram) -> &[usize] {
        self.settling.get(&function).map_or(&[], Vec::as_slice)
    }
}
