//! Schema texts and references, and the use of a schema as a predicate, a set or a binding.

use std::sync::Arc;

use setspec_logic::record::fields;
use setspec_logic::{Op, Term, Var};

use super::predicate::declared_in;
use super::sorts::{all_records, record_type};
use super::{Checked, Checker, Fault, Generic, Meaning, Typed, refuse};
use crate::expr::mentions_any;
use crate::types::Ty;
use crate::z::schema::{Conjunct, Schema};
use crate::z::syntax::lexer::{is_stroke, without_strokes};
use crate::z::syntax::tree::{Binder, Connective, Form, Node};
use crate::z::text::Text;
use crate::{Diagnostic, Expr, Name, Span, SymbolKind};

impl Checker<'_> {
    /// The name of a schema at the start of this one, and the strokes after it.
    fn split<'n>(&self, name: &'n str) -> Option<(&'n str, &'n str)> {
        let is_schema = |name: &str| match self.global(name).map(|own| own.meaning) {
            _ if self.local(name).is_some() => Some(false),
            Some(meaning) => Some(matches!(
                meaning,
                Meaning::Schema(_) | Meaning::Generic { kind: Generic::Schema, .. } | Meaning::Broken
            )),
            None => name.starts_with(['Δ', 'Ξ']).then_some(true).filter(|_| !name.ends_with(is_stroke)),
        };
        let ends = (without_strokes(name).len()..=name.len()).rev().filter(|end| name.is_char_boundary(*end));
        let mut splits = ends.map(|end| name.split_at(end));
        // `\Delta S_1` may be about a schema whose name has the stroke.
        let is_about_schema =
            |own: &str| own.strip_prefix(['Δ', 'Ξ']).is_some_and(|state| self.global(state).is_some());
        splits.find_map(|split| {
            is_schema(split.0).or(is_about_schema(split.0).then_some(true)).map(|is| is.then_some(split))
        })?
    }

    pub(super) fn is_reference(&self, node: &Node) -> bool {
        match (&node.form, node.parts.first()) {
            (Form::Name(name), _) => self.split(&name.text).is_some(),
            (Form::Decorated(_) | Form::Renamed(_), Some(inner)) => self.is_reference(inner),
            _ => false,
        }
    }

    pub(super) fn is_schema(&self, node: &Node) -> bool {
        match (&node.form, node.parts.last()) {
            (Form::Name(_), _) => self.is_reference(node),
            (
                Form::Text(_) | Form::Pre | Form::Combined(_) | Form::Decorated(_) | Form::Renamed(_) | Form::Replaced,
                _,
            ) => true,
            (
                Form::Bracketed | Form::Logic(_) | Form::Binder(Binder::Forall | Binder::Exists | Binder::ExistsOne),
                Some(last),
            ) => self.is_schema(last),
            _ => false,
        }
    }

    pub(super) fn reference(&mut self, name: &Name, actuals: &[Node], span: Span) -> Checked<Schema> {
        let Some((base, strokes)) = self.split(&name.text) else {
            return match self.is_declared(&name.text) {
                true => refuse(span, "Not a schema", format!("`{}` is not a schema.", name.text)),
                false => Err(self.unknown(name)),
            };
        };
        let name = Name::new(base, name.span);
        let Some(global) = self.global(base) else {
            let schema = self.implied_schema(&name, actuals, span)?;
            return Ok(self.decorated(schema, strokes));
        };
        self.refer(&name, global.symbol);
        let schema = match global.meaning {
            Meaning::Schema(position) if actuals.is_empty() => {
                let mut schema = self.theory.schemas[position].schema.clone();
                self.spend(schema.conjuncts.iter().map(|own| own.term().size() as usize).sum::<usize>() / 8, span)?;
                self.walk.used.push(position);
                schema.conjuncts.iter_mut().for_each(|own| own.is_inherited = true);
                schema.made_of.push(position);
                schema.primed.extend((strokes == "'").then_some(position));
                schema
            }
            Meaning::Generic { formals, body, .. } => {
                self.at_actuals(&name, (global.place, formals, body), actuals, span, |this| this.schema(body))?
            }
            Meaning::Broken => return Err(Fault::Inherited(name.text)),
            _ => return refuse(span, "Not generic", format!("`{base}` takes no sets in square brackets.")),
        };
        Ok(self.decorated(schema, strokes))
    }

    pub(super) fn decorated(&self, schema: Schema, strokes: &str) -> Schema {
        schema.renamed(self.level, |name| format!("{name}{strokes}"))
    }

    /// A Delta or a Xi that the text does not define.
    fn implied_schema(&mut self, name: &Name, actuals: &[Node], span: Span) -> Checked<Schema> {
        let state = Name::new(name.text.trim_start_matches(['Δ', 'Ξ']), name.span);
        let mut both = self.reference(&state, actuals, span)?;
        self.implied.insert(name.text.clone());
        let mut after = self.decorated(both.clone(), "'");
        after.primed.extend(self.global(&state.text).and_then(|own| match own.meaning {
            Meaning::Schema(position) => Some(position),
            _ => None,
        }));
        let unchanged = after.components.iter().zip(&both.components).map(|(new, old)| {
            let sides = [new, old].map(|own| Expr::leaf(own.term(), span));
            let text = Text::row([&*new.name.text, "=", &*old.name.text].map(Text::from));
            Conjunct::new(Expr::new(Op::Equal, sides, span), text)
        });
        let unchanged: Vec<_> = unchanged.filter(|_| name.text.starts_with('Ξ')).collect();
        self.conjoin(&mut both, after, span)?;
        both.conjuncts.extend(unchanged);
        Ok(both)
    }

    /// No declaration sees the names of another.
    pub(super) fn schema_text(&mut self, declarations: &[Node], lines: &[Node]) -> Checked<Schema> {
        let mut schema = Schema::default();
        for node in declarations {
            let part = match (&node.form, node.parts.as_slice()) {
                (Form::Declaration(names), [set]) => self.declaration(names, false, set, node.span)?,
                (Form::Definition(name), [value]) => {
                    self.declaration(std::slice::from_ref(name), true, value, node.span)?
                }
                _ => self.schema(node)?,
            };
            self.conjoin(&mut schema, part, node.span)?;
        }
        let said =
            self.within(&schema, |this| lines.iter().map(|line| this.line(line)).collect::<Checked<Vec<_>>>())?;
        let after: Vec<_> =
            schema.components.iter().filter(|own| own.has_stroke('\'')).map(|own| own.var.clone()).collect();
        for part in said {
            if part.conjuncts.iter().any(|line| mentions_any(line.term(), &after)) {
                self.walk.extended.extend(schema.made_of.iter().chain(&part.made_of));
            }
            schema.draw_on(&part);
            part.conjuncts.into_iter().for_each(|conjunct| schema.add(conjunct));
        }
        Ok(schema)
    }

    fn declaration(&mut self, names: &[Name], is_equation: bool, node: &Node, span: Span) -> Checked<Schema> {
        let (given, mut schema) = (self.expression(node)?, Schema::default());
        let ty = if is_equation { given.ty.clone() } else { self.element(&given)? };
        for name in names {
            let kind = match self.level == 1 && self.walk.depth <= 1 {
                true if name.text.ends_with('?') => SymbolKind::Parameter,
                true if name.text.ends_with('!') => SymbolKind::Output,
                true => SymbolKind::Variable,
                false => SymbolKind::Local,
            };
            let symbol = self.declare(name, kind, span);
            self.note_type(symbol, &ty);
            let component = self.component(name, ty.clone(), Some(symbol));
            let member = Expr::leaf(component.term(), name.span);
            let (sign, expr) = match is_equation {
                true => ("=", Some(Expr::new(Op::Equal, [member, given.expr.clone()], span))),
                false => ("\\in", declared_in(member, &given.expr, span)),
            };
            let text = Text::row([(*name.text).into(), sign.into(), Text::at(self.tokens, node.span)]);
            schema.conjuncts.extend(expr.map(|expr| Conjunct {
                expr,
                text,
                is_declaration: !is_equation,
                is_inherited: false,
            }));
            self.merge(&mut schema, component, span)?;
        }
        Ok(schema)
    }

    /// The conjuncts of one line of a predicate, as a schema without components.
    fn line(&mut self, node: &Node) -> Checked<Schema> {
        let mut said = Schema::default();
        match &node.bare().form {
            Form::Logic(Connective::And) => {
                for part in &node.bare().parts {
                    let part = self.descend(part, |this| this.line(part))?;
                    said.draw_on(&part);
                    said.conjuncts.extend(part.conjuncts);
                }
            }
            _ if self.is_reference(node) => return self.asserted(node),
            _ => said.conjuncts.push(Conjunct::new(self.predicate(node)?, Text::at(self.tokens, node.span))),
        }
        Ok(said)
    }

    /// What the names in scope hold for each component, after these strokes.
    fn in_scope(&mut self, schema: &Schema, strokes: &str, span: Span) -> Checked<Vec<Typed>> {
        let mut values = Vec::new();
        for component in &schema.components {
            let name = Name::new(format!("{}{strokes}", component.name.text), span);
            if self.walk.free.is_none() && !self.is_declared(&name.text) {
                let message = format!("This needs its component `{}` to be declared here.", name.text);
                return Err(Diagnostic::error(span, "Unknown name", message).into());
            }
            let (value, symbol) = self.lookup(&name, &[], component.symbol, span)?;
            self.same_type(&name.text, &value.ty, &component.ty, span)?;
            self.tie(symbol, component.symbol);
            values.push(value);
        }
        Ok(values)
    }

    /// The predicate of a schema, said of the names in scope. The result has no components.
    pub(super) fn asserted(&mut self, node: &Node) -> Checked<Schema> {
        let mut schema = self.schema(node)?;
        let values = self.in_scope(&schema, "", node.span)?;
        let replacements: Vec<_> = schema.vars().into_iter().zip(values.iter().map(|own| own.term().clone())).collect();
        schema.conjuncts.iter_mut().for_each(|own| own.expr = own.expr.substitute(&replacements));
        // A name from `\LET` brings the conditions of its value.
        let partial: Vec<_> = values.into_iter().map(|own| own.expr).filter(Expr::is_partial).collect();
        if !partial.is_empty() {
            let defined = Expr::derived(Term::truth(true), partial, Vec::new(), node.span);
            let whole = Expr::new(Op::And, [defined, schema.predicate(node.span)], node.span);
            schema.conjuncts = vec![Conjunct::new(whole, schema.text())];
        }
        Ok(Schema { components: Vec::new(), ..schema })
    }

    pub(super) fn theta(&mut self, mut node: &Node, span: Span) -> Checked<Typed> {
        let mut strokes = String::new();
        while let (Form::Decorated(stroke), [inner]) = (&node.form, node.parts.as_slice()) {
            strokes.insert_str(0, stroke);
            node = inner;
        }
        let schema = match &node.form {
            Form::Name(name) if let Some((base, own)) = self.split(&name.text) => {
                strokes.insert_str(0, own);
                self.reference(&Name::new(base, name.span), &node.parts, node.span)?
            }
            Form::Renamed(_) => {
                return refuse(span, "Not supported", "Tools disagree on the binding of a renamed schema.");
            }
            _ => self.schema(node)?,
        };
        self.binding_type(&schema, span)?;
        let names = schema.components.iter().map(|own| own.name.text.clone());
        let values = self.in_scope(&schema, &strokes, span)?;
        Ok(self.binding(names.zip(values).collect(), span))
    }

    fn binding_type(&mut self, schema: &Schema, span: Span) -> Checked<Ty> {
        if schema.components.is_empty() {
            return refuse(span, "Not supported", "A schema without components cannot be used as a value.");
        }
        let ty = record_type(schema.components.iter().map(|own| (&own.name.text, &own.ty)));
        if self.is_final {
            self.fields.entry(self.sort(&ty)).or_insert_with(|| schema.components.clone());
        }
        Ok(ty)
    }

    /// The set of a schema's bindings.
    pub(super) fn bindings(&mut self, schema: &Schema, span: Span) -> Checked<Typed> {
        let ty = self.binding_type(schema, span)?;
        let record = Var::new("`binding", self.level, self.sort(&ty));
        let expr = match declared_sets(schema).and_then(|sets| all_records(&sets)) {
            _ if schema.conjuncts.is_empty() => Expr::leaf(Term::universe(record.sort()), span),
            Some(product) => Expr::leaf(product, span),
            None => {
                let whole = Term::var(&record);
                let parts = fields(&whole).into_iter();
                let parts: Vec<_> =
                    parts.filter_map(|(name, term)| Some((schema.component(name)?.var.clone(), term))).collect();
                Expr::new(Op::Comprehension([record].into()), [schema.predicate(span).substitute(&parts)], span)
            }
        };
        Ok(Typed::new(Ty::set(ty), expr))
    }
}

/// The set of each component, where the schema says no more than that.
fn declared_sets(schema: &Schema) -> Option<Vec<(Arc<str>, Term)>> {
    let mut sets: Vec<_> =
        schema.components.iter().map(|own| (own.name.text.clone(), Term::universe(own.var.sort()))).collect();
    for conjunct in &schema.conjuncts {
        let (Op::In, [member, set]) = (conjunct.term().op(), conjunct.term().args()) else { return None };
        let position = schema.components.iter().position(|own| member.as_var() == Some(&own.var))?;
        let is_fixed = !conjunct.expr.is_partial() && schema.components.iter().all(|own| !set.mentions(&own.var));
        (is_fixed && std::mem::replace(&mut sets[position].1, set.clone()).is_universe()).then_some(())?;
    }
    Some(sets)
}
