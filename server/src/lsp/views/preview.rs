//! The diagnostics of a long document straight after an edit, from reading only what the edit can affect.
//!
//! The whole text is read next, and corrects them should they differ. No verdict comes from here.

use setspec_language::{FileId, Span, editor};
use tower_lsp::lsp_types::{Diagnostic, Range};

use super::diagnostics;
use crate::lsp::documents::analysis::{self, Analysis, Overlay};
use crate::lsp::documents::document::Document;
use crate::text::lines::Lines;

/// A shorter text is read whole in a few milliseconds.
const LONG_TEXT_BYTES: usize = 32 << 10;

/// `shown` are the diagnostics of the version `before`.
pub fn diagnostics(
    document: &Document,
    overlay: &Overlay,
    before: &Analysis,
    shown: &[Diagnostic],
) -> Option<Vec<Diagnostic>> {
    let notation = document.notation.filter(|_| document.text.len() >= LONG_TEXT_BYTES)?;
    let (old_text, new_text) = (&before.spec.sources.files().first()?.text, document.source().ok()?);
    let excerpt =
        Some(old_text).filter(|old| **old != new_text).and_then(|old| editor::excerpt(notation, old, &new_text))?;
    let partial =
        Analysis::new(&Document { text: excerpt.text.as_str().into(), ..document.clone() }, notation, overlay);
    // Columns are counted in the real text, where a character may be wider than the spaces that blank it.
    let lines = Lines::new(&new_text);
    let range = |bytes| analysis::range(&new_text, &lines, Span::new(FileId::ROOT, bytes));
    let moved = |old: Range| excerpt.moved(before.offset(old.start)..before.offset(old.end)).map(range);
    let carried = shown.iter().filter_map(|old| {
        let mut new = Diagnostic { range: moved(old.range)?, ..old.clone() };
        for related in new.related_information.iter_mut().flatten().filter(|own| own.location.uri == document.uri) {
            related.location.range = moved(related.location.range)?;
        }
        Some(new)
    });
    let mistakes = partial.spec.diagnostics.iter();
    let fresh = mistakes.filter(|own| own.span.file == FileId::ROOT && excerpt.is_affected(own.span.start as usize));
    let fresh =
        fresh.map(|own| Diagnostic { range: range(own.span.range()), ..diagnostics::of_mistake(&partial, own) });
    Some(fresh.chain(carried).collect())
}
