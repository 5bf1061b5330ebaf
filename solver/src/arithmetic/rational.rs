//! Fractions, with a short path for whole numbers.

use std::cmp::Ordering;

use setspec_logic::Integer;

/// In lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rational {
    numerator: Integer,
    denominator: Integer,
}

impl Rational {
    pub const ZERO: Self = Self { numerator: Integer::ZERO, denominator: Integer::ONE };

    fn new(numerator: Integer, denominator: Integer) -> Self {
        if denominator.is_one() {
            return Self { numerator, denominator };
        }
        let common = numerator.gcd(&denominator);
        let common = if denominator.is_negative() { -&common } else { common };
        Self { numerator: numerator.div_truncate(&common), denominator: denominator.div_truncate(&common) }
    }

    #[inline]
    pub fn as_integer(&self) -> Option<&Integer> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    pub fn floor(&self) -> Integer {
        self.numerator.div_floor(&self.denominator)
    }

    /// This number times `factor / divisor`.
    #[inline]
    pub fn scaled(&self, factor: &Integer, divisor: &Integer) -> Self {
        Self::new(&self.numerator * factor, &self.denominator * divisor)
    }

    #[inline]
    pub fn add_multiple(&mut self, factor: &Integer, other: &Self) {
        let added = factor * &other.numerator;
        if self.denominator.is_one() && other.denominator.is_one() {
            self.numerator += &added;
        } else {
            let numerator = &(&self.numerator * &other.denominator) + &(&added * &self.denominator);
            *self = Self::new(numerator, &self.denominator * &other.denominator);
        }
    }

    #[inline]
    pub fn compare(&self, integer: &Integer) -> Ordering {
        match self.as_integer() {
            Some(whole) => whole.cmp(integer),
            None => self.numerator.cmp(&(integer * &self.denominator)),
        }
    }
}

impl From<Integer> for Rational {
    fn from(numerator: Integer) -> Self {
        Self { numerator, denominator: Integer::ONE }
    }
}
