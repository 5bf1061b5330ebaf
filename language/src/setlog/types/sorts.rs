//! The sort of each class.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use setspec_solver::{Constructor, DataType, Sort};

use super::classes::{Class, Classes};
use crate::limits;
use crate::setlog::syntax::{atom_text, string_text};
use crate::setlog::untyped::{Functor, ValueKind};

/// The names of the constructors that carry an integer, a set, and the number of a value that the text never names.
/// A compound term's is `functor/arity`; an atom's is its own text, and carries nothing.
pub(in crate::setlog) const INTEGER: &str = "int";
pub(in crate::setlog) const SET: &str = "set";
pub(in crate::setlog) const OTHER: &str = "other";

/// Parts of one sort, written out.
const LARGEST_SORT: usize = 20_000;

/// The numbers that atoms and functors have in `Sort::Any`, for a whole specification.
#[derive(Default)]
pub(in crate::setlog) struct Functors {
    numbers: FxHashMap<ValueKind, usize>,
    kinds: Vec<ValueKind>,
}

impl Functors {
    pub fn number(&mut self, kind: &ValueKind) -> usize {
        *self.numbers.entry(kind.clone()).or_insert_with(|| {
            self.kinds.push(kind.clone());
            self.kinds.len() - 1
        })
    }

    pub fn count(&self) -> usize {
        self.kinds.len()
    }

    pub fn kind(&self, number: usize) -> Option<&ValueKind> {
        self.kinds.get(number)
    }
}

/// How a class holds the values of one kind.
pub(in crate::setlog) enum Representation {
    /// It holds no others, and they stand bare.
    Plain,
    Tagged(u32),
    Any,
}

pub(in crate::setlog) struct Sorts {
    classes: Vec<Class>,
    roots: Vec<usize>,
    sorts: Vec<Sort>,
}

impl Sorts {
    /// `None` where a sort is past the limits.
    pub fn infer(mut classes: Classes) -> Option<Self> {
        let roots: Vec<_> = (0..classes.classes.len()).map(|class| classes.root(class)).collect();
        let mut this = Self { sorts: vec![Sort::Any; roots.len()], classes: classes.classes, roots };
        let mut measures = vec![(1, 1); this.roots.len()];
        for class in this.outside_cycles().into_iter().rev() {
            let (size, depth) = this
                .parts_of(class)
                .fold((1, 0), |(size, depth), part| (size + measures[part].0, usize::max(depth, measures[part].1)));
            if size > LARGEST_SORT || depth >= limits::NESTING {
                return None;
            }
            measures[class] = (size, depth + 1);
            this.sorts[class] = this.choose(&this.classes[class]);
        }
        Some(this)
    }

    fn parts_of(&self, root: usize) -> impl Iterator<Item = usize> {
        self.classes[root].kinds.iter().flat_map(|(_, parts)| parts).map(|part| self.roots[*part])
    }

    /// Each class before its parts. Those left out lie on a cycle or inside one that does.
    fn outside_cycles(&self) -> Vec<usize> {
        let roots = || (0..self.roots.len()).filter(|class| self.roots[*class] == *class);
        let mut owners = vec![0usize; self.roots.len()];
        roots().flat_map(|root| self.parts_of(root)).for_each(|part| owners[part] += 1);
        let mut order: Vec<_> = roots().filter(|root| owners[*root] == 0).collect();
        let mut next = 0;
        while let Some(&class) = order.get(next) {
            for part in self.parts_of(class) {
                owners[part] -= 1;
                order.extend((owners[part] == 0).then_some(part));
            }
            next += 1;
        }
        order
    }

    fn choose(&self, class: &Class) -> Sort {
        if is_plain(class) {
            return class.kinds.first().and_then(|(kind, parts)| self.payload(kind, parts)).unwrap_or(Sort::Int);
        }
        let constructor = |(kind, parts): &(ValueKind, Vec<usize>)| Constructor {
            name: constructor_name(kind).into(),
            payload: self.payload(kind, parts),
        };
        let mut constructors: Vec<_> = class.kinds.iter().map(constructor).collect();
        // Every class has endlessly many values.
        if class.is_open || constructors.iter().all(|constructor| constructor.payload.is_none()) {
            constructors.push(Constructor { name: OTHER.into(), payload: Some(Sort::Int) });
        }
        Sort::Data(Arc::new(DataType { name: "term".into(), constructors }))
    }

    fn payload(&self, kind: &ValueKind, parts: &[usize]) -> Option<Sort> {
        let parts: Vec<_> = parts.iter().map(|part| self.of(*part).clone()).collect();
        match kind {
            ValueKind::Int => Some(Sort::Int),
            ValueKind::Set => parts.into_iter().next().map(Sort::set),
            ValueKind::Compound(..) => halves(&parts, &Sort::pair),
        }
    }

    pub fn of(&self, class: usize) -> &Sort {
        &self.sorts[self.roots[class]]
    }

    fn position(&self, class: usize, kind: &ValueKind) -> Option<usize> {
        self.classes[self.roots[class]].kinds.binary_search_by(|(own, _)| own.cmp(kind)).ok()
    }

    pub fn representation(&self, class: usize, kind: &ValueKind) -> Representation {
        match self.of(class) {
            Sort::Any => Representation::Any,
            Sort::Data(_) => {
                Representation::Tagged(self.position(class, kind).map_or(u32::MAX, |position| position as u32))
            }
            _ => Representation::Plain,
        }
    }

    /// The class of the members, for a class that is used as a set.
    pub fn members(&self, class: usize) -> usize {
        let parts =
            self.position(class, &ValueKind::Set).map(|position| &self.classes[self.roots[class]].kinds[position].1);
        parts.and_then(|parts| parts.first().copied()).unwrap_or(class)
    }
}

fn is_plain(class: &Class) -> bool {
    match class.kinds.as_slice() {
        [] => class.basic_type.is_none(),
        [(kind, _)] => !class.is_open && [ValueKind::Int, ValueKind::Set, ValueKind::PAIR].contains(kind),
        _ => false,
    }
}

pub(in crate::setlog) fn constructor_name(kind: &ValueKind) -> String {
    let ValueKind::Compound(functor, arity) = kind else {
        return if *kind == ValueKind::Int { INTEGER } else { SET }.to_owned();
    };
    let name = match functor {
        Functor::Name(name) => atom_text(name),
        Functor::Text(text) => string_text(text),
        Functor::List | Functor::OpenList => "[]".to_owned(),
    };
    if *arity == 0 { name } else { format!("{name}/{arity}") }
}

/// Joins the arguments of a compound term into a balanced tree of pairs, so that a long list is not deep.
pub(in crate::setlog) fn halves<T: Clone>(items: &[T], pair: &impl Fn(T, T) -> T) -> Option<T> {
    if items.len() < 2 {
        return items.first().cloned();
    }
    let (first, second) = items.split_at(items.len() / 2);
    Some(pair(halves(first, pair)?, halves(second, pair)?))
}
