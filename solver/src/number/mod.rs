//! Exact numbers that live in machine words until they overflow.

mod integer;
mod rational;

pub use integer::Integer;
pub(crate) use rational::Rational;
