//! Every value of the goal's variables, where they have few.

use setspec_logic::{Evaluator, Model, Op, Term, Var, generator};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{exists, has_part};

/// The evaluator's steps that go to one turn of the allowance.
const STEPS_IN_TURN: u64 = 6_000;

pub(super) fn refute(asker: &mut Asker, assertions: &[Term], turns: u32) -> bool {
    let is_unsettled = |part: &Term| {
        // Without infinite sets, a bound variable skips members that the evaluator would go through.
        let may_skip = |var: &Var| var.sort().involves_sets() && !var.sort().is_finite();
        part.sort().involves_given()
            || part.op().bound().iter().any(|var| var.sort().involves_given())
            || matches!(part.op(), Op::Opaque(..))
            || !asker.finiteness().infinite_sets && part.op().bound().iter().any(may_skip)
    };
    let Some(goal) = assertions.last().filter(|goal| !has_part(goal, &is_unsettled)) else { return false };
    let (mut vars, mut next) = (goal.free_variables(), 0);
    while let Some(var) = vars.get(next).cloned() {
        let range = generator(&var, std::slice::from_ref(&var), assertions);
        if range.is_none() && !var.sort().is_finite() && var.sort().involves_sets() {
            return false;
        }
        let needed: Vec<_> = range.iter().flat_map(Term::free_variables).filter(|own| !vars.contains(own)).collect();
        vars.extend(needed);
        next += 1;
    }
    let is_settled =
        |own: &&Term| own.free_variables().iter().all(|var| vars.contains(var)) && !has_part(own, &is_unsettled);
    // The goal goes first, as it rules out nearly every value.
    let all = Term::all([goal].into_iter().chain(assertions.iter().rev().skip(1).rev().filter(is_settled)).cloned());
    let (model, steps) = (Model::default(), STEPS_IN_TURN * u64::from(turns));
    let closed = if vars.is_empty() { all } else { exists(&vars, &all) };
    let truth = Evaluator::by_listing_within(steps, &model, asker.simplifier.budget).truth(&closed);
    truth.is_ok_and(|own| asker.state(Law::EveryValue, &Term::truth(own)).as_truth() == Some(false))
}
