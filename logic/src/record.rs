//! Records as terms. A record is the tuple of its fields, paired with the one value of a type that holds their names.

use std::sync::Arc;

use crate::build::{pair_parts, tuple};
use crate::{Constructor, DataType, Op, Sort, Term, Value};

/// No field's name has a line break.
const SEPARATOR: char = '\n';

/// `None` without fields.
pub fn record_sort(mut fields: Vec<(&str, Sort)>) -> Option<Sort> {
    fields.sort_by_key(|(name, _)| *name);
    named_record_sort("", fields)
}

/// A type of its own, whose fields stay in this order.
pub fn named_record_sort(title: &str, fields: Vec<(&str, Sort)>) -> Option<Sort> {
    let name: Arc<str> =
        fields.iter().fold(title.to_owned(), |all, (name, _)| format!("{all}{SEPARATOR}{name}")).into();
    let mark = DataType { name, constructors: vec![Constructor { name: "rec".into(), payload: None }] };
    Some(Sort::pair(fields.into_iter().map(|(_, sort)| sort).reduce(Sort::pair)?, Sort::Data(Arc::new(mark))))
}

fn title_and_fields(sort: &Sort) -> Option<(&str, &str)> {
    let Sort::Data(mark) = sort.parts()?.1 else { return None };
    mark.name.split_once(SEPARATOR)
}

/// The names of the fields, in order, if the sort is a record's.
pub fn field_names(sort: &Sort) -> Option<Vec<&str>> {
    Some(title_and_fields(sort)?.1.split(SEPARATOR).collect())
}

/// The name of the type, if the sort is a named record's.
pub fn record_name(sort: &Sort) -> Option<&str> {
    Some(title_and_fields(sort)?.0).filter(|title| !title.is_empty())
}

/// The fields of a value, in order, each with its name and sort. `None` unless the sort is a record's.
pub fn field_values<'v>(record: &'v Value, sort: &'v Sort) -> Option<Vec<(&'v str, &'v Value, &'v Sort)>> {
    let (mut names, mut fields) = (field_names(sort)?, Vec::new());
    let (mut rest, mut sorts) = (record.as_pair()?.0, sort.parts()?.0);
    for name in names.split_off(1).into_iter().rev() {
        let ((leading, last), (leading_sorts, last_sort)) = (rest.as_pair()?, sorts.parts()?);
        fields.push((name, last, last_sort));
        (rest, sorts) = (leading, leading_sorts);
    }
    fields.push((names.pop()?, rest, sorts));
    fields.reverse();
    Some(fields)
}

/// The value that marks a tuple as a record of this sort.
fn mark(record: &Sort) -> Term {
    Term::constant(Value::Data(0, None), record.parts().map_or(Sort::Int, |(_, mark)| mark.clone()))
}

/// The values are in the order of the sort's fields.
pub fn record(values: impl IntoIterator<Item = Term>, sort: &Sort) -> Term {
    Term::pair(&tuple(values), &mark(sort))
}

/// The records of this sort whose fields lie in these sets, which are in the order of the sort's fields.
pub fn records(sets: impl IntoIterator<Item = Term>, sort: &Sort) -> Term {
    let tuples = sets.into_iter().reduce(|leading, last| Term::new(Op::Product, [leading, last]));
    Term::new(Op::Product, tuples.into_iter().chain([Term::singleton(&mark(sort))]))
}

pub fn fields(record: &Term) -> Vec<(&str, Term)> {
    let names = field_names(record.sort()).unwrap_or_default();
    let ([mut rest, _], mut fields) = (pair_parts(record), Vec::new());
    for name in names.iter().skip(1).rev() {
        let [leading, last] = pair_parts(&rest);
        fields.push((*name, last));
        rest = leading;
    }
    fields.extend(names.first().map(|name| (*name, rest)));
    fields.reverse();
    fields
}

pub fn field(record: &Term, name: &str) -> Option<Term> {
    fields(record).into_iter().find_map(|(own, value)| (own == name).then_some(value))
}
