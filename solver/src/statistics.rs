//! With `SETSPEC_STATISTICS` set, each problem prints how many lemmas each rule added, and the time that it took to
//! find and encode them: all the time since the lemma or the phase before.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::fmt::Debug;
use std::io::Write;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use indexmap::IndexMap;

static IS_WANTED: LazyLock<bool> = LazyLock::new(|| std::env::var_os("SETSPEC_STATISTICS").is_some());

/// The work that belongs to no rule.
#[derive(Debug)]
pub(crate) enum Phase {
    Prepare,
    Engine,
    /// Checks that found no fault.
    Checks,
}

struct Tally {
    charged_up_to: Instant,
    rows: IndexMap<String, (u64, Duration)>,
}

thread_local! {
    static TALLY: RefCell<Option<Tally>> = const { RefCell::new(None) };
}

/// Does the work, and prints its table to the standard error.
pub(crate) fn reported<T>(work: impl FnOnce() -> T) -> T {
    if !*IS_WANTED {
        return work();
    }
    TALLY.set(Some(Tally { charged_up_to: Instant::now(), rows: IndexMap::new() }));
    let result = work();
    charge(Phase::Checks);
    let mut rows = TALLY.take().map(|tally| tally.rows).unwrap_or_default();
    rows.sort_by_cached_key(|_, (_, time)| Reverse(*time));
    let mut table = format!("{:<20} {:>9} {:>12}\n", "rule or phase", "count", "ms");
    for (name, (count, time)) in rows {
        table += &format!("{name:<20} {count:>9} {:>12.3}\n", 1000.0 * time.as_secs_f64());
    }
    drop(writeln!(std::io::stderr(), "{table}"));
    result
}

pub(crate) fn charge(rule_or_phase: impl Debug) {
    if *IS_WANTED {
        TALLY.with_borrow_mut(|tally| {
            let Some(Tally { charged_up_to, rows }) = tally else { return };
            let (count, time) = rows.entry(format!("{rule_or_phase:?}")).or_default();
            (*count, *time) = (*count + 1, *time + charged_up_to.elapsed());
            *charged_up_to = Instant::now();
        });
    }
}
