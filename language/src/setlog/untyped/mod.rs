//! Formulas as {log} means them: untyped, with predicates unfolded and negation pushed down to the literals.
//!
//! A literal is false, whichever its sign, where an argument is not of the kind that it needs. So a formula can only
//! become more true when a value is given the right kind, and the choice of sorts rests on that.

mod forced;
mod formula;
mod signature;
mod term;

pub(super) use forced::Facts;
pub(super) use formula::{Formula, Literal, Relation};
pub(super) use signature::{Function, Kind, Pattern, Test};
pub(super) use term::{Collection, Functor, LogTerm, Shape, VarId};
