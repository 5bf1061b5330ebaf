//! `textDocument/definition`: from a name to its declaration, and from a `use` to its file.

use setspec_language::Span;
use tower_lsp::lsp_types::{GotoDefinitionResponse, Position};

use crate::lsp::documents::analysis::Analysis;

pub fn at(analysis: &Analysis, position: Position) -> Option<GotoDefinitionResponse> {
    let index = &analysis.spec.index;
    let span = match super::name_at(analysis, position) {
        Some(name) => index.symbol(name.symbol).name_span,
        None => Span::new(index.file_named_at(analysis.offset(position))?, 0..0),
    };
    Some(analysis.location(span).into())
}
