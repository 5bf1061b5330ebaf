//! Unification, as far as it can be done while a formula is written out.
//!
//! A variable that was made in the current branch is replaced for good by what it equals. For an older one the
//! equation stays in the formula, and is remembered until the branch ends.

use super::bindings::Binding;
use super::expander::{Expanded, Expander};
use crate::setlog::untyped::{Formula, Literal, LogTerm, Relation, TermForm, ValueKind, VarId};

impl Expander<'_> {
    /// What the term is known to be, at its top.
    pub(super) fn walk(&mut self, term: &LogTerm) -> Expanded<LogTerm> {
        let mut term = term.clone();
        while let Some(value) = self.bindings.value(&term) {
            term = value.clone();
            self.spend(1)?;
        }
        Ok(term)
    }

    /// Makes a formula a conjunct of the current branch, and gives what is left of it. Nothing may be absorbed twice in
    /// one branch: an equation would cancel itself.
    pub(super) fn absorb(&mut self, formula: Formula) -> Expanded {
        match formula {
            Formula::All(parts) => self.nested(|this| this.conjunction(parts, Self::absorb)),
            Formula::Exists(vars, body) => {
                vars.into_iter().for_each(|var| self.bindings.list(var, self.bindings.level()));
                self.absorb(*body)
            }
            Formula::Literal(Literal { relation: Relation::Equal, positive, ref args })
                if let [left, right] = &args[..] =>
            {
                let (left, right) = (self.walk(left)?, self.walk(right)?);
                let is_split = matches!((left.form(), right.form()), (TermForm::Compound(..), TermForm::Compound(..)));
                match Formula::equal(positive, &left, &right) {
                    parts if is_split => self.nested(|this| this.absorb(parts)),
                    Formula::Literal(_) if positive => self.unify(&left, &right),
                    settled => Ok(settled),
                }
            }
            _ => Ok(formula),
        }
    }

    fn unify(&mut self, left: &LogTerm, right: &LogTerm) -> Expanded {
        let age = |term: &LogTerm| term.as_var().map(|var| (self.bindings.variables[var.0].level, var.0));
        let (variable, value) = if age(left) > age(right) { (left, right) } else { (right, left) };
        let Some(var) = variable.as_var() else { return Ok(Formula::equal(true, left, right)) };
        if matches!(value.form(), TermForm::Apply(..) | TermForm::Collect(_)) {
            self.set_holders.extend((value.kind() == Some(ValueKind::Set)).then_some(var));
            if self.is_fixed(value)? {
                self.bindings.set_for_branch(var, Binding::Fixed);
            }
            return Ok(Formula::equal(true, variable, value));
        }
        let mut equations = Vec::new();
        let value = self.with_sets_named(value, &mut equations)?;
        if self.occurs(var, &value)? {
            return Ok(Formula::Truth(false));
        }
        if self.bindings.variables[var.0].level == self.bindings.level() {
            self.bindings.variables[var.0].state = Binding::Replaced(value);
        } else {
            equations.push(Formula::equal(true, variable, &value));
            self.bindings.set_for_branch(var, Binding::EqualInBranch(value));
        }
        Ok(Formula::all(equations))
    }

    /// A set inside a structure gets a variable and an equation, so that it is stated once however often it is used.
    fn with_sets_named(&mut self, term: &LogTerm, equations: &mut Vec<Formula>) -> Expanded<LogTerm> {
        self.nested(|this| match term.form() {
            _ if term.is_structure() => Ok(term.clone()),
            TermForm::Compound(functor, args) => {
                let args = args.iter().map(|arg| this.with_sets_named(arg, equations)).collect::<Expanded<_>>()?;
                Ok(LogTerm::compound(functor.clone(), args))
            }
            _ => {
                let name = this.bindings.existential(&"Set".into(), this.bindings.level());
                equations.push(this.unify(&name, term)?);
                Ok(name)
            }
        })
    }

    fn occurs(&mut self, var: VarId, term: &LogTerm) -> Expanded<bool> {
        let term = self.walk(term)?;
        let inside =
            |this: &mut Self| term.form().args().iter().try_fold(false, |any, arg| Ok(any || this.occurs(var, arg)?));
        Ok(term.as_var() == Some(var) || self.nested(inside)?)
    }

    pub(super) fn is_fixed(&mut self, term: &LogTerm) -> Expanded<bool> {
        let term = self.walk(term)?;
        match term.form() {
            TermForm::Var(var) => Ok(matches!(self.bindings.variables[var.0].state, Binding::Fixed)),
            TermForm::Collect(_) => Ok(false),
            form => self.nested(|this| form.args().iter().try_fold(true, |all, arg| Ok(all && this.is_fixed(arg)?))),
        }
    }
}
