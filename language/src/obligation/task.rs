//! What each result assumes and what it must show.

use super::{Obligation, Subject};
use crate::{Check, Claim, ClaimKind, Expr, Machine, Operation, Query, Scenario, Specification};

#[derive(Clone, Debug)]
pub enum Task<'s> {
    /// `proved` if the conditions hold and the goal, if there is one, has no counterexample.
    Prove(Query),
    /// `found` if the conditions hold and the hypotheses have a model.
    Find(Query),
    Simulate(&'s Machine, &'s Scenario),
    /// `unknown`, with this reason.
    Unsupported(&'s str),
}

impl Specification {
    /// Builds the formulas of one of this specification's obligations, as if every claim that it assumes were proved.
    pub fn task(&self, obligation: &Obligation) -> Task<'_> {
        crate::limits::with_deep_stack(|| self.try_task(obligation))
            .unwrap_or(Task::Unsupported("it belongs to another text"))
    }

    /// The invariant of a result whose operation changes none of its variables. Its task holds by identity, and this
    /// says so without gathering the hypotheses, which in a large machine is most of the work.
    pub fn untouched_invariant(&self, obligation: &Obligation) -> Option<&Expr> {
        let Subject::Keeps { operation: Some(operation), invariant } = obligation.subject else { return None };
        let machine = self.machines.get(obligation.item.machine?)?;
        let step = machine.operations.get(operation).filter(|step| step.unsupported.is_none())?;
        let expr = &machine.invariants.get(invariant)?.expr;
        let mut changed = step.changed.iter().filter_map(|position| machine.variables.get(*position));
        crate::limits::with_deep_stack(|| changed.all(|variable| !expr.term().mentions(&variable.before.var)))
            .then_some(expr)
    }

    /// The goal inside an operation that the result is about.
    pub fn check(&self, obligation: &Obligation) -> Option<&Check> {
        let Subject::Check { operation, check } = obligation.subject else { return None };
        let machine = self.machines.get(obligation.item.machine?)?;
        operation.map_or(machine.init.as_ref(), |position| machine.operations.get(position))?.checks.get(check)
    }

    fn try_task(&self, obligation: &Obligation) -> Option<Task<'_>> {
        let machine = obligation.item.machine.and_then(|position| self.machines.get(position));
        let query = match obligation.subject {
            Subject::Claim(position) => return self.claim_task(machine, position),
            Subject::Scenario(position) => return Some(Task::Simulate(machine?, machine?.scenarios.get(position)?)),
            Subject::AxiomIsDefined(position) => {
                let mut query = Query::about(machine?, self.infinite_sets);
                query.assume_all(machine?.axioms.get(..position)?);
                query.check_and_assume(None, &machine?.axioms.get(position)?.expr);
                query
            }
            Subject::InvariantIsDefined(position) => {
                let mut query = self.under_axioms(machine?);
                query.show_state(machine?);
                query.assume_all(machine?.invariants.get(..position)?);
                query.check_and_assume(None, &machine?.invariants.get(position)?.expr);
                query
            }
            Subject::StepIsDefined(operation) | Subject::Keeps { operation, .. } | Subject::Check { operation, .. } => {
                return self.step_task(machine?, operation, obligation.subject);
            }
        };
        Some(Task::Prove(query))
    }

    pub(super) fn claim_task<'s>(&'s self, machine: Option<&'s Machine>, position: usize) -> Option<Task<'s>> {
        let claim = machine.map_or(&self.claims, |machine| &machine.claims).get(position)?;
        let body = match &claim.body {
            Ok(body) => body,
            Err(reason) => return Some(Task::Unsupported(reason)),
        };
        let mut query = match (machine, &claim.only_axioms) {
            (Some(machine), _) if machine.is_circular(position) => {
                return Some(Task::Unsupported("it would assume what may be assumed only once it is proved"));
            }
            (Some(machine), None) => self.in_any_state(machine, position),
            (Some(machine), Some(positions)) => {
                let mut query = Query::about(machine, self.infinite_sets);
                query.assume_all(positions.iter().filter_map(|own| machine.axioms.get(*own)));
                query
            }
            (None, _) => Query::new(self.infinite_sets),
        };
        query.state_claim(claim, body);
        Some(if matches!(claim.kind, ClaimKind::Find | ClaimKind::Goal) {
            Task::Find(query)
        } else {
            Task::Prove(query)
        })
    }

    fn step_task<'s>(&self, machine: &'s Machine, operation: Option<usize>, subject: Subject) -> Option<Task<'s>> {
        let step = operation.map_or(machine.init.as_ref(), |position| machine.operations.get(position))?;
        if let Some(reason) = &step.unsupported {
            return Some(Task::Unsupported(reason));
        }
        let mut query = self.before_step(machine, step, operation.is_none());
        let label = Some(&step.name.text);
        match subject {
            Subject::Keeps { invariant, .. } => {
                step.body.iter().for_each(|part| query.assume(label, part));
                let before = &machine.invariants.get(invariant)?.expr;
                let after = operation.map_or_else(|| before.clone(), |_| after_step(machine, step, before));
                if operation.is_none() || after.term() != before.term() {
                    query.goal_conditions = after.conditions(self.infinite_sets);
                }
                query.goal = Some(after);
            }
            Subject::Check { check, .. } => {
                let check = step.checks.get(check)?;
                step.body.iter().take(check.assumes).for_each(|part| query.assume(label, part));
                // The step has not ended, so nothing is known of the state after it.
                query
                    .variables
                    .truncate(query.variables.len() - operation.map_or(0, |_| step.changed.len() + step.outputs.len()));
                query.aim_at(&check.goal);
            }
            _ => step.body.iter().for_each(|part| query.check_and_assume(label, part)),
        }
        Some(Task::Prove(query))
    }

    pub(super) fn under_axioms(&self, machine: &Machine) -> Query {
        let mut query = Query::about(machine, self.infinite_sets);
        query.assume_all(&machine.axioms);
        query
    }

    /// Assumes the invariants, and the assertions among the first `claims` of the machine's claims.
    fn in_any_state(&self, machine: &Machine, claims: usize) -> Query {
        let mut query = self.under_axioms(machine);
        query.show_state(machine);
        query.assume_all(&machine.invariants);
        for (position, claim) in machine.claims.iter().enumerate().take(claims) {
            if let Claim { kind: ClaimKind::Assertion, body: Ok(body), .. } = claim {
                query.assume_given(Some(&claim.name.text), body, &[position]);
            }
        }
        query
    }

    pub(super) fn before_step(&self, machine: &Machine, step: &Operation, is_init: bool) -> Query {
        let mut query = if is_init { self.under_axioms(machine) } else { self.in_any_state(machine, usize::MAX) };
        if is_init {
            query.show_state(machine);
        }
        query.show_step(machine, step, is_init);
        query
    }
}

fn after_step(machine: &Machine, step: &Operation, formula: &Expr) -> Expr {
    let changed = step.changed.iter().filter_map(|position| machine.variables.get(*position));
    let touched = changed.filter(|variable| formula.term().mentions(&variable.before.var));
    formula
        .substitute(&touched.map(|variable| (variable.before.var.clone(), variable.after.term())).collect::<Vec<_>>())
}
