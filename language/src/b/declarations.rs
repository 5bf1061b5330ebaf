//! What the type checker finds out: the instances of machines, and what each name in them declares.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::Sort;

pub(super) use super::syntax::Id;
use super::syntax::{Formula, LinkKind, Machine, Name, Purpose};
use crate::types::{Ty, Types};
use crate::{FileId, Span, SymbolId};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Role {
    /// A whole type.
    Set,
    /// Of an enumerated set, with its position there.
    Member(u32),
    /// A free type, or one of its constructors.
    Free,
    /// Without an argument, it is a deferred set.
    SetParameter,
    /// Without an argument, it is a constant.
    Parameter,
    Constant,
    Variable,
    Operation {
        position: usize,
        inputs: Vec<Ty>,
        outputs: Vec<Ty>,
    },
    Input,
    Output,
    /// By `ANY` or the substitution `LET`.
    Chosen,
    /// By `VAR`.
    Local,
    /// Inside a formula.
    Bound,
}

#[derive(Clone)]
pub(super) struct Declaration {
    /// With its renaming prefix.
    pub name: Arc<str>,
    pub span: Span,
    pub role: Role,
    pub ty: Ty,
    pub instance: usize,
    pub symbol: SymbolId,
    /// Whether all instances of its machine have this one in common.
    pub is_shared: bool,
    /// Whether it passes down a chain of refinements without being declared again.
    pub is_concrete: bool,
    /// In a level above the root: its type in its own file, where no deferred set had a value yet.
    pub former_sort: Option<Sort>,
}

pub(super) type Scope = IndexMap<Arc<str>, Id>;

/// A link that has been followed.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub kind: LinkKind,
    pub instance: usize,
    pub span: Span,
}

/// One copy of a machine in a development.
#[derive(Default)]
pub(super) struct Instance {
    pub file: FileId,
    /// The prefixes of the links on the path to it. Empty, or ends in a dot.
    pub prefix: String,
    /// The machine's, without the prefix.
    pub name: Arc<str>,
    /// How many refinements lie between the root and the machine that it is, or is included in. What is only seen is
    /// the same at all levels, and has 0.
    pub level: usize,
    /// The link in the root file through which it was reached.
    pub site: Option<Span>,
    /// `None` for the root, and for a machine that is only seen, used or refined.
    pub includer: Option<usize>,
    pub edges: Vec<Edge>,
    /// For each instance in the development of the machine alone, the one that stands for it here.
    pub context: Vec<usize>,
    /// What it declares outside formulas and operations, in the same order for all instances of a machine.
    pub globals: Vec<Id>,
    pub parameters: Vec<Id>,
    /// Only the root has it, until the development is whole.
    pub text: Text,
}

/// A machine's clauses, with their names resolved and their types inferred.
#[derive(Clone, Default)]
pub(super) struct Text {
    pub machine: Machine,
    pub comments: Vec<Span>,
    /// The operations of the machines that it includes, which alone may change their state.
    pub included_operations: FxHashSet<Id>,
    /// The operations that it offers but does not write, as it names them: those that it promotes or inherits.
    pub promoted: Vec<Name>,
    /// Each constant or variable of the level above, with the one here that has its name and so its value.
    pub repeated: Vec<(Id, Id)>,
    /// By name, the operations of the level above that each of its own refines.
    pub refined: FxHashMap<Arc<str>, Vec<Arc<str>>>,
}

/// A machine, which is the first instance, and all that it links to.
#[derive(Default)]
pub(super) struct Development {
    pub instances: Vec<Instance>,
    pub declarations: Vec<Declaration>,
    /// What included machines are given for their parameters.
    pub arguments: FxHashMap<Id, Formula>,
    /// The deferred sets that VALUES has made constants, each with the type that it was.
    pub valued_sets: Vec<(Sort, Id)>,
    /// Those of the levels above, each with the type that it is in its own file. It may be given a valued set.
    pub set_parameters: Vec<(Sort, Id)>,
}

/// The root file's development, as the lowering needs it.
#[derive(Default)]
pub(super) struct Program {
    pub development: Development,
    pub types: Types,
    /// The conjuncts, initialisations and operations that have errors.
    pub broken: FxHashSet<Span>,
    /// Whether a declaration or a type is lost, so that nothing can be proved.
    pub is_damaged: bool,
}

pub(super) const ROOT: usize = 0;

impl std::ops::Index<Id> for Development {
    type Output = Declaration;

    fn index(&self, id: Id) -> &Declaration {
        &self.declarations[id.0]
    }
}

impl Instance {
    pub(super) fn full_name(&self) -> String {
        format!("{}{}", self.prefix, self.name)
    }

    pub(super) fn inclusions(&self) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(|edge| edge.kind.is_inclusion())
    }
}

impl Text {
    /// Each operation that it offers, with its place.
    pub(super) fn offered(&self) -> impl Iterator<Item = (&Name, Span)> {
        let own = self.machine.operations.iter().filter(|own| own.purpose == Purpose::Offered);
        own.map(|own| (&own.name, own.span)).chain(self.promoted.iter().map(|name| (name, name.span)))
    }
}

impl Development {
    /// The root, and then each machine above it.
    pub(super) fn levels(&self) -> impl Iterator<Item = usize> {
        let above = |own: &usize| self.instances[*own].edges.iter().find(|edge| edge.kind == LinkKind::Refines);
        std::iter::successors(Some(ROOT), move |own| above(own).map(|edge| edge.instance))
    }

    pub(super) fn level_of(&self, id: Id) -> usize {
        self.instances[self[id].instance].level
    }

    /// Whether the instance is the root or belongs to a level above it, and is not merely linked.
    pub(super) fn is_in_chain(&self, instance: usize) -> bool {
        instance == ROOT || self.instances[instance].level > 0
    }

    pub(super) fn declare(&mut self, declaration: Declaration) -> Id {
        self.declarations.push(declaration);
        Id(self.declarations.len() - 1)
    }

    fn with_includers(&self, instance: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(instance), |own| self.instances[*own].includer)
    }

    /// Whether `inner` is `outer`, or is included in it at any depth.
    pub(super) fn is_within(&self, inner: usize, outer: usize) -> bool {
        self.with_includers(inner).any(|own| own == outer)
    }

    /// The instance that it is within, and that nothing includes.
    pub(super) fn outermost(&self, instance: usize) -> usize {
        self.with_includers(instance).last().unwrap_or(instance)
    }

    /// The parameters to which nothing here gives an argument.
    pub(super) fn open_parameters(&self) -> impl Iterator<Item = Id> {
        self.instances.iter().filter(|own| own.includer.is_none()).flat_map(|own| own.parameters.iter().copied())
    }

    /// Each instance after those that it links to.
    pub(super) fn order(&self) -> Vec<usize> {
        fn visit(instances: &[Instance], position: usize, is_seen: &mut [bool], order: &mut Vec<usize>) {
            if !std::mem::replace(&mut is_seen[position], true) {
                instances[position].edges.iter().for_each(|edge| visit(instances, edge.instance, is_seen, order));
                order.push(position);
            }
        }
        let mut order = Vec::new();
        visit(&self.instances, ROOT, &mut vec![false; self.instances.len()], &mut order);
        order
    }
}
