//! Concrete values, with every set spelt out.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub type Set = BTreeSet<Value>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    /// Also a member of an enumerated or a deferred set.
    Int(i64),
    Text(Arc<str>),
    Pair(Box<(Value, Value)>),
    Set(Set),
    Record(BTreeMap<Arc<str>, Value>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// An operator is outside its domain, or a precondition or an assertion is false.
    Fault,
    /// Something is infinite, too large, or not known to the oracle.
    TooHard,
}

pub type Outcome<T> = Result<T, Stop>;

pub const LARGEST_SET: usize = 1_100;

pub fn needs(condition: bool) -> Outcome<()> {
    condition.then_some(()).ok_or(Stop::Fault)
}

pub fn pair(first: &Value, second: &Value) -> Value {
    Value::Pair(Box::new((first.clone(), second.clone())))
}

pub fn set(members: impl IntoIterator<Item = Value>) -> Value {
    Value::Set(members.into_iter().collect())
}

pub fn sequence(items: impl IntoIterator<Item = Value>) -> Value {
    set(items.into_iter().zip(1..).map(|(item, index)| pair(&Value::Int(index), &item)))
}

pub fn tuple(parts: Vec<Value>) -> Value {
    parts.into_iter().reduce(|first, second| pair(&first, &second)).unwrap()
}

pub fn product(left: &Set, right: &Set) -> Outcome<Set> {
    (left.len() * right.len() <= LARGEST_SET).then_some(()).ok_or(Stop::TooHard)?;
    Ok(left.iter().flat_map(|a| right.iter().map(move |b| pair(a, b))).collect())
}

pub fn subsets(whole: &Set) -> Outcome<Set> {
    (whole.len() <= 10).then_some(()).ok_or(Stop::TooHard)?;
    let subset =
        |bits: usize| set(whole.iter().enumerate().filter(|(at, _)| bits >> at & 1 == 1).map(|(_, v)| v.clone()));
    Ok((0..1 << whole.len()).map(subset).collect())
}

impl Value {
    pub fn int(&self) -> Outcome<i64> {
        if let Self::Int(number) = self { Ok(*number) } else { Err(Stop::TooHard) }
    }

    pub fn members(&self) -> &Set {
        let Self::Set(members) = self else { panic!("{self:?} is no set") };
        members
    }

    pub fn parts(&self) -> (&Self, &Self) {
        let Self::Pair(parts) = self else { panic!("{self:?} is no pair") };
        (&parts.0, &parts.1)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (&Self, &Self)> {
        self.members().iter().map(Self::parts)
    }

    pub fn filter(&self, keep: impl Fn(&Self, &Self) -> bool) -> Self {
        set(self.pairs().filter(|(a, b)| keep(a, b)).map(|(a, b)| pair(a, b)))
    }

    /// What `join` makes of each two pairs, one from each relation.
    pub fn join(&self, other: &Self, join: impl Fn((&Self, &Self), (&Self, &Self)) -> Option<Self>) -> Self {
        set(self.pairs().flat_map(|a| other.pairs().filter_map(|b| join(a, b)).collect::<Vec<_>>()))
    }

    pub fn compose(&self, other: &Self) -> Self {
        self.join(other, |(a, b), (c, d)| (b == c).then(|| pair(a, d)))
    }

    pub fn domain(&self) -> Set {
        self.pairs().map(|(first, _)| first.clone()).collect()
    }

    pub fn range(&self) -> Set {
        self.pairs().map(|(_, second)| second.clone()).collect()
    }

    pub fn is_function(&self) -> bool {
        self.domain().len() == self.members().len()
    }

    pub fn is_injective(&self) -> bool {
        self.range().len() == self.members().len()
    }

    pub fn apply(&self, argument: &Self) -> Outcome<Self> {
        needs(self.is_function())?;
        self.pairs().find(|(first, _)| *first == argument).map(|(_, image)| image.clone()).ok_or(Stop::Fault)
    }

    pub fn overridden(&self, other: &Self) -> Self {
        let replaced = other.domain();
        Self::Set(self.filter(|first, _| !replaced.contains(first)).members() | other.members())
    }

    pub fn items(&self) -> Outcome<Vec<Self>> {
        let item =
            |((index, item), wanted): ((&Self, &Self), i64)| needs(*index == Self::Int(wanted)).map(|()| item.clone());
        self.pairs().zip(1..).map(item).collect()
    }
}
