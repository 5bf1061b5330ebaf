//! Literals.

use std::ops::Not;

/// A Boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

impl Lit {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of_variable(variable: usize) -> Self {
        Self(variable as u32 * 2)
    }

    pub fn of_truth(truth: bool) -> Self {
        Self::TRUE.with_sign(truth)
    }

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal, or its negation where `same` is false.
    pub fn with_sign(self, same: bool) -> Self {
        Self(self.0 ^ u32::from(!same))
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
