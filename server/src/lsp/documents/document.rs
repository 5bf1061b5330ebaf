//! The text of an open document, as its edits leave it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use setspec_language::Notation;
use tower_lsp::lsp_types::{Position, TextDocumentContentChangeEvent, TextDocumentItem, Url};

use crate::engine::in_real_folder;
use crate::text::lines::Lines;

#[derive(Clone)]
pub struct Document {
    pub uri: Url,
    pub path: PathBuf,
    /// See [`identity`]. `None` for what is not a file, such as an unsaved buffer or a revision in a diff.
    pub identity: Option<PathBuf>,
    /// `None` for a file that only makes sense as a part of others.
    pub notation: Option<Notation>,
    pub version: i32,
    pub text: Arc<str>,
    /// Whether an edit could not be applied, so that `text` is not the client's.
    pub is_lost: bool,
}

/// The version of a document that the client has, until it closes it.
#[derive(Clone)]
pub struct Latest(Arc<Mutex<Option<Weak<Document>>>>);

impl Latest {
    pub fn new(document: &Arc<Document>) -> Self {
        Self(Arc::new(Mutex::new(Some(Arc::downgrade(document)))))
    }

    pub fn set(&self, document: Option<&Arc<Document>>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = document.map(Arc::downgrade);
    }

    pub fn is(&self, document: &Arc<Document>) -> bool {
        self.while_open(|latest| latest.as_ptr() == Arc::as_ptr(document)) == Some(true)
    }

    /// The document is not closed while `action` runs.
    pub fn while_open<T>(&self, action: impl FnOnce(&Weak<Document>) -> T) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map(action)
    }
}

/// One spelling for all the paths to a file, even if it has been deleted or is yet to be saved.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().ok().or_else(|| in_real_folder(path)).unwrap_or_else(|| path.to_owned())
}

/// The path in a `file:` URI. Clients on Windows spell a drive as `c%3A` or `C:`, and some escape its backslashes.
pub fn file_of(uri: &Url) -> Option<PathBuf> {
    let mut uri = (uri.scheme() == "file").then(|| uri.clone())?;
    let path = uri.path().replace("%3A", ":").replace("%3a", ":").replace("%5C", "/").replace("%5c", "/");
    if let [b'/', drive @ (b'a'..=b'z' | b'A'..=b'Z'), b':', b'/', ..] = path.as_bytes() {
        uri.set_path(&format!("/{}{}", char::from(drive.to_ascii_uppercase()), &path[2..]));
    }
    uri.to_file_path().ok()
}

impl Document {
    pub fn new(item: TextDocumentItem) -> Self {
        let file = file_of(&item.uri);
        let identity = file.as_deref().map(identity);
        let path = file.unwrap_or_else(|| item.uri.path().into());
        let named = Notation::ALL.iter().copied().find(|own| own.profile().language_id == item.language_id);
        let notation = Notation::of_path(&path).or((!Notation::is_part(&path)).then(|| named.unwrap_or_default()));
        // Other tools use some endings too. A file that is still empty is about to become a specification.
        let test = Notation::of_path(&path).filter(|_| !Notation::owns(&path)).and_then(|own| own.profile().recognises);
        let notation = notation.filter(|_| test.is_none_or(|test| item.text.trim().is_empty() || test(&item.text)));
        let text = without_mark(&item.text);
        Self { uri: item.uri, path, identity, notation, version: item.version, text, is_lost: false }
    }

    pub fn replace(&mut self, text: &str) {
        (self.text, self.is_lost) = (without_mark(text), false);
        self.recognise();
    }

    /// Returns where a partial edit starts. A range that is reversed or reaches outside the text is clamped.
    pub fn edit(&mut self, change: TextDocumentContentChangeEvent) -> Option<Position> {
        let Some(range) = change.range else {
            self.replace(&change.text);
            return None;
        };
        let lines = Lines::new(&self.text);
        let [start, end] =
            [range.start, range.end].map(|at| lines.offset(&self.text, at.line as usize, at.character as usize));
        self.text = without_mark(&[&self.text[..start.min(end)], &change.text, &self.text[start.max(end)..]].concat());
        self.recognise();
        Some(range.start)
    }

    /// A LaTeX document becomes a specification with its first Z environment.
    fn recognise(&mut self) {
        let is_own =
            |own: &Notation| own.profile().is_guest && own.profile().recognises.is_some_and(|test| test(&self.text));
        self.notation = self.notation.or_else(|| Notation::of_path(&self.path).filter(is_own));
    }

    pub fn source(&self) -> Result<Arc<str>, String> {
        let lost = "The editor sent an edit that makes no sense, so its text is not known. Save or reopen it.";
        if self.is_lost { Err(lost.to_owned()) } else { Ok(self.text.clone()) }
    }
}

/// Some clients pass on a byte-order mark. A space of the same width keeps their columns.
fn without_mark(text: &str) -> Arc<str> {
    text.strip_prefix('\u{FEFF}').map_or_else(|| text.into(), |rest| [" ", rest].concat().into())
}
