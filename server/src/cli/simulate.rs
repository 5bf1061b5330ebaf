//! `setspec simulate`: the traces of scenarios, or a short run of a machine.

use std::path::PathBuf;

use clap::Args;
use setspec_language::{ItemKind, Obligation, Specification};

use super::human::Reporter;
use super::status::Status;
use super::timeout::Timeout;
use super::{files, terminal, walk};
use crate::engine::trace::Trace;
use crate::engine::{Decider, Limits, Results, Verdict};
use crate::simulator::tour;

#[derive(Args)]
pub struct Options {
    /// The specification
    file: PathBuf,
    /// A scenario or a machine [default: every scenario; if there is none, every machine]
    name: Option<String>,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    libraries: files::Libraries,
    #[command(flatten)]
    walk: walk::Options,
}

pub fn run(options: &Options) -> Result<Status, String> {
    let spec = files::read(&options.file, &options.libraries.finder(&[]));
    let mut reporter = Reporter::new(&spec, terminal::wants_colour());
    terminal::print(&spec.diagnostics.iter().map(|diagnostic| reporter.diagnostic(diagnostic)).collect::<String>())?;
    let mut status = if spec.has_errors() { Status::Error } else { Status::Success };
    if options.walk.random.is_some() {
        let name = options.name.as_deref();
        let mut machines =
            spec.machines.iter().enumerate().filter(|(_, own)| name.is_none_or(|name| *own.name.text == *name));
        return match (machines.next(), machines.next(), name) {
            (Some((machine, _)), None, _) => {
                Ok(status.max(walk::run(&spec, machine, &options.walk, &options.timeout.limits())?))
            }
            (Some((_, first)), Some(_), _) => Err(format!("name the machine to walk, such as `{}`", first.name.text)),
            (None, _, Some(name)) => Err(format!("no machine is named `{name}`")),
            (None, _, None) => Err(nothing_to_simulate(&spec, None)),
        };
    }
    let traces = traces(&spec, options.name.as_deref(), &options.timeout.limits());
    if traces.is_empty() && !spec.has_errors() {
        return Err(nothing_to_simulate(&spec, options.name.as_deref()));
    }
    for trace in traces {
        terminal::print(&reporter.trace(&trace))?;
        status = status.max(match trace.verdict {
            Verdict::Passed => Status::Success,
            Verdict::Unknown => Status::Unknown,
            _ => Status::Failure,
        });
    }
    Ok(status)
}

fn traces(spec: &Specification, name: Option<&str>, limits: &Limits) -> Vec<Trace> {
    let decider = Decider::new(spec, limits);
    let is_named = |own: &Obligation| {
        name.is_none_or(|name| own.name == name || own.name.strip_suffix(name).is_some_and(|rest| rest.ends_with('.')))
    };
    let scenarios = decider
        .obligations()
        .iter()
        .enumerate()
        .filter(|(_, own)| own.item.kind == ItemKind::Scenario && is_named(own));
    let traces: Vec<_> = scenarios.filter_map(|(position, _)| decider.trace(position)).collect();
    if !traces.is_empty() || name.is_none() && spec.machines.iter().any(|machine| machine.lacks_scenarios) {
        return traces;
    }
    let machines = spec.machines.iter().filter(|machine| name.is_none_or(|name| *machine.name.text == *name));
    machines.map(|machine| tour(spec, machine, limits)).collect()
}

fn nothing_to_simulate(spec: &Specification, name: Option<&str>) -> String {
    let machines = spec.machines.iter();
    let names =
        machines.flat_map(|machine| [&machine.name].into_iter().chain(machine.scenarios.iter().map(|own| &own.name)));
    let names: Vec<_> = names.map(|name| &*name.text).collect();
    match name {
        Some(name) if !names.is_empty() => {
            format!("no scenario or machine is named `{name}`; there are: {}", names.join(", "))
        }
        _ => "this file has no machine to simulate".to_owned(),
    }
}
