//! The editor's help that needs the tokens or the syntax of `.sets`.

pub(super) mod abbreviation;
pub(super) mod completion;
pub(super) mod excerpt;
pub(super) mod guard;
pub(super) mod invariants;
pub(super) mod words;
