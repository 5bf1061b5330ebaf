//! The register of readers, and the way into them.

use std::path::Path;

use setspec_solver::Sort;

use crate::help::Word;
use crate::limits::with_deep_stack;
use crate::reader::{Profile, Reader, has_ending};
use crate::{Diagnostic, Expr, FileId, Loader, Notation, Span, Specification, b, limits, setlog, sets, z};

impl Notation {
    pub const ALL: &[Self] = &[Self::Sets, Self::Setlog, Self::ClassicalB, Self::Z];

    pub(crate) fn reader(self) -> &'static dyn Reader {
        match self {
            Self::Sets => &sets::SetsReader,
            Self::Setlog => &setlog::SetlogReader,
            Self::ClassicalB => &b::ClassicalBReader,
            Self::Z => &z::ZReader,
        }
    }

    pub fn profile(self) -> &'static Profile {
        self.reader().profile()
    }

    /// The notation that a file's ending stands for, in either case.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::ALL.iter().copied().find(|own| has_ending(path, own.profile().endings))
    }

    /// Whether a file with this ending only makes sense as a part of others.
    pub fn is_part(path: &Path) -> bool {
        Self::ALL.iter().any(|own| has_ending(path, own.profile().part_endings))
    }

    /// Whether only specifications have this ending.
    pub fn owns(path: &Path) -> bool {
        Self::of_path(path).is_some_and(|own| !has_ending(path, own.profile().shared_endings))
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
    spec.dialect = with_deep_stack(|| notation.reader().read(&mut spec, loader));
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

impl Specification {
    pub(crate) fn words(&self) -> Vec<Word> {
        self.notation.reader().words(self.sources.root_text())
    }

    /// Reads what an author types into a simulator: a formula of B for a B machine and otherwise of `.sets`, over the
    /// constants, variables and types of the machine at this position. Members of a given type are written as they
    /// print. Spans are offsets into `text`.
    pub fn read_expression(&self, machine: usize, text: &str, expected: &Sort) -> Result<Expr, Box<Diagnostic>> {
        let machine = self.machines.get(machine);
        with_deep_stack(|| {
            let own = self.notation.reader().typed_in(self, machine, text, expected);
            own.unwrap_or_else(|| sets::typed_in(machine, text, expected))
        })
    }
}
