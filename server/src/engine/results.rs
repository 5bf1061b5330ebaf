//! How the results of a specification bear on each other. Both fronts go through here, so they cannot disagree.

use setspec_language::{Obligation, Specification};

use super::decide::Doubt;
use super::outcome::{Basis, Link};
use super::{Finding, Outcome, Question, Record, Unproved, Verdict};

/// A specification's results, as far as they are decided.
pub trait Results {
    fn spec(&self) -> &Specification;
    fn obligations(&self) -> &[Obligation];
    /// Once all the claims that the result assumes have records, this must be the record of [`Self::question`].
    fn record(&self, position: usize) -> Option<&Record>;
    /// Whether a warning has found that its axioms or its own hypotheses cannot hold.
    fn has_impossible_premise(&self, position: usize) -> bool;

    /// The results that the verdict depends on, and then the result itself.
    fn involved(&self, position: usize) -> impl Iterator<Item = usize> {
        let obligation = &self.obligations()[position];
        obligation.assumes.iter().chain(&*obligation.rests_on).copied().chain([position])
    }

    /// The results that are `wanted` with all that their verdicts depend on, in order.
    fn select(&self, wanted: impl Fn(&Obligation) -> bool) -> Vec<usize> {
        let mut chosen = vec![false; self.obligations().len()];
        for (position, _) in self.obligations().iter().enumerate().filter(|(_, own)| wanted(own)) {
            self.involved(position).for_each(|own| chosen[own] = true);
        }
        (0..chosen.len()).filter(|&position| chosen[position]).collect()
    }

    /// A claim that has no record yet is hoped to hold.
    fn unproved(&self, position: usize) -> Unproved {
        let mut unproved = Unproved::default();
        for &other in self.obligations()[position].assumes.iter() {
            let claim = self.obligations()[other].claim;
            match self.record(other).map(Record::verdict) {
                None | Some(Verdict::Proved) => {}
                Some(Verdict::Unknown) => unproved.unknown.extend(claim),
                Some(_) => unproved.failed.extend(claim),
            }
        }
        unproved
    }

    fn question(&self, position: usize) -> Question {
        Question::new(self.spec(), &self.obligations()[position], &self.unproved(position))
    }

    /// `None` until there is a record for the result, and for all that its verdict depends on.
    fn outcome(&self, position: usize) -> Option<Outcome<'_>> {
        let result = |position: usize| Some((self.obligations().get(position)?, self.record(position)?));
        let (obligation, record) = result(position)?;
        let has_impossible_premise = self.has_impossible_premise(position);
        let own = Outcome { spec: self.spec(), obligation, record, basis: None, has_impossible_premise };
        if matches!(record.verdict(), Verdict::Refuted | Verdict::Failed) {
            return Some(own);
        }
        obligation.assumes.iter().try_for_each(|&claim| self.record(claim).map(drop))?;
        let claims = |positions: &'_ [usize]| positions.iter().filter_map(|&claim| result(claim)).collect::<Vec<_>>();
        let unmet = |own: &Obligation| claims(&own.needs).into_iter().find(|own| own.1.verdict() != Verdict::Proved);
        let doubted = |&(obligation, record): &(&Obligation, &Record)| {
            let Finding::Unknown(Doubt::Assumption(index)) = record.finding else { return None };
            claims(&obligation.assumes).into_iter().filter(|own| own.1.verdict() == Verdict::Unknown).nth(index)
        };
        let based_on = |next, link| {
            let (obligation, record) = std::iter::successors(Some(next), doubted).last()?;
            let by_way_of = Some(next.0).filter(|next| !std::ptr::eq(*next, obligation));
            Some(Outcome { basis: Some(Basis { obligation, record, link, by_way_of }), ..own })
        };
        let mut unknown = None;
        for &other in obligation.rests_on.iter() {
            let other = result(other)?;
            match other.1.verdict() {
                // Its formula is not assumed.
                _ if unmet(other.0).is_some() => {}
                Verdict::Undefined => return based_on(other, Link::WellDefinedness),
                Verdict::Unknown => unknown = unknown.or(Some(other)),
                _ => {}
            }
        }
        match (record.verdict(), unmet(obligation).or_else(|| doubted(&(obligation, record))), unknown) {
            (Verdict::Undefined, ..) => Some(own),
            (_, Some(claim), _) => based_on(claim, Link::Claim),
            (Verdict::Unknown, ..) | (.., None) => Some(own),
            (.., Some(other)) => based_on(other, Link::WellDefinedness),
        }
    }
}
