//! One round of checking a candidate against the meaning of sets, cheapest checks first.
//!
//! Each part owns its memory of the lemmas that it has added, and is lent the encoder.

mod approximations;
mod arithmetic;
mod candidate;
mod closure;
mod gaps;
mod inspection;
mod instantiate;
mod points;
mod regions;
mod size_laws;
mod sizes;
mod terms_by_value;
mod unnamed;

use approximations::Approximations;
use candidate::Candidate;
use inspection::{Inspection, Repair};
use instantiate::LAST_RESORT;
use points::Instances;
use setspec_logic::{Model, Op, Reason, Sort, Term};
use sizes::Sizes;

use super::deferred::Approximation;
use super::encode::Encoder;
use super::flow::Flows;
use crate::problem::check;

const ROUNDS_BEFORE_EXTREMES: u32 = 20;
/// The least and greatest members of up to this many sets get names.
const MOST_EXTREMES: usize = 3;

#[derive(Default)]
pub(super) struct Refiner {
    instances: Instances,
    flows: Flows,
    sizes: Sizes,
    approximations: Approximations,
    tries_costly_laws: bool,
    /// How many candidates have needed evaluation.
    open_rounds: u32,
    /// How many assertions have had their variables added to [`Encoder::unencoded`].
    surveyed: usize,
}

impl Refiner {
    pub fn new(tries_costly_laws: bool) -> Self {
        Self { tries_costly_laws, ..Self::default() }
    }

    pub fn is_open_ended(&self) -> bool {
        self.open_rounds > 0
    }

    /// A model of the assertions, or `None` after adding lemmas that the candidate breaks.
    pub fn refine(&mut self, encoder: &mut Encoder, assertions: &[Term]) -> Result<Option<Model>, Reason> {
        let mut candidate = Candidate::new(encoder, &self.flows);
        let progress = encoder.engine.progress();
        let is_corrected = |encoder: &Encoder| encoder.engine.progress() > progress;
        let mut families: Vec<usize> = (0..encoder.families.len()).collect();
        families.sort_by_key(|&family| encoder.families[family].sort.depth());
        self.instances.add_witnesses(encoder, &candidate.relevance);
        for family in families {
            // The values of sets that are elements rest on the families below.
            if is_corrected(encoder) && encoder.families[family].sort.involves_sets() {
                continue;
            }
            let points = self.instances.check_points(encoder, family, &mut candidate);
            self.flows.count_what_is_new(encoder, family, &candidate.relevance, candidate.is_open);
            if !is_corrected(encoder) {
                unnamed::fill(encoder, &mut self.flows, &points, &mut candidate, self.open_rounds);
            } else if let Some(network) = self.flows.networks.get_mut(&family) {
                for (point, _) in points.named {
                    network.place(encoder, point, self.open_rounds);
                }
            }
        }
        if is_corrected(encoder) || encoder.engine.has_waiting_clauses() {
            Ok(None)
        } else if candidate.is_open || !encoder.approximations.is_empty() {
            self.refine_open(encoder, assertions, &mut candidate)
        } else {
            Ok(Some(candidate.model(encoder)))
        }
    }

    /// Checks what shapes cannot tell, by evaluating it in the candidate's model. This need not end.
    fn refine_open(
        &mut self,
        encoder: &mut Encoder,
        assertions: &[Term],
        candidate: &mut Candidate,
    ) -> Result<Option<Model>, Reason> {
        encoder.unencoded.extend(assertions[self.surveyed..].iter().flat_map(Term::free_variables));
        self.surveyed = assertions.len();
        let model = candidate.model(encoder);
        let progress = encoder.engine.progress();
        self.open_rounds += 1;
        self.approximations.check(encoder, candidate, &model);
        let mut inspection = Inspection::new(encoder, candidate, &model, self.open_rounds);
        self.instances.propose(encoder, &mut inspection)?;
        self.sizes.check(encoder, &mut self.flows, &mut inspection, self.tries_costly_laws)?;
        let Inspection { evaluator, repairs, doubt, .. } = inspection;
        encoder.engine.spend(6 * evaluator.steps);
        let has_only_gaps = self.apply_earliest(encoder, repairs) >= LAST_RESORT;

        let is_stuck = encoder.engine.progress() == progress;
        if !is_stuck && self.tries_costly_laws && self.open_rounds == ROUNDS_BEFORE_EXTREMES {
            name_extremes(encoder);
        }
        if !is_stuck && !has_only_gaps && !self.open_rounds.is_power_of_two() {
            return Ok(None);
        }
        let check = |model: &Model| check(assertions, model, encoder.budget, &|_, _| false);
        let Err(fault) = check(&model) else { return Ok(Some(model)) };
        match gaps::filled(encoder, &candidate.relevance, &model) {
            Some(filled) if check(&filled).is_ok() => Ok(Some(filled)),
            _ if !is_stuck => Ok(None),
            _ if matches!(fault, Reason::Bug(_)) => {
                Err(doubt.unwrap_or_else(|| Reason::Unsupported(obstacle(encoder).into())))
            }
            _ => Err(fault),
        }
    }

    /// Instances bring witnesses, and those bring more instances. Each round takes only the earliest generation that is
    /// broken, so no instance waits for ever. Gives that generation.
    fn apply_earliest(&mut self, encoder: &mut Encoder, repairs: Vec<(u32, Repair)>) -> u32 {
        let earliest = repairs.iter().map(|(generation, _)| *generation).min().unwrap_or_default();
        let next = 1 + if earliest >= LAST_RESORT { self.open_rounds } else { earliest };
        for (_, repair) in repairs.into_iter().filter(|(generation, _)| *generation == earliest) {
            encoder.in_generation(next, |encoder| match repair {
                Repair::Instance { claim, element, is_invented } => {
                    self.instances.add(encoder, claim, &element, is_invented.then_some(self.open_rounds));
                }
                Repair::MoreMembers { count } => self.sizes.add_members(encoder, count),
                Repair::CountMembers { count, members } => self.sizes.count_members(encoder, count, &members),
            });
        }
        earliest
    }
}

/// A quantifier over a set of integers can descend through ever smaller witnesses. Its least member ends that.
fn name_extremes(encoder: &mut Encoder) {
    let sets = encoder.unencoded.iter().filter(|var| var.sort().element() == Some(&Sort::Int)).take(MOST_EXTREMES);
    for set in sets.map(Term::var).collect::<Vec<_>>() {
        for extreme in [Op::Min, Op::Max] {
            encoder.watch(&Term::unary(extreme, &set));
        }
    }
}

/// What puts the assertions outside the fragment that is always decided.
pub(super) fn obstacle(encoder: &Encoder) -> &'static str {
    let Encoder { approximations, finite_claims, counts, families, .. } = encoder;
    if approximations.iter().any(|own| matches!(own, Approximation::Product(_) | Approximation::Integer { .. })) {
        "products, quotients or sums of unknowns"
    } else if !finite_claims.is_empty() {
        "sets that may be infinite"
    } else if counts.iter().any(|count| families[count.family].sort.involves_sets() && !count.is_flat) {
        "sizes of sets of sets"
    } else if families.iter().any(|family| family.sort.parts().is_some()) {
        "relations or nested quantifiers"
    } else {
        "quantifiers that look inside their elements"
    }
}
