//! `textDocument/references`, in every file that can use the name.

use tower_lsp::lsp_types::{Location, ReferenceParams};

use crate::lsp::documents::project::Project;

pub fn find(project: &Project, params: &ReferenceParams) -> Option<Vec<Location>> {
    let place = &params.text_document_position;
    let analysis = project.document(&place.text_document.uri)?;
    let mut locations = Vec::new();
    for (analysis, symbol) in project.knowing(analysis, super::name_at(analysis, place.position)?.symbol) {
        let found = super::occurrences(&analysis, symbol).skip(usize::from(!params.context.include_declaration));
        locations.extend(found.map(|(span, _)| analysis.location(span)));
    }
    Some(in_order(locations))
}

/// Without repeats, which come from a file that several others use.
pub(super) fn in_order(mut locations: Vec<Location>) -> Vec<Location> {
    locations.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    locations.dedup();
    locations
}
