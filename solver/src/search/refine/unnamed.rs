//! The elements that no point names. Each path of a flow gets a run of consecutive integers that skips the points, so
//! that a set of any size costs a few runs.

use setspec_logic::{Integer, Runs, SetValue, Sort, Term, Value, default_value};

use super::candidate::{Candidate, tag_of};
use super::points::Named;
use super::regions::{Position, Region};
use crate::search::family::{FamilyId, Node, Place};
use crate::search::flow::Crowd;
use crate::search::{Claim, Count, Coverage, Search};

const CONFLICTS_BEFORE_COUNTING: u64 = 60;

/// How the integers number a family's elements.
pub(super) enum Line {
    /// They are the elements, or their numbers in a given type.
    Integers,
    /// They are the positions of an enumeration's values.
    Tags,
    /// They are the indices of this value, which gives an endless supply.
    Copies(Value),
}

/// Unnamed elements that are in the same sets.
type Group = (Runs, Vec<usize>);

impl Search<'_> {
    /// `None` where every element of a model has to be named.
    pub(super) fn line(&self, family: FamilyId) -> Option<Line> {
        match &self.families[family].sort {
            Sort::Int | Sort::Given(_) => Some(Line::Integers),
            sort if sort.is_scalar() => Some(Line::Tags),
            sort if sort.involves_any() => None,
            sort => endless_template(sort).map(Line::Copies),
        }
    }

    /// Builds a network if the candidate rests on a flat count that has none, or if the points alone have turned into
    /// a pigeonhole problem. Says whether it did.
    pub(super) fn count_what_is_new(&mut self, family: FamilyId, candidate: &Candidate) -> bool {
        let own = &self.families[family];
        let is_new = |count: &Count| count.coverage == Coverage::Outside && candidate.relevance.has_integer(count.size);
        if self.counts.iter().any(|count| count.family == family && count.is_flat && is_new(count)) {
            for count in self.counts.iter_mut().filter(|count| count.family == family && count.is_flat) {
                count.coverage.want();
            }
        } else if own.network.is_none() && !candidate.is_open && self.engine.conflicts() > CONFLICTS_BEFORE_COUNTING {
            let has_limited_room = |claim: &Claim| {
                let leaves = own.leaves(claim.shape);
                leaves.iter().any(|leaf| own.is_layer(leaf.node()))
                    && (own.sort.is_finite()
                        || leaves.iter().any(|leaf| matches!(own.nodes[leaf.node()], Node::Below(_))))
            };
            let claims = self
                .claims
                .iter_mut()
                .filter(|claim| claim.family == family && claim.is_flat && has_limited_room(claim));
            if claims.map(|claim| claim.coverage.want()).filter(|&is_new| is_new).count() == 0 {
                return false;
            }
        } else {
            return false;
        }
        self.build_network(family, false);
        true
    }

    /// Gives the set variables their unnamed members, unless the flows or the claims call for lemmas first.
    pub(super) fn fill_with_unnamed(&mut self, family: FamilyId, named: &[Named], candidate: &mut Candidate) {
        let positions: Vec<_> = named.iter().map(|named| (named.point, named.value.as_int().cloned())).collect();
        let Some(crowds) = self.crowds(family, &positions) else { return };
        let Some(line) = self.line(family).filter(|line| !(candidate.is_open && matches!(line, Line::Copies(_))))
        else {
            return;
        };
        let groups = self.spread(family, &line, named, crowds, candidate);
        self.check_claims_on_unnamed(family, &groups, candidate);
        for (indices, sets) in groups.into_iter().filter(|(_, sets)| !sets.is_empty()) {
            let members = match &line {
                Line::Integers => SetValue::of_integers(indices),
                Line::Copies(template) => SetValue::from_rows(vec![(template.clone(), indices)]),
                Line::Tags => {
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
    fn spread(
        &mut self,
        family: FamilyId,
        line: &Line,
        named: &[Named],
        crowds: Vec<Crowd>,
        candidate: &Candidate,
    ) -> Vec<Group> {
        let sort = self.families[family].sort.clone();
        let size = self.sort_size(&sort).map(|size| self.engine.value(&size));
        let whole = match line {
            Line::Tags => Runs::between(Some(Integer::ZERO), size.map(|size| size.plus(-1))),
            _ => Runs::between((sort != Sort::Int).then_some(Integer::ONE), size),
        };
        let index = |value: &Value| {
            if let (Line::Tags, Value::Data(tag, _)) = (line, value) {
                Some(i64::from(*tag).into())
            } else {
                value.index()
            }
        };
        let mut free = whole.filter(&named.iter().filter_map(|named| index(&named.value)).collect(), false);

        let cuts = || self.families[family].cuts.iter().map(|cut| self.engine.value(cut));
        let outside = [
            Runs::between(None, Some(cuts().min().unwrap_or_default().plus(-1))),
            Runs::between(Some(cuts().max().unwrap_or_default()), None),
        ];
        let mut far_sets = [Vec::new(), Vec::new()];
        for (_, region) in self.far_regions(family, candidate) {
            far_sets[usize::from(matches!(region.position, Position::FarAbove))] = region.sets.to_vec();
        }
        let all_finite = far_sets.iter().all(Vec::is_empty);

        let mut groups = Vec::new();
        for Crowd { segment: (first, end), sets, size } in
            crowds.into_iter().filter(|crowd| !(all_finite && crowd.sets.is_empty()))
        {
            let downwards = first.is_none() && end.is_some();
            let first = first.or_else(|| (end.is_none() && sort == Sort::Int).then_some(Integer::ZERO));
            let taken = free.filter(&Runs::between(first, end.map(|end| end.plus(-1))), true).take(&size, downwards);
            free = free.filter(&taken, false);
            groups.push((taken, sets));
        }
        for (outside, sets) in outside.iter().zip(far_sets).filter(|(_, sets)| !sets.is_empty()) {
            groups.push((free.filter(outside, true), sets));
            free = free.filter(outside, false);
        }
        groups.push((free, Vec::new()));
        groups
    }

    fn check_claims_on_unnamed(&mut self, family: FamilyId, groups: &[Group], candidate: &Candidate) {
        let is_unchecked = |claim: &Claim| {
            claim.family == family
                && claim.is_flat
                && claim.coverage == Coverage::Outside
                && candidate.relevance.holds(claim.holds)
        };
        let unchecked: Vec<usize> = (0..self.claims.len()).filter(|&at| is_unchecked(&self.claims[at])).collect();
        if unchecked.is_empty() {
            return;
        }
        let cuts: Vec<Integer> = self.families[family].cuts.iter().map(|cut| self.engine.value(cut)).collect();
        let mut regions = Vec::new();
        for (indices, sets) in groups {
            let starts = indices.iter().map(|(first, _)| first.map_or(Position::FarBelow, Position::At));
            let positions = starts.chain(cuts.iter().filter(|cut| indices.contains(cut)).cloned().map(Position::At));
            regions.extend(positions.map(|position| Region { position, sets: sets.iter().copied().collect() }));
        }
        let table = self.table(family, &regions, |_| None);
        let mut needs_network = false;
        for at in unchecked {
            if table.regions_with(self.claims[at].shape).next().is_some() && !self.instantiate_at_cuts(at) {
                needs_network |= self.claims[at].coverage.want();
            }
        }
        if needs_network {
            self.build_network(family, false);
        }
    }

    /// A claim on intervals alone holds everywhere if it holds far below and at each of its cuts. Says whether this is
    /// such a claim.
    fn instantiate_at_cuts(&mut self, at: usize) -> bool {
        let (family, shape, holds) = (self.claims[at].family, self.claims[at].shape, self.claims[at].holds);
        let own = &self.families[family];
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
            let term: Term = self.term_for(cut);
            let point = self.point(family, &term);
            let is_member = self.test(family, shape, Place::Point(point));
            self.lemma(holds, !is_member);
        }
        is_on_intervals
    }
}

/// A value whose index may be any integer.
fn endless_template(sort: &Sort) -> Option<Value> {
    let template = match sort {
        Sort::Int => default_value(sort),
        Sort::Set(element) => Value::Set(SetValue::singleton(&endless_template(element)?)),
        Sort::Pair(parts) => match (endless_template(&parts.0), default_value(&parts.0)) {
            (Some(first), _) => Value::pair(first, default_value(&parts.1)),
            (None, first) if first.index().is_none() => Value::pair(first, endless_template(&parts.1)?),
            _ => return None,
        },
        Sort::Data(data) => (0..).zip(&data.constructors).find_map(|(tag, constructor)| {
            Some(Value::data(tag, Some(endless_template(constructor.payload.as_ref()?)?)))
        })?,
        _ => return None,
    };
    Some(template)
}
