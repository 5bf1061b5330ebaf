//! `setspec export`: a file's obligations as one SMT-LIB script.

use std::path::PathBuf;

use clap::Args;
use setspec_language::{Machine, Obligation, Specification};
use setspec_solver::Term;

use super::human::Reporter;
use super::status::Status;
use super::timeout::Timeout;
use super::{files, terminal};
use crate::engine::unrolled::Unrolled;
use crate::engine::{Decider, Results, Verdict, notes};
use crate::smtlib::{horn, script, string_literal};

#[derive(Args)]
pub struct Options {
    /// The specification
    file: PathBuf,
    /// Only the results whose name has this text in it
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Writes each machine over integers as Horn clauses, which have a model if no run breaks an invariant
    #[arg(long, conflicts_with = "only")]
    horn: bool,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    libraries: files::Libraries,
}

pub fn run(options: &Options) -> Result<Status, String> {
    let spec = files::read(&options.file, &options.libraries.finder(&[]));
    let mut reporter = Reporter::new(&spec, false);
    spec.diagnostics.iter().filter(|own| own.is_error()).for_each(|error| terminal::note(&reporter.diagnostic(error)));
    let mut status = if spec.has_errors() { Status::Error } else { Status::Success };
    if options.horn {
        return Ok(status.max(machines(&spec)?));
    }
    let decider = Decider::new(&spec, &options.timeout.limits());
    let obligations = decider.obligations();
    let is_wanted = |own: &Obligation| options.only.as_ref().is_none_or(|text| own.name.contains(text));
    if let Some(text) = options.only.as_ref().filter(|_| !spec.has_errors() && !obligations.iter().any(is_wanted)) {
        return Err(format!("no result has `{text}` in its name"));
    }
    if spec.infinite_sets {
        terminal::print(
            "; A set of B or Z may be infinite. Those below are finite, so unsat is a proof for finite sets only.\n\n",
        )?;
    }
    if let Some(note) = notes::on_assumptions(&spec) {
        terminal::print(&format!("; {}\n\n", string_literal(&note)))?;
    }
    for (position, obligation) in obligations.iter().enumerate().filter(|(_, own)| is_wanted(own)) {
        match checks(&decider, position) {
            Ok(text) => terminal::print(&text)?,
            Err(reason) => {
                status = status.max(Status::Unknown);
                terminal::note(&format!("warning: `{}` is left out: {reason}\n", obligation.name));
                let (name, reason) = (string_literal(&obligation.name), string_literal(&reason));
                terminal::print(&format!("; {name} is left out: {reason}\n\n"))?;
            }
        }
    }
    Ok(status)
}

fn machines(spec: &Specification) -> Result<Status, String> {
    let mut status = Status::Success;
    for (machine, number) in spec.machines.iter().zip(1..) {
        match horn_script(spec, machine) {
            Ok(clauses) => {
                let label = string_literal(&format!("{} (sat: safe, unsat: unsafe)", machine.name.text));
                terminal::print(&format!("; machine {number}\n{clauses}\n(echo {label})\n(check-sat)\n(reset)\n\n"))?;
            }
            Err(reason) => {
                status = Status::Unknown;
                terminal::note(&format!("warning: `{}` is left out: {reason}\n", machine.name.text));
            }
        }
    }
    Ok(status)
}

/// It has a model exactly if no run breaks an invariant. The error is a plain clause.
fn horn_script(spec: &Specification, machine: &Machine) -> Result<String, String> {
    let mut steps = machine.operations.iter().chain(&machine.init);
    if machine.incomplete.is_some()
        || machine.lacks_operations
        || machine.sees_state
        || steps.any(|own| own.has_loop || own.refinement.is_some())
    {
        return Err("it has errors or loops, or sees or refines another".to_owned());
    }
    let state = |run: &Unrolled| {
        Vec::from_iter(machine.constants.iter().map(|own| own.term()).chain(run.state().iter().cloned()))
    };
    let ending = |from, run: Unrolled| horn::Clause { from, to: Some(state(&run)), conditions: run.problem.assertions };
    let (any, mut clauses) =
        (Unrolled::new(spec, machine), vec![ending(None, Unrolled::started(spec, machine, true)?)]);
    for operation in 0..machine.operations.len() {
        let mut run = any.clone();
        run.step(operation)?;
        clauses.push(ending(Some(state(&any)), run));
    }
    let hold = Term::all(machine.invariants.iter().map(|own| any.now(&own.expr).term().clone()));
    clauses.push(horn::Clause { from: Some(state(&any)), conditions: vec![hold.negated()], to: None });
    horn::script(&state(&any), &clauses)
}

/// The first check that is `sat` gives the result's verdict. If none is, the last one says what that means.
fn checks(decider: &Decider<&Specification>, position: usize) -> Result<String, String> {
    decider.decide_assumptions(position);
    let (obligation, number) = (&decider.obligations()[position], position + 1);
    if let Some(&claim) = obligation.needs.iter().find(|&&claim| decider.decide(claim).verdict() != Verdict::Proved) {
        return Err(format!("it needs `{}`, which is not proved", decider.obligations()[claim].name));
    }
    let (problems, otherwise) = decider.question(position).problems()?;
    let mut text = String::new();
    for (position, (problem, if_satisfiable)) in problems.iter().enumerate() {
        let script = script(problem).map_err(|what| format!("cvc5's theory of finite sets cannot state {what}"))?;
        let ending =
            if position + 1 == problems.len() { format!(", unsat: {}", otherwise.word()) } else { String::new() };
        let (meaning, name) = (format!("sat: {}{ending}", if_satisfiable.word()), &obligation.name);
        let label = string_literal(&format!("{name} ({meaning})"));
        text += &format!("; result {number}, {meaning}\n{script}\n(echo {label})\n(check-sat)\n(reset)\n\n");
    }
    Ok(text)
}
