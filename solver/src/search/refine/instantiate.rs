//! Claims that look inside their elements are instantiated where the candidate's model breaks them.

use setspec_logic::{EvaluationError, Evaluator, Op, Reason, Sort, Term, Value, default_value, universe};

use super::inspection::{Inspection, Repair};
use super::points::Instances;
use crate::arithmetic::IntVar;
use crate::rules::Rule;
use crate::search::deferred::Claim;
use crate::search::encode::Encoder;
use crate::search::family::Place;

const MOST_CONSIDERED: usize = 48;
/// The generation of an instance in a long gap of a total function, which is better filled in as a whole.
pub(super) const LAST_RESORT: u32 = 1_000;
const MOST_PER_CLAIM: usize = 12;
/// Elements that no term names are looked for at least this often.
const ROUNDS_PER_FULL_CHECK: u32 = 4;

impl Instances {
    pub fn propose(&mut self, encoder: &mut Encoder, inspection: &mut Inspection) -> Result<(), Reason> {
        let is_open = |claim: &Claim| !claim.is_flat && inspection.relevance.holds(claim.holds);
        let mut unbroken: Vec<usize> = (0..encoder.claims.len()).filter(|&at| is_open(&encoder.claims[at])).collect();
        for among_named in [true, false] {
            if !among_named && !inspection.repairs.is_empty() && !inspection.round.is_multiple_of(ROUNDS_PER_FULL_CHECK)
            {
                break;
            }
            for claim in std::mem::take(&mut unbroken) {
                let (set, invented_rounds) = (encoder.claims[claim].set.clone(), self.of(claim).invented_rounds);
                let among = among_named.then_some(&inspection.terms.indices[..]);
                let members = match inspection.evaluator.some_members(&set, MOST_CONSIDERED, among) {
                    Ok(members) => members,
                    Err(error @ EvaluationError::Unknown(_)) if !among_named || error.is_stop() => {
                        inspection.note(error)?;
                        let mut guesses = named_values(encoder, set.element_sort(), inspection);
                        guesses.retain(|guess| inspection.evaluator.contains(&set, guess) != Ok(false));
                        guesses
                    }
                    Err(_) => Vec::new(),
                };
                inspection.terms.invented = encoder.claims[claim].generation + 1 + invented_rounds / 2;
                inspection.terms.prefers_numbers = invented_rounds >= 2 || members.len() > MOST_PER_CLAIM;
                if !among_named && invented_rounds > 0 && is_long_gap(&set, &mut inspection.evaluator) {
                    inspection.terms.invented = LAST_RESORT;
                }
                if !self.propose_at(encoder, claim, &members, !among_named, inspection) {
                    unbroken.push(claim);
                }
            }
        }
        Ok(())
    }

    /// Says whether any of the members gives a new instance.
    fn propose_at(
        &mut self,
        encoder: &mut Encoder,
        claim: usize,
        members: &[Value],
        is_invented: bool,
        inspection: &mut Inspection,
    ) -> bool {
        let Claim { family, generation: own_generation, .. } = encoder.claims[claim];
        let (set, terms) = (encoder.claims[claim].set.clone(), &inspection.terms);
        let mut names: Vec<_> =
            members.iter().filter_map(|member| terms.name(encoder, member, set.element_sort())).collect();
        let (points, used) = (&encoder.families[family].point_ids, &self.of(claim).places);
        names.retain(|(element, _)| !points.get(element).is_some_and(|&point| used.contains(&Place::Point(point))));
        names.sort_by_key(|(_, generation)| *generation);
        let any = !names.is_empty();
        // A range of constants is best gone through at once.
        let most = match is_invented && set.args().first().is_some_and(|range| range.as_constant().is_some()) {
            _ if terms.invented == LAST_RESORT => 1,
            true => names.len(),
            false => MOST_PER_CLAIM,
        };
        inspection.repairs.extend(names.into_iter().take(most).map(|(element, generation)| {
            // A claim inside an instance adds no new term, so it is as early as that instance.
            (generation.max(own_generation.saturating_sub(1)), Repair::Instance { claim, element, is_invented })
        }));
        any
    }

    /// `invented_in` is the round, where no term named the element before.
    pub fn add(&mut self, encoder: &mut Encoder, claim: usize, element: &Term, invented_in: Option<u32>) {
        let Claim { family, shape, holds, .. } = encoder.claims[claim];
        let (place, history) = (Place::Point(encoder.point(family, element)), self.of(claim));
        if let Some(round) = invented_in {
            history.invented_rounds += u32::from(std::mem::replace(&mut history.last_invented, round) != round);
        }
        history.places.insert(place);
        let is_member = encoder.test(family, shape, place);
        match newest_unknown(encoder, element).filter(|_| invented_in.is_none() && encoder.size_limit.is_none()) {
            Some(newest) => {
                encoder.needs.instance(holds, newest, is_member);
                encoder.fact(Rule::Instance, &[holds], !is_member);
            }
            None => encoder.lemma(Rule::Instance, holds, !is_member),
        }
    }
}

/// Values to try for a claim that cannot be evaluated.
fn named_values(encoder: &Encoder, sort: &Sort, inspection: &Inspection) -> Vec<Value> {
    let model = inspection.model;
    let mut values: Vec<Value> = match sort {
        Sort::Int | Sort::Given(_) => {
            inspection.terms.scalars(sort).map(|(value, _)| Value::Int(value.clone())).collect()
        }
        Sort::Pair(parts) => {
            let (firsts, seconds) =
                (named_values(encoder, &parts.0, inspection), named_values(encoder, &parts.1, inspection));
            firsts
                .iter()
                .flat_map(|first| seconds.iter().map(|second| Value::pair(first.clone(), second.clone())))
                .collect()
        }
        _ if let Some(all) = universe(sort, model).and_then(|all| all.members(16)) => all,
        _ => {
            let variables = encoder.layouts.keys().filter(|var| var.sort() == sort).filter_map(|var| model.value(var));
            variables.cloned().chain([default_value(sort)]).collect()
        }
    };
    values.truncate(16 * MOST_CONSIDERED);
    values
}

fn newest_unknown(encoder: &mut Encoder, element: &Term) -> Option<IntVar> {
    match element.sort() {
        // Nothing else would make it matter.
        Sort::Given(_) if encoder.is_numbered_member(element) => None,
        Sort::Int | Sort::Given(_) if encoder.names.contains_key(element) => encoder.code(element).variables().last(),
        _ if matches!(element.op(), Op::Pair | Op::Construct(..)) => {
            element.args().iter().filter_map(|part| newest_unknown(encoder, part)).max()
        }
        _ => None,
    }
}

fn is_long_gap(set: &Term, evaluator: &mut Evaluator) -> bool {
    matches!((set.op(), set.args()), (Op::Difference, [_, cover]) if *cover.op() == Op::Domain)
        && evaluator.set(set).is_ok_and(|missing| missing.size().is_none_or(|size| size > (4 * MOST_CONSIDERED).into()))
}
