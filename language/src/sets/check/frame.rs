//! What is known while one item is checked: its local names, its types, and what it has used.

use setspec_solver::{Term, Var};

use super::Checker;
use super::draft::Draft;
use super::known::{Frame, Group, Local, ScopeId};
use crate::sets::syntax::tree::{Declaration, Health, Item, Pattern};
use crate::types::{Ty, View};
use crate::{Diagnostic, Span, Symbol, SymbolId, SymbolKind, limits};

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
        let message = format!("The type of this has more than {} parts.", limits::TYPE_SIZE);
        self.reject(Diagnostic::error(span, "Formula too large", message))
    }

    pub(super) fn reject(&mut self, error: Diagnostic) -> Unchecked {
        self.fail(error);
        Unchecked::HasErrors
    }

    /// Brings `x, y: D, S: E` into scope. Gives the locals and the set of each group.
    /// Locals from position `first` on are declared together with these.
    pub(super) fn bind_all(
        &mut self,
        declarations: &[Declaration],
        binding: Binding,
        first: usize,
    ) -> (Vec<Group>, Vec<Draft>) {
        let group = |declaration: &Declaration| {
            let set = self.infer(&declaration.set);
            let element = self.element(&set, "a declaration");
            let mut bind = |pattern| {
                self.typed_pattern(pattern, &element, &mut |this, name, ty| {
                    let local = this.bind(name, ty, set.span, binding, first);
                    let declared_in = Some(set.span).filter(|_| matches!(pattern, Pattern::Name(_)));
                    this.index.symbol_mut(this.frame.locals[local].symbol).declared_in = declared_in;
                    local
                })
            };
            (declaration.patterns.iter().map(&mut bind).collect(), set)
        };
        declarations.iter().map(group).unzip()
    }

    /// Splits the type as the pattern does, and hands each name its part.
    pub(super) fn typed_pattern<T>(
        &mut self,
        pattern: &Pattern<Span>,
        ty: &Ty,
        name: &mut dyn FnMut(&mut Self, Span, Ty) -> T,
    ) -> Pattern<T> {
        let (parts, span) = match pattern {
            Pattern::Name(own) => return Pattern::Name(name(self, *own, ty.clone())),
            Pattern::Tuple(parts, span) => (parts, *span),
        };
        let types: Vec<_> = parts.iter().map(|_| self.frame.types.fresh()).collect();
        let tuple = Ty::tuple(types.iter().take(limits::TYPE_SIZE).cloned());
        if parts.len() > limits::TYPE_SIZE || !self.frame.types.unify(ty, &tuple) {
            let message = format!(
                "{} needs a tuple of {} parts, but stands for {}.",
                self.quoted(span),
                parts.len(),
                self.described(ty)
            );
            self.fail(Diagnostic::error(span, "Wrong type", message));
            self.frame.types.spoil(&tuple);
        }
        Pattern::Tuple(parts.iter().zip(&types).map(|(part, ty)| self.typed_pattern(part, ty, name)).collect(), span)
    }

    /// Locals from position `siblings` on are declared together with this one.
    pub(super) fn bind(&mut self, name: Span, ty: Ty, set: Span, binding: Binding, siblings: usize) -> usize {
        let (key, position) = (self.key(name), self.frame.locals.len());
        let hides = self.frame.visible.insert(key.clone(), position);
        if let Some(twin) = hides.filter(|hidden| *hidden >= siblings && key != "_") {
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

    pub(super) fn unbind(&mut self, groups: &[Group]) {
        for local in locals(groups).into_iter().rev().map(|position| &self.frame.locals[position]) {
            match local.hides {
                Some(hidden) => self.frame.visible.insert(local.key.clone(), hidden),
                None => self.frame.visible.remove(&local.key),
            };
        }
    }
}

pub(super) fn locals(groups: &[Group]) -> Vec<usize> {
    groups.iter().flatten().flat_map(Pattern::names).collect()
}
