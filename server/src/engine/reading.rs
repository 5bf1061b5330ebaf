//! Reads specifications whose files are on a disk.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use setspec_language::{Loader, Notation, Specification};
use setspec_solver::Integer;

use super::guarded;

/// Reads a specification. If the reader panics, the result has that as its one error.
pub fn analyse(
    path: &Path,
    notation: Notation,
    loader: &mut dyn Loader,
    search: Search,
    largest: Option<Integer>,
) -> Specification {
    guarded(|| setspec_language::analyse(path, notation, &mut OnDisk(loader, search, largest))).unwrap_or_else(
        |fault| setspec_language::analyse(path, notation, &mut |_: &Path| Err(format!("There was an {fault}."))),
    )
}

/// The path with the links in its folder followed. The file itself need not exist.
pub fn in_real_folder(path: &Path) -> Option<PathBuf> {
    Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?))
}

/// See [`Loader::search`].
type Search<'s> = &'s mut dyn FnMut(&Path) -> Vec<PathBuf>;

struct OnDisk<'l, 's>(&'l mut dyn Loader, Search<'s>, Option<Integer>);

impl Loader for OnDisk<'_, '_> {
    fn load(&mut self, path: &Path) -> Result<Arc<str>, String> {
        self.0.load(path)
    }

    fn search(&mut self, missing: &Path) -> Vec<PathBuf> {
        self.1(missing)
    }

    fn largest_integer(&self) -> Option<Integer> {
        self.2.clone()
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        in_real_folder(path)
    }
}
