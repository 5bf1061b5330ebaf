//! From a LaTeX document to the trees of its Z paragraphs.

pub(super) mod document;
mod formula;
mod layout;
pub(super) mod lexer;
pub(super) mod operators;
mod paragraph;
mod precedence;
pub(super) mod symbols;
pub(super) mod tree;

pub(super) use paragraph::{Document, all_tokens, parse, parse_formula};
