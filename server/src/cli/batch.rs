//! Checks many files on a pool of threads. Earlier files go first, so only a few are in memory at once.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use setspec_language::{Diagnostic, Obligation, Span, Specification};

use super::files;
use crate::engine::pool::{Job, Pool};
use crate::engine::{Finding, Limits, Outcome, Question, Record, Verdict, decide, warnings};
use crate::simulator::reach::{self, Reach};

/// What to do with each file.
pub struct Batch {
    pub only: Option<String>,
    pub solutions: Option<usize>,
    /// How deep to search for a run that reaches a counterexample.
    pub depth: Option<usize>,
    pub limits: Limits,
    pub progress: Arc<Progress>,
    pub deliver: Box<Deliver>,
}

/// Called on a worker, with the file's position, once it is checked.
type Deliver = dyn Fn(usize, &Checked) + Send + Sync;

/// Counts of results, in the files that have been read.
#[derive(Default)]
pub struct Progress {
    pub known: AtomicUsize,
    pub decided: AtomicUsize,
}

pub struct Checked {
    pub spec: Specification,
    obligations: Vec<Obligation>,
    /// The positions of the results that were asked for.
    selected: Vec<usize>,
    records: Vec<OnceLock<Record>>,
    warnings: OnceLock<Vec<Diagnostic>>,
    reaches: OnceLock<FxHashMap<String, Reach>>,
    undecided: AtomicUsize,
}

pub struct Work {
    batch: Arc<Batch>,
    file: usize,
    step: Step,
}

enum Step {
    Read(PathBuf),
    Decide(Arc<Checked>, usize),
}

impl Batch {
    pub fn start(self, files: Vec<PathBuf>, threads: usize) -> std::io::Result<()> {
        let batch = Arc::new(self);
        let work = |(file, path)| Work { batch: batch.clone(), file, step: Step::Read(path) };
        Pool::new(threads).map(|pool| pool.submit(files.into_iter().enumerate().map(work)))
    }

    fn finish(&self, file: usize, checked: &Checked) {
        // A counterexample shows that the item's hypotheses can hold, so it needs no warning.
        let mut needs_warning = FxHashMap::<Span, bool>::default();
        for outcome in checked.outcomes() {
            *needs_warning.entry(outcome.obligation.item.name_span).or_insert(true) &=
                outcome.verdict() != Verdict::Refuted;
        }
        let wanted = |span| needs_warning.get(&span).copied().unwrap_or(self.only.is_none());
        let is_impossible = |question| warnings::is_impossible(&question, &self.limits);
        checked.warnings.get_or_init(|| warnings::warnings(&checked.spec, wanted, is_impossible));
        if let Some(depth) = self.depth {
            let refuted =
                checked.outcomes().filter(|outcome| outcome.verdict() == Verdict::Refuted).map(|own| own.obligation);
            let search = |own: &Obligation| {
                Some((own.name.clone(), reach::search(&checked.spec, own, depth, &self.limits.verdict_budget())?))
            };
            checked.reaches.get_or_init(|| refuted.filter_map(search).collect());
        }
        (self.deliver)(file, checked);
    }

    fn record(&self, checked: &Checked, position: usize) -> Record {
        let question = Question::new(&checked.spec, &checked.obligations[position]);
        let record = decide(&question, &self.limits);
        match (self.solutions, &record.finding) {
            (Some(count), Finding::Found(_)) => record.with_examples(count, &question, &self.limits),
            _ => record,
        }
    }
}

impl Job for Work {
    type Rank = usize;

    fn rank(&self) -> usize {
        self.file
    }

    fn run(self, pool: &Pool<Self>) {
        let Self { batch, file, step } = self;
        match step {
            Step::Read(path) => {
                let (checked, to_decide) = Checked::new(files::read(&path), batch.only.as_deref());
                if to_decide.is_empty() {
                    return batch.finish(file, &checked);
                }
                batch.progress.known.fetch_add(to_decide.len(), Ordering::Relaxed);
                let checked = Arc::new(checked);
                let work =
                    |position| Work { batch: batch.clone(), file, step: Step::Decide(checked.clone(), position) };
                pool.submit(to_decide.into_iter().map(work));
            }
            Step::Decide(checked, position) => {
                checked.records[position].get_or_init(|| batch.record(&checked, position));
                batch.progress.decided.fetch_add(1, Ordering::Relaxed);
                if checked.undecided.fetch_sub(1, Ordering::AcqRel) == 1 {
                    batch.finish(file, &checked);
                }
            }
        }
    }
}

impl Checked {
    /// Also gives the results to decide: those whose name has `only` in it, and those that they rest on.
    fn new(spec: Specification, only: Option<&str>) -> (Self, Vec<usize>) {
        let obligations = spec.obligations();
        let is_selected = |&position: &usize| only.is_none_or(|text| obligations[position].name.contains(text));
        let selected: Vec<_> = (0..obligations.len()).filter(is_selected).collect();
        let mut to_decide = selected.clone();
        if only.is_some() {
            to_decide.extend(selected.iter().flat_map(|&position| obligations[position].rests_on.iter()));
            to_decide.sort_unstable();
            to_decide.dedup();
        }
        let records = obligations.iter().map(|_| OnceLock::new()).collect();
        let undecided = AtomicUsize::new(to_decide.len());
        (
            Self {
                spec,
                obligations,
                selected,
                records,
                warnings: OnceLock::new(),
                reaches: OnceLock::new(),
                undecided,
            },
            to_decide,
        )
    }

    /// In the order of the text.
    pub fn outcomes(&self) -> impl Iterator<Item = Outcome<'_>> {
        let record_of = |position: usize| self.records.get(position)?.get();
        self.selected
            .iter()
            .filter_map(move |&position| Outcome::new(&self.spec, &self.obligations, position, record_of))
    }

    pub fn reach(&self, outcome: Outcome) -> Option<&Reach> {
        self.reaches.get()?.get(&outcome.obligation.name)
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.spec.diagnostics.iter().chain(self.warnings.get().into_iter().flatten())
    }
}
