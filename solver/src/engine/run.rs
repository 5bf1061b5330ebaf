//! The search loop: propagate, check the bounds, learn or decide.

use setspec_logic::{Budget, Reason};

use super::{Engine, Meaning, Outcome};
use crate::arithmetic::Side;
use crate::sat::Lit;

const CONFLICTS_PER_RESTART_UNIT: u64 = 64;
const CONFLICTS_PER_FORGETTING: u64 = 4000;
/// The effort of a conflict or a branch, in the simplex's units.
const EFFORT_OF_A_CONFLICT: u64 = 100;

impl Engine {
    /// A deterministic measure of the work done so far.
    pub fn effort(&self) -> u64 {
        self.state.effort + self.simplex.work()
    }

    pub fn spend(&mut self, effort: u64) {
        self.state.effort += effort;
    }

    pub fn conflicts(&self) -> u64 {
        self.state.conflicts
    }

    /// Looks for a solution in which `assumed` holds.
    pub fn run(&mut self, assumed: Lit, effort: u64, budget: &Budget) -> Result<Outcome, Reason> {
        let pause_at = self.effort().saturating_add(effort);
        let mut conflict = Vec::new();
        self.resume_from_exact_solution();
        if self.state.assumed.replace(assumed).is_some_and(|earlier| earlier != assumed) {
            self.sat.backtrack(0);
        }
        loop {
            budget.poll()?;
            self.add_waiting_clauses(&mut conflict);
            if self.sat.is_contradictory() {
                return Ok(Outcome::Impossible);
            } else if self.effort() > pause_at {
                return Ok(Outcome::Paused);
            }
            if !(self.sat.propagate(&mut conflict)
                && self.tell_bounds(&mut conflict)
                && self.simplex.check(&mut conflict, budget)?)
            {
                self.sat.learn_from(&conflict);
                self.count_conflict();
            } else if self.holds(!assumed) {
                return Ok(Outcome::Impossible);
            } else if !self.holds(assumed) {
                self.sat.decide(assumed);
            } else if let Some(lit) = self.sat.next_undecided() {
                self.sat.decide(self.agreeing_with_simplex(lit));
            } else if self.settle_integers(budget)? {
                return Ok(Outcome::Solved);
            } else {
                self.state.effort += EFFORT_OF_A_CONFLICT;
            }
        }
    }

    fn add_waiting_clauses(&mut self, buffer: &mut Vec<Lit>) {
        let Some((_, waiting)) = self.waiting.split_last() else { return };
        for clause in waiting.split(|&lit| lit == Lit::TRUE) {
            buffer.clear();
            buffer.extend_from_slice(clause);
            self.sat.add_clause(buffer);
        }
        self.waiting.clear();
    }

    /// Takes back the bounds whose literals have left the trail.
    pub(super) fn follow_backtracking(&mut self) {
        self.state.told = self.state.told.min(self.sat.take_low_mark());
        self.simplex.undo_from(self.state.told);
    }

    fn tell_bounds(&mut self, conflict: &mut Vec<Lit>) -> bool {
        self.follow_backtracking();
        while let Some(&lit) = self.sat.trail().get(self.state.told) {
            if let Meaning::AtMost { var, limit, .. } = &self.meanings[lit.variable()] {
                let (side, limit) =
                    if lit.is_positive() { (Side::Upper, limit.clone()) } else { (Side::Lower, limit.plus(1)) };
                if let Err(crossing) = self.simplex.restrict(*var, side, limit, lit, self.state.told) {
                    conflict.clear();
                    conflict.extend(crossing);
                    return false;
                }
            }
            self.state.told += 1;
            self.state.effort += 1;
        }
        true
    }

    /// A comparison is decided the way that the present values have it, which costs no pivot.
    fn agreeing_with_simplex(&self, lit: Lit) -> Lit {
        match self.meaning(lit) {
            Meaning::AtMost { var, limit, .. } => {
                Lit::of_variable(lit.variable()).with_sign(self.simplex.values()[var.index()].compare(limit).is_le())
            }
            _ => lit,
        }
    }

    fn count_conflict(&mut self) {
        let state = &mut self.state;
        state.conflicts += 1;
        state.effort += EFFORT_OF_A_CONFLICT;
        if state.conflicts.is_multiple_of(CONFLICTS_PER_FORGETTING) {
            self.sat.forget_learnt_clauses();
        } else if state.conflicts > state.next_restart + CONFLICTS_PER_RESTART_UNIT {
            state.restarts += 1;
            // The ruler sequence 1, 2, 1, 4, 1, 2, 1, 8, ...: mostly short runs, and ever longer ones.
            let units = 1 << state.restarts.trailing_zeros();
            state.next_restart = state.conflicts + (units - 1) * CONFLICTS_PER_RESTART_UNIT;
            self.sat.backtrack(0);
        }
    }
}
