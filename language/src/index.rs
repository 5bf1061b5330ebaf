//! What each name declares and where it is used. Every reader fills this, and navigation needs nothing else.

use std::sync::Arc;

use setspec_solver::Sort;

use crate::{FileId, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SymbolId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    Type,
    EnumValue,
    Definition,
    Lemma,
    Find,
    Machine,
    Constant,
    Variable,
    Axiom,
    Invariant,
    Init,
    Operation,
    Scenario,
    /// Of the definition, lemma, find or operation that is its parent.
    Parameter,
    /// Bound inside a formula.
    Local,
    /// Of the record that is its parent.
    Field,
    /// Of the operation that is its parent.
    Output,
    /// One copy of an included machine.
    Copy,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    pub name: Arc<str>,
    pub kind: SymbolKind,
    pub name_span: Span,
    /// The whole declaration.
    pub span: Span,
    /// Where the name can be used; everywhere if `None`.
    pub scope: Option<Span>,
    /// What it stands under in an outline.
    pub parent: Option<SymbolId>,
    /// The type of its value, or of its result.
    pub sort: Option<Sort>,
    /// The set that it is declared in, such as `lo..hi`.
    pub(crate) declared_in: Option<Span>,
    /// Its documentation, as plain text.
    pub doc: Option<String>,
}

impl Symbol {
    pub(crate) fn new(name: impl Into<Arc<str>>, kind: SymbolKind, name_span: Span) -> Self {
        let name = name.into();
        Self {
            name,
            kind,
            name_span,
            span: name_span,
            scope: None,
            parent: None,
            sort: None,
            declared_in: None,
            doc: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The name alone, without a prime or a prefix: what a rename replaces.
    pub span: Span,
    pub symbol: SymbolId,
    /// Whether it stands for the value after a step.
    pub writes: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Index {
    symbols: Vec<Symbol>,
    references: Vec<Reference>,
    /// Where a name is absent or unknown, with the type that it should have: `Set(Any)` for any set.
    pub(crate) holes: Vec<(Span, Sort)>,
    /// Each name after a dot, which may be empty, and what could stand there.
    pub(crate) selections: Vec<(Span, Arc<[SymbolId]>)>,
    /// Where one file names another.
    pub(crate) links: Vec<(Span, FileId)>,
    /// Each symbol that must be spelt like one of the machine that is refined, with that one.
    pub(crate) repeats: Vec<(SymbolId, SymbolId)>,
    /// Other symbols that must be spelt alike, such as the components that two Z schemas share.
    pub(crate) ties: Vec<(SymbolId, SymbolId)>,
}

impl Index {
    pub(crate) fn declare(&mut self, symbol: Symbol) -> SymbolId {
        self.symbols.push(symbol);
        SymbolId(self.symbols.len() as u32 - 1)
    }

    /// Records a use, in any order. The declaration itself is not one.
    pub(crate) fn refer(&mut self, span: Span, symbol: SymbolId, writes: bool) {
        self.references.push(Reference { span, symbol, writes });
    }

    pub(crate) fn symbol_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.0 as usize]
    }

    /// A way to forget all that is added from now on, for text that is read a second time.
    pub(crate) fn rewinder(&self) -> impl FnOnce(&mut Self) + use<> {
        let lengths = [self.symbols.len(), self.references.len(), self.holes.len(), self.selections.len()];
        move |index| {
            index.symbols.truncate(lengths[0]);
            index.references.truncate(lengths[1]);
            index.holes.truncate(lengths[2]);
            index.selections.truncate(lengths[3]);
        }
    }

    pub(crate) fn sort(&mut self) {
        self.references.sort_by_key(|reference| reference.span);
        self.references.dedup();
    }

    /// The symbol of an id that comes from this index.
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }

    pub fn symbols(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        (0..).map(SymbolId).zip(&self.symbols)
    }

    /// In the order of the text.
    pub fn references(&self) -> &[Reference] {
        &self.references
    }

    /// The symbol of the level above that this one repeats.
    pub fn above(&self, id: SymbolId) -> Option<SymbolId> {
        self.repeats.iter().find(|(own, _)| *own == id).map(|(_, above)| *above)
    }

    /// The symbol, and then all that are tied to it by their name, as across the levels of a refinement.
    pub fn namesakes(&self, id: SymbolId) -> Vec<SymbolId> {
        let mut all = vec![id];
        let links = self.repeats.iter().chain(&self.ties);
        while let Some((below, above)) = links.clone().find(|own| all.contains(&own.0) != all.contains(&own.1)) {
            all.push(if all.contains(below) { *above } else { *below });
        }
        all
    }

    /// The file whose path is under a cursor in the root file.
    pub fn file_named_at(&self, offset: usize) -> Option<FileId> {
        self.links.iter().find(|(path, _)| path.touches(FileId::ROOT, offset)).map(|(_, file)| *file)
    }

    /// The use or the declaration under a cursor.
    pub fn at(&self, file: FileId, offset: usize) -> Option<Reference> {
        let declarations = self.symbols().map(|(symbol, own)| Reference { span: own.name_span, symbol, writes: false });
        let all = self.references.iter().copied().chain(declarations);
        all.filter(|found| found.span.touches(file, offset)).min_by_key(|found| found.span.end as usize == offset)
    }
}
