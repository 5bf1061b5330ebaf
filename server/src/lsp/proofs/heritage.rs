//! What outlives an edit.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::verdicts::Ticket;
use crate::engine::{Question, Record};

/// What one version of a document leaves to the next. Proofs that nobody has taken over end when it is dropped.
#[derive(Default)]
pub struct Heritage {
    pub(super) records: FxHashMap<Arc<Question>, Arc<Record>>,
    pub(super) running: FxHashMap<Arc<Question>, Vec<Ticket>>,
    /// The names of the results that are marked in the text.
    pub(super) marked: FxHashSet<String>,
    /// The time limit of a search for warnings that is still due.
    pub(super) warnings_limit: Option<Duration>,
    pub(super) has_warned: bool,
}

impl Drop for Heritage {
    fn drop(&mut self) {
        self.running.values().flatten().for_each(|ticket| ticket.limits.cancel.cancel());
    }
}
