//! Generic definitions, which are read again at each choice of sets.

use setspec_logic::{Term, Var};

use super::sorts::is_whole;
use super::{Checked, Checker, Generic, Instance, Local, Place, Typed, refuse};
use crate::expr::mentions_any;
use crate::types::Ty;
use crate::z::schema::Schema;
use crate::z::syntax::tree::Node;
use crate::{Expr, Name, Span, SymbolKind};

/// Where it stands, its parameters and its body.
type Definition<'d> = (Place, &'d [Name], &'d Node);

/// What reading a definition gives.
pub(super) trait Formulas {
    fn formulas(&self) -> Vec<Expr>;
}

impl Formulas for Typed {
    fn formulas(&self) -> Vec<Expr> {
        vec![self.expr.clone()]
    }
}

impl Formulas for Schema {
    fn formulas(&self) -> Vec<Expr> {
        self.exprs()
    }
}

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
    pub(super) fn at_actuals<T: Formulas>(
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
        // Inside the definition, the whole of a parameter's type is the parameter. A smaller set has no type of its own
        // here, so a variable marks where the whole was asked for.
        let (carriers, mut marks) = (self.carriers.clone(), Vec::new());
        for set in &sets {
            let ty = self.element(set)?;
            let carrier = self.carrier(&ty);
            let is_all = *set.term() == carrier || is_whole(set.term()) && carrier.is_universe();
            if let Some(sort) = self.types.sort(&ty).filter(|_| self.is_final && !is_all) {
                let mark = marks.push_mut(Var::new("`whole", 1, set.term().sort().clone()));
                self.carriers.insert(sort, Term::var(mark));
            }
        }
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
        if marks.is_empty() {
            return result;
        }
        self.carriers = carriers;
        let is_marked = |own: &Expr| {
            mentions_any(own.term(), &marks) || own.conditions(true).iter().any(|own| mentions_any(&own.term, &marks))
        };
        if result.as_ref().is_ok_and(|own| own.formulas().iter().any(is_marked)) {
            let message = format!(
                "`{}` speaks of all values of a parameter's type, so it can be taken only at a whole type.",
                name.text
            );
            return refuse(span, "Not supported", message);
        }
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
        let mut sets = Vec::new();
        let schema = self.at_actuals(name, definition, actuals, span, |this| {
            sets.clone_from(&this.formals);
            this.schema(body)
        })?;
        if sets.iter().flat_map(|set| set.free_variables()).any(|var| var.index() > 0) {
            return refuse(
                span,
                "Not supported",
                "A generic constant cannot be taken at a set that depends on a variable, or on a parameter that is less than a whole type.",
            );
        }
        let (key, sees) = ((place, sets), &self.theory.sections[self.place.section].sees);
        let known = self.instances.iter().filter(|(section, _)| sees.contains(section)).map(|(_, own)| own);
        let known = known.chain(&self.walk.instances).find(|own| self.is_final && own.key == key).cloned();
        let is_alike =
            |own: &Instance| own.key.0 == place && own.key.1.iter().map(Term::sort).eq(key.1.iter().map(Term::sort));
        if self.is_final
            && known.is_none()
            && self.instances.iter().map(|own| &own.1).chain(&self.walk.instances).any(is_alike)
        {
            let gap = format!("`{}` is taken at two sets that may be equal", name.text);
            self.theory.sections[self.place.section].gap.get_or_insert(gap);
        }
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
