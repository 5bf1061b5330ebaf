//! A trace for the client: as data, or as text for one without a view for it.

use serde_json::{Value, json};

use crate::engine::binding::Binding;
use crate::engine::trace::Trace;
use crate::lsp::documents::analysis::Analysis;

pub fn as_json(analysis: &Analysis, trace: &Trace) -> Value {
    let plain = |bindings: &[Binding]| {
        bindings.iter().map(|own| json!({"name": own.name, "value": own.text})).collect::<Value>()
    };
    let steps = trace.steps.iter().enumerate().map(|(number, step)| {
        let changes: Vec<_> = trace.changes(number).filter(|_| number > 0).collect();
        let state = step
            .state
            .iter()
            .map(|own| json!({"name": own.name, "value": own.text, "changed": changes.contains(&own)}));
        without_nulls(json!({
            "label": step.label,
            "operation": step.operation,
            "arguments": plain(&step.arguments),
            "outputs": plain(&step.outputs),
            "location": analysis.location(step.span),
            "state": state.collect::<Value>(),
        }))
    });
    let failure = trace.failure.as_ref().map(|failure| {
        json!({
            "kind": failure.kind,
            "message": failure.message,
            "location": analysis.location(failure.span),
            "formula": failure.explanation.formula,
            "formulaLocation": analysis.location(failure.explanation.span),
        })
    });
    without_nulls(json!({
        "name": trace.name,
        "machine": trace.machine,
        "verdict": trace.verdict.word(),
        "reason": trace.reason,
        "constants": plain(&trace.constants),
        "steps": steps.collect::<Value>(),
        "failure": failure,
    }))
}

fn without_nulls(mut object: Value) -> Value {
    object.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, value| !value.is_null()));
    object
}

pub fn as_text(trace: &Trace) -> String {
    let failure = trace.failure.as_ref().map(|own| format!("{}: {}", own.message, own.explanation.clause()));
    let cause = failure.or_else(|| trace.reason.clone()).map(|cause| format!(": {cause}")).unwrap_or_default();
    format!("{} {}{cause}\n{trace}", trace.name, trace.verdict.word())
}
