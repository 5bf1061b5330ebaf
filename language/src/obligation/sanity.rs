//! The questions behind the warnings about a green tick that means nothing.

use crate::{ClaimKind, Machine, Operation, Sanity, Specification, Task};

impl Specification {
    /// Groups of things that should be possible. Within a group, ask the first before the others: if it is impossible
    /// they all are, and only its warning is worth showing.
    pub fn sanity_checks(&self) -> Vec<Vec<Sanity>> {
        crate::with_deep_stack(|| {
            let lemmas = (0..self.claims.len()).filter_map(|position| self.lemma_applies(None, position));
            let machines = self.machines.iter().map(|machine| self.machine_works(machine));
            lemmas.map(|sanity| vec![sanity]).chain(machines).collect()
        })
    }

    fn machine_works(&self, machine: &Machine) -> Vec<Sanity> {
        let message =
            format!("No values of the constants satisfy the axioms of `{}`, so every result holds.", machine.name.text);
        let place = machine.axioms.iter().rfind(|axiom| !axiom.trusted).map_or(&machine.name, |axiom| &axiom.name);
        let axioms = self.under_axioms(machine).sanity(place.span, "Contradictory axioms", message);
        let init = machine.init.iter().filter_map(|init| self.step_happens(machine, init, true));
        let operations = machine.operations.iter().filter_map(|operation| self.step_happens(machine, operation, false));
        let lemmas = (0..machine.claims.len()).filter_map(|position| self.lemma_applies(Some(machine), position));
        [axioms].into_iter().chain(init).chain(operations).chain(lemmas).collect()
    }

    fn step_happens(&self, machine: &Machine, step: &Operation, is_init: bool) -> Option<Sanity> {
        if step.unsupported.is_some() {
            return None;
        }
        let mut query = self.before_step(machine, step, is_init);
        step.body.iter().for_each(|part| query.assume(None, part));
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
        Some(query.sanity(step.name.span, title, message))
    }

    fn lemma_applies(&self, machine: Option<&Machine>, position: usize) -> Option<Sanity> {
        let claim = machine.map_or(&self.claims, |machine| &machine.claims).get(position)?;
        if claim.kind != ClaimKind::Lemma {
            return None;
        }
        let Task::Prove(query) = self.claim_task(machine, position)? else { return None };
        let message = format!(
            "The hypotheses of `{}` contradict each other, so it holds whatever its goal says.",
            claim.name.text
        );
        let worth_asking = !query.hypotheses.is_empty() && !query.aims_at_false();
        worth_asking.then(|| query.sanity(claim.name.span, "Contradictory hypotheses", message))
    }
}
