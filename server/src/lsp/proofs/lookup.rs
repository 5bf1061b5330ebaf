//! What is known of a new text without the solver: the records, running proofs and warnings of questions
//! that were asked before.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::verdicts::Slot;
use super::{Heritage, Proofs};
use crate::engine::{Question, Results, Verdict, warnings};

impl Proofs {
    /// Stops all work but the proofs.
    pub fn bequeath(&mut self) -> Heritage {
        let mut heritage = std::mem::take(&mut self.heritage);
        heritage.has_warned = self.has_warned;
        // A proof that goes on may turn out to be vacuous.
        let is_due = self.is_proving() || self.warning_search.is_some();
        heritage.warnings_limit = heritage.warnings_limit.or(self.warnings_limit.filter(|_| is_due));
        for (slot, obligation) in self.verdicts.slots.iter_mut().zip(&self.verdicts.analysis.obligations) {
            let Some(question) = &slot.question else { continue };
            if let Some(ticket) = slot.ticket.take() {
                heritage.running.entry(question.clone()).or_default().push(ticket);
            }
            if let Some(record) = slot.record.as_ref().filter(|record| !record.is_cancelled()) {
                heritage.records.insert(question.clone(), record.clone());
                heritage.marked.extend((record.verdict() != Verdict::Proved).then(|| obligation.name.clone()));
            }
        }
        self.stop();
        heritage
    }

    pub(super) fn look_up_marked(&mut self) {
        let marked = std::mem::take(&mut self.heritage.marked);
        // What a warning may assume depends on the claims of its machine.
        let positions = self.verdicts.select(|own| {
            marked.contains(own.name.as_str()) || self.has_warned && own.item.machine.and(own.claim).is_some()
        });
        positions.into_iter().for_each(|position| drop(self.look_up(position)));
        if self.has_warned {
            self.recall_warnings();
        }
        if self.is_looked_up() {
            self.finish_lookups();
        }
    }

    /// Gives up to `count` more results the record that their question has, if it has one.
    pub fn look_up_more(&mut self, count: usize) {
        if self.is_looked_up() {
            return;
        }
        let end = self.looked_up.saturating_add(count).min(self.verdicts.slots.len());
        (self.looked_up..end).for_each(|position| drop(self.look_up(position)));
        self.looked_up = end;
        if self.is_looked_up() {
            self.finish_lookups();
        }
    }

    fn finish_lookups(&mut self) {
        self.warnings_limit = std::mem::take(&mut self.heritage).warnings_limit;
        self.origin.sweep();
        // A proof that is remembered from another document must not lose its warning.
        if !self.has_warned && self.memory().has_impossibilities.load(Ordering::Relaxed) {
            self.recall_warnings();
        }
        self.seek_warnings();
    }

    /// Until then, results that are known may look stale.
    pub fn is_looked_up(&self) -> bool {
        self.looked_up == self.verdicts.slots.len()
    }

    pub(super) fn look_up(&mut self, position: usize) -> Arc<Question> {
        if let Some(question) = &self.verdicts.slots[position].question {
            return question.clone();
        }
        for &claim in self.verdicts.obligations()[position].assumes.clone().iter() {
            if self.verdicts.slots[claim].question.is_none() {
                self.look_up(claim);
            }
        }
        let (question, unproved) = (self.verdicts.question(position), self.verdicts.unproved(position));
        let inherited = self.heritage.records.get_key_value(&question);
        let record = inherited.map(|own| own.1.clone()).or_else(|| self.memory().records.get(&question));
        // Sharing the equal question that the cache holds keeps one copy of its terms, not two.
        let question = inherited.map_or_else(|| Arc::new(question), |(same, _)| same.clone());
        let ticket = self.heritage.running.get_mut(&question).and_then(Vec::pop);
        self.holders.extend(ticket.as_ref().map(|ticket| (ticket.number, position)));
        self.verdicts.slots[position] =
            Slot { question: Some(question.clone()), unproved, record, ticket, ..Slot::default() };
        question
    }

    /// The first result from this position on whose question does not fit the verdicts of the claims that it assumes.
    pub(super) fn next_outdated(&self, start: usize) -> Option<usize> {
        let verdicts = &self.verdicts;
        (start..verdicts.slots.len()).find(|&position| {
            let (slot, assumes) = (&verdicts.slots[position], &verdicts.obligations()[position].assumes);
            slot.question.is_some()
                && assumes.iter().rev().all(|&claim| verdicts.record(claim).is_some())
                && verdicts.unproved(position) != slot.unproved
        })
    }

    fn recall_warnings(&mut self) {
        let warnings = warnings::all(&self.verdicts, |question: &_, _| self.memory().impossibilities.get(question));
        self.has_warned |= !warnings.is_empty();
        self.verdicts.set_warnings(warnings);
    }
}
