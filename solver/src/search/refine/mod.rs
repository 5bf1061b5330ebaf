//! One round of checking a candidate against the meaning of sets, cheapest checks first.

mod arithmetic;
mod candidate;
mod closure;
mod instantiate;
mod materialise;
mod naming;
mod points;
mod regions;
mod repair;
mod unnamed;

use setspec_logic::{Model, Reason, Term};

use candidate::Candidate;
use instantiate::Findings;

use super::Search;
use crate::problem::check;

const ROUNDS_BEFORE_EXTREMES: u32 = 20;

impl Search<'_> {
    /// A model of the assertions, or `None` after adding lemmas that the candidate breaks.
    pub(super) fn refine(&mut self) -> Result<Option<Model>, Reason> {
        let mut candidate = self.candidate();
        let lemmas = self.lemmas;
        let mut families: Vec<usize> = (0..self.families.len()).collect();
        families.sort_by_key(|&family| self.families[family].sort.depth());
        self.add_witnesses(&candidate);
        for family in families {
            // The values of sets that are elements rest on the families below.
            if self.lemmas > lemmas && self.families[family].sort.involves_sets() {
                continue;
            }
            let named = self.check_points(family, &mut candidate);
            if self.count_what_is_new(family, &candidate) || self.lemmas > lemmas {
                self.place_all(family, named.iter().map(|region| region.point));
            } else {
                self.fill_with_unnamed(family, &named, &mut candidate);
            }
        }
        if self.lemmas > lemmas || self.engine.has_waiting_clauses() {
            return Ok(None);
        }
        let is_open = candidate.is_open || !self.approximations.is_empty();
        if is_open {
            self.unencoded.extend(self.assertions[self.surveyed..].iter().flat_map(Term::free_variables));
            self.surveyed = self.assertions.len();
        }
        let model = self.model(&mut candidate);
        if is_open { self.refine_open(&mut candidate, model) } else { Ok(Some(model)) }
    }

    /// Checks what shapes cannot tell, by evaluating it in the candidate's model. This need not end.
    fn refine_open(&mut self, candidate: &mut Candidate, model: Model) -> Result<Option<Model>, Reason> {
        let lemmas = self.lemmas;
        self.open_rounds += 1;
        self.check_approximations(candidate, &model);
        let Findings { doubt, only_gaps } = self.instantiate(candidate, &model)?;
        let is_stuck = self.lemmas == lemmas;
        if !is_stuck && self.tries_costly_laws && self.open_rounds == ROUNDS_BEFORE_EXTREMES {
            self.name_extremes();
        }
        if !is_stuck && !only_gaps && !self.open_rounds.is_power_of_two() {
            return Ok(None);
        }
        let repaired = self.repaired(candidate, &model);
        let Err(fault) = check(&self.assertions, &model, self.budget) else { return Ok(Some(model)) };
        match repaired {
            Some(repaired) if check(&self.assertions, &repaired, self.budget).is_ok() => Ok(Some(repaired)),
            _ if !is_stuck => Ok(None),
            _ if matches!(fault, Reason::Bug(_)) => {
                Err(doubt.unwrap_or_else(|| Reason::Unsupported(self.obstacle().into())))
            }
            _ => Err(fault),
        }
    }

    /// What puts the assertions outside the fragment that is always decided.
    pub fn obstacle(&self) -> &'static str {
        let is_relational = |family: &super::Family| family.sort.parts().is_some();
        if self
            .approximations
            .iter()
            .any(|own| matches!(own, super::Approximation::Product(_) | super::Approximation::Integer { .. }))
        {
            "products, quotients or sums of unknowns"
        } else if !self.finite_claims.is_empty() {
            "sets that may be infinite"
        } else if self.counts.iter().any(|count| self.families[count.family].sort.involves_sets() && !count.is_flat) {
            "sizes of sets of sets"
        } else if self.families.iter().any(is_relational) {
            "relations or nested quantifiers"
        } else {
            "quantifiers that look inside their elements"
        }
    }
}
