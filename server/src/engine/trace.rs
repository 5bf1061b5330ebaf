//! A run of a machine, step by step, and where it went wrong.

use std::fmt;

use setspec_language::{Machine, Span, Specification, Variable};
use setspec_solver::{Model, Value};

use super::Verdict;
use super::binding::{Binding, listed};
use super::explain::Explanation;
use super::terms::given_types;
use super::unrolled::StepValues;
use crate::text::one_line;

#[derive(Clone, Debug)]
pub struct Trace {
    pub name: String,
    pub machine: String,
    pub verdict: Verdict,
    /// Why it is unknown, or undefined without a failure of its own.
    pub reason: Option<String>,
    pub constants: Vec<Binding>,
    /// The first is the starting state.
    pub steps: Vec<Step>,
    pub failure: Option<Failure>,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// `init`, `from` or `request(4)`.
    pub label: String,
    pub operation: Option<String>,
    pub arguments: Vec<Binding>,
    pub outputs: Vec<Binding>,
    pub span: Span,
    pub state: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub kind: FailureKind,
    /// A plain clause: "step 3, `start`, cannot happen".
    pub message: String,
    /// The scenario's line.
    pub span: Span,
    /// The conjunct that is false, or the term that is ill defined.
    pub explanation: Explanation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum FailureKind {
    Start,
    Blocked,
    Expect,
    Invariant,
    Undefined,
}

impl Trace {
    pub fn empty(name: &str, machine: &Machine, verdict: Verdict) -> Self {
        let (name, machine) = (name.to_owned(), machine.name.text.to_string());
        Self { name, machine, verdict, reason: None, constants: Vec::new(), steps: Vec::new(), failure: None }
    }

    /// What step `number` changed; for the first, the whole state.
    pub fn changes(&self, number: usize) -> impl Iterator<Item = &Binding> {
        let before = number.checked_sub(1).and_then(|before| self.steps.get(before));
        self.steps.get(number).into_iter().flat_map(move |step| step.changes(before))
    }
}

/// The sizes of the given types, then the constants.
pub fn constants(spec: &Specification, machine: &Machine, model: &Model) -> Vec<Binding> {
    let mut bindings = Binding::of_sizes(spec, &machine_given_types(machine), model);
    bindings.extend(Binding::of_variables(spec, &machine.constants, model));
    bindings
}

pub fn machine_given_types(machine: &Machine) -> Vec<std::sync::Arc<str>> {
    let state = machine.variables.iter().map(|variable| &variable.before);
    let parameters = machine.operations.iter().flat_map(|operation| &operation.parameters);
    let variables: Vec<_> =
        machine.constants.iter().chain(state).chain(parameters).map(|own| own.var.clone()).collect();
    let formulas = machine.axioms.iter().chain(&machine.invariants).map(|formula| &formula.expr);
    let bodies = machine.init.iter().chain(&machine.operations).flat_map(|operation| &operation.body);
    given_types(&variables, &formulas.chain(bodies).map(|expr| expr.term().clone()).collect::<Vec<_>>())
}

impl Step {
    fn changes(&self, before: Option<&Self>) -> impl Iterator<Item = &Binding> {
        self.state.iter().filter(move |binding| before.is_none_or(|before| !before.state.contains(binding)))
    }

    /// Its label, padded to a width, and then what it changed and gave back.
    pub fn line(&self, before: Option<&Self>, width: usize) -> String {
        let changes = listed(self.changes(before).chain(&self.outputs));
        format!("{:width$}  {}", one_line(&self.label), if changes.is_empty() { "(no change)" } else { &changes })
    }

    /// `operation` is a position in the machine's operations, or `None` for the first state.
    pub fn new(spec: &Specification, machine: &Machine, operation: Option<usize>, values: StepValues) -> Self {
        let ([arguments, outputs, state], operation) = (values, operation.and_then(|own| machine.operations.get(own)));
        let arguments = bindings(spec, operation.iter().flat_map(|own| &own.parameters), arguments);
        let texts: Vec<_> = arguments.iter().map(|argument| argument.text.clone()).collect();
        Self {
            label: operation.map_or_else(|| "init".to_owned(), |operation| call(&operation.name.text, &texts)),
            operation: operation.map(|operation| operation.name.text.to_string()),
            arguments,
            outputs: bindings(spec, operation.iter().flat_map(|own| &own.outputs), outputs),
            span: operation.or(machine.init.as_ref()).map_or(machine.name.span, |own| own.name.span),
            state: bindings(spec, machine.variables.iter().map(|own| &own.before), state),
        }
    }
}

fn bindings<'v>(
    spec: &Specification,
    names: impl Iterator<Item = &'v Variable>,
    values: Vec<Option<Value>>,
) -> Vec<Binding> {
    names
        .zip(values)
        .filter_map(|(own, value)| Some(Binding::new(spec, &*own.name.text, value?, own.var.sort())))
        .collect()
}

/// A step as a scenario would write it: `request(4)`.
pub fn call(name: &str, arguments: &[String]) -> String {
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(", ")) }
}

/// One line for the constants, and one for each step with what it changed.
impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.steps.iter().map(|step| one_line(&step.label).chars().count()).max().unwrap_or(0).clamp(4, 32);
        if !self.constants.is_empty() {
            writeln!(f, "     {:width$}  {}", "with", listed(&self.constants))?;
        }
        let befores = [None].into_iter().chain(self.steps.iter().map(Some));
        for (number, (step, before)) in self.steps.iter().zip(befores).enumerate() {
            writeln!(f, "{number:3}  {}", step.line(before, width))?;
        }
        Ok(())
    }
}
