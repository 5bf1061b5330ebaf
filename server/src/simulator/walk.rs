//! Random walks, which check the invariants in every state.

use std::time::Duration;

use setspec_language::{Expr, Machine};
use setspec_solver::Budget;

use super::animator::{Animator, Truth};
use super::choices::Chooser;
use super::{Found, Moment};
use crate::text::counted;

pub struct Walk {
    pub steps: usize,
    pub ending: Ending,
    /// How often each operation happened.
    pub counts: Vec<usize>,
}

pub enum Ending {
    Finished,
    /// No operation can happen in the last state.
    Deadlock,
    /// The invariant at this position is false in the last state, by this conjunct.
    Broken(usize, Expr),
    Unknown(String),
}

pub struct Walker<'a> {
    pub animator: &'a Animator<'a>,
    pub seed: u64,
    /// For each question that a step asks.
    pub patience: Duration,
    /// For the whole walk.
    pub budget: &'a Budget,
}

impl Walker<'_> {
    /// One of the initial states that have the same constants.
    pub fn vary_start(&self, first: Moment) -> Moment {
        let varied = self.animator.prepare(None, &[]).map(|init| {
            self.animator.take(&init, &first, &mut Chooser::random(self.seed), &self.budget.at_most(self.patience))
        });
        if let Some(Found::Yes(varied)) = varied { varied } else { first }
    }

    /// `visit` is told each step.
    pub fn walk(&self, from: &Moment, length: usize, mut visit: impl FnMut(&Moment)) -> Walk {
        let operations = 0..self.animator.machine.operations.len();
        let mut moves: Vec<_> = operations.clone().filter_map(|own| self.animator.prepare(Some(own), &[])).collect();
        let mut chooser = Chooser::random(self.seed);
        let (mut current, mut counts, mut steps) = (from.clone(), vec![0; operations.len()], 0);
        let ending = loop {
            if let Some(ending) = self.check_invariants(&current) {
                break ending;
            }
            if steps == length {
                break Ending::Finished;
            }
            if let Err(reason) = self.budget.check() {
                break Ending::Unknown(reason.to_string());
            }
            chooser.shuffle(&mut moves);
            let mut stuck = Ending::Deadlock;
            let next = moves.iter().find_map(|step| {
                match self.animator.take(step, &current, &mut chooser, &self.budget.at_most(self.patience)) {
                    Found::Yes(next) => return Some(next),
                    Found::No => {}
                    Found::Unknown(reason) => {
                        stuck = Ending::Unknown(format!(
                            "whether {} can happen is unknown: {reason}",
                            step.operation.name.text
                        ));
                    }
                }
                None
            });
            let Some(next) = next else { break stuck };
            if let Some(count) = next.operation.and_then(|position| counts.get_mut(position)) {
                *count += 1;
            }
            visit(&next);
            (current, steps) = (next, steps + 1);
        };
        Walk { steps, ending, counts }
    }

    fn check_invariants(&self, moment: &Moment) -> Option<Ending> {
        let (model, budget) = (self.animator.model(moment), self.budget.at_most(self.patience));
        let mut unknown = None;
        for (position, invariant) in self.animator.machine.invariants.iter().enumerate() {
            match self.animator.truth(&invariant.expr, &model, &budget) {
                Truth::Holds => {}
                Truth::Broken(conjunct) => return Some(Ending::Broken(position, conjunct)),
                Truth::Unknown(reason) => {
                    unknown =
                        Some(Ending::Unknown(format!("whether {} holds is unknown: {reason}", invariant.name.text)));
                }
            }
        }
        unknown
    }
}

impl Walk {
    pub fn summary(&self, machine: &Machine) -> String {
        let taken = counted(self.steps, "step");
        let ending = match &self.ending {
            Ending::Finished => format!("Walked {taken}, and every invariant held."),
            Ending::Deadlock => format!("Deadlock after {taken}: no operation can happen."),
            Ending::Broken(invariant, _) => {
                let name = machine.invariants.get(*invariant).map_or("", |invariant| &invariant.name.text);
                format!("The invariant {name} is broken after {taken}.")
            }
            Ending::Unknown(reason) => format!("Stopped after {taken}: {reason}."),
        };
        let unseen = machine.operations.iter().zip(&self.counts).filter(|(_, count)| **count == 0 && self.steps > 0);
        let unseen: Vec<_> = unseen.map(|(operation, _)| &*operation.name.text).collect();
        if unseen.is_empty() { ending } else { format!("{ending} Never happened: {}.", unseen.join(", ")) }
    }
}
