//! `setspec strengthen`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;
use setspec_language::{Edit, FileId, Specification};

use super::human::Reporter;
use super::status::Status;
use super::timeout::Timeout;
use super::{files, fmt, terminal};
use crate::engine::{STACK_BYTES, cores};
use crate::strengthen::{Conclusion, strengthen, unproved};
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
    let reread = |edit: &Edit| files::read_as(&options.file, Some(&edited(&spec, &[edit])), &finder);
    let mut conclusions = Vec::new();
    for batch in machines.chunks(options.jobs.map_or_else(cores, usize::from)) {
        std::thread::scope(|scope| {
            let (spec, limits, reread) = (&spec, &limits, &reread);
            let start = |&own| {
                std::thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, move || strengthen(spec, own, limits, reread))
            };
            for thread in batch.iter().map(start).collect::<Vec<_>>() {
                let ended = thread.ok().and_then(|own| own.join().ok());
                conclusions.push(ended.unwrap_or_else(|| Conclusion::Open("its thread failed".to_owned())));
            }
        });
    }
    let mut named: Vec<_> =
        machines.iter().map(|own| spec.machines[*own].name.text.to_string()).zip(conclusions).collect();
    let outside = options.only.is_none().then(|| unproved(&spec, None, &limits)).flatten();
    named.extend(outside.map(|fault| {
        (options.file.display().to_string(), Conclusion::Open(format!("{fault}, which no invariant mends")))
    }));

    let edits: Vec<_> = named
        .iter()
        .filter_map(|own| if let Conclusion::Safe(_, edit) = &own.1 { edit.as_ref() } else { None })
        .collect();
    let is_written = options.write && !edits.is_empty();
    if is_written {
        write(options, &spec, &edits).map_err(|cause| format!("cannot write {}: {cause}", options.file.display()))?;
    }
    terminal::print(&match options.format {
        Format::Human if named.is_empty() => "The file has no machine, and all else in it holds.\n".to_owned(),
        Format::Human => {
            terminal::harmless(&named.iter().map(|(name, own)| in_words(name, own, is_written)).collect::<String>())
        }
        Format::Json => format!(
            "{}\n",
            json!({"version": 1, "written": is_written, "machines": Vec::from_iter(named.iter().map(as_json))})
        ),
    })?;
    let status = |conclusion: &Conclusion| match conclusion {
        Conclusion::Safe(..) => Status::Success,
        Conclusion::Unsafe(_) => Status::Failure,
        Conclusion::Open(_) => Status::Unknown,
    };
    Ok(named.iter().map(|own| status(&own.1)).max().unwrap_or_default())
}

/// The edits are in the order of the text.
fn edited(spec: &Specification, edits: &[&Edit]) -> String {
    let mut text = spec.sources.file(FileId::ROOT).text.to_string();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

fn write(options: &Options, spec: &Specification, edits: &[&Edit]) -> Result<(), String> {
    let decoded = encoding::read(&options.file)?;
    if decoded.text != *spec.sources.file(FileId::ROOT).text {
        return Err("it has changed meanwhile".to_owned());
    }
    fmt::replace(&options.file, &decoded.encoding.encode(&edited(spec, edits))?).map_err(|error| error.to_string())
}

fn in_words(name: &str, conclusion: &Conclusion, is_written: bool) -> String {
    match conclusion {
        Conclusion::Safe(added, _) if added.is_empty() => format!("Safe: {name} is proved as it stands.\n"),
        Conclusion::Safe(added, _) => {
            let (count, lines) = (counted(added.len(), "more invariant"), added.iter().map(|own| format!("  {own}\n")));
            format!(
                "Safe: {name} {} {count}:\n{}",
                if is_written { "now has" } else { "is proved with" },
                lines.collect::<String>()
            )
        }
        Conclusion::Unsafe(run) => {
            format!(
                "Unsafe: a run of {name} breaks an invariant after {}.\n{run}",
                counted(run.steps.len().saturating_sub(1), "step")
            )
        }
        Conclusion::Open(reason) => format!("Unknown: {name}\n  {}.\n", capitalised(reason)),
    }
}

fn as_json((name, conclusion): &(String, Conclusion)) -> serde_json::Value {
    let values = |all: &[crate::engine::binding::Binding]| {
        serde_json::Map::from_iter(all.iter().map(|own| (own.name.clone(), json!(own.text))))
    };
    match conclusion {
        Conclusion::Safe(added, _) => json!({"name": name, "verdict": "safe", "invariants": added}),
        Conclusion::Unsafe(run) => {
            let steps: Vec<_> =
                run.steps.iter().map(|own| json!({"label": own.label, "state": values(&own.state)})).collect();
            json!({"name": name, "verdict": "unsafe", "constants": values(&run.constants), "steps": steps})
        }
        Conclusion::Open(reason) => json!({"name": name, "verdict": "unknown", "reason": reason}),
    }
}
