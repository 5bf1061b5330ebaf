//! Formulas as {log} means them: untyped, with predicates unfolded and negation pushed down to the literals.
//!
//! A literal is false, whichever its sign, where an argument is not of the kind that it needs. So a formula can only
//! become more true when a value is given the right kind, and the choice of sorts rests on that.

mod forced;
mod formula;
mod signature;
mod term;

pub(super) use forced::ForcedKinds;
pub(super) use signature::{Function, Functor, OperandType, Relation, Test, ValueKind};
pub(super) use term::{Collection, Formula, Literal, LogTerm, TermForm, VarId};
