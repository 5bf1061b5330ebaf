//! Values and sorts in {log}'s notation.

use setspec_solver::{Integer, Run, SetValue, Sort, Value};

use super::types::{Functors, INTEGER, OTHER, SET, constructor_name};
use super::untyped::ValueKind;
use crate::print::{Dialect, LONGEST_LISTED_RUN};
use crate::{File, Sources};

pub(super) struct Setlog {
    functors: Functors,
    /// A functor that the text lacks. It writes the values that only need to differ from all that the text names.
    other: String,
}

impl Setlog {
    pub fn new(functors: Functors, sources: &Sources) -> Self {
        let is_taken =
            |name: &String| sources.files().iter().any(|File { text, .. }| text.contains(&format!("{name}(")));
        let mut names = std::iter::once(OTHER.to_owned()).chain((2..1000).map(|number| format!("{OTHER}{number}")));
        Self { functors, other: names.find(|name| !is_taken(name)).unwrap_or_else(|| format!("'${OTHER}'")) }
    }

    /// `index` is written for the value's [`Value::index`], if it is given.
    fn value(&self, value: &Value, sort: &Sort, index: Option<&str>) -> String {
        match (value, sort) {
            (Value::Int(integer), _) => index.map_or_else(|| integer.to_string(), str::to_owned),
            (Value::Pair(_), _) => self.compound("[]", 2, value, sort, index),
            (Value::Set(set), Sort::Set(element)) => match (index, set.members(1).as_deref()) {
                (Some(_), Some([only])) => format!("{{{}}}", self.value(only, element, index)),
                _ => self.set(set, element),
            },
            (Value::Data(tag, payload), _) if let Some(constructor) = sort.constructors().get(*tag as usize) => {
                let Some((payload, inner)) = payload.as_deref().zip(constructor.payload.as_ref()) else {
                    return constructor.name.to_string();
                };
                match (sort, *tag) {
                    (Sort::Any, Sort::ANY_ATOM | Sort::ANY_COMPOUND) => self.numbered(payload, inner, index),
                    (Sort::Any, _) => self.value(payload, inner, index),
                    _ if &*constructor.name == OTHER => {
                        format!("{}({})", self.other, self.value(payload, inner, index))
                    }
                    _ => match functor_and_arity(&constructor.name) {
                        Some((functor, arity)) => self.compound(functor, arity, payload, inner, index),
                        None => self.value(payload, inner, index),
                    },
                }
            }
            _ => format!("{value:?}"),
        }
    }

    /// An atom or a compound term of `Sort::Any`, from its payload.
    fn numbered(&self, payload: &Value, sort: &Sort, index: Option<&str>) -> String {
        let (number, args) = payload.as_pair().map_or((payload, None), |(number, args)| (number, Some(args)));
        let kind = number.as_int().and_then(Integer::to_usize).and_then(|number| self.functors.kind(number));
        match (kind.filter(|_| index.is_none()), args) {
            (Some(kind @ ValueKind::Compound(_, 0)), None) => constructor_name(kind),
            (Some(kind), Some(args))
                if let Some((functor, arity)) = functor_and_arity(&constructor_name(kind))
                    && kind.width() > 0
                    && leaves(args, &Sort::Any, arity).is_some() =>
            {
                self.compound(functor, arity, args, &Sort::Any, None)
            }
            _ => format!("{}({})", self.other, self.value(payload, sort, index)),
        }
    }

    fn compound(&self, functor: &str, arity: usize, payload: &Value, sort: &Sort, mut index: Option<&str>) -> String {
        let args = leaves(payload, sort, arity).unwrap_or_default().into_iter();
        let args: Vec<_> =
            args.map(|(arg, sort)| self.value(arg, sort, index.take_if(|_| arg.index().is_some()))).collect();
        match (functor, args.as_slice()) {
            ("[]", _) => format!("[{}]", args.join(",")),
            ("':'", [name, constant])
                if args.iter().all(|arg| arg.chars().all(|c| c.is_alphanumeric() || c == '_')) =>
            {
                format!("{name}:{constant}")
            }
            _ => format!("{functor}({})", args.join(",")),
        }
    }

    fn set(&self, set: &SetValue, element: &Sort) -> String {
        let (mut long, mut listed) = (Vec::new(), Vec::new());
        for run in set.runs() {
            for run in self.without_named_atoms(run, element) {
                match SetValue::interval(run.first.clone(), run.last.clone()).members(LONGEST_LISTED_RUN) {
                    Some(indices) => {
                        listed.extend(indices.iter().filter_map(Value::as_int).map(|i| run.template.with_index(i)))
                    }
                    None => long.push(self.run(&run, element)),
                }
            }
        }
        listed.sort_unstable();
        let listed = listed.iter().map(|member| self.value(member, element, None)).collect::<Vec<_>>().join(",");
        match long.as_slice() {
            [] => format!("{{{listed}}}"),
            [only] if listed.is_empty() => only.clone(),
            [rest] => format!("{{{listed}/{rest}}}"),
            _ => {
                long.extend((!listed.is_empty()).then(|| format!("{{{listed}}}")));
                format!("{{X : (X in {})}}", long.join(" or X in "))
            }
        }
    }

    /// In `Sort::Any` a run may count through the numbers of functors, and those members are written one by one.
    fn without_named_atoms(&self, run: Run, element: &Sort) -> Vec<Run> {
        let (Sort::Any, Value::Data(Sort::ANY_ATOM | Sort::ANY_COMPOUND, _)) = (element, &run.template) else {
            return vec![run];
        };
        let named =
            SetValue::interval(Some(Integer::ZERO), Some(&Integer::from(self.functors.count()) - &Integer::ONE));
        let whole = SetValue::interval(run.first, run.last);
        let singles = whole.intersection(&named).members(usize::MAX).unwrap_or_default();
        let singles = singles.iter().map(|number| (number.as_int().cloned(), number.as_int().cloned()));
        let others = whole.difference(&named);
        let limits = singles.chain(others.runs().map(|own| (own.first, own.last)));
        limits.map(|(first, last)| Run { template: run.template.clone(), first, last }).collect()
    }

    fn run(&self, run: &Run, element: &Sort) -> String {
        let indices = self.interval(run.first.as_ref(), run.last.as_ref());
        match self.value(&run.template, element, Some("I")) {
            member if member == "I" => indices,
            member => format!("ris(I in {indices},[],true,{member})"),
        }
    }

    fn compound_sort(&self, name: &str, payload: Option<&Sort>) -> String {
        let parts =
            |sort, arity| part_sorts(sort, arity).into_iter().map(|own| self.sort(own)).collect::<Vec<_>>().join(",");
        match (payload, functor_and_arity(name)) {
            (Some(sort), Some(("[]", arity))) => format!("[{}]", parts(sort, arity)),
            (Some(sort), Some((functor, arity))) => format!("{functor}({})", parts(sort, arity)),
            (Some(sort), None) if [INTEGER, SET].contains(&name) => self.sort(sort),
            _ => name.to_owned(),
        }
    }
}

fn functor_and_arity(constructor: &str) -> Option<(&str, usize)> {
    let (functor, arity) = constructor.rsplit_once('/')?;
    Some((functor, arity.parse().ok()?))
}

/// The arguments in a balanced tree of pairs.
fn leaves<'v>(value: &'v Value, sort: &'v Sort, count: usize) -> Option<Vec<(&'v Value, &'v Sort)>> {
    let (parts, sorts) = match value {
        _ if count < 2 => return Some(vec![(value, sort)]),
        Value::Data(Sort::ANY_PAIR, Some(pair)) if *sort == Sort::Any => (pair.as_pair()?, (sort, sort)),
        _ => (value.as_pair()?, sort.parts()?),
    };
    Some([leaves(parts.0, sorts.0, count / 2)?, leaves(parts.1, sorts.1, count - count / 2)?].concat())
}

fn part_sorts(sort: &Sort, count: usize) -> Vec<&Sort> {
    match sort.parts().filter(|_| count > 1) {
        Some((first, second)) => [part_sorts(first, count / 2), part_sorts(second, count - count / 2)].concat(),
        None => vec![sort],
    }
}

impl Dialect for Setlog {
    fn special(&self, value: &Value, sort: &Sort) -> Option<String> {
        Some(self.value(value, sort, None))
    }

    fn interval(&self, first: Option<&Integer>, last: Option<&Integer>) -> String {
        let limit = |limit: Option<&Integer>| limit.map_or("_".to_owned(), Integer::to_string);
        format!("int({},{})", limit(first), limit(last))
    }

    fn sort(&self, sort: &Sort) -> String {
        match sort {
            Sort::Int => "int".to_owned(),
            Sort::Pair(_) => self.compound_sort("[]/2", Some(sort)),
            Sort::Set(element) => match element.parts() {
                Some((from, to)) => format!("rel({},{})", self.sort(from), self.sort(to)),
                None => format!("set({})", self.sort(element)),
            },
            Sort::Data(data) => {
                let named = data.constructors.iter().filter(|own| &*own.name != OTHER || own.payload.is_none());
                let cases: Vec<_> = named.map(|own| self.compound_sort(&own.name, own.payload.as_ref())).collect();
                let rest = if cases.len() < data.constructors.len() { " or any other term" } else { "" };
                cases.join(" or ") + rest
            }
            _ => "any term".to_owned(),
        }
    }
}
