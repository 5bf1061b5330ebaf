//! `textDocument/documentHighlight`. A primed name counts as a write.

use setspec_language::FileId;
use tower_lsp::lsp_types::{DocumentHighlight, DocumentHighlightKind, Position};

use crate::lsp::documents::analysis::Analysis;

pub fn at(analysis: &Analysis, position: Position) -> Option<Vec<DocumentHighlight>> {
    let found = super::occurrences(analysis, super::name_at(analysis, position)?.symbol);
    let highlights = found.filter(|(span, _)| span.file == FileId::ROOT).map(|(span, writes)| DocumentHighlight {
        range: analysis.range(span),
        kind: Some(if writes { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    });
    Some(highlights.collect())
}
