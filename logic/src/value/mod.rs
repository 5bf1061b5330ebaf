//! Values. Each has one representation, so equal values are equal as data.

pub(crate) mod operands;
mod relation;
mod runs;
mod set;

use std::fmt;
use std::sync::Arc;

pub use runs::Runs;
pub use set::{Run, SetValue};

use crate::Integer;

/// The most members that an operation will take one by one, where runs do not serve.
pub(crate) const MOST_LISTED: usize = 100_000;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    /// An integer, or the member of a given type with this number.
    Int(Integer),
    /// A constructor's position in its type, and its payload.
    Data(u32, Option<Arc<Value>>),
    Pair(Arc<(Value, Value)>),
    Set(SetValue),
}

impl Value {
    pub fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Arc::new((first, second)))
    }

    pub fn data(tag: u32, payload: Option<Self>) -> Self {
        Self::Data(tag, payload.map(Arc::new))
    }

    /// Visits every integer inside, and for a run just its edges.
    pub(crate) fn visit_integers(&self, visit: &mut impl FnMut(&Integer)) {
        match self {
            Self::Bool(_) | Self::Data(_, None) => {}
            Self::Int(integer) => visit(integer),
            Self::Data(_, Some(payload)) => payload.visit_integers(visit),
            Self::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| part.visit_integers(visit)),
            Self::Set(set) => {
                for (template, runs) in set.rows() {
                    if template.as_int().is_none() {
                        template.visit_integers(visit);
                    }
                    runs.edges().iter().for_each(&mut *visit);
                }
            }
        }
    }

    /// Whether every set inside is finite.
    pub fn is_finite_throughout(&self) -> bool {
        match self {
            Self::Bool(_) | Self::Int(_) | Self::Data(_, None) => true,
            Self::Data(_, Some(payload)) => payload.is_finite_throughout(),
            Self::Pair(parts) => parts.0.is_finite_throughout() && parts.1.is_finite_throughout(),
            Self::Set(set) => {
                set.size().is_some() && set.rows().iter().all(|(template, _)| template.is_finite_throughout())
            }
        }
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(truth) = self { Some(*truth) } else { None }
    }

    pub fn as_int(&self) -> Option<&Integer> {
        if let Self::Int(integer) = self { Some(integer) } else { None }
    }

    pub fn as_pair(&self) -> Option<(&Self, &Self)> {
        if let Self::Pair(parts) = self { Some((&parts.0, &parts.1)) } else { None }
    }

    pub fn as_set(&self) -> Option<&SetValue> {
        if let Self::Set(set) = self { Some(set) } else { None }
    }

    /// The first integer in reading order, looking into pairs, payloads and one-element sets. Members of a set that
    /// differ only in their index are stored together, as [`Run`]s.
    pub fn index(&self) -> Option<Integer> {
        match self {
            Self::Bool(_) => None,
            Self::Int(integer) => Some(integer.clone()),
            Self::Data(_, payload) => payload.as_ref()?.index(),
            Self::Pair(parts) => parts.0.index().or_else(|| parts.1.index()),
            Self::Set(set) => set.only_member()?.index(),
        }
    }

    /// This value with another [`Self::index`]; itself where it has none.
    pub fn with_index(&self, index: &Integer) -> Self {
        self.try_with_index(index).unwrap_or_else(|| self.clone())
    }

    fn try_with_index(&self, index: &Integer) -> Option<Self> {
        Some(match self {
            Self::Bool(_) => return None,
            Self::Int(_) => Self::Int(index.clone()),
            Self::Data(tag, payload) => Self::Data(*tag, Some(Arc::new(payload.as_ref()?.try_with_index(index)?))),
            Self::Pair(parts) => match parts.0.try_with_index(index) {
                Some(first) => Self::pair(first, parts.1.clone()),
                None => Self::pair(parts.0.clone(), parts.1.try_with_index(index)?),
            },
            Self::Set(set) => Self::Set(SetValue::singleton(&set.only_member()?.try_with_index(index)?)),
        })
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Int(integer) => write!(f, "{integer}"),
            Self::Data(tag, None) => write!(f, "#{tag}"),
            Self::Data(tag, Some(payload)) => write!(f, "#{tag}({payload:?})"),
            Self::Pair(parts) => write!(f, "{parts:?}"),
            Self::Set(set) => write!(f, "{set:?}"),
        }
    }
}
