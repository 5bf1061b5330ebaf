//! Which guesses are true of every reachable state, although they are not enough.

use setspec_language::{Machine, Obligation, Specification, Task};
use setspec_solver::{Answer, Budget, solve};

/// The positions of the largest set of the machine's invariants that every step keeps without help from the others.
pub fn inductive(spec: &Specification, position: usize, budget: &Budget) -> Vec<usize> {
    let (machine, obligations) = (&spec.machines[position], spec.obligations());
    let is_whole = !machine.lacks_operations && machine.incomplete.is_none() && machine.init.is_some();
    // What a step does inside is known only where its own goals are proved, and those rest on all the invariants.
    let is_plain = machine.operations.iter().chain(&machine.init).all(|own| own.checks.is_empty());
    let mut kept: Vec<_> = (0..machine.invariants.len()).filter(|_| is_whole && is_plain).collect();
    loop {
        let count = kept.len();
        for obligation in obligations.iter().filter(|own| own.item.machine == Some(position)) {
            if obligation.invariant.is_some_and(|own| kept.contains(&own))
                && !holds(spec, machine, obligation, &kept, budget)
            {
                kept.retain(|own| Some(*own) != obligation.invariant);
            }
        }
        if kept.len() == count {
            return kept;
        }
    }
}

fn holds(spec: &Specification, machine: &Machine, obligation: &Obligation, kept: &[usize], budget: &Budget) -> bool {
    let Task::Prove(mut query) = spec.task(obligation) else { return false };
    let dropped = machine.invariants.iter().enumerate().filter(|own| !kept.contains(&own.0) || own.1.trusted);
    let dropped: Vec<_> = dropped.map(|own| &own.1.name.text).collect();
    query.hypotheses.retain(|own| own.needs.is_empty() && own.label.as_ref().is_none_or(|own| !dropped.contains(&own)));
    matches!(solve(&query.problem(), budget), Answer::Unsatisfiable)
}
