//! What the sentences of a file, and of those that it loads, define and ask.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::{Builtin, builtin, may_be_redefined};
use super::syntax::Tree;
use crate::Span;

pub(super) struct Clause {
    pub head: Tree,
    pub body: Option<Tree>,
    pub span: Span,
}

pub(super) struct Predicate {
    pub name: Arc<str>,
    pub arity: usize,
    /// Its position among the program's.
    pub number: usize,
    pub clauses: Vec<Clause>,
    /// The types of its arguments, from `dec_p_type`.
    pub signature: Option<Vec<Tree>>,
    /// A cut changes what the other clauses mean too.
    pub has_cut: bool,
    /// One clause, whose head has distinct variables and whose body has no others.
    pub is_plain_definition: bool,
    pub has_errors: bool,
}

impl Predicate {
    /// Its body, where that alone says what it means.
    pub fn only_body(&self) -> Option<&Tree> {
        let [only] = self.clauses.as_slice() else { return None };
        only.body.as_ref().filter(|_| !self.has_cut && !self.has_errors)
    }
}

pub(super) struct Goal {
    pub formula: Tree,
    /// With its `?-`.
    pub span: Span,
    /// Whether `type_check` is on where it stands.
    pub is_typed: bool,
}

#[derive(Default)]
pub(super) struct Program {
    pub predicates: Vec<Predicate>,
    numbers: FxHashMap<Arc<str>, Vec<usize>>,
    /// The names that a sentence with a syntax error may have been meant to define.
    pub broken_names: FxHashSet<Arc<str>>,
    /// Whether a file that it loads could not be read, and so may hold any clause.
    pub lacks_a_file: bool,
    pub types: FxHashMap<Arc<str>, Tree>,
    pub has_broken_types: bool,
    /// Those of the root file.
    pub goals: Vec<Goal>,
    /// The root file's facts about its state machine, such as `invariant(name)`, in order.
    pub machine_facts: Vec<Clause>,
    /// Those of the first machine that the root file loads, which its scenarios may run.
    pub loaded_machine_facts: Vec<Clause>,
    /// Whether `type_check` is on anywhere.
    pub checks_types: bool,
    /// Every declaration of a type or of a predicate's types, in any file.
    pub type_facts: Vec<Clause>,
}

impl Program {
    pub fn named(&self, name: &str) -> impl Iterator<Item = &Predicate> {
        self.numbers.get(name).into_iter().flatten().map(|number| &self.predicates[*number])
    }

    pub fn predicate(&self, name: &str, arity: usize) -> Option<&Predicate> {
        self.named(name).find(|predicate| predicate.arity == arity)
    }

    /// The meaning that {log} gives a name, unless the program has replaced it.
    pub fn meaning(&self, name: &str, arity: usize) -> Option<Builtin> {
        let is_replaced = |meaning: &Builtin| may_be_redefined(name, meaning) && self.may_define(name, arity);
        builtin(name, arity).filter(|meaning| !is_replaced(meaning))
    }

    pub fn may_define(&self, name: &str, arity: usize) -> bool {
        self.predicate(name, arity).is_some() || self.broken_names.contains(name)
    }

    /// The predicate, or a phrase that says why its meaning is not known.
    pub fn usable(&self, name: &str, arity: usize) -> Result<&Predicate, String> {
        match self.predicate(name, arity) {
            Some(predicate) if !predicate.has_errors && !self.broken_names.contains(name) => Ok(predicate),
            None if !self.broken_names.contains(name) => {
                Err(format!("a call of `{name}/{arity}`, which is not defined"))
            }
            _ => Err(format!("a call of `{name}`, whose definition has an error")),
        }
    }

    pub fn add_clause(&mut self, clause: Clause) {
        let (name, args) = clause.head.as_call().unwrap_or_default();
        let number = self.predicate(name, args.len()).map_or(self.predicates.len(), |predicate| predicate.number);
        if number == self.predicates.len() {
            let name: Arc<str> = name.into();
            self.numbers.entry(name.clone()).or_default().push(number);
            self.predicates.push(Predicate {
                name,
                arity: args.len(),
                number,
                clauses: Vec::new(),
                signature: None,
                has_cut: false,
                is_plain_definition: false,
                has_errors: false,
            });
        }
        let predicate = &mut self.predicates[number];
        predicate.has_cut |=
            clause.body.as_ref().is_some_and(|body| body.has_part(&|part| part.as_atom() == Some("!")));
        predicate.clauses.push(clause);
    }
}
