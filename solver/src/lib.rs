//! An exact decision procedure for finite sets, cardinality and integer intervals, with sound partial reasoning about
//! relations and quantifiers.
//!
//! Build [`Term`]s, gather them in a [`Problem`], and [`solve`] it. A [`Model`] has passed [`evaluate`] before it is
//! returned. The crate knows nothing of syntax, files or machines.

mod arithmetic;
mod difficulty;
mod engine;
mod generalise;
mod prepare;
mod problem;
mod rules;
mod sat;
mod search;
mod shrink;
mod simplify;
mod solve;
mod statistics;
mod tactics;
mod transcript;
mod turns;

#[doc(hidden)]
pub use difficulty::difficulty;
pub use generalise::generalise;
pub use problem::{Answer, Problem};
pub use setspec_logic::{
    Arrow, Budget, Cancel, Constructor, DataType, EvaluationError, Integer, Model, Op, Reason, Run, SetValue, Sort,
    Term, Value, Var, evaluate,
};
pub use shrink::shrink;
pub use solve::solve;

/// For the test that evaluates every lemma.
#[doc(hidden)]
pub mod audit {
    pub use crate::rules::{Rule, RuleGroup};
    pub use crate::solve::{refute_by_tactics, transcribe};
    pub use crate::tactics::Law;
    pub use crate::transcript::{Lemma, Transcript};
}
