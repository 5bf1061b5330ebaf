//! A machine as a [`System`].

use setspec_language::Expr;
use setspec_solver::{Budget, Problem, Term};

use super::induction::{Check, Fault, System, refute};
use super::runs::successors;
use crate::engine::unrolled::Unrolled;
use crate::simulator::{Animator, Found};

pub struct MachineSystem<'a> {
    pub animator: &'a Animator<'a>,
    /// Each must have no model. They speak of the state in the machine's own variables.
    pub duties: &'a [Problem],
}

impl System for MachineSystem<'_> {
    fn steps(&self) -> usize {
        self.animator.machine.operations.len()
    }

    fn duties(&self) -> usize {
        self.duties.len()
    }

    fn ask(&self, check: &Check, assumed: &Term, budget: &Budget) -> Result<(), Fault> {
        let animator = self.animator;
        let now =
            |run: &Unrolled, term: &Term| run.now(&Expr::leaf(term.clone(), animator.machine.span)).term().clone();
        let (run, clause) = match check {
            Check::Duty(position) => {
                let mut problem = self.duties[*position].clone();
                problem.assertions.insert(problem.assertions.len().saturating_sub(1), assumed.clone());
                return refute(&problem, budget, |state| Fault::Duty(state.into()));
            }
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
        match animator.solve_run(&run, budget) {
            Found::No => Ok(()),
            Found::Yes(run) => Err(match &run[..] {
                [before, after] => Fault::Step(animator.model(before).into(), animator.model(after).into()),
                _ => run.first().map_or(Fault::Undecided, |first| {
                    Fault::Start(animator.model(first).into(), successors(animator, first, budget))
                }),
            }),
            Found::Unknown(_) => Err(Fault::Undecided),
        }
    }
}
