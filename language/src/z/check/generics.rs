//! Generic definitions, which are read again at each choice of sets.

use super::{Checked, Checker, Generic, Instance, Local, Place, Typed, refuse};
use crate::types::Ty;
use crate::z::schema::Schema;
use crate::z::syntax::tree::Node;
use crate::{Expr, Name, Span, SymbolKind};

/// Where it stands, its parameters and its body.
type Definition<'d> = (Place, &'d [Name], &'d Node);

impl<'d> Checker<'d> {
    /// Brings a paragraph's own parameters into scope, as types about which nothing is known.
    pub(super) fn open_formals(&mut self, formals: &[Name]) -> Checked<Schema> {
        let mut all = Schema::default();
        for name in formals {
            if all.component(&name.text).is_some() {
                return refuse(name.span, "Declared twice", format!("`{}` is a parameter twice.", name.text));
            }
            // A recursive free type of this name is another type.
            let mut own = self.abstract_type(&Name::new(format!("{}`", name.text), name.span));
            (own.name, own.symbol) = (name.clone(), Some(self.declare(name, SymbolKind::Local, name.span)));
            self.locals.push(Local::of(&own));
            self.formals.push(own.term());
            all.components.push(own);
        }
        Ok(all)
    }

    /// Where no sets are written, each is the whole of a type that the text around decides.
    pub(super) fn at_actuals<T>(
        &mut self,
        name: &Name,
        (place, formals, _): Definition<'d>,
        actuals: &[Node],
        span: Span,
        read: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let mut sets = self.expressions(actuals)?;
        while actuals.is_empty() && sets.len() < formals.len() {
            let ty = self.hole();
            sets.push(Typed::new(Ty::set(ty.clone()), Expr::leaf(self.carrier(&ty), span)));
        }
        if sets.len() != formals.len() {
            let message = format!("`{}` takes {} in square brackets, not {}.", name.text, formals.len(), sets.len());
            return refuse(span, "Wrong number of sets", message);
        }
        sets.iter().try_for_each(|set| self.element(set).map(drop))?;
        let terms = sets.iter().map(|own| own.term().clone()).collect();
        let local = |(name, value): (&Name, Typed)| Local {
            name: name.text.clone(),
            value,
            symbol: self.symbols.get(&name.span).copied(),
        };
        let locals = formals.iter().zip(sets).map(local).collect();
        let outer = (
            std::mem::replace(&mut self.locals, locals),
            std::mem::replace(&mut self.formals, terms),
            std::mem::replace(&mut self.place, place),
            self.walk.free.take(),
        );
        let result = read(self);
        (self.locals, self.formals, self.place, self.walk.free) = outer;
        result
    }

    pub(super) fn generic_value(
        &mut self,
        name: &Name,
        kind: Generic,
        definition @ (place, _, body): Definition<'d>,
        actuals: &[Node],
        span: Span,
    ) -> Checked<Typed> {
        if kind == Generic::Abbreviation {
            return self.at_actuals(name, definition, actuals, span, |this| this.expression(body));
        }
        let (schema, sets) =
            self.at_actuals(name, definition, actuals, span, |this| Ok((this.schema(body)?, this.formals.clone())))?;
        if sets.iter().flat_map(|set| set.free_variables()).any(|var| var.index() > 0) {
            return refuse(
                span,
                "Not supported",
                "A generic constant cannot be taken at a set that depends on a variable.",
            );
        }
        let (key, sees) = ((place, sets), &self.theory.sections[self.place.section].sees);
        let known = self.instances.iter().filter(|(section, _)| sees.contains(section)).map(|(_, own)| own);
        let known = known.chain(&self.walk.instances).find(|own| self.is_final && own.key == key).cloned();
        let instance = known.unwrap_or_else(|| {
            let number = self.instances.len() + self.walk.instances.len() + 1;
            let mut constants = schema.renamed(0, |own| format!("{own}[{number}]"));
            constants
                .components
                .iter_mut()
                .zip(&schema.components)
                .for_each(|(own, plain)| own.name = plain.name.clone());
            self.walk.instances.push_mut(Instance { name: name.clone(), key, schema: constants }).clone()
        });
        match instance.schema.component(&name.text).zip(schema.component(&name.text)) {
            Some((constant, own)) => Ok(Typed::new(own.ty.clone(), Expr::leaf(constant.term(), span))),
            None => Err(self.unknown(name)),
        }
    }
}
