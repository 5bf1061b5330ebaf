//! `textDocument/onTypeFormatting`: the key after `\in` turns it into `∈`.

use setspec_language::editor;
use tower_lsp::lsp_types::{DocumentOnTypeFormattingOptions, Position, TextEdit};

use crate::lsp::documents::analysis::Analysis;

pub fn options() -> DocumentOnTypeFormattingOptions {
    let more = ["\n", "(", ")", "{", "}", "[", "]", ",", "\\"].map(str::to_owned);
    DocumentOnTypeFormattingOptions {
        first_trigger_character: " ".to_owned(),
        more_trigger_character: Some(more.into()),
    }
}

/// `position` is just after the key, and for a line break after any indentation that came with it.
pub fn after(analysis: &Analysis, position: Position, key: &str) -> Option<Vec<TextEdit>> {
    let before = analysis.spec.sources.files().first()?.text.get(..analysis.offset(position))?;
    let word_end = if key == "\n" { before.trim_end() } else { before.strip_suffix(key)? }.len();
    editor::expand_abbreviation(&analysis.spec, word_end).map(|edit| vec![super::text_edit(analysis, edit)])
}
