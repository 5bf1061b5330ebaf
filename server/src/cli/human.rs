//! Reports for people: the place in the source, what is wrong there, and the values.

use std::fmt::{self, Write};
use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};
use rustc_hash::FxHashMap;
use setspec_language::{Diagnostic, FileId, Span, Specification};

use super::batch::Checked;
use super::terminal::harmless;
use super::values;
use crate::engine::binding::listed;
use crate::engine::explain::Explanation;
use crate::engine::trace::Trace;
use crate::engine::{Outcome, Repeats, Tone, Verdict};
use crate::text::lines::Places;
use crate::text::{capitalised, shortened};

/// A line that is longer is not quoted.
const LONGEST_LINE: usize = 600;
/// Of a longer passage, only the first line is marked.
const LONGEST_MARK: usize = 1_000;

pub fn file(checked: &Checked, colour: bool) -> String {
    let mut reporter = Reporter::new(checked.spec(), colour);
    let mut text: String = checked.diagnostics().map(|diagnostic| reporter.diagnostic(diagnostic)).collect();
    // What only repeats the verdict of another result in the report is left to the summary.
    let is_shown = |name: &str| checked.outcomes().any(|other| other.obligation.name == name);
    let mut shown_bases = FxHashMap::default();
    let waiting = Repeats::among(checked.outcomes());
    let overflows: Vec<_> =
        checked.outcomes().filter_map(|own| Some((own.obligation.name.as_str(), own.overflow_advice()?))).collect();
    for outcome in checked.outcomes() {
        let overflow = overflows.iter().position(|(name, _)| *name == outcome.obligation.name);
        if overflow.is_some_and(|position| position > 0) {
            continue;
        }
        let repeats = outcome.basis.filter(|_| !outcome.is_troubled()).is_some_and(|basis| {
            *shown_bases.entry(&basis.obligation.name).or_insert_with(|| is_shown(&basis.obligation.name))
        });
        if !repeats {
            let advice = overflow.map(|_| format!("Hint: {}", overflows[0].1));
            let others: Vec<_> =
                overflows.iter().skip(1).filter(|_| overflow.is_some()).map(|(name, _)| *name).collect();
            let others = (!others.is_empty()).then(|| format!("The same refutes {}.", others.join(", ")));
            let report = reporter.outcome(outcome);
            let remarks: String =
                [advice, others, waiting.sentence(outcome)].iter().flatten().map(|own| format!("  {own}\n")).collect();
            text +=
                &if remarks.is_empty() { report } else { format!("{}\n{}\n", report.trim_end(), harmless(&remarks)) };
        }
        if let Some(reach) = checked.reach(outcome) {
            let steps = reach.trace(outcome).map(|trace| trace.to_string()).unwrap_or_default();
            text += &harmless(&format!("  {}.\n{steps}\n", capitalised(&reach.summary())));
        }
    }
    text + &note(checked)
}

pub fn note(checked: &Checked) -> String {
    checked.note().map(|note| harmless(&format!("Note: {note}\n\n"))).unwrap_or_default()
}

pub struct Reporter<'s> {
    spec: &'s Specification,
    places: Places<'s>,
    colour: bool,
    quoted: FxHashMap<FileId, Source>,
}

/// The first mark is the place of the report.
struct Excerpt<'a> {
    kind: &'a str,
    colour: Color,
    title: String,
    marks: Vec<(Span, String)>,
}

impl<'s> Reporter<'s> {
    pub fn new(spec: &'s Specification, colour: bool) -> Self {
        Self { spec, places: Places::new(&spec.sources), colour, quoted: FxHashMap::default() }
    }

    pub fn diagnostic(&mut self, diagnostic: &Diagnostic) -> String {
        let (kind, colour) = if diagnostic.is_error() { ("Error", Color::Red) } else { ("Warning", Color::Yellow) };
        let marks = [(diagnostic.span, diagnostic.message.clone())].into_iter().chain(diagnostic.related.clone());
        let excerpt = self.excerpt(Excerpt { kind, colour, title: diagnostic.title.clone(), marks: marks.collect() });
        let hint = diagnostic.hint.iter().map(|hint| format!("  Hint: {}\n", harmless(hint)));
        [excerpt].into_iter().chain(hint).chain(["\n".to_owned()]).collect()
    }

    /// Empty for a result that is proved or has passed.
    pub fn outcome(&mut self, outcome: Outcome) -> String {
        let (name, item) = (&outcome.obligation.name, &outcome.obligation.item);
        let verdict = outcome.verdict();
        let heading =
            || harmless(&format!("{}: {name} ({})", capitalised(verdict.word()), self.places.name(item.name_span)));
        match verdict {
            Verdict::Proved | Verdict::Passed => return String::new(),
            Verdict::Found => return format!("{}\n{}\n", heading(), harmless(&solutions(outcome))),
            Verdict::None if outcome.tone() == Tone::Good => {
                return format!("{}\n  There is no solution.\n\n", heading());
            }
            Verdict::Unknown => {
                return format!(
                    "{}\n  {}.\n\n",
                    heading(),
                    harmless(&capitalised(&outcome.reason().unwrap_or_default()))
                );
            }
            Verdict::None | Verdict::Refuted | Verdict::Undefined | Verdict::Failed => {}
        }
        if let Some(trace) = outcome.trace().filter(|trace| trace.failure.is_some()) {
            return self.trace(&trace);
        }
        let explanation = outcome.explanation();
        let mut marks = vec![(item.name_span, outcome.headline())];
        let call = self.spec.check(outcome.obligation).map(|check| check.name.span);
        let leads_away = |call: &Span| explanation.as_ref().is_some_and(|own| own.span.file != call.file);
        marks.extend(call.filter(leads_away).map(|call| (call, "by way of this".to_owned())));
        marks.extend(explanation.iter().map(|own| (own.span, complaint(own, outcome.moment()))));
        let kind = if verdict == Verdict::None { "No solution".to_owned() } else { capitalised(verdict.word()) };
        let excerpt = self.excerpt(Excerpt { kind: &kind, colour: Color::Red, title: name.clone(), marks });
        format!("{excerpt}{}\n", harmless(&values::table(outcome)))
    }

    pub fn trace(&mut self, trace: &Trace) -> String {
        let (kind, steps) = (capitalised(trace.verdict.word()), harmless(&trace.to_string()));
        let Some(failure) = &trace.failure else {
            let reason = trace.reason.iter().map(|reason| format!("  {}.\n", capitalised(reason))).collect::<String>();
            return format!("{}\n{steps}{}\n", harmless(&format!("{kind}: {}", trace.name)), harmless(&reason));
        };
        let cause = (failure.explanation.span, complaint(&failure.explanation, ""));
        let marks = match failure.span.contains(cause.0) {
            true => vec![(cause.0, format!("{}: {}", failure.message, cause.1))],
            false => vec![(failure.span, failure.message.clone()), cause],
        };
        let excerpt = self.excerpt(Excerpt { kind: &kind, colour: Color::Red, title: trace.name.clone(), marks });
        let state =
            trace.steps.iter().skip(1).next_back().map(|step| format!("  Last state: {}\n", listed(&step.state)));
        format!("{excerpt}{steps}{}\n", harmless(&state.unwrap_or_default()))
    }

    fn excerpt(&mut self, mut excerpt: Excerpt) -> String {
        excerpt.title = harmless(&excerpt.title);
        excerpt.marks.iter_mut().for_each(|(_, message)| *message = harmless(&shortened(message, LONGEST_LINE)));
        self.quotation(&excerpt).unwrap_or_else(|| {
            let marks = excerpt
                .marks
                .iter()
                .map(|(span, message)| format!("  {}: {message}\n", harmless(&self.places.name(*span))));
            format!("{}: {}\n{}", excerpt.kind, excerpt.title, marks.collect::<String>())
        })
    }

    /// `None` where the source cannot be quoted.
    fn quotation(&mut self, excerpt: &Excerpt) -> Option<String> {
        let marks = excerpt.marks.iter().map(|(span, _)| Some((span.file, self.quotable(*span)?)));
        let marks = marks.collect::<Option<Vec<_>>>()?;
        let config = Config::new().with_color(self.colour).with_index_type(IndexType::Byte);
        let kind = match (self.colour, excerpt.kind) {
            (true, kind) => ReportKind::Custom(kind, excerpt.colour),
            // ariadne colours a custom kind whatever the configuration says.
            (false, _) => ReportKind::Error,
        };
        let mut report = Report::build(kind, marks.first()?.clone()).with_config(config).with_message(&excerpt.title);
        for (position, (mark, (_, message))) in marks.iter().zip(&excerpt.marks).enumerate() {
            let colour = if position == 0 { excerpt.colour } else { Color::Cyan };
            let order = marks.iter().filter(|other| (other.0, other.1.start) < (mark.0, mark.1.start)).count() as i32;
            report.add_label(Label::new(mark.clone()).with_message(message).with_color(colour).with_order(order));
        }
        let mut bytes = Vec::new();
        crate::engine::guarded(|| report.finish().write(&mut *self, &mut bytes)).ok()?.ok()?;
        let text = String::from_utf8(bytes).ok()?;
        let text = if self.colour { text } else { text.replacen("Error", excerpt.kind, 1) };
        Some(text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect())
    }

    fn quotable(&self, span: Span) -> Option<Range<usize>> {
        let text = &self.spec.sources.files().get(span.file.index())?.text;
        let marked = text.get(span.range()).filter(|_| !text.is_empty())?;
        let marked = if marked.len() > LONGEST_MARK { marked.split(['\r', '\n']).next()? } else { marked };
        let range = span.range().start..span.range().start + marked.len();
        let is_line_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
        let before =
            text.as_bytes()[..range.start].iter().rev().take(LONGEST_LINE).take_while(|byte| !is_line_end(byte));
        let after = text.as_bytes()[range.end..].iter().take(LONGEST_LINE).take_while(|byte| !is_line_end(byte));
        (before.count() + after.count() < LONGEST_LINE && marked.len() <= LONGEST_MARK).then_some(range)
    }
}

impl ariadne::Cache<FileId> for Reporter<'_> {
    type Storage = String;

    fn fetch(&mut self, file: &FileId) -> Result<&Source, impl fmt::Debug> {
        let source = || Source::from(harmless(&self.spec.sources.file(*file).text));
        Ok::<_, ()>(self.quoted.entry(*file).or_insert_with(source))
    }

    fn display<'a>(&self, file: &'a FileId) -> Option<impl fmt::Display + 'a> {
        Some(harmless(&self.places.path(*file)))
    }
}

/// "this is false, with card(S) = 3"
fn complaint(explanation: &Explanation, when: &str) -> String {
    match explanation.parts.as_slice() {
        [] => format!("this {}{when}", explanation.complaint),
        parts => format!("this {}{when}, with {}", explanation.complaint, listed(parts)),
    }
}

fn solutions(outcome: Outcome) -> String {
    let mut text = String::new();
    if let Some((solutions, more)) = outcome.solutions() {
        for solution in &solutions {
            let _ = writeln!(text, "  {}", solution.text);
        }
        text.extend(more.sentence("solution").map(|sentence| format!("  {sentence}\n")));
    }
    text
}
