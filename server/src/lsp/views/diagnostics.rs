//! Errors, warnings and results that are not good, as diagnostics.

use setspec_language::{FileId, ItemKind, Span};
use tower_lsp::lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use crate::engine::binding::listed;
use crate::engine::{Outcome, Repeats, Verdict};
use crate::lsp::documents::analysis::Analysis;
use crate::lsp::proofs::verdicts::Verdicts;
use crate::text::{capitalised, counted, shortened};

/// No editor shows more for one file, and a list of every error in a file of noise would swamp it.
const MOST_MISTAKES: usize = 1_000;
const LONGEST_VALUES: usize = 300;

/// Without `values` a message is one line, which leaves the room in a hover to the table of them.
pub fn all(verdicts: &Verdicts, values: bool) -> Vec<Diagnostic> {
    let analysis = &*verdicts.analysis;
    let own = analysis.spec.diagnostics.iter().chain(&verdicts.warnings).filter(|own| own.span.file == FileId::ROOT);
    let mut diagnostics: Vec<_> = own.take(MOST_MISTAKES).map(|mistake| of_mistake(analysis, mistake)).collect();
    diagnostics.extend(of_used_files(analysis));
    let (repeats, mut has_advised) = (Repeats::among(verdicts.outcomes()), false);
    for outcome in verdicts.outcomes().filter(|outcome| outcome.is_troubled()) {
        let advice = (!has_advised).then(|| outcome.overflow_advice()).flatten();
        has_advised |= advice.is_some();
        diagnostics.push(of_outcome(analysis, outcome, repeats.sentence(outcome).as_deref().or(advice), values));
    }
    diagnostics
}

fn diagnostic(
    analysis: &Analysis,
    span: Span,
    severity: DiagnosticSeverity,
    message: String,
    related: impl IntoIterator<Item = (Span, String)>,
) -> Diagnostic {
    let related = related
        .into_iter()
        .map(|(span, message)| DiagnosticRelatedInformation { location: analysis.location(span), message });
    Diagnostic {
        range: analysis.range(span),
        severity: Some(severity),
        source: Some("setspec".to_owned()),
        message,
        related_information: Some(related.collect::<Vec<_>>()).filter(|related| !related.is_empty()),
        ..Diagnostic::default()
    }
}

pub fn of_mistake(analysis: &Analysis, mistake: &setspec_language::Diagnostic) -> Diagnostic {
    let severity = if mistake.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
    let message =
        mistake.hint.as_ref().map_or_else(|| mistake.message.clone(), |hint| format!("{}\n{hint}", mistake.message));
    diagnostic(analysis, mistake.span, severity, message, mistake.related.iter().cloned())
}

/// One for each used file that has errors, unless the reader has already marked the place that names the file.
fn of_used_files(analysis: &Analysis) -> impl Iterator<Item = Diagnostic> {
    let errors_in =
        |file: FileId| analysis.spec.diagnostics.iter().filter(move |own| own.is_error() && own.span.file == file);
    let is_marked = errors_in(FileId::ROOT).any(|own| own.related.iter().any(|(span, _)| span.file != FileId::ROOT));
    analysis.spec.sources.files().iter().skip(1).filter(move |_| !is_marked).filter_map(move |file| {
        let first = errors_in(file.id).next()?;
        let name = file.path.file_name().unwrap_or_default().display();
        let message = format!("`{name}`, which this file uses, has {}.", counted(errors_in(file.id).count(), "error"));
        Some(diagnostic(
            analysis,
            Span::default(),
            DiagnosticSeverity::ERROR,
            message,
            [(first.span, first.message.clone())],
        ))
    })
}

/// Where a result's trouble is marked: the scenario's line, the ill-defined term, or else the item's name.
pub fn place(analysis: &Analysis, outcome: Outcome) -> Span {
    let item = &outcome.obligation.item;
    let inner = match outcome.verdict() {
        _ if item.kind == ItemKind::Scenario => {
            outcome.trace().and_then(|trace| trace.failure).map(|failure| failure.span)
        }
        Verdict::Undefined => outcome.explanation().map(|explanation| explanation.span),
        _ => None,
    };
    inner
        .filter(|span| span.file == FileId::ROOT && item.span.contains(*span))
        .unwrap_or_else(|| analysis.anchor(outcome.obligation))
}

fn of_outcome(analysis: &Analysis, outcome: Outcome, remark: Option<&str>, values: bool) -> Diagnostic {
    let (verdict, span) = (outcome.verdict(), place(analysis, outcome));
    let mut message = capitalised(&outcome.headline());
    let mut related =
        Vec::from_iter(outcome.invariant().map(|own| (own.name.span, format!("The invariant `{}`", own.name.text))));
    if let Some(failure) = outcome.trace().and_then(|trace| trace.failure) {
        message += &format!(": {}", failure.message);
    }
    message.push('.');
    // The failing conjunct of a counterexample takes the evaluator, and is left to the hover.
    if let Some(explanation) = Some(outcome).filter(|_| verdict != Verdict::Refuted).and_then(|own| own.explanation()) {
        message += &format!(" {}.", explanation.clause());
        related
            .extend((explanation.span != span).then(|| (explanation.span, format!("This {}", explanation.complaint))));
    }
    message.extend(remark.map(|remark| format!(" {remark}")));
    if let Some(values) = values.then(|| outcome.values()).flatten().filter(|values| !values.is_empty()) {
        message += &format!("\n{}", shortened(&listed(&values), LONGEST_VALUES));
    }
    let severity = if verdict == Verdict::Unknown { DiagnosticSeverity::WARNING } else { DiagnosticSeverity::ERROR };
    let code = Some(NumberOrString::String(verdict.word().to_owned()));
    Diagnostic { code, ..diagnostic(analysis, span, severity, message, related) }
}
