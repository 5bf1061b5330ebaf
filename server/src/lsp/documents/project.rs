//! The specifications beyond one document: those that are open, and those in the workspace's folders.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::Value;
use setspec_language::{Notation, Span, SymbolId, SymbolKind};
use tower_lsp::lsp_types::{InitializeParams, TextDocumentItem, Url, WorkspaceFoldersChangeEvent};
use walkdir::{DirEntry, WalkDir};

use super::analysis::{Analysis, Overlay};
use super::document::{Document, identity};
use crate::engine::finder::{Finder, is_the_authors};
use crate::text::encoding;

/// The workspace's folders, and those of the libraries.
#[derive(Clone, Default)]
pub struct Folders {
    roots: Vec<PathBuf>,
    /// As the user wrote them.
    libraries: Vec<PathBuf>,
    pub finder: Arc<Finder>,
}

impl Folders {
    pub fn new(params: &InitializeParams) -> Self {
        let listed = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let root = params.root_uri.iter().filter(|_| params.workspace_folders.is_none());
        let mut folders =
            Self { roots: listed.chain(root).filter_map(|uri| uri.to_file_path().ok()).collect(), ..Self::default() };
        folders.configure(params.initialization_options.as_ref().unwrap_or(&Value::Null));
        folders
    }

    pub fn change(&mut self, event: &WorkspaceFoldersChangeEvent) {
        self.roots
            .retain(|folder| !event.removed.iter().any(|removed| removed.uri.to_file_path().as_ref() == Ok(folder)));
        self.roots.extend(event.added.iter().filter_map(|added| added.uri.to_file_path().ok()));
        self.configure(&Value::Null);
    }

    /// A setting that is missing or makes no sense stays as it is. A relative library lies in a workspace folder.
    pub fn configure(&mut self, settings: &Value) {
        if let Ok(libraries) = Vec::deserialize(&settings["libraries"]) {
            self.libraries = libraries;
        }
        let (absolute, relative): (Vec<_>, Vec<_>) = self.libraries.iter().cloned().partition(|own| own.is_absolute());
        let joined = relative.iter().flat_map(|own| self.roots.iter().map(move |root| root.join(own)));
        self.finder = Arc::new(Finder::new(joined.chain(absolute).collect(), self.roots.clone()));
    }
}

/// A snapshot. Files that are not open are read each time that they are needed, so nothing is kept that could go stale.
pub struct Project {
    pub open: Vec<Arc<Analysis>>,
    pub folders: Folders,
}

impl Project {
    pub fn document(&self, uri: &Url) -> Option<&Arc<Analysis>> {
        self.open.iter().find(|analysis| analysis.uri == *uri)
    }

    /// The open documents, and then the other files that are `wanted`, in the workspace or beside an open document.
    pub fn analyses(&self, wanted: impl Fn(&Path) -> bool) -> impl Iterator<Item = Arc<Analysis>> {
        let text = |analysis: &Analysis| {
            analysis.spec.sources.files().first().map_or_else(String::new, |root| root.text.to_string())
        };
        let open: Vec<_> = self.open.iter().map(|analysis| document(analysis.uri.clone(), text(analysis))).collect();
        let beside = open.iter().filter_map(|own| Some(WalkDir::new(own.identity.as_ref()?.parent()?).max_depth(1)));
        let walks = self.folders.roots.iter().map(WalkDir::new).chain(beside);
        let entries =
            walks.flat_map(|walk| walk.sort_by_file_name().into_iter().filter_entry(is_the_authors)).flatten();
        let mut seen: FxHashSet<_> = open.iter().filter_map(|own| own.identity.clone()).collect();
        let paths: Vec<_> =
            entries.map(DirEntry::into_path).filter(|path| wanted(path) && seen.insert(identity(path))).collect();
        let closed = paths.into_iter().filter_map(move |path| {
            let own = document(Url::from_file_path(&path).ok()?, encoding::read(&path).ok()?.text);
            Some(Arc::new(Analysis::new(
                &own,
                own.notation?,
                &Overlay { open: open.iter().collect(), finder: &self.folders.finder },
            )))
        });
        self.open.iter().cloned().chain(closed)
    }

    /// Each specification that has read the symbol's declaration, with the id that the symbol has there.
    pub fn knowing(&self, analysis: &Arc<Analysis>, id: SymbolId) -> impl Iterator<Item = (Arc<Analysis>, SymbolId)> {
        let symbol = analysis.spec.index.symbol(id);
        let is_local = matches!(symbol.kind, SymbolKind::Parameter | SymbolKind::Local);
        let (notation, home) = (analysis.spec.notation, analysis.identity(symbol.name_span.file).filter(|_| !is_local));
        let others = home.into_iter().flat_map(move |home| {
            let all = self.analyses(move |path| Notation::of_path(path) == Some(notation));
            all.filter(|other| other.uri != analysis.uri).filter_map(move |other| {
                let file = other.spec.sources.files().iter().find(|file| other.identity(file.id) == Some(home))?.id;
                let declared = Span { file, ..symbol.name_span };
                let id = other.spec.index.symbols().find(|(_, own)| own.name_span == declared)?.0;
                Some((other, id))
            })
        });
        [(analysis.clone(), id)].into_iter().chain(others)
    }
}

fn document(uri: Url, text: String) -> Document {
    Document::new(TextDocumentItem { uri, language_id: String::new(), version: 0, text })
}
