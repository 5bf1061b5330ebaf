//! Conjunctions of linear constraints, in exact arithmetic: a simplex for the rationals and the Omega test for the
//! integers.

mod linear;
pub(crate) mod omega;
mod rational;
mod simplex;
mod tableau;

pub(crate) use linear::{IntVar, Linear, Summands};
pub(crate) use rational::Rational;
pub(crate) use simplex::{Side, Simplex};
