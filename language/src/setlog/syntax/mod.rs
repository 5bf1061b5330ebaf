//! The syntax of {log}, which is Prolog's.

mod operators;
mod parser;
mod quoted;
mod tokens;
mod tree;

pub(super) use parser::{Sentence, parse};
pub(super) use quoted::{atom_text, string_text};
pub(super) use tokens::goals;
pub(super) use tree::{Identity, Mistake, Place, Syntax, Tree, is_arithmetic_functor, is_set_functor};
