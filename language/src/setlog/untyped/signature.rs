//! The kinds of values, and what each function and relation needs of its arguments.

use std::sync::Arc;

use setspec_solver::Op;

use crate::setlog::syntax::is_arithmetic_functor;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::setlog) enum Functor {
    Name(Arc<str>),
    /// A string, which has no arguments.
    Text(Arc<str>),
    /// A list of known length. A pair is a list of two.
    List,
    /// A list whose last argument is its tail.
    OpenList,
}

/// What a value is, at its top.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::setlog) enum ValueKind {
    Int,
    Set,
    /// With the number of its arguments.
    Compound(Functor, usize),
}

impl ValueKind {
    pub const PAIR: Self = Self::Compound(Functor::List, 2);

    pub fn is_expression(&self) -> bool {
        matches!(self, Self::Compound(Functor::Name(name), arity) if is_arithmetic_functor(name, *arity))
    }

    /// The number of values that it is made from; a set's members count as one.
    pub fn width(&self) -> usize {
        match self {
            Self::Int => 0,
            Self::Set => 1,
            Self::Compound(_, arity) => *arity,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::setlog) enum Test {
    Is(ValueKind),
    /// A set whose members are all of this kind. Its denial needs a set too.
    SetOf(ValueKind),
}

impl Test {
    pub const INT: Self = Self::Is(ValueKind::Int);
    pub const SET: Self = Self::Is(ValueKind::Set);
    pub const RELATION: Self = Self::SetOf(ValueKind::PAIR);

    pub fn outer_kind(&self) -> ValueKind {
        match self {
            Self::Is(kind) => kind.clone(),
            Self::SetOf(_) => ValueKind::Set,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::setlog) enum Function {
    /// With the solver's meaning, except that `Listed` may have no arguments.
    Solver(Op),
    /// The quotient, rounded down.
    Floor,
    Smaller,
    /// Of the members of a set.
    Sum,
}

/// The form of an argument or a result. Values under the same number are compared with one another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::setlog) enum OperandType {
    Anything(usize),
    Int,
    Ints,
    Set(usize),
    Pairs(usize, usize),
}

impl OperandType {
    /// How many numbers a signature may use.
    pub const NUMBERS: usize = 3;

    pub fn test(self) -> Option<Test> {
        match self {
            Self::Anything(_) => None,
            Self::Int => Some(Test::INT),
            Self::Ints => Some(Test::SetOf(ValueKind::Int)),
            Self::Set(_) => Some(Test::SET),
            Self::Pairs(..) => Some(Test::RELATION),
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::setlog) struct Signature {
    /// They repeat where there are more arguments.
    pub args: &'static [OperandType],
    pub result: OperandType,
}

impl Signature {
    pub fn of_args<T>(self, args: &[T]) -> impl Iterator<Item = (&T, OperandType)> {
        args.iter().zip(self.args.iter().copied().cycle())
    }

    /// The tests that these arguments must pass.
    pub fn needs<T>(self, args: &[T]) -> impl Iterator<Item = (&T, Test)> {
        self.of_args(args).filter_map(|(arg, expected)| Some((arg, expected.test()?)))
    }
}

impl Function {
    pub fn signature(&self) -> Signature {
        use OperandType::{Anything, Int, Ints, Pairs, Set};
        let (args, result): (&[OperandType], OperandType) = match self {
            Self::Solver(Op::Listed) => (&[Anything(0)], Set(0)),
            Self::Solver(Op::Union | Op::Intersection | Op::Difference) => (&[Set(0)], Set(0)),
            Self::Solver(Op::Interval) => (&[Int], Ints),
            Self::Solver(Op::Card) => (&[Set(0)], Int),
            Self::Solver(Op::Min | Op::Max) | Self::Sum => (&[Ints], Int),
            Self::Solver(Op::Product) => (&[Set(0), Set(1)], Pairs(0, 1)),
            Self::Solver(Op::Domain) => (&[Pairs(0, 1)], Set(0)),
            Self::Solver(Op::Range) => (&[Pairs(0, 1)], Set(1)),
            Self::Solver(Op::Identity) => (&[Set(0)], Pairs(0, 0)),
            Self::Solver(Op::Inverse) => (&[Pairs(0, 1)], Pairs(1, 0)),
            Self::Solver(Op::Compose) => (&[Pairs(0, 1), Pairs(1, 2)], Pairs(0, 2)),
            Self::Solver(Op::Image) => (&[Pairs(0, 1), Set(0)], Set(1)),
            Self::Solver(Op::Override) => (&[Pairs(0, 1)], Pairs(0, 1)),
            Self::Solver(Op::KeepDomain | Op::DropDomain) => (&[Set(0), Pairs(0, 1)], Pairs(0, 1)),
            Self::Solver(Op::KeepRange | Op::DropRange) => (&[Pairs(0, 1), Set(1)], Pairs(0, 1)),
            Self::Solver(_) | Self::Floor | Self::Smaller => (&[Int], Int),
        };
        Signature { args, result }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::setlog) enum Relation {
    Equal,
    /// The one relation whose denial needs nothing of its arguments: `1 nin 2` holds.
    In,
    Subset,
    Disjoint,
    Less,
    LessEqual,
    Functional,
    Passes(Test),
}

impl Relation {
    pub fn signature(&self) -> Signature {
        let args: &[OperandType] = match self {
            Self::Equal | Self::Passes(Test::Is(_)) => &[OperandType::Anything(0)],
            Self::In => &[OperandType::Anything(0), OperandType::Set(0)],
            Self::Subset | Self::Disjoint | Self::Passes(Test::SetOf(_)) => &[OperandType::Set(0)],
            Self::Less | Self::LessEqual => &[OperandType::Int],
            Self::Functional => &[OperandType::Pairs(0, 1)],
        };
        Signature { args, result: OperandType::Anything(0) }
    }
}
