//! The logic that specifications are stated in: sorts, values, terms, and what each operator means.
//!
//! [`Op`] is declared by one table, which gives each operator its sorts, the conditions under which it is defined, when
//! its result is finite, and its value. The crate knows nothing of search or syntax.

mod budget;
mod conjuncts;
mod evaluator;
mod finiteness;
mod integer;
mod model;
mod pointwise;
mod reason;
pub mod record;
pub mod sequence;
mod sort;
mod term;
mod universe;
mod value;
mod var;

pub use budget::{Budget, Cancel};
pub use conjuncts::{conjuncts, generator};
pub use evaluator::{EvaluationError, Evaluator, evaluate};
pub use finiteness::Finiteness;
pub use integer::Integer;
pub use model::Model;
pub use pointwise::{total_function, with_explicit_equations};
pub use reason::Reason;
pub use sort::{Constructor, DataType, Sort};
pub use term::{Arrow, Finite, Op, Term, build};
pub use universe::{default_value, sort_size, universe};
pub use value::{Run, Runs, SetValue, Value};
pub use var::Var;
