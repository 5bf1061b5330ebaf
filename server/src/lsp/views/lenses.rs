//! The lenses above items and machines: each verdict, and what can be done about it.

use serde_json::json;
use setspec_language::{FileId, ItemKind, Name};
use tower_lsp::lsp_types::{self, CodeLens};

use super::command::Command;
use super::missing;
use crate::engine::examples::More;
use crate::engine::{Outcome, Results, Tone, Verdict};
use crate::lsp::proofs::verdicts::{Group, Verdicts};
use crate::simulator::reach::Reach;
use crate::text::{capitalised, shortened};

const LONGEST_SOLUTION: usize = 60;

pub fn all(verdicts: &Verdicts) -> Vec<CodeLens> {
    let analysis = &verdicts.analysis;
    let groups = verdicts.groups().into_iter().filter(|group| group.span.file == FileId::ROOT);
    let lenses = groups.flat_map(|group| {
        let offers = offers(verdicts, &group).into_iter().map(|(title, action)| (title, action, group.name));
        let mut offers: Vec<_> = offers.collect();
        if let Some(run) = shortest_run(verdicts, &group) {
            offers.insert(offers.len().min(1), run);
        }
        offers.into_iter().map(move |(title, action, name)| {
            // In VS Code, `$(name)` in a title is an icon.
            let title = title.replace("$(", "$ (");
            let arguments = vec![json!({"uri": analysis.uri, "name": name})];
            let command = lsp_types::Command::new(title, action.name().to_owned(), Some(arguments));
            CodeLens { range: analysis.range(group.anchor), command: Some(command), data: None }
        })
    });
    lenses.collect()
}

pub fn mark(tone: Tone) -> &'static str {
    match tone {
        Tone::Good => "✓",
        Tone::Vacuous => "⚠",
        Tone::Bad => "✗",
        Tone::Unknown => "?",
        Tone::Running => "…",
        Tone::Stale => "○",
    }
}

fn offers(verdicts: &Verdicts, group: &Group) -> Vec<(String, Command)> {
    let standing = verdicts.group_standing(group);
    let outcomes: Vec<_> = group.results.iter().filter_map(|&position| verdicts.outcome(position)).collect();
    // A lens on each well-defined invariant would bury the others.
    if matches!(group.kind, Some(ItemKind::Axiom | ItemKind::Invariant))
        && !matches!(standing.tone, Tone::Bad | Tone::Unknown)
    {
        return Vec::new();
    }
    let solution = outcomes.first().filter(|_| group.kind.is_some()).and_then(|outcome| latest_solution(*outcome));
    let title = match standing.tone {
        Tone::Stale => "Prove".to_owned(),
        tone => format!("Prove: {} {}", mark(tone), solution.as_ref().map_or(&standing.summary, |(text, _)| text)),
    };
    let mut offers = vec![(title, Command::Prove)];
    let mut offer = |applies: bool, title: &str, action| offers.extend(applies.then(|| (title.to_owned(), action)));
    let has_another = |own: &Outcome| {
        own.verdict() == Verdict::Refuted && own.record.examples().is_some_and(|own| own.more != More::No)
    };
    offer(matches!(group.kind, None | Some(ItemKind::Scenario)), "Simulate", Command::Simulate);
    offer(solution.is_some_and(|(_, may_have_more)| may_have_more), "Next", Command::NextSolution);
    offer(
        group.kind.is_some() && outcomes.iter().any(has_another),
        "Another counterexample",
        Command::AnotherCounterexample,
    );
    offer(outcomes.iter().any(|own| own.source().record.is_out_of_time()), "Prove for longer", Command::ProveLonger);
    offer(group.results.iter().any(|&position| verdicts.slots[position].ticket.is_some()), "Cancel", Command::Cancel);
    let searches = outcomes.iter().filter(|_| group.kind.is_some()).filter_map(|own| verdicts.strengthening(*own));
    offers
        .extend(searches.filter_map(missing::progress).take(1).map(|own| (format!("{own} (cancel)"), Command::Cancel)));
    let fixes = outcomes.iter().filter(|_| group.kind.is_some()).filter_map(|own| missing::fix(verdicts, *own));
    offers.extend(fixes.take(1).map(|_| (missing::FIX_TITLE.to_owned(), Command::AddInvariants)));
    offers.extend(refined(verdicts, group).map(|own| (format!("Refines {}", own.text), Command::ShowRefined)));
    offers
}

/// The step that an operation or an initialisation refines.
pub fn refined<'v>(verdicts: &'v Verdicts, group: &Group) -> Option<&'v Name> {
    let first = group.results.first().filter(|_| group.kind.is_some())?;
    verdicts.analysis.spec.step(&verdicts.analysis.obligations[*first])?.refinement.as_ref()?.refines.first()
}

/// The offer to show a run from `init` in which the item breaks an invariant.
fn shortest_run<'v>(verdicts: &'v Verdicts, group: &Group) -> Option<(String, Command, &'v str)> {
    let outcomes = group.results.iter().filter(|_| group.kind.is_some()).filter_map(|&own| verdicts.outcome(own));
    let runs = outcomes.filter_map(|outcome| match verdicts.reach(outcome)? {
        reach @ Reach::Reached { run, .. } => Some((run.len(), reach, outcome)),
        _ => None,
    });
    let (_, reach, outcome) = runs.min_by_key(|(length, ..)| *length)?;
    Some((capitalised(&reach.summary()), Command::Simulate, &outcome.obligation.name))
}

/// Its text, and whether there may be another.
fn latest_solution(outcome: Outcome) -> Option<(String, bool)> {
    let (solutions, more) = outcome.solutions()?;
    let text = shortened(&solutions.last()?.text, LONGEST_SOLUTION);
    let text = match (solutions.len(), more) {
        (1, More::No) => format!("found {text} (no more)"),
        (1, _) => format!("found {text}"),
        (count, More::No) => format!("found {text} (solution {count}; no more)"),
        (count, _) => format!("found {text} (solution {count})"),
    };
    Some((text, *more != More::No))
}
