//! `textDocument/foldingRange`.

use setspec_language::editor;
use tower_lsp::lsp_types::{FoldingRange, FoldingRangeKind};

use crate::lsp::documents::analysis::Analysis;
use crate::lsp::settings::Settings;

pub fn all(analysis: &Analysis, settings: &Settings) -> Option<Vec<FoldingRange>> {
    if analysis.spec.notation.profile().is_guest {
        return None;
    }
    let ranges = editor::folds(&analysis.spec).into_iter().map(|fold| {
        let (range, kind) = (analysis.range(fold.span), fold.is_comment.then_some(FoldingRangeKind::Comment));
        FoldingRange { start_line: range.start.line, end_line: range.end.line, kind, ..FoldingRange::default() }
    });
    Some(
        ranges
            .filter(|range| range.start_line < range.end_line)
            .take(settings.client.most_folds.unwrap_or(usize::MAX))
            .collect(),
    )
}
