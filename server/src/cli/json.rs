//! `--format json`.

use indexmap::IndexMap;
use serde::Serialize;
use setspec_language::{Diagnostic, FileId, Span};

use super::batch::Checked;
use crate::engine::Outcome;
use crate::engine::binding::Binding;
use crate::engine::examples::More;
use crate::engine::trace::{FailureKind, Trace};
use crate::simulator::reach::{self, Reach};
use crate::text::lines::Places;

/// What goes before the first file, between two, and after the last.
pub const FRAME: (&str, &str, &str) = ("{\"version\":1,\"files\":[\n", ",\n", "\n]}\n");

type Values = IndexMap<String, String>;

#[derive(Serialize)]
struct File<'a> {
    path: String,
    diagnostics: Vec<Message<'a>>,
    results: Vec<CheckResult<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

#[derive(Serialize)]
struct Place {
    /// Only where it is not the file that is checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    path: Option<String>,
    line: usize,
    column: usize,
}

#[derive(Serialize)]
struct Message<'a> {
    severity: &'static str,
    title: &'a str,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'a str>,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct CheckResult<'a> {
    name: &'a str,
    #[serde(flatten)]
    place: Place,
    verdict: &'static str,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    vacuous: bool,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Values>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<Cause>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'static str>,
    #[serde(flatten)]
    solutions: Option<Solutions>,
    #[serde(skip_serializing_if = "Option::is_none")]
    run: Option<Run>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reach: Option<reach::Brief>,
}

#[derive(Serialize)]
struct Cause {
    formula: String,
    message: String,
    #[serde(flatten)]
    place: Place,
    values: Values,
}

#[derive(Serialize)]
struct Solutions {
    solutions: Vec<Solution>,
    #[serde(skip_serializing_if = "Option::is_none")]
    more: Option<&'static str>,
}

#[derive(Serialize)]
struct Solution {
    values: Values,
    #[serde(skip_serializing_if = "Option::is_none")]
    condition: Option<String>,
}

#[derive(Serialize)]
struct Run {
    constants: Values,
    steps: Vec<Step>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Failure>,
}

#[derive(Serialize)]
struct Step {
    label: String,
    state: Values,
}

#[derive(Serialize)]
struct Failure {
    kind: FailureKind,
    message: String,
    #[serde(flatten)]
    place: Place,
}

pub fn file(checked: &Checked) -> String {
    let places = Places::new(&checked.spec().sources);
    let file = File {
        path: places.path(FileId::ROOT),
        diagnostics: checked.diagnostics().map(|diagnostic| message(&places, diagnostic)).collect(),
        results: checked.outcomes().map(|outcome| result(&places, outcome, checked.reach(outcome))).collect(),
        note: checked.note(),
    };
    serde_json::to_string(&file).unwrap_or_default()
}

fn place(places: &Places, span: Span) -> Place {
    let (line, column) = places.start(span);
    Place { path: (span.file != FileId::ROOT).then(|| places.path(span.file)), line, column }
}

fn values(bindings: Vec<Binding>) -> Values {
    bindings.into_iter().map(|binding| (binding.name, binding.text)).collect()
}

fn message<'a>(places: &Places, diagnostic: &'a Diagnostic) -> Message<'a> {
    Message {
        severity: if diagnostic.is_error() { "error" } else { "warning" },
        title: &diagnostic.title,
        message: &diagnostic.message,
        hint: diagnostic.hint.as_deref(),
        place: place(places, diagnostic.span),
    }
}

fn result<'a>(places: &Places, outcome: Outcome<'a>, reach: Option<&Reach>) -> CheckResult<'a> {
    let cause = outcome.explanation().map(|explanation| Cause {
        message: explanation.clause(),
        place: place(places, explanation.span),
        formula: explanation.formula,
        values: values(explanation.parts),
    });
    let trace = outcome.trace().or_else(|| reach?.trace(outcome));
    CheckResult {
        name: &outcome.obligation.name,
        place: place(places, outcome.obligation.item.span),
        verdict: outcome.verdict().word(),
        vacuous: outcome.is_vacuous(),
        seconds: outcome.record.time.as_nanos() as f64 / 1e9,
        reason: outcome.reason(),
        values: outcome.values().map(values),
        cause,
        hint: outcome.overflow_advice(),
        solutions: solutions(outcome),
        run: trace.map(|trace| run(places, trace)),
        reach: reach.map(Reach::brief),
    }
}

/// Left out where it would only repeat `values`.
fn solutions(outcome: Outcome) -> Option<Solutions> {
    outcome.record.examples().filter(|own| own.more != More::NotAsked || own.first().condition.is_some())?;
    let (solutions, more) = outcome.solutions()?;
    let solutions = solutions.into_iter().map(|own| Solution { values: values(own.values), condition: own.condition });
    let more = match more {
        More::NotAsked => None,
        More::Yes => Some("yes"),
        More::No => Some("no"),
        More::Unknown(_) => Some("unknown"),
    };
    Some(Solutions { solutions: solutions.collect(), more })
}

fn run(places: &Places, trace: Trace) -> Run {
    Run {
        constants: values(trace.constants),
        steps: trace.steps.into_iter().map(|step| Step { label: step.label, state: values(step.state) }).collect(),
        failure: trace.failure.map(|own| Failure {
            kind: own.kind,
            message: own.message,
            place: place(places, own.span),
        }),
    }
}
