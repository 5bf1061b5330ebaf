//! Text as people save it and read it: encodings, lines and columns, and wording.

pub mod encoding;
pub mod lines;

use std::borrow::Cow;

/// "1 error", "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// At most `limit` characters, the last of which is "…" if some were cut.
pub fn shortened(text: &str, limit: usize) -> Cow<'_, str> {
    match text.chars().nth(limit) {
        Some(_) => text.chars().take(limit.saturating_sub(1)).chain(['…']).collect(),
        None => text.into(),
    }
}

/// A piece of source on one line.
pub fn one_line(text: &str) -> String {
    const LONGEST_QUOTATION: usize = 160;
    let words: Vec<_> = text.split_whitespace().take(LONGEST_QUOTATION).collect();
    shortened(&words.join(" "), LONGEST_QUOTATION).into_owned()
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}
