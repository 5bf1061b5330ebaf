//! Checks many files on a pool of threads. Earlier files go first, so only a few are in memory at once.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use setspec_language::{Diagnostic, Obligation, Sanity, Span, Specification};

use super::files;
use crate::engine::finder::Finder;
use crate::engine::pool::{Job, Pool};
use crate::engine::warnings::{self, Group};
use crate::engine::{Decider, Limits, Outcome, Results, Verdict, notes};
use crate::simulator::reach::{self, Reach};

/// What to do with each file.
pub struct Batch {
    pub only: Option<String>,
    pub solutions: Option<usize>,
    /// How deep to search for a run that reaches a counterexample.
    pub depth: Option<usize>,
    pub limits: Limits,
    pub finder: Finder,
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
    decider: Decider<Specification>,
    /// The positions of the results that were asked for.
    selected: Vec<usize>,
    reaches: Vec<OnceLock<Option<Box<Reach>>>>,
    /// For each group of warnings.
    warnings: OnceLock<Vec<OnceLock<Vec<Diagnostic>>>>,
    /// How many verdicts are still to come; after them, how many groups of warnings.
    pending: AtomicUsize,
}

pub struct Work {
    batch: Arc<Batch>,
    file: usize,
    step: Step,
}

enum Step {
    Read(PathBuf),
    Decide(Arc<Checked>, usize),
    Warn(Arc<Checked>, usize, Group),
}

impl Batch {
    pub fn start(self, files: Vec<PathBuf>, threads: usize) -> std::io::Result<()> {
        let batch = Arc::new(self);
        let work = |(file, path)| Work { batch: batch.clone(), file, step: Step::Read(path) };
        Pool::new(threads).map(|pool| pool.submit(files.into_iter().enumerate().map(work)))
    }

    fn decide(&self, checked: &Checked, position: usize) {
        let verdict = checked.decider.decide(position).verdict();
        if let (Verdict::Refuted, Some(depth)) = (verdict, self.depth) {
            let obligation = &checked.decider.obligations()[position];
            let reach = reach::search(checked.spec(), obligation, depth, &self.limits.verdict_budget());
            checked.reaches[position].get_or_init(|| reach.map(Box::new));
        }
        self.progress.decided.fetch_add(1, Ordering::Relaxed);
    }

    /// The steps that follow the verdicts.
    fn warning_steps(&self, checked: &Arc<Checked>) -> Vec<Step> {
        // A counterexample shows that the item's hypotheses can hold, so it needs no warning.
        let mut needs_warning = FxHashMap::<Span, bool>::default();
        for outcome in checked.outcomes() {
            *needs_warning.entry(outcome.obligation.item.name_span).or_insert(true) &=
                outcome.verdict() != Verdict::Refuted;
        }
        let is_wanted = |sanity: &Sanity| {
            let underlies_any = || checked.outcomes().any(|outcome| sanity.underlies(outcome.obligation));
            let needs = needs_warning.get(&sanity.warning.span).map(|needs| *needs || sanity.seeks_example());
            needs.unwrap_or_else(|| self.only.is_none() || underlies_any())
        };
        let groups = warnings::groups(&checked.decider, is_wanted);
        checked.warnings.get_or_init(|| groups.iter().map(|_| OnceLock::new()).collect());
        groups.into_iter().enumerate().map(|(position, group)| Step::Warn(checked.clone(), position, group)).collect()
    }
}

impl Job for Work {
    type Rank = usize;

    fn rank(&self) -> usize {
        self.file
    }

    /// Whoever ends the last step of one stage of a file starts the next stage.
    fn run(self, pool: &Pool<Self>) {
        let Self { batch, file, step } = self;
        let is_last = |checked: &Checked| checked.pending.fetch_sub(1, Ordering::AcqRel) == 1;
        let (checked, steps) = match step {
            Step::Read(path) => {
                let (checked, to_decide) = Checked::new(files::read(&path, &batch.finder), &batch);
                batch.progress.known.fetch_add(to_decide.len(), Ordering::Relaxed);
                let checked = Arc::new(checked);
                let steps = match to_decide.is_empty() {
                    true => batch.warning_steps(&checked),
                    false => to_decide.into_iter().map(|position| Step::Decide(checked.clone(), position)).collect(),
                };
                (checked, steps)
            }
            Step::Decide(checked, position) => {
                batch.decide(&checked, position);
                if !is_last(&checked) {
                    return;
                }
                let steps = batch.warning_steps(&checked);
                (checked, steps)
            }
            Step::Warn(checked, position, group) => {
                let found = checked.decider.warnings(group);
                let _ = checked.warnings.get().map(|groups| groups[position].set(found));
                if !is_last(&checked) {
                    return;
                }
                (checked, Vec::new())
            }
        };
        if steps.is_empty() {
            return (batch.deliver)(file, &checked);
        }
        checked.pending.store(steps.len(), Ordering::Release);
        pool.submit(steps.into_iter().map(|step| Work { batch: batch.clone(), file, step }));
    }
}

impl Checked {
    /// Also gives the results to decide: those that are asked for, and those that their verdicts depend on.
    fn new(spec: Specification, batch: &Batch) -> (Self, Vec<usize>) {
        let mut decider = Decider::new(spec, &batch.limits);
        decider.solutions = batch.solutions;
        let is_selected = |own: &Obligation| batch.only.as_ref().is_none_or(|text| own.name.contains(text));
        let (positions, mut to_decide) = (0..decider.obligations().len(), decider.select(is_selected));
        let selected = positions.clone().filter(|&own| is_selected(&decider.obligations()[own])).collect();
        // What the others may assume goes first, so that they are seldom decided twice.
        to_decide.sort_by_key(|&own| decider.obligations()[own].claim.is_none());
        let reaches = positions.map(|_| OnceLock::new()).collect();
        let (warnings, pending) = Default::default();
        (Self { decider, selected, reaches, warnings, pending }, to_decide)
    }

    pub fn spec(&self) -> &Specification {
        self.decider.spec()
    }

    /// In the order of the text.
    pub fn outcomes(&self) -> impl Iterator<Item = Outcome<'_>> {
        self.selected.iter().filter_map(|&position| self.decider.outcome(position))
    }

    pub fn reach(&self, outcome: Outcome) -> Option<&Reach> {
        self.reaches.get(self.decider.obligations().element_offset(outcome.obligation)?)?.get()?.as_deref()
    }

    /// A sentence on what the results take for granted, or on there being none.
    pub fn note(&self) -> Option<String> {
        if self.decider.obligations().is_empty() && !self.spec().has_errors() {
            return Some(format!("{} has nothing to prove.", self.spec().sources.files().first()?.path.display()));
        }
        notes::on_assumptions(self.spec()).filter(|_| !self.selected.is_empty())
    }

    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        let warnings = self.warnings.get().into_iter().flatten().filter_map(OnceLock::get).flatten();
        self.spec().diagnostics.iter().chain(warnings)
    }
}
