//! What the type checker finds out: the instances of machines, and what each name in them declares.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::{Formula, Machine, Name};
use super::types::{TypeId, Types};
use crate::{Span, SymbolId};

/// A position in [`Program::declarations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(pub usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// A whole type.
    Set,
    /// Of an enumerated set, with its position there.
    Member(u32),
    /// Without an argument, it is a deferred set.
    SetParameter,
    /// Without an argument, it is a constant.
    Parameter,
    Constant,
    Variable,
    Operation {
        position: usize,
        inputs: Vec<TypeId>,
        outputs: Vec<TypeId>,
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

pub(super) struct Declaration {
    /// With its renaming prefix.
    pub name: Arc<str>,
    pub span: Span,
    pub role: Role,
    pub ty: TypeId,
    pub instance: usize,
    pub symbol: SymbolId,
}

pub(super) type Scope = IndexMap<Arc<str>, Id>;

/// A machine under one renaming prefix.
#[derive(Default)]
pub(super) struct Instance {
    /// Empty, or ends in a dot.
    pub prefix: String,
    pub machine: Machine,
    pub comments: Vec<Span>,
    /// The link in the root file through which it was reached.
    pub site: Option<Span>,
    /// The instances that it includes or extends, each with the place that says so.
    pub includes: Vec<(usize, Span)>,
    pub parameters: Vec<Id>,
    /// What a machine that links to this one may use.
    pub names: Scope,
    pub operations: Scope,
    /// The operations of included machines that are this one's too, as it names them.
    pub promoted: Vec<Name>,
}

/// The root machine, which is the first instance, and all that it links to.
#[derive(Default)]
pub(super) struct Program {
    pub instances: Vec<Instance>,
    /// Each instance after those that it links to.
    pub order: Vec<usize>,
    pub declarations: Vec<Declaration>,
    pub types: Types,
    /// What included machines are given for their parameters.
    pub arguments: FxHashMap<Id, Formula>,
    /// The conjuncts, initialisations and operations that have errors.
    pub broken: FxHashSet<Span>,
    /// Whether a declaration or a type is lost, so that nothing can be proved.
    pub is_damaged: bool,
}

pub(super) const ROOT: usize = 0;

impl std::ops::Index<Id> for Program {
    type Output = Declaration;

    fn index(&self, id: Id) -> &Declaration {
        &self.declarations[id.0]
    }
}

impl Program {
    pub(super) fn includer(&self, instance: usize) -> Option<usize> {
        self.instances.iter().position(|own| own.includes.iter().any(|(included, _)| *included == instance))
    }

    /// Whether a machine that this instance includes has the operation, as its own or by promotion.
    pub(super) fn includes_operation(&self, instance: usize, operation: Id) -> bool {
        let mut included = self.instances[instance].includes.iter().map(|(own, _)| &self.instances[*own]);
        included.any(|own| own.operations.values().any(|id| *id == operation))
    }

    /// Whether `inner` is `outer`, or is included in it at any depth.
    pub(super) fn is_within(&self, inner: usize, outer: usize) -> bool {
        inner == outer || self.instances[outer].includes.iter().any(|(next, _)| self.is_within(inner, *next))
    }
}
