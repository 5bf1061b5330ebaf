//! Why work ends without an answer.

use std::fmt;

/// Why there is no answer. It displays as a plain clause for the author.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    Timeout,
    Cancelled,
    /// The time ran out on a formula outside the decidable fragment.
    Undecided {
        /// What puts the formula outside, such as "relations".
        obstacle: String,
        /// No model has all its sets within this many elements and all its integers within this far of zero.
        no_model_up_to: Option<u32>,
    },
    /// The formula needs reasoning that the solver lacks.
    Unsupported(String),
    /// A limit on size or memory was reached.
    TooLarge(String),
    /// A fault in the solver, or an ill-sorted term.
    Bug(String),
}

impl Reason {
    #[doc(hidden)]
    pub fn too_many_digits() -> Self {
        Self::TooLarge("the number of digits in a value".into())
    }

    /// Whether a larger budget might bring an answer.
    pub fn is_out_of_time(&self) -> bool {
        matches!(self, Self::Timeout | Self::Undecided { .. })
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Timeout => write!(f, "the time limit was reached"),
            Self::Cancelled => write!(f, "it was cancelled"),
            Self::Undecided { obstacle, no_model_up_to } => {
                write!(f, "the time limit was reached, and formulas with {obstacle} are not always decidable")?;
                no_model_up_to.map_or(Ok(()), |size| write!(f, "; there is no example up to size {size}"))
            }
            Self::Unsupported(what) => write!(f, "the solver cannot decide {what}"),
            Self::TooLarge(what) => write!(f, "{what} is past the solver's limit"),
            Self::Bug(what) => write!(f, "internal error, please report it: {what}"),
        }
    }
}
