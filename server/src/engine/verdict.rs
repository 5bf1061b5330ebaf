//! The words that results end in.

use serde::Serialize;

/// In the order of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    Proved,
    Found,
    Passed,
    None,
    Refuted,
    Undefined,
    Failed,
    Unknown,
}

/// How a result should look. Several results together look like the greatest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    Good,
    /// Proved from a contradiction. A client that knows nothing of that must not show a tick.
    #[serde(rename = "unknown")]
    Vacuous,
    Unknown,
    Stale,
    Running,
    Bad,
}

impl Verdict {
    pub fn words(self, is_vacuous: bool) -> &'static str {
        if is_vacuous { "proved vacuously" } else { self.word() }
    }

    /// "3 proved". The `repeats` are counted beside the undefined results that cause them.
    pub fn tally(self, count: usize, is_vacuous: bool, repeats: usize) -> String {
        let beside =
            if self == Self::Undefined && repeats > 0 { format!(" (and {repeats} waiting)") } else { String::new() };
        format!("{count} {}{beside}", self.words(is_vacuous))
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Found => "found",
            Self::Passed => "passed",
            Self::None => "none",
            Self::Refuted => "refuted",
            Self::Undefined => "undefined",
            Self::Failed => "failed",
            Self::Unknown => "unknown",
        }
    }
}
