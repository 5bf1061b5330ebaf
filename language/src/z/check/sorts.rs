//! Z's types as sorts, and the set of all values of a type.
//!
//! A generic parameter or a recursive free type is a type of its own, but its values are some set of integers, which
//! may be empty or infinite. A free type has only those values of its sort whose payloads lie in the declared sets.

use std::sync::Arc;

use setspec_logic::record::{field_names, record, record_sort, records};
use setspec_logic::{Arrow, Op, Sort, Term, Var};

use super::{Checked, Checker, Typed, refuse};
use crate::types::{Ty, View};
use crate::z::printing;
use crate::z::schema::{Component, Conjunct};
use crate::{Expr, Name, Span};

/// No name of an author's starts with this.
const ABSTRACT: char = '`';

fn erased(sort: &Sort) -> Sort {
    match sort {
        Sort::Given(name) if name.starts_with(ABSTRACT) => Sort::Int,
        Sort::Set(element) => Sort::set(erased(element)),
        Sort::Pair(parts) => Sort::pair(erased(&parts.0), erased(&parts.1)),
        _ => sort.clone(),
    }
}

/// Whether it holds the values of a type of its own.
pub(super) fn is_abstract(var: &Var) -> bool {
    var.name().starts_with(ABSTRACT)
}

/// Whether the set has every value of its sort, by its form.
pub(super) fn is_whole(set: &Term) -> bool {
    match set.op() {
        Op::Subsets | Op::Product => set.args().iter().all(is_whole),
        Op::Relations(arrow) => *arrow == Arrow::default() && set.args().iter().all(is_whole),
        _ => set.is_universe(),
    }
}

/// Two parts are a pair. More are a record, since `(a, b, c)` is not `((a, b), c)`.
pub(super) fn numbered<T>(parts: impl IntoIterator<Item = T>) -> Vec<(Arc<str>, T)> {
    (1..).map(|number: usize| number.to_string().into()).zip(parts).collect()
}

pub(super) fn record_type<'n>(fields: impl IntoIterator<Item = (&'n Arc<str>, &'n Ty)>) -> Ty {
    let mut fields: Vec<_> = fields.into_iter().map(|(name, ty)| (name.clone(), ty.clone())).collect();
    fields.sort_by(|left, right| left.0.cmp(&right.0));
    Ty::Record(fields.into())
}

impl Checker<'_> {
    pub(super) fn sort(&self, ty: &Ty) -> Sort {
        self.types.sort(ty).map_or(Sort::Bool, |sort| erased(&sort))
    }

    /// A new type, and the variable that holds its values.
    pub(super) fn abstract_type(&mut self, name: &Name) -> Component {
        let own: Arc<str> = format!("{ABSTRACT}{}", name.text).into();
        let (sort, var) = (Sort::Given(own.clone()), Var::new(own, 0, Sort::set(Sort::Int)));
        self.carriers.insert(sort.clone(), Term::var(&var));
        Component { name: name.clone(), ty: Ty::Known(Sort::set(sort)), var, symbol: None }
    }

    pub(super) fn carrier(&self, ty: &Ty) -> Term {
        self.values(&self.types.sort(ty).unwrap_or(Sort::Bool))
    }

    fn values(&self, sort: &Sort) -> Term {
        let is_narrowed = || sort.involves(&mut |part| self.carriers.contains_key(part));
        match sort {
            _ if let Some(carrier) = self.carriers.get(sort) => carrier.clone(),
            Sort::Set(element) if is_narrowed() => Term::unary(Op::Subsets, &self.values(element)),
            Sort::Pair(parts) if is_narrowed() => {
                Term::new(Op::Product, [&parts.0, &parts.1].map(|own| self.values(own)))
            }
            _ => Term::universe(&erased(sort)),
        }
    }

    /// That a component has a value of its type, unless every value of its sort is one.
    pub(super) fn confinement(&self, component: &Component) -> Option<Conjunct> {
        let carrier = Some(self.carrier(&component.ty)).filter(|carrier| !carrier.is_universe())?;
        let expr = Expr::leaf(component.term().is_in(&carrier), component.name.span);
        Some(Conjunct { expr, text: "true".into(), is_declaration: true, is_inherited: false })
    }

    pub(super) fn type_text(&self, ty: &Ty) -> String {
        self.types.sketch(ty, "_").map_or_else(|| "…".to_owned(), |sort| printing::sort(&sort))
    }

    pub(super) fn expect(&mut self, found: &Ty, expected: &Ty, span: Span) -> Checked<()> {
        if self.types.unify(found, expected) {
            return Ok(());
        }
        let [found, expected] = [found, expected].map(|ty| self.type_text(ty));
        refuse(span, "Type mismatch", format!("This has the type `{found}`, where `{expected}` is needed."))
    }

    /// The type of the members.
    pub(super) fn element(&mut self, set: &Typed) -> Checked<Ty> {
        if let View::Set(element) = self.types.view(&set.ty) {
            return Ok(element);
        }
        let element = self.types.fresh();
        self.expect(&set.ty, &Ty::set(element.clone()), set.expr.span()).map(|()| element)
    }

    pub(super) fn tuple(&self, parts: Vec<Typed>, span: Span) -> Typed {
        match <[Typed; 2]>::try_from(parts) {
            Ok([first, second]) => {
                Typed::new(Ty::pair(first.ty, second.ty), Expr::new(Op::Pair, [first.expr, second.expr], span))
            }
            Err(mut parts) if parts.len() == 1 => parts.remove(0),
            Err(parts) => self.binding(numbered(parts), span),
        }
    }

    pub(super) fn binding(&self, mut fields: Vec<(Arc<str>, Typed)>, span: Span) -> Typed {
        let operands: Vec<_> = fields.iter().map(|(_, own)| own.expr.clone()).collect();
        fields.sort_by(|left, right| left.0.cmp(&right.0));
        let ty = record_type(fields.iter().map(|(name, own)| (name, &own.ty)));
        let term = record(fields.iter().map(|(_, own)| own.term().clone()), &self.sort(&ty));
        Typed::new(ty, Expr::derived(term, operands, Vec::new(), span))
    }
}

/// The records whose fields lie in these sets.
pub(super) fn all_records(sets: &[(Arc<str>, Term)]) -> Option<Term> {
    let sort = record_sort(sets.iter().map(|(name, set)| (&**name, set.element_sort().clone())).collect())?;
    let of_field = |field: &str| sets.iter().find(|(name, _)| **name == *field).map(|(_, set)| set.clone());
    Some(records(field_names(&sort)?.into_iter().filter_map(of_field), &sort))
}
