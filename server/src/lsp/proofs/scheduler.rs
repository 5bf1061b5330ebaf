//! Background work for all documents, in four lanes with threads of their own, and what they remember.
//!
//! Every proof starts in the quick lane. One that is not done within [`QUICK_LIMIT`] starts again in the slow lane,
//! so that hard lemmas, however many, never hold up easy ones.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use setspec_language::{FileId, Span};
use setspec_solver::Cancel;

use crate::engine::cache::Cache;
use crate::engine::pool::{Job, Pool};
use crate::engine::{Question, Record, Verdict};

pub const QUICK_LIMIT: Duration = Duration::from_millis(100);
/// More work than this at once waits for that of smaller documents.
const BULK: usize = 1_000;

/// `P` is what work has its effect on.
pub struct Scheduler<P: 'static> {
    /// In the order of [`Lane`].
    lanes: [Pool<Task<P>>; 4],
    pub memory: Arc<Memory>,
}

#[derive(Default)]
pub struct Memory {
    /// Only definite verdicts.
    pub records: Cache<Arc<Record>>,
    /// For the questions behind warnings, whether there is cause for one. None whose time ran out.
    pub impossibilities: Cache<crate::engine::warnings::Answer>,
    /// Whether there has been cause for any.
    pub has_impossibilities: AtomicBool,
}

impl Memory {
    pub fn remember(&self, question: Arc<Question>, record: &Arc<Record>) {
        if record.verdict() != Verdict::Unknown {
            self.records.insert(question, record.clone());
        }
    }
}

/// What a piece of work does to its document, on that document's thread. The text may have changed meanwhile.
pub type Effect<P> = Box<dyn FnOnce(&mut P) + Send>;

pub struct Work<P> {
    pub lane: Lane,
    /// The item that it is about.
    pub span: Span,
    /// Cheap work goes first.
    pub cost: usize,
    pub cancel: Cancel,
    pub run: Box<dyn FnOnce() -> Effect<P> + Send>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Quick,
    Slow,
    /// What cannot change a verdict: warnings and explanations.
    Aside,
    /// A search for invariants that takes long.
    Search,
}

/// The document that work belongs to.
pub struct Origin<P: 'static> {
    pub scheduler: Arc<Scheduler<P>>,
    pub deliver: Box<dyn Fn(Effect<P>) + Send + Sync>,
}

struct Task<P: 'static> {
    work: Work<P>,
    origin: Arc<Origin<P>>,
    is_under_cursor: bool,
    is_in_bulk: bool,
}

impl<P> Job for Task<P> {
    type Rank = (bool, bool, usize);

    fn rank(&self) -> Self::Rank {
        (!self.is_under_cursor, self.is_in_bulk, self.work.cost)
    }

    fn run(self, _: &Pool<Self>) {
        if !self.work.cancel.is_cancelled() {
            (self.origin.deliver)((self.work.run)());
        }
    }
}

impl<P> Scheduler<P> {
    pub fn new(cores: usize) -> io::Result<Self> {
        let lanes = [Pool::new(cores)?, Pool::new(cores)?, Pool::new(cores.div_ceil(2))?, Pool::new(1)?];
        Ok(Self { lanes, memory: Arc::default() })
    }
}

impl<P> Origin<P> {
    pub fn submit(self: &Arc<Self>, cursor: Option<usize>, work: Vec<Work<P>>) {
        let is_in_bulk = work.len() > BULK;
        let mut by_lane: [Vec<Task<P>>; 4] = Default::default();
        for work in work {
            let is_under_cursor = is_under(work.span, cursor);
            by_lane[work.lane as usize].push(Task { work, origin: self.clone(), is_under_cursor, is_in_bulk });
        }
        for (pool, tasks) in self.scheduler.lanes.iter().zip(by_lane).filter(|(_, tasks)| !tasks.is_empty()) {
            pool.submit(tasks);
        }
    }

    /// Puts what waits for the item at this offset before all else.
    pub fn focus(self: &Arc<Self>, cursor: Option<usize>) {
        self.revise(|task| task.is_under_cursor = Arc::ptr_eq(&task.origin, self) && is_under(task.work.span, cursor));
    }

    /// Frees cancelled work that is still waiting, and the text that it holds on to.
    pub fn sweep(&self) {
        self.revise(|_| {});
    }

    fn revise(&self, change: impl Fn(&mut Task<P>)) {
        for pool in &self.scheduler.lanes {
            pool.revise(|task| {
                change(task);
                !task.work.cancel.is_cancelled()
            });
        }
    }
}

fn is_under(span: Span, cursor: Option<usize>) -> bool {
    cursor.is_some_and(|offset| span.touches(FileId::ROOT, offset))
}

#[cfg(test)]
#[path = "../../../tests/unit/scheduler.rs"]
mod tests;
