//! A short run of a machine that has no scenario to follow.
//!
//! Each step is by the operation that has happened least, among those that lead to a state not seen before.

use setspec_language::{Machine, Specification};
use setspec_solver::Term;

use super::animator::Animator;
use super::choices::Chooser;
use super::walk::{Ending, Walker};
use super::{Found, Moment};
use crate::engine::explain::Explanation;
use crate::engine::trace::{Failure, FailureKind, Trace};
use crate::engine::{Limits, Verdict, guarded};

const LONGEST_TOUR: usize = 12;

/// It has failed if there is no initial state, or if it breaks an invariant. A deadlock only ends it.
pub fn tour(spec: &Specification, machine: &Machine, limits: &Limits) -> Trace {
    let run = || machine.incomplete.clone().map_or_else(|| run(&Animator::new(spec, machine), limits), Err);
    guarded(run).unwrap_or_else(|fault| Err(fault.to_string())).unwrap_or_else(|reason| Trace {
        reason: Some(reason),
        ..Trace::empty(&machine.name.text, machine, Verdict::Unknown)
    })
}

fn run(animator: &Animator, limits: &Limits) -> Result<Trace, String> {
    let (machine, budget) = (animator.machine, limits.verdict_budget());
    let mut run = match animator.first_state(&[], &budget) {
        Found::Yes(first) => vec![first],
        Found::No => return Ok(without_start(animator)),
        Found::Unknown(reason) => return Err(reason),
    };
    let walker = Walker { animator, seed: 0, patience: limits.verdict, budget: &budget };
    let walk = walker.follow(&run[0].clone(), LONGEST_TOUR, |current| {
        let uses = |position: usize| run.iter().filter(|moment| moment.operation == Some(position)).count();
        let mut order: Vec<_> = (0..machine.operations.len()).collect();
        order.sort_by_key(|position| uses(*position));
        // An operation that changes nothing is still worth showing once.
        let is_news = |position: usize| uses(position) == 0 && machine.operations[position].changed.is_empty();
        let moves = order.into_iter().filter_map(|position| {
            let seen = if is_news(position) { &[] } else { run.as_slice() };
            animator.prepare(Some(position), &novelty(animator, position, current, seen))
        });
        let next = walker.first_possible(moves, current, &mut Chooser::plain())?;
        run.push(next.clone());
        Ok(next)
    });
    let verdict = match walk.ending {
        Ending::Finished | Ending::Deadlock => Verdict::Passed,
        Ending::Broken(..) | Ending::Unmatched => Verdict::Failed,
        Ending::Undefined(..) => Verdict::Undefined,
        Ending::Unknown(_) => Verdict::Unknown,
    };
    let failure = run.last().and_then(|last| walk.failure(animator, last));
    let reason = if let Ending::Unknown(reason) = walk.ending { Some(reason) } else { None };
    Ok(Trace { failure, reason, ..animator.trace(&machine.name.text, verdict, &run) })
}

/// The demands that the operation leads to none of the states.
fn novelty(animator: &Animator, position: usize, from: &Moment, seen: &[Moment]) -> Vec<Term> {
    let (variables, changed) = (&animator.machine.variables, &animator.machine.operations[position].changed);
    let is_within_reach = |moment: &&Moment| {
        (0..variables.len()).all(|own| changed.contains(&own) || moment.state[own] == from.state[own])
    };
    let is_new = |moment: &Moment| {
        Term::all(changed.iter().map(|&own| super::has_value(&variables[own].after.term(), &moment.state[own])))
            .negated()
    };
    seen.iter().filter(is_within_reach).map(is_new).collect()
}

fn without_start(animator: &Animator) -> Trace {
    let machine = animator.machine;
    let failure = machine.init.as_ref().map(|init| Failure {
        kind: FailureKind::Start,
        message: "there is no state to start from".to_owned(),
        span: init.name.span,
        explanation: Explanation::at(animator.spec, init.span, "cannot hold together with the axioms"),
    });
    Trace { failure, ..Trace::empty(&machine.name.text, machine, Verdict::Failed) }
}
