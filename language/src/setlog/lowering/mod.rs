//! From untyped formulas to the solver's terms, at the sorts that were chosen for them.

mod connectives;
mod emitter;
mod views;

pub(super) use emitter::Emitter;
