//! Scopes, and the index of names.

use std::sync::Arc;

use setspec_logic::Var;

use super::{Checked, Checker, Fault, Global, Local, Meaning, Typed};
use crate::types::Ty;
use crate::z::schema::{Component, Schema};
use crate::{Diagnostic, Expr, Name, Span, Symbol, SymbolId, SymbolKind};

impl Local {
    pub(super) fn of(component: &Component) -> Self {
        let value = Typed::new(component.ty.clone(), Expr::leaf(component.term(), component.name.span));
        Self { name: component.name.text.clone(), value, symbol: component.symbol }
    }
}

impl<'d> Checker<'d> {
    fn visible(&self, name: &str) -> impl Iterator<Item = &Global<'d>> {
        let sees = &self.theory.sections[self.place.section].sees;
        let all = self.globals.get(name).into_iter().flatten();
        all.filter(|own| own.place.paragraph < self.place.paragraph && sees.contains(&own.place.section))
    }

    /// A name that is declared twice has no meaning.
    pub(super) fn global(&self, name: &str) -> Option<Global<'d>> {
        let mut all = self.visible(name);
        let first = all.next()?.clone();
        Some(if all.next().is_some() { Global { meaning: Meaning::Broken, ..first } } else { first })
    }

    pub(super) fn local(&self, name: &str) -> Option<Local> {
        let free = || self.walk.free.iter().flatten().find(|own| *own.name.text == *name).map(Local::of);
        self.locals.iter().rfind(|own| *own.name == *name).cloned().or_else(free)
    }

    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.local(name).is_some() || self.visible(name).next().is_some()
    }

    /// The names of one paragraph must differ from each other, and from all that are in scope.
    pub(super) fn require_new<'n>(&self, names: impl IntoIterator<Item = &'n Name>) -> Checked<()> {
        let mut seen = rustc_hash::FxHashSet::default();
        for name in names {
            let earlier = self.visible(&name.text).next();
            if earlier.is_some() || !seen.insert(&name.text) || self.implied.contains(&name.text) {
                let message = format!("`{}` has a meaning already.", name.text);
                let error = Diagnostic::error(name.span, "Declared twice", message);
                return Err(match earlier.and_then(|own| own.symbol) {
                    Some(symbol) => error.with_related(self.index.symbol(symbol).name_span, "first declared here"),
                    None => error,
                }
                .into());
            }
        }
        Ok(())
    }

    pub(super) fn define(&mut self, name: &Name, meaning: Meaning<'d>) {
        let global = Global { meaning, symbol: self.symbols.get(&name.span).copied(), place: self.place };
        self.globals.entry(name.text.clone()).or_default().push(global);
    }

    /// Sections that do not see each other may use one name, so a constant's variable needs more than that.
    pub(super) fn constant_name(&self, name: &str) -> String {
        self.globals.get(name).map_or_else(|| name.to_owned(), |others| format!("{name}#{}", others.len()))
    }

    /// One place declares one symbol, however often it is read.
    pub(super) fn declare(&mut self, name: &Name, kind: SymbolKind, span: Span) -> SymbolId {
        let parent = self.owner;
        let symbol = || Symbol { span, parent, ..Symbol::new(name.text.clone(), kind, name.span) };
        *self.symbols.entry(name.span).or_insert_with(|| self.index.declare(symbol()))
    }

    pub(super) fn note_type(&mut self, symbol: SymbolId, ty: &Ty) {
        if self.is_final && self.index.symbol(symbol).sort.is_none() {
            self.index.symbol_mut(symbol).sort = self.types.sort(ty);
        }
    }

    pub(super) fn refer(&mut self, name: &Name, symbol: Option<SymbolId>) {
        if let Some(symbol) = symbol.filter(|_| !name.span.range().is_empty()) {
            self.index.refer(name.span, symbol, name.text.ends_with('\''));
        }
    }

    /// Notes that two declarations must be spelt alike.
    pub(super) fn tie(&mut self, first: Option<SymbolId>, second: Option<SymbolId>) {
        if let Some((first, second)) = first.zip(second).filter(|(first, second)| first != second)
            && self.ties.insert((first.max(second), first.min(second)))
        {
            self.index.ties.push((first, second));
        }
    }

    pub(super) fn component(&self, name: &Name, ty: Ty, symbol: Option<SymbolId>) -> Component {
        Component { name: name.clone(), var: Var::new(name.text.clone(), self.level, self.sort(&ty)), ty, symbol }
    }

    /// Reads something that stands only where the schema's predicate holds, with its components in scope.
    pub(super) fn within<T>(&mut self, schema: &Schema, read: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let (count, facts) = (self.locals.len(), self.facts.clone());
        self.locals.extend(schema.components.iter().map(Local::of));
        schema.conjuncts.iter().for_each(|own| self.facts.learn(own.term()));
        self.level += 1;
        let result = read(self);
        self.locals.truncate(count);
        (self.level, self.facts) = (self.level - 1, facts);
        result
    }

    /// A theorem of Z/EVES holds for all values of the names that it does not declare.
    pub(super) fn free_name(&mut self, name: &Name, symbol: Option<SymbolId>) -> Checked<Local> {
        if self.walk.free.is_none() || name.text.starts_with('\\') {
            return Err(self.unknown(name));
        }
        let (ty, symbol) = (self.hole(), symbol.unwrap_or_else(|| self.declare(name, SymbolKind::Local, name.span)));
        let var = Var::new(name.text.clone(), 1, self.sort(&ty));
        let component = Component { name: name.clone(), ty, var, symbol: Some(symbol) };
        self.note_type(symbol, &component.ty);
        self.walk.free.get_or_insert_default().push(component.clone());
        Ok(Local::of(&component))
    }

    pub(super) fn unknown(&self, name: &Name) -> Fault {
        let error = Diagnostic::error(name.span, "Unknown name", format!("Nothing is named `{}` here.", name.text));
        let mut known: Vec<&Arc<str>> = self.globals.keys().filter(|own| self.is_declared(own)).collect();
        known.sort_unstable();
        let known = self.locals.iter().map(|own| &own.name).chain(known).map(|own| &**own);
        // A fix would have to be written in LaTeX, and keep the strokes.
        Diagnostic { fixes: Vec::new(), ..error.with_suggestion(&name.text, known) }.into()
    }
}
