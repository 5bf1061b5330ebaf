//! Free types.

use std::rc::Rc;
use std::sync::Arc;

use setspec_logic::build::{auxiliary, comprehension, lambda};
use setspec_logic::{Arrow, Constructor, DataType, Op, Sort, Term, Value, Var};

use super::sorts::is_whole;
use super::{Checked, Checker, Local, Meaning, Typed};
use crate::types::Ty;
use crate::z::schema::{Component, Conjunct, Schema};
use crate::z::syntax::tree::Node;
use crate::z::text::Text;
use crate::{Condition, Expr, Name, Span, SymbolKind};

type Branch = (Name, Option<Node>);

impl Checker<'_> {
    pub(super) fn free_type(&mut self, name: &Name, branches: &[Branch], span: Span) -> Checked<()> {
        let symbol = self.declare(name, SymbolKind::Type, span);
        self.owner = Some(symbol);
        let symbols: Vec<_> =
            branches.iter().map(|(own, _)| self.declare(own, SymbolKind::EnumValue, own.span)).collect();
        self.require_new(branches.iter().map(|(own, _)| own).chain([name]))?;
        if branches.iter().any(|(_, set)| set.as_ref().is_some_and(|set| set.mentions(&name.text))) {
            return self.recursive_type(name, branches, span);
        }
        let sets = self.twice(|_| {}, |this| this.payloads(branches))?;
        // This says nothing, but all that follows rests on the sets being well defined.
        let defined = Expr::derived(
            Term::truth(true),
            Vec::from_iter(sets.iter().flatten().map(|own| own.expr.clone())),
            Vec::new(),
            span,
        );
        self.state_instances(&[]);
        if defined.is_partial() {
            self.state_constants(
                name,
                &Schema { conjuncts: vec![Conjunct::new(defined, Text::default())], ..Schema::default() },
                span,
            );
        }
        let constructor = |((name, _), set): (&Branch, &Option<Typed>)| Constructor {
            name: name.text.clone(),
            payload: set.as_ref().map(|set| set.term().element_sort().clone()),
        };
        let constructors = branches.iter().zip(&sets).map(constructor).collect();
        let data = Sort::Data(Arc::new(DataType { name: self.constant_name(&name.text).into(), constructors }));
        let (var, member) = auxiliary("member", data.clone());
        let limits = sets.iter().zip(0..).filter_map(|(set, tag)| {
            let set = set.as_ref().map(Typed::term).filter(|set| !is_whole(set))?;
            Some(Term::unary(Op::Is(tag), &member).implies(&Term::unary(Op::Payload(tag), &member).is_in(set)))
        });
        let limits: Vec<_> = limits.collect();
        if !limits.is_empty() {
            self.carriers.insert(data.clone(), comprehension([var], limits));
        }
        let ty = Ty::Known(data.clone());
        self.note_type(symbol, &Ty::set(ty.clone()));
        self.define(name, Meaning::Value(Typed::new(Ty::set(ty.clone()), Expr::leaf(self.carrier(&ty), name.span))));
        for ((((name, _), set), symbol), tag) in branches.iter().zip(sets).zip(symbols).zip(0..) {
            let value = || Expr::leaf(Term::constant(Value::Data(tag, None), data.clone()), name.span);
            let meaning = match set {
                Some(set) => Meaning::Constructor { data: data.clone(), tag, domain: Rc::new(set) },
                None => Meaning::Value(Typed::new(ty.clone(), value())),
            };
            self.note_type(symbol, &ty);
            self.define(name, meaning);
        }
        Ok(())
    }

    fn payloads(&mut self, branches: &[Branch]) -> Checked<Vec<Option<Typed>>> {
        let mut set = |node: &Node| self.expression(node).and_then(|set| self.element(&set).map(|_| set));
        branches.iter().map(|(_, node)| node.as_ref().map(&mut set).transpose()).collect()
    }

    pub(super) fn constructor(&mut self, data: &Sort, tag: u32, domain: &Typed, span: Span) -> Typed {
        let from = self.element(domain).unwrap_or(Ty::Error);
        let term = lambda(domain.term(), |payload| Term::unary(Op::Construct(data.clone(), tag), payload));
        Typed::new(Ty::relation(from, Ty::Known(data.clone())), Expr::leaf(term, span))
    }

    pub(super) fn constructed(
        &mut self,
        data: &Sort,
        tag: u32,
        domain: &Typed,
        payload: Typed,
        span: Span,
    ) -> Checked<Typed> {
        let from = self.element(domain)?;
        self.expect(&payload.ty, &from, payload.expr.span())?;
        let fits =
            || Condition::new(span, "a constructor needs a value from its set", payload.term().is_in(domain.term()));
        let conditions = Vec::from_iter((!is_whole(domain.term())).then(fits));
        let term = Term::unary(Op::Construct(data.clone(), tag), payload.term());
        Ok(Typed::new(Ty::Known(data.clone()), Expr::derived(term, [payload.expr], conditions, span)))
    }

    /// No sort is recursive, so the type is some set with constants that are injective, disjoint and exhaustive.
    fn recursive_type(&mut self, name: &Name, branches: &[Branch], span: Span) -> Checked<()> {
        let mut whole = self.abstract_type(&Name::new(self.constant_name(&name.text), name.span));
        (whole.name, whole.symbol) = (name.clone(), self.owner);
        let sets = self.twice(
            |_| {},
            |this| {
                this.locals.push(Local::of(&whole));
                this.payloads(branches)
            },
        )?;
        let (all, member) = (Expr::leaf(whole.term(), name.span), self.element(&Local::of(&whole).value)?);
        let (mut schema, mut parts) = (Schema { components: vec![whole], ..Schema::default() }, Vec::new());
        for ((name, _), set) in branches.iter().zip(sets) {
            let from = set.as_ref().map(|set| self.element(set)).transpose()?;
            let ty = from.map_or(member.clone(), |from| Ty::relation(from, member.clone()));
            let var = Var::new(self.constant_name(&name.text), 0, self.sort(&ty));
            let own = Term::var(&var);
            parts.push(if set.is_some() { Term::unary(Op::Range, &own) } else { Term::singleton(&own) });
            if let Some(set) = set {
                let injections =
                    Op::Relations(Arrow { functional: true, injective: true, total: true, surjective: false });
                let sides = [Expr::leaf(own, name.span), Expr::new(injections, [set.expr, all.clone()], span)];
                schema.conjuncts.push(Conjunct {
                    expr: Expr::new(Op::In, sides, span),
                    text: Text::default(),
                    is_declaration: true,
                    is_inherited: false,
                });
            }
            schema.components.push(Component { name: name.clone(), ty, var, symbol: None });
        }
        let split = Term::all([Term::new(Op::Disjoint, parts.clone()), Term::new(Op::Union, parts).equals(all.term())]);
        schema.conjuncts.push(Conjunct::new(Expr::leaf(split, span), Text::default()));
        self.state_constants(name, &schema, span);
        let gap = format!("induction on the recursive type `{}` is not supported", name.text);
        self.theory.sections[self.place.section].gap.get_or_insert(gap);
        Ok(())
    }
}
