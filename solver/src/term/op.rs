//! The operators of terms, and what each means.

use std::sync::Arc;

use crate::{Sort, Value, Var};

/// Which relations between two sets an arrow holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// Nothing has two images.
    pub functional: bool,
    /// Nothing is the image of two.
    pub injective: bool,
    /// The domain is the whole left set.
    pub total: bool,
    /// The range is the whole right set.
    pub surjective: bool,
}

/// Arguments stand in the order in which B writes them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    Var(Var),
    Constant(Value, Sort),
    /// A function, of any arguments and the stated result, that the solver must not reason about. A proof may not
    /// depend on it, and a model whose truth does is reported as unknown, with this description.
    Opaque(Arc<str>, Sort),

    Not,
    /// Any number of arguments.
    And,
    /// Any number of arguments.
    Or,
    Implies,
    /// Condition, then, else; of any sort.
    If,
    /// Of any sort; on `Bool` it is equivalence.
    Equal,
    /// One argument, the body. Variables range over their sorts.
    Forall(Arc<[Var]>),
    Exists(Arc<[Var]>),

    LessEqual,
    Less,
    /// Any number of arguments.
    Add,
    Subtract,
    Negate,
    Multiply,
    /// Rounds towards zero; undefined for a zero divisor.
    Divide,
    /// Undefined unless `a >= 0` and `b > 0`.
    Modulo,
    /// Undefined for a negative exponent.
    Power,

    Pair,
    First,
    Second,
    /// The value of a data sort with this constructor; the argument, if any, is its payload.
    Construct(Sort, u32),
    /// Whether the argument was made by this constructor.
    Is(u32),
    /// Undefined unless the argument was made by this constructor.
    Payload(u32),

    /// Element, set.
    In,
    Subset,
    /// Any number of sets, no two of which meet.
    Disjoint,
    Finite,
    /// Undefined for an infinite set.
    Card,
    /// Undefined unless the set is not empty and is bounded below.
    Min,
    Max,
    /// Set, rank from 1; undefined outside `1..card(set)`.
    Nth,
    /// The sum of the second parts of a finite set of pairs.
    SumOver,
    /// The product of the second parts of a finite set of pairs.
    ProductOver,

    /// Every value of the sort.
    Universe(Sort),
    /// One or more elements; [`crate::Term::empty_set`] has none.
    Listed,
    Interval,
    /// The integers from the argument upwards.
    From,
    /// The integers up to the argument.
    UpTo,
    /// The tuples `(x |-> y) |-> z` of the variables that meet the one argument. It is evaluated best where conjuncts
    /// such as `x in D`, `x |-> y in R` and `y = e` give each variable its values.
    Comprehension(Arc<[Var]>),
    /// One or more sets.
    Union,
    /// One or more sets.
    Intersection,
    Difference,
    Product,
    /// All subsets, finite or not.
    Subsets,
    FiniteSubsets,
    /// The union of a set of sets.
    UnionOfAll,
    /// The intersection of a set of sets; undefined where it is empty.
    IntersectionOfAll,

    /// The relations of this kind between two sets, finite or not.
    Relations(Arrow),
    Domain,
    Range,
    Identity,
    Inverse,
    /// The first relation followed by the second.
    Compose,
    /// Relation, set.
    Image,
    /// Relation, argument; undefined unless the argument has exactly one image.
    Apply,
    Override,
    /// Set, relation.
    KeepDomain,
    /// Set, relation.
    DropDomain,
    /// Relation, set.
    KeepRange,
    /// Relation, set.
    DropRange,
    /// The transitive closure, without the identity.
    Closure,
}

impl Op {
    /// The variables that this operator binds in its argument.
    pub fn bound(&self) -> &[Var] {
        match self {
            Self::Forall(vars) | Self::Exists(vars) | Self::Comprehension(vars) => vars,
            _ => &[],
        }
    }
}
