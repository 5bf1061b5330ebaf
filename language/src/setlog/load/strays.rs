//! A full stop in place of `&` leaves half a clause, and the other half as a goal or a fact. Both would be read.

use rustc_hash::FxHashSet;

use super::keywords::{MACHINE_FACTS, is_clause_or_query, is_command};
use crate::setlog::builtins::{Builtin, builtin, may_be_redefined};
use crate::setlog::syntax::{Sentence, Tree};

/// Whether it can only be a goal, and not a fact.
pub(super) fn is_formula(tree: &Tree) -> bool {
    let (name, args) = tree.as_call().unwrap_or_default();
    match builtin(name, args.len()) {
        Some(meaning @ (Builtin::Control | Builtin::Constraint(..))) => !may_be_redefined(name, &meaning),
        _ => name == ",",
    }
}

/// The name of the predicate that it defines, if it has a head and a body.
pub(super) fn rule_name(tree: &Tree) -> Option<&str> {
    Some(tree.as_infix(&[":-"])?.0.as_call()?.0)
}

fn is_goal(tree: &Tree) -> bool {
    is_formula(tree) || matches!(tree.as_call(), Some(("?-", [goal])) if !is_command(goal))
}

/// Whether a formula may have been meant to follow.
pub(super) fn may_go_on(tree: &Tree) -> bool {
    rule_name(tree).is_some() || is_goal(tree)
}

fn sound(sentence: &Sentence) -> Option<&Tree> {
    if let Sentence::Sound { tree, .. } = sentence { Some(tree) } else { None }
}

/// For each sentence, whether it is the rest of the one before it.
pub(super) fn cut_off(sentences: &[Sentence], text: &str, is_machine: bool) -> Vec<bool> {
    let rules: FxHashSet<_> = sentences.iter().filter_map(sound).filter_map(rule_name).collect();
    let is_cut_off = |position: usize| {
        let (earlier, later) = sentences.split_at(position);
        let unfinished = sound(earlier.last()?).filter(|before| may_go_on(before));
        let tree = match later.first()? {
            Sentence::Sound { tree, .. } => tree,
            Sentence::Broken { mistake, .. } => {
                let rest = text.get(unfinished?.place.end..mistake.place.end)?.trim_start().strip_prefix('.')?;
                return Some(matches!(rest.split_whitespace().next()?, "&" | "or" | "implies"));
            }
        };
        let gap = unfinished.and_then(|before| text.get(before.place.end..tree.place.start));
        if !is_formula(tree) {
            return Some(is_stray_call(unfinished?, gap?, tree, text, &rules));
        }
        // One bare formula may close a program, as its only goal.
        let is_apart =
            gap.is_none_or(|gap| gap.ends_with(['\n', '\r']) && gap.lines().skip(1).any(|line| line.trim().is_empty()));
        Some(is_machine || later.len() > 1 || !is_apart || earlier.iter().filter_map(sound).any(is_goal))
    };
    (0..sentences.len()).map(|position| is_cut_off(position).unwrap_or(false)).collect()
}

/// A call of a predicate reads as a fact, so only its variables and its place give it away.
fn is_stray_call(before: &Tree, gap: &str, call: &Tree, text: &str, rules: &FxHashSet<&str>) -> bool {
    let Some((name, args)) = call.as_call() else { return false };
    if is_clause_or_query(call) || is_command(call) || MACHINE_FACTS.contains(&name) || rule_name(before) == Some(name)
    {
        return false;
    }
    let (mut known, mut shared) = (FxHashSet::default(), FxHashSet::default());
    before.visit_variables(&mut |name, _| _ = known.insert(name));
    call.visit_variables(&mut |name, _| shared.extend(known.get(name).copied()));
    // As a fact it would hold of everything, and leave the predicate's rules nothing to say.
    let holds_always = shared.len() == args.len() && args.iter().all(|arg| arg.as_variable().is_some());
    let column = |tree: &Tree| text[..tree.place.start].bytes().rev().take_while(|own| !b"\r\n".contains(own)).count();
    let is_on_same_line = !gap.contains(['\n', '\r']);
    let is_indented = || !is_on_same_line && gap.ends_with([' ', '\t']) && column(call) != column(before);
    !shared.is_empty() && (rules.contains(name) && (is_on_same_line || holds_always) || is_indented())
}
