//! The specifications beyond one document: those that are open, and those in the workspace's folders.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::Value;
use setspec_language::{Notation, Span, SymbolId, SymbolKind};
use setspec_solver::{Cancel, Integer};
use tower_lsp::lsp_types::{InitializeParams, TextDocumentItem, Url, WorkspaceFoldersChangeEvent};
use walkdir::{DirEntry, WalkDir};

use super::analysis::{Analysis, Overlay};
use super::document::{Document, file_of, identity};
use crate::engine::finder::{Finder, is_the_authors, largest_integer};
use crate::text::encoding;

/// The workspace's folders, those of the libraries, and the size of a machine word in all of them.
#[derive(Clone, Default)]
pub struct Folders {
    roots: Vec<PathBuf>,
    /// As the user wrote them.
    libraries: Vec<PathBuf>,
    largest_integer: Option<Integer>,
    pub finder: Arc<Finder>,
}

impl Folders {
    pub fn new(params: &InitializeParams) -> Self {
        let listed = params.workspace_folders.iter().flatten().map(|folder| &folder.uri);
        let root = params.root_uri.iter().filter(|_| params.workspace_folders.is_none());
        let mut folders = Self { roots: listed.chain(root).filter_map(file_of).collect(), ..Self::default() };
        folders.configure(params.initialization_options.as_ref().unwrap_or(&Value::Null));
        folders
    }

    pub fn change(&mut self, event: &WorkspaceFoldersChangeEvent) {
        self.roots.retain(|folder| !event.removed.iter().any(|removed| file_of(&removed.uri).as_ref() == Some(folder)));
        self.roots.extend(event.added.iter().filter_map(|added| file_of(&added.uri)));
        self.configure(&Value::Null);
    }

    /// A setting that is missing or makes no sense stays as it is. A relative library lies in a workspace folder.
    pub fn configure(&mut self, settings: &Value) {
        if let Ok(libraries) = Vec::deserialize(&settings["libraries"]) {
            self.libraries = libraries;
        }
        match settings.get("maxint") {
            Some(Value::Null) => self.largest_integer = None,
            Some(Value::String(text)) if text.is_empty() => self.largest_integer = None,
            Some(value) if let Ok(largest) = largest_integer(value.to_string().trim_matches('"')) => {
                self.largest_integer = Some(largest)
            }
            _ => {}
        }
        let (absolute, relative): (Vec<_>, Vec<_>) = self.libraries.iter().cloned().partition(|own| own.is_absolute());
        let joined = relative.iter().flat_map(|own| self.roots.iter().map(move |root| root.join(own)));
        self.finder =
            Arc::new(Finder::new(joined.chain(absolute).collect(), self.roots.clone(), self.largest_integer.clone()));
    }
}

/// The analysis of an open document, which is waited for when it is first needed.
pub type Awaited = LazyCell<Option<Arc<Analysis>>, Box<dyn FnOnce() -> Option<Arc<Analysis>> + Send>>;

/// A snapshot. Files that are not open are read each time that they are needed.
pub struct Project {
    pub overlay: Arc<Overlay>,
    /// For each of the overlay's documents.
    pub analyses: Vec<Awaited>,
    pub folders: Folders,
    /// Ends every search early.
    pub cancel: Cancel,
}

impl Project {
    pub fn open(&self, wanted: impl Fn(&Document) -> bool) -> impl Iterator<Item = &Arc<Analysis>> {
        let all = self.overlay.open.iter().zip(&self.analyses);
        all.filter(move |(document, _)| wanted(document)).filter_map(|(_, analysis)| (**analysis).as_ref())
    }

    pub fn document(&self, uri: &Url) -> Option<&Arc<Analysis>> {
        self.open(|document| document.uri == *uri).next()
    }

    /// The files that are `wanted` and not open, in the workspace or beside an open document.
    pub fn closed(&self, wanted: impl Fn(&Path) -> bool) -> impl Iterator<Item = Document> {
        let open = self.overlay.open.iter().filter_map(|own| own.identity.as_deref());
        let beside: BTreeSet<_> = open.clone().filter_map(Path::parent).collect();
        let beside = beside.into_iter().map(|folder| WalkDir::new(folder).max_depth(1));
        let walks = self.folders.roots.iter().map(WalkDir::new).chain(beside);
        let entries = walks.flat_map(|walk| walk.sort_by_file_name().into_iter().filter_entry(is_the_authors));
        let paths = entries.take_while(|_| !self.cancel.is_cancelled()).flatten().map(DirEntry::into_path);
        let mut seen: FxHashSet<_> = open.map(Path::to_owned).collect();
        paths.filter(move |path| wanted(path) && seen.insert(identity(path))).filter_map(|path| {
            let (uri, text) = (Url::from_file_path(&path).ok()?, encoding::read(&path).ok()?.text);
            Some(Document::new(TextDocumentItem { uri, language_id: String::new(), version: 0, text }))
        })
    }

    pub fn analyse(&self, document: &Document) -> Option<Arc<Analysis>> {
        Some(Arc::new(Analysis::new(document, document.notation?, &self.overlay)))
    }

    /// Each specification that has read the declaration of the symbol, or of a namesake at another level of a
    /// refinement, with the id that this has there.
    pub fn knowing(&self, analysis: &Arc<Analysis>, id: SymbolId) -> Vec<(Arc<Analysis>, SymbolId)> {
        let (notation, mut found) = (analysis.spec.notation, vec![(analysis.clone(), id)]);
        if matches!(analysis.spec.index.symbol(id).kind, SymbolKind::Parameter | SymbolKind::Local | SymbolKind::Output)
        {
            return found;
        }
        let closed = self.closed(move |path| Notation::of_path(path) == Some(notation));
        let open = self.open(move |document| document.notation == Some(notation)).cloned();
        let others = open.chain(closed.filter_map(|document| self.analyse(&document)));
        let name = &*analysis.spec.index.symbol(id).name;
        let has_name = |other: &Analysis| other.spec.index.symbols().any(|(_, own)| *own.name == *name);
        let mut others: Vec<_> = others.filter(|other| other.uri != analysis.uri && has_name(other)).collect();
        let mut next = 0;
        while let Some((own, id)) = found.get(next).cloned() {
            let namesakes = own.spec.index.namesakes(id);
            others.retain(|other| {
                let known = namesakes.iter().find_map(|id| same_symbol(&own, *id, other));
                found.extend(known.map(|id| (other.clone(), id)));
                known.is_none()
            });
            next += 1;
        }
        found
    }
}

fn same_symbol(analysis: &Analysis, id: SymbolId, other: &Analysis) -> Option<SymbolId> {
    let declared = analysis.spec.index.symbol(id).name_span;
    let home = analysis.identity(declared.file)?;
    let file = other.spec.sources.files().iter().find(|file| other.identity(file.id) == Some(home))?.id;
    Some(other.spec.index.symbols().find(|(_, own)| own.name_span == Span { file, ..declared })?.0)
}
