//! Claims that look inside their elements are instantiated where the candidate's model breaks them.
//!
//! Instances bring witnesses, and those bring more instances. Each round takes only the earliest generation that is
//! broken, so no instance waits for ever.

use setspec_logic::{EvaluationError, Evaluator, Model, Op, Reason, Sort, Term, Value, default_value, universe};

use super::candidate::Candidate;
use super::naming::Naming;
use crate::arithmetic::IntVar;
use crate::search::Search;
use crate::search::family::Place;

const MOST_CONSIDERED: usize = 48;
/// The generation of an instance in a long gap of a total function, which is better filled in as a whole.
const LAST_RESORT: u32 = 1_000;
const MOST_PER_CLAIM: usize = 12;
/// Elements that no term names are looked for at least this often.
const ROUNDS_PER_FULL_CHECK: u32 = 4;

pub(super) enum Repair {
    Instance {
        claim: usize,
        element: Term,
        is_invented: bool,
    },
    /// The count is more than the set has.
    MoreMembers {
        count: usize,
    },
    /// The count is less than these distinct members.
    CountMembers {
        count: usize,
        members: Vec<Term>,
    },
}

#[derive(Default)]
pub(super) struct Repairs {
    /// Each with its generation.
    pub found: Vec<(u32, Repair)>,
    /// Why there may be faults that were not found.
    pub doubt: Option<Reason>,
}

pub(super) struct Findings {
    /// Why something could not be checked, if so.
    pub doubt: Option<Reason>,
    /// Whether the model's only faults are long gaps in total functions.
    pub only_gaps: bool,
}

impl Repairs {
    pub fn note(&mut self, error: EvaluationError) -> Result<(), Reason> {
        match error {
            EvaluationError::Unknown(reason) if error.is_stop() => return Err(reason),
            EvaluationError::Unknown(reason) => drop(self.doubt.get_or_insert(reason)),
            _ => {}
        }
        Ok(())
    }
}

impl Search<'_> {
    pub(super) fn instantiate(&mut self, candidate: &mut Candidate, model: &Model) -> Result<Findings, Reason> {
        let mut naming = self.naming(candidate);
        let mut evaluator = Evaluator::new(model, self.budget);
        let mut repairs = Repairs::default();
        let is_open = |at: &usize| !self.claims[*at].is_flat && candidate.relevance.holds(self.claims[*at].holds);
        let mut unbroken: Vec<usize> = (0..self.claims.len()).filter(is_open).collect();
        for among_named in [true, false] {
            if !among_named && !repairs.found.is_empty() && !self.open_rounds.is_multiple_of(ROUNDS_PER_FULL_CHECK) {
                break;
            }
            for claim in std::mem::take(&mut unbroken) {
                let set = self.claims[claim].set.clone();
                let members =
                    match evaluator.some_members(&set, MOST_CONSIDERED, among_named.then_some(&naming.indices)) {
                        Ok(members) => members,
                        Err(error @ EvaluationError::Unknown(_)) if !among_named || error.is_stop() => {
                            repairs.note(error)?;
                            let mut guesses = self.named_values(set.element_sort(), &naming, model);
                            guesses.retain(|guess| evaluator.contains(&set, guess) != Ok(false));
                            guesses
                        }
                        Err(_) => Vec::new(),
                    };
                naming.invented = self.claims[claim].generation + 1 + self.claims[claim].invented_rounds / 2;
                naming.prefers_numbers = self.claims[claim].invented_rounds >= 2 || members.len() > MOST_PER_CLAIM;
                if !among_named && self.claims[claim].invented_rounds > 0 && is_long_gap(&set, &mut evaluator) {
                    naming.invented = LAST_RESORT;
                }
                if !self.propose_instances(claim, &members, &naming, !among_named, &mut repairs) {
                    unbroken.push(claim);
                }
            }
        }
        self.check_counts(candidate, &mut evaluator, &mut naming, &mut repairs)?;
        self.effort += 6 * evaluator.steps;
        let earliest = repairs.found.iter().map(|(generation, _)| *generation).min().unwrap_or_default();
        for (generation, repair) in repairs.found.into_iter().filter(|(generation, _)| *generation == earliest) {
            let generation = if generation >= LAST_RESORT { self.open_rounds } else { generation };
            self.in_generation(generation + 1, |own| own.apply(repair));
        }
        Ok(Findings { doubt: repairs.doubt, only_gaps: earliest >= LAST_RESORT })
    }

    /// Says whether any of the members gives a new instance.
    fn propose_instances(
        &mut self,
        claim: usize,
        members: &[Value],
        naming: &Naming,
        is_invented: bool,
        repairs: &mut Repairs,
    ) -> bool {
        let (family, sort) = (self.claims[claim].family, self.claims[claim].set.element_sort().clone());
        let mut names: Vec<_> = members.iter().filter_map(|member| self.name(member, &sort, naming)).collect();
        let is_used = |element: &Term| {
            let point = self.families[family].point_ids.get(element);
            point.is_some_and(|&point| self.claims[claim].instances.contains(&Place::Point(point)))
        };
        names.retain(|(element, _)| !is_used(element));
        names.sort_by_key(|(_, generation)| *generation);
        let any = !names.is_empty();
        // A range of constants is best gone through at once.
        let is_on_constants =
            is_invented && self.claims[claim].set.args().first().is_some_and(|range| range.as_constant().is_some());
        let most = match is_on_constants {
            _ if naming.invented == LAST_RESORT => 1,
            true => names.len(),
            false => MOST_PER_CLAIM,
        };
        repairs.found.extend(names.into_iter().take(most).map(|(element, generation)| {
            // A claim inside an instance adds no new term, so it is as early as that instance.
            (
                generation.max(self.claims[claim].generation.saturating_sub(1)),
                Repair::Instance { claim, element, is_invented },
            )
        }));
        any
    }

    /// Values to try for a claim that cannot be evaluated.
    fn named_values(&self, sort: &Sort, naming: &Naming, model: &Model) -> Vec<Value> {
        let mut values: Vec<Value> = match sort {
            Sort::Int | Sort::Given(_) => naming.scalars(sort).map(|(value, _)| Value::Int(value.clone())).collect(),
            Sort::Pair(parts) => {
                let (firsts, seconds) =
                    (self.named_values(&parts.0, naming, model), self.named_values(&parts.1, naming, model));
                firsts
                    .iter()
                    .flat_map(|first| seconds.iter().map(|second| Value::pair(first.clone(), second.clone())))
                    .collect()
            }
            _ if let Some(all) = universe(sort, model).and_then(|all| all.members(16)) => all,
            _ => {
                let variables = self.layouts.keys().filter(|var| var.sort() == sort).filter_map(|var| model.value(var));
                variables.cloned().chain([default_value(sort)]).collect()
            }
        };
        values.truncate(16 * MOST_CONSIDERED);
        values
    }

    fn newest_unknown(&mut self, element: &Term) -> Option<IntVar> {
        match element.sort() {
            Sort::Int | Sort::Given(_) if self.names.contains_key(element) => self.code(element).variables().last(),
            _ if matches!(element.op(), Op::Pair | Op::Construct(..)) => {
                element.args().iter().filter_map(|part| self.newest_unknown(part)).max()
            }
            _ => None,
        }
    }

    fn apply(&mut self, repair: Repair) {
        match repair {
            Repair::Instance { claim, element, is_invented } => {
                let (family, shape, holds) =
                    (self.claims[claim].family, self.claims[claim].shape, self.claims[claim].holds);
                let place = Place::Point(self.point(family, &element));
                let own = &mut self.claims[claim];
                own.invented_rounds += u32::from(
                    is_invented && std::mem::replace(&mut own.last_invented, self.open_rounds) != self.open_rounds,
                );

                self.claims[claim].instances.insert(place);
                let is_member = self.test(family, shape, place);
                match self.newest_unknown(&element).filter(|_| !is_invented && self.size_limit.is_none()) {
                    Some(newest) => {
                        self.needs.instance(holds, newest, is_member);
                        self.fact(&[holds], !is_member);
                    }
                    None => self.lemma(holds, !is_member),
                }
            }
            Repair::MoreMembers { count } => self.add_members(count),
            Repair::CountMembers { count, members } => self.count_members(count, &members),
        }
    }
}

fn is_long_gap(set: &Term, evaluator: &mut Evaluator) -> bool {
    matches!((set.op(), set.args()), (Op::Difference, [_, cover]) if *cover.op() == Op::Domain)
        && evaluator.set(set).is_ok_and(|missing| missing.size().is_none_or(|size| size > (4 * MOST_CONSIDERED).into()))
}
