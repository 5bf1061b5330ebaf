//! Counts of sets whose members all have to be named: relations, and sets derived from them.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::build::listed;
use setspec_logic::{Integer, Op, Reason, SetValue, Sort, Term};

use super::inspection::{Inspection, Repair};
use super::size_laws::SizeLaws;
use super::terms_by_value::TermsByValue;
use crate::arithmetic::{IntVar, Linear};
use crate::engine::Lits;
use crate::rules::Rule;
use crate::search::deferred::Count;
use crate::search::encode::Encoder;
use crate::search::flow::Flows;
use crate::search::relevance::{Need, integers_of};

/// The most members that one lemma counts.
const MOST_COUNTED: usize = 200;
const MOST_COMPARED: usize = 16;
const ROUNDS_BEFORE_LAWS: u32 = 6;

#[derive(Default)]
pub(super) struct Sizes {
    laws: SizeLaws,
    /// By count: distinct members, one for each size up to their number.
    witnesses: FxHashMap<usize, Vec<Term>>,
    /// Each count with terms that it has been tied to.
    counted: FxHashSet<(usize, Vec<Term>)>,
    compared: FxHashSet<[IntVar; 2]>,
}

impl Sizes {
    /// A wrong count first gets the laws on sizes and a network, which can prove things; then members, one at a time.
    pub fn check(
        &mut self,
        encoder: &mut Encoder,
        flows: &mut Flows,
        inspection: &mut Inspection,
        tries_costly_laws: bool,
    ) -> Result<(), Reason> {
        let (relevance, round) = (inspection.relevance, inspection.round);
        let matters = |count: &Count| !count.is_auxiliary && relevance.has_integer(count.size);
        let (mut evaluated, mut suspects) = (Vec::new(), Vec::new());
        for (at, count) in encoder.counts.iter().enumerate().filter(|(_, count)| matters(count)) {
            let claimed = encoder.engine.value(&count.size.into());
            let set = inspection.evaluator.set(&count.set);
            let set = set.map(Some).or_else(|error| inspection.note(error).map(|()| None))?;
            let is_wrong = set.as_ref().is_none_or(|set| set.size().is_some_and(|size| size != claimed));
            // Members that keep arriving can keep a count right for ever, so in the end every count gets its laws.
            let is_overdue = round >= ROUNDS_BEFORE_LAWS;
            // Most counts of an image need no laws, and those that it has are costly.
            let can_wait = count.set.element_sort().parts().is_none();
            suspects.extend((is_overdue || is_wrong && !can_wait).then_some(at));
            evaluated.extend(set.map(|set| (at, claimed, set)));
        }
        let progress = encoder.engine.progress();
        self.compare_counts(encoder, &evaluated);
        encoder.as_auxiliary(|encoder| self.laws.state(encoder, flows, suspects, tries_costly_laws.then_some(round)));
        if encoder.engine.progress() == progress {
            inspection.terms.invented = 1;
            for (count, claimed, set) in &evaluated {
                inspection.repairs.extend(self.repair_count(encoder, *count, claimed, set, &inspection.terms));
            }
        }
        Ok(())
    }

    fn repair_count(
        &self,
        encoder: &mut Encoder,
        count: usize,
        claimed: &Integer,
        set: &SetValue,
        terms: &TermsByValue,
    ) -> Option<(u32, Repair)> {
        let (size, witnesses) = (set.size()?, self.witnesses.get(&count).map_or(0, Vec::len));
        if size <= *claimed {
            let generation = witnesses.isqrt() as u32;
            return (size < *claimed && *claimed > witnesses.into())
                .then_some((generation, Repair::MoreMembers { count }));
        }
        let one_too_many = || set.first_members(claimed.to_usize().filter(|&size| size < MOST_COUNTED)? + 1);
        let sort = encoder.counts[count].set.element_sort().clone();
        let members = set.members(MOST_COUNTED).or_else(one_too_many)?;
        let (members, generations): (Vec<Term>, Vec<u32>) =
            members.iter().filter_map(|member| terms.name(encoder, member, &sort)).unzip();
        let generation = generations.into_iter().max()?;
        (!self.counted.contains(&(count, members.clone())))
            .then_some((generation, Repair::CountMembers { count, members }))
    }

    /// Where one derived set lies inside a finite one in the model and yet is counted as larger, states that it cannot be.
    fn compare_counts(&mut self, encoder: &mut Encoder, evaluated: &[(usize, Integer, SetValue)]) {
        let evaluated = &evaluated[..evaluated.len().min(MOST_COMPARED)];
        for ((inner, inner_size, inner_set), (outer, outer_size, outer_set)) in
            evaluated.iter().flat_map(|a| evaluated.iter().map(move |b| (a, b)))
        {
            let (inner, outer) = (&encoder.counts[*inner], &encoder.counts[*outer]);
            let are_alike =
                inner.family == outer.family && !inner.is_flat && !outer.is_flat && inner.set.op() == outer.set.op();
            if !are_alike || inner_size <= outer_size || !inner_set.difference(outer_set).is_empty() {
                continue;
            }
            let sizes = [inner.size, outer.size];
            let inclusion =
                Term::all([Term::binary(Op::Subset, &inner.set, &outer.set), Term::unary(Op::Finite, &outer.set)]);
            if self.compared.insert(sizes) {
                let is_larger = encoder.engine.less(&sizes[1].into(), &sizes[0].into());
                let is_inside = encoder.literal(&inclusion);
                encoder.needs.with(Need::Integer(sizes[0]), [Need::Literal(is_larger)]);
                encoder.lemma(Rule::SizeOfSubset, is_larger, !is_inside);
            }
        }
    }

    pub fn add_members(&mut self, encoder: &mut Encoder, count: usize) {
        let (set, size) = (encoder.counts[count].set.clone(), Linear::from(encoder.counts[count].size));
        let earlier = self.witnesses.entry(count).or_default();
        let known = earlier.len();
        let wanted = encoder.engine.value(&size).to_usize().unwrap_or(usize::MAX).min(known + 1 + known / 2);
        for rank in known + 1..=wanted {
            let rest = || Term::binary(Op::Difference, &set, &listed(earlier.clone(), set.element_sort().clone()));
            let is_finite = encoder.simplifier.finiteness.has_finite_members(&set);
            let member = Term::var(&encoder.fresh(set.element_sort(), is_finite, rest));
            let mut conditions = Lits::from_iter([encoder.member(&member, &set)]);
            match (set.element_sort(), earlier.last()) {
                (Sort::Int | Sort::Given(_), Some(previous)) => {
                    let (previous, next) = (encoder.code(previous), encoder.code(&member));
                    conditions.push(encoder.engine.less(&previous, &next));
                }
                _ => conditions.extend(earlier.iter().map(|other| !encoder.equal(other, &member))),
            }
            let (is_large_enough, is_next) =
                (encoder.engine.at_most(&Linear::constant(rank), &size), encoder.engine.and(conditions));
            encoder.needs.with(Need::Integer(encoder.counts[count].size), [Need::Literal(is_large_enough)]);
            encoder.lemma(Rule::NextMember, is_large_enough, is_next);
            earlier.push(member);
        }
    }

    pub fn count_members(&mut self, encoder: &mut Encoder, count: usize, members: &[Term]) {
        self.counted.insert((count, members.to_vec()));
        let (family, set, size) =
            (encoder.counts[count].family, encoder.counts[count].set.clone(), encoder.counts[count].size);
        let points: Vec<_> = members.iter().map(|member| encoder.point(family, member)).collect();
        let firsts = encoder.first_occurrences(family, &points);
        let counted = members.iter().zip(firsts).map(|(member, is_first)| {
            let is_member = encoder.member(member, &set);
            encoder.engine.and([is_member, is_first])
        });
        let counted: Lits = counted.collect();
        let least = encoder.number_true(counted);
        encoder.needs.with(Need::Integer(size), integers_of(&least));
        let is_large_enough = encoder.engine.at_most(&least, &size.into());
        encoder.fact(Rule::DistinctMembers, &[], is_large_enough);
    }
}
