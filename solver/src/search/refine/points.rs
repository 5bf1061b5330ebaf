//! The lemmas on points: a false claim has a witness, equal points are in the same sets, and a true claim holds at
//! every point, near or far.

use rustc_hash::FxHashMap;
use setspec_logic::{Sort, Value};
use smallvec::SmallVec;

use super::candidate::Candidate;
use super::regions::{Position, Region};
use crate::sat::Lit;
use crate::search::family::{FamilyId, FarPoint, Place, PointId};
use crate::search::relevance::Need;
use crate::search::{OrderedMap, Search};

/// One of the points that have this value.
pub(super) struct Named {
    pub point: PointId,
    pub value: Value,
}

/// For each set that points of one value were tested against: its node, one such point, and that point's test.
type Verdicts = SmallVec<[(usize, PointId, Lit); 4]>;

impl Search<'_> {
    pub(super) fn add_witnesses(&mut self, candidate: &Candidate) {
        for at in 0..self.claims.len() {
            let claim = &mut self.claims[at];
            if candidate.relevance.holds(!claim.holds) && !std::mem::replace(&mut claim.has_witness, true) {
                let (set, generation) = (claim.set.clone(), claim.generation);
                self.in_generation(generation, |own| own.choice(&set));
            }
        }
        for at in 0..self.finite_claims.len() {
            let claim = &mut self.finite_claims[at];
            if candidate.relevance.holds(!claim.holds) && claim.witness.is_none() {
                let (family, shape, holds) = (claim.family, claim.shape, claim.holds);
                let own = &mut self.families[family];
                let is_above = if own.sort == Sort::Int { self.engine.new_bool(true) } else { Lit::TRUE };
                let far = own.far_points.len();
                own.far_points.push(FarPoint { is_above, memberships: Vec::new() });
                claim.witness = Some(far);
                let is_member = self.test(family, shape, Place::Far(far));
                self.lemma(!holds, is_member);
            }
        }
    }

    /// Adds the lemmas that the family's points break, and lists the values that they name.
    pub(super) fn check_points(&mut self, family: FamilyId, candidate: &mut Candidate) -> Vec<Named> {
        let mut classes: OrderedMap<Value, (PointId, Verdicts)> = OrderedMap::default();
        let mut class_of = FxHashMap::default();
        for point in candidate.relevance.points(family).collect::<Vec<_>>() {
            let entry = classes.entry(self.value(&self.point_term(family, point), candidate));
            class_of.insert(point, entry.index());
            self.check_congruence(family, point, &mut entry.or_insert((point, Verdicts::new())).1, candidate);
        }
        self.effort += 8 * class_of.len() as u64;
        let mut places: Vec<Place> = classes.values().map(|(point, _)| Place::Point(*point)).collect();
        let mut regions: Vec<Region> = (classes.iter())
            .map(|(value, (_, verdicts))| Region {
                position: value.as_int().map_or(Position::FarAbove, |position| Position::At(position.clone())),
                sets: verdicts.iter().filter(|(.., lit)| self.engine.holds(*lit)).map(|(node, ..)| *node).collect(),
            })
            .collect();
        for (far, region) in self.far_regions(family, candidate) {
            places.push(Place::Far(far));
            regions.push(region);
        }
        if self.claims.iter().any(|claim| claim.family == family) || !self.finite_claims.is_empty() {
            let table = self.table(family, &regions, |point| class_of.get(&point).copied());
            self.check_claims(family, &table, &places, candidate);
        }
        classes.into_iter().map(|(value, (point, _))| Named { point, value }).collect()
    }

    fn check_congruence(&mut self, family: FamilyId, point: PointId, verdicts: &mut Verdicts, candidate: &Candidate) {
        for (node, is_member) in self.families[family].points[point].memberships.clone() {
            if !candidate.relevance.has_literal(is_member) {
                continue;
            }
            let Some(&(_, other, is_other_member)) = verdicts.iter().find(|(own, ..)| *own == node) else {
                verdicts.push((node, point, is_member));
                continue;
            };
            if self.engine.holds(is_member) != self.engine.holds(is_other_member) {
                let same = self.same_point(family, point, other);
                self.fact(&[same, is_member], is_other_member);
                self.fact(&[same, is_other_member], is_member);
                if self.families[family].sort.involves_sets() {
                    self.needs.with(Need::Literal(is_member), [Need::Literal(same)]);
                }
            }
        }
    }

    /// The far points that matter, the witnesses last.
    pub(super) fn far_regions(&self, family: FamilyId, candidate: &Candidate) -> Vec<(usize, Region)> {
        let own = &self.families[family];
        let infinite =
            self.finite_claims.iter().filter(|claim| claim.family == family && candidate.relevance.holds(!claim.holds));
        let region = |far: usize| {
            let FarPoint { is_above, memberships } = &own.far_points[far];
            let position = if self.engine.holds(!*is_above) { Position::FarBelow } else { Position::FarAbove };
            let sets = memberships.iter().filter(|(_, lit)| candidate.relevance.holds(*lit)).map(|(node, _)| *node);
            (far, Region { position, sets: sets.collect() })
        };
        (0..own.standard_far_points).chain(infinite.filter_map(|claim| claim.witness)).map(region).collect()
    }

    fn check_claims(
        &mut self,
        family: FamilyId,
        table: &super::regions::Table,
        places: &[Place],
        candidate: &Candidate,
    ) {
        let is_far = |place: &Place| matches!(place, Place::Far(_));
        let mut broken = Vec::new();
        for claim in
            self.claims.iter_mut().filter(|claim| claim.family == family && candidate.relevance.holds(claim.holds))
        {
            let places = table.regions_with(claim.shape).map(|region| places[region]);
            let new = places.filter(|place| (claim.is_flat || is_far(place)) && claim.instances.insert(*place));
            broken.extend(new.map(|place| (claim.holds, claim.shape, place)));
        }
        for claim in self
            .finite_claims
            .iter_mut()
            .filter(|claim| claim.family == family && candidate.relevance.holds(claim.holds))
        {
            let places = table.regions_with(claim.shape).map(|region| places[region]);
            let new = places.filter(|place| is_far(place) && claim.instances.insert(*place));
            broken.extend(new.map(|place| (claim.holds, claim.shape, place)));
        }
        for (holds, shape, place) in broken {
            let is_member = self.test(family, shape, place);
            self.lemma(holds, !is_member);
        }
    }
}
