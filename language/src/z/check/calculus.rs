//! The schema calculus.

use std::sync::Arc;

use setspec_logic::Op;

use super::predicate::{connected, quantified};
use super::{Checked, Checker, refuse};
use crate::types::Ty;
use crate::z::schema::{Component, Conjunct, Schema};
use crate::z::syntax::lexer::without_strokes;
use crate::z::syntax::tree::{Binder, Combinator, Connective, Form, Node};
use crate::z::text::Text;
use crate::{Expr, Name, Span, limits};

/// The stroke of what passes between two schemas. No author can write it.
const BETWEEN: char = '″';

impl Checker<'_> {
    pub(super) fn schema(&mut self, node: &Node) -> Checked<Schema> {
        let schema = self.descend(node, |this| this.calculated(node))?;
        self.vet(&schema.predicate(node.span)).map(|()| schema)
    }

    fn calculated(&mut self, node: &Node) -> Checked<Schema> {
        let span = node.span;
        match (&node.form, node.parts.as_slice()) {
            (Form::Name(name), actuals) => self.reference(name, actuals, span),
            (Form::Bracketed, [inner]) => self.schema(inner),
            (Form::Text(count), parts) => self.schema_text(&parts[..*count], &parts[*count..]),
            (Form::Decorated(stroke), [inner]) => {
                let mut schema = self.schema(inner)?;
                if matches!(inner.bare().form, Form::Name(_)) && &**stroke == "'" {
                    schema.primed.extend(schema.made_of.iter().max());
                }
                Ok(self.decorated(schema, stroke))
            }
            (Form::Renamed(pairs), [inner]) => self.schema(inner).and_then(|schema| self.renamed(&schema, pairs, span)),
            (Form::Replaced, [inner, definitions @ ..]) => self.replaced(inner, definitions, span),
            (Form::Pre, [inner]) => {
                Ok(self.schema(inner)?.hiding(|own| own.has_stroke('\'') || own.has_stroke('!'), span))
            }
            (Form::Logic(connective), operands) => self.connected(*connective, operands, span),
            (Form::Combined(Combinator::Hide), [inner, names]) => {
                let (schema, mut hidden) = (self.schema(inner)?, Vec::new());
                for name in
                    if matches!(names.form, Form::Tuple | Form::Bracketed) { &names.parts } else { &node.parts[1..] }
                {
                    let (Form::Name(name), []) = (&name.form, name.parts.as_slice()) else {
                        return refuse(name.span, "Syntax error", "Expected the name of a component.");
                    };
                    hidden.push(self.select(&schema, name)?.var.clone());
                }
                Ok(schema.hiding(|own| hidden.contains(&own.var), span))
            }
            (Form::Combined(combinator), [first, second]) => {
                let (mut first, second) = (self.schema(first)?, self.schema(second)?);
                match combinator {
                    Combinator::Compose => self.linked(first, second, ["'", ""], span),
                    Combinator::Pipe => self.linked(first, second, ["!", "?"], span),
                    _ => {
                        self.conjoin(&mut first, second.clone(), span)?;
                        Ok(first.hiding(|own| second.component(&own.name.text).is_none(), span))
                    }
                }
            }
            (Form::Binder(binder @ (Binder::Forall | Binder::Exists | Binder::ExistsOne)), [text, body]) => {
                self.quantified(*binder, text, body, span)
            }
            _ => refuse(span, "Not a schema", "A schema is needed here."),
        }
    }

    pub(super) fn same_type(&mut self, name: &str, first: &Ty, second: &Ty, span: Span) -> Checked<()> {
        if self.types.unify(first, second) {
            return Ok(());
        }
        let (name, [first, second]) = (name.replace(BETWEEN, ""), [first, second].map(|ty| self.type_text(ty)));
        refuse(span, "Type mismatch", format!("`{name}` has both the type `{first}` and the type `{second}`."))
    }

    /// Components of one name are one.
    pub(super) fn merge(&mut self, schema: &mut Schema, component: Component, span: Span) -> Checked<()> {
        // `x`, `x'`, `x?` and `x!` mean something together only while they are spelt alike.
        let word = without_strokes(&component.name.text);
        let kin = schema.components.iter().find(|own| without_strokes(&own.name.text) == word);
        self.tie(kin.and_then(|own| own.symbol), component.symbol);
        match schema.component(&component.name.text) {
            Some(own) => self.same_type(&own.name.text, &own.ty, &component.ty, span),
            None if schema.components.len() >= limits::COMPONENTS => refuse(
                span,
                "Schema too large",
                format!("A schema may have at most {} components.", limits::COMPONENTS),
            ),
            None => {
                schema.components.push(component);
                Ok(())
            }
        }
    }

    pub(super) fn conjoin(&mut self, schema: &mut Schema, other: Schema, span: Span) -> Checked<()> {
        if other.components.iter().any(|own| own.has_stroke('\'') && schema.component(&own.name.text).is_some()) {
            self.walk.extended.extend(schema.made_of.iter().chain(&other.made_of));
        }
        self.spend(other.components.len() * schema.components.len() / 64, span)?;
        schema.draw_on(&other);
        other.components.into_iter().try_for_each(|component| self.merge(schema, component, span))?;
        other.conjuncts.into_iter().for_each(|conjunct| schema.add(conjunct));
        Ok(())
    }

    /// A component ranges over its whole type wherever its declaration need not hold.
    fn with_predicate(&self, mut schema: Schema, predicate: Conjunct) -> Schema {
        schema.conjuncts = schema.components.iter().filter_map(|own| self.confinement(own)).collect();
        schema.conjuncts.push(predicate);
        schema
    }

    fn connected(&mut self, connective: Connective, operands: &[Node], span: Span) -> Checked<Schema> {
        let (mut all, mut parts) = (Schema::default(), Vec::new());
        for operand in operands {
            let part = self.schema(operand)?;
            if connective == Connective::And {
                self.conjoin(&mut all, part, operand.span)?;
                continue;
            }
            all.draw_on(&part);
            part.components.iter().try_for_each(|own| self.merge(&mut all, own.clone(), operand.span))?;
            parts.push((part, operand.span));
        }
        // What all alternatives start with is said once, so that the state stays in sight of what is asked about it.
        let mut common = Vec::new();
        if let (Connective::Or, [(first, _), others @ ..]) = (connective, parts.as_slice()) {
            let mut passed = Schema::default();
            for own in &first.conjuncts {
                let may_rely = own.expr.is_partial() && !passed.conjuncts.is_empty();
                let is_common = others.iter().all(|(other, _)| other.says(own.term()));
                if is_common && !may_rely { &mut common } else { &mut passed.conjuncts }.push(own.clone());
            }
            for (part, _) in &mut parts {
                part.conjuncts.retain(|own| common.iter().all(|shared| shared.term() != own.term()));
            }
        }
        let texts = parts.iter().map(|(part, _)| part.text().bracketed());
        let text = match connective {
            Connective::And => return Ok(all),
            Connective::Not => Text::row(["\\lnot".into()].into_iter().chain(texts)),
            Connective::Or => Text::separated(texts, "\\lor"),
            Connective::Implies => Text::separated(texts, "\\implies"),
            Connective::Iff => Text::separated(texts, "\\iff"),
        };
        let exprs = parts.iter().map(|(part, span)| Expr::call(&[], &[], &part.predicate(*span), Vec::new(), *span));
        let mut schema = self.with_predicate(
            all,
            Conjunct::of_parts(connected(connective, exprs.collect(), span), text, parts.iter().map(|own| &own.0)),
        );
        let last = schema.conjuncts.pop();
        common.into_iter().chain(last).for_each(|conjunct| schema.add(conjunct));
        Ok(schema)
    }

    fn quantified(&mut self, binder: Binder, text: &Node, body: &Node, span: Span) -> Checked<Schema> {
        let mut range = self.schema(text)?;
        let body = self.within(&range, |this| this.schema(body))?;
        let (bound, mut body) = (range.clone(), self.decorated(body, ""));
        let is_bound = |own: &Component| bound.component(&own.name.text).is_some();
        if binder == Binder::Exists {
            self.conjoin(&mut range, body, span)?;
            return Ok(range.hiding(is_bound, span));
        }
        body.components
            .iter()
            .filter(|own| is_bound(own))
            .try_for_each(|own| self.merge(&mut range, own.clone(), span))?;
        let word = if binder == Binder::Forall { "\\forall" } else { "\\exists₁" };
        let text = Text::row([word.into(), range.names(), "|".into(), range.text(), "@".into(), body.text()]);
        let predicate =
            Conjunct::of_parts(quantified(binder, &range, body.predicate(span), span), text, [&range, &body]);
        body.components.retain(|own| !is_bound(own));
        body.draw_on(&range);
        Ok(self.with_predicate(body, predicate))
    }

    fn select<'s>(&mut self, schema: &'s Schema, name: &Name) -> Checked<&'s Component> {
        let Some(component) = schema.component(&name.text) else {
            return refuse(name.span, "Unknown component", format!("This schema has no component `{}`.", name.text));
        };
        self.refer(name, component.symbol);
        Ok(component)
    }

    fn renamed(&mut self, schema: &Schema, pairs: &[(Name, Name)], span: Span) -> Checked<Schema> {
        for (position, (_, old)) in pairs.iter().enumerate() {
            self.select(schema, old)?;
            if pairs[..position].iter().any(|(_, earlier)| earlier.text == old.text) {
                return refuse(old.span, "Renamed twice", format!("`{}` is renamed twice.", old.text));
            }
        }
        let new_name = |name: &str| pairs.iter().find(|(_, old)| *old.text == *name).map(|(new, _)| new);
        let mut result = schema.renamed(self.level, |name| new_name(name).map_or(name, |new| &new.text).to_owned());
        for (mut component, old) in std::mem::take(&mut result.components).into_iter().zip(&schema.components) {
            if let Some(new) = new_name(&old.name.text) {
                let symbol = self.declare(new, crate::SymbolKind::Local, new.span);
                self.note_type(symbol, &component.ty);
                (component.name, component.symbol) = (new.clone(), Some(symbol));
            }
            self.merge(&mut result, component, span)?;
        }
        Ok(result)
    }

    /// `S[x := e]`
    fn replaced(&mut self, inner: &Node, definitions: &[Node], span: Span) -> Checked<Schema> {
        let (schema, mut fixed) = (self.schema(inner)?, Schema::default());
        for (name, value) in self.definitions(definitions)? {
            let component = self.select(&schema, name)?.clone();
            self.expect(&value.ty, &component.ty, value.expr.span())?;
            let text = Text::row([(*name.text).into(), "=".into(), Text::at(self.tokens, value.expr.span())]);
            let equation = Expr::new(Op::Equal, [Expr::leaf(component.term(), name.span), value.expr], span);
            fixed.conjuncts.push(Conjunct::new(equation, text));
            fixed.components.push(component);
        }
        let vars = fixed.vars();
        self.conjoin(&mut fixed, schema, span)?;
        Ok(fixed.hiding(|own| vars.contains(&own.var), span))
    }

    /// Hides what the first gives out, with the one stroke, and the second takes in, with the other.
    fn linked(&mut self, first: Schema, second: Schema, [given, taken]: [&str; 2], span: Span) -> Checked<Schema> {
        let stems = first.components.iter().filter_map(|own| own.name.text.strip_suffix(given));
        let stems: Vec<Arc<str>> =
            stems.filter(|stem| second.component(&format!("{stem}{taken}")).is_some()).map(Arc::from).collect();
        let between = |stroke: &str, name: &str| match name.strip_suffix(stroke) {
            Some(stem) if stems.iter().any(|own| **own == *stem) => format!("{stem}{BETWEEN}"),
            _ => name.to_owned(),
        };
        let mut both = first.renamed(self.level, |name| between(given, name));
        self.conjoin(&mut both, second.renamed(self.level, |name| between(taken, name)), span)?;
        Ok(both.hiding(|own| own.has_stroke(BETWEEN), span))
    }
}
