//! Background work that cannot change a verdict: needed hypotheses, runs to counterexamples, and warnings.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use setspec_language::Span;
use setspec_solver::Cancel;

use super::Proofs;
use super::scheduler::{Effect, Lane, QUICK_LIMIT, Work};
use crate::engine::{Limits, Question, Verdict, guarded, needed, warnings};
use crate::simulator::reach;

const RUN_SEARCH: Duration = Duration::from_secs(3);
/// A machine that is broken all over should not keep a core busy for minutes.
const THOROUGH_SEARCHES: usize = 5;

impl Proofs {
    /// Work that cannot change a verdict. `apply` gets what it gives, unless the text has changed or it was cancelled.
    fn aside<T: Send + 'static>(
        &mut self,
        span: Span,
        timeout: Duration,
        work: impl FnOnce(&Limits) -> T + Send + 'static,
        apply: impl FnOnce(&mut Self, T) + Send + 'static,
    ) -> Work<Self> {
        self.asides += 1;
        let limits = Limits::new(timeout, self.asides_cancel.clone());
        let cancel = limits.cancel.clone();
        let run = Box::new(move || -> Effect<Self> {
            let product = guarded(|| work(&limits));
            Box::new(move |proofs| {
                if !limits.cancel.is_cancelled() {
                    proofs.asides -= 1;
                    let _ = product.map(|product| apply(proofs, product));
                }
            })
        });
        Work { lane: Lane::Aside, span, cost: 1, cancel, run }
    }

    /// The work that is still due on a result that has its verdict.
    pub(super) fn explain(&mut self, position: usize) -> Vec<Work<Self>> {
        let own = self.explain_proof(position).or_else(|| self.seek_run(position));
        own.into_iter().chain(self.seek_invariants(position)).collect()
    }

    fn explain_proof(&mut self, position: usize) -> Option<Work<Self>> {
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
        Some(Work { cost, ..self.aside(self.span(position), limit, work, done) })
    }

    /// Searches for a run from `init` to a refuted invariant, after all cheaper work.
    fn seek_run(&mut self, position: usize) -> Option<Work<Self>> {
        let (analysis, slot) = (self.verdicts.analysis.clone(), &mut self.verdicts.slots[position]);
        let record = slot.record.as_ref().filter(|record| record.verdict() == Verdict::Refuted)?;
        let is_due = crate::simulator::reach::is_searchable(&analysis.obligations[position]) && slot.reach.is_none();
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
        let done = move |proofs: &mut Self, reach: Option<_>| {
            reach.into_iter().for_each(|own| proofs.verdicts.slots[position].learn(own))
        };
        Some(Work { cost: usize::MAX, ..self.aside(self.span(position), limit, work, done) })
    }

    /// Takes the place of a search that is running. What that has settled is remembered.
    pub(super) fn seek_warnings(&mut self) {
        let Some(timeout) = self.warnings_limit else { return };
        let (verdicts, memory, cancel) = (self.verdicts.clone(), self.memory().clone(), Cancel::default());
        self.warning_search.replace(cancel.clone()).inspect(|earlier| earlier.cancel());
        let limits = Limits::new(timeout, cancel.clone());
        let run = Box::new(move || -> Effect<Self> {
            let is_open = Cell::new(false);
            let ask = |question: &Question, proof_time| {
                let answer = memory.impossibilities.get(question).or_else(|| {
                    let answer = warnings::answer(question, proof_time, &limits)?;
                    memory.impossibilities.insert(Arc::new(question.clone()), answer.clone());
                    memory
                        .has_impossibilities
                        .fetch_or(!matches!(answer, warnings::Answer::Nothing), Ordering::Relaxed);
                    Some(answer)
                });
                is_open.set(is_open.get() || answer.is_none());
                answer
            };
            let found = guarded(|| warnings::all(&verdicts, ask)).unwrap_or_default();
            Box::new(move |proofs| {
                if !limits.cancel.is_cancelled() {
                    (proofs.warning_search, proofs.are_warnings_open) = (None, is_open.get());
                    proofs.has_warned |= !found.is_empty();
                    proofs.verdicts.set_warnings(found);
                }
            })
        });
        self.submit([Work { lane: Lane::Aside, span: Span::default(), cost: 1, cancel, run }]);
    }
}
