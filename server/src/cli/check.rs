//! `setspec check`: one report for each file, in the order given, and a summary.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};

use super::batch::{Batch, Checked, Progress};
use super::status::Status;
use super::timeout::Timeout;
use super::{files, human, json, junit, terminal};
use crate::engine::{self, Repeats, Verdict};
use crate::simulator::reach;
use crate::text::counted;

/// Work that ends sooner needs no progress bar.
const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

#[derive(Args)]
pub struct Options {
    /// Files that end in .sets, .slog, .pl, .mch, .ref, .imp, .sys, .tex or .zed, and folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also reads the Z documents that it finds in folders
    #[arg(long)]
    z: bool,
    /// Only the results whose name has this text in it
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    #[command(flatten)]
    timeout: Timeout,
    #[command(flatten)]
    libraries: files::Libraries,
    /// How many results to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Lists up to N solutions of each find, and says whether there are more
    #[arg(long, value_name = "N")]
    solutions: Option<NonZeroUsize>,
    /// Searches from init for a shortest run that breaks each refuted invariant
    #[arg(long)]
    trace: bool,
    /// The most steps that --trace searches
    #[arg(long, value_name = "STEPS", default_value_t = reach::DEFAULT_DEPTH, requires = "trace")]
    depth: usize,
    /// Ends with status 1 if there is any warning
    #[arg(long)]
    deny_warnings: bool,
    /// How to write the report
    #[arg(long, value_enum, default_value_t = Format::Human)]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Human,
    Json,
    Junit,
}

#[derive(Default)]
struct Tally {
    status: Status,
    /// By verdict, and by whether it is vacuous.
    verdicts: BTreeMap<(Verdict, bool), usize>,
    /// The results that are undefined only because one of the others is.
    repeats: usize,
    errors: usize,
    warnings: usize,
}

struct Report {
    file: usize,
    text: String,
    tally: Tally,
}

pub fn run(options: Options) -> Result<Status, String> {
    const MOST_THREADS: usize = 256;
    let Options { paths, z, only, timeout, libraries, jobs, solutions, trace, depth, deny_warnings, format } = options;
    let files::Expansion { files, unsupported, unrequested } = files::expand(&paths, z);
    let (file_count, (sender, reports)) = (files.len(), channel());
    let colour = format == Format::Human && terminal::wants_colour();
    let deliver = Box::new(move |file, checked: &Checked| {
        let text = match format {
            Format::Human => human::file(checked, colour),
            Format::Json => json::file(checked),
            Format::Junit => junit::file(checked),
        };
        let _ = sender.send(Report { file, text, tally: Tally::of(checked) });
    });
    let (solutions, limits) = (solutions.map(usize::from), timeout.limits());
    let progress = Arc::new(Progress::default());
    let batch = Batch {
        only: only.clone(),
        solutions,
        depth: trace.then_some(depth),
        limits,
        finder: libraries.finder(&paths),
        progress: progress.clone(),
        deliver,
    };
    let threads = jobs.map_or_else(engine::cores, usize::from).min(MOST_THREADS);
    batch.start(files, threads).map_err(|error| format!("cannot start a thread: {error}"))?;

    let (opening, separator, closing) = match format {
        Format::Human => ("", "", ""),
        Format::Json => json::FRAME,
        Format::Junit => junit::FRAME,
    };
    let mut watcher = Watcher { reports, progress, start: Instant::now(), bar: None, early: BTreeMap::new() };
    let mut total = Tally::default();
    for file in 0..file_count {
        let report = watcher.report(file).ok_or("internal error, please report it: a file's report was lost")?;
        let (before, after) =
            (if file == 0 { opening } else { separator }, if file + 1 == file_count { closing } else { "" });
        watcher.without_bar(|| terminal::print(&[before, &report.text, after].concat()))?;
        total.add(report.tally);
    }
    drop(watcher);
    if let Some(text) = only.filter(|_| total.verdicts.is_empty() && total.errors == 0) {
        return Err(format!("no result has `{text}` in its name"));
    }
    let passed_over = [
        (unsupported, "specification", " of a kind that is not supported yet."),
        (unrequested, "Z document", ". Add `--z` to check Z in folders."),
    ];
    for (count, noun, reason) in passed_over.into_iter().filter(|(count, ..)| *count > 0) {
        let note = format!("Note: passed over {}{reason}\n\n", counted(count, noun));
        if format == Format::Human { terminal::print(&note)? } else { terminal::note(&note) }
    }
    if format == Format::Human {
        terminal::print(&format!("{}\n", total.summary(file_count)))?;
    }
    Ok(if deny_warnings && total.warnings > 0 { total.status.max(Status::Failure) } else { total.status })
}

/// Waits for reports, and shows a progress bar meanwhile if standard error is a terminal.
struct Watcher {
    reports: Receiver<Report>,
    progress: Arc<Progress>,
    start: Instant,
    bar: Option<ProgressBar>,
    /// Reports that came before their turn.
    early: BTreeMap<usize, Report>,
}

impl Watcher {
    fn report(&mut self, file: usize) -> Option<Report> {
        while !self.early.contains_key(&file) {
            match self.reports.recv_timeout(TICK) {
                Ok(report) => drop(self.early.insert(report.file, report)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return None,
            }
            if self.start.elapsed() >= PATIENCE {
                let style = || ProgressStyle::with_template("{bar:40} {pos}/{len} results, {elapsed}");
                let new_bar =
                    || ProgressBar::new(0).with_style(style().unwrap_or_else(|_| ProgressStyle::default_bar()));
                let bar = self.bar.get_or_insert_with(|| new_bar().with_finish(indicatif::ProgressFinish::AndClear));
                bar.set_length(self.progress.known.load(Ordering::Relaxed) as u64);
                bar.set_position(self.progress.decided.load(Ordering::Relaxed) as u64);
            }
        }
        self.early.remove(&file)
    }

    fn without_bar<T>(&self, print: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Tally {
    fn of(checked: &Checked) -> Self {
        let errors = checked.diagnostics().filter(|diagnostic| diagnostic.is_error()).count();
        let status = if errors > 0 { Status::Error } else { Status::Success };
        let mut tally = Self { status, errors, warnings: checked.diagnostics().count() - errors, ..Self::default() };
        let repeats = Repeats::among(checked.outcomes());
        tally.repeats = repeats.count();
        for outcome in checked.outcomes().filter(|own| !repeats.contains(*own)) {
            tally.status = tally.status.max(outcome.tone().into());
            *tally.verdicts.entry((outcome.verdict(), outcome.is_vacuous())).or_default() += 1;
        }
        tally
    }

    fn add(&mut self, other: Self) {
        self.status = self.status.max(other.status);
        self.repeats += other.repeats;
        self.errors += other.errors;
        self.warnings += other.warnings;
        other.verdicts.into_iter().for_each(|(verdict, count)| *self.verdicts.entry(verdict).or_default() += count);
    }

    fn summary(&self, files: usize) -> String {
        let verdicts =
            self.verdicts.iter().map(|(&(verdict, is_vacuous), count)| verdict.tally(*count, is_vacuous, self.repeats));
        let problems = [(self.errors, "error"), (self.warnings, "warning")].into_iter().filter(|(count, _)| *count > 0);
        let parts: Vec<_> = verdicts.chain(problems.map(|(count, noun)| counted(count, noun))).collect();
        let counts = if parts.is_empty() { "nothing to prove".to_owned() } else { parts.join(", ") };
        format!("{}: {counts}", counted(files, "file"))
    }
}
