//! The part of the author's text that most likely keeps a result unknown.

use std::collections::HashSet;

use setspec_language::{Expr, Hypothesis, Obligation, Specification, Task};
use setspec_solver::{Term, difficulty};

use crate::text::one_line;

/// Of a larger formula, only the first parts are looked at.
const MOST_VISITS: usize = 2_000;
/// A hypothesis may not be needed at all, so it is named only if it is this much harder than the goal.
const LEAD_OF_GOAL: u8 = 3;

/// Clauses to follow the reason, each after a semicolon. `check` is the condition that was left undecided, if any.
pub(super) fn clauses(spec: &Specification, obligation: &Obligation, check: Option<usize>) -> String {
    let (Task::Prove(query) | Task::Find(query)) = spec.task(obligation) else { return String::new() };
    let quoted = |span| format!("`{}`", one_line(spec.sources.text(span)));
    let condition = check.and_then(|position| query.conditions.get(position));
    let (goal, hypotheses) = match condition {
        Some(own) => (None, &query.hypotheses[..own.assumes]),
        None => (query.goal.as_ref(), &query.hypotheses[..]),
    };
    let aim = condition.map(|own| &own.term).or(goal.map(Expr::term));
    let in_goal = goal.and_then(hardest_part).map(|(rank, part)| (rank + LEAD_OF_GOAL, part, None));
    let assumed = nearest_first(aim, hypotheses).into_iter();
    let assumed =
        assumed.filter_map(|own| hardest_part(&own.expr).map(|(rank, part)| (rank, part, own.label.as_ref())));
    let hardest = in_goal.into_iter().chain(assumed).rev().max_by_key(|(rank, ..)| *rank).map(|(_, part, label)| {
        let place = label.map(|label| format!(", in `{label}`")).unwrap_or_default();
        format!("; the hardest part is {}{place}", quoted(part.span()))
    });
    let open = condition.map(|own| format!("; what is open is whether {} has a value", quoted(own.span)));
    open.into_iter().chain(hardest).collect()
}

/// Those that share a variable with the aim, those that share one with these, and so on. Without an aim, all.
fn nearest_first<'q>(aim: Option<&Term>, hypotheses: &'q [Hypothesis]) -> Vec<&'q Hypothesis> {
    let Some(aim) = aim else { return hypotheses.iter().collect() };
    let mut far: Vec<_> = hypotheses.iter().map(|own| (own, own.expr.term().free_variables())).collect();
    let (mut near, mut reached) = (Vec::new(), HashSet::<_>::from_iter(aim.free_variables()));
    while !reached.is_empty() {
        let next: Vec<_> = far.extract_if(.., |(_, own)| own.iter().any(|var| reached.contains(var))).collect();
        near.extend(next.iter().map(|(hypothesis, _)| *hypothesis));
        reached = next.into_iter().flat_map(|(_, variables)| variables).collect();
    }
    near
}

/// Among equals, the first that is written here rather than in a definition.
fn hardest_part(formula: &Expr) -> Option<(u8, Expr)> {
    let (mut parts, mut next) = (vec![formula.clone()], 0);
    while let Some(part) = parts.get(next).filter(|_| parts.len() < MOST_VISITS) {
        parts.extend(part.parts().into_iter().chain(part.unfolded()));
        next += 1;
    }
    parts.into_iter().filter_map(|part| Some((difficulty(part.term())?, part))).rev().max_by_key(|(rank, _)| *rank)
}
