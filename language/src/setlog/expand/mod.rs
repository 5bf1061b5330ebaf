//! From syntax trees to untyped formulas: predicates are unfolded, and what unification can settle is settled.

mod arithmetic;
mod bindings;
mod calls;
mod complement;
mod constraints;
mod expander;
mod formulas;
mod quantifiers;
mod refutation;
mod requests;
mod rewriting;
mod scenarios;
mod terms;
mod types;
mod unification;

pub(super) use expander::{Declared, DeclaredAs, Expander, Stop};
pub(super) use requests::{Expansion, Request};
