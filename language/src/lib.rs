//! Reads specifications into one typed form, and states what must be proved of them.
//!
//! [`analyse`] gives a [`Specification`], whatever mistakes the text has. [`Specification::obligations`] lists its
//! results by name and place, and [`Specification::task`] builds the formulas of one. The crate knows nothing of LSP,
//! threads, the terminal or the file system: a [`Loader`] hands in the sources.

mod b;
mod diagnostic;
pub mod editor;
mod excerpt;
mod expr;
mod facts;
mod help;
mod index;
pub mod limits;
mod notation;
mod obligation;
mod print;
mod query;
mod reader;
mod readers;
mod setlog;
mod sets;
mod source;
mod spec;
mod types;
mod z;

pub use diagnostic::{Diagnostic, Edit, Fix, Severity};
pub use expr::{Condition, Expr};
pub use index::{Index, Reference, Symbol, SymbolId, SymbolKind};
pub use notation::Notation;
pub use obligation::{Item, ItemKind, Obligation, Sanity, Task};
pub use query::{Hypothesis, Query};
pub use reader::{Formatter, Phrases, Profile, Spelling};
pub use readers::analyse;
pub use sets::format;
pub use source::{File, FileId, Loader, Sources, Span};
pub use spec::{
    Check, Claim, ClaimKind, Formula, Loop, LoopPoint, Machine, Name, Operation, Refinement, Scenario, ScenarioStep,
    Specification, StateVariable, Transition, Variable,
};
