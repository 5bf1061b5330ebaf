//! Checks substitutions.

use super::Checker;
use crate::b::declarations::{Declaration, Id, ROOT, Role};
use crate::b::syntax::{Action, Form, Formula, Name, Substitution};
use crate::types::Ty;
use crate::{Diagnostic, Span, limits};

impl Checker<'_> {
    pub(super) fn substitution(&mut self, substitution: &mut Substitution) {
        let span = substitution.span;
        match &mut substitution.action {
            Action::Invalid => _ = self.give_up(),
            Action::Skip => {}
            Action::Assign(targets, values) => {
                self.count("values", targets.len(), values.len(), span);
                for (target, value) in targets.iter_mut().zip(values) {
                    let ty = self.target(target);
                    self.value_of_type(value, &ty);
                }
            }
            Action::BecomesMember(targets, set) => {
                let types: Vec<_> = targets.iter_mut().map(|target| self.target(target)).collect();
                self.value_of_type(set, &Ty::set(Ty::tuple(types)));
            }
            Action::BecomesSuchThat(targets, condition) => {
                for target in targets {
                    self.target(target);
                    if !matches!(target.form, Form::Name(_)) {
                        let message = "Only variables can stand before `:(...)`.";
                        self.error(Diagnostic::error(target.span, "Cannot be assigned", message));
                    }
                }
                self.predicate_with_before(condition);
            }
            Action::Precondition(condition, body) | Action::Assert(condition, body) => {
                self.annotation(|this| this.predicate(condition));
                self.substitution(body);
            }
            Action::Witness(values, body) => {
                values.iter_mut().for_each(|(name, value)| self.annotation(|this| this.witness(name, value)));
                self.substitution(body);
            }
            Action::Select(branches, otherwise) | Action::If(branches, otherwise) => {
                self.branches(branches, None, otherwise, span);
            }
            Action::Case(subject, branches, otherwise) => {
                let labels = Ty::set(self.value(subject));
                self.branches(branches, Some(&labels), otherwise, span);
            }
            Action::Choice(parts) => {
                self.limit_branches(parts.len(), span);
                parts.iter_mut().for_each(|part| self.substitution(part));
            }
            Action::Parallel(parts) | Action::Sequence(parts) => {
                parts.iter_mut().for_each(|part| self.substitution(part));
            }
            Action::Any(names, condition, body) => {
                let outer = self.here.locals.len();
                self.declare_locals(names, if condition.is_some() { &Role::Chosen } else { &Role::Local }, span);
                condition.iter_mut().for_each(|condition| self.predicate(condition));
                self.substitution(body);
                self.here.locals.truncate(outer);
            }
            Action::Call { outputs, operation, arguments } => self.call(outputs, operation, arguments, span),
            Action::While(repetition) => {
                self.predicate(&mut repetition.condition);
                self.substitution(&mut repetition.body);
                self.annotation(|this| this.predicate_with_before(&mut repetition.invariant));
                self.annotation(|this| this.value_of_type(&mut repetition.variant, &Ty::INT));
            }
        }
    }

    /// Checks text that only serves the proof, and so may name the variables of the level above.
    fn annotation(&mut self, check: impl FnOnce(&mut Self)) {
        self.here.may_read_above = true;
        check(self);
        self.here.may_read_above = false;
    }

    fn predicate_with_before(&mut self, predicate: &mut Formula) {
        self.here.locals_before = Some(self.here.locals.len());
        self.predicate(predicate);
        self.here.locals_before = None;
    }

    /// `labels` is the type of a CASE's sets of labels; other branches have predicates.
    fn branches(
        &mut self,
        branches: &mut [(Formula, Substitution)],
        labels: Option<&Ty>,
        otherwise: &mut Option<Box<Substitution>>,
        span: Span,
    ) {
        self.limit_branches(branches.len(), span);
        for (condition, body) in branches {
            match labels {
                Some(labels) => self.value_of_type(condition, labels),
                None => self.predicate(condition),
            }
            self.substitution(body);
        }
        otherwise.iter_mut().for_each(|body| self.substitution(body));
    }

    fn limit_branches(&mut self, count: usize, span: Span) {
        if count > limits::DEPTH as usize / 2 {
            let message = format!("A substitution may have at most {} branches.", limits::DEPTH / 2);
            self.error(Diagnostic::error(span, "Too many branches", message));
        }
    }

    fn count(&mut self, what: &str, wanted: usize, found: usize, span: Span) {
        if wanted != found {
            let message = format!("The number of {what} should be {wanted}, but is {found}.");
            self.error(Diagnostic::error(span, format!("Wrong number of {what}"), message));
        }
    }

    /// `x`, `f(i)` or `r'a` on the left of an assignment.
    fn target(&mut self, target: &mut Formula) -> Ty {
        target.ty = match &mut target.form {
            Form::Invalid => self.give_up(),
            Form::Bracketed(inner) | Form::Pasted(inner) => self.target(inner),
            Form::Name(name) => {
                let ty = self.name(name, true);
                let is_fixed =
                    |id: Id| !matches!(self.development[id].role, Role::Variable | Role::Output | Role::Local);
                if name.declaration.is_some_and(is_fixed) {
                    let message = format!("`{}` is not a variable or an output, so it cannot change.", name.text);
                    self.error(Diagnostic::error(name.span, "Cannot be assigned", message));
                }
                ty
            }
            Form::Apply(function, arguments) => {
                let ty = self.target(function);
                self.application(&ty, function.span, arguments)
            }
            Form::Field(record, field) => {
                let record = self.target(record);
                self.field(record, field)
            }
            _ => {
                let message = "Only a variable, `f(i)` or `r'a` can be assigned.";
                self.error(Diagnostic::error(target.span, "Cannot be assigned", message))
            }
        };
        if target.ty == Ty::Error { self.types.fresh() } else { target.ty.clone() }
    }

    pub(super) fn find_operation(&mut self, name: &mut Name) -> Option<Id> {
        let found = self.here.operations.get(&name.text).copied();
        match found {
            Some(_) if self.here.ambiguous.contains(&name.text) => {
                let message = format!("Several linked machines have an operation `{}`.", name.text);
                let error = Diagnostic::error(name.span, "Ambiguous operation", message);
                self.error(error.with_hint("Give one of them a prefix, as in `INCLUDES a.M`."));
                return None;
            }
            Some(id) => self.refer(name, id, false),
            None if self.is_damaged => _ = self.give_up(),
            None => {
                let message = format!("No included or seen machine has an operation `{}`.", name.text);
                let diagnostic = Diagnostic::error(name.span, "Unknown operation", message);
                self.error(diagnostic.with_suggestion(&name.text, self.here.operations.keys().map(|known| &**known)));
            }
        }
        found
    }

    fn call(&mut self, targets: &mut [Formula], operation: &mut Name, arguments: &mut [Formula], span: Span) {
        let callee = self.find_operation(operation).map(|id| self.development[id].clone());
        let Some(Declaration { role: Role::Operation { inputs, outputs, .. }, span: declared, instance, .. }) = callee
        else {
            return;
        };
        self.here.local_calls.extend((instance == ROOT).then(|| (self.here.item, operation.clone())));
        self.count("arguments", inputs.len(), arguments.len(), span);
        self.count("outputs", outputs.len(), targets.len(), span);
        let mut given = Vec::new();
        given.extend(arguments.iter_mut().zip(inputs).map(|(own, wanted)| (self.value(own), wanted, own.span)));
        given.extend(targets.iter_mut().zip(outputs).map(|(own, wanted)| (self.target(own), wanted, own.span)));
        for (found, wanted, place) in given {
            if self.untyped.contains(&declared) && !self.types.unify(&found, &wanted) {
                // The author means another machine than the one that its own file proves.
                let rule = format!(
                    "In its own file, nothing gives all the parameters of `{}` a type, so it is proved for {} here, and \
                     not for {}. In B, a precondition types each parameter.",
                    operation.text,
                    self.describe(&wanted),
                    self.describe(&found)
                );
                return self.refuse(place, rule);
            }
            self.expect(&found, &wanted, place);
        }
    }
}
