//! `textDocument/references`, in every file that can use the name.

use rustc_hash::FxHashMap;
use tower_lsp::lsp_types::{Location, ReferenceParams};

use crate::lsp::documents::document::{file_of, identity};
use crate::lsp::documents::project::Project;

pub fn find(project: &Project, params: &ReferenceParams) -> Option<Vec<Location>> {
    let place = &params.text_document_position;
    let analysis = project.document(&place.text_document.uri)?;
    let mut locations = Vec::new();
    for (analysis, symbol) in project.knowing(analysis, super::name_at(analysis, place.position)?.symbol) {
        let occurrences =
            |own| super::occurrences(&analysis, own).skip(usize::from(!params.context.include_declaration));
        let found = analysis.spec.index.namesakes(symbol).into_iter().flat_map(occurrences);
        locations.extend(found.map(|(span, _)| analysis.location(span)));
    }
    Some(in_order(locations))
}

/// Without repeats, which come from a file that several others use. A file has the first spelling that it comes in.
pub(super) fn in_order(mut locations: Vec<Location>) -> Vec<Location> {
    let (mut by_file, mut by_uri) = (FxHashMap::default(), FxHashMap::default());
    for Location { uri, .. } in &mut locations {
        let spelling = by_uri.entry(uri.clone()).or_insert_with(|| match file_of(uri) {
            Some(path) => by_file.entry(identity(&path)).or_insert_with(|| uri.clone()).clone(),
            None => uri.clone(),
        });
        *uri = spelling.clone();
    }
    locations.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    locations.dedup();
    locations
}
