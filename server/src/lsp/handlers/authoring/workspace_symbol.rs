//! `workspace/symbol`.

use setspec_language::Notation;
use tower_lsp::lsp_types::SymbolInformation;

use super::document_symbol::{is_listed, kind};
use crate::lsp::documents::project::Project;

/// A client asks again as the query grows.
const MOST_SYMBOLS: usize = 1_000;

#[expect(deprecated, reason = "the field must be named to build the struct")]
pub fn search(project: &Project, query: &str) -> Vec<SymbolInformation> {
    // A `.pl` file that nobody has opened as {log} is more likely Perl or Prolog.
    let found = project.analyses(Notation::owns).flat_map(|analysis| {
        let index = &analysis.spec.index;
        let matching = index
            .symbols()
            .map(|(_, symbol)| symbol)
            .filter(|symbol| is_listed(symbol) && matches(&symbol.name, query));
        let entries = matching.take(MOST_SYMBOLS).map(|symbol| SymbolInformation {
            name: symbol.name.to_string(),
            kind: kind(symbol.kind),
            tags: None,
            deprecated: None,
            location: analysis.location(symbol.name_span),
            container_name: symbol.parent.map(|parent| index.symbol(parent).name.to_string()),
        });
        entries.collect::<Vec<_>>()
    });
    found.take(MOST_SYMBOLS).collect()
}

/// Whether the name has the query's letters in order, in either case.
fn matches(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
