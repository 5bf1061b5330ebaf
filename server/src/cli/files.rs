//! From paths on the command line to specifications.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;
use setspec_language::{Diagnostic, Notation, Span, Specification};
use setspec_solver::Integer;
use walkdir::WalkDir;

use crate::engine;
use crate::engine::finder::{Finder, is_passed_over, largest_integer};
use crate::text::encoding;

#[derive(Args)]
pub struct Libraries {
    /// A folder in which to look for linked machines that are not beside their file. It may be given more than once
    #[arg(long = "library", value_name = "DIR", value_parser = folder)]
    folders: Vec<PathBuf>,
    /// MAXINT in B files that do not set it; MININT is then -N-1 [default: 2147483647]
    #[arg(long, value_name = "N", value_parser = largest_integer)]
    maxint: Option<Integer>,
}

impl Libraries {
    /// The folders among the `paths` are the projects.
    pub fn finder(&self, paths: &[PathBuf]) -> Finder {
        Finder::new(
            self.folders.clone(),
            paths.iter().filter(|path| path.is_dir()).cloned().collect(),
            self.maxint.clone(),
        )
    }
}

fn folder(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| path.is_dir()).ok_or("there is no such folder")
}

#[derive(Default)]
pub struct Expansion {
    pub files: Vec<PathBuf>,
    /// How many specifications in the folders cannot be read yet.
    pub unsupported: usize,
    /// How many are read only on request, and were not asked for.
    pub unrequested: usize,
}

/// Each path that is not a folder, and the specifications in each that is, by name.
///
/// A folder without any, or one that cannot be read, stands for itself, so that it gets an error of its own.
pub fn expand(paths: &[PathBuf], takes_all: bool) -> Expansion {
    let mut found = Expansion::default();
    for path in paths {
        let count = found.files.len();
        let entries = WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(|own| !is_passed_over(own));
        for entry in entries.take_while(|_| path.is_dir()) {
            match entry {
                Ok(entry) if entry.path().is_dir() => {}
                Ok(entry) if is_specification(entry.path()) => match takes_all || !is_on_request(entry.path()) {
                    true => found.files.push(entry.into_path()),
                    false => found.unrequested += 1,
                },
                Ok(entry) => found.unsupported += usize::from(is_unsupported(entry.path())),
                Err(error) => found.files.extend(error.path().map(Path::to_owned)),
            }
        }
        if found.files.len() == count {
            found.files.push(path.clone());
        }
    }
    found
}

/// An ending that other languages use too counts only with the right text.
fn is_specification(path: &Path) -> bool {
    let Some(notation) = Notation::of_path(path) else { return false };
    let test = notation.profile().recognises.filter(|_| !Notation::owns(path));
    test.is_none_or(|test| encoding::read(path).is_ok_and(|file| test(&file.text)))
}

fn is_on_request(path: &Path) -> bool {
    Notation::of_path(path).is_some_and(|own| own.profile().is_guest)
}

fn is_unsupported(path: &Path) -> bool {
    let mut kinds = Notation::ALL.iter().flat_map(|own| own.profile().unsupported);
    kinds.any(|(ending, word)| {
        path.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
            && encoding::read(path).is_ok_and(|own| own.text.contains(word))
    })
}

/// "`.sets`, `.slog` or `.mch`"
fn endings(takes_all: bool) -> String {
    let profiles = Notation::ALL.iter().map(|own| own.profile()).filter(|own| takes_all || !own.is_guest);
    let mut all: Vec<_> = profiles.flat_map(|own| own.endings).map(|own| format!("`.{own}`")).collect();
    let last = all.pop().unwrap_or_default();
    format!("{} or {last}", all.join(", "))
}

/// Whatever goes wrong is one of the specification's diagnostics.
pub fn read(path: &Path, finder: &Finder) -> Specification {
    read_as(path, None, finder)
}

/// With this text, if any, in place of the file's own.
pub fn read_as(path: &Path, text: Option<&str>, finder: &Finder) -> Specification {
    let notation = Notation::of_path(path);
    let mut doubts = Vec::new();
    let mut loader = |file: &Path| {
        if let Some(text) = text.filter(|_| file == path) {
            return Ok(Arc::from(text));
        } else if file == path && file.is_dir() {
            return Err(match file.read_dir() {
                Ok(_) => format!("This folder has no file that ends in {}.", endings(false)),
                Err(error) => format!("This folder cannot be read: {error}."),
            });
        }
        if notation.is_none() && file.exists() {
            return Err(format!("Its name does not end in {}, so its notation is not known.", endings(true)));
        }
        let decoded = encoding::read(file)?;
        doubts.extend(decoded.encoding.doubt().map(|doubt| (file.to_owned(), doubt)));
        Ok(Arc::from(decoded.text))
    };
    let mut spec = engine::analyse(
        path,
        notation.unwrap_or_default(),
        &mut loader,
        &mut |missing| finder.search(missing),
        finder.largest_integer.clone(),
    );
    for (path, doubt) in doubts {
        let Some(file) = spec.sources.files().iter().find(|file| file.path == path) else { continue };
        if spec.diagnostics.iter().any(|own| own.is_error() && own.span.file == file.id) {
            let warning = Diagnostic::warning(Span::new(file.id, 0..0), "Encoding guessed", doubt);
            spec.diagnostics.insert(0, warning.with_hint("If symbols look wrong below, save the file as UTF-8."));
        }
    }
    spec
}
