//! `--format junit`: a suite for each file, and a case for each result and each error.

use std::fmt::Write;

use setspec_language::{FileId, Span};

use super::batch::Checked;
use super::human::{self, Reporter};
use crate::engine::Tone;
use crate::text::lines::Places;

/// What goes before the first file, between two, and after the last.
pub const FRAME: (&str, &str, &str) =
    ("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"setspec\">\n", "", "</testsuites>\n");

pub fn file(checked: &Checked) -> String {
    let (places, mut reporter) = (Places::new(&checked.spec().sources), Reporter::new(checked.spec(), false));
    let suite = escaped(&places.path(FileId::ROOT));
    let (mut cases, mut warnings) = (String::new(), String::new());
    let (mut tests, mut failures, mut errors, mut total_seconds) = (0, 0, 0, 0.0);
    let mut add_case = |name: &str, span: Span, seconds: f64, content: String| {
        let (name, file, line) = (escaped(name), escaped(&places.path(span.file)), places.start(span).0);
        let attributes =
            format!(r#"name="{name}" classname="{suite}" file="{file}" line="{line}" time="{seconds:.6}""#);
        let _ = writeln!(cases, "    <testcase {attributes}>{content}</testcase>");
        tests += 1;
        total_seconds += seconds;
    };
    for diagnostic in checked.diagnostics() {
        let report = reporter.diagnostic(diagnostic);
        if diagnostic.is_error() {
            errors += 1;
            let name = format!("{} at {}", diagnostic.title, places.name(diagnostic.span));
            add_case(&name, diagnostic.span, 0.0, problem("error", "error", &diagnostic.message, &report));
        } else {
            warnings += &report;
        }
    }
    for outcome in checked.outcomes() {
        let report = match outcome.is_vacuous() {
            true => format!("{}.", outcome.headline()),
            false => reporter.outcome(outcome),
        };
        // An unknown result is not skipped: a build must not pass on what was not proved.
        let element = match outcome.tone() {
            Tone::Good | Tone::Vacuous => None,
            Tone::Bad => Some(("failure", &mut failures)),
            Tone::Unknown | Tone::Stale | Tone::Running => Some(("error", &mut errors)),
        };
        let content = element.map_or_else(
            || output("system-out", &report),
            |(element, count)| {
                *count += 1;
                problem(element, outcome.verdict().word(), &outcome.headline(), &report)
            },
        );
        add_case(&outcome.obligation.name, outcome.obligation.item.span, outcome.record.time.as_secs_f64(), content);
    }
    let counts = format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="0""#);
    let remarks = output("system-out", &human::note(checked)) + &output("system-err", &warnings);
    format!("  <testsuite name=\"{suite}\" {counts} time=\"{total_seconds:.6}\">\n{cases}  {remarks}</testsuite>\n")
}

fn problem(element: &str, kind: &str, message: &str, report: &str) -> String {
    format!(r#"<{element} type="{kind}" message="{}">{}</{element}>"#, escaped(message), escaped(report))
}

fn output(element: &str, text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("<{element}>{}</{element}>", escaped(text)) }
}

/// Some characters cannot stand in XML even as references.
fn escaped(text: &str) -> String {
    let is_forbidden =
        |c: char| matches!(c, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}');
    quick_xml::escape::escape(text.replace(is_forbidden, "\u{FFFD}")).into_owned()
}
