//! Reads specifications into one typed form, and states what must be proved of them.
//!
//! [`analyse`] gives a [`Specification`], whatever mistakes the text has. [`Specification::obligations`] lists its
//! results by name and place, and [`Specification::task`] builds the formulas of one. The crate knows nothing of LSP,
//! threads, the terminal or the file system: a [`Loader`] hands in the sources.

mod b;
mod diagnostic;
pub mod editor;
mod expr;
mod index;
pub mod limits;
mod obligation;
mod print;
mod query;
mod setlog;
mod sets;
mod source;
mod spec;

use std::path::Path;

pub use diagnostic::{Diagnostic, Edit, Fix, Severity};
pub use expr::{Condition, Expr};
pub use index::{Index, Reference, Symbol, SymbolId, SymbolKind};
pub use obligation::{Item, ItemKind, Obligation, Sanity, Task};
pub use query::{Hypothesis, Query};
pub use sets::{Spelling, format};
pub use source::{File, FileId, Loader, Sources, Span};
pub use spec::{
    Check, Claim, ClaimKind, Formula, Machine, Name, Operation, Scenario, ScenarioStep, Specification, StateVariable,
    Transition, Variable,
};

/// Enough for the recursive walks over a formula as deep as [`limits::DEPTH`], in an unoptimised build.
const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    Sets,
    Setlog,
    ClassicalB,
}

impl Notation {
    /// The notation that a file's ending stands for, in either case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "sets" => Some(Self::Sets),
            "slog" | "pl" => Some(Self::Setlog),
            "mch" => Some(Self::ClassicalB),
            _ => None,
        }
    }
}

/// Reads the file at `path` and those that it refers to. Every failure is one of the result's diagnostics.
pub fn analyse(path: &Path, notation: Notation, loader: &mut dyn Loader) -> Specification {
    let mut spec = Specification::new(notation);
    if let Err(cause) = spec.sources.load(path, loader) {
        let start = Span::new(FileId::ROOT, 0..0);
        spec.diagnostics.push(Diagnostic::error(start, "Cannot read this file", cause));
        return spec;
    }
    with_deep_stack(|| match notation {
        Notation::Sets => sets::read(&mut spec, loader),
        Notation::Setlog => setlog::read(&mut spec, loader),
        Notation::ClassicalB => b::read(&mut spec, loader),
    });
    if spec.diagnostics.len() >= limits::DIAGNOSTICS {
        spec.diagnostics.sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span));
        spec.diagnostics.truncate(limits::DIAGNOSTICS);
        let message = format!("Only the first {} errors and warnings are shown.", limits::DIAGNOSTICS);
        spec.diagnostics.push(Diagnostic::warning(Span::new(FileId::ROOT, 0..0), "Too many errors", message));
    }
    spec.diagnostics.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
    spec.diagnostics.dedup();
    spec.index.sort();
    spec
}

fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
