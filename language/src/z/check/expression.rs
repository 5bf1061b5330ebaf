//! Expressions.

use setspec_logic::build::{apply, domain, listed, pair_parts};
use setspec_logic::record::field;
use setspec_logic::sequence::Sequence;
use setspec_logic::{Integer, Op, Term};

use super::sorts::{all_records, numbered, record_type};
use super::{Checked, Checker, Fault, Generic, Meaning, Typed, refuse};
use crate::types::{Ty, View};
use crate::z::syntax::symbols::{Role, tool};
use crate::z::syntax::tree::{Binder, Form, Node};
use crate::{Condition, Expr, Name, Span, SymbolId, limits};

/// The value under a name, at the place of that name.
fn used(value: Typed, span: Span) -> Typed {
    let expr = match value.term().args().is_empty() && !value.expr.is_partial() {
        true => Expr::leaf(value.term().clone(), span),
        false => Expr::call(&[], &[], &value.expr, Vec::new(), span),
    };
    Typed { expr, ..value }
}

impl Checker<'_> {
    pub(super) fn expression(&mut self, node: &Node) -> Checked<Typed> {
        let value = self.descend(node, |this| this.value(node))?;
        if !self.types.is_within_limit(&value.ty) {
            return refuse(
                node.span,
                "Type too large",
                format!("A type may have at most {} parts.", limits::TYPE_SIZE),
            );
        }
        self.vet(&value.expr).map(|()| value)
    }

    pub(super) fn expressions(&mut self, nodes: &[Node]) -> Checked<Vec<Typed>> {
        nodes.iter().map(|node| self.expression(node)).collect()
    }

    fn value(&mut self, node: &Node) -> Checked<Typed> {
        let span = node.span;
        match (&node.form, node.parts.as_slice()) {
            // For fuzz these braces hold a schema text. For ISO Z they hold one member.
            (Form::Set, [only]) if !self.is_iso && self.is_reference(only) => {
                let schema = self.schema(only)?;
                self.comprehension(&schema, std::slice::from_ref(only), None, span)
            }
            _ if self.is_schema(node) => {
                let schema = self.schema(node)?;
                self.bindings(&schema, span)
            }
            (Form::Name(name), actuals) => self.named(name, actuals, span),
            (Form::Number(digits), _) => match Integer::parse(digits, 10).filter(|_| digits.len() <= limits::DIGITS) {
                Some(number) => Ok(Typed::new(Ty::INT, Expr::leaf(Term::int(number), span))),
                None => {
                    refuse(span, "Number too long", format!("A number may have at most {} digits.", limits::DIGITS))
                }
            },
            (Form::Bracketed, [inner]) => self.expression(inner),
            (Form::Tuple, parts) => self.expressions(parts).map(|parts| self.tuple(parts, span)),
            (Form::Product, factors) => self.product(factors, span),
            (Form::Set | Form::Sequence | Form::Bag, members) => self.display(&node.form, members, span),
            (Form::Binding, definitions) => {
                let fields = self.definitions(definitions)?;
                Ok(self.binding(fields.into_iter().map(|(name, value)| (name.text.clone(), value)).collect(), span))
            }
            (Form::Apply, [function, argument]) => match (&function.form, function.parts.is_empty()) {
                (Form::Name(name), true) => self.named_application(name, function.span, argument, span),
                _ => {
                    let (function, argument) = (self.expression(function)?, self.expression(argument)?);
                    self.application(function, argument, span)
                }
            },
            (Form::Operation(role @ (Role::Function | Role::Generic), name), operands) => {
                match tool(&name.text).filter(|_| !self.is_declared(&name.text)) {
                    Some(tool) => self.expressions(operands).and_then(|operands| self.use_tool(tool, operands, span)),
                    None if *role == Role::Generic => self.named(name, operands, span),
                    None => {
                        let (function, operands) = (self.named(name, &[], name.span)?, self.expressions(operands)?);
                        self.application(function, self.tuple(operands, span), span)
                    }
                }
            }
            (Form::Select(name), [whole]) => self.expression(whole).and_then(|whole| self.selection(whole, name, span)),
            (Form::Theta, [schema]) => self.theta(schema, span),
            (Form::If, [condition, then, otherwise]) => {
                let (condition, then) = (self.predicate(condition)?, self.expression(then)?);
                let otherwise = self.expression(otherwise)?;
                self.expect(&otherwise.ty, &then.ty, otherwise.expr.span())?;
                Ok(Typed::new(then.ty, Expr::new(Op::If, [condition, then.expr, otherwise.expr], span)))
            }
            (Form::Binder(Binder::Let), [text, body]) => self.with_definitions(text, |this| this.expression(body)),
            (Form::Binder(binder @ (Binder::Set | Binder::Lambda | Binder::Mu)), [text, body @ ..]) => {
                self.construction(*binder, text, body.first(), span)
            }
            _ => refuse(span, "Type mismatch", "An expression is needed here."),
        }
    }

    pub(super) fn named(&mut self, name: &Name, actuals: &[Node], span: Span) -> Checked<Typed> {
        let (value, symbol) = self.lookup(name, actuals, None, span)?;
        self.refer(name, symbol);
        Ok(value)
    }

    /// If the name is free in a theorem, it gets the symbol `like`.
    pub(super) fn lookup(
        &mut self,
        name: &Name,
        actuals: &[Node],
        like: Option<SymbolId>,
        span: Span,
    ) -> Checked<(Typed, Option<SymbolId>)> {
        let (value, symbol) = match (self.local(&name.text), self.global(&name.text)) {
            (Some(local), _) => {
                // Inside its own generic definition, a constant may be written with the parameters.
                let actuals = self.expressions(actuals)?;
                if actuals.is_empty() || actuals.iter().map(Typed::term).eq(&self.formals) {
                    return Ok((used(local.value, span), local.symbol));
                }
                (local.value, local.symbol)
            }
            (_, Some(global)) => match global.meaning {
                Meaning::Value(value) => (value, global.symbol),
                Meaning::Constructor { data, tag, domain } => {
                    (self.constructor(&data, tag, &domain, span), global.symbol)
                }
                Meaning::Generic { kind: kind @ (Generic::Abbreviation | Generic::Constant), formals, body } => {
                    let value = self.generic_value(name, kind, (global.place, formals, body), actuals, span)?;
                    return Ok((used(value, span), global.symbol));
                }
                Meaning::Broken => return Err(Fault::Inherited(name.text.clone())),
                _ => return refuse(span, "Type mismatch", format!("`{}` is a schema, and has no value.", name.text)),
            },
            _ if let Some(tool) = tool(&name.text).filter(|_| like.is_none()) => {
                return Ok((self.tool_value(tool, actuals, span)?, None));
            }
            _ => self.free_name(name, like).map(|local| (local.value, local.symbol))?,
        };
        if !actuals.is_empty() {
            return refuse(span, "Not generic", format!("`{}` takes no sets in square brackets.", name.text));
        }
        Ok((used(value, span), symbol))
    }

    fn named_application(&mut self, name: &Name, place: Span, argument: &Node, span: Span) -> Checked<Typed> {
        let is_plain = |types: &str| types.split(' ').count() == 2;
        let own = tool(&name.text).filter(|own| own.fixity.is_none() && is_plain(own.types));
        if let Some(tool) = own.filter(|_| !self.is_declared(&name.text)) {
            return self.expression(argument).and_then(|argument| self.use_tool(tool, vec![argument], span));
        }
        let global = self.global(&name.text).filter(|_| self.local(&name.text).is_none());
        let (function, argument) = (self.named(name, &[], place)?, self.expression(argument)?);
        match global.map(|own| own.meaning) {
            Some(Meaning::Constructor { data, tag, domain }) => self.constructed(&data, tag, &domain, argument, span),
            _ => self.application(function, argument, span),
        }
    }

    fn application(&mut self, function: Typed, argument: Typed, span: Span) -> Checked<Typed> {
        let (from, to) = (self.types.fresh(), self.types.fresh());
        if !self.types.unify(&function.ty, &Ty::relation(from.clone(), to.clone())) {
            let message = format!("This has the type `{}`, so it cannot be applied.", self.type_text(&function.ty));
            let error = crate::Diagnostic::error(function.expr.span(), "Not a function", message);
            return Err(error.with_hint("If a new predicate starts after it, write `\\\\` between the two.").into());
        }
        self.expect(&argument.ty, &from, argument.expr.span())?;
        let (relation, point) = (function.term().clone(), argument.term().clone());
        let positions = self.length(&function).map(|length| Sequence { term: relation.clone(), length }.positions());
        let operands = [function.expr, argument.expr];
        if positions.is_none() && !self.facts.is_function(&relation) {
            return Ok(Typed::new(to, Expr::new(Op::Apply, operands, span)));
        }
        let is_inside = point.is_in(&positions.unwrap_or_else(|| domain(&relation)));
        let condition = Condition::new(span, "a function needs an argument in its domain", is_inside);
        Ok(Typed::new(to, Expr::derived(apply(&relation, &point), operands, vec![condition], span)))
    }

    fn product(&mut self, factors: &[Node], span: Span) -> Checked<Typed> {
        let factors = self.expressions(factors)?;
        let elements = factors.iter().map(|own| self.element(own)).collect::<Checked<Vec<_>>>()?;
        let exprs: Vec<_> = factors.into_iter().map(|own| own.expr).collect();
        Ok(match all_records(&numbered(exprs.iter().map(|own| own.term().clone()))).filter(|_| exprs.len() > 2) {
            Some(term) => {
                let ty = record_type(numbered(elements).iter().map(|(name, ty)| (name, ty)));
                Typed::new(Ty::set(ty), Expr::derived(term, exprs, Vec::new(), span))
            }
            None => Typed::new(Ty::set(Ty::tuple(elements)), Expr::new(Op::Product, exprs, span)),
        })
    }

    fn display(&mut self, form: &Form, members: &[Node], span: Span) -> Checked<Typed> {
        let (ty, members) = (self.hole(), self.expressions(members)?);
        members.iter().try_for_each(|member| self.expect(&member.ty, &ty, member.expr.span()))?;
        let (sort, terms) = (self.sort(&ty), Vec::from_iter(members.iter().map(|own| own.term().clone())));
        let exprs: Vec<_> = members.into_iter().map(|own| own.expr).collect();
        let (ty, term, length) = match form {
            Form::Set if !exprs.is_empty() => return Ok(Typed::new(Ty::set(ty), Expr::new(Op::Listed, exprs, span))),
            Form::Set => (Ty::set(ty), listed(terms, sort), None),
            Form::Bag => {
                (Ty::relation(ty, Ty::INT), super::sequences::items(&Sequence::of_items(&terms, sort).term), None)
            }
            _ => {
                let Sequence { term, length } = Sequence::of_items(&terms, sort);
                (Ty::relation(Ty::INT, ty), term, Some(length))
            }
        };
        Ok(Typed { ty, expr: Expr::derived(term, exprs, Vec::new(), span), length })
    }

    fn selection(&mut self, whole: Typed, name: &Name, span: Span) -> Checked<Typed> {
        let [first, second] = pair_parts(whole.term());
        let part = match (self.types.view(&whole.ty), &*name.text) {
            (View::Pair(ty, _), "1") => Some((ty, first)),
            (View::Pair(_, ty), "2") => Some((ty, second)),
            (View::Record(fields), _) => (fields.iter().find(|(own, _)| *own == name.text))
                .map(|(_, ty)| (ty.clone(), field(whole.term(), &name.text).unwrap_or(first))),
            _ => None,
        };
        let Some((ty, term)) = part else {
            let message = format!("The type `{}` has no component `{}`.", self.type_text(&whole.ty), name.text);
            return refuse(name.span, "Unknown component", message);
        };
        let fields = self.fields.get(&self.sort(&whole.ty)).filter(|_| self.is_final).into_iter().flatten();
        let symbol = fields.filter(|own| own.name.text == name.text).find_map(|own| own.symbol);
        self.refer(name, symbol);
        Ok(Typed::new(ty, Expr::derived(term, [whole.expr], Vec::new(), span)))
    }
}
