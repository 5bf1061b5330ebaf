//! Values and types as text that can be pasted back into a specification.

use rustc_hash::FxHashSet;
use setspec_logic::record::{field_names, field_values, record_name};
use setspec_solver::{Integer, Run, SetValue, Sort, Value};

/// A run of more members than this is printed by its limits.
pub(crate) const LONGEST_LISTED_RUN: usize = 8;
/// A longer sequence is printed as a set of pairs.
const LONGEST_SEQUENCE: usize = 64;

pub(crate) struct Signs {
    pub maplet: &'static str,
    pub times: &'static str,
    pub union: &'static str,
    pub sequence: [&'static str; 2],
}

/// How a notation differs from `.sets`. A reader keeps what else it needs, such as its atoms' names, in its dialect.
pub(crate) trait Dialect: Send + Sync {
    fn signs(&self) -> Signs {
        Signs { maplet: "|->", times: "*", union: "\\/", sequence: ["[", "]"] }
    }

    /// The text of a value that this notation writes in its own way. [`value`] prints the parts.
    fn special(&self, _value: &Value, _sort: &Sort) -> Option<String> {
        None
    }

    /// Whether the name is declared as a relation, so that its value is pairs whatever else they could be.
    fn is_relation(&self, _name: &str) -> bool {
        false
    }

    /// Whether a function of this sort on `1..length` is written `[a, b]`.
    fn is_sequence(&self, _sort: &Sort, _length: usize) -> bool {
        false
    }

    /// The integers between two limits, of which `None` is open.
    fn interval(&self, first: Option<&Integer>, last: Option<&Integer>) -> String {
        let limit = |limit: Option<&Integer>| limit.map_or("_".to_owned(), Integer::to_string);
        if first.or(last).is_none() { "Int".to_owned() } else { format!("{}..{}", limit(first), limit(last)) }
    }

    /// The set of the values `member`, of this sort, for each `i` in `indices`.
    fn family(&self, member: &str, sort: &Sort, indices: &str) -> String {
        format!("{{v: {} | exists i: {indices} | v = {member}}}", self.sort(sort))
    }

    fn sort(&self, sort: &Sort) -> String {
        match sort {
            _ if let Some(name) = record_name(sort) => name.to_owned(),
            Sort::Pair(parts) if parts.1.parts().is_some() && record_name(&parts.1).is_none() => {
                format!("{} * ({})", self.sort(&parts.0), self.sort(&parts.1))
            }
            Sort::Pair(parts) => format!("{} * {}", self.sort(&parts.0), self.sort(&parts.1)),
            Sort::Set(element) => format!("Set({})", self.sort(element)),
            _ => format!("{sort:?}"),
        }
    }
}

pub(crate) struct Sets;

impl Dialect for Sets {}

/// `.sets` with the sorts that its text uses as sequences.
pub(crate) struct WithSequences(pub FxHashSet<Sort>);

impl Dialect for WithSequences {
    fn is_sequence(&self, sort: &Sort, _: usize) -> bool {
        self.0.contains(sort)
    }
}

pub(crate) fn value(dialect: &dyn Dialect, value: &Value, sort: &Sort) -> String {
    Printer { dialect }.value(value, sort).text
}

pub(crate) fn value_of(dialect: &dyn Dialect, name: &str, value: &Value, sort: &Sort) -> String {
    match (value, sort) {
        (Value::Set(set), Sort::Set(element)) if dialect.is_relation(name) => {
            Printer { dialect }.set(set, element, LONGEST_LISTED_RUN).text
        }
        _ => self::value(dialect, value, sort),
    }
}

struct Printer<'d> {
    dialect: &'d dyn Dialect,
}

struct Printed {
    text: String,
    /// Whether it needs no brackets as an operand.
    closed: bool,
}

impl Printed {
    fn closed(text: String) -> Self {
        Self { text, closed: true }
    }

    fn open(text: String) -> Self {
        Self { text, closed: false }
    }

    fn operand(self) -> String {
        if self.closed { self.text } else { format!("({})", self.text) }
    }
}

impl Printer<'_> {
    fn value(&self, value: &Value, sort: &Sort) -> Printed {
        if let Some(text) = self.dialect.special(value, sort) {
            return Printed::closed(text);
        }
        let Signs { maplet, sequence, .. } = self.dialect.signs();
        match (value, sort) {
            (Value::Int(number), Sort::Given(name)) => Printed::closed(format!("{name}{number}")),
            _ if let Some(fields) = field_values(value, sort) => {
                let fields =
                    fields.into_iter().map(|(name, own, sort)| format!("{name}: {}", self.value(own, sort).text));
                Printed::closed(format!(
                    "{}({})",
                    record_name(sort).unwrap_or("rec"),
                    Vec::from_iter(fields).join(", ")
                ))
            }
            (Value::Set(set), _) if let Some(items) = self.items(set, sort) => Printed::closed(sequence.join(&items)),
            (Value::Pair(parts), Sort::Pair(sorts)) => {
                let first = self.value(&parts.0, &sorts.0);
                let first = if sorts.0.parts().is_some() { first.text } else { first.operand() };
                Printed::open(format!("{first} {maplet} {}", self.value(&parts.1, &sorts.1).operand()))
            }
            (Value::Data(tag, payload), _) if let Some(constructor) = sort.constructors().get(*tag as usize) => {
                Printed::closed(match payload.as_ref().zip(constructor.payload.as_ref()) {
                    Some((payload, sort)) => format!("{}({})", constructor.name, self.value(payload, sort).text),
                    None => constructor.name.to_string(),
                })
            }
            (Value::Set(set), Sort::Set(element)) => self.set(set, element, LONGEST_LISTED_RUN),
            _ => Printed::closed(format!("{value:?}")),
        }
    }

    fn items(&self, set: &SetValue, sort: &Sort) -> Option<String> {
        let (_, item) = sort.element()?.parts().filter(|(index, _)| **index == Sort::Int)?;
        let length = set.size()?.to_usize().filter(|length| self.dialect.is_sequence(sort, *length))?;
        let mut members = set.members(LONGEST_SEQUENCE)?;
        members.sort_unstable();
        let items = members.iter().zip(1..=length).map(|(member, position)| {
            let (index, value) = member.as_pair()?;
            (index.as_int()?.to_usize() == Some(position)).then(|| self.value(value, item).text)
        });
        Some(items.collect::<Option<Vec<_>>>()?.join(", "))
    }

    /// `A * B`, for a product that is too large to list.
    fn product(&self, set: &SetValue, element: &Sort) -> Option<Printed> {
        const LONGEST_IN_FACTOR: usize = 2;
        let (from, to) =
            element.parts().filter(|_| field_names(element).is_none() && set.members(LONGEST_LISTED_RUN).is_none())?;
        let (domain, range) = (set.domain(), set.range());
        let has_choice = domain.only_member().is_none() && range.only_member().is_none();
        (has_choice && &domain.size()? * &range.size()? == set.size()?).then(|| {
            let [left, right] = [(domain, from), (range, to)].map(|(set, sort)| {
                self.set(&set, sort, if *sort == Sort::Int { LONGEST_IN_FACTOR } else { LONGEST_LISTED_RUN }).operand()
            });
            Printed::open(format!("{left} {} {right}", self.dialect.signs().times))
        })
    }

    fn set(&self, set: &SetValue, element: &Sort, longest_listed: usize) -> Printed {
        if let Some(product) = self.product(set, element) {
            return product;
        }
        let (mut long, mut listed) = (Vec::new(), Vec::new());
        for run in set.runs() {
            match SetValue::interval(run.first.clone(), run.last.clone()).members(longest_listed) {
                Some(indices) => {
                    listed.extend(indices.iter().filter_map(Value::as_int).map(|i| run.template.with_index(i)))
                }
                None => long.push(self.run(&run, &run.template, element)),
            }
        }
        listed.sort_unstable();
        if !listed.is_empty() || long.is_empty() {
            let members: Vec<_> = listed.iter().map(|member| self.value(member, element).text).collect();
            long.push(Printed::closed(format!("{{{}}}", members.join(", "))));
        }
        let closed = matches!(long.as_slice(), [only] if only.closed);
        let union = format!(" {} ", self.dialect.signs().union);
        Printed { text: long.into_iter().map(|part| part.text).collect::<Vec<_>>().join(&union), closed }
    }

    /// The set of the values that `template` takes over the run's indices.
    fn run(&self, run: &Run, template: &Value, sort: &Sort) -> Printed {
        let only = |value, sort| format!("{{{}}}", self.value(value, sort).text);
        let times = self.dialect.signs().times;
        let indices = || self.dialect.interval(run.first.as_ref(), run.last.as_ref());
        match (template, sort, run.first.as_ref().zip(run.last.as_ref())) {
            (_, Sort::Given(name), Some((first, last))) => Printed::open(format!("{name}{first}..{name}{last}")),
            (Value::Int(_), ..) => Printed::open(indices()),
            (Value::Pair(parts), Sort::Pair(sorts), _) if field_names(sort).is_none() => {
                Printed::open(match parts.0.index() {
                    Some(_) => {
                        format!("{} {times} {}", self.run(run, &parts.0, &sorts.0).operand(), only(&parts.1, &sorts.1))
                    }
                    None => {
                        format!("{} {times} {}", only(&parts.0, &sorts.0), self.run(run, &parts.1, &sorts.1).operand())
                    }
                })
            }
            _ => Printed::closed(self.dialect.family(&self.with_placeholder(template, sort), sort, &indices())),
        }
    }

    /// The template with `i` for its index. Printing it at two indices shows where the index stands.
    fn with_placeholder(&self, template: &Value, sort: &Sort) -> String {
        let [zero, one] =
            [Integer::ZERO, Integer::ONE].map(|index| self.value(&template.with_index(&index), sort).text);
        zero.chars().zip(one.chars()).map(|(own, other)| if own == other { own } else { 'i' }).collect()
    }
}

/// The `count` parts of a tuple that is nested to the left.
pub(crate) fn spread<'t, T>(
    mut tuple: &'t T,
    count: usize,
    split: impl Fn(&'t T) -> Option<(&'t T, &'t T)>,
) -> Vec<&'t T> {
    let mut parts = Vec::new();
    while let Some((rest, last)) = split(tuple).filter(|_| parts.len() + 1 < count) {
        parts.push(last);
        tuple = rest;
    }
    parts.push(tuple);
    parts.reverse();
    parts
}
