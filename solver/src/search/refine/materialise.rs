//! Counts of sets whose members all have to be named: relations, and sets derived from them.

use super::candidate::Candidate;
use super::instantiate::{Repair, Repairs};
use super::naming::Naming;
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::evaluator::Evaluator;
use crate::search::Search;
use crate::search::family::Shape;
use crate::search::relevance::{Need, integers_of};
use crate::{Op, Reason, Sort, Term};

/// The most members that one lemma counts.
const MOST_COUNTED: usize = 200;
const ROUNDS_BEFORE_LAWS: u32 = 6;
/// After this many rounds, injections and surjections are counted even though the problem counts nothing.
const ROUNDS_BEFORE_PIGEONHOLES: u32 = 16;

impl Search<'_> {
    /// A wrong count first gets the laws on sizes and a network, which can prove things; then members, one at a time.
    pub(super) fn check_counts(
        &mut self,
        candidate: &Candidate,
        evaluator: &mut Evaluator,
        naming: &mut Naming,
        repairs: &mut Repairs,
    ) -> Result<(), Reason> {
        let mut wrong = Vec::new();
        for (at, count) in
            self.counts.iter().enumerate().filter(|(_, count)| candidate.relevance.has_integer(count.size))
        {
            match evaluator.set(&count.set) {
                Ok(set) if set.size().is_some_and(|size| size != self.engine.value(&count.size.into())) => {
                    wrong.push((at, Some(set)))
                }
                Ok(_) => {}
                Err(error) => {
                    repairs.note(error)?;
                    wrong.push((at, None));
                }
            }
        }
        let lemmas = self.lemmas;
        // Members that keep arriving can keep a count right for ever, so in the end every count gets its laws.
        let is_overdue = |at: &usize| {
            self.open_rounds >= ROUNDS_BEFORE_LAWS && candidate.relevance.has_integer(self.counts[*at].size)
        };
        self.count_by_laws(wrong.iter().map(|(at, _)| *at).chain((0..self.counts.len()).filter(is_overdue)).collect());
        for (count, set) in wrong.into_iter().filter_map(|(at, set)| Some((at, set?))) {
            let (claimed, sort) =
                (self.engine.value(&self.counts[count].size.into()), self.counts[count].set.element_sort().clone());
            let witnesses = self.counts[count].witnesses.len();
            naming.invented = 1;
            if self.lemmas > lemmas {
                break;
            } else if set.size().is_some_and(|size| size < claimed) {
                if claimed > witnesses.into() {
                    repairs.found.push((witnesses as u32, Repair::MoreMembers { count }));
                }
            } else if let Some(members) = set
                .members(MOST_COUNTED)
                .or_else(|| set.first_members(claimed.to_usize().filter(|&size| size < MOST_COUNTED)? + 1))
            {
                let names: Vec<_> = members.iter().filter_map(|member| self.name(member, &sort, naming)).collect();
                let generation = names.iter().map(|(_, generation)| *generation).max().unwrap_or_default();
                let members: Vec<Term> = names.into_iter().map(|(term, _)| term).collect();
                if !members.is_empty() && !self.stated.contains(&self.counting_key(count, &members)) {
                    repairs.found.push((generation, Repair::CountMembers { count, members }));
                }
            }
        }
        Ok(())
    }

    fn count_by_laws(&mut self, wrong: Vec<usize>) {
        let known = self.counts.len();
        let mut pending = wrong;
        if self.open_rounds >= ROUNDS_BEFORE_PIGEONHOLES {
            std::mem::take(&mut self.pigeonholes).iter().for_each(|relation| self.state_size_laws(relation));
        }
        pending.extend(known..self.counts.len());
        // Laws bring counts of their own, such as that of a domain. Covering them now saves building the networks again.
        let mut next_new = self.counts.len();
        let mut stale = Vec::new();
        while let Some(count) = pending.pop() {
            let (family, shape, set) =
                (self.counts[count].family, self.counts[count].shape, self.counts[count].set.clone());
            self.state_size_laws(&set);
            self.state_size_laws_within(family, self.families[family].leaves(shape).into_iter().map(Shape::node));
            if self.counts[count].coverage.want() && !stale.contains(&family) {
                stale.push(family);
            }
            pending.extend(next_new..self.counts.len());
            next_new = self.counts.len();
        }
        for family in stale {
            for count in self.counts.iter_mut().filter(|count| count.family == family) {
                count.coverage.want();
            }
            self.build_network(family, true);
        }
    }

    /// A set of `k` or more has a `k`-th member, other than those before it.
    pub(super) fn add_members(&mut self, count: usize) {
        let (set, size) = (self.counts[count].set.clone(), Linear::from(self.counts[count].size));
        let known = self.counts[count].witnesses.len();
        let wanted = self.engine.value(&size).to_usize().unwrap_or(usize::MAX).min(known + 1 + known / 2);
        for rank in known + 1..=wanted {
            let member = self.fresh_like(set.element_sort(), self.simplifier.finiteness.has_finite_members(&set));
            let earlier = self.counts[count].witnesses.clone();
            let mut conditions = Lits::from_iter([self.member(&member, &set)]);
            match (set.element_sort(), earlier.last()) {
                (Sort::Int | Sort::Given(_), Some(previous)) => {
                    let (previous, next) = (self.code(previous), self.code(&member));
                    conditions.push(self.engine.less(&previous, &next));
                }
                _ => conditions.extend(earlier.iter().map(|other| !self.equal(other, &member))),
            }
            let (is_large_enough, is_next) =
                (self.engine.at_most(&Linear::constant(rank), &size), self.engine.and(conditions));
            self.needs.with(Need::Integer(self.counts[count].size), [Need::Literal(is_large_enough)]);
            self.lemma(is_large_enough, is_next);
            self.counts[count].witnesses.push(member);
        }
    }

    /// A set is at least as large as the number of distinct members among these.
    pub(super) fn count_members(&mut self, count: usize, members: &[Term]) {
        self.stated.insert(self.counting_key(count, members));
        let (family, set, size) = (self.counts[count].family, self.counts[count].set.clone(), self.counts[count].size);
        let points: Vec<_> = members.iter().map(|member| self.point(family, member)).collect();
        let firsts = self.first_occurrences(family, &points);
        let counted = members.iter().zip(firsts).map(|(member, is_first)| {
            let is_member = self.member(member, &set);
            self.engine.and([is_member, is_first])
        });
        let counted: Lits = counted.collect();
        let least = self.number_true(counted);
        self.needs.with(Need::Integer(size), integers_of(&least));
        let is_large_enough = self.engine.at_most(&least, &size.into());
        self.fact(&[], is_large_enough);
    }

    fn counting_key(&self, count: usize, members: &[Term]) -> Term {
        Term::binary(Op::Subset, &Term::new(Op::Listed, members.iter().cloned()), &self.counts[count].set)
    }
}
