//! An exact decision procedure for finite sets, cardinality and integer intervals, with sound partial reasoning about
//! relations and quantifiers.
//!
//! Build [`Term`]s, gather them in a [`Problem`], and [`solve`] it. A [`Model`] has passed [`evaluate`] before it is
//! returned. The crate knows nothing of syntax, files or machines.

mod arithmetic;
mod budget;
mod engine;
mod evaluator;
mod generalise;
mod model;
mod number;
mod prepare;
mod problem;
mod sat;
mod search;
mod shrink;
mod simplify;
mod solve;
mod term;
mod value;

pub use budget::{Budget, Cancel};
pub use evaluator::{EvaluationError, evaluate};
pub use generalise::generalise;
pub use model::Model;
pub use number::Integer;
pub use problem::{Answer, Problem, Reason};
pub use shrink::shrink;
pub use solve::solve;
pub use term::{Arrow, Constructor, DataType, Op, Sort, Term, Var};
pub use value::{Run, SetValue, Value};
