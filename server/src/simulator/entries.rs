//! A relation or a record as a table, or as a row of cells where it is an array.

use serde::Serialize;
use setspec_language::Specification;
use setspec_logic::record::{field_names, field_values};
use setspec_solver::{Integer, Run, SetValue, Sort, Value};

const MOST_ENTRIES: usize = 64;

#[derive(Clone, Debug, Serialize)]
pub struct Entries {
    pub kind: Layout,
    /// Where the values are records, their fields.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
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
    /// One for each column.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cells: Vec<Cell>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Cell {
    pub value: String,
    pub changed: bool,
}

impl Entries {
    /// `None` unless the value is a record, or a relation or a set of records that is not empty.
    pub fn of(spec: &Specification, value: &Value, sort: &Sort, before: Option<&Value>) -> Option<Self> {
        let Some(element) = sort.element() else {
            return Self::of_records(
                spec,
                sort,
                vec![(String::new(), value.clone(), before.cloned())],
                before.is_some(),
            );
        };
        let ((key_sort, value_sort), old) = (element.parts()?, before.and_then(Value::as_set));
        let members = || value.as_set()?.members(MOST_ENTRIES).filter(|all| !all.is_empty());
        if field_names(element).is_some() {
            let row =
                |own: Value| (String::new(), own.clone(), old.is_some_and(|old| old.contains(&own)).then_some(own));
            return Self::of_records(spec, element, sorted(members()?).map(row).collect(), old.is_some());
        } else if let Some(members) = field_names(value_sort).and_then(|_| members()) {
            let row = |member: Value| {
                let (key, record) = member.as_pair()?;
                let earlier = old.and_then(|old| match old.contains(&member) {
                    true => Some(record.clone()),
                    false => old
                        .members(MOST_ENTRIES)?
                        .iter()
                        .filter_map(Value::as_pair)
                        .find(|own| own.0 == key)
                        .map(|own| own.1.clone()),
                });
                Some((spec.print_value(key, key_sort), record.clone(), earlier))
            };
            return Self::of_records(spec, value_sort, sorted(members).filter_map(row).collect(), old.is_some());
        }
        Self::of_relation(spec, value, (key_sort, value_sort), before)
    }

    /// Each row is a key, a record, and the record that it was. One that was not there is new, if there was a step.
    fn of_records(
        spec: &Specification,
        sort: &Sort,
        rows: Vec<(String, Value, Option<Value>)>,
        has_stepped: bool,
    ) -> Option<Self> {
        let columns = field_names(sort)?.into_iter().map(str::to_owned).collect();
        let entry = |(key, record, before): (String, Value, Option<Value>)| {
            let old = before.as_ref().and_then(|own| field_values(own, sort)).unwrap_or_default();
            let cells = field_values(&record, sort)?.into_iter().map(|field| Cell {
                value: spec.print_value(field.1, field.2),
                changed: has_stepped && !old.contains(&field),
            });
            let cells: Vec<_> = cells.collect();
            Some(Entry {
                key,
                value: spec.print_value(&record, sort),
                changed: cells.iter().any(|own| own.changed),
                cells,
            })
        };
        Some(Self {
            kind: Layout::Table,
            columns,
            entries: rows.into_iter().map(entry).collect::<Option<_>>()?,
            omitted: 0,
        })
    }

    fn of_relation(
        spec: &Specification,
        value: &Value,
        (key_sort, value_sort): (&Sort, &Sort),
        before: Option<&Value>,
    ) -> Option<Self> {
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
                cells: Vec::new(),
            })
        };
        Some(Self {
            kind,
            columns: Vec::new(),
            entries: runs.iter().take(MOST_ENTRIES).filter_map(entry).collect(),
            omitted,
        })
    }
}

fn sorted(mut values: Vec<Value>) -> impl Iterator<Item = Value> {
    values.sort_unstable();
    values.into_iter()
}

fn single(member: Value) -> Run {
    let index = member.index().unwrap_or_default();
    Run { template: member, first: Some(index.clone()), last: Some(index) }
}

/// Whether each run starts just after the one before it.
fn is_array(runs: &[Run]) -> bool {
    runs.array_windows().all(|[a, b]| a.last.as_ref().is_some_and(|last| Some(last + &Integer::ONE) == b.first))
}
