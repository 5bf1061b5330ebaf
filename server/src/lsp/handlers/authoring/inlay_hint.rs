//! `textDocument/inlayHint`: after each operation, the variables that it leaves as they are.

use setspec_language::editor;
use tower_lsp::lsp_types::{InlayHint, InlayHintLabel, InlayHintTooltip, Range};

use crate::lsp::documents::analysis::Analysis;

const MOST_NAMED: usize = 6;

pub fn within(analysis: &Analysis, range: Range) -> Option<Vec<InlayHint>> {
    let visible = analysis.offset(range.start)..=analysis.offset(range.end);
    let hints =
        editor::unchanged(&analysis.spec).into_iter().filter(|own| visible.contains(&(own.operation.end as usize)));
    let hints = hints.map(|own| {
        let (named, more) = own.variables.split_at(own.variables.len().min(MOST_NAMED));
        let more = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        InlayHint {
            position: analysis.range(own.operation).end,
            label: InlayHintLabel::String(format!("unchanged: {}{more}", named.join(", "))),
            kind: None,
            text_edits: None,
            tooltip: Some(InlayHintTooltip::String(format!(
                "This operation leaves as they are: {}.",
                own.variables.join(", ")
            ))),
            padding_left: Some(true),
            padding_right: None,
            data: None,
        }
    });
    Some(hints.collect())
}
