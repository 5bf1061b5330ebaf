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
    has_tried_closed_rest: bool,
    /// How many have ended without an answer for their part.
    pub paused: u32,
}

impl<'t, 'p> Turns<'t, 'p> {
    pub fn new(prepared: &'t Prepared<'p>) -> Self {
        let unsolved = independent_parts(&prepared.assertions)
            .into_iter()
            .zip(0..)
            .map(|(own, position)| Part::new(own, position == 0))
            .collect();
        Self { prepared, unsolved, model: Model::default(), failure: None, has_tried_closed_rest: false, paused: 0 }
    }

    /// Goes on until so many turns in all have paused. A model has been checked against the problem.
    pub fn advance(&mut self, most_paused: u32, proves: Prover) -> Result<Progress, Reason> {
        while self.paused < most_paused {
            let Some(mut part) = self.unsolved.pop_front() else {
                let (model, budget) = (std::mem::take(&mut self.model), self.prepared.simplifier.budget);
                let checked = || self.prepared.checked_model(model, budget, proves).map(Progress::Found);
                return self.failure.clone().map_or_else(checked, Err);
            };
            if let Some(model) = self.model_of_closed_rest(&part, proves) {
                return Ok(Progress::Found(model));
            }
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

    /// Hypotheses without variables, such as the type of a function that a formula defines, have no values to search
    /// for. Where only such parts are left, and they are not quickly done, the check of the model settles them best.
    fn model_of_closed_rest(&mut self, next: &Part, proves: Prover) -> Option<Model> {
        let is_waiting = |part: &Part| !part.has_goal && part.as_closed_formula().is_some();
        let is_due = self.paused > 0 && !self.has_tried_closed_rest && self.failure.is_none();
        if !is_due || !self.unsolved.iter().chain([next]).all(is_waiting) {
            return None;
        }
        self.has_tried_closed_rest = true;
        self.prepared.checked_model(self.model.clone(), self.prepared.simplifier.budget, proves).ok()
    }
}
