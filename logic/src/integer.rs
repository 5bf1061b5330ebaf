//! Integers of any size.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::Arc;

use dashu_base::{BitTest, Gcd, UnsignedAbs};
use dashu_int::IBig;

/// An integer of any size. The arithmetic operators take references.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

/// `Big` never holds what fits in `Small`, so derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Arc<IBig>),
}

impl Integer {
    pub const ZERO: Self = Self(Repr::Small(0));
    pub const ONE: Self = Self(Repr::Small(1));
    pub const MINUS_ONE: Self = Self(Repr::Small(-1));

    /// Reads digits in a radix from 2 to 36, with an optional sign.
    pub fn parse(digits: &str, radix: u32) -> Option<Self> {
        if !(2..=36).contains(&radix) {
            return None;
        }
        match i64::from_str_radix(digits, radix) {
            Ok(small) => Some(small.into()),
            Err(_) => IBig::from_str_radix(digits, radix).ok().map(Self::from_big),
        }
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            Repr::Big(_) => None,
        }
    }

    pub fn to_usize(&self) -> Option<usize> {
        usize::try_from(self.to_i64()?).ok()
    }

    /// The nearest float, for drawing.
    pub fn to_f64(&self) -> f64 {
        self.to_big().to_f64().value()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        *self < Self::ZERO
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    #[inline]
    pub fn plus(&self, offset: i64) -> Self {
        self + &Self::from(offset)
    }

    fn bits(&self) -> usize {
        self.to_big().unsigned_abs().bit_len()
    }

    /// The limit on a product or a power. Without one, a few squarings would outlast any budget.
    const MOST_BITS: usize = 1 << 20;

    #[doc(hidden)]
    pub fn can_multiply(&self, other: &Self) -> bool {
        self.to_i64().is_some() && other.to_i64().is_some() || self.bits() + other.bits() <= Self::MOST_BITS
    }

    pub(crate) fn checked_mul(&self, other: &Self) -> Option<Self> {
        self.can_multiply(other).then(|| self * other)
    }

    /// `None` where the result is too large, or the exponent negative.
    pub(crate) fn checked_pow(&self, exponent: &Self) -> Option<Self> {
        if self.abs() <= Self::ONE && exponent.is_positive() {
            return Some(if exponent.modulo(&2.into()).is_zero() { self.abs() } else { self.clone() });
        }
        let exponent =
            exponent.to_usize().filter(|exponent| exponent.saturating_mul(self.bits()) <= Self::MOST_BITS)?;
        Some(Self::from_big(self.to_big().pow(exponent)))
    }

    /// The quotient rounded towards zero. Callers rule out a zero divisor, which gives zero.
    #[inline]
    pub fn div_truncate(&self, divisor: &Self) -> Self {
        if divisor.is_zero() {
            return Self::ZERO;
        }
        self.combine(divisor, i64::checked_div, |a, b| a / b)
    }

    pub fn div_floor(&self, divisor: &Self) -> Self {
        let quotient = self.div_truncate(divisor);
        let rounded_up = self.is_negative() != divisor.is_negative() && &quotient * divisor != *self;
        if rounded_up { quotient.plus(-1) } else { quotient }
    }

    pub fn div_ceil(&self, divisor: &Self) -> Self {
        -&(-self).div_floor(divisor)
    }

    /// The remainder of [`Self::div_floor`].
    pub fn modulo(&self, divisor: &Self) -> Self {
        self - &(&self.div_floor(divisor) * divisor)
    }

    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Repr::Small(1 | -1), _) | (_, Repr::Small(1 | -1)) => Self::ONE,
            (Repr::Small(0), _) => other.abs(),
            (_, Repr::Small(0)) => self.abs(),
            (Repr::Small(a), Repr::Small(b)) => a.unsigned_abs().gcd(b.unsigned_abs()).into(),
            _ => Self::from_big(self.to_big().gcd(other.to_big()).into()),
        }
    }

    #[inline(always)]
    fn combine(&self, other: &Self, small: fn(i64, i64) -> Option<i64>, big: fn(IBig, IBig) -> IBig) -> Self {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return result.into();
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(IBig, IBig) -> IBig) -> Self {
        Self::from_big(big(self.to_big(), other.to_big()))
    }

    #[cold]
    fn compare_big(&self, other: &Self) -> Ordering {
        self.to_big().cmp(&other.to_big())
    }

    fn to_big(&self) -> IBig {
        match &self.0 {
            Repr::Small(small) => IBig::from(*small),
            Repr::Big(big) => IBig::clone(big),
        }
    }

    fn from_big(big: IBig) -> Self {
        Self(i64::try_from(&big).map_or_else(|_| Repr::Big(Arc::new(big)), Repr::Small))
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(small: i64) -> Self {
        Self(Repr::Small(small))
    }
}

impl From<i32> for Integer {
    fn from(small: i32) -> Self {
        i64::from(small).into()
    }
}

impl From<u64> for Integer {
    fn from(natural: u64) -> Self {
        i64::try_from(natural).map_or_else(|_| Self::from_big(natural.into()), Self::from)
    }
}

impl From<usize> for Integer {
    fn from(natural: usize) -> Self {
        (natural as u64).into()
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            _ => self.compare_big(other),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Integer {
    type Output = Integer;
    #[inline]
    fn add(self, other: Self) -> Integer {
        self.combine(other, i64::checked_add, |a, b| a + b)
    }
}

impl Sub for &Integer {
    type Output = Integer;
    #[inline]
    fn sub(self, other: Self) -> Integer {
        self.combine(other, i64::checked_sub, |a, b| a - b)
    }
}

impl Mul for &Integer {
    type Output = Integer;
    #[inline]
    fn mul(self, other: Self) -> Integer {
        self.combine(other, i64::checked_mul, |a, b| a * b)
    }
}

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl AddAssign<&Self> for Integer {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        *self = &*self + other;
    }
}

impl SubAssign<&Self> for Integer {
    #[inline]
    fn sub_assign(&mut self, other: &Self) {
        *self = &*self - other;
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(small) => fmt::Display::fmt(small, f),
            Repr::Big(big) => fmt::Display::fmt(big, f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
