//! The questions behind the warnings about a green tick that means nothing.

use setspec_solver::{Op, Problem, Term};

use super::{Obligation, Step, Task};
use crate::{ClaimKind, Diagnostic, Expr, Machine, Operation, Query, Specification};

/// Something that should be possible. If the problem has no model, the author gets the warning.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sanity {
    pub problem: Problem,
    pub warning: Diagnostic,
    machine: Option<usize>,
    premise: Premise,
}

#[derive(Clone, Copy, Debug)]
enum Premise {
    Axioms,
    Step,
    OfClaim(usize),
}

impl Sanity {
    /// Whether the result holds vacuously if the problem has no model.
    pub fn underlies(&self, obligation: &Obligation) -> bool {
        obligation.item.machine == self.machine
            && match self.premise {
                Premise::Axioms => true,
                Premise::Step => false,
                Premise::OfClaim(position) => obligation.claim == Some(position),
            }
    }
}

impl Specification {
    /// Groups of things that should be possible. Within a group, ask the first before the others: if it is impossible
    /// they all are, and only its warning is worth showing.
    pub fn sanity_checks(&self) -> Vec<Vec<Sanity>> {
        self.sanity_checks_given(&|_, _| true)
    }

    /// [`Self::sanity_checks`] without what needs a claim that is not proved. `is_proved` takes the positions of a
    /// machine and of one of its claims.
    pub fn sanity_checks_given(&self, is_proved: &dyn Fn(usize, usize) -> bool) -> Vec<Vec<Sanity>> {
        crate::limits::with_deep_stack(|| {
            let checks = |machine| Checks { spec: self, machine, is_proved };
            let lemmas = (0..self.claims.len()).filter_map(|position| checks(None).claim_applies(position));
            let machines = self.machines.iter().enumerate().map(|own| checks(Some(own)).machine_works(own.1));
            lemmas.map(|sanity| vec![sanity]).chain(machines).collect()
        })
    }
}

struct Checks<'s> {
    spec: &'s Specification,
    machine: Option<(usize, &'s Machine)>,
    is_proved: &'s dyn Fn(usize, usize) -> bool,
}

impl Checks<'_> {
    /// Assertions are left out: one that is proved adds nothing, and no other may be assumed.
    fn sanity(&self, mut query: Query, premise: Premise, warning: Diagnostic) -> Sanity {
        if let Some((position, machine)) = self.machine {
            let counts = |&claim: &usize| {
                machine.claims[claim].kind != ClaimKind::Assertion && (self.is_proved)(position, claim)
            };
            query.hypotheses.retain(|hypothesis| hypothesis.needs.iter().all(counts));
        }
        let (problem, machine) = (query.assuming(usize::MAX, None), self.machine.map(|(position, _)| position));
        Sanity { problem, warning, machine, premise }
    }

    fn machine_works(&self, machine: &Machine) -> Vec<Sanity> {
        let message =
            format!("No values of the constants satisfy the axioms of `{}`, so every result holds.", machine.name.text);
        let place = machine.axioms.iter().rfind(|axiom| !axiom.trusted).map_or(&machine.name, |axiom| &axiom.name);
        let mut warning = Diagnostic::warning(place.span, "Contradictory axioms", message);
        if let Some((span, hint)) = machine.suspect {
            warning = Diagnostic { span, ..warning }.with_hint(hint);
        }
        let axioms = self.sanity(self.spec.under_axioms(machine), Premise::Axioms, warning);
        let init = machine.init.iter().filter_map(|init| self.step_happens(machine, init, Step::Init));
        let operations = (machine.operations.iter().enumerate())
            .filter_map(|(position, step)| self.step_happens(machine, step, Step::Operation(position)));
        let claims = (0..machine.claims.len()).filter_map(|position| self.claim_applies(position));
        [axioms].into_iter().chain(init).chain(operations).chain(claims).collect()
    }

    fn step_happens(&self, machine: &Machine, step: &Operation, which: Step) -> Option<Sanity> {
        let (position, _) = self.machine?;
        if step.unsupported.is_some() || !step.needs.iter().all(|claim| (self.is_proved)(position, *claim)) {
            return None;
        }
        // A guard such as `0 = 1` is the way to close an abstract event.
        let is_closed = |guard: &Expr| *guard.term().op() == Op::Equal && guard.term().free_variables().is_empty();
        if step.refinement.is_some() && step.body.first().is_some_and(is_closed) {
            return None;
        }
        let (mut query, is_init) = (self.spec.before_step(machine, which), which == Step::Init);
        query.show_step(machine, step, is_init, true);
        step.assumed().iter().for_each(|part| query.assume(None, part));
        let (title, message) = match is_init {
            true => ("No initial state", format!("`{}` has no initial state, so it never runs.", machine.name.text)),
            false => (
                "Operation never happens",
                format!(
                    "`{}` can never happen in a state that meets the invariants, so it keeps them all.",
                    step.name.text
                ),
            ),
        };
        Some(self.sanity(query, Premise::Step, Diagnostic::warning(step.name.span, title, message)))
    }

    fn claim_applies(&self, position: usize) -> Option<Sanity> {
        let machine = self.machine.map(|(_, machine)| machine);
        let claim = machine.map_or(&self.spec.claims, |machine| &machine.claims).get(position)?;
        if !matches!(claim.kind, ClaimKind::Lemma | ClaimKind::Assertion) {
            return None;
        }
        let Task::Prove(mut query) = self.spec.claim_task(machine, position)? else { return None };
        if let Some(premise) = claim.premise.clone().or_else(|| quantified_premise(query.goal.as_ref()?)) {
            query.assume(None, &premise);
        }
        let message = format!(
            "The hypotheses of `{}` contradict each other, so it holds whatever its goal says.",
            claim.name.text
        );
        let warning = Diagnostic::warning(claim.name.span, "Contradictory hypotheses", message);
        let worth_asking = !query.hypotheses.is_empty() && !query.aims_at_false();
        worth_asking.then(|| self.sanity(query, Premise::OfClaim(position), warning))
    }
}

/// For `forall x | P => Q`, that some `x` meets `P`.
fn quantified_premise(goal: &Expr) -> Option<Expr> {
    let (Op::Forall(vars), [body]) = (goal.term().op(), goal.term().args()) else { return None };
    let (mut premises, mut conclusion) = (Vec::new(), body);
    while let (Op::Implies, [premise, rest]) = (conclusion.op(), conclusion.args()) {
        premises.push(premise.clone());
        conclusion = rest;
    }
    let has_premise = !premises.is_empty() && *conclusion != Term::truth(false);
    has_premise.then(|| Expr::leaf(Term::unary(Op::Exists(vars.clone()), &Term::all(premises)), goal.span()))
}
