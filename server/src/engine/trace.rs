//! A run of a machine, step by step, and where it went wrong.

use std::fmt;

use setspec_language::{Machine, Span, Specification};
use setspec_solver::{Model, Term};

use super::binding::{Binding, listed};
use super::explain::Explanation;
use super::script::{Requirement, Script, Stage};
use super::terms::given_types;
use super::{Finding, Verdict};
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

    /// Adds the run that a scenario's finding holds.
    pub(super) fn add_run(&mut self, spec: &Specification, script: &Script, from_init: bool, finding: &Finding) {
        let (model, reached, failure) = match finding {
            Finding::Passed(model) => (model, script.stages.len(), None),
            Finding::Blocked { assertion, model } => {
                let Some(fact) = script.facts.get(*assertion) else { return };
                let Some(stage) = script.stages.get(fact.stage) else { return };
                let (kind, message) = match stage.operation {
                    Some(own) => {
                        (FailureKind::Blocked, format!("step {}, `{}`, cannot happen", fact.stage, own.name.text))
                    }
                    None => (FailureKind::Start, "there is no state to start from".to_owned()),
                };
                let explanation = Explanation::of_obstacle(spec, &fact.expr, model);
                (model, fact.stage, Some(Failure { kind, message, span: stage.span, explanation }))
            }
            Finding::Unmet { check, model } | Finding::Undefined { check, model } => {
                let Some(demand) = script.demands.get(*check) else { return };
                let when = match demand.reached {
                    0 | 1 => "at the start".to_owned(),
                    reached => format!("after step {}", reached - 1),
                };
                let (kind, message, explanation) = match &demand.requirement {
                    Requirement::Expect(expr) => (
                        FailureKind::Expect,
                        format!("a run breaks the `expect` {when}"),
                        Explanation::of_falsehood(spec, expr, model),
                    ),
                    Requirement::Defined(condition) => (
                        FailureKind::Undefined,
                        format!("a run meets a term that has no value {when}"),
                        Explanation::of_condition(spec, condition),
                    ),
                };
                (model, demand.reached, Some(Failure { kind, message, span: demand.span, explanation }))
            }
            _ => return,
        };
        self.failure = failure;
        if reached > 0 {
            self.constants = constants(spec, script.machine, model);
        }
        let start = if from_init { "init" } else { "from" };
        let steps =
            script.stages.iter().take(reached).map(|stage| Step::new(spec, script.machine, stage, start, model));
        self.steps = steps.collect();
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

    /// `start` is the label where the stage has no operation.
    pub fn new(spec: &Specification, machine: &Machine, stage: &Stage, start: &str, model: &Model) -> Self {
        let value = |term: &Term| term.as_constant().or_else(|| model.value(term.as_var()?)).cloned();
        let state = machine.variables.iter().zip(&stage.state);
        let state =
            state.filter_map(|(own, term)| Some(Binding::new(spec, &*own.before.name.text, value(term)?, term.sort())));
        let arguments = Binding::of_variables(spec, &stage.parameters, model);
        let texts: Vec<_> = arguments.iter().map(|argument| argument.text.clone()).collect();
        Self {
            label: stage.operation.map_or_else(|| start.to_owned(), |operation| call(&operation.name.text, &texts)),
            operation: stage.operation.map(|operation| operation.name.text.to_string()),
            arguments,
            outputs: Binding::of_variables(spec, &stage.outputs, model),
            span: stage.span,
            state: state.collect(),
        }
    }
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
