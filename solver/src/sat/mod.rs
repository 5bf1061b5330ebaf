//! Conflict-driven clause learning.
//!
//! The engine drives the steps, because it chooses each decision's sign from the simplex and adds clauses and variables
//! in mid-search without losing the trail.

mod add_clause;
mod analyze_conflict;
mod clauses;
mod decision_order;
mod literal;
mod propagate;

use clauses::{ClauseId, Clauses, Watch};
use decision_order::DecisionOrder;
pub(crate) use literal::Lit;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
struct VariableState {
    level: u32,
    reason: Option<ClauseId>,
    last_sign: bool,
    seen: bool,
}

pub(crate) struct Sat {
    /// By literal.
    values: Vec<Option<bool>>,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<SmallVec<[Watch; 2]>>,
    variables: Vec<VariableState>,
    clauses: Clauses,
    order: DecisionOrder,
    trail: Vec<Lit>,
    level_starts: Vec<usize>,
    propagated: usize,
    /// The shortest that the trail has been since [`Self::take_low_mark`].
    low_mark: usize,
    contradictory: bool,
}

impl Sat {
    pub fn new() -> Self {
        const CAPACITY: usize = 64;
        let mut sat = Self {
            values: Vec::with_capacity(2 * CAPACITY),
            watches: Vec::with_capacity(2 * CAPACITY),
            variables: Vec::with_capacity(CAPACITY),
            clauses: Clauses::default(),
            order: DecisionOrder::default(),
            trail: Vec::with_capacity(CAPACITY),
            level_starts: Vec::new(),
            propagated: 0,
            low_mark: 0,
            contradictory: false,
        };
        let truth = sat.new_variable(true);
        sat.assign(truth, None);
        sat
    }

    /// The variable is not decided on until it is offered or takes part in a conflict.
    pub fn new_variable(&mut self, first_sign: bool) -> Lit {
        self.values.extend([None, None]);
        self.watches.extend([SmallVec::new(), SmallVec::new()]);
        self.variables.push(VariableState { level: 0, reason: None, last_sign: first_sign, seen: false });
        self.order.add_variable();
        Lit::of_variable(self.variables.len() - 1)
    }

    pub fn offer_for_decision(&mut self, lit: Lit) {
        self.order.offer(lit.variable());
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    /// The value that the literal has in every solution, as far as is known.
    pub fn fixed_value(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit) == 0)
    }

    pub fn is_contradictory(&self) -> bool {
        self.contradictory
    }

    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// How much of the trail has stayed in place since the last call.
    pub fn take_low_mark(&mut self) -> usize {
        std::mem::replace(&mut self.low_mark, usize::MAX).min(self.trail.len())
    }

    /// An unassigned variable, with the sign that it last had.
    pub fn next_undecided(&mut self) -> Option<Lit> {
        let values = &self.values;
        let variable = self.order.pop_until(|variable| values[2 * variable].is_none())?;
        Some(Lit::of_variable(variable).with_sign(self.variables[variable].last_sign))
    }

    pub fn decide(&mut self, lit: Lit) {
        self.level_starts.push(self.trail.len());
        self.assign(lit, None);
    }

    pub fn backtrack(&mut self, level: u32) {
        let Some(&start) = self.level_starts.get(level as usize) else { return };
        for lit in self.trail.drain(start..) {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            self.variables[lit.variable()].last_sign = lit.is_positive();
            self.order.restore(lit.variable());
        }
        self.level_starts.truncate(level as usize);
        self.propagated = self.propagated.min(start);
        self.low_mark = self.low_mark.min(start);
    }

    fn level_of(&self, lit: Lit) -> u32 {
        self.variables[lit.variable()].level
    }

    #[inline]
    fn assign(&mut self, lit: Lit, reason: Option<ClauseId>) {
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        let state = &mut self.variables[lit.variable()];
        (state.level, state.reason) = (self.level_starts.len() as u32, reason);
        self.trail.push(lit);
    }
}
