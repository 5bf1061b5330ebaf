//! What is known while one item is checked: its local names, its types, and what it has used.

use setspec_solver::{Term, Var};

use super::Checker;
use super::draft::Draft;
use super::known::{Frame, Local, ScopeId};
use crate::sets::syntax::tree::{Declaration, Health, Item};
use crate::types::{Ty, View};
use crate::{Diagnostic, Span, Symbol, SymbolId, SymbolKind};

/// Why an item has no formula.
pub(super) enum Unchecked {
    /// They are reported.
    HasErrors,
    /// A plain clause on the item with errors that it uses.
    Blocked(String),
}

/// Where newly declared locals can be used, and what they are.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub kind: SymbolKind,
    pub until: u32,
    pub is_placeholder: bool,
}

impl<'t> Checker<'t> {
    /// Checks an item in a frame of its own, in the middle of any other.
    pub(super) fn in_frame<T>(
        &mut self,
        item: &Item,
        scope: ScopeId,
        symbol: Option<SymbolId>,
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (has_errors, is_guessed) = (item.health != Health::Sound, item.health == Health::Guessed);
        let outer =
            std::mem::replace(&mut self.frame, Frame { scope, symbol, has_errors, is_guessed, ..Frame::default() });
        let result = check(self);
        self.frame = outer;
        result
    }

    /// Ends inference. If it succeeds, every local has its variable and the drafts can be lowered.
    pub(super) fn settle(&mut self) -> Result<(), Unchecked> {
        let frame = &mut self.frame;
        let mut too_large = None;
        for local in frame.locals.iter_mut().filter(|local| local.term.is_none()) {
            let sort = frame.types.sort(&local.ty);
            let symbol = self.index.symbol_mut(local.symbol);
            let var = sort.clone().map(|sort| Var::new(symbol.name.clone(), local.index, sort));
            local.term = var.as_ref().map(Term::var);
            frame.placeholders.extend(var.filter(|var| local.is_placeholder && var.sort().involves_sets()));
            too_large = too_large.or(sort.is_none().then_some(local.span));
            symbol.sort = sort;
        }
        for (span, ty) in frame.holes.drain(..).filter(|(_, ty)| !matches!(frame.types.view(ty), View::Unknown(_))) {
            self.index.holes.extend(frame.types.sort(&ty).map(|sort| (span, sort)));
        }
        match (&frame.blocker, too_large) {
            _ if frame.has_errors => Err(Unchecked::HasErrors),
            (Some(name), _) => Err(Unchecked::Blocked(format!("it uses `{name}`, which has errors"))),
            (None, Some(span)) => Err(self.too_large(span)),
            (None, None) => Ok(()),
        }
    }

    pub(super) fn too_large(&mut self, span: Span) -> Unchecked {
        let message = format!("The type of this has more than {} parts.", crate::limits::TYPE_SIZE);
        self.reject(Diagnostic::error(span, "Formula too large", message))
    }

    pub(super) fn reject(&mut self, error: Diagnostic) -> Unchecked {
        self.fail(error);
        Unchecked::HasErrors
    }

    /// Brings `x, y: D, S: E` into scope. Gives the locals and the set of each group.
    pub(super) fn bind_all(&mut self, declarations: &[Declaration], binding: Binding) -> (Vec<Vec<usize>>, Vec<Draft>) {
        let first = self.frame.locals.len();
        let group = |declaration: &Declaration| {
            let set = self.infer(&declaration.set);
            let element = self.element(&set, "a declaration");
            let locals =
                declaration.names.iter().map(|name| self.bind(*name, element.clone(), set.span, binding, first));
            (locals.collect(), set)
        };
        declarations.iter().map(group).unzip()
    }

    /// Locals from position `siblings` on are declared together with this one.
    pub(super) fn bind(&mut self, name: Span, ty: Ty, set: Span, binding: Binding, siblings: usize) -> usize {
        let (key, position) = (self.key(name), self.frame.locals.len());
        let hides = self.frame.visible.insert(key.clone(), position);
        if let Some(twin) = hides.filter(|hidden| *hidden >= siblings) {
            self.fail(self.declared_twice(name, self.frame.locals[twin].span));
        }
        let symbol = self.index.declare(Symbol {
            span: name.to(set),
            scope: Some(if set.start < set.end {
                Span { start: set.end + 1, end: binding.until.max(set.end + 1), ..name }
            } else {
                name
            }),
            parent: self.frame.symbol,
            declared_in: Some(set),
            ..Symbol::new(&*key, binding.kind, name)
        });
        let index = hides.map_or(1, |hidden| self.frame.locals[hidden].index + 1);
        let is_placeholder = binding.is_placeholder;
        self.frame.locals.push(Local { key, span: name, symbol, ty, hides, index, is_placeholder, term: None });
        position
    }

    pub(super) fn unbind(&mut self, groups: &[Vec<usize>]) {
        for local in groups.iter().flatten().rev().map(|position| &self.frame.locals[*position]) {
            match local.hides {
                Some(hidden) => self.frame.visible.insert(local.key.clone(), hidden),
                None => self.frame.visible.remove(&local.key),
            };
        }
    }
}
