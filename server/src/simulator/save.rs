//! Writes a trace as a scenario. It is run before it is handed out, so what goes into the file passes.

use std::path::Path;
use std::sync::Arc;

use setspec_language::{FileId, ItemKind, Machine, Specification, Variable, analyse};
use setspec_solver::{Budget, Value};

use super::animator::{Animator, Truth};
use super::session::Session;
use super::{Found, Moment, call, have_values, state_variables};
use crate::engine::terms::given_types;
use crate::engine::trace::{FailureKind, Trace};
use crate::engine::{Decider, Limits, Results, Verdict};

const LONGEST_SCENARIO: usize = 1000;
const LINE_WIDTH: usize = 100;

/// Text to insert in the root file.
pub struct Insertion {
    /// The scenario's result, such as `Lift.saved_run`.
    pub name: String,
    pub offset: usize,
    pub text: String,
}

/// What a scenario says of one variable.
struct Statement {
    place: usize,
    text: String,
}

impl Session {
    /// The trace as far as the current step. It expects all that every run of those steps ends in.
    pub fn scenario(&self, name: &str, limits: &Limits, budget: &Budget) -> Result<Insertion, String> {
        let (spec, machine, trace) = (&*self.spec, self.machine(), self.history.so_far());
        let (Some(first), Some(last)) = (trace.first(), trace.last()) else {
            return Err("The machine has not started.".into());
        };
        if !spec.notation.profile().saves_scenarios {
            return Err("Only a .sets file can hold a scenario.".into());
        }
        if trace.len() > LONGEST_SCENARIO + 1 {
            return Err(format!("A saved scenario has at most {LONGEST_SCENARIO} steps. Go back to an earlier step."));
        }
        if name.is_empty() || !name.chars().all(|letter| letter.is_alphanumeric() || letter == '_') {
            return Err("A scenario's name is made of letters, digits and _.".into());
        }
        let name = unused_name(spec, machine, name);
        let animator = Animator::new(spec, machine);
        let mut lines = opening(&animator, first, budget);
        lines.extend(trace.iter().filter_map(|moment| step_line(spec, machine, moment)));
        let mut expected = facts(spec, state_variables(machine), &last.state);
        loop {
            let body = lines.iter().cloned().chain(clause("expect", expected.iter().map(|fact| fact.text.clone())));
            let insertion = insertion(spec, machine, &name, body.collect());
            let run = try_out(spec, &insertion, limits)?;
            let count = expected.len();
            match (run.verdict, &run.failure, run.steps.last()) {
                (Verdict::Passed, ..) => return Ok(insertion),
                (_, Some(failure), Some(other)) if failure.kind == FailureKind::Expect => {
                    let agrees = |fact: &Statement| {
                        let values =
                            other.state.get(fact.place).map(|binding| &binding.value).zip(last.state.get(fact.place));
                        let variable = state_variables(machine).nth(fact.place);
                        values.zip(variable).is_some_and(|((a, b), own)| stated(spec, own, a) == stated(spec, own, b))
                    };
                    expected.retain(agrees);
                }
                _ => {}
            }
            if expected.len() == count {
                let reason = run.failure.map(|failure| failure.message).or(run.reason).unwrap_or_default();
                return Err(format!("The scenario was not saved, because it would not pass: {reason}."));
            }
        }
    }
}

fn unused_name(spec: &Specification, machine: &Machine, wanted: &str) -> String {
    let taken: Vec<_> = spec.obligations().into_iter().map(|obligation| obligation.item.name).collect();
    let numbered = (1..).map(|number| if number == 1 { wanted.to_owned() } else { format!("{wanted}_{number}") });
    let mut free = numbered.filter(|name| !taken.contains(&format!("{}.{name}", machine.name.text).into()));
    free.next().unwrap_or_default()
}

/// `with`, and `from` unless `init` alone leads to the first state.
fn opening(animator: &Animator, first: &Moment, budget: &Budget) -> Vec<String> {
    let (spec, machine) = (animator.spec, animator.machine);
    let constants = animator.constant_values(&first.constants).filter_map(|(constant, value)| {
        let is_nameable =
            given_types(&[], std::slice::from_ref(&constant.term)).is_empty() || constant.term.as_var().is_none();
        is_nameable.then_some(format!("{} = {}", constant.name, spec.print_value(&value?, constant.term.sort())))
    });
    let mut lines = clause("with", constants);
    let elsewhere = [setspec_solver::Term::all(have_values(state_variables(machine), &first.state)).negated()];
    let is_only_start =
        animator.is_initial(first, budget) && matches!(animator.take_with(None, &elsewhere, first, budget), Found::No);
    let model = animator.model(first);
    let is_sound =
        || machine.invariants.iter().all(|own| matches!(animator.truth(&own.expr, &model, budget), Truth::Holds));
    if !is_only_start && is_sound() {
        lines.extend(clause(
            "from",
            facts(spec, state_variables(machine), &first.state).into_iter().map(|fact| fact.text),
        ));
    }
    lines
}

fn step_line(spec: &Specification, machine: &Machine, moment: &Moment) -> Option<String> {
    let operation = machine.operations.get(moment.operation?)?;
    let argument =
        |(parameter, value): (&Variable, &Value)| written(spec, parameter, value).unwrap_or_else(|| "_".to_owned());
    let arguments: Vec<_> = operation.parameters.iter().zip(&moment.arguments).map(argument).collect();
    Some(format!("do {}", call(&operation.name.text, &arguments)))
}

fn facts<'v>(spec: &Specification, variables: impl Iterator<Item = &'v Variable>, values: &[Value]) -> Vec<Statement> {
    let fact = |(place, (variable, value))| Some(Statement { place, text: stated(spec, variable, value)? });
    variables.zip(values).enumerate().filter_map(fact).collect()
}

/// Members of a given type have no names in a file, so of a set of them only the size can be stated.
fn stated(spec: &Specification, variable: &Variable, value: &Value) -> Option<String> {
    let name = &variable.name.text;
    match written(spec, variable, value) {
        Some(text) => Some(format!("{name} = {}", text)),
        None => Some(format!("card({name}) = {}", value.as_set()?.size()?)),
    }
}

fn written(spec: &Specification, variable: &Variable, value: &Value) -> Option<String> {
    let is_empty_set = value.as_set().is_some_and(|set| set.is_empty());
    let has_a_name = is_empty_set || given_types(std::slice::from_ref(&variable.var), &[]).is_empty();
    has_a_name.then(|| spec.print_value(value, variable.var.sort()))
}

/// A keyword and its conjuncts, on as many lines as they need; no line where there are none.
fn clause(keyword: &str, conjuncts: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for conjunct in conjuncts {
        match lines.last_mut() {
            None => lines.push(format!("{keyword} {conjunct}")),
            Some(line) if line.len() + conjunct.len() < LINE_WIDTH => *line += &format!(" & {conjunct}"),
            Some(_) => lines.push(format!("  & {conjunct}")),
        }
    }
    lines
}

/// Just before the machine's `end`.
fn insertion(spec: &Specification, machine: &Machine, name: &str, lines: Vec<String>) -> Insertion {
    let source = &spec.sources.file(FileId::ROOT).text;
    let members = source.get(..machine.span.end as usize).unwrap_or(source);
    let members = members.strip_suffix("end").unwrap_or(members).trim_end_matches([' ', '\t']);
    let gap = if members.ends_with(['\n', '\r']) { "\n" } else { "\n\n" };
    let body: String = lines.iter().map(|line| format!("    {line}\n")).collect();
    let text = format!("{gap}  simulate {name}:\n{body}");
    let text = if source.contains("\r\n") { text.replace('\n', "\r\n") } else { text };
    Insertion { name: format!("{}.{name}", machine.name.text), offset: members.len(), text }
}

fn try_out(spec: &Specification, insertion: &Insertion, limits: &Limits) -> Result<Trace, String> {
    let root = spec.sources.file(FileId::ROOT);
    let mut edited = root.text.to_string();
    edited.insert_str(insertion.offset, &insertion.text);
    let edited: Arc<str> = edited.into();
    let mut loader = |path: &Path| match spec.sources.files().iter().find(|file| file.path == path) {
        Some(file) if file.id == FileId::ROOT => Ok(edited.clone()),
        Some(file) => file.failure.clone().map_or_else(|| Ok(file.text.clone()), Err),
        None => Err("It was not read before.".to_owned()),
    };
    let edited = analyse(&root.path, spec.notation, &mut loader);
    let decider = Decider::new(&edited, limits);
    let position =
        decider.obligations().iter().position(|own| own.item.kind == ItemKind::Scenario && own.name == insertion.name);
    position.and_then(|position| decider.trace(position)).ok_or_else(|| {
        let mut errors =
            edited.diagnostics.iter().filter(|own| own.is_error() && own.span.start as usize >= insertion.offset);
        format!("The scenario was not saved. {}", errors.next().map_or("The file has errors.", |error| &error.message))
    })
}
