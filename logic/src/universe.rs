//! The values of a sort.

#![deny(clippy::wildcard_enum_match_arm)]

use crate::{Integer, Model, SetValue, Sort, Value};

/// Every value of the sort, where runs can hold them.
pub fn universe(sort: &Sort, model: &Model) -> Option<SetValue> {
    match sort {
        Sort::Bool => Some([false, true].map(Value::Bool).into_iter().collect()),
        Sort::Int => Some(SetValue::interval(None, None)),
        Sort::Given(name) => Some(SetValue::interval(Some(Integer::ONE), Some(model.given_size(name)))),
        Sort::Pair(parts) => universe(&parts.0, model)?.product(&universe(&parts.1, model)?),
        Sort::Set(element) => universe(element, model)?.subsets(),
        Sort::Any => None,
        Sort::Data(data) => {
            let mut rows = Vec::new();
            for (tag, constructor) in (0..).zip(&data.constructors) {
                match &constructor.payload {
                    Some(payload) => rows.extend_from_slice(universe(payload, model)?.constructed(tag).rows()),
                    None => rows.push(SetValue::row_of(&Value::Data(tag, None))),
                }
            }
            Some(SetValue::from_rows(rows))
        }
    }
}

/// The number of values, where it is the same in every model and fits in a word.
pub fn sort_size(sort: &Sort) -> Option<u64> {
    match sort {
        Sort::Bool => Some(2),
        Sort::Int | Sort::Given(_) | Sort::Any => None,
        Sort::Pair(parts) => sort_size(&parts.0)?.checked_mul(sort_size(&parts.1)?),
        Sort::Set(element) => 1u64.checked_shl(sort_size(element)?.try_into().ok()?),
        Sort::Data(data) => data.constructors.iter().try_fold(0u64, |size, constructor| {
            size.checked_add(constructor.payload.as_ref().map_or(Some(1), sort_size)?)
        }),
    }
}

/// The plainest value, for a variable that nothing constrains.
pub fn default_value(sort: &Sort) -> Value {
    match sort {
        Sort::Bool => Value::Bool(false),
        Sort::Int => Value::Int(Integer::ZERO),
        Sort::Given(_) => Value::Int(Integer::ONE),
        Sort::Pair(parts) => Value::pair(default_value(&parts.0), default_value(&parts.1)),
        Sort::Set(_) => Value::Set(SetValue::default()),
        Sort::Data(_) | Sort::Any => Value::data(0, sort.payload(0).map(default_value)),
    }
}
