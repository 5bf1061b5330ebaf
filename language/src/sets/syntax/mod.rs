//! From text to a syntax tree. Parsing always gives a tree and errors, never one or the other.

mod contextual;
mod formula;
mod items;
mod lexer;
mod recovery;
pub(crate) mod symbols;
mod token;
pub(crate) mod tree;

pub(crate) use items::{by_item, lex_items, parse, parse_formula};
pub(crate) use lexer::{Lexed, lex};
pub(crate) use token::{Level, Token, TokenKind};
