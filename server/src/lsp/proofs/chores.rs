//! Background work that cannot change a verdict: needed hypotheses, runs to counterexamples, and warnings.

use std::sync::Arc;
use std::time::Duration;

use setspec_language::Span;

use super::Proofs;
use crate::engine::{Limits, Question, Verdict, guarded, needed, warnings};
use crate::lsp::scheduler::{Effect, Lane, QUICK_LIMIT, Scheduler, Work};
use crate::simulator::reach;

const RUN_SEARCH: Duration = Duration::from_secs(3);
/// A machine that is broken all over should not keep a core busy for minutes.
const THOROUGH_SEARCHES: usize = 5;

impl Proofs {
    /// Work that cannot change a verdict. `apply` gets what it gives, unless the text has changed or it was cancelled.
    fn chore<T: Send + 'static>(
        &mut self,
        span: Span,
        timeout: Duration,
        work: impl FnOnce(&Limits) -> T + Send + 'static,
        apply: impl FnOnce(&mut Self, T) + Send + 'static,
    ) -> Work {
        self.chores += 1;
        let limits = Limits::new(timeout, self.chores_cancel.clone());
        let cancel = limits.cancel.clone();
        let run = Box::new(move || -> Effect {
            let product = guarded(|| work(&limits));
            Box::new(move |proofs, _| {
                if !limits.cancel.is_cancelled() {
                    proofs.chores -= 1;
                    let _ = product.map(|product| apply(proofs, product));
                }
            })
        });
        Work { lane: Lane::Aside, span, cost: 1, cancel, run }
    }

    /// The work that is still due on a result that has its verdict.
    pub(super) fn explain(&mut self, position: usize) -> Option<Work> {
        self.explain_proof(position).or_else(|| self.seek_run(position))
    }

    fn explain_proof(&mut self, position: usize) -> Option<Work> {
        let slot = &mut self.verdicts.slots[position];
        let (question, record) = slot.question.clone().zip(slot.record.clone())?;
        let is_due = record.verdict() == Verdict::Proved && !question.is_immediate() && record.needed.get().is_none();
        if !is_due || std::mem::replace(&mut slot.is_being_explained, true) {
            return None;
        }
        let (cost, limit) = (question.size(), record.limit);
        let work = move |limits: &Limits| {
            let needed = needed::needed(&question, limits);
            if !limits.cancel.is_cancelled() {
                let _ = record.needed.set(needed);
            }
        };
        let done = move |proofs: &mut Self, ()| proofs.verdicts.slots[position].is_being_explained = false;
        Some(Work { cost, ..self.chore(self.span(position), limit, work, done) })
    }

    /// Searches for a run from `init` to a refuted invariant, after all cheaper work.
    fn seek_run(&mut self, position: usize) -> Option<Work> {
        let (analysis, slot) = (self.verdicts.analysis.clone(), &mut self.verdicts.slots[position]);
        let record = slot.record.as_ref().filter(|record| record.verdict() == Verdict::Refuted)?;
        let is_due = analysis.obligations[position].invariant.is_some() && slot.reach.is_none();
        if !is_due || std::mem::replace(&mut slot.is_being_explained, true) {
            return None;
        }
        self.searches += 1;
        let limit = record.limit.min(if self.searches <= THOROUGH_SEARCHES { RUN_SEARCH } else { QUICK_LIMIT });
        let work = move |limits: &Limits| {
            reach::search(
                &analysis.spec,
                &analysis.obligations[position],
                reach::DEFAULT_DEPTH,
                &limits.verdict_budget(),
            )
        };
        let done =
            move |proofs: &mut Self, reach: Option<_>| proofs.verdicts.slots[position].reach = reach.map(Arc::new);
        Some(Work { cost: usize::MAX, ..self.chore(self.span(position), limit, work, done) })
    }

    pub(super) fn seek_warnings(&mut self, timeout: Duration, scheduler: &Scheduler) -> Work {
        let (analysis, memory) = (self.verdicts.analysis.clone(), scheduler.memory.clone());
        let work = move |limits: &Limits| {
            let is_impossible = |question: Question| {
                memory.impossibilities.get(&question).unwrap_or_else(|| {
                    let is_impossible = warnings::is_impossible(&question, limits);
                    if !limits.cancel.is_cancelled() {
                        memory.impossibilities.insert(Arc::new(question), is_impossible);
                    }
                    is_impossible
                })
            };
            warnings::warnings(&analysis.spec, is_impossible)
        };
        let show = |proofs: &mut Self, warnings: Vec<_>| {
            proofs.has_warned |= !warnings.is_empty();
            proofs.verdicts.warnings = warnings;
        };
        self.chore(Span::default(), timeout, work, show)
    }
}
