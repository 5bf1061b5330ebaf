//! Hovers: what is known of the item under the pointer, or of the name.

mod drawing;
pub mod markdown;
mod meaning;
mod plain;
mod result;
mod values;

use markdown::{code, prose};
use result::{MOST_RESULTS, Writer};
use setspec_language::{FileId, Span};
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::diagnostics;
use crate::engine::{Outcome, Tone, Verdict};
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::settings::Settings;

/// A part of a hover, and the text that it is about.
type Section = (Span, String);

pub fn at(verdicts: &Verdicts, settings: &Settings, position: Position) -> Option<Hover> {
    let offset = verdicts.analysis.offset(position);
    let writer = Writer { verdicts, views: settings.views && settings.client.markdown, offset };
    let (heading, around) = match item(&writer, offset) {
        Some((section, Place::Heading)) => (Some(section), None),
        Some((section, Place::Formula)) => (None, Some(section)),
        None => (None, None),
    };
    let is_heading = heading.is_some();
    let mut sections = Vec::from_iter(heading);
    if !is_heading {
        sections.extend(value_in_counterexamples(verdicts, offset));
        sections.extend(around.is_none().then(|| trouble(&writer, offset)).flatten());
    }
    sections.extend(meaning::at(&verdicts.analysis.spec, offset, is_heading));
    sections.extend(around);
    let span = sections.iter().map(|(span, _)| *span).min_by_key(|span| span.range().len())?;
    let value = sections.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n\n---\n\n");
    let contents = HoverContents::Markup(match (settings.client.markdown, settings.views) {
        (true, true) => MarkupContent { kind: MarkupKind::Markdown, value },
        (true, false) => MarkupContent { kind: MarkupKind::Markdown, value: plain::without_tables(&value) },
        (false, _) => MarkupContent { kind: MarkupKind::PlainText, value: plain::plain_text(&value) },
    });
    Some(Hover { contents, range: Some(verdicts.analysis.range(span)) })
}

/// An item that has no name of its own, such as a conjunct of B's invariant, is all formula. There the pointer asks
/// about a part first.
enum Place {
    Heading,
    Formula,
}

/// On the keyword or the name of an item, a machine or an invariant.
fn item(writer: &Writer, offset: usize) -> Option<(Section, Place)> {
    let Writer { verdicts, .. } = writer;
    let heading = |whole: Span, name: Span| {
        let keyword = Span { end: name.start, ..whole };
        let is_keyword = whole.contains(name)
            && verdicts.analysis.spec.sources.text(keyword).trim_end().chars().all(char::is_alphabetic);
        Some(if is_keyword { keyword.to(name) } else { name }).filter(|span| span.touches(FileId::ROOT, offset))
    };
    for (position, machine) in verdicts.analysis.spec.machines.iter().enumerate() {
        for (index, invariant) in machine.invariants.iter().enumerate() {
            let Some(span) = heading(invariant.span, invariant.name.span) else { continue };
            let about = verdicts.analysis.obligations.iter().enumerate().filter(|(_, own)| {
                own.item.machine == Some(position) && (own.invariant == Some(index) || own.item.span == invariant.span)
            });
            let about: Vec<_> = about.map(|(position, _)| position).collect();
            let Some(text) = writer.results(&about, false) else { continue };
            let is_formula = invariant.expr.span().touches(FileId::ROOT, offset);
            return Some(((span, text), if is_formula { Place::Formula } else { Place::Heading }));
        }
    }
    verdicts.groups().iter().find_map(|group| {
        let span = heading(group.span, group.anchor)?;
        let text = match group.kind {
            Some(_) => writer.results(&group.results, true)?,
            None => writer.machine(group),
        };
        let is_formula = group.kind.is_some() && group.anchor.contains(group.span);
        Some(((span, text), if is_formula { Place::Formula } else { Place::Heading }))
    })
}

fn troubled(verdicts: &Verdicts) -> impl Iterator<Item = Outcome<'_>> {
    verdicts.outcomes().filter(|outcome| outcome.tone() == Tone::Bad && outcome.basis.is_none())
}

/// On a mark inside an item: an ill-defined term, or the line where a scenario fails.
fn trouble(writer: &Writer, offset: usize) -> Option<Section> {
    let inside = troubled(writer.verdicts).filter(|own| own.obligation.item.span.touches(FileId::ROOT, offset));
    let mut marked = inside.map(|outcome| (diagnostics::place(&writer.verdicts.analysis, outcome), outcome));
    let (span, outcome) = marked.find(|(span, _)| span.touches(FileId::ROOT, offset))?;
    Some((span, writer.outcome(outcome)))
}

/// On a name in a formula that has counterexamples.
fn value_in_counterexamples(verdicts: &Verdicts, offset: usize) -> Option<Section> {
    const MOST_TRIED: usize = 20;
    let span = verdicts.analysis.spec.index.at(FileId::ROOT, offset)?.span;
    let is_around = |own: &Outcome| {
        own.obligation.item.span.contains(span) || own.invariant().is_some_and(|own| own.span.contains(span))
    };
    // A name that is in no such formula may be in a definition that one of them uses.
    let is_direct = troubled(verdicts).any(|outcome| is_around(&outcome));
    let candidates = troubled(verdicts).filter(|outcome| !is_direct || is_around(outcome)).take(MOST_TRIED);
    let lines = candidates.filter_map(|outcome| {
        let binding = outcome.value_at(span)?;
        let is_after = !outcome.moment().is_empty() && !outcome.obligation.item.span.contains(span);
        let context = match outcome.verdict() {
            Verdict::Undefined => format!("where `{}` is ill defined", outcome.short_name()),
            _ => format!(
                "{}in the counterexample to `{}`",
                if is_after { "after the step, " } else { "" },
                outcome.short_name()
            ),
        };
        Some(format!("{} {}", code(&format!("{} = {}", binding.name, binding.text)), prose(&context)))
    });
    let lines: Vec<_> = lines.take(MOST_RESULTS).collect();
    (!lines.is_empty()).then(|| (span, lines.join("  \n")))
}
