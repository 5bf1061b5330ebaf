//! What {log} refuses, and what it accepts but does not read as the author is likely to think.

use super::resolver::Resolver;
use crate::setlog::builtins::{Builtin, COMMON_NAMES};
use crate::setlog::program::Clause;
use crate::setlog::syntax::{Syntax, Tree, is_set_functor};
use crate::{Diagnostic, Edit};

/// Looking for a near name costs as much as there are predicates, so it is done for the first mistakes only.
const MOST_SUGGESTIONS: usize = 100;

impl<'c> Resolver<'c> {
    pub(super) fn look_at_call(&mut self, call: &'c Tree, meaning: Option<&Builtin>) {
        let (name, args) = call.as_call().unwrap_or_default();
        let span = self.span(call.name_place());
        match (meaning, name, args) {
            (None, ..) => match self.program.predicate(name, args.len()) {
                Some(predicate) => self.spec.index.refer(span, self.declarations.predicates[predicate.number], false),
                None if self.program.lacks_a_file || self.program.broken_names.contains(name) => {}
                None => self.undefined(call),
            },
            (_, "=" | "neq", sides) if sides.iter().any(is_arithmetic) => self.unevaluated.push(call),
            (_, "size" | "nsize", [_, count]) if count.is_expression() => {
                let error =
                    Diagnostic::error(self.span(count.place), "Wrong count", "A count is a variable or an integer.");
                self.report(error.with_hint("Name it first, as in `M is K + 1`."));
            }
            (_, "size", [_, count]) => self.counted.extend(count.as_variable()),
            (_, "," | ";", _) => {
                let connective = if name == "," { "&" } else { "or" };
                let message = format!("`{name}` is not a connective in {{log}}, so what depends on it is unknown.");
                let warning = Diagnostic::warning(span, "Prolog's connective", message);
                let edit = Edit::replace(span, if name == "," { " &" } else { " or " });
                self.report(warning.with_fix(format!("Write `{connective}`"), [edit]));
            }
            _ => {}
        }
    }

    fn undefined(&mut self, call: &Tree) {
        let (name, args) = call.as_call().unwrap_or_default();
        let builtin = (0..=5).filter(|arity| self.program.meaning(name, *arity).is_some());
        let other_arity = self.program.named(name).map(|predicate| predicate.arity).chain(builtin).next();
        let message = format!("`{name}/{}` is not defined.", args.len());
        let error = Diagnostic::error(self.span(call.name_place()), "Undefined predicate", message);
        let defined = self.program.predicates.iter().map(|predicate| &*predicate.name);
        self.report(match other_arity {
            Some(1) => error.with_hint(format!("`{name}` takes 1 argument.")),
            Some(arity) => error.with_hint(format!("`{name}` takes {arity} arguments.")),
            None if self.spec.diagnostics.len() > MOST_SUGGESTIONS => error,
            None => error.with_suggestion(name, defined.chain(COMMON_NAMES.iter().copied())),
        });
    }

    pub(super) fn look_at_term(&mut self, tree: &Tree) {
        match &tree.syntax {
            Syntax::Braces(items) if let Some(last) = items.last() => match last.as_rest() {
                Some((_, rest)) if !may_be_set(rest) => {
                    let message = "What follows `/` is the rest of the set, and this is not a set.";
                    self.report(Diagnostic::error(self.span(rest.place), "Wrong set term", message));
                }
                None if is_arithmetic(last) && last.children().last().is_some_and(|own| own.as_rest().is_some()) => {
                    let message = "`/` binds tighter than `+` and `-`, so this is one member and the set has no rest.";
                    self.report(Diagnostic::warning(self.span(last.place), "No rest here", message));
                }
                _ => {}
            },
            Syntax::Call { name, args, .. } if &**name == "int" && args.len() == 2 => {
                for limit in
                    args.iter().filter(|limit| !matches!(limit.syntax, Syntax::Variable(_) | Syntax::Integer(_)))
                {
                    let message = "A limit of an interval is a variable or an integer.";
                    let error = Diagnostic::error(self.span(limit.place), "Wrong interval term", message);
                    self.report(error.with_hint("Name it first, as in `M is K + 1`."));
                }
            }
            _ => {}
        }
    }

    pub(super) fn warn_of_unevaluated(&mut self) {
        for call in std::mem::take(&mut self.unevaluated) {
            let (name, sides) = call.as_call().unwrap_or_default();
            let is_counted = sides.iter().filter_map(Tree::as_variable).any(|side| self.counted.contains(&side));
            let (message, instead) = match name {
                "neq" if is_counted => {
                    ("`neq` evaluates arithmetic here only because `size` counts the other side.", "=\\=")
                }
                "neq" => ("`neq` compares terms as they are written, so `1+2 neq 3` holds.", "=\\="),
                _ if sides.first().is_some_and(is_arithmetic) => ("`=` does not evaluate, so `1+2 = 3` fails.", "=:="),
                _ => ("`=` does not evaluate, so `3 = 1+2` fails.", "is"),
            };
            let span = self.span(call.name_place());
            let is_spaced = self.spec.sources.text(crate::Span { start: span.end, end: span.end + 1, ..span }) == " ";
            let edit = Edit::replace(span, if is_spaced { instead.to_owned() } else { format!(" {instead} ") });
            let warning = Diagnostic::warning(span, "Arithmetic is not evaluated", message);
            self.report(
                warning
                    .with_hint(format!("`{instead}` compares numbers."))
                    .with_fix(format!("Write `{instead}`"), [edit]),
            );
        }
    }

    /// On the variables of the body alone, which are all but the first `parameters`.
    pub(super) fn warn_of_existentials(&mut self, clause: &Clause, parameters: usize) {
        // A clause that denies a property in order to be refuted is the way to state a proof.
        let is_proof =
            parameters == 0 || clause.body.as_ref().and_then(Tree::as_call).is_some_and(is_denied_implication);
        let warnings = self.free.iter().skip(parameters).filter_map(|variable| {
            let (name, span) = (&variable.name.text, variable.name.span);
            if self.declarations.machine_variable(self.parent, name).is_some() {
                let message =
                    format!("`{name}` is not in this clause's head, so it is a new variable and not the machine's.");
                return Some(Diagnostic::warning(span, "Not the machine's variable", message));
            }
            let message = || {
                format!("`{name}` stays existential under `neg`: this asks for one value that makes the formula false.")
            };
            let warning = || Diagnostic::warning(span, "Not a logical negation", message());
            let hint = "Bind it with `let` or `exists` inside the `neg`.";
            (!is_proof && variable.uses == variable.negated_uses).then(|| warning().with_hint(hint))
        });
        self.spec.diagnostics.extend(warnings);
    }
}

fn is_denied_implication((name, args): (&str, &[Tree])) -> bool {
    matches!((name, args), ("neg", [inner]) if matches!(inner.as_call(), Some(("implies", _))))
}

/// `a-b` is more likely a pair than a difference.
fn is_arithmetic(tree: &Tree) -> bool {
    tree.is_expression() && !tree.has_part(&|part| part.as_atom().is_some())
}

fn may_be_set(tree: &Tree) -> bool {
    matches!(tree.syntax, Syntax::Variable(_) | Syntax::Braces(_))
        || tree.as_call().is_some_and(|(name, args)| is_set_functor(name, args.len()))
}
