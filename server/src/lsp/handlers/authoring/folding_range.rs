//! `textDocument/foldingRange`.

use setspec_language::editor;
use tower_lsp::lsp_types::{FoldingRange, FoldingRangeKind};

use crate::lsp::documents::analysis::Analysis;

pub fn all(analysis: &Analysis) -> Option<Vec<FoldingRange>> {
    let ranges = editor::folds(&analysis.spec).into_iter().map(|fold| {
        let (range, kind) = (analysis.range(fold.span), fold.is_comment.then_some(FoldingRangeKind::Comment));
        FoldingRange { start_line: range.start.line, end_line: range.end.line, kind, ..FoldingRange::default() }
    });
    Some(ranges.filter(|range| range.start_line < range.end_line).collect())
}
