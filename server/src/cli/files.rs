//! From paths on the command line to specifications.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use setspec_language::{Diagnostic, Notation, Span, Specification};
use walkdir::WalkDir;

use crate::engine;
use crate::text::encoding;

/// Each path that is not a folder, and the specifications in each that is, by name. Hidden ones are passed over.
///
/// A folder without any, or one that cannot be read, stands for itself, so that it gets an error of its own.
pub fn expand(paths: &[PathBuf]) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for path in paths {
        let count = files.len();
        if path.is_dir() {
            let entries = WalkDir::new(path).sort_by_file_name().into_iter();
            let visible =
                entries.filter_entry(|own| own.depth() == 0 || !own.file_name().as_encoded_bytes().starts_with(b"."));
            files.extend(visible.filter_map(|entry| match entry {
                Ok(entry) => {
                    (Notation::of_path(entry.path()).is_some() && !entry.path().is_dir()).then(|| entry.into_path())
                }
                Err(error) => error.path().map(Path::to_owned),
            }));
        }
        if files.len() == count {
            files.push(path.clone());
        }
    }
    files
}

/// "`.sets`, `.slog` or `.mch`"
fn endings() -> String {
    let mut all: Vec<_> =
        Notation::ALL.iter().flat_map(|own| own.profile().endings).map(|own| format!("`.{own}`")).collect();
    let last = all.pop().unwrap_or_default();
    format!("{} or {last}", all.join(", "))
}

/// Whatever goes wrong is one of the specification's diagnostics.
pub fn read(path: &Path) -> Specification {
    let notation = Notation::of_path(path);
    let mut doubts = Vec::new();
    let mut loader = |file: &Path| {
        if file == path && file.is_dir() {
            return Err(match file.read_dir() {
                Ok(_) => format!("This folder has no file that ends in {}.", endings()),
                Err(error) => format!("This folder cannot be read: {error}."),
            });
        }
        if notation.is_none() && file.exists() {
            return Err(format!("Its name does not end in {}, so its notation is not known.", endings()));
        }
        let decoded = encoding::read(file)?;
        doubts.extend(decoded.encoding.doubt().map(|doubt| (file.to_owned(), doubt)));
        Ok(Arc::from(decoded.text))
    };
    let mut spec = engine::analyse(path, notation.unwrap_or_default(), &mut loader);
    for (path, doubt) in doubts {
        let Some(file) = spec.sources.files().iter().find(|file| file.path == path) else { continue };
        if spec.diagnostics.iter().any(|own| own.is_error() && own.span.file == file.id) {
            let warning = Diagnostic::warning(Span::new(file.id, 0..0), "Encoding guessed", doubt);
            spec.diagnostics.insert(0, warning.with_hint("If symbols look wrong below, save the file as UTF-8."));
        }
    }
    spec
}
