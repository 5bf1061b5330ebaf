//! From terms to literals and linear expressions, on demand and each once.

mod approximations;
mod claims;
mod elements;
mod finiteness;
mod formulas;
mod integers;
mod membership;
mod relations;
mod shapes;
mod sizes;
mod sums;
mod variables;

pub(super) use approximations::Approximation;
pub(super) use integers::Arithmetic;
pub(super) use variables::Layout;
