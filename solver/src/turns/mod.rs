//! The searches of a problem's independent parts take turns, since any one of them may be impossible.

mod focus;
mod part;

use std::collections::VecDeque;

use part::Part;
use setspec_logic::{Model, Reason};

use crate::prepare::{Prepared, independent_parts, is_about_table};
use crate::problem::Prover;
use crate::search::Progress;

pub(crate) struct Turns<'t, 'p> {
    prepared: &'t Prepared<'p>,
    unsolved: VecDeque<Part<'p>>,
    /// These wait until the others are solved.
    tables: Vec<Part<'p>>,
    model: Model,
    failure: Option<Reason>,
    /// How many have ended without an answer for their part.
    pub paused: u32,
}

impl<'t, 'p> Turns<'t, 'p> {
    pub fn new(prepared: &'t Prepared<'p>) -> Self {
        let mut parts = independent_parts(&prepared.assertions);
        let tables =
            parts.extract_if(parts.len().min(1).., |own| own.iter().all(is_about_table)).map(Part::new).collect();
        Self {
            prepared,
            tables,
            unsolved: parts.into_iter().map(Part::new).collect(),
            model: Model::default(),
            failure: None,
            paused: 0,
        }
    }

    /// Goes on until so many turns in all have paused. A model has been checked against the problem.
    pub fn advance(&mut self, most_paused: u32, proves: Prover) -> Result<Progress, Reason> {
        while self.paused < most_paused {
            let Some(mut part) = self.unsolved.pop_front() else {
                let (model, budget) = (self.model.clone(), self.prepared.simplifier.budget);
                let checked = || self.prepared.checked_model(model, budget, proves).map(Progress::Found);
                match self.failure.clone().map_or_else(checked, Err) {
                    Err(_) if !self.tables.is_empty() => self.unsolved.extend(self.tables.drain(..)),
                    result => return result,
                }
                continue;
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
