//! Refuses the definitions that would make a name mean something else than it seems to.

use super::Checker;
use crate::b::declarations::{Id, Role};
use crate::b::syntax::{Name, Operation};
use crate::{Diagnostic, Span};

impl Checker<'_> {
    /// A definition replaces every use of its name, so none would reach a declaration of that name.
    pub(super) fn check_not_defined(&mut self, name: &str, id: Id, place: Span) {
        let Some(&definition) = self.here.pastings.defined.get(name) else { return };
        let own = &self.development[id];
        let what = match own.role {
            Role::Parameter | Role::SetParameter | Role::Input => "parameter",
            Role::Output => "output",
            Role::Variable => "variable",
            Role::Set => "set",
            _ => "constant",
        };
        let (title, message) =
            ("Hidden by a definition", format!("The definition `{name}` hides the {what} `{name}`."));
        let is_harmless = matches!(own.role, Role::Set | Role::Member(_) | Role::Free | Role::Constant);
        let report = if is_harmless { Diagnostic::warning } else { Diagnostic::error };
        let diagnostic = report(place, title, message).with_related(definition, "defined here");
        self.spec.diagnostics.push(diagnostic.with_hint("Rename one of them."));
        match own.role {
            Role::Input | Role::Output => _ = self.give_up(),
            _ => self.is_damaged |= !is_harmless,
        }
    }

    /// `name` is a parameter or an output of the operation.
    pub(super) fn check_heading(&mut self, name: &Name, operation: &Operation) {
        let Some(id) = name.declaration else { return };
        self.check_not_defined(&name.text, id, name.span);
        if let Some(hidden) = self.here.names.get(&name.text).filter(|_| !operation.span.contains(name.span)) {
            let message = format!("A definition turns a name in this heading into `{}`, which is taken.", name.text);
            let error = Diagnostic::error(operation.name.span, "Hidden by a definition", message);
            let declared = self.development[*hidden].span;
            self.error(error.with_related(name.span, "the definition").with_related(declared, "declared here"));
        }
    }

    /// B's tools let a definition's bound name capture the same name in an argument, which its author cannot have meant
    /// where it has a meaning outside. Neither reading is safe to prove.
    pub(super) fn check_not_captured(&mut self, name: &Name, id: Id) {
        let (binder, passed) = (self.development[id].span, self.here.pastings.passed.get(&name.span));
        if !passed.is_some_and(|definitions| definitions.iter().any(|own| own.contains(binder))) {
            return;
        }
        let position = self.here.locals.iter().rposition(|(_, own)| *own == id);
        if position.is_some_and(|own| self.find_among(&self.here.locals[..own], &name.text).is_some()) {
            let message = format!("The definition binds its own `{}`, which would capture this one.", name.text);
            let error = Diagnostic::error(name.span, "Captured by a definition", message);
            self.error(error.with_related(binder, "bound here").with_hint("Rename the one in the definition."));
        }
    }
}
