//! The value of a term in a model.

use crate::{Budget, Model, Reason, Term, Value};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EvaluationError {
    /// The value depends on this application of a partial operator, outside its domain.
    Undefined(Term),
    /// The value exists but cannot be computed, or the model lacks a variable.
    Unknown(Reason),
}

pub fn evaluate(_term: &Term, _model: &Model, _budget: &Budget) -> Result<Value, EvaluationError> {
    Err(EvaluationError::Unknown(Reason::Unsupported("any formula yet".into())))
}
