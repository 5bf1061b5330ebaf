//! The questions behind the warnings about a green tick that means nothing.

use setspec_solver::{Budget, Model, Op, Problem, Term, Value, evaluate};

use super::{Obligation, Step, Task};
use crate::spec::{Cause, Proof, Suspicion};
use crate::{ClaimKind, Diagnostic, Expr, Machine, Operation, Query, Span, Specification, Variable};

/// Something that should be possible. If the problem has no model, the author gets the warning. Or, where it
/// [seeks an example](Self::seeks_example), something that should not be.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sanity {
    pub problem: Problem,
    pub warning: Diagnostic,
    machine: Option<usize>,
    premise: Premise,
    /// A warning at one of these places says enough.
    unless: Vec<Span>,
    causes: Vec<Cause>,
}

#[derive(Clone, Copy, Debug)]
enum Premise {
    Axioms,
    Step,
    OfClaim(usize),
    /// Of all results in this stretch of text.
    OfText(Span),
}

impl Sanity {
    /// Whether the result holds vacuously if the problem has no model.
    pub fn underlies(&self, obligation: &Obligation) -> bool {
        match self.premise {
            Premise::Axioms => obligation.item.machine == self.machine,
            Premise::Step => false,
            Premise::OfClaim(position) => obligation.item.machine == self.machine && obligation.claim == Some(position),
            Premise::OfText(span) => span.contains(obligation.item.span),
        }
    }

    /// Whether it is a model that earns the warning, and not the lack of one.
    pub fn seeks_example(&self) -> bool {
        !self.causes.is_empty()
    }

    /// Whether an earlier warning of its group leaves it nothing to add.
    pub fn is_covered_by(&self, earlier: &Diagnostic) -> bool {
        self.unless.contains(&earlier.span)
    }

    /// The warning, with what this model of the problem shows.
    pub fn warning_for(&self, spec: &Specification, model: &Model, budget: &Budget) -> Diagnostic {
        let fits = |cause: &&Cause| evaluate(&cause.term, model, budget) == Ok(Value::Bool(false));
        let Some(cause) = self.causes.iter().find(fits) else { return self.warning.clone() };
        let binding = |own: &Variable| {
            Some(format!("`{} = {}`", own.name.text, spec.print_value(model.value(&own.var)?, own.var.sort())))
        };
        let example = cause.shown.iter().filter_map(binding).collect::<Vec<_>>().join(", ");
        let message = format!("{}{}{example}.", cause.message, if example.is_empty() { "" } else { ", as with " });
        Diagnostic {
            message,
            hint: cause.hint.clone(),
            fixes: Vec::from_iter(cause.fix.clone()),
            ..self.warning.clone()
        }
    }

    fn of_suspicion(Suspicion { assertions, warning, proof, unless }: Suspicion, infinite_sets: bool) -> Self {
        let (premise, causes) = match proof {
            Proof::Contradiction(span) => (Premise::OfText(span), Vec::new()),
            Proof::Example(causes) => (Premise::Step, causes),
        };
        let shown: indexmap::IndexSet<_> =
            causes.iter().flat_map(|own| &own.shown).map(|own| own.var.clone()).collect();
        let mut problem = Problem::new(shown.into_iter().collect(), assertions);
        problem.infinite_sets = infinite_sets;
        Self { problem, warning, machine: None, premise, unless, causes }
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
            let asked = |own: &Suspicion| Sanity::of_suspicion(own.clone(), self.infinite_sets);
            let mut groups: Vec<Vec<_>> = self.suspicions.iter().map(|own| own.1.iter().map(asked).collect()).collect();
            for lemma in lemmas {
                match self.suspicions.iter().position(|(span, _)| span.contains(lemma.warning.span)) {
                    Some(position) => groups[position].push(lemma),
                    None => groups.push(vec![lemma]),
                }
            }
            let machines = self.machines.iter().enumerate().filter(|(_, machine)| machine.view_of.is_none());
            groups.extend(machines.map(|own| checks(Some(own)).machine_works(own.1)));
            groups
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
        Sanity { problem, warning, machine, premise, unless: Vec::new(), causes: Vec::new() }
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
