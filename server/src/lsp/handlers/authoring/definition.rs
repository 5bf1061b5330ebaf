//! `textDocument/definition`: from a name to its declaration, from that to its namesake in the level above, and from
//! a `use` to its file.

use setspec_language::Span;
use tower_lsp::lsp_types::{GotoDefinitionResponse, Position};

use crate::lsp::documents::analysis::Analysis;

pub fn at(analysis: &Analysis, position: Position) -> Option<GotoDefinitionResponse> {
    let index = &analysis.spec.index;
    let span = match super::name_at(analysis, position) {
        Some(name) => {
            let above = index.above(name.symbol).filter(|_| name.span == index.symbol(name.symbol).name_span);
            index.symbol(above.unwrap_or(name.symbol)).name_span
        }
        None => Span::new(index.file_named_at(analysis.offset(position))?, 0..0),
    };
    // A machine that setspec supplies has no file to show.
    analysis.has_place(span).then(|| analysis.location(span).into())
}
