//! Names and types: from syntax trees to the typed specification.
//!
//! A formula takes two passes. [`infer`] resolves its names and gives a [`draft::Draft`], whose types may have unknown
//! parts. [`lower`] turns a draft without errors into an [`crate::Expr`]. Items come in any order, so what a name declares is
//! checked when it is first needed.

mod application;
mod binders;
mod branches;
mod built_ins;
mod declared;
mod draft;
mod frame;
mod generics;
mod includes;
mod infer;
mod items;
mod known;
mod lower;
mod machine;
mod names;
mod operators;
mod records;
mod refines;
mod scenario;
mod sequences;
mod terms;
mod typed_in;

use std::borrow::Cow;
use std::sync::Arc;

pub(crate) use built_ins::BUILT_INS;
use known::{Entity, Frame, MachineEntry, Scope};
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Op, Sort, Term};
pub(super) use typed_in::typed_in;
use unicode_normalization::UnicodeNormalization;

use super::uses::Module;
use crate::{Diagnostic, Index, Name, Span, Specification, SymbolId, limits};

/// Gives the sorts that the text uses as sequences.
pub(super) fn modules(modules: &[Module], spec: &mut Specification) -> FxHashSet<Sort> {
    let mut texts = vec![""; spec.sources.files().len()];
    modules.iter().for_each(|module| texts[module.file.index()] = &module.text);
    let mut checker = Checker::new(texts);
    let mut scopes = Vec::new();
    for module in modules {
        let scope = checker.declare_module(module, &scopes);
        scopes.push(scope);
        // Only the last module, the root, has results.
        (spec.claims, spec.machines) = checker.module(module, scope);
    }
    spec.diagnostics.append(&mut checker.diagnostics);
    spec.index = checker.index;
    checker.sequence_sorts
}

struct Checker<'t> {
    /// By file.
    texts: Vec<&'t str>,
    entities: Vec<Entity<'t>>,
    scopes: Vec<Scope<'t>>,
    machines: Vec<MachineEntry<'t>>,
    /// The fields of each record.
    fields: FxHashMap<Sort, Arc<[SymbolId]>>,
    sequence_sorts: FxHashSet<Sort>,
    /// The item that is being checked.
    frame: Frame<'t>,
    /// How many items wait for the one that is being checked.
    waiting: u32,
    expansion: usize,
    included_names: usize,
    /// `Int`, which most declarations have.
    integers: Term,
    index: Index,
    diagnostics: Vec<Diagnostic>,
}

impl<'t> Checker<'t> {
    fn new(texts: Vec<&'t str>) -> Self {
        let (entities, scopes, diagnostics) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            texts,
            entities,
            scopes,
            machines: Vec::new(),
            fields: FxHashMap::default(),
            sequence_sorts: FxHashSet::default(),
            included_names: 0,
            frame: Frame::default(),
            waiting: 0,
            expansion: 0,
            integers: Term::new(Op::Universe(Sort::Int), []),
            index: Index::default(),
            diagnostics,
        }
    }

    fn written(&self, span: Span) -> &'t str {
        self.texts.get(span.file.index()).and_then(|text| text.get(span.range())).unwrap_or_default()
    }

    /// A short quotation of the text, for a message.
    fn quoted(&self, span: Span) -> String {
        format!("`{}`", crate::diagnostic::abridged(self.written(span)))
    }

    /// A name in the form that is compared: an accent may be saved with its letter or after it.
    fn key(&self, name: Span) -> Cow<'t, str> {
        let written = self.written(name);
        if written.is_ascii() { written.into() } else { written.nfc().collect() }
    }

    fn name(&self, span: Span) -> Name {
        Name::new(self.key(span), span)
    }

    fn is_reporting(&self) -> bool {
        self.diagnostics.len() < limits::DIAGNOSTICS
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.is_reporting() || diagnostic.is_error() && self.diagnostics.last().is_some_and(|last| !last.is_error())
        {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error in the item that is being checked, which then has no results.
    fn fail(&mut self, error: Diagnostic) {
        self.frame.has_errors = true;
        if !self.frame.is_guessed {
            self.report(error);
        }
    }
}
