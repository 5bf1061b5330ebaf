//! Unification, as far as it can be done while a formula is written out.
//!
//! A variable that was made in the current branch is replaced for good by what it equals. For an older one the
//! equation stays in the formula, and is remembered until the branch ends.

use std::sync::Arc;

use super::{Expanded, Expander};
use crate::setlog::untyped::{Formula, Kind, Literal, LogTerm, Relation, Shape, VarId};

#[derive(Clone)]
enum State {
    Free,
    /// It equals a set or a number that has no unknowns, but is not written out.
    Fixed,
    EqualInBranch(LogTerm),
    Replaced(LogTerm),
}

struct Variable {
    name: Arc<str>,
    level: usize,
    state: State,
}

#[derive(Default)]
pub(super) struct Bindings {
    variables: Vec<Variable>,
    /// For each open branch, the variables that are existential in it.
    branches: Vec<Vec<VarId>>,
    /// The variables whose state ends with a branch.
    trail: Vec<VarId>,
}

impl Bindings {
    pub fn names(&self) -> Vec<Arc<str>> {
        self.variables.iter().map(|variable| variable.name.clone()).collect()
    }

    pub fn name(&self, var: VarId) -> &Arc<str> {
        &self.variables[var.0].name
    }

    pub fn level(&self) -> usize {
        self.branches.len()
    }

    /// A variable that the caller binds itself, around the next branch.
    pub fn unlisted(&mut self, name: &Arc<str>) -> VarId {
        self.variables.push(Variable { name: name.clone(), level: self.level(), state: State::Free });
        VarId(self.variables.len() - 1)
    }

    pub fn existential(&mut self, name: &Arc<str>, level: usize) -> LogTerm {
        let var = self.unlisted(name);
        self.list(var, level);
        LogTerm::var(var)
    }

    fn list(&mut self, var: VarId, level: usize) {
        self.variables[var.0].level = level;
        if let Some(branch) = level.checked_sub(1).and_then(|position| self.branches.get_mut(position)) {
            branch.push(var);
        }
    }

    pub fn enter(&mut self) -> usize {
        self.branches.push(Vec::new());
        self.trail.len()
    }

    /// Gives the branch's variables that were not replaced.
    pub fn leave(&mut self, mark: usize) -> Vec<VarId> {
        for var in self.trail.drain(mark..) {
            let state = &mut self.variables[var.0].state;
            if !matches!(state, State::Replaced(_)) {
                *state = State::Free;
            }
        }
        let mut locals = self.branches.pop().unwrap_or_default();
        locals.retain(|var| self.replacement(*var).is_none());
        locals
    }

    pub fn replacement(&self, var: VarId) -> Option<&LogTerm> {
        if let State::Replaced(term) = &self.variables[var.0].state { Some(term) } else { None }
    }

    fn value(&self, term: &LogTerm) -> Option<&LogTerm> {
        match &self.variables[term.as_var()?.0].state {
            State::Replaced(value) | State::EqualInBranch(value) => Some(value),
            State::Free | State::Fixed => None,
        }
    }

    fn set_for_branch(&mut self, var: VarId, state: State) {
        self.variables[var.0].state = state;
        self.trail.push(var);
    }
}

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
                let is_split = matches!((left.shape(), right.shape()), (Shape::Compound(..), Shape::Compound(..)));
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
        if matches!(value.shape(), Shape::Apply(..) | Shape::Collect(_)) {
            self.set_holders.extend((value.kind() == Some(Kind::Set)).then_some(var));
            if self.is_fixed(value)? {
                self.bindings.set_for_branch(var, State::Fixed);
            }
            return Ok(Formula::equal(true, variable, value));
        }
        let mut equations = Vec::new();
        let value = self.with_sets_named(value, &mut equations)?;
        if self.occurs(var, &value)? {
            return Ok(Formula::Truth(false));
        }
        if self.bindings.variables[var.0].level == self.bindings.level() {
            self.bindings.variables[var.0].state = State::Replaced(value);
        } else {
            equations.push(Formula::equal(true, variable, &value));
            self.bindings.set_for_branch(var, State::EqualInBranch(value));
        }
        Ok(Formula::all(equations))
    }

    /// A set inside a structure gets a variable and an equation, so that it is stated once however often it is used.
    fn with_sets_named(&mut self, term: &LogTerm, equations: &mut Vec<Formula>) -> Expanded<LogTerm> {
        self.nested(|this| match term.shape() {
            _ if term.is_structure() => Ok(term.clone()),
            Shape::Compound(functor, args) => {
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
            |this: &mut Self| term.shape().args().iter().try_fold(false, |any, arg| Ok(any || this.occurs(var, arg)?));
        Ok(term.as_var() == Some(var) || self.nested(inside)?)
    }

    pub(super) fn is_fixed(&mut self, term: &LogTerm) -> Expanded<bool> {
        let term = self.walk(term)?;
        match term.shape() {
            Shape::Var(var) => Ok(matches!(self.bindings.variables[var.0].state, State::Fixed)),
            Shape::Collect(_) => Ok(false),
            shape => self.nested(|this| shape.args().iter().try_fold(true, |all, arg| Ok(all && this.is_fixed(arg)?))),
        }
    }
}
