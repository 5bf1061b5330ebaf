//! The lemmas on points: a false claim has a witness, equal points are in the same sets, and a true claim holds at
//! every point, near or far.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::Value;
use smallvec::SmallVec;

use super::candidate::Candidate;
use super::regions::{Position, Region, ShapeTable};
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::encode::Encoder;
use crate::search::family::{FamilyId, FarPoint, OrderedMap, Place, PointId};
use crate::search::relevance::{Need, Relevance};

/// The witnesses and instances that the claims have been given.
#[derive(Default)]
pub(super) struct Instances {
    claims: Vec<History>,
    /// By finite claim: the far point that is in its set, if that is infinite.
    far_witnesses: FxHashMap<usize, usize>,
    far_instances: FxHashSet<(usize, Place)>,
}

#[derive(Default)]
pub(super) struct History {
    has_witness: bool,
    pub places: FxHashSet<Place>,
    /// In how many rounds the claim was instantiated at elements that no term named, and the last of them.
    pub invented_rounds: u32,
    pub last_invented: u32,
}

/// The points of one family in a candidate.
pub(super) struct Points {
    pub family: FamilyId,
    /// One point for each value.
    pub named: Vec<(PointId, Value)>,
    /// The nodes of the sets that hold the elements far below, and those far above.
    pub far_sets: [SmallVec<[usize; 4]>; 2],
}

/// For each set that points of one value were tested against: its node, one such point, and that point's test.
type Tests = SmallVec<[(usize, PointId, Lit); 4]>;

impl Instances {
    pub fn of(&mut self, claim: usize) -> &mut History {
        self.claims.resize_with(self.claims.len().max(claim + 1), History::default);
        &mut self.claims[claim]
    }

    pub fn add_witnesses(&mut self, encoder: &mut Encoder, relevance: &Relevance) {
        for at in 0..encoder.claims.len() {
            let claim = &encoder.claims[at];
            if relevance.holds(!claim.holds) && !std::mem::replace(&mut self.of(at).has_witness, true) {
                let (set, generation) = (claim.set.clone(), claim.generation);
                encoder.in_generation(generation, |encoder| encoder.choice(&set));
            }
        }
        for at in 0..encoder.finite_claims.len() {
            if relevance.holds(!encoder.finite_claims[at].holds) {
                self.far_witnesses.entry(at).or_insert_with(|| encoder.add_far_witness(at));
            }
        }
    }

    /// Adds the lemmas that the family's points break.
    pub fn check_points(&mut self, encoder: &mut Encoder, family: FamilyId, candidate: &mut Candidate) -> Points {
        let mut classes: OrderedMap<Value, (PointId, Tests)> = OrderedMap::default();
        let mut class_of = FxHashMap::default();
        for point in candidate.relevance.points(family).collect::<Vec<_>>() {
            let entry = classes.entry(candidate.value_of_point(encoder, family, point));
            class_of.insert(point, entry.index());
            check_congruence(
                encoder,
                family,
                point,
                &mut entry.or_insert((point, Tests::new())).1,
                &candidate.relevance,
            );
        }
        encoder.engine.spend(8 * class_of.len() as u64);
        let mut places: Vec<Place> = classes.values().map(|(point, _)| Place::Point(*point)).collect();
        let mut regions: Vec<Region> = (classes.iter())
            .map(|(value, (_, tests))| Region {
                position: value.as_int().map_or(Position::FarAbove, |position| Position::At(position.clone())),
                sets: tests.iter().filter(|(.., lit)| encoder.engine.holds(*lit)).map(|(node, ..)| *node).collect(),
            })
            .collect();
        let mut far_sets = [SmallVec::new(), SmallVec::new()];
        for far in self.far_points(encoder, family, &candidate.relevance) {
            let FarPoint { is_above, memberships } = &encoder.families[family].far_points[far];
            let sets = memberships.iter().filter(|(_, lit)| candidate.relevance.holds(*lit)).map(|(node, _)| *node);
            let (side, position) =
                if encoder.engine.holds(!*is_above) { (0, Position::FarBelow) } else { (1, Position::FarAbove) };
            far_sets[side] = sets.collect();
            places.push(Place::Far(far));
            regions.push(Region { position, sets: far_sets[side].clone() });
        }
        if encoder.claims.iter().any(|claim| claim.family == family) || !encoder.finite_claims.is_empty() {
            let table = ShapeTable::new(encoder, family, &regions, |point| class_of.get(&point).copied());
            self.check_claims(encoder, family, &table, &places, &candidate.relevance);
        }
        Points { family, named: classes.into_iter().map(|(value, (point, _))| (point, value)).collect(), far_sets }
    }

    /// The far points that matter, the witnesses last.
    fn far_points(&self, encoder: &Encoder, family: FamilyId, relevance: &Relevance) -> impl Iterator<Item = usize> {
        let claims = encoder.finite_claims.iter().enumerate();
        let infinite = claims.filter(move |(_, claim)| claim.family == family && relevance.holds(!claim.holds));
        let witnesses = infinite.filter_map(|(at, _)| self.far_witnesses.get(&at).copied());
        (0..encoder.families[family].standard_far_points).chain(witnesses)
    }

    fn check_claims(
        &mut self,
        encoder: &mut Encoder,
        family: FamilyId,
        table: &ShapeTable,
        places: &[Place],
        relevance: &Relevance,
    ) {
        let is_far = |place: &Place| matches!(place, Place::Far(_));
        let is_in_force = |own_family, holds| own_family == family && relevance.holds(holds);
        let members = |shape| table.regions_with(shape).map(|region| places[region]);
        let mut broken = Vec::new();
        for (at, claim) in encoder.claims.iter().enumerate().filter(|(_, own)| is_in_force(own.family, own.holds)) {
            let new =
                members(claim.shape).filter(|own| (claim.is_flat || is_far(own)) && self.of(at).places.insert(*own));
            broken.extend(new.map(|place| (Rule::Instance, claim.holds, claim.shape, place)));
        }
        for (at, claim) in
            encoder.finite_claims.iter().enumerate().filter(|(_, own)| is_in_force(own.family, own.holds))
        {
            let new = members(claim.shape).filter(|place| is_far(place) && self.far_instances.insert((at, *place)));
            broken.extend(new.map(|place| (Rule::FiniteHasNoFarPoint, claim.holds, claim.shape, place)));
        }
        for (rule, holds, shape, place) in broken {
            let is_member = encoder.test(family, shape, place);
            encoder.lemma(rule, holds, !is_member);
        }
    }
}

fn check_congruence(encoder: &mut Encoder, family: FamilyId, point: PointId, tests: &mut Tests, relevance: &Relevance) {
    for (node, is_member) in encoder.families[family].points[point].memberships.clone() {
        if !relevance.has_literal(is_member) {
            continue;
        }
        let Some(&(_, other, is_other_member)) = tests.iter().find(|(own, ..)| *own == node) else {
            tests.push((node, point, is_member));
            continue;
        };
        if encoder.engine.holds(is_member) != encoder.engine.holds(is_other_member) {
            let same = encoder.same_point(family, point, other);
            encoder.fact(Rule::Congruence, &[same, is_member], is_other_member);
            encoder.fact(Rule::Congruence, &[same, is_other_member], is_member);
            if encoder.families[family].sort.involves_sets() {
                encoder.needs.with(Need::Literal(is_member), [Need::Literal(same)]);
            }
        }
    }
}
