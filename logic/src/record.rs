//! Records as terms. A record is the tuple of its fields in the order of their names, paired with the one value of a
//! type that holds those names.

use std::sync::Arc;

use crate::build::{pair_parts, tuple};
use crate::{Constructor, DataType, Op, Sort, Term, Value};

/// No field's name has a line break.
const SEPARATOR: char = '\n';

/// `None` without fields.
pub fn record_sort(mut fields: Vec<(&str, Sort)>) -> Option<Sort> {
    fields.sort_by_key(|(name, _)| *name);
    let name: Arc<str> = fields.iter().map(|(name, _)| format!("{SEPARATOR}{name}")).collect::<String>().into();
    let mark = DataType { name, constructors: vec![Constructor { name: "rec".into(), payload: None }] };
    Some(Sort::pair(fields.into_iter().map(|(_, sort)| sort).reduce(Sort::pair)?, Sort::Data(Arc::new(mark))))
}

/// The names of the fields, in order, if the sort is a record's.
pub fn field_names(sort: &Sort) -> Option<Vec<&str>> {
    let Sort::Data(mark) = sort.parts()?.1 else { return None };
    Some(mark.name.strip_prefix(SEPARATOR)?.split(SEPARATOR).collect())
}

/// The value that marks a tuple as a record of this sort.
fn mark(record: &Sort) -> Term {
    Term::constant(Value::Data(0, None), record.parts().map_or(Sort::Int, |(_, mark)| mark.clone()))
}

/// The values are in the order of the fields' names.
pub fn record(values: impl IntoIterator<Item = Term>, sort: &Sort) -> Term {
    Term::pair(&tuple(values), &mark(sort))
}

/// The records of this sort whose fields lie in these sets, which are in the order of the fields' names.
pub fn records(sets: impl IntoIterator<Item = Term>, sort: &Sort) -> Term {
    let tuples = sets.into_iter().reduce(|leading, last| Term::new(Op::Product, [leading, last]));
    Term::new(Op::Product, tuples.into_iter().chain([Term::singleton(&mark(sort))]))
}

/// In the order of their names.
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
