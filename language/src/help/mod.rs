//! The parts of the editor's help that all notations share. They rest on the index of names, and on plain words.

mod completion;
mod describe;
mod signature;
mod word;

pub use completion::{Completion, CompletionKind};
pub(crate) use completion::{Completions, is_value};
pub use describe::Description;
pub(crate) use describe::{describe_built_in, describe_symbol};
pub use signature::Signature;
pub(crate) use signature::signature;
pub(crate) use word::{BuiltIn, Word, WordClass};
