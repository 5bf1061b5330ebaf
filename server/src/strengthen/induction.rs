//! Finds clauses that are kept by every step, and under which the open results hold.
//!
//! A state from which a step goes wrong is excluded by the shortest clause that the allowed states all meet. Where there is
//! none, no invariant of this vocabulary excludes it, so the state after it must be allowed too.

use rustc_hash::FxHashSet;
use setspec_language::Expr;
use setspec_solver::{Answer, Budget, Model, Problem, Term, Value, evaluate, shrink, solve};

use super::atoms::Phrase;
use super::clauses::Clauses;
use crate::engine::unrolled::Unrolled;
use crate::simulator::{Animator, Found};

pub struct Induction<'a> {
    pub animator: &'a Animator<'a>,
    /// Each must have no model. They speak of the state in the machine's own variables.
    pub duties: &'a [Problem],
    pub budget: &'a Budget,
}

enum Fault {
    /// A state that fails a duty.
    Duty(Box<Model>),
    /// An initial state that breaks a clause.
    Start(Box<Model>),
    /// The states before and after a step that breaks a clause.
    Step(Box<Model>, Box<Model>),
    Undecided,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Check {
    Duty(usize),
    Start(Term),
    Step(usize, Term),
}

impl Induction<'_> {
    /// `None` if this vocabulary, this length or the time is not enough.
    pub fn search(&self, clauses: &mut Clauses, longest: usize) -> Option<Vec<Phrase>> {
        let (mut chosen, mut passed) = (Vec::new(), FxHashSet::default());
        loop {
            let Err(fault) = self.check(&chosen, &mut passed) else { return Some(self.pruned(chosen)) };
            self.budget.check().ok()?;
            let mut excluding = |state: &Model| {
                clauses.learn_equations(longest > 1, self.budget);
                clauses
                    .excluding(state, longest, self.budget)
                    .filter(|new| chosen.iter().all(|own: &Phrase| own.term != new.term))
            };
            match fault {
                Fault::Undecided => return None,
                Fault::Duty(state) => chosen.push(excluding(&state)?),
                Fault::Step(before, _) if let Some(clause) = excluding(&before) => chosen.push(clause),
                Fault::Start(state) | Fault::Step(_, state) => {
                    chosen.retain(|own| evaluate(&own.term, &state, self.budget) == Ok(Value::Bool(true)));
                    passed.retain(|own| matches!(own, Check::Start(_)));
                    clauses.allow(*state, self.budget);
                }
            }
        }
    }

    /// Without the clauses that the proof does not need, of which the longest go first.
    fn pruned(&self, mut chosen: Vec<Phrase>) -> Vec<Phrase> {
        chosen.sort_by_key(|own| own.text.len());
        loop {
            let count = chosen.len();
            for position in (0..count).rev() {
                let clause = chosen.remove(position);
                if self.check(&chosen, &mut FxHashSet::default()).is_err() {
                    chosen.insert(position, clause);
                }
            }
            if chosen.len() == count {
                return chosen;
            }
        }
    }

    /// What has `passed` with some of these clauses is not asked again.
    fn check(&self, chosen: &[Phrase], passed: &mut FxHashSet<Check>) -> Result<(), Fault> {
        let (terms, machine) = (|| chosen.iter().map(|own| own.term.clone()), self.animator.machine);
        let steps =
            terms().flat_map(|term| (0..machine.operations.len()).map(move |own| Check::Step(own, term.clone())));
        let checks = terms().map(Check::Start).chain((0..self.duties.len()).map(Check::Duty)).chain(steps);
        for check in checks {
            if !passed.contains(&check) {
                self.ask(&check, &Term::all(terms()))?;
                passed.insert(check);
            }
        }
        Ok(())
    }

    fn ask(&self, check: &Check, assumed: &Term) -> Result<(), Fault> {
        let animator = self.animator;
        let now =
            |run: &Unrolled, term: &Term| run.now(&Expr::leaf(term.clone(), animator.machine.span)).term().clone();
        let (run, clause) = match check {
            Check::Duty(position) => return self.ask_duty(self.duties[*position].clone(), assumed),
            Check::Start(clause) => (animator.unrolled(true), clause),
            Check::Step(operation, clause) => {
                let mut changed = animator.machine.operations[*operation].changed.iter();
                if !changed.any(|own| clause.mentions(&animator.machine.variables[*own].before.var)) {
                    return Ok(());
                }
                let mut run = animator.unrolled(false).map_err(|_| Fault::Undecided)?;
                run.demand([now(&run, assumed)]);
                (run.step(*operation).map(|_| run), clause)
            }
        };
        let mut run = run.map_err(|_| Fault::Undecided)?;
        run.demand([now(&run, clause).negated()]);
        match animator.solve_run(&run, self.budget) {
            Found::No => Ok(()),
            Found::Yes(run) => Err(match &run[..] {
                [before, after] => Fault::Step(animator.model(before).into(), animator.model(after).into()),
                _ => run.first().map_or(Fault::Undecided, |first| Fault::Start(animator.model(first).into())),
            }),
            Found::Unknown(_) => Err(Fault::Undecided),
        }
    }

    fn ask_duty(&self, mut problem: Problem, assumed: &Term) -> Result<(), Fault> {
        problem.assertions.insert(problem.assertions.len().saturating_sub(1), assumed.clone());
        match solve(&problem, self.budget) {
            Answer::Unsatisfiable => Ok(()),
            Answer::Satisfiable(model) => Err(Fault::Duty(shrink(&problem, model, self.budget).into())),
            Answer::Unknown(_) => Err(Fault::Undecided),
        }
    }
}
