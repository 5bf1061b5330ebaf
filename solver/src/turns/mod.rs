//! The searches of a problem's independent parts take turns, since any one of them may be impossible.

mod focus;
mod part;

use std::collections::VecDeque;

use part::Part;
use setspec_logic::{Model, Reason};

use crate::prepare::{Prepared, independent_parts};
use crate::problem::Prover;
use crate::search::Progress;

pub(crate) struct Turns<'t, 'p> {
    prepared: &'t Prepared<'p>,
    unsolved: VecDeque<Part<'p>>,
    model: Model,
    failure: Option<Reason>,
    /// How many have ended without an answer for their part.
    pub paused: u32,
}

impl<'t, 'p> Turns<'t, 'p> {
    pub fn new(prepared: &'t Prepared<'p>) -> Self {
        let unsolved = independent_parts(&prepared.assertions).into_iter().map(Part::new).collect();
        Self { prepared, unsolved, model: Model::default(), failure: None, paused: 0 }
    }

    /// Goes on until so many turns in all have paused. A model has been checked against the problem.
    pub fn advance(&mut self, most_paused: u32, proves: Prover) -> Result<Progress, Reason> {
        while self.paused < most_paused {
            let Some(mut part) = self.unsolved.pop_front() else {
                let (model, budget) = (std::mem::take(&mut self.model), self.prepared.simplifier.budget);
                let checked = || self.prepared.checked_model(model, budget, proves).map(Progress::Found);
                return self.failure.clone().map_or_else(checked, Err);
            };
            match part.take_turn(&self.prepared.simplifier) {
                Ok(Progress::Impossible) => return Ok(Progress::Impossible),
                Ok(Progress::Found(found)) => self.model.absorb(found),
                Ok(Progress::Paused) => {
                    self.paused += 1;
                    self.unsolved.push_back(part);
                }
                Err(Reason::Timeout) => return Err(part.explain_timeout()),
                Err(Reason::Cancelled) => return Err(Reason::Cancelled),
                Err(_) if part.as_closed_formula().is_some_and(|formula| proves(formula, Vec::new())) => {}
                Err(reason) => self.failure = self.failure.take().or(Some(reason)),
            }
        }
        Ok(Progress::Paused)
    }
}
