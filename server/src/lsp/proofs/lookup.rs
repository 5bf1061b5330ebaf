//! What is known of a new text without the solver: the records and warnings of questions that were asked before.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Proofs;
use super::verdicts::{Slot, Verdicts};
use crate::engine::{Question, Results, Verdict, warnings};

impl Proofs {
    pub(super) fn inherit(&mut self, before: &Verdicts) {
        let known = before.slots.iter().filter_map(|slot| slot.question.clone().zip(slot.record.clone()));
        self.inherited.extend(known.filter(|(_, record)| !record.is_cancelled()));
        let is_marked = |slot: &Slot| slot.record.as_ref().is_some_and(|record| record.verdict() != Verdict::Proved);
        let old = before.slots.iter().zip(before.obligations());
        let marked: FxHashSet<_> = old.filter(|(slot, _)| is_marked(slot)).map(|(_, own)| own.name.as_str()).collect();
        // What a warning may assume depends on the claims of its machine.
        let positions = self.verdicts.select(|own| {
            marked.contains(own.name.as_str()) || self.has_warned && own.item.machine.and(own.claim).is_some()
        });
        positions.into_iter().for_each(|position| drop(self.look_up(position)));
        if self.has_warned {
            self.recall_warnings();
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
            self.inherited = FxHashMap::default();
            // A proof that is remembered from another document must not lose its warning.
            if !self.has_warned && self.scheduler.memory.has_impossibilities.load(Ordering::Relaxed) {
                self.recall_warnings();
            }
        }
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
        let inherited = self.inherited.get_key_value(&question);
        let record = inherited.map(|own| own.1.clone()).or_else(|| self.scheduler.memory.records.get(&question));
        // Sharing the equal question that the cache holds keeps one copy of its terms, not two.
        let question = inherited.map_or_else(|| Arc::new(question), |(same, _)| same.clone());
        self.verdicts.slots[position] = Slot { question: Some(question.clone()), unproved, record, ..Slot::default() };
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
        let is_impossible = |question: &_, _| self.scheduler.memory.impossibilities.get(question) == Some(true);
        let warnings = warnings::all(&self.verdicts, is_impossible);
        self.has_warned |= !warnings.is_empty();
        self.verdicts.set_warnings(warnings);
    }
}
