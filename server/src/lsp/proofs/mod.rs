//! The verdicts of one version of a document: which are known, which are running, and how they get there.
//!
//! An edit makes new `Proofs`. They take over a record only where the question is the same, so a verdict follows its
//! item when text moves, and is gone as soon as anything that it depends on changes, in whatever file.

mod chores;

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_language::{Obligation, Span};
use setspec_solver::{Cancel, Reason};

use super::analysis::Analysis;
use super::scheduler::{Effect, Lane, Origin, QUICK_LIMIT, Scheduler, Work};
use super::verdicts::{Slot, Ticket, Verdicts};
use crate::engine::examples::More;
use crate::engine::{Finding, Limits, Question, Record, Verdict, decide, guarded, warnings};

pub struct Proofs {
    pub verdicts: Verdicts,
    pub origin: Arc<Origin>,
    pub cursor: Option<usize>,
    /// The records of the version before, until every result has been looked up.
    inherited: FxHashMap<Arc<Question>, Arc<Record>>,
    /// The results before this position have been looked up.
    looked_up: usize,
    /// Whether this or an earlier version has had a warning that takes the solver.
    has_warned: bool,
    are_warnings_asked: bool,
    /// Work that is running and cannot change a verdict.
    chores: usize,
    chores_cancel: Cancel,
    tickets: u64,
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
    pub fn new(analysis: Analysis, revision: u64, before: Option<&mut Self>, scheduler: &Scheduler) -> Self {
        let origin = Arc::new(Origin { uri: analysis.uri.clone(), revision });
        let slots = vec![Slot::default(); analysis.obligations.len()];
        let mut proofs = Self {
            verdicts: Verdicts { analysis: Arc::new(analysis), slots, warnings: Vec::new() },
            origin,
            cursor: None,
            inherited: FxHashMap::default(),
            looked_up: 0,
            has_warned: before.as_ref().is_some_and(|before| before.has_warned),
            are_warnings_asked: false,
            chores: 0,
            chores_cancel: Cancel::default(),
            tickets: 0,
            searches: 0,
        };
        if let Some(before) = before {
            proofs.inherited = std::mem::take(&mut before.inherited);
            proofs.inherit(&before.verdicts, scheduler);
        }
        proofs
    }

    fn inherit(&mut self, before: &Verdicts, scheduler: &Scheduler) {
        let known = before.slots.iter().filter_map(|slot| slot.question.clone().zip(slot.record.clone()));
        self.inherited.extend(known.filter(|(_, record)| !record.is_cancelled()));
        let is_marked = |slot: &Slot| slot.record.as_ref().is_some_and(|record| record.verdict() != Verdict::Proved);
        let old = before.slots.iter().zip(&before.analysis.obligations);
        let marked: FxHashSet<_> = old.filter(|(slot, _)| is_marked(slot)).map(|(_, own)| own.name.as_str()).collect();
        for position in self.select(|obligation| marked.contains(obligation.name.as_str())) {
            self.look_up(position, scheduler);
        }
        if self.has_warned {
            let is_impossible = |question| scheduler.memory.impossibilities.get(&question) == Some(true);
            self.verdicts.warnings = warnings::warnings(&self.verdicts.analysis.spec, is_impossible);
        }
    }

    /// Gives up to `count` more results the record that their question has, if it has one.
    pub fn look_up_more(&mut self, count: usize, scheduler: &Scheduler) {
        let end = self.looked_up.saturating_add(count).min(self.verdicts.slots.len());
        (self.looked_up..end).for_each(|position| drop(self.look_up(position, scheduler)));
        self.looked_up = end;
        if self.is_looked_up() {
            self.inherited = FxHashMap::default();
        }
    }

    /// Until then, results that are known may look stale.
    pub fn is_looked_up(&self) -> bool {
        self.looked_up == self.verdicts.slots.len()
    }

    fn look_up(&mut self, position: usize, scheduler: &Scheduler) -> Arc<Question> {
        let Verdicts { analysis, slots, .. } = &mut self.verdicts;
        let Slot { question, record, .. } = &mut slots[position];
        let asked = question.get_or_insert_with(|| {
            let question = Question::new(&analysis.spec, &analysis.obligations[position]);
            let inherited = self.inherited.get_key_value(&question);
            *record = inherited.map(|(_, record)| record.clone()).or_else(|| scheduler.memory.records.get(&question));
            // Sharing the equal question that the cache holds keeps one copy of its terms, not two.
            inherited.map(|(same, _)| same.clone()).unwrap_or_else(|| Arc::new(question))
        });
        asked.clone()
    }

    /// The results that are `wanted`, and those that they rest on.
    fn select(&self, wanted: impl Fn(&Obligation) -> bool) -> Vec<usize> {
        let obligations = &self.verdicts.analysis.obligations;
        let mut chosen = vec![false; obligations.len()];
        for (position, obligation) in obligations.iter().enumerate().filter(|(_, own)| wanted(own)) {
            obligation.rests_on.iter().chain([&position]).for_each(|&own| chosen[own] = true);
        }
        (0..chosen.len()).filter(|&position| chosen[position]).collect()
    }

    fn named(&self, name: Option<&str>) -> Vec<usize> {
        self.select(|obligation| self.verdicts.is_named(obligation, name))
    }

    pub fn is_busy(&self) -> bool {
        self.chores > 0 || self.is_proving()
    }

    pub fn is_proving(&self) -> bool {
        self.verdicts.slots.iter().any(|slot| slot.ticket.is_some())
    }

    /// Leaves alone what is running already, so that a burst of saves adds no work.
    pub fn prove(&mut self, name: Option<&str>, redo: Redo, timeout: Duration, scheduler: &Scheduler) {
        let mut work = Vec::new();
        for position in self.named(name) {
            let question = self.look_up(position, scheduler);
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
                scheduler.memory.remember(question, &record);
                self.verdicts.slots[position].record = Some(record);
            } else {
                self.verdicts.slots[position].record = None;
                let lane = if redo == Redo::Longer { Lane::Slow } else { Lane::Quick };
                work.push(self.attempt(position, question, limit, lane, scheduler));
            }
        }
        if !std::mem::replace(&mut self.are_warnings_asked, true) {
            work.push(self.seek_warnings(timeout, scheduler));
        }
        self.submit(work, scheduler);
    }

    pub fn submit(&self, work: impl IntoIterator<Item = Work>, scheduler: &Scheduler) {
        scheduler.submit(&self.origin, self.cursor, work.into_iter().collect());
    }

    fn new_ticket(&mut self, position: usize, limit: Duration) -> Ticket {
        self.tickets += 1;
        let ticket = Ticket { number: self.tickets, limits: Limits::new(limit, Cancel::default()), examples_wanted: 0 };
        self.verdicts.slots[position].ticket.insert(ticket).clone()
    }

    /// The slot's ticket, unless the work that brings this number was cancelled.
    fn redeem(&mut self, position: usize, number: u64) -> Option<Ticket> {
        self.verdicts.slots[position].ticket.take_if(|ticket| ticket.number == number)
    }

    fn attempt(
        &mut self,
        position: usize,
        question: Arc<Question>,
        limit: Duration,
        lane: Lane,
        scheduler: &Scheduler,
    ) -> Work {
        let Ticket { number, mut limits, .. } = self.new_ticket(position, limit);
        if lane == Lane::Quick {
            limits.verdict = limit.min(QUICK_LIMIT);
        }
        let (cost, cancel, memory) = (question.size(), limits.cancel.clone(), scheduler.memory.clone());
        let run = Box::new(move || -> Effect {
            let record = Arc::new(Record { limit, ..decide(&question, &limits) });
            memory.remember(question.clone(), &record);
            Box::new(move |proofs, scheduler| {
                if proofs.redeem(position, number).is_none() {
                    return;
                }
                let ran_out = record.is_out_of_time() || record.time >= limits.verdict;
                let next = if record.verdict() == Verdict::Unknown && ran_out && limits.verdict < limit {
                    Some(proofs.attempt(position, question, limit, Lane::Slow, scheduler))
                } else {
                    proofs.verdicts.slots[position].record = Some(record);
                    proofs.explain(position)
                };
                proofs.submit(next, scheduler);
            })
        });
        Work { lane, span: self.span(position), cost, cancel, run }
    }

    fn span(&self, position: usize) -> Span {
        self.verdicts.analysis.obligations[position].item.span
    }

    /// Asks for one more solution or counterexample of each named result that has this verdict.
    pub fn extend(&mut self, name: Option<&str>, verdict: Verdict, timeout: Duration, scheduler: &Scheduler) {
        for position in self.named(name) {
            let slot = &mut self.verdicts.slots[position];
            match &mut slot.ticket {
                _ if slot.record.as_ref().is_none_or(|record| record.verdict() != verdict) => {}
                Some(ticket) => ticket.examples_wanted += 1,
                None => self.seek_examples(position, 1, timeout, scheduler),
            }
        }
    }

    fn seek_examples(&mut self, position: usize, extra: usize, timeout: Duration, scheduler: &Scheduler) {
        let slot = &self.verdicts.slots[position];
        let Some((question, record)) = slot.question.clone().zip(slot.record.clone()) else { return };
        let Some(count) = record.examples().filter(|own| own.more != More::No).map(|own| own.count() + extra) else {
            return;
        };
        let Ticket { number, limits, .. } = self.new_ticket(position, timeout);
        let cancel = limits.cancel.clone();
        let run = Box::new(move || -> Effect {
            let longer = guarded(|| record.with_examples(count, &question, &limits)).map_or(record, Arc::new);
            Box::new(move |proofs, scheduler| {
                let Some(ticket) = proofs.redeem(position, number) else { return };
                proofs.verdicts.slots[position].record = Some(longer);
                if ticket.examples_wanted > 0 {
                    proofs.seek_examples(position, ticket.examples_wanted, timeout, scheduler);
                }
            })
        });
        self.submit([Work { lane: Lane::Quick, span: self.span(position), cost: 0, cancel, run }], scheduler);
    }

    /// What was running for the named results becomes unknown. Without a name, all other work stops too.
    pub fn cancel(&mut self, name: Option<&str>) {
        for position in self.named(name) {
            let slot = &mut self.verdicts.slots[position];
            if let Some(Ticket { limits, .. }) = slot.ticket.take() {
                limits.cancel.cancel();
                let cancelled = Record::new(Finding::Unknown(Reason::Cancelled.into()), Duration::ZERO, limits.verdict);
                slot.record.get_or_insert_with(|| Arc::new(cancelled));
            }
        }
        if name.is_none() {
            std::mem::take(&mut self.chores_cancel).cancel();
            self.verdicts.slots.iter_mut().for_each(|slot| slot.is_being_explained = false);
            (self.chores, self.are_warnings_asked) = (0, false);
        }
    }
}
