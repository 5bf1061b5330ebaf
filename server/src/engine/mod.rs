//! Everything between a specification and the screen that the terminal and the editor share.
//!
//! An obligation becomes a [`Question`], which has no places or names of items in it. [`decide`] turns that, and
//! nothing else, into a [`Record`], so records can be cached by question. An [`Outcome`] joins a record to the text
//! again, and to the results that it rests on.

pub mod binding;
pub mod cache;
mod condition_text;
mod decide;
pub mod evidence;
pub mod examples;
pub mod explain;
pub mod needed;
mod outcome;
pub mod pool;
mod question;
pub mod script;
pub mod terms;
pub mod trace;
mod verdict;
pub mod warnings;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub use decide::{Finding, Record, decide, model_of, smallest};
pub use outcome::Outcome;
pub use question::Question;
use setspec_language::{Loader, Notation, Specification};
use setspec_solver::{Budget, Cancel, Reason};
pub use verdict::{Tone, Verdict};

pub const DEFAULT_TIMEOUT_SECONDS: f64 = 10.0;

/// For every thread that walks a formula. It is only reserved, and used as needed.
pub const STACK_BYTES: usize = 96 << 20;

/// How long the work on one result may take.
#[derive(Clone, Debug)]
pub struct Limits {
    pub verdict: Duration,
    /// For each thing that cannot change the verdict: a smaller example, a warning, an explanation.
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

/// Reads a specification. If the reader panics, the result has that as its one error.
pub fn analyse(path: &Path, notation: Notation, loader: &mut dyn Loader) -> Specification {
    guarded(|| setspec_language::analyse(path, notation, &mut OnDisk(loader))).unwrap_or_else(|fault| {
        setspec_language::analyse(path, notation, &mut |_: &Path| Err(format!("There was an {fault}.")))
    })
}

/// The path with the links in its folder followed. The file itself need not exist.
pub fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?))
}

struct OnDisk<'l>(&'l mut dyn Loader);

impl Loader for OnDisk<'_> {
    fn load(&mut self, path: &Path) -> Result<Arc<str>, String> {
        self.0.load(path)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        in_real_folder(path)
    }
}
