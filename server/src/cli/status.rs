//! The exit status.

use crate::engine::Tone;

/// How a command ends. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success,
    Unknown,
    Failure,
    Error,
}

impl From<Tone> for Status {
    fn from(tone: Tone) -> Self {
        match tone {
            Tone::Good | Tone::Vacuous => Self::Success,
            Tone::Bad => Self::Failure,
            Tone::Unknown | Tone::Stale | Tone::Running => Self::Unknown,
        }
    }
}
