//! The text of an open document, as its edits leave it.

use std::path::{Path, PathBuf};

use setspec_language::Notation;
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Url};

use crate::engine::in_real_folder;
use crate::text::lines::Lines;

pub struct Document {
    pub uri: Url,
    pub path: PathBuf,
    /// See [`identity`]. `None` for what is not a file, such as an unsaved buffer or a revision in a diff.
    pub identity: Option<PathBuf>,
    /// `None` for a file that only makes sense as a part of others.
    pub notation: Option<Notation>,
    pub version: i32,
    pub text: String,
    /// Where the author is working.
    pub cursor: Option<Position>,
}

/// One spelling for all the paths to a file, even if it has been deleted or is yet to be saved.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().ok().or_else(|| in_real_folder(path)).unwrap_or_else(|| path.to_owned())
}

impl Document {
    pub fn new(item: TextDocumentItem) -> Self {
        let file = item.uri.to_file_path().ok().filter(|_| item.uri.scheme() == "file");
        let identity = file.as_deref().map(identity);
        let path = file.unwrap_or_else(|| item.uri.path().into());
        let named = Notation::ALL.iter().copied().find(|own| own.profile().language_id == item.language_id);
        let notation = Notation::of_path(&path).or((!Notation::is_part(&path)).then(|| named.unwrap_or_default()));
        Self { uri: item.uri, path, identity, notation, version: item.version, text: item.text, cursor: None }
    }

    /// A range that is reversed or reaches outside the text is clamped.
    pub fn edit(&mut self, change: TextDocumentContentChangeEvent) {
        let Some(range) = change.range else {
            self.text = change.text;
            return;
        };
        let lines = Lines::new(&self.text);
        let [start, end] =
            [range.start, range.end].map(|at| lines.offset(&self.text, at.line as usize, at.character as usize));
        self.text.replace_range(start.min(end)..start.max(end), &change.text);
        self.cursor = Some(range.start);
    }

    /// Some clients pass on a byte-order mark. A space of the same width keeps their columns.
    pub fn source(&self) -> std::sync::Arc<str> {
        self.text.strip_prefix('\u{FEFF}').map_or_else(|| self.text.as_str().into(), |rest| [" ", rest].concat().into())
    }
}
