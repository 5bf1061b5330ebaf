//! Proofs that need an idea: a law of sums or closures, an induction, a witness.
//!
//! A tactic adds facts to the assertions, and has the search prove their side conditions and find the contradiction.
//! Leaving an assertion out, or putting a variable in place of a term, only allows more models, so either is sound.

mod applications;
mod asker;
mod cases;
mod closures;
mod declarations;
mod exhaustion;
mod extremes;
mod guessing;
mod instances;
mod laws;
mod powers;
mod remainders;
mod shifts;
mod terms;
mod totals;
mod witnesses;

use asker::Asker;
use cases::Case;
pub use laws::Law;
use rustc_hash::FxHashSet;
use setspec_logic::{Model, Op, Term};
use terms::{FEW_ASSERTIONS, with_facts};

use crate::difficulty::difficulty;
use crate::prepare::Prepared;

/// In nodes. Assertions that are further from the goal than this allows are left out.
const LARGEST_CONTEXT: u32 = 4_000;

pub(crate) struct Tactics<'t, 'p> {
    prepared: &'t Prepared<'p>,
    near_goal: Vec<Term>,
    asker: Asker<'p>,
}

impl<'t, 'p> Tactics<'t, 'p> {
    pub fn new(prepared: &'t Prepared<'p>) -> Self {
        Self { prepared, near_goal: near_goal(&prepared.assertions), asker: Asker::new(prepared.simplifier.clone()) }
    }

    /// Whether the problem is of a kind that they prove more often than the search does.
    pub fn are_likely_needed(assertions: &[Term]) -> bool {
        assertions.iter().rev().take(FEW_ASSERTIONS).any(|own| has_laws(own) || declarations::is_of_sequence(own))
    }

    /// A model of the prepared assertions among random values, in about a tenth of so many turns.
    pub fn guess(&self, turns: u32) -> Option<Model> {
        guessing::guess(&self.prepared.assertions, self.prepared.simplifier.budget, turns)
    }

    /// Whether the assertions are shown to have no model within about so many turns.
    pub fn refute(&mut self, turns: u32) -> bool {
        let asker = &mut self.asker;
        asker.start_round(self.prepared.simplifier.for_instances(), turns);
        if exhaustion::refute(asker, &self.near_goal, turns) {
            return true;
        }
        let declared = declarations::applied(asker, &self.near_goal);
        let cases = cases::split(asker, &declared);
        cases.iter().all(|case| refute_case(asker, case, case.assertions == self.prepared.assertions))
    }

    /// The cheapest part of [`Self::refute`].
    pub fn refute_by_types(&mut self, turns: u32) -> bool {
        self.asker.start_round(self.prepared.simplifier.for_instances(), turns);
        let cases = cases::split(&mut self.asker, &self.near_goal);
        cases.iter().all(|case| applications::refute(&mut self.asker, &case.assertions, &case.goal))
    }

    pub fn into_laws(self) -> Vec<Law> {
        self.asker.laws.into_iter().collect()
    }
}

/// `is_searched` where the main search has just these assertions.
fn refute_case(asker: &mut Asker, Case { assertions, goal }: &Case, is_searched: bool) -> bool {
    let (lawful, others): (Vec<_>, Vec<_>) = assertions.iter().cloned().partition(has_laws);
    let is_about_laws = goal.iter().any(has_laws);
    // Laws that only hypotheses call for go first in the early rounds alone, or they would use up every round.
    let may_need_laws = asker.patience == 1 && !lawful.is_empty() && assertions.len() <= FEW_ASSERTIONS;
    let laws_come_first = is_about_laws || may_need_laws;
    let attempt = |asker: &mut Asker, by_laws: bool| {
        if by_laws {
            let demanded = extremes::demanded_members(asker, assertions);
            refute_by_any(asker, assertions, demanded) || refute_by_laws(asker, assertions)
        } else {
            applications::refute(asker, assertions, goal) || !is_searched && asker.is_impossible(assertions)
        }
    };
    laws_come_first && !is_about_laws && asker.is_impossible(&others)
        || attempt(asker, laws_come_first)
        || attempt(asker, !laws_come_first)
        || refute_by_ideas(asker, assertions)
}

/// Whether it has a sum, a closure or the size of a derived set, on which the search alone seldom finds a proof.
fn has_laws(formula: &Term) -> bool {
    let is_lawful = |part: &Term| matches!(part.op(), Op::SumOver | Op::ProductOver | Op::Closure | Op::Card);
    terms::has_part(formula, &|part| is_lawful(part) && difficulty(part).is_some())
}

fn refute_by_ideas(asker: &mut Asker, case: &[Term]) -> bool {
    let mut ideas = witnesses::ideas(asker, case);
    let choices = extremes::ideas(asker, case);
    ideas.splice(ideas.len().min(witnesses::LIKELIEST)..ideas.len().min(witnesses::LIKELIEST), choices);
    refute_by_any(asker, case, ideas)
}

/// Each idea is tried alone: two choices of a least model need not agree.
fn refute_by_any(asker: &mut Asker, case: &[Term], ideas: Vec<Term>) -> bool {
    let case = &without_claims_on_all_sets(case);
    let extended = ideas.into_iter().map(|idea| with_facts(case, [idea]));
    let extended: Vec<_> = extended.collect();
    let has_closure = case.iter().any(|own| terms::has_part(own, &|part| *part.op() == Op::Closure));
    extended.iter().any(|own| closures::refute(asker, own) || !has_closure && asker.is_impossible(own))
        || extended.iter().any(|own| powers::reduced(asker, own).is_some_and(|own| asker.is_impossible(&own)))
        || extended.iter().any(|own| !asker.is_spent() && totals::refute(asker, own))
}

fn refute_by_laws(asker: &mut Asker, case: &[Term]) -> bool {
    let instances = instances::of_quantifiers(asker, case);
    let instances = powers::reduced(asker, instances.as_deref().unwrap_or(case)).or(instances);
    let mut known = instances.clone().unwrap_or_else(|| case.to_vec());
    let facts =
        [remainders::laws(asker, &known), remainders::congruences(asker, &known), shifts::instances(asker, &known)]
            .concat();
    let is_extended = instances.is_some() || !facts.is_empty();
    known = with_facts(&known, facts);
    is_extended && asker.is_impossible(&known)
        || remainders::refute_each_residue(asker, &known)
        || remainders::refute_by_quotient(asker, &known)
        || closures::refute(asker, &known)
        || totals::refute(asker, &without_claims_on_all_sets(&known))
}

/// The search would go through ever more sets, and a witness stands in for such a claim.
fn without_claims_on_all_sets(case: &[Term]) -> Vec<Term> {
    let is_on_sets = |own: &Term| {
        terms::as_denial(own).is_some_and(|(vars, _)| vars.iter().any(|var| var.sort().element().is_some()))
    };
    case.iter().filter(|own| !is_on_sets(own)).cloned().collect()
}

/// The last assertion, those that share a variable with it, and so on, in their old order.
fn near_goal(assertions: &[Term]) -> Vec<Term> {
    let mut outside: Vec<_> = assertions.iter().map(Term::free_variables).enumerate().collect();
    let (mut inside, mut reached, mut room) = (Vec::new(), FxHashSet::default(), LARGEST_CONTEXT);
    let mut next = Vec::from_iter(outside.pop());
    while !next.is_empty() {
        for (position, variables) in next {
            if let Some(left) = room.checked_sub(assertions[position].size()) {
                room = left;
                inside.push(position);
                reached.extend(variables);
            }
        }
        next = outside.extract_if(.., |(_, own)| own.iter().any(|var| reached.contains(var))).collect();
        if next.is_empty() {
            // These may still bear on it, through the size of a given type.
            next = outside
                .extract_if(.., |(at, _)| assertions[*at].size() <= room && involves_given(&assertions[*at]))
                .collect();
        }
        next.sort_by_key(|(position, _)| assertions[*position].size());
    }
    inside.sort_unstable();
    inside.into_iter().map(|position| assertions[position].clone()).collect()
}

fn involves_given(term: &Term) -> bool {
    terms::has_part(term, &|part| part.sort().involves_given())
}
