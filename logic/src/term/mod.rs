//! Terms: immutable, shared, and compared by structure.

pub mod build;
mod operators;
mod substitute;
mod table;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub use operators::{Arrow, Op};
use rustc_hash::FxHasher;
use smallvec::SmallVec;
pub use table::Finite;

use crate::Sort;

/// Cloning and hashing take constant time, so terms serve as keys. Walks are recursive: keep [`Term::depth`] modest.
#[derive(Clone)]
pub struct Term(Arc<Node>);

struct Node {
    op: Op,
    args: SmallVec<[Term; 2]>,
    sort: Sort,
    hash: u64,
    variable_bits: u64,
    size: u32,
    depth: u32,
    well_sorted: bool,
    has_quantifier: bool,
}

impl Term {
    /// Arguments that do not fit the operator give a term that is not [`Term::is_well_sorted`], which the solver and
    /// the evaluator refuse.
    pub fn new(op: Op, args: impl IntoIterator<Item = Term>) -> Self {
        let args: SmallVec<[Term; 2]> = args.into_iter().collect();
        let sort = op.result_sort(&args);
        let mut hasher = FxHasher::default();
        match &op {
            // Hashing a data sort would visit all its constructors.
            Op::Constant(value, _) => value.hash(&mut hasher),
            Op::Construct(_, tag) => tag.hash(&mut hasher),
            _ => op.hash(&mut hasher),
        }
        let mut variable_bits = if let Op::Var(var) = &op { var.bit() } else { 0 };
        let (mut size, mut depth, mut well_sorted) = (1u32, 1, sort.is_some());
        let mut has_quantifier = matches!(op, Op::Forall(_) | Op::Exists(_));
        for arg in &args {
            has_quantifier |= arg.0.has_quantifier;
            hasher.write_u64(arg.0.hash);
            variable_bits |= arg.0.variable_bits;
            size = size.saturating_add(arg.0.size);
            depth = depth.max(arg.0.depth.saturating_add(1));
            well_sorted &= arg.0.well_sorted;
        }
        let sort = sort.unwrap_or(Sort::Bool);
        Self(Arc::new(Node {
            op,
            args,
            sort,
            hash: hasher.finish(),
            variable_bits,
            size,
            depth,
            well_sorted,
            has_quantifier,
        }))
    }

    pub fn op(&self) -> &Op {
        &self.0.op
    }

    pub fn args(&self) -> &[Term] {
        &self.0.args
    }

    pub fn sort(&self) -> &Sort {
        &self.0.sort
    }

    /// The number of nodes when the term is written out as a tree, capped at `u32::MAX`.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    pub fn is_well_sorted(&self) -> bool {
        self.0.well_sorted
    }

    pub fn has_quantifier(&self) -> bool {
        self.0.has_quantifier
    }

    /// The bits of all variables inside, bound or free.
    pub(crate) fn variable_bits(&self) -> u64 {
        self.0.variable_bits
    }

    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The same operator on other arguments; this very term where they are its own.
    #[doc(hidden)]
    pub fn with_args(&self, args: SmallVec<[Term; 2]>) -> Self {
        let unchanged = args.len() == self.args().len() && args.iter().zip(self.args()).all(|(a, b)| a.is_same(b));
        if unchanged { self.clone() } else { Self::new(self.op().clone(), args) }
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.is_same(other) || self.0.hash == other.0.hash && self.0.op == other.0.op && self.0.args == other.0.args
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.op() {
            Op::Var(var) => write!(f, "{var:?}"),
            Op::Constant(value, _) => write!(f, "{value:?}"),
            op => {
                write!(f, "({op:?}")?;
                self.args().iter().try_for_each(|arg| write!(f, " {arg:?}"))?;
                write!(f, ")")
            }
        }
    }
}
