//! What the simulator says of an action or a run.

use setspec_language::Span;

use crate::engine::Tone;

#[derive(Clone, Debug)]
pub struct Notice {
    pub tone: Tone,
    pub text: String,
    /// The conjunct that the text ends by pointing at.
    pub formula: Option<Span>,
}

impl Notice {
    pub fn new(tone: Tone, text: impl Into<String>) -> Self {
        Self { tone, text: text.into(), formula: None }
    }

    pub fn is_unknown(&self) -> bool {
        self.tone == Tone::Unknown
    }
}

impl From<String> for Notice {
    fn from(text: String) -> Self {
        Self::new(Tone::Bad, text)
    }
}

pub(super) fn blocked(step: &str, formula: Option<Span>) -> Notice {
    let text = format!("{step} cannot happen{}", if formula.is_some() { ": it needs" } else { "." });
    Notice { tone: Tone::Bad, text, formula }
}
