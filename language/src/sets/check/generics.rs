//! Definitions with type parameters.

use std::rc::Rc;

use setspec_logic::record::field_names;
use setspec_logic::{Finiteness, Sort};

use super::Checker;
use super::frame::Unchecked;
use super::known::{Definition, Entity, EntityId, Generic, Meaning, Progress, Scope, ScopeId};
use crate::sets::syntax::tree::{Content, Header, Item, Node};
use crate::types::Ty;
use crate::{Diagnostic, Span, Symbol, SymbolKind, limits};

/// Reading a byte of text again costs as much as so many parts of an expansion.
const COST_OF_BYTE: usize = 8;

impl<'t> Checker<'t> {
    pub(super) fn generic(
        &mut self,
        entity: EntityId,
        item: &Item,
        header: &Header,
        body: &Node,
    ) -> Result<Meaning, Unchecked> {
        // A type of the same name outside may come in through another definition.
        let stand_in = |name: &Span| {
            let key = self.key(*name);
            Sort::Given(if self.find(&key).is_some() { format!("{key}'").into() } else { key.into() })
        };
        let types: Vec<_> = header.types.iter().map(stand_in).collect();
        self.frame.scope = self.scope_of_types(item, &header.types, &types);
        let signature = self.definition(item, &header.parameters, body)?;
        let mut used = Vec::new();
        for sort in signature.parameters.iter().map(|own| own.sort()).chain([signature.body.sort()]) {
            sort.visit_given(&mut |name| used.push(Sort::Given(name.clone())));
        }
        if let Some((name, _)) = header.types.iter().zip(&types).find(|(_, sort)| !used.contains(sort)) {
            let message =
                format!("No use can tell what {} is, as no parameter and no result has that type.", self.quoted(*name));
            return Err(self.reject(Diagnostic::error(*name, "Undecided type", message)));
        }
        Ok(Meaning::Generic(Rc::new(Generic { entity, types, signature, instances: Default::default() })))
    }

    fn scope_of_types(&mut self, item: &Item, names: &[Span], sorts: &[Sort]) -> ScopeId {
        let mut scope = Scope { outer: Some(self.frame.scope), ..Scope::default() };
        for (name, sort) in names.iter().zip(sorts) {
            let (set, own) = (Finiteness::finite_values(sort), Symbol::new(self.key(*name), SymbolKind::Type, *name));
            let (within, parent) = (Some(item.reach), self.frame.symbol);
            let symbol = self.index.declare(Symbol { scope: within, parent, sort: Some(set.sort().clone()), ..own });
            if let Some(twin) = scope.names.insert(self.key(*name), self.entities.len()) {
                self.fail(self.declared_twice(*name, self.index.symbol(self.entities[twin].symbol).name_span));
            }
            let progress = Progress::Done(Meaning::Fixed(set));
            self.entities.push(Entity { symbol, scope: self.scopes.len(), progress, item: None });
        }
        self.scopes.push(scope);
        self.scopes.len() - 1
    }

    /// The definition for the types that one use gives its parameters.
    pub(super) fn instance(
        &mut self,
        generic: &Generic,
        types: &[Ty],
        span: Span,
    ) -> Result<Rc<Definition>, Unchecked> {
        let sorts = types.iter().map(|ty| self.frame.types.sort(ty)).collect::<Option<Vec<_>>>();
        let sorts = sorts.ok_or_else(|| self.too_large(span))?;
        if let Some(known) = generic.instances.borrow().get(&sorts) {
            return Ok(known.clone());
        }
        let Entity { scope, item: Some(item), .. } = self.entities[generic.entity] else {
            return Err(Unchecked::HasErrors);
        };
        let Content::Formula(header, body) = &item.content else { return Err(Unchecked::HasErrors) };
        self.spend(COST_OF_BYTE * item.span.range().len(), span)?;
        let (rewind, reported, entities, scopes) =
            (self.index.rewinder(), self.diagnostics.len(), self.entities.len(), self.scopes.len());
        let instance = limits::with_deep_stack(|| {
            self.in_frame(item, scope, None, |this| {
                this.frame.scope = this.scope_of_types(item, &header.types, &sorts);
                this.definition(item, &header.parameters, body)
            })
        });
        let cause = self.diagnostics.drain(reported..).find(Diagnostic::is_error);
        rewind(&mut self.index);
        self.entities.truncate(entities);
        self.scopes.truncate(scopes);
        let Ok(instance) = instance else {
            let error = Diagnostic::error(
                span,
                "Formula too large",
                format!("{} cannot be expanded for these types.", self.quoted(item.name)),
            );
            return Err(self
                .reject(cause.into_iter().fold(error, |error, cause| error.with_related(cause.span, cause.message))));
        };
        generic.instances.borrow_mut().insert(sorts, instance.clone());
        Ok(instance)
    }
}

/// The sort with these types in place of those that stand in for them.
pub(super) fn instantiated(sort: &Sort, stand_ins: &[Sort], types: &[Ty]) -> Ty {
    let part = |part: &Sort| instantiated(part, stand_ins, types);
    match sort {
        _ if types.is_empty() => Ty::Known(sort.clone()),
        Sort::Set(element) => Ty::set(part(element)),
        Sort::Pair(parts) if field_names(sort).is_none() => Ty::pair(part(&parts.0), part(&parts.1)),
        _ => {
            stand_ins.iter().position(|own| own == sort).map_or_else(|| Ty::Known(sort.clone()), |at| types[at].clone())
        }
    }
}
