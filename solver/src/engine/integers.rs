//! From a rational solution to an integer one: branch and bound, with the Omega test behind it.
//!
//! Branching alone may go on for ever. The Omega test is tried at growing intervals with a growing allowance, on the
//! bounds that are not branches. It ends on any input, so some attempt finishes, with a solution or with a clause that
//! rules out one of the finitely many assignments to those bounds.

use setspec_logic::{Budget, Integer, Reason};

use super::{Engine, Meaning};
use crate::arithmetic::omega::{Constraint, Failure, Omega};
use crate::arithmetic::{IntVar, Linear, Rational};
use crate::sat::Lit;

const FIRST_PATIENCE: u64 = 12;
const OMEGA_STEPS_PER_BRANCH: u64 = 400;

impl Engine {
    /// With every literal assigned and the bounds met: true once the solution is stored, or false after adding a branch
    /// or a clause.
    pub(super) fn settle_integers(&mut self, budget: &Budget) -> Result<bool, Reason> {
        let values = self.simplex.values();
        let fractions = (0..values.len() as u32)
            .map(IntVar)
            .filter(|&var| values[var.index()].as_integer().is_none() && self.summands(var).is_empty());
        // Turn about, so that no variable is starved.
        let Some(var) = fractions.min_by_key(|var| self.limits[var.index()].len()) else {
            self.solution = values.iter().map(Rational::floor).collect();
            return Ok(true);
        };
        let floor = values[var.index()].floor();
        let patience = FIRST_PATIENCE << self.branching.failures.min(40);
        self.branching.branches += 1;
        if self.branching.branches > patience {
            self.branching.branches = 0;
            match self.run_omega_test(patience * OMEGA_STEPS_PER_BRANCH, budget) {
                Ok(()) => return Ok(true),
                Err(Failure::Impossible(_)) => return Ok(false),
                Err(Failure::Stopped(reason)) => return Err(reason),
                Err(Failure::OutOfSteps) => self.branching.failures += 1,
            }
        }
        let towards_zero = !floor.is_negative();
        let branch = self.bound(var, floor, true);
        self.sat.decide(branch.with_sign(towards_zero));
        Ok(false)
    }

    /// Starts from no constraints and adds those that the rounded values break, since most bounds are slack.
    fn run_omega_test(&mut self, steps: u64, budget: &Budget) -> Result<(), Failure> {
        let (causes, bounds): (Vec<Lit>, Vec<Linear>) = self.bounds_in_force().into_iter().unzip();
        let rounded: Vec<Integer> = self.simplex.values().iter().map(Rational::floor).collect();
        let mut omega = Omega { values: rounded.clone(), steps_left: steps, budget };
        let mut active = Vec::new();
        let outcome = loop {
            let known = active.len();
            for (position, bound) in bounds.iter().enumerate() {
                if bound.value(|var| &omega.values[var.index()]).is_positive() {
                    let origins = vec![position as u32];
                    active.push(Constraint { expression: bound.clone(), is_equality: false, origins });
                }
            }
            if active.len() == known {
                break Ok(());
            }
            omega.values.clone_from(&rounded);
            if let Err(failure) = omega.solve(active.clone()) {
                break Err(failure);
            }
        };
        self.state.effort += 10 * (steps - omega.steps_left);
        match &outcome {
            Ok(()) => (self.solution, self.branching.solved_exactly) = (omega.values, true),
            Err(Failure::Impossible(origins)) => self.add_clause(origins.iter().map(|&at| !causes[at as usize])),
            Err(_) => {}
        }
        outcome
    }

    /// The tightest bounds that are not branches, each as `expression <= 0` over unknowns.
    pub(super) fn bounds_in_force(&self) -> Vec<(Lit, Linear)> {
        let mut bounds = Vec::new();
        for (index, limits) in self.limits.iter().enumerate() {
            let var = IntVar(index as u32);
            let mut stated =
                limits.iter().filter(|(_, lit)| matches!(self.meaning(*lit), Meaning::AtMost { is_branch: false, .. }));
            if let Some((limit, lit)) = stated.clone().find(|(_, lit)| self.holds(*lit)) {
                bounds.push((*lit, self.bound_as_expression(var, limit, true)));
            }
            if let Some((limit, lit)) = stated.rfind(|(_, lit)| self.holds(!*lit)) {
                bounds.push((!*lit, self.bound_as_expression(var, limit, false)));
            }
        }
        bounds
    }

    /// Hands a solution of the Omega test to the simplex. It may break the branches taken, so those are undone; what is
    /// fixed for good follows from the stated bounds.
    pub(super) fn resume_from_exact_solution(&mut self) {
        if std::mem::take(&mut self.branching.solved_exactly) {
            self.sat.backtrack(0);
            self.follow_backtracking();
            self.simplex.load(&self.solution);
        }
    }
}
