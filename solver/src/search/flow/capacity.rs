//! The paths of points: `k` distinct points that lie between two cuts and take one edge need a flow of `k` there.

use super::{Mark, Network};
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::encode::Encoder;
use crate::search::family::{Place, PointId, Shape};
use crate::search::relevance::Need;

const ROUNDS_PER_GENERATION: u32 = 12;

impl Network {
    /// Tests a point against every layer, so that it has a path. Says whether that was already so.
    ///
    /// A test against a derived set brings new points, so there the later generations have to wait.
    pub fn place(&mut self, encoder: &mut Encoder, point: PointId, round: u32) -> bool {
        let generation = encoder.families[self.family].points[point].generation;
        if self.placed.contains(&point) {
            return true;
        } else if self.has_derived_layers && generation > 1 + round / ROUNDS_PER_GENERATION {
            return false;
        }
        self.placed.insert(point);
        for node in (0..self.tests.len() as u32).filter_map(|variable| self.layer_node(variable)) {
            let is_member = encoder
                .in_generation(generation + 1, |own| own.test(self.family, Shape::of_node(node), Place::Point(point)));
            encoder.needs.with(Need::Point(self.family, point), [Need::Literal(is_member)]);
        }
        encoder.engine.note_progress();
        false
    }

    /// The edges that a placed point takes in the candidate; `None`, with a lemma, where it takes a forbidden turn.
    pub(super) fn path_of(&mut self, encoder: &mut Encoder, point: PointId) -> Option<Vec<usize>> {
        let mut path = vec![super::graph::ENTRY];
        while let Some(state) = path.last().and_then(|&edge| self.graph.edges[edge].target) {
            let is_member = self.turn(encoder, point, state);
            let turn = encoder.engine.holds(is_member);
            let Some(edge) = self.graph.states[state].outgoing[usize::from(turn)] else {
                let arrives = self.arrives(encoder, point, state);
                encoder.fact(Rule::FlowPath, &[arrives], is_member.with_sign(!turn));
                return None;
            };
            path.push(edge);
        }
        Some(path)
    }

    /// Whether the point is in the set that the state decides.
    fn turn(&self, encoder: &mut Encoder, point: PointId, state: usize) -> Lit {
        let node = self.layer_node(self.graph.states[state].variable);
        node.map_or(Lit::FALSE, |node| encoder.test(self.family, Shape::of_node(node), Place::Point(point)))
    }

    fn arrives(&mut self, encoder: &mut Encoder, point: PointId, state: usize) -> Lit {
        if let Some(&known) = self.arrivals.get(&(point, state)) {
            return known;
        }
        let incoming = self.graph.states[state].incoming.clone();
        let ways: Lits = incoming.into_iter().map(|edge| self.takes(encoder, point, edge)).collect();
        let arrives = encoder.engine.or(ways);
        self.arrivals.insert((point, state), arrives);
        arrives
    }

    fn takes(&mut self, encoder: &mut Encoder, point: PointId, edge: usize) -> Lit {
        let Some((state, is_member)) = self.graph.edges[edge].source else { return Lit::TRUE };
        let steps = [self.arrives(encoder, point, state), self.turn(encoder, point, state).with_sign(is_member)];
        encoder.engine.and(steps)
    }

    /// States that the flow on the edge covers whichever of these points take it between the marks.
    pub(super) fn state_capacity(
        &mut self,
        encoder: &mut Encoder,
        edge: usize,
        (from, to): (Mark, Mark),
        points: &[PointId],
    ) {
        let flow = &self.flow(to, edge) - &self.flow(from, edge);
        let mut occupants = Lits::new();
        for &point in points {
            let mut conditions = Lits::from_iter([self.takes(encoder, point, edge)]);
            for (mark, is_below) in [(from, false), (to, true)] {
                if let Mark::Cut(cut) = mark {
                    let code = encoder.code(&encoder.point_term(self.family, point));
                    conditions.push(encoder.engine.less(&code, &self.cuts[cut]).with_sign(is_below));
                }
            }
            occupants.push(encoder.engine.and(conditions));
        }
        let has_flow = !encoder.engine.not_positive(flow.clone());
        occupants.iter().for_each(|&occupies| encoder.fact(Rule::FlowCapacity, &[occupies], has_flow));
        if points.len() > 1 {
            let firsts = encoder.first_occurrences(self.family, points);
            if encoder.families[self.family].sort.involves_sets() {
                points.iter().zip(&firsts).for_each(|(&point, &first)| {
                    encoder.needs.with(Need::Point(self.family, point), [Need::Literal(first)])
                });
            }
            let distinct: Lits =
                occupants.iter().zip(firsts).map(|(&occupies, first)| encoder.engine.and([occupies, first])).collect();
            let occupancy = encoder.number_true(distinct);
            let fits = encoder.engine.at_most(&occupancy, &flow);
            // Where the marks are reversed, the difference is negative and nothing lies between them.
            let is_occupied = encoder.engine.or(occupants);
            encoder.fact(Rule::FlowCapacity, &[is_occupied], fits);
        }
    }
}
