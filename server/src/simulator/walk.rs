//! Random walks, which check the invariants in every state.

use std::borrow::Borrow;
use std::time::Duration;

use setspec_language::{Condition, Expr, Machine};
use setspec_solver::Budget;

use super::animator::{Animator, Move, Truth};
use super::choices::Chooser;
use super::{Found, Moment};
use crate::engine::explain::Explanation;
use crate::engine::trace::{Failure, FailureKind};
use crate::text::{counted, one_line};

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
    /// The level above cannot match the last step.
    Unmatched,
    /// The operation at this position meets a term without a value in the last state.
    Undefined(usize, Condition),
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
        let mut moves: Vec<_> = operations.filter_map(|own| self.animator.prepare(Some(own), &[])).collect();
        let mut chooser = Chooser::random(self.seed);
        self.follow(from, length, |current| {
            chooser.shuffle(&mut moves);
            self.first_possible(&moves, current, &mut chooser).inspect(&mut visit)
        })
    }

    /// Takes the steps that `next` chooses.
    pub(super) fn follow(
        &self,
        from: &Moment,
        length: usize,
        mut next: impl FnMut(&Moment) -> Result<Moment, Ending>,
    ) -> Walk {
        let (mut current, mut counts, mut steps) = (from.clone(), vec![0; self.animator.machine.operations.len()], 0);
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
            match next(&current) {
                Ok(next) => (current, steps) = (next, steps + 1),
                Err(ending) => break ending,
            }
            current.operation.into_iter().for_each(|position| counts[position] += 1);
        };
        Walk { steps, ending, counts }
    }

    pub(super) fn first_possible<'m>(
        &self,
        moves: impl IntoIterator<Item = impl Borrow<Move<'m>>>,
        from: &Moment,
        chooser: &mut Chooser,
    ) -> Result<Moment, Ending> {
        let (animator, budget) = (self.animator, || self.budget.at_most(self.patience));
        let mut doubt =
            animator.machine.lacks_operations.then(|| "an operation that has errors may be possible".to_owned());
        for step in moves {
            let step = step.borrow();
            match animator.take(step, from, chooser, &budget()) {
                Found::Yes(next) => return Ok(next),
                Found::No => {}
                Found::Unknown(reason) => {
                    if let Some(position) = step.position
                        && let Some(condition) = animator.failing_condition(position, &[], from, &budget())
                    {
                        return Err(Ending::Undefined(position, condition));
                    }
                    doubt = Some(format!("whether {} can happen is unknown: {reason}", step.operation.name.text));
                }
            }
        }
        Err(doubt.map_or(Ending::Deadlock, Ending::Unknown))
    }

    fn check_invariants(&self, moment: &Moment) -> Option<Ending> {
        let (model, budget) = (self.animator.model(moment), self.budget.at_most(self.patience));
        if moment.mismatch.is_some() {
            return Some(Ending::Unmatched);
        }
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
    /// Where a formula is at fault. `last` is the state that the walk ended in.
    pub fn failure(&self, animator: &Animator, last: &Moment) -> Option<Failure> {
        let (spec, machine) = (animator.spec, animator.machine);
        let (kind, message, span, explanation) = match &self.ending {
            Ending::Broken(invariant, conjunct) => {
                let (step, name) = (animator.trace_step(last), &machine.invariants.get(*invariant)?.name.text);
                let message =
                    format!("step {}, `{}`, breaks the invariant `{name}`", self.steps, one_line(&step.label));
                (
                    FailureKind::Invariant,
                    message,
                    step.span,
                    Explanation::of_falsehood(spec, conjunct, &animator.model(last)),
                )
            }
            Ending::Unmatched => {
                let step = animator.trace_step(last);
                let message =
                    format!("step {}, `{}`, has no match in the level above", self.steps, one_line(&step.label));
                (FailureKind::Invariant, message, step.span, Explanation::clone(last.mismatch.as_ref()?))
            }
            Ending::Undefined(operation, condition) => {
                let name = &machine.operations.get(*operation)?.name;
                let message = format!("step {}, `{}`, meets a term that has no value", self.steps + 1, name.text);
                (FailureKind::Undefined, message, name.span, Explanation::of_condition(spec, condition))
            }
            _ => return None,
        };
        Some(Failure { kind, message, span, explanation })
    }

    pub fn summary(&self, machine: &Machine) -> String {
        let taken = counted(self.steps, "step");
        let mut ending = match &self.ending {
            Ending::Finished => format!("Walked {taken}, and every invariant held."),
            Ending::Deadlock => format!("Deadlock after {taken}: no operation can happen."),
            Ending::Broken(invariant, _) => {
                let name = machine.invariants.get(*invariant).map_or("", |invariant| &invariant.name.text);
                format!("The invariant {name} is broken after {taken}.")
            }
            Ending::Undefined(operation, condition) => {
                let name = machine.operations.get(*operation).map_or("", |operation| &operation.name.text);
                format!("The operation {name} is ill defined after {taken}: {}.", condition.requirement)
            }
            Ending::Unmatched => format!("The level above cannot follow after {taken}."),
            Ending::Unknown(reason) => format!("Stopped after {taken}: {reason}."),
        };
        let mut happened =
            machine.operations.iter().zip(&self.counts).filter(|(_, count)| **count > 0).map(|own| own.0);
        if happened.any(|operation| operation.has_loop) || machine.init.as_ref().is_some_and(|init| init.has_loop) {
            ending += " A loop is known only by its invariant, so this run may not be real.";
        }
        let unseen = machine.operations.iter().zip(&self.counts).filter(|(_, count)| **count == 0 && self.steps > 0);
        let unseen: Vec<_> = unseen.map(|(operation, _)| &*operation.name.text).collect();
        if unseen.is_empty() { ending } else { format!("{ending} Never happened: {}.", unseen.join(", ")) }
    }
}
