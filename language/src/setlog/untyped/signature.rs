//! The kinds of values, and what each function needs of its arguments.

use setspec_solver::Op;

use super::{Functor, LogTerm};
use crate::setlog::syntax::is_arithmetic_functor;

/// What a value is, at its top.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::setlog) enum Kind {
    Int,
    Set,
    /// With the number of its arguments.
    Compound(Functor, usize),
}

impl Kind {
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
    Is(Kind),
    /// A set whose members are all of this kind. Its denial needs a set too.
    SetOf(Kind),
}

impl Test {
    pub const INT: Self = Self::Is(Kind::Int);
    pub const SET: Self = Self::Is(Kind::Set);
    pub const RELATION: Self = Self::SetOf(Kind::PAIR);

    pub fn outer_kind(&self) -> Kind {
        match self {
            Self::Is(kind) => kind.clone(),
            Self::SetOf(_) => Kind::Set,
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
pub(in crate::setlog) enum Pattern {
    Anything(usize),
    Int,
    Ints,
    Set(usize),
    Pairs(usize, usize),
}

impl Pattern {
    /// How many numbers a signature may use.
    pub const NUMBERS: usize = 3;

    pub fn test(self) -> Option<Test> {
        match self {
            Self::Anything(_) => None,
            Self::Int => Some(Test::INT),
            Self::Ints => Some(Test::SetOf(Kind::Int)),
            Self::Set(_) => Some(Test::SET),
            Self::Pairs(..) => Some(Test::RELATION),
        }
    }
}

#[derive(Clone, Copy)]
pub(in crate::setlog) struct Signature {
    /// They repeat where there are more arguments.
    pub args: &'static [Pattern],
    pub result: Pattern,
}

impl Signature {
    pub fn of_args(self, args: &[LogTerm]) -> impl Iterator<Item = (&LogTerm, Pattern)> {
        args.iter().zip(self.args.iter().copied().cycle())
    }

    /// The tests that these arguments must pass.
    pub fn needs(self, args: &[LogTerm]) -> impl Iterator<Item = (&LogTerm, Test)> {
        self.of_args(args).filter_map(|(arg, pattern)| Some((arg, pattern.test()?)))
    }
}

impl Function {
    pub fn signature(&self) -> Signature {
        use Pattern::{Anything, Int, Ints, Pairs, Set};
        let (args, result): (&[Pattern], Pattern) = match self {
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
