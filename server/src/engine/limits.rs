//! What bounds the work on a result: time, stack, cores, and the reach of a panic.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use setspec_solver::{Budget, Cancel, Reason};

pub const DEFAULT_TIMEOUT_SECONDS: f64 = 10.0;

/// For every thread that walks a formula. It is only reserved, and used as needed.
pub const STACK_BYTES: usize = 96 << 20;

/// How long the work on one result may take.
#[derive(Clone, Debug)]
pub struct Limits {
    pub verdict: Duration,
    /// For each thing that cannot change the verdict: a warning, an explanation.
    pub aside: Duration,
    pub cancel: Cancel,
}

impl Limits {
    pub fn new(timeout: Duration, cancel: Cancel) -> Self {
        Self { verdict: timeout, aside: (timeout / 50).min(Duration::from_secs(2)), cancel }
    }

    pub fn verdict_budget(&self) -> Budget {
        Budget::new(self.verdict, self.cancel.clone())
    }

    pub fn aside_budget(&self) -> Budget {
        Budget::new(self.aside, self.cancel.clone())
    }
}

/// A time limit as users give it. `None` unless it is above zero.
pub fn timeout(seconds: f64) -> Option<Duration> {
    (seconds > 0.0).then(|| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Turns a panic into a reason, so that one fault costs one result.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Reason> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Reason::Bug(message.unwrap_or("a panic").to_owned())
    })
}
