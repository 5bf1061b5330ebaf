//! What the client is shown of a document's verdicts.

pub mod command;
pub mod diagnostics;
pub mod hover;
pub mod lenses;
pub mod missing;
pub mod preview;
pub mod publisher;
pub mod state;
pub mod trace;
