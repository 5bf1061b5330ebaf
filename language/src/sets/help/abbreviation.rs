//! Typing `\in` for `∈`. A backslash before anything else, or before a name of the author's, is set difference.

use crate::sets::syntax::symbols::SYMBOLS;
use crate::sets::syntax::{Lexed, TokenKind, lex};
use crate::{Edit, FileId, Span, Specification};

/// The backslash and the letters that end at `offset`, if they stand in a formula.
pub(super) fn typed<'s>(spec: &'s Specification, lexed: &Lexed, offset: usize) -> Option<(Span, &'s str)> {
    let before = spec.sources.root_text().get(..offset)?;
    let start = before.trim_end_matches(|letter: char| letter.is_ascii_alphabetic()).strip_suffix('\\')?.len();
    let token = lexed.tokens.get(lexed.tokens.partition_point(|token| (token.span.start as usize) < start))?;
    (token.kind == TokenKind::Difference && token.span.start as usize == start)
        .then(|| (Span::new(FileId::ROOT, start..offset), &before[start + 1..]))
}

pub(super) fn is_declared(spec: &Specification, word: &str) -> bool {
    spec.index.symbols().any(|(_, symbol)| *symbol.name == *word)
}

pub(crate) fn expand(spec: &Specification, offset: usize) -> Option<Edit> {
    if !spec
        .sources
        .root_text()
        .get(..offset)?
        .trim_end_matches(|letter: char| letter.is_ascii_alphabetic())
        .ends_with('\\')
    {
        return None;
    }
    let (span, word) = typed(spec, &lex(FileId::ROOT, spec.sources.root_text()), offset)?;
    let symbol = SYMBOLS.iter().find(|symbol| symbol.abbreviations.contains(&word))?;
    (!is_declared(spec, word)).then(|| Edit::replace(span, symbol.unicode))
}
