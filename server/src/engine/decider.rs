//! Decides the results of one specification, each once, on whichever threads ask for them.

use std::borrow::Borrow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use setspec_language::{Diagnostic, Obligation, Specification};

use super::trace::Trace;
use super::warnings::{Group, answer};
use super::{Limits, Question, Record, Results, Verdict, decide};

pub struct Decider<S> {
    spec: S,
    obligations: Vec<Obligation>,
    records: Vec<OnceLock<Record>>,
    vacuous: Vec<AtomicBool>,
    limits: Limits,
    /// How many solutions a find lists.
    pub solutions: Option<usize>,
}

impl<S: Borrow<Specification>> Decider<S> {
    pub fn new(spec: S, limits: &Limits) -> Self {
        let obligations = spec.borrow().obligations();
        let records = obligations.iter().map(|_| OnceLock::new()).collect();
        let vacuous = obligations.iter().map(|_| AtomicBool::new(false)).collect();
        Self { spec, obligations, records, vacuous, limits: limits.clone(), solutions: None }
    }

    /// Decides the claims that the result assumes.
    pub fn decide_assumptions(&self, position: usize) {
        self.decide_all(self.obligations[position].assumes.iter().copied());
    }

    /// It starts in the hope that the claims in progress will be proved, so that threads seldom wait for each other.
    pub fn decide(&self, position: usize) -> &Record {
        self.records[position].get_or_init(|| {
            let hoped = self.unproved(position);
            let mut question = Question::new(self.spec(), &self.obligations[position], &hoped);
            let mut record = decide(&question, &self.limits);
            self.decide_assumptions(position);
            if self.unproved(position) != hoped {
                question = self.question(position);
                record = decide(&question, &self.limits);
            }
            match self.solutions.filter(|_| record.verdict() == Verdict::Found) {
                Some(count) => record.with_examples(count, &question, &self.limits),
                None => record,
            }
        })
    }

    /// Runs the scenario at this position, with all that its verdict depends on.
    pub fn trace(&self, position: usize) -> Option<Trace> {
        self.decide_all(self.involved(position));
        self.outcome(position)?.trace()
    }

    /// Seeks the group's warnings, and marks what they show to be vacuous.
    pub fn warnings(&self, group: Group) -> Vec<Diagnostic> {
        let found = group.warnings(self, |question: &Question, time| answer(question, time, &self.limits));
        for &position in found.iter().flat_map(|warning| &warning.vacuous) {
            self.vacuous[position].store(true, Ordering::Relaxed);
        }
        found.into_iter().map(|warning| warning.diagnostic).collect()
    }

    fn decide_all(&self, positions: impl IntoIterator<Item = usize>) {
        for position in positions {
            self.decide(position);
        }
    }
}

impl<S: Borrow<Specification>> Results for Decider<S> {
    fn spec(&self) -> &Specification {
        self.spec.borrow()
    }

    fn obligations(&self) -> &[Obligation] {
        &self.obligations
    }

    fn record(&self, position: usize) -> Option<&Record> {
        self.records.get(position)?.get()
    }

    fn has_impossible_premise(&self, position: usize) -> bool {
        self.vacuous[position].load(Ordering::Relaxed)
    }
}
