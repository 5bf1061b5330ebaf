//! Finds clauses that are kept by every step, and under which the open results hold.
//!
//! A state from which a step goes wrong is excluded by the shortest clause that the allowed states all meet. Where there is
//! none, no invariant of this vocabulary excludes it, so the state after it must be allowed too.

use rustc_hash::FxHashSet;
use setspec_solver::{Answer, Budget, Model, Problem, Term, Value, evaluate, shrink, solve};

use super::atoms::Phrase;
use super::clauses::Clauses;

/// A machine or a loop: how it starts, its steps, and the duties that its invariant must be strong enough for.
pub trait System {
    fn steps(&self) -> usize;
    fn duties(&self) -> usize;
    fn ask(&self, check: &Check, assumed: &Term, budget: &Budget) -> Result<(), Fault>;
}

pub struct Induction<'a> {
    pub system: &'a dyn System,
    pub budget: &'a Budget,
}

pub enum Fault {
    /// A state that fails a duty.
    Duty(Box<Model>),
    /// An initial state that breaks a clause, and some that follow it.
    Start(Box<Model>, Vec<Model>),
    /// The states before and after a step that breaks a clause.
    Step(Box<Model>, Box<Model>),
    Undecided,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Check {
    Duty(usize),
    Start(Term),
    Step(usize, Term),
}

/// Fails with what `fault` makes of a small model, if the problem has one.
pub fn refute(problem: &Problem, budget: &Budget, fault: impl FnOnce(Model) -> Fault) -> Result<(), Fault> {
    match solve(problem, budget) {
        Answer::Unsatisfiable => Ok(()),
        Answer::Satisfiable(model) => Err(fault(shrink(problem, model, budget))),
        Answer::Unknown(_) => Err(Fault::Undecided),
    }
}

impl Induction<'_> {
    /// Whether this vocabulary, this length and the time are enough. `chosen` has the first guess, and then the last.
    pub fn search(&self, clauses: &mut Clauses, longest: usize, chosen: &mut Vec<Phrase>) -> bool {
        let is_found = self.extend(clauses, longest, chosen).is_some();
        if is_found {
            self.prune(chosen);
        }
        is_found
    }

    fn extend(&self, clauses: &mut Clauses, longest: usize, chosen: &mut Vec<Phrase>) -> Option<()> {
        let mut passed = FxHashSet::default();
        loop {
            let Err(fault) = self.check(chosen, self.system.duties(), &mut passed) else { return Some(()) };
            self.budget.check().ok()?;
            let mut excluding = |state: &Model| {
                clauses.learn_equations(longest > 1, self.budget);
                clauses
                    .excluding(state, longest, self.budget)
                    .filter(|new| chosen.iter().all(|own: &Phrase| own.term != new.term))
            };
            let allowed = match fault {
                Fault::Undecided => return None,
                Fault::Duty(state) => {
                    chosen.push(excluding(&state)?);
                    continue;
                }
                Fault::Step(before, _) if let Some(clause) = excluding(&before) => {
                    chosen.push(clause);
                    continue;
                }
                Fault::Step(_, after) => vec![*after],
                Fault::Start(first, later) => [vec![*first], later].concat(),
            };
            passed.retain(|own| matches!(own, Check::Start(_)));
            for state in allowed {
                chosen.retain(|own| evaluate(&own.term, &state, self.budget) == Ok(Value::Bool(true)));
                clauses.allow(state, self.budget);
            }
        }
    }

    /// Drops the clauses that the proof does not need, the longest first.
    fn prune(&self, chosen: &mut Vec<Phrase>) {
        chosen.sort_by_key(|own| own.text.len());
        let (mut position, mut needed) = (0usize, 0);
        let starts: FxHashSet<_> = chosen.iter().map(|own| Check::Start(own.term.clone())).collect();
        while needed < chosen.len() {
            position = position.checked_sub(1).unwrap_or(chosen.len() - 1);
            let clause = chosen.remove(position);
            needed = if self.check(chosen, self.system.duties(), &mut starts.clone()).is_ok() {
                0
            } else {
                chosen.insert(position, clause);
                needed + 1
            };
        }
    }

    /// Those of the clauses that every step keeps, unless the time ends first.
    pub fn kept(&self, mut chosen: Vec<Phrase>) -> Option<Vec<Phrase>> {
        while let Err(fault) = self.check(&chosen, 0, &mut FxHashSet::default()) {
            let (Fault::Start(state, _) | Fault::Step(_, state), count) = (fault, chosen.len()) else { return None };
            chosen.retain(|own| evaluate(&own.term, &state, self.budget) == Ok(Value::Bool(true)));
            (chosen.len() < count).then_some(())?;
        }
        Some(chosen)
    }

    /// What has `passed` with some of these clauses is not asked again.
    fn check(&self, chosen: &[Phrase], duties: usize, passed: &mut FxHashSet<Check>) -> Result<(), Fault> {
        let (terms, system) = (|| chosen.iter().map(|own| own.term.clone()), self.system);
        let steps = terms().flat_map(|term| (0..system.steps()).map(move |own| Check::Step(own, term.clone())));
        let checks = terms().map(Check::Start).chain((0..duties).map(Check::Duty)).chain(steps);
        for check in checks {
            if !passed.contains(&check) {
                system.ask(&check, &Term::all(terms()), self.budget)?;
                passed.insert(check);
            }
        }
        Ok(())
    }
}
