//! The sorts of untyped values.
//!
//! Values that may be compared form a class. A class that is used at one kind alone gets that kind's plain sort, one
//! used at several gets a data sort with a constructor for each, and one that lies inside itself gets `Sort::Any`.
//! `docs/setlog.md` says why this keeps satisfiability.

mod classes;
mod declared;
mod sorts;

pub(super) use classes::Classes;
pub(super) use declared::{Mismatch, mismatch};
pub(super) use sorts::{Functors, INTEGER, OTHER, Representation, SET, Sorts, constructor_name, halves};
