//! What is known of each variable, branch by branch.

use std::sync::Arc;

use crate::setlog::untyped::{LogTerm, VarId};

#[derive(Clone)]
pub(super) enum Binding {
    Free,
    /// It equals a set or a number that has no unknowns, but is not written out.
    Fixed,
    EqualInBranch(LogTerm),
    Replaced(LogTerm),
}

pub(super) struct Variable {
    name: Arc<str>,
    pub level: usize,
    pub state: Binding,
}

#[derive(Default)]
pub(super) struct Bindings {
    pub variables: Vec<Variable>,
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
        self.variables.push(Variable { name: name.clone(), level: self.level(), state: Binding::Free });
        VarId(self.variables.len() - 1)
    }

    pub fn existential(&mut self, name: &Arc<str>, level: usize) -> LogTerm {
        let var = self.unlisted(name);
        self.list(var, level);
        LogTerm::var(var)
    }

    pub fn list(&mut self, var: VarId, level: usize) {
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
            if !matches!(state, Binding::Replaced(_)) {
                *state = Binding::Free;
            }
        }
        let mut locals = self.branches.pop().unwrap_or_default();
        locals.retain(|var| self.replacement(*var).is_none());
        locals
    }

    pub fn replacement(&self, var: VarId) -> Option<&LogTerm> {
        if let Binding::Replaced(term) = &self.variables[var.0].state { Some(term) } else { None }
    }

    pub fn value(&self, term: &LogTerm) -> Option<&LogTerm> {
        match &self.variables[term.as_var()?.0].state {
            Binding::Replaced(value) | Binding::EqualInBranch(value) => Some(value),
            Binding::Free | Binding::Fixed => None,
        }
    }

    pub fn set_for_branch(&mut self, var: VarId, state: Binding) {
        self.variables[var.0].state = state;
        self.trail.push(var);
    }
}
