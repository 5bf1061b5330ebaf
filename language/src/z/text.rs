//! Predicates as words, so that a schema can be shown expanded, and a precondition offered, in the author's terms.

use std::rc::Rc;
use std::sync::Arc;

use super::syntax::lexer::{Class, Token, in_latex};
use super::syntax::symbols::{shown, tool};
use crate::Span;

/// More words than this help no reader.
const LONGEST: usize = 600;
const OMITTED: &str = "…";
const LOOSER_THAN_AND: [&str; 7] = ["\\lor", "\\implies", "\\iff", "\\forall", "\\exists", "\\exists₁", "\\LET"];

#[derive(Clone, Default)]
pub(super) struct Text(Rc<[Arc<str>]>);

impl From<&str> for Text {
    fn from(word: &str) -> Self {
        Self([word.into()].into())
    }
}

impl Text {
    fn new(words: impl IntoIterator<Item = Arc<str>>) -> Self {
        let words: Rc<[_]> = words.into_iter().take(LONGEST + 1).collect();
        if words.len() > LONGEST { OMITTED.into() } else { Self(words) }
    }

    pub fn at(tokens: &[Token], span: Span) -> Self {
        let inside = tokens[tokens.partition_point(|token| token.span.start < span.start)..].iter();
        let word = |token: &Token| if token.class == Class::Break { ";".into() } else { token.text.clone() };
        Self::new(inside.take_while(|token| token.span.end <= span.end).map(word))
    }

    pub fn row(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(parts.into_iter().flat_map(|part| part.0.to_vec()))
    }

    pub fn separated(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        Self::row(parts.into_iter().flat_map(|part| [separator.into(), part]).skip(1))
    }

    pub fn bracketed(&self) -> Self {
        if self.0.len() == 1 { self.clone() } else { Self::row(["(".into(), self.clone(), ")".into()]) }
    }

    fn outside_brackets(&self) -> impl Iterator<Item = &str> {
        let mut depth = 0;
        self.0.iter().map(|word| &**word).filter(move |word| {
            depth += i32::from(matches!(*word, "(" | "[" | "\\{")) - i32::from(matches!(*word, ")" | "]" | "\\}"));
            depth == 0
        })
    }

    pub fn as_conjunct(&self) -> Self {
        if self.outside_brackets().any(|word| LOOSER_THAN_AND.contains(&word)) {
            self.bracketed()
        } else {
            self.clone()
        }
    }

    pub fn has(&self, word: &str) -> bool {
        self.0.iter().any(|own| **own == *word)
    }

    pub fn is_whole(&self) -> bool {
        !self.has(OMITTED)
    }

    /// `e`, where this is `name = e`.
    pub fn value_of(&self, name: &str) -> Option<Self> {
        let value = match &*self.0 {
            [left, sign, value @ ..] | [value @ .., sign, left] if **left == *name && &**sign == "=" => value,
            _ => return None,
        };
        Some(Self(value.into()))
    }

    /// The name of a field stays as it is.
    pub fn replaced(&self, replacement: impl Fn(&str) -> Option<Self>) -> Self {
        let is_field = |position: usize| position > 0 && &*self.0[position - 1] == ".";
        Self::row(self.0.iter().enumerate().map(|(position, word)| {
            replacement(word).filter(|_| !is_field(position)).unwrap_or_else(|| Self([word.clone()].into()))
        }))
    }

    pub fn in_symbols(&self) -> String {
        self.written(|word| shown(word).to_owned(), " ")
    }

    pub fn in_latex(&self) -> String {
        self.written(in_latex, "~")
    }

    fn written(&self, spelling: impl Fn(&str) -> String, application: &str) -> String {
        let is_name =
            |word: &str| word.starts_with(char::is_alphanumeric) && tool(word).is_none_or(|own| own.fixity.is_none());
        let mut text = String::new();
        for (position, word) in self.0.iter().enumerate() {
            text += match (position.checked_sub(1).map(|before| &*self.0[before]), &**word) {
                (None | Some("(" | "[" | "\\{" | "." | "\\#"), _)
                | (_, ")" | "]" | "\\}" | "," | ";" | ":" | "." | "'") => "",
                (Some(before), "(") if is_name(before) && shown(before) == before && before != "true" => "",
                (Some(before), word) if is_name(before) && is_name(word) => application,
                _ => " ",
            };
            text += &spelling(word);
        }
        text
    }
}
