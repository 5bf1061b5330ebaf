//! Linear expressions with integer coefficients.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Sub};

use setspec_logic::Integer;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct IntVar(pub u32);

impl IntVar {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Sorted by variable, without zero coefficients.
pub(crate) type Summands = SmallVec<[(IntVar, Integer); 3]>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub summands: Summands,
    pub constant: Integer,
}

impl Linear {
    pub fn constant(constant: impl Into<Integer>) -> Self {
        Self { summands: Summands::new(), constant: constant.into() }
    }

    pub fn as_constant(&self) -> Option<&Integer> {
        self.summands.is_empty().then_some(&self.constant)
    }

    pub fn variables(&self) -> impl Iterator<Item = IntVar> + '_ {
        self.summands.iter().map(|(var, _)| *var)
    }

    pub fn coefficient(&self, var: IntVar) -> Option<&Integer> {
        coefficient(&self.summands, var)
    }

    /// The greatest magnitude among its coefficients and its constant.
    pub fn largest_number(&self) -> Integer {
        self.summands.iter().map(|(_, factor)| factor.abs()).fold(self.constant.abs(), Integer::max)
    }

    pub fn plus(&self, offset: i64) -> Self {
        Self { summands: self.summands.clone(), constant: self.constant.plus(offset) }
    }

    pub fn times(&self, factor: &Integer) -> Self {
        Self::default().plus_multiple(factor, self)
    }

    pub fn plus_multiple(&self, factor: &Integer, other: &Self) -> Self {
        Self {
            summands: combine(&Integer::ONE, &self.summands, factor, &other.summands),
            constant: &self.constant + &(factor * &other.constant),
        }
    }

    pub fn value<'v>(&self, value_of: impl Fn(IntVar) -> &'v Integer) -> Integer {
        self.summands.iter().fold(self.constant.clone(), |sum, (var, factor)| &sum + &(factor * value_of(*var)))
    }

    /// The greatest common divisor of the coefficients; zero for a constant.
    pub fn content(&self) -> Integer {
        self.summands.iter().fold(Integer::ZERO, |common, (_, factor)| common.gcd(factor))
    }

    /// Divides by a divisor of every coefficient, rounding the constant up, which keeps `self <= 0` exact.
    pub fn divide_rounding_up(&mut self, divisor: &Integer) {
        if !divisor.is_one() {
            self.summands.iter_mut().for_each(|(_, factor)| *factor = factor.div_truncate(divisor));
            self.constant = self.constant.div_ceil(divisor);
        }
    }
}

impl From<IntVar> for Linear {
    fn from(var: IntVar) -> Self {
        Self { summands: smallvec![(var, Integer::ONE)], constant: Integer::ZERO }
    }
}

impl Add for &Linear {
    type Output = Linear;
    fn add(self, other: Self) -> Linear {
        self.plus_multiple(&Integer::ONE, other)
    }
}

/// Adding one at a time would take quadratic time.
impl Sum for Linear {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        for part in parts {
            sum.constant += &part.constant;
            sum.summands.extend(part.summands);
        }
        sum.summands.sort_unstable_by_key(|(var, _)| *var);
        sum.summands.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 += &later.1;
            }
            is_same
        });
        sum.summands.retain(|(_, factor)| !factor.is_zero());
        sum
    }
}

impl Sub for &Linear {
    type Output = Linear;
    fn sub(self, other: Self) -> Linear {
        self.plus_multiple(&Integer::MINUS_ONE, other)
    }
}

pub(super) fn coefficient(summands: &[(IntVar, Integer)], var: IntVar) -> Option<&Integer> {
    summands.binary_search_by_key(&var, |(own, _)| *own).ok().map(|position| &summands[position].1)
}

/// `left_factor * left + right_factor * right`.
pub(super) fn combine(
    left_factor: &Integer,
    mut left: &[(IntVar, Integer)],
    right_factor: &Integer,
    mut right: &[(IntVar, Integer)],
) -> Summands {
    let mut sum = Summands::with_capacity(left.len() + right.len());
    let scaled = |factor: &Integer, (var, own): &(IntVar, Integer)| (*var, factor * own);
    (left, right) = (if left_factor.is_zero() { &[] } else { left }, if right_factor.is_zero() { &[] } else { right });
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
        match a.0.cmp(&b.0) {
            Ordering::Less => {
                sum.push(scaled(left_factor, a));
                left = left_rest;
            }
            Ordering::Greater => {
                sum.push(scaled(right_factor, b));
                right = right_rest;
            }
            Ordering::Equal => {
                let factor = &(left_factor * &a.1) + &(right_factor * &b.1);
                if !factor.is_zero() {
                    sum.push((a.0, factor));
                }
                (left, right) = (left_rest, right_rest);
            }
        }
    }
    left.iter().for_each(|own| sum.push(scaled(left_factor, own)));
    right.iter().for_each(|own| sum.push(scaled(right_factor, own)));
    sum
}
