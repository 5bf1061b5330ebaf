//! The ways in which a theorem can fail.
//!
//! {log} may fail both a formula and its `neg`: where a `let` has no value, a divisor is 0, a value is of the wrong
//! kind, or a program's `n_p` misses a case. So a proof clause without a solution shows nothing until these are added.

use super::expander::{Expanded, Expander, Scope, Stop, WrongKinds};
use crate::setlog::syntax::Tree;
use crate::setlog::untyped::Formula;

impl Expander<'_> {
    /// A conjunct of a proof clause. One that denies a formula also holds wherever that formula fails.
    pub(super) fn denial(&mut self, tree: &Tree, scope: &mut Scope) -> Expanded {
        let (premise, conclusion) = match tree.as_call() {
            Some(("neg", [denied])) => (None, denied),
            Some(("nimplies", [premise, conclusion])) => (Some(premise), conclusion),
            _ => return self.formula(tree, scope, true),
        };
        self.alternatives([true, false], |this, is_as_written| match is_as_written {
            true => this.formula(tree, scope, true),
            false => this.failure_under(premise, conclusion, scope),
        })
    }

    fn failure_under(&mut self, premise: Option<&Tree>, conclusion: &Tree, scope: &mut Scope) -> Expanded {
        let premise = premise.map(|premise| self.premise(premise, scope)).transpose()?;
        Ok(Formula::all(premise.into_iter().chain([self.failure(conclusion, scope)?])))
    }

    /// The premises of its implications hold, and what they conclude does not.
    fn failure(&mut self, tree: &Tree, scope: &mut Scope) -> Expanded {
        let ways = self.guarded(|this| match tree.as_call().unwrap_or_default() {
            ("implies", [premise, conclusion]) => this.failure_under(Some(premise), conclusion, scope),
            ("or", parts @ [_, _, ..]) => this.conjunction(parts, |this, part| this.failure(part, scope)),
            ("&", parts @ [_, _, ..]) => {
                let (declarations, others): (Vec<_>, Vec<_>) = parts.iter().partition(|part| part.is_declaration());
                let declared = this.conjunction(declarations, |this, part| this.formula(part, scope, true))?;
                Ok(Formula::all([declared, this.alternatives(others, |this, part| this.failure(part, scope))?]))
            }
            (name, args) if this.program.meaning(name, args.len()).is_none() && args.iter().all(is_always_a_value) => {
                this.failure_of_call(tree, scope)
            }
            _ => this.logical_failure(tree, scope),
        });
        match ways {
            Err(Stop::Unsupported(what)) => Ok(self.unknown(what, tree, scope)),
            ways => ways,
        }
    }

    fn failure_of_call(&mut self, call: &Tree, scope: &mut Scope) -> Expanded {
        let Some((name, args)) = call.as_call() else { return self.logical_failure(call, scope) };
        let predicate = self.program.usable(name, args.len()).map_err(Stop::Broken)?;
        let terms = self.terms(args, scope)?;
        let declared = self.signature(call, &terms, scope)?;
        let is_unfolded = predicate.is_plain_definition && !self.calls.contains(&predicate.number);
        let ways = match predicate.only_body().filter(|_| is_unfolded) {
            Some(body) => {
                self.calls.push(predicate.number);
                let ways = self.in_clause(&predicate.clauses[0], &terms, |this, scope| this.failure(body, scope));
                self.calls.pop();
                ways?
            }
            None => self.logical_failure(call, scope)?,
        };
        Ok(Formula::all([declared, ways]))
    }

    /// A theorem rarely means values of any kind at all, so a failure on one of the wrong kind refutes nothing.
    fn logical_failure(&mut self, tree: &Tree, scope: &mut Scope) -> Expanded {
        self.complement_where(WrongKinds::AreUnknown, |this| this.formula(tree, scope, true))
    }

    /// An implication inside a predicate also fails where neither its premise nor the `neg` of that holds.
    fn premise(&mut self, premise: &Tree, scope: &mut Scope) -> Expanded {
        if self.calls.is_empty() {
            return self.formula(premise, scope, true);
        }
        let holds = self.branch(|this| this.formula(premise, scope, true))?;
        let is_not_denied =
            self.complement_where(WrongKinds::AreLeftOut, |this| this.formula(premise, scope, false))?;
        let doubt = Formula::Unknown("a case in which a premise and its `neg` both fail".into(), Vec::new());
        Ok(Formula::any([holds, Formula::all([is_not_denied, doubt])]))
    }
}

/// A set given by a property may itself fail.
fn is_always_a_value(tree: &Tree) -> bool {
    !tree.has_part(&|part| part.as_comprehension().is_some() || matches!(part.as_call(), Some(("ris", _))))
}
