//! Values as the operands and results of the table of operators.

use super::{MOST_LISTED, SetValue, Value};
use crate::Integer;

/// Why an operator gives no value.
pub(crate) enum NoValue {
    Undefined,
    IllSorted,
    TooManyDigits,
    TooManyMembers,
}

impl Value {
    pub(crate) fn truth(&self) -> Result<bool, NoValue> {
        self.as_bool().ok_or(NoValue::IllSorted)
    }

    pub(crate) fn int(&self) -> Result<&Integer, NoValue> {
        self.as_int().ok_or(NoValue::IllSorted)
    }

    pub(crate) fn int_where(&self, is_defined: fn(&Integer) -> bool) -> Result<&Integer, NoValue> {
        Some(self.int()?).filter(|integer| is_defined(integer)).ok_or(NoValue::Undefined)
    }

    pub(crate) fn parts(&self) -> Result<(&Self, &Self), NoValue> {
        self.as_pair().ok_or(NoValue::IllSorted)
    }

    pub(crate) fn payload(&self, tag: u32) -> Result<&Self, NoValue> {
        match self {
            Self::Data(own, Some(payload)) if *own == tag => Ok(payload),
            _ => Err(NoValue::Undefined),
        }
    }

    pub(crate) fn set(&self) -> Result<&SetValue, NoValue> {
        self.as_set().ok_or(NoValue::IllSorted)
    }

    pub(crate) fn finite_set(&self) -> Result<&SetValue, NoValue> {
        Some(self.set()?).filter(|set| set.size().is_some()).ok_or(NoValue::Undefined)
    }

    pub(crate) fn members(&self) -> Result<Vec<Self>, NoValue> {
        self.set()?.members(MOST_LISTED).ok_or(NoValue::TooManyMembers)
    }

    /// One for each pair of a finite set.
    pub(crate) fn second_parts(&self) -> Result<Vec<Self>, NoValue> {
        self.finite_set()?;
        self.members()?.iter().map(|pair| Ok(pair.parts()?.1.clone())).collect()
    }

    pub(crate) fn sum(parts: &[Self]) -> Result<Integer, NoValue> {
        parts.iter().try_fold(Integer::ZERO, |sum, part| Ok(&sum + part.int()?))
    }

    pub(crate) fn product<'v>(factors: impl IntoIterator<Item = &'v Self>) -> Result<Integer, NoValue> {
        let times = |product: Integer, factor: &Self| product.checked_mul(factor.int()?).ok_or(NoValue::TooManyDigits);
        let mut factors = factors.into_iter();
        let first = factors.next().map_or(Ok(&Integer::ONE), Self::int)?.clone();
        factors.try_fold(first, times)
    }

    pub(crate) fn union(sets: &[Self]) -> Result<SetValue, NoValue> {
        let mut rows = Vec::new();
        for set in sets {
            rows.extend_from_slice(set.set()?.rows());
        }
        Ok(SetValue::from_rows(rows))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Bool(truth)
    }
}

impl From<Integer> for Value {
    fn from(integer: Integer) -> Self {
        Self::Int(integer)
    }
}

impl From<SetValue> for Value {
    fn from(set: SetValue) -> Self {
        Self::Set(set)
    }
}
