//! Finds a linked file that is not beside the one that names it, and holds what else a project says of its files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use setspec_solver::Integer;
use walkdir::{DirEntry, WalkDir};

/// The files under a folder, by their names in lower case.
type Listing = FxHashMap<OsString, Vec<PathBuf>>;

#[derive(Default)]
pub struct Finder {
    libraries: Vec<PathBuf>,
    projects: Vec<PathBuf>,
    /// `MAXINT` in the files that do not set it.
    pub largest_integer: Option<Integer>,
    /// A folder is listed when it is first searched.
    listings: Mutex<FxHashMap<PathBuf, Arc<Listing>>>,
    /// Whether a listing has been used since the last refresh.
    is_in_use: AtomicBool,
}

impl Finder {
    pub fn new(libraries: Vec<PathBuf>, projects: Vec<PathBuf>, largest_integer: Option<Integer>) -> Self {
        Self { libraries, projects, largest_integer, ..Self::default() }
    }

    /// The nearest files of the same name in any letter case: beside it, else in a library, else in its project.
    pub fn search(&self, missing: &Path) -> Vec<PathBuf> {
        let Some((folder, name)) = missing.parent().zip(missing.file_name()).filter(|_| !missing.exists()) else {
            return Vec::new();
        };
        let real_folder = Path::new(".").join(folder).canonicalize().unwrap_or_else(|_| folder.to_owned());
        let named = |root: &PathBuf| self.listing(root).get(&name.to_ascii_lowercase()).cloned().unwrap_or_default();
        let beside = || {
            let names = real_folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name());
            names.filter(|own| own.eq_ignore_ascii_case(name)).map(|own| (0, folder.join(own))).collect()
        };
        let in_libraries = || {
            let ranked = |root| named(root).into_iter().map(move |file| (steps(root, &file), file));
            self.libraries.iter().flat_map(ranked).collect()
        };
        let in_projects = || {
            let around =
                self.projects.iter().filter(|own| own.canonicalize().is_ok_and(|own| real_folder.starts_with(own)));
            around.flat_map(named).map(|file| (steps(&real_folder, &real(&file)), file)).collect()
        };
        let places: [&dyn Fn() -> Vec<(usize, PathBuf)>; 3] = [&beside, &in_libraries, &in_projects];
        let mut found = places.into_iter().map(|place| place()).find(|found| !found.is_empty()).unwrap_or_default();
        let rank = |(steps, file): &(usize, PathBuf)| (*steps, file.file_name() != Some(name));
        let best = found.iter().map(rank).min();
        found.retain(|own| Some(rank(own)) == best);
        found.sort_by_cached_key(|(_, file)| real(file));
        found.dedup_by_key(|(_, file)| real(file));
        found.into_iter().map(|(_, file)| file).collect()
    }

    /// Lists again the folders that have been searched, or forgets them if searches have stopped. Searches go on
    /// meanwhile, in the old lists.
    pub fn refresh(&self) {
        if !self.is_in_use.swap(false, Ordering::Relaxed) {
            self.listings.lock().unwrap_or_else(PoisonError::into_inner).clear();
        }
        let roots: Vec<_> = self.listings.lock().unwrap_or_else(PoisonError::into_inner).keys().cloned().collect();
        roots.iter().for_each(|root| drop(self.list(root)));
    }

    fn listing(&self, root: &Path) -> Arc<Listing> {
        self.is_in_use.store(true, Ordering::Relaxed);
        let known = self.listings.lock().unwrap_or_else(PoisonError::into_inner).get(root).cloned();
        known.unwrap_or_else(|| self.list(root))
    }

    fn list(&self, root: &Path) -> Arc<Listing> {
        let mut listing = Listing::default();
        for entry in WalkDir::new(root)
            .into_iter()
            .filter_entry(is_the_authors)
            .flatten()
            .filter(|own| !own.file_type().is_dir())
        {
            listing.entry(entry.file_name().to_ascii_lowercase()).or_default().push(entry.into_path());
        }
        let listing = Arc::new(listing);
        self.listings.lock().unwrap_or_else(PoisonError::into_inner).insert(root.to_owned(), listing.clone());
        listing
    }
}

pub fn largest_integer(text: &str) -> Result<Integer, &'static str> {
    const MOST_DIGITS: usize = 100;
    let is_plain = text.len() <= MOST_DIGITS && text.bytes().all(|own| own.is_ascii_digit());
    is_plain
        .then(|| Integer::parse(text, 10))
        .flatten()
        .filter(|own| !own.is_zero())
        .ok_or("it must be a positive whole number")
}

/// Whether it is hidden, or one of the folders in which Atelier B keeps its own copies.
pub fn is_passed_over(entry: &DirEntry) -> bool {
    let name = entry.file_name();
    entry.depth() > 0 && (name.as_encoded_bytes().starts_with(b".") || name == "bdp" && entry.file_type().is_dir())
}

/// Leaves out also what build tools fill, which can be very large.
pub fn is_the_authors(entry: &DirEntry) -> bool {
    let is_built = || entry.file_name() == "node_modules" || entry.path().join("CACHEDIR.TAG").exists();
    !(is_passed_over(entry) || entry.depth() > 0 && entry.file_type().is_dir() && is_built())
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// How many steps, up and then down, lead from the folder to the file.
fn steps(folder: &Path, file: &Path) -> usize {
    let shared = folder.components().zip(file.components()).take_while(|(own, other)| own == other).count();
    folder.components().count() + file.components().count() - 2 * shared
}
