//! A relation as a table, or as a row of cells where it is an array.

use serde::Serialize;
use setspec_language::Specification;
use setspec_solver::{Integer, Run, SetValue, Sort, Value};

const MOST_ENTRIES: usize = 64;

#[derive(Clone, Debug, Serialize)]
pub struct Entries {
    pub kind: Layout,
    pub entries: Vec<Entry>,
    pub omitted: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Layout {
    /// A function on an interval.
    Array,
    Table,
}

#[derive(Clone, Debug, Serialize)]
pub struct Entry {
    /// One argument, or an interval of them that have the same image.
    pub key: String,
    pub value: String,
    pub changed: bool,
}

impl Entries {
    /// `None` unless the value is a relation that is not empty.
    pub fn of(spec: &Specification, value: &Value, sort: &Sort, before: Option<&Value>) -> Option<Self> {
        let (key_sort, value_sort) = sort.element()?.parts()?;
        let relation = value.as_set().filter(|relation| !relation.is_empty())?;
        let mut runs: Vec<_> = relation.runs().collect();
        if relation.size().is_some_and(|size| size <= Integer::from(MOST_ENTRIES)) {
            runs = relation.members(MOST_ENTRIES)?.into_iter().map(single).collect();
        }
        runs.sort_by_cached_key(|run| run.first.as_ref().map(|first| run.template.with_index(first)));
        let kind = if *key_sort == Sort::Int && is_array(&runs) { Layout::Array } else { Layout::Table };
        let omitted = runs.len().saturating_sub(MOST_ENTRIES);
        let entry = |run: &Run| {
            let end = |index: &Option<Integer>| index.as_ref().map(|index| run.template.with_index(index));
            let ends = [end(&run.first), end(&run.last)];
            let texts = ends.each_ref().map(|end| {
                let parts = end.as_ref().and_then(Value::as_pair);
                parts.map(|(key, value)| [spec.print_value(key, key_sort), spec.print_value(value, value_sort)])
            });
            let template = run.template.as_pair()?;
            // The index runs through the first part that has one.
            let varies = usize::from(template.0.index().is_none());
            let part = |position: usize, fixed: &Value, sort: &Sort| {
                let [first, last] =
                    texts.each_ref().map(|end| end.as_ref().map_or("_", |texts| texts[position].as_str()));
                match position == varies {
                    true if run.first.is_none() || first != last => format!("{first}..{last}"),
                    true => first.to_owned(),
                    false => spec.print_value(fixed, sort),
                }
            };
            let is_new = |old: &SetValue| ends.iter().flatten().any(|member| !old.contains(member));
            Some(Entry {
                key: part(0, template.0, key_sort),
                value: part(1, template.1, value_sort),
                changed: before.and_then(Value::as_set).is_some_and(is_new),
            })
        };
        Some(Self { kind, entries: runs.iter().take(MOST_ENTRIES).filter_map(entry).collect(), omitted })
    }
}

fn single(member: Value) -> Run {
    let index = member.index().unwrap_or_default();
    Run { template: member, first: Some(index.clone()), last: Some(index) }
}

/// Whether each run starts just after the one before it.
fn is_array(runs: &[Run]) -> bool {
    runs.array_windows().all(|[a, b]| a.last.as_ref().is_some_and(|last| Some(last + &Integer::ONE) == b.first))
}
