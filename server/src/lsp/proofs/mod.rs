//! The verdicts of one version of a document: which are known, which are running, and how they get there.
//!
//! An edit makes new `Proofs`. They take over a record or a running proof only where the question is the same, so a
//! verdict follows its item when text moves, and is gone as soon as anything that it depends on changes, in whatever file.

mod asides;
mod heritage;
mod lookup;
pub mod scheduler;
mod strengthening;
pub mod verdicts;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

pub use heritage::Heritage;
use rustc_hash::FxHashMap;
use scheduler::{Effect, Lane, Memory, Origin, QUICK_LIMIT, Work};
use setspec_language::Span;
use setspec_solver::{Cancel, Reason};
use verdicts::{Strengthening, Ticket, Verdicts};

use super::documents::analysis::Analysis;
use crate::engine::examples::More;
use crate::engine::{Finding, Limits, Question, Record, Results, Verdict, decide, guarded};

pub struct Proofs {
    pub verdicts: Verdicts,
    pub cursor: Option<usize>,
    origin: Arc<Origin<Self>>,
    /// What the version before has left, until every result has been looked up.
    heritage: Heritage,
    /// The results before this position have been looked up.
    looked_up: usize,
    /// Whether this or an earlier version has had a warning that takes the solver.
    has_warned: bool,
    /// The time limit under which warnings were asked for.
    warnings_limit: Option<Duration>,
    /// Whether the last search for warnings left one open.
    are_warnings_open: bool,
    /// Stops the search for warnings that is running.
    warning_search: Option<Cancel>,
    /// How much other work is running that cannot change a verdict.
    asides: usize,
    asides_cancel: Cancel,
    /// The position of the result that each ticket was given for.
    holders: FxHashMap<u64, usize>,
    searches: usize,
}

/// How much of what is known is proved again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Redo {
    /// Only what was cancelled, or had less time than it would get now.
    Unfinished,
    /// Every `unknown`, with ten times the time.
    Longer,
    All,
}

impl Proofs {
    /// Knows at first only the results that were marked in the text before, which is all that diagnostics need.
    pub fn new(analysis: Analysis, heritage: Heritage, origin: Arc<Origin<Self>>) -> Self {
        let mut proofs = Self {
            verdicts: Verdicts::new(analysis),
            cursor: None,
            origin,
            looked_up: 0,
            has_warned: heritage.has_warned,
            warnings_limit: None,
            are_warnings_open: false,
            warning_search: None,
            asides: 0,
            asides_cancel: Cancel::default(),
            holders: FxHashMap::default(),
            searches: 0,
            heritage,
        };
        proofs.look_up_marked();
        proofs
    }

    fn memory(&self) -> &Arc<Memory> {
        &self.origin.scheduler.memory
    }

    fn named(&self, name: Option<&str>) -> Vec<usize> {
        self.verdicts.select(|obligation| self.verdicts.is_named(obligation, name))
    }

    pub fn is_busy(&self) -> bool {
        let is_searching = self.verdicts.strengthenings.values().any(|own| matches!(own, Strengthening::Running(..)));
        is_searching || self.asides > 0 || self.warning_search.is_some() || self.is_proving()
    }

    pub fn is_proving(&self) -> bool {
        self.verdicts.slots.iter().any(|slot| slot.ticket.is_some())
    }

    /// Leaves alone what is running already, so that a burst of saves adds no work.
    pub fn prove(&mut self, name: Option<&str>, redo: Redo, timeout: Duration) {
        let mut work = Vec::new();
        for position in self.named(name) {
            let question = self.look_up(position);
            let slot = &self.verdicts.slots[position];
            let limit = match (&slot.record, redo) {
                _ if slot.ticket.is_some() => continue,
                (None, _) | (_, Redo::All) => timeout,
                (Some(record), _) if record.is_cancelled() => record.limit,
                (Some(record), Redo::Longer) if record.verdict() == Verdict::Unknown => record.limit.saturating_mul(10),
                (Some(record), _) if record.is_out_of_time() && record.limit < timeout => timeout,
                (Some(_), _) => {
                    work.extend(self.explain(position));
                    continue;
                }
            };
            if question.is_immediate() {
                let record = Arc::new(decide(&question, &Limits::new(limit, Cancel::default())));
                self.memory().remember(question, &record);
                self.verdicts.slots[position].record = Some(record);
            } else {
                self.verdicts.slots[position].record = None;
                let lane = if redo == Redo::Longer { Lane::Slow } else { Lane::Quick };
                work.push(self.attempt(position, question, limit, lane));
            }
        }
        self.submit(work);
        self.follow_claims(true);
        if self.warnings_limit.is_none() || self.are_warnings_open && self.warning_search.is_none() {
            let last = self.warnings_limit.filter(|_| redo == Redo::Longer);
            self.warnings_limit = Some(last.map_or(timeout, |last| last.saturating_mul(10)));
            self.seek_warnings();
        }
    }

    /// Asks anew what assumed a claim that is not proved after all, or did without one that is. What had been asked for
    /// is proved again if `goes_on`, and otherwise counts as cancelled.
    fn follow_claims(&mut self, goes_on: bool) {
        let mut start = 0;
        // A claim that is asked anew may outdate a result before it.
        while let Some(position) = self.next_outdated(start).or_else(|| self.next_outdated(0)) {
            start = position + 1;
            let old = std::mem::take(&mut self.verdicts.slots[position]);
            old.ticket.iter().for_each(|ticket| ticket.limits.cancel.cancel());
            let question = self.look_up(position);
            let Some(limit) = old.ticket.map(|own| own.limits.verdict).or(old.record.map(|own| own.limit)) else {
                continue;
            };
            let record = &mut self.verdicts.slots[position].record;
            let work = match record {
                _ if !goes_on => {
                    record.get_or_insert_with(|| cancelled(limit));
                    Vec::new()
                }
                None => vec![self.attempt(position, question, limit, Lane::Quick)],
                Some(_) => self.explain(position),
            };
            self.submit(work);
        }
    }

    fn submit(&self, work: impl IntoIterator<Item = Work<Self>>) {
        self.origin.submit(self.cursor, work.into_iter().collect());
    }

    fn new_ticket(&mut self, position: usize, limit: Duration) -> Ticket {
        // No number is used twice, so work can never be taken for that on another question.
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let number = NEXT.fetch_add(1, Ordering::Relaxed);
        self.holders.insert(number, position);
        let ticket = Ticket { number, limits: Limits::new(limit, Cancel::default()), examples_wanted: 0 };
        self.verdicts.slots[position].ticket.insert(ticket).clone()
    }

    /// The ticket with this number and the position of its result, unless the work that brings it was cancelled.
    fn redeem(&mut self, number: u64) -> Option<(usize, Ticket)> {
        let position = self.holders.remove(&number)?;
        Some((position, self.verdicts.slots[position].ticket.take_if(|ticket| ticket.number == number)?))
    }

    fn attempt(&mut self, position: usize, question: Arc<Question>, limit: Duration, lane: Lane) -> Work<Self> {
        let Ticket { number, mut limits, .. } = self.new_ticket(position, limit);
        if lane == Lane::Quick {
            limits.verdict = limit.min(QUICK_LIMIT);
        }
        let (cost, cancel, memory) = (question.size(), limits.cancel.clone(), self.memory().clone());
        let run = Box::new(move || -> Effect<Self> {
            let record = Arc::new(Record { limit, ..decide(&question, &limits) });
            memory.remember(question.clone(), &record);
            Box::new(move |proofs| {
                let Some((position, _)) = proofs.redeem(number) else { return };
                let ran_out = record.is_out_of_time() || record.time >= limits.verdict;
                let next = if record.verdict() == Verdict::Unknown && ran_out && limits.verdict < limit {
                    vec![proofs.attempt(position, question, limit, Lane::Slow)]
                } else {
                    proofs.verdicts.slots[position].record = Some(record);
                    proofs.explain(position)
                };
                proofs.submit(next);
                if proofs.verdicts.obligations()[position].claim.is_some() {
                    proofs.follow_claims(true);
                }
                // The proofs tell what the warnings may assume, and how long a contradiction may take to find.
                if !proofs.is_proving() {
                    proofs.seek_warnings();
                }
            })
        });
        Work { lane, span: self.span(position), cost, cancel, run }
    }

    fn span(&self, position: usize) -> Span {
        self.verdicts.analysis.obligations[position].item.span
    }

    /// Asks for one more solution or counterexample of each named result that has this verdict.
    pub fn extend(&mut self, name: Option<&str>, verdict: Verdict, timeout: Duration) {
        for position in self.named(name) {
            let slot = &mut self.verdicts.slots[position];
            match &mut slot.ticket {
                _ if slot.record.as_ref().is_none_or(|record| record.verdict() != verdict) => {}
                Some(ticket) => ticket.examples_wanted += 1,
                None => self.seek_examples(position, 1, timeout),
            }
        }
    }

    fn seek_examples(&mut self, position: usize, extra: usize, timeout: Duration) {
        let slot = &self.verdicts.slots[position];
        let Some((question, record)) = slot.question.clone().zip(slot.record.clone()) else { return };
        let Some(count) = record.examples().filter(|own| own.more != More::No).map(|own| own.count() + extra) else {
            return;
        };
        let Ticket { number, limits, .. } = self.new_ticket(position, timeout);
        let cancel = limits.cancel.clone();
        let run = Box::new(move || -> Effect<Self> {
            let longer = guarded(|| record.with_examples(count, &question, &limits)).map_or(record, Arc::new);
            Box::new(move |proofs| {
                let Some((position, ticket)) = proofs.redeem(number) else { return };
                proofs.verdicts.slots[position].record = Some(longer);
                if ticket.examples_wanted > 0 {
                    proofs.seek_examples(position, ticket.examples_wanted, timeout);
                }
            })
        });
        self.submit([Work { lane: Lane::Quick, span: self.span(position), cost: 0, cancel, run }]);
    }

    /// What was running for the named results becomes unknown. Without a name, all other work stops too.
    pub fn cancel(&mut self, name: Option<&str>) {
        match name {
            Some(_) => {
                let named = self.named(name);
                let places: Vec<_> = named.iter().flat_map(|own| self.verdicts.places_to_strengthen(*own)).collect();
                self.stop_strengthening(|place| places.contains(place));
                named.into_iter().for_each(|position| self.cancel_proof(position));
            }
            None => self.stop(),
        }
        self.follow_claims(false);
    }

    /// Starts again each running proof that has more time than this.
    pub fn shorten(&mut self, limit: Duration) {
        for position in 0..self.verdicts.slots.len() {
            let slot = &mut self.verdicts.slots[position];
            let Some(question) = slot.question.clone().filter(|_| slot.record.is_none()) else { continue };
            if let Some(ticket) = slot.ticket.take_if(|ticket| ticket.limits.verdict > limit) {
                ticket.limits.cancel.cancel();
                let work = self.attempt(position, question, limit, Lane::Quick);
                self.submit([work]);
            }
        }
    }

    /// Stops all work, for a text that is no longer shown.
    pub fn stop(&mut self) {
        for position in 0..self.verdicts.slots.len() {
            self.cancel_proof(position);
            self.verdicts.slots[position].is_being_explained = false;
        }
        self.stop_strengthening(|_| true);
        std::mem::take(&mut self.asides_cancel).cancel();
        self.warning_search.take().inspect(|search| search.cancel());
        (self.asides, self.warnings_limit) = (0, None);
        self.heritage = Heritage::default();
        self.origin.sweep();
    }

    fn cancel_proof(&mut self, position: usize) {
        let slot = &mut self.verdicts.slots[position];
        if let Some(Ticket { limits, .. }) = slot.ticket.take() {
            limits.cancel.cancel();
            slot.record.get_or_insert_with(|| cancelled(limits.verdict));
        }
    }
}

fn cancelled(limit: Duration) -> Arc<Record> {
    Arc::new(Record::new(Finding::Unknown(Reason::Cancelled.into()), Duration::ZERO, limit))
}
