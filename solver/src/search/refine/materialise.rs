//! Counts of sets whose members all have to be named: relations, and sets derived from them.

use setspec_logic::{Evaluator, Integer, Op, Reason, SetValue, Sort, Term};

use super::candidate::Candidate;
use super::instantiate::{Repair, Repairs};
use super::naming::Naming;
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::search::family::Shape;
use crate::search::relevance::{Need, integers_of};
use crate::search::{Search, Stated};

/// The most members that one lemma counts.
const MOST_COUNTED: usize = 200;
const MOST_COMPARED: usize = 16;
const ROUNDS_BEFORE_LAWS: u32 = 6;
/// After this many rounds, injections and surjections are counted even though the problem counts nothing;
/// after four times as many, plain functions too.
const ROUNDS_BEFORE_PIGEONHOLES: u32 = 8;

impl Search<'_> {
    /// A wrong count first gets the laws on sizes and a network, which can prove things; then members, one at a time.
    pub(super) fn check_counts(
        &mut self,
        candidate: &Candidate,
        evaluator: &mut Evaluator,
        naming: &mut Naming,
        repairs: &mut Repairs,
    ) -> Result<(), Reason> {
        let is_stated =
            |at: &usize| !self.counts[*at].is_auxiliary && candidate.relevance.has_integer(self.counts[*at].size);
        let stated: Vec<usize> = (0..self.counts.len()).filter(is_stated).collect();
        let (mut evaluated, mut suspects) = (Vec::new(), Vec::new());
        for &count in &stated {
            let claimed = self.engine.value(&self.counts[count].size.into());
            let set =
                evaluator.set(&self.counts[count].set).map(Some).or_else(|error| repairs.note(error).map(|()| None))?;
            let is_wrong = set.as_ref().is_none_or(|set| set.size().is_some_and(|size| size != claimed));
            // Members that keep arriving can keep a count right for ever, so in the end every count gets its laws.
            let is_overdue = self.open_rounds >= ROUNDS_BEFORE_LAWS;
            // Most counts of an image need no laws, and those that it has are costly.
            let can_wait =
                self.counts[count].set.element_sort().parts().is_none() && self.open_rounds < ROUNDS_BEFORE_LAWS;
            suspects.extend((is_overdue || is_wrong && !can_wait).then_some(count));
            evaluated.extend(set.map(|set| (count, claimed, set)));
        }
        let lemmas = self.lemmas;
        self.compare_counts(&evaluated);
        self.is_stating_laws = true;
        self.count_by_laws(suspects);
        self.is_stating_laws = false;
        if self.lemmas == lemmas {
            naming.invented = 1;
            repairs.found.extend(
                evaluated.iter().filter_map(|(count, claimed, set)| self.repair_count(*count, claimed, set, naming)),
            );
        }
        Ok(())
    }

    fn repair_count(
        &mut self,
        count: usize,
        claimed: &Integer,
        set: &SetValue,
        naming: &Naming,
    ) -> Option<(u32, Repair)> {
        let (size, witnesses) = (set.size()?, self.counts[count].witnesses.len());
        if size <= *claimed {
            let generation = witnesses.isqrt() as u32;
            return (size < *claimed && *claimed > witnesses.into())
                .then_some((generation, Repair::MoreMembers { count }));
        }
        let one_too_many = || set.first_members(claimed.to_usize().filter(|&size| size < MOST_COUNTED)? + 1);
        let sort = self.counts[count].set.element_sort().clone();
        let members = set.members(MOST_COUNTED).or_else(one_too_many)?;
        let (members, generations): (Vec<Term>, Vec<u32>) =
            members.iter().filter_map(|member| self.name(member, &sort, naming)).unzip();
        let generation = generations.into_iter().max()?;
        (!self.stated.contains(&Stated::Members(count, members.clone())))
            .then_some((generation, Repair::CountMembers { count, members }))
    }

    /// Where one derived set lies inside a finite one in the model and yet is counted as larger, states that it cannot be.
    fn compare_counts(&mut self, evaluated: &[(usize, Integer, SetValue)]) {
        let evaluated = &evaluated[..evaluated.len().min(MOST_COMPARED)];
        for ((inner, inner_size, inner_set), (outer, outer_size, outer_set)) in
            evaluated.iter().flat_map(|a| evaluated.iter().map(move |b| (a, b)))
        {
            let (inner, outer) = (&self.counts[*inner], &self.counts[*outer]);
            let are_alike =
                inner.family == outer.family && !inner.is_flat && !outer.is_flat && inner.set.op() == outer.set.op();
            if !are_alike || inner_size <= outer_size || !inner_set.difference(outer_set).is_empty() {
                continue;
            }
            let sizes = [inner.size, outer.size];
            let inclusion =
                Term::all([Term::binary(Op::Subset, &inner.set, &outer.set), Term::unary(Op::Finite, &outer.set)]);
            if self.stated.insert(Stated::NoLarger(sizes)) {
                let is_larger = self.engine.less(&sizes[1].into(), &sizes[0].into());
                let is_inside = self.literal(&inclusion);
                self.needs.with(Need::Integer(sizes[0]), [Need::Literal(is_larger)]);
                self.lemma(is_larger, !is_inside);
            }
        }
    }

    fn count_by_laws(&mut self, wrong: Vec<usize>) {
        let known = self.counts.len();
        let mut pending = wrong;
        if self.tries_costly_laws {
            let is_due = |(_, is_plain): &mut (Term, bool)| {
                self.open_rounds >= ROUNDS_BEFORE_PIGEONHOLES << (2 * u32::from(*is_plain))
            };
            let due: Vec<_> = self.pigeonholes.extract_if(.., is_due).collect();
            due.iter().for_each(|(relation, _)| self.state_size_laws(relation));
            if self.open_rounds == ROUNDS_BEFORE_PIGEONHOLES {
                pending.iter().for_each(|&count| self.state_sizes_of_power_sets(self.counts[count].family));
            }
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
        self.stated.insert(Stated::Members(count, members.to_vec()));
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
}
