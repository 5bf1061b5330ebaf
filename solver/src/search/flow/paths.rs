//! Splitting a candidate's flows into the paths of its points and of the elements that no point names.

use setspec_logic::Integer;

use super::graph::ENTRY;
use super::{Mark, Network, Unnamed};
use crate::search::encode::Encoder;
use crate::search::family::PointId;

struct Segments {
    marks: Vec<Mark>,
    /// By mark; `None` for the floor and the ceiling.
    positions: Vec<Option<Integer>>,
    /// By segment and edge: the flow, and the distinct points that take it.
    flows: Vec<Vec<(Integer, Vec<PointId>)>>,
}

impl Network {
    /// `named` has one point for each value, with its position on the integer line. `None` where the flows do not fit
    /// the candidate's points and cuts, in which case lemmas have been added.
    pub fn split(
        &mut self,
        encoder: &mut Encoder,
        named: &[(PointId, Option<Integer>)],
        round: u32,
    ) -> Option<Vec<Unnamed>> {
        let progress = encoder.engine.progress();
        let order = self.order_of_cuts(encoder);
        self.check_laws(encoder, &order);
        let laws_hold = encoder.engine.progress() == progress;
        let placed: Vec<_> = named.iter().filter(|(point, _)| self.place(encoder, *point, round)).collect();
        let mut segments = laws_hold.then(|| self.segments(encoder, &order))?;
        for (point, position) in placed {
            let segment = segments.positions[1..=order.len()].partition_point(|cut| cut <= position);
            for edge in self.path_of(encoder, *point).unwrap_or_default() {
                segments.flows[segment][edge].1.push(*point);
            }
        }
        self.check_capacity(encoder, &segments);
        (encoder.engine.progress() == progress).then(|| self.unnamed(segments))
    }

    fn segments(&self, encoder: &Encoder, order: &[usize]) -> Segments {
        let marks: Vec<Mark> =
            [Mark::Floor].into_iter().chain(order.iter().map(|&cut| Mark::Cut(cut))).chain([Mark::Ceiling]).collect();
        let position =
            |mark: &Mark| if let Mark::Cut(cut) = mark { Some(encoder.engine.value(&self.cuts[*cut])) } else { None };
        let mut below = vec![Integer::ZERO; self.graph.edges.len()];
        let flows = order.iter().copied().chain([order.len()]).map(|upper| {
            let edges = self.flows[upper].iter().zip(&mut below);
            let growth = edges.map(|(flow, below)| {
                let previous = std::mem::replace(below, encoder.engine.value(flow));
                (&*below - &previous, Vec::new())
            });
            growth.collect()
        });
        Segments { flows: flows.collect(), positions: marks.iter().map(position).collect(), marks }
    }

    fn check_capacity(&mut self, encoder: &mut Encoder, segments: &Segments) {
        for edge in 0..self.graph.edges.len() {
            let mut segment = 0;
            while let Some((flow, points)) = segments.flows.get(segment).map(|edges| &edges[edge]) {
                let mut shortage = &Integer::from(points.len()) - flow;
                let (mut first, mut last) = (segment, segment);
                if shortage.is_positive() {
                    // The widest range that is still too small rules out the most orders of the cuts.
                    let mut absorbs = |neighbour: usize| {
                        let flow = &segments.flows[neighbour][edge].0;
                        let is_short = *flow < shortage;
                        if is_short {
                            shortage -= flow;
                        }
                        is_short
                    };
                    while first > 0 && absorbs(first - 1) {
                        first -= 1;
                    }
                    while last + 1 < segments.flows.len() && absorbs(last + 1) {
                        last += 1;
                    }
                    self.state_capacity(encoder, edge, (segments.marks[first], segments.marks[last + 1]), points);
                }
                segment += 1;
            }
        }
    }

    fn unnamed(&self, segments: Segments) -> Vec<Unnamed> {
        let mut unnamed = Vec::new();
        for (edges, limits) in segments.flows.into_iter().zip(segments.positions.windows(2)) {
            let mut left: Vec<Integer> = edges.into_iter().map(|(flow, points)| &flow - &points.len().into()).collect();
            while left[ENTRY].is_positive() {
                let (mut path, mut sets) = (vec![ENTRY], Vec::new());
                while let Some(state) = path.last().and_then(|&edge| self.graph.edges[edge].target) {
                    let state = &self.graph.states[state];
                    let members = state.outgoing[1].filter(|&edge| left[edge].is_positive());
                    sets.extend(members.and(self.layer_node(state.variable)));
                    let Some(edge) = members.or(state.outgoing[0]) else { break };
                    path.push(edge);
                }
                // Flow is conserved, so this is at least 1; the floor keeps a fault from becoming an endless loop.
                let size = path.iter().map(|&edge| &left[edge]).min().cloned().unwrap_or_default().max(Integer::ONE);
                path.iter().for_each(|&edge| left[edge] -= &size);
                unnamed.push(Unnamed { segment: (limits[0].clone(), limits[1].clone()), sets, size });
            }
        }
        unnamed
    }
}
