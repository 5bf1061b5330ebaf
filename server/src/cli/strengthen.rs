//! `setspec strengthen`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use serde_json::json;
use setspec_language::{Edit, FileId, Machine, Obligation, Specification};

use super::human::Reporter;
use super::status::Status;
use super::timeout::Timeout;
use super::{files, fmt, terminal};
use crate::engine::finder::Finder;
use crate::engine::trace::Trace;
use crate::engine::{Decider, Limits, STACK_BYTES, Verdict, cores, warnings};
use crate::simulator::Animator;
use crate::strengthen::{Conclusion, Search, edited, unproved};
use crate::text::{capitalised, counted, encoding};

#[derive(Args)]
#[command(mut_arg("timeout", |own| own.help("The time limit for each machine")))]
pub struct Options {
    /// The specification
    file: PathBuf,
    /// Inserts the invariants into the file
    #[arg(long)]
    write: bool,
    /// Only the machines that have this in their names
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// How many machines to work on at once [default: the number of cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    libraries: files::Libraries,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Human,
    Json,
}

struct Report {
    name: String,
    conclusion: Conclusion,
    run: Option<Trace>,
}

pub fn run(options: &Options) -> Result<Status, String> {
    if options.file.is_dir() {
        return Err(format!("{} is a folder, and `strengthen` takes one file", options.file.display()));
    }
    let (finder, limits) = (options.libraries.finder(&[]), options.timeout.limits());
    let spec = files::read(&options.file, &finder);
    if spec.has_errors() {
        let mut reporter = Reporter::new(&spec, terminal::wants_colour() && options.format == Format::Human);
        let errors: String = spec.diagnostics.iter().map(|own| reporter.diagnostic(own)).collect();
        terminal::print(&if options.format == Format::Json {
            format!("{}\n", json!({"version": 1, "errors": errors}))
        } else {
            errors
        })?;
        return Ok(Status::Error);
    }
    let is_wanted = |own: &usize| options.only.as_ref().is_none_or(|text| spec.machines[*own].name.text.contains(text));
    let machines: Vec<_> = (0..spec.machines.len()).filter(is_wanted).collect();
    if let (Some(text), []) = (&options.only, &machines[..]) {
        return Err(format!("no machine has `{text}` in its name"));
    }
    let reread = |text: &str| files::read_as(&options.file, Some(text), &finder);
    let mut conclusions = Vec::new();
    for batch in machines.chunks(options.jobs.map_or_else(cores, usize::from)) {
        std::thread::scope(|scope| {
            let (spec, limits, reread) = (&spec, &limits, &reread);
            let start = |&own| {
                std::thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, move || Search { spec, limits, reread, progress: &|_, _| {} }.for_machine(own))
            };
            for thread in batch.iter().map(start).collect::<Vec<_>>() {
                let ended = thread.ok().and_then(|own| own.join().ok());
                conclusions.push(ended.unwrap_or_else(|| Conclusion::Open("its thread failed".to_owned(), Vec::new())));
            }
        });
    }
    let doubts: Vec<_> = machines
        .iter()
        .zip(&conclusions)
        .map(|(own, conclusion)| {
            let is_safe = |name: &str| {
                let position = spec.machines.iter().position(|own| *own.name.text == *name);
                match machines.iter().position(|own| Some(*own) == position) {
                    Some(searched) => matches!(conclusions[searched], Conclusion::Safe(..)),
                    None => unproved(&spec, &|own| own.item.machine == position, &limits).is_none(),
                }
            };
            let machine = Some(&spec.machines[*own]).filter(|_| matches!(conclusion, Conclusion::Safe(..)))?;
            machine
                .builds_on
                .iter()
                .find(|own| !is_safe(own))
                .or_else(|| failing_link(&spec, machine, &finder, &limits))
        })
        .collect();
    for (conclusion, name) in conclusions.iter_mut().zip(doubts).filter_map(|(own, name)| Some((own, name?))) {
        *conclusion = Conclusion::Open(
            format!("it assumes the invariants of `{name}`, which are not proved; strengthen that first"),
            Vec::new(),
        );
    }
    let mut named: Vec<_> = machines.iter().map(|own| spec.machines.get(*own)).zip(conclusions).collect();
    let outside = options.only.is_none().then(|| unproved(&spec, &|own| own.item.machine.is_none(), &limits)).flatten();
    named.extend(
        outside.map(|fault| (None, Conclusion::Open(format!("{fault}, which no invariant mends"), Vec::new()))),
    );
    let report = |(machine, conclusion): (Option<&Machine>, _)| Report {
        name: machine.map_or_else(|| options.file.display().to_string(), |own| own.name.text.to_string()),
        run: machine.and_then(|own| match &conclusion {
            Conclusion::Unsafe(failure) => {
                Some(Animator::new(&spec, own).trace(&own.name.text, Verdict::Failed, &failure.run))
            }
            _ => None,
        }),
        conclusion,
    };
    let named: Vec<_> = named.into_iter().map(report).collect();

    let edits: Vec<_> = named
        .iter()
        .filter_map(|own| if let Conclusion::Safe(_, edit) = &own.conclusion { edit.as_ref() } else { None })
        .collect();
    let is_written = options.write && !edits.is_empty();
    if is_written {
        write(options, &spec, &edits).map_err(|cause| format!("cannot write {}: {cause}", options.file.display()))?;
    }
    let warnings = warnings_of(&spec, &limits, terminal::wants_colour() && options.format == Format::Human);
    terminal::print(if options.format == Format::Human { &warnings } else { "" })?;
    terminal::print(&match options.format {
        Format::Human if named.is_empty() => "The file has no machine, and all else in it holds.\n".to_owned(),
        Format::Human => terminal::harmless(&named.iter().map(|own| in_words(own, is_written)).collect::<String>()),
        Format::Json => format!(
            "{}\n",
            json!({"version": 1, "written": is_written, "warnings": warnings, "machines": Vec::from_iter(named.iter().map(as_json))})
        ),
    })?;
    let status = |conclusion: &Conclusion| match conclusion {
        Conclusion::Safe(..) => Status::Success,
        Conclusion::Unsafe(_) => Status::Failure,
        Conclusion::Open(..) => Status::Unknown,
    };
    Ok(named.iter().map(|own| status(&own.conclusion)).max().unwrap_or_default())
}

/// A machine in another file whose invariants this one assumes, although a result on them is not proved there.
fn failing_link<'m>(
    spec: &Specification,
    machine: &'m Machine,
    finder: &Finder,
    limits: &Limits,
) -> Option<&'m Arc<str>> {
    let fails = |(name, file): &&(Arc<str>, FileId)| {
        let linked = files::read(&spec.sources.file(*file).path, finder);
        let is_about_it =
            |own: &Obligation| own.item.machine.is_some_and(|own| linked.machines[own].name.text == *name);
        unproved(&linked, &|own| own.invariant.is_some() && is_about_it(own), limits).is_some()
    };
    machine.relies_on.iter().filter(|own| spec.sources.file(own.1).path.exists()).find(fails).map(|own| &own.0)
}

/// Those that `check` gives. A proof may be vacuous, or rest on what another machine can undo.
fn warnings_of(spec: &Specification, limits: &Limits, colour: bool) -> String {
    let (decider, mut reporter) = (Decider::new(spec, limits), Reporter::new(spec, colour));
    let solved = warnings::groups(&decider, |_| true).into_iter().flat_map(|group| decider.warnings(group));
    spec.diagnostics.iter().cloned().chain(solved).map(|own| reporter.diagnostic(&own)).collect()
}

fn write(options: &Options, spec: &Specification, edits: &[&Edit]) -> Result<(), String> {
    let decoded = encoding::read(&options.file)?;
    if decoded.text != *spec.sources.file(FileId::ROOT).text {
        return Err("it has changed meanwhile".to_owned());
    }
    fmt::replace(&options.file, &decoded.encoding.encode(&edited(spec, edits))?).map_err(|error| error.to_string())
}

fn in_words(Report { name, conclusion, run }: &Report, is_written: bool) -> String {
    let lines = |all: &[String], indent: &str| all.iter().map(|own| format!("{indent}{own}\n")).collect::<String>();
    match conclusion {
        Conclusion::Safe(added, _) if added.is_empty() => format!("Safe: {name} is proved as it stands.\n"),
        Conclusion::Safe(added, _) => {
            let verb = if is_written { "now has" } else { "is proved with" };
            format!("Safe: {name} {verb} {}:\n{}", counted(added.len(), "more invariant"), lines(added, "  "))
        }
        Conclusion::Unsafe(failure) => {
            let (steps, run) = (counted(failure.run.len().saturating_sub(1), "step"), run.iter().map(Trace::to_string));
            format!("Unsafe: a run of {name} breaks an invariant after {steps}.\n{}", run.collect::<String>())
        }
        Conclusion::Open(reason, truths) => {
            let heading = if truths.is_empty() { "" } else { "  True in every reachable state:\n" };
            format!("Unknown: {name}\n  {}.\n{heading}{}", capitalised(reason), lines(truths, "    "))
        }
    }
}

fn as_json(Report { name, conclusion, run }: &Report) -> serde_json::Value {
    let values = |all: &[crate::engine::binding::Binding]| {
        serde_json::Map::from_iter(all.iter().map(|own| (own.name.clone(), json!(own.text))))
    };
    match conclusion {
        Conclusion::Safe(added, _) => json!({"name": name, "verdict": "safe", "invariants": added}),
        Conclusion::Unsafe(_) => {
            let steps: Vec<_> = run
                .iter()
                .flat_map(|own| &own.steps)
                .map(|own| json!({"label": own.label, "state": values(&own.state)}))
                .collect();
            json!({"name": name, "verdict": "unsafe", "constants": run.as_ref().map(|own| values(&own.constants)), "steps": steps})
        }
        Conclusion::Open(reason, truths) => {
            json!({"name": name, "verdict": "unknown", "reason": reason, "invariants": truths})
        }
    }
}
