//! What the encoding leaves uninterpreted, for the refinement to check in each candidate.

use setspec_logic::Term;

use super::family::{FamilyId, Shape};
use crate::arithmetic::{IntVar, Linear};
use crate::sat::Lit;

/// "No element is in this set."
pub(super) struct Claim {
    pub set: Term,
    pub family: FamilyId,
    pub shape: Shape,
    pub holds: Lit,
    /// How many rounds of instantiation it took to reach this claim.
    pub generation: u32,
    /// Whether the shape alone tells which elements are in the set.
    pub is_flat: bool,
}

/// "This set has `size` elements."
pub(super) struct Count {
    pub set: Term,
    pub family: FamilyId,
    pub shape: Shape,
    pub size: IntVar,
    pub is_flat: bool,
    /// Whether only the laws on sizes speak of it, so that a model need not get it right.
    pub is_auxiliary: bool,
}

/// "This set is finite", where its form does not tell.
pub(super) struct FiniteClaim {
    pub set: Term,
    pub family: FamilyId,
    pub shape: Shape,
    pub holds: Lit,
}

/// A term that starts out unconstrained, and is corrected wherever a candidate gets it wrong.
#[derive(Clone)]
pub(super) enum Approximation {
    /// The two factors and the result.
    Product(Box<[Linear; 3]>),
    /// A power, or a sum or product over a set.
    Integer { term: Term, result: IntVar },
    /// Membership in a transitive closure.
    Reachable { pair: Term, step: Term, holds: Lit, generation: u32 },
    /// Between two untyped variables.
    Equality { left: Term, right: Term, holds: Lit },
}
