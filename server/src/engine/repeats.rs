//! One cause, one report: the results that are undefined only because another is.

use rustc_hash::FxHashMap;

use super::{Outcome, Verdict};

/// How many results repeat each cause, by the cause's name.
pub struct Repeats<'a>(FxHashMap<&'a str, usize>);

impl<'a> Repeats<'a> {
    /// A result whose cause is not among these stands for itself.
    pub fn among(outcomes: impl Iterator<Item = Outcome<'a>>) -> Self {
        let (causes, others): (Vec<_>, Vec<_>) =
            outcomes.filter(|own| own.verdict() == Verdict::Undefined).partition(|own| own.basis.is_none());
        let mut counts: FxHashMap<_, _> = causes.iter().map(|own| (own.obligation.name.as_str(), 0)).collect();
        others.iter().for_each(|own| _ = counts.entry(&own.source().obligation.name).and_modify(|count| *count += 1));
        Self(counts)
    }

    pub fn contains(&self, outcome: Outcome) -> bool {
        outcome.basis.is_some() && self.0.contains_key(outcome.source().obligation.name.as_str())
    }

    pub fn count(&self) -> usize {
        self.0.values().sum()
    }

    /// A sentence on the results that repeat this one, if there are any.
    pub fn sentence(&self, cause: Outcome) -> Option<String> {
        match *self.0.get(cause.obligation.name.as_str())? {
            0 => None,
            1 => Some("1 more result waits on this.".to_owned()),
            count => Some(format!("{count} more results wait on this.")),
        }
    }
}
