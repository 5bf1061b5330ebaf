//! Values and types in B's notation.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use setspec_logic::record::field_names;
use setspec_solver::{Integer, Sort, Value};

use super::text::text_of;
use super::types::{REAL, STRING};
use crate::print::{Dialect, spread};

#[derive(Default)]
pub(super) struct ClassicalB {
    /// Those that the text uses as sequences.
    pub sequence_sorts: FxHashSet<Sort>,
    /// The names that are declared as relations or functions.
    pub relations: FxHashSet<Arc<str>>,
}

impl Dialect for ClassicalB {
    fn is_relation(&self, name: &str) -> bool {
        self.relations.contains(name)
    }

    fn is_sequence(&self, sort: &Sort, length: usize) -> bool {
        length > 0 && self.sequence_sorts.contains(sort) && sort.element().and_then(field_names).is_none()
    }

    fn special(&self, value: &Value, sort: &Sort) -> Option<String> {
        match value {
            Value::Bool(truth) => Some(if *truth { "TRUE" } else { "FALSE" }.to_owned()),
            Value::Data(_, Some(number)) if *sort == *STRING => Some(quoted(text_of(number.as_int()?))),
            Value::Data(_, Some(number)) if *sort == *REAL => Some(format!("real({})", number.as_int()?)),
            _ => None,
        }
    }

    fn interval(&self, first: Option<&Integer>, last: Option<&Integer>) -> String {
        match (first, last) {
            (Some(first), Some(last)) => format!("{first}..{last}"),
            (Some(first), None) if first.is_zero() => "NATURAL".to_owned(),
            (Some(first), None) => format!("{{i | i >= {first}}}"),
            (None, Some(last)) => format!("{{i | i <= {last}}}"),
            (None, None) => "INTEGER".to_owned(),
        }
    }

    fn family(&self, member: &str, _: &Sort, indices: &str) -> String {
        format!("{{v | #i.(i : {indices} & v = {member})}}")
    }

    fn sort(&self, own: &Sort) -> String {
        sort(own)
    }
}

fn quoted(text: String) -> String {
    let escapes = [("\\", "\\\\"), ("\"", "\\\""), ("\n", "\\n"), ("\r", "\\r"), ("\t", "\\t")];
    format!("\"{}\"", escapes.iter().fold(text, |text, (plain, escaped)| text.replace(plain, escaped)))
}

pub(super) fn sort(own: &Sort) -> String {
    match own {
        Sort::Bool => "BOOL".to_owned(),
        Sort::Int => "INTEGER".to_owned(),
        Sort::Set(element) => format!("POW({})", sort(element)),
        Sort::Pair(parts) => match field_names(own) {
            Some(names) => {
                let sorts = spread(&parts.0, names.len(), Sort::parts);
                let fields: Vec<_> =
                    names.iter().zip(sorts).map(|(name, own)| format!("{name}: {}", sort(own))).collect();
                format!("struct({})", fields.join(", "))
            }
            None if parts.1.parts().is_some() && field_names(&parts.1).is_none() => {
                format!("{} * ({})", sort(&parts.0), sort(&parts.1))
            }
            None => format!("{} * {}", sort(&parts.0), sort(&parts.1)),
        },
        _ => format!("{own:?}"),
    }
}
