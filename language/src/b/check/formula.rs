//! Checks expressions and predicates.

use setspec_solver::Sort;

use super::open::Question;
use super::{Checker, declared_twice};
use crate::b::builtin::{Builtin, infix_signature};
use crate::b::declarations::Role;
use crate::b::syntax::{Binder, Form, Formula, Name};
use crate::b::token::Infix;
use crate::b::types::{REAL, STRING, instantiate};
use crate::types::Ty;
use crate::{Diagnostic, Span, limits};

impl Checker<'_> {
    pub(super) fn predicate(&mut self, formula: &mut Formula) {
        let ty = self.infer(formula, true);
        if !self.types.unify(&ty, &Ty::Predicate) {
            let message = format!("Expected a predicate, but this is a value of {}.", self.describe(&ty));
            let mut diagnostic = Diagnostic::error(formula.span, "Not a predicate", message);
            if self.types.is(&ty, &Sort::Bool) {
                diagnostic = diagnostic.with_hint("Compare it: `... = TRUE`.");
            }
            self.error(diagnostic);
        }
    }

    pub(super) fn value(&mut self, formula: &mut Formula) -> Ty {
        match self.infer(formula, false) {
            Ty::Predicate => {
                let error =
                    Diagnostic::error(formula.span, "Not a value", "Expected a value, but this is a predicate.");
                self.error(error.with_hint("`bool(...)` makes `TRUE` or `FALSE` of a predicate."));
            }
            Ty::Error => {}
            ty => return ty,
        }
        // An error would spread to the types of the names beside it.
        self.types.fresh()
    }

    pub(super) fn value_of_type(&mut self, formula: &mut Formula, wanted: &Ty) {
        let found = self.value(formula);
        self.expect(&found, wanted, formula.span);
    }

    /// `wants_predicate` only decides what an external function is taken for.
    pub(super) fn infer(&mut self, formula: &mut Formula, wants_predicate: bool) -> Ty {
        self.recognise_builtin(formula);
        let span = formula.span;
        formula.ty = match &mut formula.form {
            Form::Invalid => self.give_up(),
            Form::Name(name) => self.name(name, false),
            Form::Before(name) if let Some(visible) = self.here.locals_before => {
                let bound_since = self.here.locals.split_off(visible);
                let ty = self.name(name, false);
                self.here.locals.extend(bound_since);
                ty
            }
            Form::Before(_) => {
                let message = "`$0` has a meaning only in `x :(...)` and in a loop's invariant.";
                self.error(Diagnostic::error(span, "Misplaced `$0`", message))
            }
            Form::Integer(digits) if digits.len() > limits::DIGITS => {
                let message = format!("A number may have at most {} digits.", limits::DIGITS);
                self.error(Diagnostic::error(span, "Number too long", message))
            }
            Form::Text(text) if text.len() > limits::DIGITS => {
                let message = format!("A string may have at most {} bytes.", limits::DIGITS);
                self.error(Diagnostic::error(span, "String too long", message))
            }
            Form::Integer(_) => Ty::INT,
            Form::Real(_) => Ty::Known(REAL.clone()),
            Form::Text(_) => Ty::Known(STRING.clone()),
            Form::Bracketed(inner) | Form::Pasted(inner) => self.infer(inner, wants_predicate),
            Form::Not(operand) => self.operator("? ?", [&mut **operand], span),
            Form::Negate(operand) => self.operator("N N", [&mut **operand], span),
            Form::Inverse(operand) => self.operator("Lab Lba", [&mut **operand], span),
            Form::And(parts) | Form::Or(parts) => {
                parts.iter_mut().for_each(|part| self.predicate(part));
                Ty::Predicate
            }
            Form::Infix(operator, left, right) => self.infix(*operator, left, right, span),
            Form::Tuple(parts) => self.tuple(parts, span),
            Form::Set(items) => Ty::set(self.common_type(items)),
            Form::Sequence(items) => Ty::relation(Ty::INT, self.common_type(items)),
            Form::Apply(function, arguments) => {
                let ty = self.value(function);
                self.application(&ty, function.span, arguments)
            }
            Form::Image(relation, set) => self.operator("Lab Pa Pb", [&mut **relation, &mut **set], span),
            Form::Field(record, field) => {
                let record = self.value(record);
                self.field(record, field)
            }
            Form::Record(fields) => self.record(fields, false),
            Form::Struct(fields) => self.record(fields, true),
            Form::Binder(binder, names, condition, value) => {
                let outer = self.here.locals.len();
                let types = self.declare_locals(names, &Role::Bound, span);
                self.predicate(condition);
                let ty = self.binder(*binder, types, value.as_deref_mut(), wants_predicate);
                self.here.locals.truncate(outer);
                ty
            }
            Form::If(parts) => {
                let [condition, then, otherwise] = &mut **parts;
                self.predicate(condition);
                let ty = self.infer(then, wants_predicate);
                if ty == Ty::Predicate {
                    self.predicate(otherwise)
                } else {
                    self.value_of_type(otherwise, &ty)
                }
                ty
            }
            Form::External(_, arguments) => {
                arguments.iter_mut().for_each(|argument| _ = self.value(argument));
                if wants_predicate { Ty::Predicate } else { self.types.fresh() }
            }
            Form::Builtin(builtin, operands) => match builtin.signature(operands.len()) {
                Some(signature) => self.operator(signature, operands, span),
                None => {
                    let (word, wanted) = (builtin.word(), builtin.operands());
                    let message = format!("`{word}` takes {wanted} in brackets, but has {}.", operands.len());
                    self.error(Diagnostic::error(span, "Wrong number of arguments", message))
                }
            },
        };
        formula.ty.clone()
    }

    fn recognise_builtin(&self, formula: &mut Formula) {
        let builtin = |formula: &Formula| match &formula.form {
            Form::Name(name) => Builtin::from_word(&name.text).filter(|_| self.find(&name.text).is_none()),
            _ => None,
        };
        if let Some(constant) = builtin(formula).filter(|own| own.signature(0).is_some()) {
            formula.form = Form::Builtin(constant, Vec::new());
        } else if let Form::Apply(function, operands) = &mut formula.form
            && let Some(function) = builtin(function.bare()).filter(|own| own.operands() > 0)
        {
            formula.form = Form::Builtin(function, std::mem::take(operands));
        }
    }

    pub(super) fn name(&mut self, name: &mut Name, writes: bool) -> Ty {
        let Some(id) = self.find(&name.text) else { return self.unknown_name(name) };
        self.refer(name, id, writes);
        self.check_not_captured(name, id);
        if self.development[id].role == Role::Variable && !self.here.may_read_state {
            let message = format!("`{}` is a variable, and only sets and constants can stand here.", name.text);
            self.error(Diagnostic::error(name.span, "Variable out of place", message));
        } else if self.development[id].role == Role::Variable
            && self.development.level_of(id) > 0
            && !self.here.may_read_above
        {
            let message = format!("`{}` is a variable of the level above, which no step here can use.", name.text);
            let error = Diagnostic::error(name.span, "Variable out of place", message);
            self.error(error.with_hint("Declare it again to keep it. Invariants and assertions may name it as it is."));
        }
        self.development[id].ty.clone()
    }

    fn unknown_name(&mut self, name: &Name) -> Ty {
        // The declaration may be among what was lost.
        if self.is_damaged {
            return self.give_up();
        }
        if self.here.unprefixed.contains(&name.text) {
            let message =
                format!("Several instances of a machine have their own `{}`, so it needs a prefix.", name.text);
            return self.error(Diagnostic::error(name.span, "Ambiguous name", message));
        }
        let diagnostic = Diagnostic::error(name.span, "Unknown name", format!("Nothing is named `{}`.", name.text));
        let visible = self.here.locals.iter().map(|(name, _)| name).chain(self.here.names.keys()).map(|name| &**name);
        // Each suggestion looks at every name.
        let diagnostic = match self.spec.diagnostics.len() < 100 {
            true => diagnostic.with_suggestion(&name.text, visible.chain(Builtin::WORDS.iter().copied())),
            false => diagnostic,
        };
        self.error(diagnostic)
    }

    fn number(&mut self, span: Span) -> Ty {
        if !self.here.mentions_reals {
            return Ty::INT;
        }
        let ty = self.types.fresh();
        self.ask(Question::Number(ty.clone()), span);
        ty
    }

    fn operator<'f>(&mut self, signature: &str, operands: impl IntoIterator<Item = &'f mut Formula>, span: Span) -> Ty {
        let number = if signature.contains('N') { self.number(span) } else { Ty::Error };
        let mut types = instantiate(&mut self.types, signature, &number);
        for (operand, wanted) in operands.into_iter().zip(&types) {
            if *wanted == Ty::Predicate { self.predicate(operand) } else { self.value_of_type(operand, wanted) }
        }
        types.pop().unwrap_or(Ty::Error)
    }

    fn infix(&mut self, operator: Infix, left: &mut Formula, right: &mut Formula, span: Span) -> Ty {
        let result = self.operator(infix_signature(operator), [&mut *left, &mut *right], span);
        match operator {
            Infix::Minus => self.ask(Question::Minus(result.clone()), span),
            Infix::Times => self.ask(Question::Times([&left.ty, &right.ty, &result].map(Ty::clone)), span),
            _ => {}
        }
        result
    }

    pub(super) fn tuple(&mut self, parts: &mut [Formula], span: Span) -> Ty {
        if parts.len() > limits::TYPE_SIZE / 2 {
            let message = format!("A tuple may have at most {} parts.", limits::TYPE_SIZE / 2);
            return self.error(Diagnostic::error(span, "Type too large", message));
        }
        let types: Vec<_> = parts.iter_mut().map(|part| self.value(part)).collect();
        Ty::tuple(types)
    }

    fn common_type(&mut self, items: &mut [Formula]) -> Ty {
        let element = self.types.fresh();
        items.iter_mut().for_each(|item| self.value_of_type(item, &element));
        element
    }

    pub(super) fn application(&mut self, function: &Ty, span: Span, arguments: &mut [Formula]) -> Ty {
        let (from, to) = (self.types.fresh(), self.types.fresh());
        self.expect(function, &Ty::relation(from.clone(), to.clone()), span);
        let place = arguments.iter().map(|argument| argument.span).reduce(Span::to).unwrap_or(span);
        let argument = self.tuple(arguments, place);
        self.expect(&argument, &from, place);
        to
    }

    pub(super) fn field(&mut self, record: Ty, field: &Name) -> Ty {
        let value = self.types.fresh();
        self.ask(Question::Field { record, name: field.text.clone(), value: value.clone() }, field.span);
        value
    }

    fn record(&mut self, fields: &mut [(Name, Formula)], is_set: bool) -> Ty {
        let mut typed = Vec::new();
        for (name, value) in fields.iter_mut() {
            let ty = self.types.fresh();
            self.value_of_type(value, &if is_set { Ty::set(ty.clone()) } else { ty.clone() });
            typed.push((&*name, ty));
        }
        typed.sort_by(|a, b| a.0.text.cmp(&b.0.text));
        if let Some([first, second]) = typed.windows(2).find(|pair| pair[0].0.text == pair[1].0.text) {
            return self.error(declared_twice(second.0, first.0.span));
        }
        let record = Ty::Record(typed.into_iter().map(|(name, ty)| (name.text.clone(), ty)).collect());
        if is_set { Ty::set(record) } else { record }
    }

    fn binder(&mut self, binder: Binder, bound: Vec<Ty>, value: Option<&mut Formula>, wants_predicate: bool) -> Ty {
        let tuple = Ty::tuple(bound);
        match (binder, value) {
            (Binder::Comprehension, None) => Ty::set(tuple),
            (Binder::Forall | Binder::Exists, _) | (_, None) => Ty::Predicate,
            (Binder::Let, Some(body)) => self.infer(body, wants_predicate),
            (Binder::Lambda, Some(value)) => Ty::relation(tuple, self.value(value)),
            (Binder::Comprehension, Some(value)) => {
                let span = value.span;
                self.operator("a Pa", [value], span)
            }
            (Binder::Sum | Binder::Product, Some(value)) => {
                let span = value.span;
                self.operator("N N", [value], span)
            }
            (Binder::Union | Binder::Intersection, Some(value)) => {
                let span = value.span;
                self.operator("Pa Pa", [value], span)
            }
        }
    }
}
