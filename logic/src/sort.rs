//! The types of terms.

#![deny(clippy::wildcard_enum_match_arm)]

use std::fmt;
use std::sync::{Arc, LazyLock};

#[derive(Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    Bool,
    Int,
    /// A finite, non-empty type of unknown size. Its members are the values `Int(1)` to `Int(size)`.
    Given(Arc<str>),
    /// An enumeration, whose values may carry data.
    Data(Arc<DataType>),
    Pair(Arc<(Sort, Sort)>),
    Set(Arc<Sort>),
    /// Untyped values: the one recursive data type. Its constructors are the `ANY_` constants, and no value is inside
    /// itself. It costs far more than the other sorts.
    Any,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct DataType {
    pub name: Arc<str>,
    /// At least one.
    pub constructors: Vec<Constructor>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Constructor {
    pub name: Arc<str>,
    /// Several fields are one tuple.
    pub payload: Option<Sort>,
}

static ANY_CONSTRUCTORS: LazyLock<[Constructor; 5]> = LazyLock::new(|| {
    [
        ("atom", Sort::Int),
        ("int", Sort::Int),
        ("pair", Sort::pair(Sort::Any, Sort::Any)),
        ("set", Sort::set(Sort::Any)),
        ("compound", Sort::pair(Sort::Int, Sort::Any)),
    ]
    .map(|(name, payload)| Constructor { name: name.into(), payload: Some(payload) })
});

impl Sort {
    /// Carries `Int`: the atom's number, in an endless supply.
    pub const ANY_ATOM: u32 = 0;
    /// Carries `Int`.
    pub const ANY_INT: u32 = 1;
    /// Carries `Any * Any`.
    pub const ANY_PAIR: u32 = 2;
    /// Carries `Set(Any)`.
    pub const ANY_SET: u32 = 3;
    /// Carries `Int * Any`: the functor's number and its arguments.
    pub const ANY_COMPOUND: u32 = 4;

    pub fn set(element: Self) -> Self {
        static INTEGERS: LazyLock<Sort> = LazyLock::new(|| Sort::Set(Arc::new(Sort::Int)));
        if element == Self::Int { INTEGERS.clone() } else { Self::Set(Arc::new(element)) }
    }

    pub fn pair(first: Self, second: Self) -> Self {
        Self::Pair(Arc::new((first, second)))
    }

    /// The sort of the members, for a set.
    pub fn element(&self) -> Option<&Self> {
        if let Self::Set(element) = self { Some(element) } else { None }
    }

    /// The sorts of the two parts, for a pair.
    pub fn parts(&self) -> Option<(&Self, &Self)> {
        if let Self::Pair(parts) = self { Some((&parts.0, &parts.1)) } else { None }
    }

    /// Empty unless this is `Data` or `Any`.
    pub fn constructors(&self) -> &[Constructor] {
        match self {
            Self::Data(data) => &data.constructors,
            Self::Any => &*ANY_CONSTRUCTORS,
            Self::Bool | Self::Int | Self::Given(_) | Self::Pair(_) | Self::Set(_) => &[],
        }
    }

    /// Whether `test` holds of this sort or of one inside it. It does not look inside `Any`.
    pub fn involves(&self, test: &mut impl FnMut(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Pair(parts) => parts.0.involves(test) || parts.1.involves(test),
                Self::Set(element) => element.involves(test),
                Self::Data(_) => self.payloads().any(|own| own.involves(test)),
                Self::Bool | Self::Int | Self::Given(_) | Self::Any => false,
            }
    }

    /// Visits the name of each given type inside.
    pub fn visit_given(&self, visit: &mut impl FnMut(&Arc<str>)) {
        self.involves(&mut |sort| {
            if let Self::Given(name) = sort {
                visit(name);
            }
            false
        });
    }

    pub fn is_finite(&self) -> bool {
        !self.involves(&mut |sort| matches!(sort, Self::Int | Self::Any))
    }

    pub fn involves_sets(&self) -> bool {
        self.involves(&mut |sort| matches!(sort, Self::Set(_) | Self::Any))
    }

    pub fn involves_given(&self) -> bool {
        self.involves(&mut |sort| matches!(sort, Self::Given(_)))
    }

    pub fn involves_any(&self) -> bool {
        self.involves(&mut |sort| *sort == Self::Any)
    }

    pub fn carries_data(&self) -> bool {
        self.payloads().next().is_some()
    }

    /// Whether one integer says all about a value.
    pub fn is_scalar(&self) -> bool {
        matches!(self, Self::Int | Self::Given(_)) || matches!(self, Self::Data(_)) && !self.carries_data()
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Pair(parts) => 1 + parts.0.depth().max(parts.1.depth()),
            Self::Set(element) => 1 + element.depth(),
            Self::Data(_) => self.payloads().map(|own| 1 + own.depth()).max().unwrap_or(0),
            Self::Bool | Self::Int | Self::Given(_) | Self::Any => 0,
        }
    }

    pub(crate) fn payloads(&self) -> impl Iterator<Item = &Self> {
        self.constructors().iter().flat_map(|own| &own.payload)
    }

    pub fn payload(&self, tag: u32) -> Option<&Self> {
        self.constructors().get(tag as usize)?.payload.as_ref()
    }
}

impl fmt::Debug for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => write!(f, "Bool"),
            Self::Int => write!(f, "Int"),
            Self::Any => write!(f, "Any"),
            Self::Given(name) => write!(f, "{name}"),
            Self::Data(data) => write!(f, "{}", data.name),
            Self::Pair(parts) => write!(f, "({:?} * {:?})", parts.0, parts.1),
            Self::Set(element) => write!(f, "Set({element:?})"),
        }
    }
}
