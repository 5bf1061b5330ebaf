//! The one time limit and cancel flag that every loop polls.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Reason;

/// Reading the clock costs as much as a few dozen steps of an inner loop.
const POLLS_PER_CLOCK_READING: u32 = 32;

/// A flag that stops work from another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How long work may go on. One budget may serve several calls in a row.
#[derive(Clone, Debug)]
pub struct Budget {
    limit: Duration,
    deadline: Option<Instant>,
    cancel: Cancel,
    polls_until_reading: Cell<u32>,
}

impl Budget {
    /// A budget that ends `limit` from now, or when `cancel` is raised.
    pub fn new(limit: Duration, cancel: Cancel) -> Self {
        Self { limit, deadline: Instant::now().checked_add(limit), cancel, polls_until_reading: Cell::new(0) }
    }

    pub fn unlimited() -> Self {
        Self::new(Duration::MAX, Cancel::default())
    }

    /// A budget that ends with this one, or after `limit` if that is sooner.
    pub fn at_most(&self, limit: Duration) -> Self {
        let mut shorter = Self::new(limit, self.cancel.clone());
        shorter.deadline = shorter.deadline.into_iter().chain(self.deadline).min();
        shorter
    }

    /// A budget as long as this one was at first, from now.
    #[doc(hidden)]
    pub fn renewed(&self) -> Self {
        Self::new(self.limit, self.cancel.clone())
    }

    /// Fails once the time is up or the work is cancelled.
    pub fn check(&self) -> Result<(), Reason> {
        if self.cancel.is_cancelled() {
            Err(Reason::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Reason::Timeout)
        } else {
            Ok(())
        }
    }

    /// [`Self::check`] for inner loops.
    #[inline]
    #[doc(hidden)]
    pub fn poll(&self) -> Result<(), Reason> {
        match self.polls_until_reading.get().checked_sub(1) {
            Some(left) => self.polls_until_reading.set(left),
            None => {
                self.check()?;
                self.polls_until_reading.set(POLLS_PER_CLOCK_READING);
            }
        }
        Ok(())
    }
}
