//! `workspace/symbol`.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use setspec_language::Notation;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use super::document_symbol::flat;
use crate::lsp::documents::document::Document;
use crate::lsp::documents::project::Project;
use crate::lsp::settings::Capabilities;

/// A client asks again as the query grows.
const MOST_SYMBOLS: usize = 1_000;

type Symbols = Arc<[SymbolInformation]>;

/// The symbols of the files that are not open, each with a hash of the text that they came from.
#[derive(Default)]
pub struct Index {
    files: Mutex<FxHashMap<Url, (u64, Symbols)>>,
    hasher: RandomState,
}

impl Index {
    pub fn search(&self, project: &Project, query: &str, client: &Capabilities) -> Vec<SymbolInformation> {
        let open = project.open(|_| true).map(|analysis| flat(analysis, client).into());
        // A `.pl` file that nobody has opened as {log} is more likely Perl or Prolog.
        let can_tell = |path: &_| Notation::of_path(path).is_some_and(|own| own.profile().recognises.is_some());
        let closed = project
            .closed(|path| Notation::owns(path) || can_tell(path))
            .filter_map(|document| self.symbols(project, document, client));
        let matching = |all: Symbols| all.iter().filter(|own| matches(&own.name, query)).cloned().collect::<Vec<_>>();
        open.chain(closed).flat_map(matching).take(MOST_SYMBOLS).collect()
    }

    fn symbols(&self, project: &Project, document: Document, client: &Capabilities) -> Option<Symbols> {
        let hash = self.hasher.hash_one(&document.text);
        let mut files = self.files.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, symbols)) = files.get(&document.uri).filter(|(known, _)| *known == hash) {
            return Some(symbols.clone());
        }
        let symbols: Symbols = flat(&*project.analyse(&document)?, client).into();
        files.insert(document.uri, (hash, symbols.clone()));
        Some(symbols)
    }
}

/// Whether the name has the query's letters in order, in either case.
fn matches(name: &str, query: &str) -> bool {
    let mut letters = name.chars().flat_map(char::to_lowercase);
    query.chars().flat_map(char::to_lowercase).all(|wanted| letters.any(|letter| letter == wanted))
}
