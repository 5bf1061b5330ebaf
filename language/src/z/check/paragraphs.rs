//! Takes the paragraphs in turn. One that has an error is left out, and so is all that uses its names.

use std::sync::Arc;

use setspec_logic::{Sort, Term};

use super::{Checked, Checker, Fault, Generic, Local, Meaning, Place, Typed, refuse};
use crate::types::Ty;
use crate::z::schema::Schema;
use crate::z::syntax::Document;
use crate::z::syntax::tree::{Form, Item, Node, Paragraph};
use crate::z::theory::{Axiom, Named, Section};
use crate::{Diagnostic, Expr, Formula, Name, Span, SymbolKind};

/// Schemas are shown with no more lines than this.
const MOST_SHOWN: usize = 60;

impl<'d> Checker<'d> {
    pub(in crate::z) fn new(document: &'d Document) -> Self {
        let mut checker = Self { tokens: &document.tokens, is_iso: document.is_iso, ..Self::default() };
        let first = Section { name: Name::default(), span: Span::default(), sees: [0].into(), gap: None };
        checker.theory.sections.push(first);
        checker
    }

    pub(in crate::z) fn paragraph(&mut self, paragraph: &'d Paragraph) {
        (self.place.paragraph, self.owner) = (self.place.paragraph + 1, None);
        let Paragraph { item, formals, span } = paragraph;
        let (result, names, may_constrain) = match item {
            Item::Section(name, parents) => (self.section(name, parents, *span), Vec::new(), true),
            Item::Given(names) => (self.given_sets(names), names.iter().collect(), false),
            Item::FreeType(name, branches) => (
                self.free_type(name, branches, *span),
                branches.iter().map(|own| &own.0).chain([name]).collect(),
                false,
            ),
            Item::Definition(name, body) => (self.definition(name, formals, body, *span), vec![name], false),
            Item::Axioms(text) => (self.axioms(formals, text, *span), declared_names(text), true),
            Item::Theorem { .. } => (self.theorem(paragraph), Vec::new(), false),
            Item::Unread { names, may_constrain } => {
                (Err(Fault::Inherited("".into())), names.iter().collect(), *may_constrain)
            }
        };
        let section = &mut self.theory.sections[self.place.section];
        section.span = section.span.to(*span);
        let Err(fault) = result else { return };
        if may_constrain {
            section.gap.get_or_insert_with(|| "a paragraph that may constrain the constants has errors".to_owned());
        }
        self.theory.lacks_schemas |= matches!(item, Item::Definition(..) | Item::Unread { .. });
        self.owner = None;
        for name in names {
            self.declare(name, SymbolKind::Definition, *span);
            self.define(name, Meaning::Broken);
        }
        if let Fault::Error(error) = fault {
            self.diagnostics.push(*error);
        }
    }

    fn section(&mut self, name: &Name, parents: &[Name], span: Span) -> Checked<()> {
        let position = self.theory.sections.len();
        let (mut sees, mut missing) = (vec![position, 0], None);
        for parent in parents {
            match self.theory.sections.iter().rfind(|own| own.name.text == parent.text) {
                Some(own) => sees.extend(own.sees.iter()),
                None if parent.text.ends_with("_toolkit") || &*parent.text == "prelude" => {}
                None => missing = Some(parent),
            }
        }
        sees.sort_unstable();
        sees.dedup();
        self.theory.sections.push(Section { name: name.clone(), span, sees: sees.into(), gap: None });
        self.place = Place { section: position, ..self.place };
        self.implied.clear();
        missing.map_or(Ok(()), |parent| {
            let error = Diagnostic::error(
                parent.span,
                "Unknown section",
                format!("No section `{}` stands above.", parent.text),
            );
            Err(error.with_hint("Sections in other files are not read.").into())
        })
    }

    fn given_sets(&mut self, names: &[Name]) -> Checked<()> {
        self.require_new(names)?;
        for name in names {
            let (symbol, sort) =
                (self.declare(name, SymbolKind::Type, name.span), Sort::Given(self.constant_name(&name.text).into()));
            let all = Typed::new(Ty::Known(Sort::set(sort.clone())), Expr::leaf(Term::universe(&sort), name.span));
            self.index.symbol_mut(symbol).sort = Some(Sort::set(sort));
            self.theory.given_sets.push(name.text.clone());
            self.define(name, Meaning::Value(all));
        }
        Ok(())
    }

    fn definition(&mut self, name: &Name, formals: &'d [Name], body: &'d Node, span: Span) -> Checked<()> {
        let symbol = self.declare(name, SymbolKind::Definition, span);
        // The word in `\Delta S` must be spelt like the schema.
        let state = name.text.strip_prefix(['Δ', 'Ξ']).and_then(|state| self.global(state)?.symbol);
        self.tie(Some(symbol), state);
        self.owner = Some(symbol);
        self.require_new([name])?;
        if !self.is_schema(body) {
            let value = self.twice(|_| {}, |this| this.open_formals(formals).and_then(|_| this.expression(body)))?;
            self.note_type(symbol, &value.ty);
            let generic = Meaning::Generic { kind: Generic::Abbreviation, formals, body };
            self.state_instances(formals);
            self.define(name, if formals.is_empty() { Meaning::Value(value) } else { generic });
            return Ok(());
        }
        let (open, schema) = self.twice(|_| {}, |this| Ok((this.open_formals(formals)?, this.schema(body)?)))?;
        self.index.symbol_mut(symbol).doc = Some(self.expansion(name, &schema));
        self.walk.used.iter().for_each(|own| self.theory.schemas[*own].is_used = true);
        self.walk.extended.iter().for_each(|own| self.theory.schemas[*own].is_extended = true);
        if !formals.is_empty() {
            self.theory.generic_schemas.push(name.clone());
            self.claim_generic(name, open, schema, span);
            self.define(name, Meaning::Generic { kind: Generic::Schema, formals, body });
            return Ok(());
        }
        self.state_instances(formals);
        let has_lines = matches!(body.form, Form::Text(count) if count < body.parts.len());
        let is_box = has_lines && span.end > body.span.end;
        let (section, last_line) = (self.place.section, body.parts.last().filter(|_| is_box).map(|own| own.span));
        let symbol = Some(symbol);
        self.define(name, Meaning::Schema(self.theory.schemas.len()));
        let named =
            Named { name: name.clone(), span, schema, section, symbol, last_line, is_used: false, is_extended: false };
        self.theory.schemas.push(named);
        Ok(())
    }

    fn expansion(&self, name: &Name, schema: &Schema) -> String {
        let declarations =
            schema.components.iter().map(|own| format!("{}: {}", own.name.text, self.type_text(&own.ty)));
        let lines = schema.conjuncts.iter().map(|own| own.text.in_symbols()).filter(|line| line != "true");
        let block = |lines: &mut dyn Iterator<Item = String>| {
            let mut shown: Vec<_> = lines.take(MOST_SHOWN + 1).map(|line| format!("\n│ {line}")).collect();
            shown.iter_mut().skip(MOST_SHOWN).for_each(|line| *line = "\n│ …".to_owned());
            shown.concat()
        };
        let (above, below) = (block(&mut { declarations }), block(&mut { lines }));
        format!("┌─ {}{above}{}{below}\n└─", name.text, if below.is_empty() { "" } else { "\n├─" })
    }

    /// What a paragraph with generic parameters takes for granted: those, and the generic constants at them.
    pub(super) fn generic_premises(&mut self, mut open: Schema) -> Schema {
        for instance in std::mem::take(&mut self.walk.instances) {
            open.components.extend(instance.schema.components);
            open.conjuncts.extend(instance.schema.conjuncts);
        }
        open
    }

    fn claim_generic(&mut self, name: &Name, open: Schema, schema: Schema, span: Span) {
        let mut all = self.generic_premises(open);
        all.components.extend(schema.components);
        all.conjuncts.extend(schema.conjuncts);
        self.theory.claim_defined(name, span, &all, Arc::new(self.theory.context(self.place.section)));
    }

    fn axioms(&mut self, formals: &'d [Name], text: &'d Node, span: Span) -> Checked<()> {
        let (open, schema) = self.twice(|_| {}, |this| Ok((this.open_formals(formals)?, this.schema(text)?)))?;
        self.require_new(schema.components.iter().map(|own| &own.name))?;
        let declared = declared_names(text);
        for symbol in declared.iter().filter_map(|name| self.symbols.get(&name.span)) {
            self.index.symbol_mut(*symbol).kind = SymbolKind::Constant;
        }
        let name = declared.first().map_or_else(
            || Name::new(format!("axiom{}", self.theory.axioms.len() + 1), text.span),
            |own| (*own).clone(),
        );
        if formals.is_empty() {
            let mut constants = schema.renamed(0, |own| self.constant_name(own));
            constants.components.iter_mut().zip(schema.components).for_each(|(own, plain)| own.name = plain.name);
            self.state_constants(&name, &constants, span);
        } else if schema.components.is_empty() {
            return refuse(span, "Not supported", "A generic definition needs to declare something.");
        } else {
            for component in &schema.components {
                self.define(&component.name, Meaning::Generic { kind: Generic::Constant, formals, body: text });
            }
            self.claim_generic(&name, open, schema, span);
        }
        Ok(())
    }

    pub(super) fn state_constants(&mut self, name: &Name, constants: &Schema, span: Span) {
        self.state_instances(&[]);
        for component in &constants.components {
            self.define(&component.name, Meaning::Value(Local::of(component).value));
        }
        // Only a declaration is in sight wherever its constant is.
        let is_about_own = |term: &Term| {
            term.args().first().is_some_and(|own| constants.components.iter().any(|constant| constant.term() == *own))
        };
        constants.conjuncts.iter().filter(|own| is_about_own(own.term())).for_each(|own| self.facts.learn(own.term()));
        self.state_axiom(name, constants, span);
    }

    /// Makes axioms of the generic constants that the paragraph uses, unless it is generic itself.
    pub(super) fn state_instances(&mut self, formals: &[Name]) {
        for instance in std::mem::take(&mut self.walk.instances).into_iter().filter(|_| formals.is_empty()) {
            let name = Name::new(format!("{}[{}]", instance.name.text, self.instances.len() + 1), instance.name.span);
            self.state_axiom(&name, &instance.schema, name.span);
            self.instances.push((self.place.section, instance));
        }
    }

    fn state_axiom(&mut self, name: &Name, schema: &Schema, span: Span) {
        let section = self.place.section;
        let claim = self.theory.claim_defined(name, span, schema, Arc::new(self.theory.context(section)));
        let formula =
            Formula { name: name.clone(), span, expr: schema.predicate(span), trusted: true, needs: Vec::new() };
        let constants = schema.components.iter().map(|own| own.variable()).collect();
        self.theory.axioms.push(Axiom { formula, constants, section, claim });
    }
}

fn declared_names(text: &Node) -> Vec<&Name> {
    let names = text.parts.iter().flat_map(|part| match &part.form {
        Form::Declaration(names) => names.as_slice(),
        Form::Definition(name) => std::slice::from_ref(name),
        _ => &[],
    });
    names.collect()
}
