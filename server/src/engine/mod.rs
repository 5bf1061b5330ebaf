//! Everything between a specification and the screen that the terminal and the editor share.
//!
//! An obligation becomes a [`Question`], which has no places or names of items in it. [`decide`] turns that, and
//! nothing else, into a [`Record`], so records can be cached by question. An [`Outcome`] joins a record to the text
//! again, and to the results that it rests on.

pub mod binding;
pub mod cache;
mod condition_text;
mod decide;
mod decider;
pub mod evidence;
pub mod examples;
pub mod explain;
pub mod finder;
mod limits;
mod models;
pub mod needed;
pub mod notes;
mod obstacle;
mod outcome;
pub mod pool;
mod question;
mod reading;
mod repeats;
mod results;
pub mod script;
pub mod terms;
pub mod trace;
pub mod unrolled;
mod verdict;
pub mod warnings;

pub use decide::{Finding, Record, decide};
pub use decider::Decider;
pub use limits::{DEFAULT_TIMEOUT_SECONDS, Limits, STACK_BYTES, cores, guarded, timeout};
pub use outcome::Outcome;
pub use question::{Question, Unproved};
pub use reading::{analyse, in_real_folder};
pub use repeats::Repeats;
pub use results::Results;
pub use verdict::{Tone, Verdict};
