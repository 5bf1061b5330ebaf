//! Between the simulator's runs and the engine's traces, which scenarios give and reports print.

use std::sync::Arc;

use setspec_solver::{Model, Value};

use super::Moment;
use super::animator::Animator;
use super::notice::Notice;
use crate::engine::binding::{Binding, size_name};
use crate::engine::trace::{FailureKind, Step, Trace, constants, machine_given_types};
use crate::engine::{Tone, Verdict};
use crate::text::capitalised;

impl Animator<'_> {
    pub fn trace(&self, name: &str, verdict: Verdict, run: &[Moment]) -> Trace {
        let mut trace = Trace::empty(name, self.machine, verdict);
        trace.constants =
            run.first().map(|first| constants(self.spec, self.machine, &first.constants)).unwrap_or_default();
        trace.steps = run.iter().map(|moment| self.trace_step(moment)).collect();
        trace
    }

    pub fn trace_step(&self, moment: &Moment) -> Step {
        let values = [&moment.arguments, &moment.outputs, &moment.state];
        Step::new(self.spec, self.machine, moment.operation, values.map(|own| own.iter().cloned().map(Some).collect()))
    }

    /// As much of the trace as has a value for every variable.
    pub fn run_of(&self, trace: &Trace) -> Vec<Moment> {
        let value =
            |name: &str| trace.constants.iter().find(|binding| binding.name == name).map(|binding| &binding.value);
        let mut model = Model::default();
        for constant in &self.machine.constants {
            let Some(value) = value(&constant.name.text) else { return Vec::new() };
            model.set_value(constant.var.clone(), value.clone());
        }
        for name in machine_given_types(self.machine) {
            if let Some(Value::Int(size)) = value(&size_name(self.spec, &name)) {
                model.set_given_size(name, size.clone());
            }
        }
        let constants = Arc::new(model);
        let values = |bindings: &[Binding]| bindings.iter().map(|binding| binding.value.clone()).collect();
        let moment = |step: &Step| Moment {
            mismatch: None,
            constants: constants.clone(),
            operation: self
                .machine
                .operations
                .iter()
                .position(|own| Some(&*own.name.text) == step.operation.as_deref()),
            arguments: values(&step.arguments),
            outputs: values(&step.outputs),
            state: values(&step.state),
        };
        trace.steps.iter().take_while(|step| step.state.len() == self.machine.variables.len()).map(moment).collect()
    }
}

impl Notice {
    /// A scenario's verdict.
    pub fn of_trace(trace: &Trace) -> Self {
        let (name, verdict) = (&trace.name, trace.verdict.word());
        match (&trace.failure, &trace.reason) {
            (Some(failure), _) => {
                let link = match failure.kind {
                    FailureKind::Start | FailureKind::Blocked => ": it needs",
                    _ => ":",
                };
                let text = format!("{name} {verdict}. {}{link}", capitalised(&failure.message.replace('`', "")));
                Self { tone: Tone::Bad, text, formula: Some(failure.explanation.span) }
            }
            (None, Some(reason)) => Self::new(Tone::Unknown, format!("{name} is {verdict}: {reason}.")),
            (None, None) => Self::new(Tone::Good, format!("{name} {verdict}. This is one of its runs.")),
        }
    }
}
