//! The elements that no point names. Each path of a flow gets a run of consecutive integers that skips the points, so
//! that a set of any size costs a few runs.

use setspec_logic::{Integer, Runs, SetValue, Sort, Value};

use super::candidate::{Candidate, tag_of};
use super::points::Points;
use super::regions::{Position, Region, ShapeTable};
use crate::rules::Rule;
use crate::search::deferred::Claim;
use crate::search::encode::Encoder;
use crate::search::family::{FamilyId, Node, Numbering, Place};
use crate::search::flow::{Flows, Unnamed};
use crate::search::relevance::Relevance;

/// Unnamed elements that are in the same sets.
type Group = (Runs, Vec<usize>);

/// Gives the set variables their unnamed members, unless the flows or the claims call for lemmas first.
pub(super) fn fill(encoder: &mut Encoder, flows: &mut Flows, points: &Points, candidate: &mut Candidate, round: u32) {
    let family = points.family;
    let positions = || points.named.iter().map(|(point, value)| (*point, value.as_int().cloned())).collect::<Vec<_>>();
    let network = flows.networks.get_mut(&family);
    let Some(paths) = network.map_or(Some(Vec::new()), |network| network.split(encoder, &positions(), round)) else {
        return;
    };
    let numbering = match encoder.families[family].numbering() {
        Some(Numbering::Copies(_)) if candidate.is_open => return,
        Some(numbering) => numbering,
        None => return,
    };
    let groups = spread(encoder, &numbering, points, paths);
    check_claims(encoder, flows, family, &groups, &candidate.relevance);
    for (indices, sets) in groups.into_iter().filter(|(_, sets)| !sets.is_empty()) {
        let members = match &numbering {
            Numbering::Integers => SetValue::of_integers(indices),
            Numbering::Copies(template) => SetValue::from_rows(vec![(template.clone(), indices)]),
            Numbering::Tags => {
                let tags = SetValue::of_integers(indices).members(usize::MAX).unwrap_or_default();
                tags.iter().filter_map(Value::as_int).map(|tag| Value::Data(tag_of(tag), None)).collect()
            }
        };
        for node in sets {
            let unnamed = candidate.unnamed.entry((family, node)).or_default();
            *unnamed = unnamed.union(&members);
        }
    }
}

/// Shares out all the unnamed elements.
fn spread(encoder: &mut Encoder, numbering: &Numbering, points: &Points, paths: Vec<Unnamed>) -> Vec<Group> {
    let Points { family, ref named, ref far_sets } = *points;
    let sort = encoder.families[family].sort.clone();
    let size = encoder.sort_size(&sort).map(|size| encoder.engine.value(&size));
    let whole = match numbering {
        Numbering::Tags => Runs::between(Some(Integer::ZERO), size.map(|size| size.plus(-1))),
        _ => Runs::between((sort != Sort::Int).then_some(Integer::ONE), size),
    };
    let index = |value: &Value| {
        if let (Numbering::Tags, Value::Data(tag, _)) = (numbering, value) {
            Some(i64::from(*tag).into())
        } else {
            value.index()
        }
    };
    let mut free = whole.filter(&named.iter().filter_map(|(_, value)| index(value)).collect(), false);

    let cuts = || encoder.families[family].cuts.iter().map(|cut| encoder.engine.value(cut));
    let outside = [
        Runs::between(None, Some(cuts().min().unwrap_or_default().plus(-1))),
        Runs::between(Some(cuts().max().unwrap_or_default()), None),
    ];
    let all_finite = far_sets.iter().all(|sets| sets.is_empty());

    let mut groups = Vec::new();
    for Unnamed { segment: (first, end), sets, size } in
        paths.into_iter().filter(|path| !(all_finite && path.sets.is_empty()))
    {
        let downwards = first.is_none() && end.is_some();
        let first = first.or_else(|| (end.is_none() && sort == Sort::Int).then_some(Integer::ZERO));
        let taken = free.filter(&Runs::between(first, end.map(|end| end.plus(-1))), true).take(&size, downwards);
        free = free.filter(&taken, false);
        groups.push((taken, sets));
    }
    for (outside, sets) in outside.iter().zip(far_sets).filter(|(_, sets)| !sets.is_empty()) {
        groups.push((free.filter(outside, true), sets.to_vec()));
        free = free.filter(outside, false);
    }
    groups.push((free, Vec::new()));
    groups
}

fn check_claims(encoder: &mut Encoder, flows: &mut Flows, family: FamilyId, groups: &[Group], relevance: &Relevance) {
    let is_in_force = |claim: &Claim| claim.family == family && claim.is_flat && relevance.holds(claim.holds);
    let mut unchecked: Vec<usize> =
        (0..encoder.claims.len()).filter(|&at| is_in_force(&encoder.claims[at]) && flows.leaves_out(at)).collect();
    if unchecked.is_empty() {
        return;
    }
    let cuts: Vec<Integer> = encoder.families[family].cuts.iter().map(|cut| encoder.engine.value(cut)).collect();
    let mut regions = Vec::new();
    for (indices, sets) in groups {
        let starts = indices.iter().map(|(first, _)| first.map_or(Position::FarBelow, Position::At));
        let positions = starts.chain(cuts.iter().filter(|cut| indices.contains(cut)).cloned().map(Position::At));
        regions.extend(positions.map(|position| Region { position, sets: sets.iter().copied().collect() }));
    }
    let table = ShapeTable::new(encoder, family, &regions, |_| None);
    unchecked.retain(|&at| {
        table.regions_with(encoder.claims[at].shape).next().is_some() && !instantiate_at_cuts(encoder, at)
    });
    flows.cover_claims(encoder, family, &unchecked);
}

/// A claim on intervals alone holds everywhere if it holds far below and at each of its cuts. Says whether this is
/// such a claim.
fn instantiate_at_cuts(encoder: &mut Encoder, at: usize) -> bool {
    let Claim { family, shape, holds, .. } = encoder.claims[at];
    let own = &encoder.families[family];
    let mut cuts = Vec::new();
    for leaf in own.leaves(shape) {
        match own.nodes[leaf.node()] {
            Node::Below(cut) => cuts.push(own.cuts[cut].clone()),
            Node::Condition(_) => {}
            _ => return false,
        }
    }
    let is_on_intervals = !cuts.is_empty();
    for cut in cuts {
        let term = encoder.term_for(cut);
        let point = encoder.point(family, &term);
        let is_member = encoder.test(family, shape, Place::Point(point));
        encoder.lemma(Rule::Instance, holds, !is_member);
    }
    is_on_intervals
}
