//! Free variables, and their replacement without capture.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Op, Term};
use crate::Var;

/// Below this size a second visit costs less than remembering the first.
const WORTH_REMEMBERING: u32 = 12;

impl Term {
    /// The free variables, in the order of their first occurrence.
    pub fn free_variables(&self) -> Vec<Var> {
        let mut found = IndexSet::default();
        self.collect_free(&mut found, &mut FxHashSet::default());
        found.into_iter().collect()
    }

    fn collect_free<'t>(&'t self, found: &mut IndexSet<Var, FxBuildHasher>, seen: &mut FxHashSet<&'t Term>) {
        if self.0.variable_bits == 0 || self.size() >= WORTH_REMEMBERING && !seen.insert(self) {
            return;
        }
        match (self.op(), self.op().bound()) {
            (Op::Var(var), _) => drop(found.insert(var.clone())),
            (_, []) => self.args().iter().for_each(|arg| arg.collect_free(found, seen)),
            (_, bound) => {
                found.extend(self.args().iter().flat_map(Term::free_variables).filter(|var| !bound.contains(var)));
            }
        }
    }

    /// Whether the variable is free in this term.
    pub fn mentions(&self, var: &Var) -> bool {
        if self.0.variable_bits & var.bit() == 0 {
            return false;
        }
        match self.op() {
            Op::Var(own) => own == var,
            _ if self.size() > 4096 => self.free_variables().contains(var),
            op => !op.bound().contains(var) && self.args().iter().any(|arg| arg.mentions(var)),
        }
    }

    /// Replaces free variables, all at once. A bound variable that would capture one of the new terms' is renamed.
    pub fn substitute(&self, replacements: &[(Var, Term)]) -> Self {
        let bits = replacements.iter().fold(0, |bits, (var, _)| bits | var.bit());
        Substitution { replacements, bits, done: FxHashMap::default() }.apply(self)
    }
}

struct Substitution<'s> {
    replacements: &'s [(Var, Term)],
    bits: u64,
    done: FxHashMap<Term, Term>,
}

impl Substitution<'_> {
    fn apply(&mut self, term: &Term) -> Term {
        if term.0.variable_bits & self.bits == 0 {
            return term.clone();
        }
        if let Op::Var(var) = term.op() {
            let replacement = self.replacements.iter().find(|(replaced, _)| replaced == var);
            return replacement.map_or(term, |(_, replacement)| replacement).clone();
        }
        let remember = term.size() >= WORTH_REMEMBERING;
        if remember && let Some(done) = self.done.get(term) {
            return done.clone();
        }
        let result = if term.op().bound().iter().any(|bound| self.clashes_with(bound)) {
            self.apply_under_clashing_binder(term)
        } else {
            term.with_args(term.args().iter().map(|arg| self.apply(arg)).collect())
        };
        if remember {
            self.done.insert(term.clone(), result.clone());
        }
        result
    }

    fn clashes_with(&self, bound: &Var) -> bool {
        self.replacements.iter().any(|(var, replacement)| var == bound || replacement.mentions(bound))
    }

    fn apply_under_clashing_binder(&self, binder: &Term) -> Term {
        let mut inner: Vec<_> = self.replacements.iter().filter(|(var, _)| binder.mentions(var)).cloned().collect();
        let mut vars = binder.op().bound().to_vec();
        for position in 0..vars.len() {
            let old = vars[position].clone();
            let captures = |var: &Var| inner.iter().any(|(_, replacement)| replacement.mentions(var));
            if captures(&old) {
                let is_unused = |new: &Var| !captures(new) && !binder.mentions(new) && !vars.contains(new);
                // Counting down keeps clear of the solver's fresh variables, which count up.
                let new = (1..=u32::MAX).rev().map(|generation| old.renamed(generation)).find(is_unused);
                vars[position] = new.unwrap_or_else(|| old.clone());
                inner.push((old, Term::var(&vars[position])));
            }
        }
        let op = binder.op().binder().map_or_else(|| binder.op().clone(), |(_, bind)| bind(vars.into()));
        Term::new(op, binder.args().iter().map(|body| body.substitute(&inner)))
    }
}
