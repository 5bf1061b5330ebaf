//! One version of a document, read and typed, and the conversions between its spans and LSP's positions.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use setspec_language::{FileId, Notation, Obligation, Span, Specification};
use setspec_solver::Integer;
use tower_lsp::lsp_types::{Location, Position, Range, Url};

use super::document::{Document, identity};
use crate::engine;
use crate::engine::finder::Finder;
use crate::text::encoding;
use crate::text::lines::Lines;

/// Immutable, so any thread may work on it while the author types on.
pub struct Analysis {
    pub uri: Url,
    pub version: i32,
    pub spec: Arc<Specification>,
    pub obligations: Vec<Obligation>,
    /// For each of the specification's files.
    files: Vec<SourceFile>,
    /// Each other file that it asked for, with its text if it could be read.
    readings: Vec<(PathBuf, Option<Arc<str>>)>,
    /// Each file that was searched for, with what was found.
    searches: Vec<(PathBuf, Vec<PathBuf>)>,
    largest_integer: Option<Integer>,
}

struct SourceFile {
    /// As the client spells it, if it has the file open.
    uri: Option<Url>,
    identity: Option<PathBuf>,
    lines: OnceLock<Lines>,
}

/// The open documents, whose text counts in place of what is on disk.
#[derive(Default)]
pub struct Overlay {
    pub open: Vec<Arc<Document>>,
    pub finder: Arc<Finder>,
}

impl Overlay {
    fn document(&self, identity: &Path) -> Option<&Arc<Document>> {
        self.open.iter().find(|document| document.identity.as_deref() == Some(identity))
    }

    pub fn load(&self, path: &Path) -> Result<Arc<str>, String> {
        match self.document(&identity(path)) {
            Some(document) => document.source(),
            None => encoding::read(path).map(|decoded| decoded.text.into()),
        }
    }
}

impl Analysis {
    pub fn new(document: &Document, notation: Notation, overlay: &Overlay) -> Self {
        let mut readings = Vec::new();
        let mut loader = |path: &Path| match document.identity {
            _ if path == document.path => document.source(),
            Some(_) => {
                let text = overlay.load(path);
                readings.push((path.to_owned(), text.clone().ok()));
                text
            }
            None => Err("This document is not saved in a folder, so it has no files beside it.".to_owned()),
        };
        let mut searches = Vec::new();
        let mut search = |missing: &Path| match document.identity {
            Some(_) => searches.push_mut((missing.to_owned(), overlay.finder.search(missing))).1.clone(),
            None => Vec::new(),
        };
        let largest_integer = overlay.finder.largest_integer.clone();
        let spec =
            Arc::new(engine::analyse(&document.path, notation, &mut loader, &mut search, largest_integer.clone()));
        let files = spec.sources.files().iter().map(|file| {
            let (uri, identity) = match file.id {
                FileId::ROOT => (Some(document.uri.clone()), document.identity.clone()),
                _ => {
                    let identity = identity(&file.path);
                    let open = overlay.document(&identity).map(|open| open.uri.clone());
                    (open.or_else(|| Url::from_file_path(&file.path).ok()), Some(identity))
                }
            };
            SourceFile { uri, identity, lines: OnceLock::new() }
        });
        let (uri, version, files) = (document.uri.clone(), document.version, files.collect());
        let obligations = engine::guarded(|| spec.obligations()).unwrap_or_default();
        Self { uri, version, spec, obligations, files, readings, searches, largest_integer }
    }

    /// With another text for the document, and the other files as they were read.
    pub fn reread(&self, text: &str) -> Specification {
        let root = &self.spec.sources.file(FileId::ROOT).path;
        let mut loader = |path: &Path| {
            let read = || self.readings.iter().find(|own| own.0 == path)?.1.clone();
            if path == root { Ok(Arc::from(text)) } else { read().ok_or_else(|| "It cannot be read.".to_owned()) }
        };
        let mut search =
            |missing: &Path| self.searches.iter().find(|own| own.0 == missing).map_or(Vec::new(), |own| own.1.clone());
        engine::analyse(root, self.spec.notation, &mut loader, &mut search, self.largest_integer.clone())
    }

    /// See [`identity`]. `None` for a document that is not a file.
    pub fn identity(&self, file: FileId) -> Option<&Path> {
        self.files.get(file.index())?.identity.as_deref()
    }

    /// Whether it has read this file, besides its own.
    pub fn uses(&self, identity: &Path) -> bool {
        self.files.iter().skip(1).any(|file| file.identity.as_deref() == Some(identity))
    }

    /// Whether a setting has changed under it, or any other file that it asked for would now read differently.
    pub fn is_outdated(&self, overlay: &Overlay) -> bool {
        self.largest_integer != overlay.finder.largest_integer
            || self.readings.iter().any(|(path, text)| overlay.load(path).ok() != *text)
            || self.searches.iter().any(|(missing, found)| overlay.finder.search(missing) != *found)
    }

    fn lines(&self, file: FileId) -> Option<(&str, &Lines)> {
        let text = &self.spec.sources.files().get(file.index())?.text;
        Some((text, self.files.get(file.index())?.lines.get_or_init(|| Lines::new(text))))
    }

    /// The byte offset of a position in the document, clamped to its text.
    pub fn offset(&self, position: Position) -> usize {
        let (line, column) = (position.line as usize, position.character as usize);
        self.lines(FileId::ROOT).map_or(0, |(text, lines)| lines.offset(text, line, column))
    }

    /// The range in the span's own file.
    pub fn range(&self, span: Span) -> Range {
        self.lines(span.file).map_or_else(Range::default, |(text, lines)| range(text, lines, span))
    }

    pub fn has_place(&self, span: Span) -> bool {
        self.files.get(span.file.index()).is_some_and(|file| file.uri.is_some())
    }

    /// The start of the document, for text that has no place.
    pub fn location(&self, span: Span) -> Location {
        let uri = self.files.get(span.file.index()).and_then(|file| file.uri.clone());
        uri.map_or_else(
            || Location::new(self.uri.clone(), Range::default()),
            |uri| Location::new(uri, self.range(span)),
        )
    }

    /// Where a result is shown: its item's name, or its machine's if the item is written in another file.
    pub fn anchor(&self, obligation: &Obligation) -> Span {
        let machine = obligation.item.machine.and_then(|position| self.spec.machines.get(position));
        let places = [obligation.item.name_span].into_iter().chain(machine.map(|machine| machine.name.span));
        places.into_iter().find(|span| span.file == FileId::ROOT).unwrap_or_default()
    }
}

pub fn range(text: &str, lines: &Lines, span: Span) -> Range {
    let position = |offset: u32| {
        let (line, before) = lines.locate(text, offset as usize);
        let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
        Position::new(line as u32, column as u32)
    };
    Range::new(position(span.start), position(span.end))
}
