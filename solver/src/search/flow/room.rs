//! Room: `k` distinct points that lie between two cuts and take one edge need a flow of `k` there.

use super::{Mark, Network};
use crate::engine::Lits;
use crate::sat::Lit;
use crate::search::Search;
use crate::search::family::{Place, PointId, Shape};
use crate::search::relevance::Need;

const ROUNDS_PER_GENERATION: u32 = 12;

impl Search<'_> {
    /// Tests a point against every layer, so that it has a path. Says whether that was already so.
    ///
    /// A test against a derived set brings new points, so there the later generations have to wait.
    pub(super) fn place(&mut self, network: &mut Network, point: PointId) -> bool {
        let generation = self.families[network.family].points[point].generation;
        if network.placed.contains(&point) {
            return true;
        } else if network.has_derived_layers && generation > 1 + self.open_rounds / ROUNDS_PER_GENERATION {
            return false;
        }
        network.placed.insert(point);
        for node in (0..network.tests.len() as u32).filter_map(|variable| network.layer_node(variable)) {
            let is_member = self.in_generation(generation + 1, |own| {
                own.test(network.family, Shape::of_node(node), Place::Point(point))
            });
            self.needs.with(Need::Point(network.family, point), [Need::Literal(is_member)]);
        }
        self.lemmas += 1;
        false
    }

    /// The edges that a placed point takes in the candidate; `None`, with a lemma, where it takes a forbidden turn.
    pub(super) fn path_of(&mut self, network: &mut Network, point: PointId) -> Option<Vec<usize>> {
        let mut path = vec![super::graph::ENTRY];
        while let Some(state) = path.last().and_then(|&edge| network.graph.edges[edge].target) {
            let is_member = self.turn(network, point, state);
            let turn = self.engine.holds(is_member);
            let Some(edge) = network.graph.states[state].outgoing[usize::from(turn)] else {
                let arrives = self.arrives(network, point, state);
                self.fact(&[arrives], is_member.with_sign(!turn));
                return None;
            };
            path.push(edge);
        }
        Some(path)
    }

    /// Whether the point is in the set that the state decides.
    fn turn(&mut self, network: &Network, point: PointId, state: usize) -> Lit {
        let node = network.layer_node(network.graph.states[state].variable);
        node.map_or(Lit::FALSE, |node| self.test(network.family, Shape::of_node(node), Place::Point(point)))
    }

    fn arrives(&mut self, network: &mut Network, point: PointId, state: usize) -> Lit {
        if let Some(&known) = network.arrivals.get(&(point, state)) {
            return known;
        }
        let incoming = network.graph.states[state].incoming.clone();
        let ways: Lits = incoming.into_iter().map(|edge| self.takes(network, point, edge)).collect();
        let arrives = self.engine.or(ways);
        network.arrivals.insert((point, state), arrives);
        arrives
    }

    fn takes(&mut self, network: &mut Network, point: PointId, edge: usize) -> Lit {
        let Some((state, is_member)) = network.graph.edges[edge].source else { return Lit::TRUE };
        let steps = [self.arrives(network, point, state), self.turn(network, point, state).with_sign(is_member)];
        self.engine.and(steps)
    }

    /// States that the edge has room for whichever of these points take it between the marks.
    pub(super) fn state_room(
        &mut self,
        network: &mut Network,
        edge: usize,
        (from, to): (Mark, Mark),
        points: &[PointId],
    ) {
        let room = &network.flow(to, edge) - &network.flow(from, edge);
        let mut occupants = Lits::new();
        for &point in points {
            let mut conditions = Lits::from_iter([self.takes(network, point, edge)]);
            for (mark, is_below) in [(from, false), (to, true)] {
                if let Mark::Cut(cut) = mark {
                    let code = self.code(&self.point_term(network.family, point));
                    conditions.push(self.engine.less(&code, &network.cuts[cut].1).with_sign(is_below));
                }
            }
            occupants.push(self.engine.and(conditions));
        }
        let has_room = !self.engine.not_positive(room.clone());
        occupants.iter().for_each(|&occupies| self.fact(&[occupies], has_room));
        if points.len() > 1 {
            let firsts = self.first_occurrences(network.family, points);
            if self.families[network.family].sort.involves_sets() {
                points.iter().zip(&firsts).for_each(|(&point, &first)| {
                    self.needs.with(Need::Point(network.family, point), [Need::Literal(first)])
                });
            }
            let distinct: Lits =
                occupants.iter().zip(firsts).map(|(&occupies, first)| self.engine.and([occupies, first])).collect();
            let crowd = self.number_true(distinct);
            let fits = self.engine.at_most(&crowd, &room);
            // Where the marks are reversed, the difference is negative and nothing lies between them.
            let is_occupied = self.engine.or(occupants);
            self.fact(&[is_occupied], fits);
        }
    }
}
