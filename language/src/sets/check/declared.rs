//! What a declared name means: a definition, an enumeration or its value, a constant or a variable.

use std::rc::Rc;
use std::sync::Arc;

use setspec_solver::{Constructor, DataType, Op, Sort, Term, Value, Var};

use super::Checker;
use super::frame::Unchecked;
use super::known::{Definition, EntityId, Meaning, Sight, Source};
use super::terms::is_whole_type;
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Content, Declaration, Item, Node, Pattern, Variant};
use crate::types::{Ty, fits};
use crate::{Condition, Diagnostic, Expr, Span, StateVariable, Variable, limits};

impl<'t> Checker<'t> {
    pub(super) fn work_out(&mut self, entity: EntityId, item: &'t Item, source: Source<'t>) -> Meaning {
        let (scope, symbol) = (self.entities[entity].scope, self.entities[entity].symbol);
        let name = self.index.symbol(symbol).name_span;
        let is_state = item.keyword.kind == TokenKind::Var;
        let meaning = self.in_frame(item, scope, Some(symbol), |this| match (source, &item.content) {
            (Source::Variant(owner, tag), _) => Ok(variant(&this.meaning(owner, name), tag)),
            (Source::First(group), _) => {
                this.member_set(group, is_state).map(|set| this.member(name, group, is_state, set))
            }
            (Source::Sibling(first, group), _) => match this.meaning(first, name) {
                Meaning::Member(first) => Ok(this.member(name, group, is_state, first.set.clone())),
                _ => Ok(Meaning::Broken),
            },
            (Source::Item, Content::Enum(variants)) => this.enumeration(item, variants),
            (Source::Item, Content::Declarations(fields)) => this.record(item, fields),
            (Source::Item, Content::Formula(header, body)) if !header.types.is_empty() => {
                this.generic(entity, item, header, body)
            }
            (Source::Item, Content::Formula(header, body)) => {
                this.definition(item, &header.parameters, body).map(Meaning::Definition)
            }
            (Source::Item, _) => Ok(Meaning::Broken),
        });
        meaning.unwrap_or(Meaning::Broken)
    }

    pub(super) fn definition(
        &mut self,
        item: &Item,
        parameters: &[Declaration],
        body: &Node,
    ) -> Result<Rc<Definition>, Unchecked> {
        self.frame.allowed = (Sight::Step, "a definition");
        let (groups, sets) = self.bind_parameters(item, parameters);
        let body = self.infer(body);
        if let Some(symbol) = self.frame.symbol {
            self.index.symbol_mut(symbol).sort = self.frame.types.sort(&body.ty);
        }
        self.settle()?;
        let (mut conditions, (parameters, parts)) = (Vec::new(), self.packed(&groups)?);
        let sets = self.lower_all(sets)?;
        for membership in self.memberships(&groups, sets)? {
            let requirement = format!("{} needs {}", self.quoted(item.name), self.quoted(membership.span()));
            let membership = membership.substitute(&parts);
            conditions.extend(membership.conditions(true));
            conditions.push(Condition::new(item.name, requirement, membership.term().clone()));
        }
        let (parameters, body) =
            (parameters.into_iter().map(|own| own.var).collect(), self.lower(body)?.substitute(&parts));
        let (seen, primed) = (self.frame.seen, std::mem::take(&mut self.frame.primed));
        Ok(Rc::new(Definition { parameters, conditions, body, seen, primed }))
    }

    fn enumeration(&mut self, item: &Item, variants: &[Variant]) -> Result<Meaning, Unchecked> {
        if variants.is_empty() {
            self.fail(Diagnostic::error(item.name, "Empty type", "An enumeration needs at least one value."));
        }
        let constructors = variants.iter().map(|variant| {
            let fields: Vec<_> = variant.fields.iter().map(|field| self.payload(field)).collect();
            let payload = fields.into_iter().flatten().take(limits::TYPE_SIZE).reduce(Sort::pair);
            Constructor { name: self.key(variant.name).into(), payload }
        });
        let constructors = constructors.collect();
        self.settle()?;
        let sort = Sort::Data(Arc::new(DataType { name: self.key(item.name).into(), constructors }));
        if !fits(&sort, &mut { limits::TYPE_SIZE }) {
            return Err(self.too_large(item.name));
        }
        Ok(Meaning::Fixed(Term::new(Op::Universe(sort), [])))
    }

    /// The type of the data that a value carries.
    fn payload(&mut self, field: &Node) -> Option<Sort> {
        let set = self.infer(field);
        self.element(&set, "a value's data");
        let set = self.settle().and_then(|()| self.lower(set)).ok()?;
        let element = set.sort().element()?;
        if !is_whole_type(set.term()) {
            let ours = crate::print::Dialect::sort(&crate::print::Sets, element);
            let message =
                format!("A value's data needs a whole type, but {} is only part of `{ours}`.", self.quoted(field.span));
            self.fail(Diagnostic::error(field.span, "Not a type", message).with_replacement(&ours));
        }
        Some(element.clone())
    }

    fn member_set(&mut self, group: &Declaration, is_state: bool) -> Result<Expr, Unchecked> {
        self.frame.allowed =
            if is_state { (Sight::State, "a variable's set") } else { (Sight::Constants, "a constant's set") };
        let set = self.infer(&group.set);
        let element = self.element(&set, "a declaration");
        group.patterns.iter().for_each(|pattern| drop(self.typed_pattern(pattern, &element, &mut |_, _, _| ())));
        self.settle()?;
        self.range(set)
    }

    fn member(&mut self, name: Span, group: &Declaration, is_state: bool, set: Expr) -> Meaning {
        let holds_name = |own: &&Pattern<Span>| matches!(own, Pattern::Tuple(_, span) if span.contains(name));
        let (pattern, mut ty) = (group.patterns.iter().find(holds_name), Ty::Known(set.term().element_sort().clone()));
        if let Some(pattern) = pattern {
            self.typed_pattern(pattern, &ty.clone(), &mut |_, own, part| {
                ty = if own == name { part } else { ty.clone() }
            });
        }
        let (name, Some(sort)) = (self.name(name), self.frame.types.sort(&ty)) else { return Meaning::Broken };
        let variable = StateVariable::new(Variable { var: Var::new(name.text.clone(), 0, sort), name });
        Meaning::member(variable, is_state, set, pattern.cloned())
    }
}

/// One value of the enumeration that `owner` is the set of.
pub(super) fn variant(owner: &Meaning, tag: u32) -> Meaning {
    let Meaning::Fixed(all) = owner else { return Meaning::Broken };
    let Some(sort) = all.sort().element() else { return Meaning::Broken };
    match sort.constructors().get(tag as usize) {
        Some(Constructor { payload: None, .. }) => Meaning::Fixed(Term::constant(Value::Data(tag, None), sort.clone())),
        Some(_) => Meaning::Constructor(sort.clone(), tag),
        None => Meaning::Broken,
    }
}
