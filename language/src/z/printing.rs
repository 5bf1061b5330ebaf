//! Values and types in Z's symbols.

use rustc_hash::FxHashSet;
use setspec_logic::record::{field_names, field_values};
use setspec_solver::{Integer, Sort, Value};

use crate::print::{self, Dialect, Signs, spread};

#[derive(Default)]
pub(super) struct Z {
    /// Those that the text uses as sequences.
    pub sequence_sorts: FxHashSet<Sort>,
}

/// Three or more parts are a record whose fields have numbers for names.
fn is_tuple(names: &[&str]) -> bool {
    names.iter().all(|name| name.parse::<usize>().is_ok())
}

/// The fields of a record, as those of a tuple are numbered.
fn in_order<T>(mut fields: Vec<(&str, T)>) -> Vec<(&str, T)> {
    fields.sort_by_key(|(name, _)| name.parse::<usize>().ok());
    fields
}

impl Dialect for Z {
    fn signs(&self) -> Signs {
        Signs { maplet: "↦", times: "×", union: "∪", sequence: ["⟨", "⟩"] }
    }

    fn is_sequence(&self, sort: &Sort, _: usize) -> bool {
        self.sequence_sorts.contains(sort)
    }

    fn special(&self, value: &Value, sort: &Sort) -> Option<String> {
        if value.as_set().is_some_and(|set| set.is_empty()) && !self.sequence_sorts.contains(sort) {
            return Some("∅".to_owned());
        }
        let fields =
            field_values(value, sort)?.into_iter().map(|(name, own, sort)| (name, print::value(self, own, sort)));
        let fields = in_order(fields.collect()).into_iter();
        Some(match is_tuple(&field_names(sort)?) {
            true => format!("({})", Vec::from_iter(fields.map(|(_, own)| own)).join(", ")),
            false => format!("⦉{}⦊", Vec::from_iter(fields.map(|(name, own)| format!("{name} == {own}"))).join(", ")),
        })
    }

    fn interval(&self, first: Option<&Integer>, last: Option<&Integer>) -> String {
        match (first, last) {
            (Some(first), Some(last)) => format!("{first}..{last}"),
            (Some(first), None) if first.is_zero() => "ℕ".to_owned(),
            (Some(first), None) if first.is_one() => "ℕ₁".to_owned(),
            (Some(first), None) => format!("{{i: ℤ | i ≥ {first}}}"),
            (None, Some(last)) => format!("{{i: ℤ | i ≤ {last}}}"),
            (None, None) => "ℤ".to_owned(),
        }
    }

    fn family(&self, member: &str, _: &Sort, indices: &str) -> String {
        format!("{{i: {indices} • {member}}}")
    }

    fn sort(&self, own: &Sort) -> String {
        sort(own)
    }
}

pub(super) fn sort(own: &Sort) -> String {
    let operand = |part: &Sort| match part.parts().is_some() && field_names(part).is_none_or(|names| is_tuple(&names)) {
        true => format!("({})", sort(part)),
        false => sort(part),
    };
    match (own, field_names(own)) {
        (Sort::Int, _) => "ℤ".to_owned(),
        (Sort::Set(element), _) => format!("ℙ {}", operand(element)),
        (Sort::Pair(parts), Some(names)) => {
            let fields = in_order(names.iter().copied().zip(spread(&parts.0, names.len(), Sort::parts)).collect());
            match is_tuple(&names) {
                true => Vec::from_iter(fields.iter().map(|(_, own)| operand(own))).join(" × "),
                false => {
                    format!(
                        "[{}]",
                        Vec::from_iter(fields.iter().map(|(name, own)| format!("{name}: {}", sort(own)))).join("; ")
                    )
                }
            }
        }
        (Sort::Pair(parts), None) => format!("{} × {}", operand(&parts.0), operand(&parts.1)),
        _ => format!("{own:?}").replace('`', ""),
    }
}
