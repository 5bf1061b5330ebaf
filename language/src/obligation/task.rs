//! What each result assumes and what it must show.

use super::{Aspect, Obligation, Step, Subject};
use crate::{Check, Claim, ClaimKind, Condition, Expr, Machine, Operation, Query, Scenario, Specification};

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
        let Subject::Step(Step::Operation(operation), Aspect::Keeps(invariant)) = obligation.subject else {
            return None;
        };
        let machine = self.machines.get(obligation.item.machine?)?;
        let step = machine.operations.get(operation).filter(|step| step.unsupported.is_none())?;
        let expr = &machine.invariants.get(invariant)?.expr;
        let mut changed = step.changed.iter().filter_map(|position| machine.variables.get(*position));
        crate::limits::with_deep_stack(|| changed.all(|variable| !expr.term().mentions(&variable.before.var)))
            .then_some(expr)
    }

    /// The goal inside an operation that the result is about.
    pub fn check(&self, obligation: &Obligation) -> Option<&Check> {
        let Subject::Step(_, Aspect::Check(check)) = obligation.subject else { return None };
        self.step(obligation)?.checks.get(check)
    }

    /// Whether the result is on arithmetic that must fit in a machine word.
    pub fn is_about_overflow(&self, obligation: &Obligation) -> bool {
        let claim = || self.machines.get(obligation.item.machine?)?.claims.get(obligation.claim?);
        matches!(obligation.subject, Subject::Step(_, Aspect::FitsInWord)) || claim().is_some_and(|own| own.is_overflow)
    }

    /// For a claim that the author has not written as one, a clause on what its counterexample shows.
    pub fn failure_of_claim(&self, obligation: &Obligation) -> Option<&'static str> {
        self.machines.get(obligation.item.machine?)?.claims.get(obligation.claim?)?.failure
    }

    /// The initialisation or the operation that the result is about.
    pub fn step(&self, obligation: &Obligation) -> Option<&Operation> {
        let Subject::Step(step, _) = obligation.subject else { return None };
        step.of(self.machines.get(obligation.item.machine?)?)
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
            Subject::Step(step, aspect) => return self.step_task(machine?, step, aspect),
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

    fn step_task<'s>(&self, machine: &'s Machine, which: Step, aspect: Aspect) -> Option<Task<'s>> {
        let (step, is_init) = (which.of(machine)?, which == Step::Init);
        if let Some(reason) = &step.unsupported {
            return Some(Task::Unsupported(reason));
        }
        let mut query = self.before_step(machine, which);
        let (label, body) = (Some(&step.name.text), step.assumed());
        query.show_step(machine, step, is_init, !matches!(aspect, Aspect::Check(_) | Aspect::FitsInWord));
        match aspect {
            Aspect::IsDefined => body.iter().for_each(|part| query.check_and_assume(label, part)),
            Aspect::Keeps(invariant) => {
                body.iter().for_each(|part| query.assume(label, part));
                let before = &machine.invariants.get(invariant)?.expr;
                let after = if is_init { before.clone() } else { machine.after(step, before) };
                if is_init || after.term() != before.term() {
                    query.goal_conditions = after.conditions(self.infinite_sets);
                }
                query.goal = Some(after);
            }
            Aspect::Check(check) => {
                let check = step.checks.get(check)?;
                body.iter().take(check.assumes).for_each(|part| query.assume(label, part));
                query.aim_at(&check.goal);
            }
            Aspect::Refines => {
                body.iter().for_each(|part| query.assume(label, part));
                query.goal.clone_from(&step.refinement.as_ref()?.goal);
            }
            Aspect::FitsInWord => {
                let mut assumed = 0;
                for limit in &step.word_limits {
                    body.get(assumed..limit.assumes)?.iter().for_each(|part| query.assume(label, part));
                    query.conditions.push(Condition { assumes: query.hypotheses.len(), ..limit.clone() });
                    assumed = limit.assumes;
                }
            }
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

    pub(super) fn before_step(&self, machine: &Machine, which: Step) -> Query {
        if let Step::Operation(_) = which {
            return self.in_any_state(machine, usize::MAX);
        }
        let mut query = self.under_axioms(machine);
        let open = which.of(machine).and_then(|step| step.refinement.as_ref()).map_or(&[][..], |own| &own.open);
        for (position, variable) in machine.variables.iter().enumerate() {
            if variable.level.is_none() || which == Step::Init && !open.contains(&position) {
                query.variables.push(variable.before.clone());
            }
        }
        query
    }
}
