//! The files of a specification, and places in them.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use setspec_solver::Integer;

use crate::limits;

/// Hands in the decoded text of a file, with its line ends as they are, or a plain sentence on why it cannot.
pub trait Loader {
    fn load(&mut self, path: &Path) -> Result<Arc<str>, String>;

    /// One spelling for all the paths to a file, where folders may be links.
    fn real_path(&self, _path: &Path) -> Option<PathBuf> {
        None
    }

    /// The nearest files that may be meant by a path at which there is none. Several are a tie.
    fn search(&mut self, _missing: &Path) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The largest integer of a machine word, for the files that do not say. It is 2³¹ − 1 otherwise.
    fn largest_integer(&self) -> Option<Integer> {
        None
    }
}

impl<F: FnMut(&Path) -> Result<Arc<str>, String>> Loader for F {
    fn load(&mut self, path: &Path) -> Result<Arc<str>, String> {
        self(path)
    }
}

/// A file's position in [`Sources::files`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

impl FileId {
    /// The file that was asked for.
    pub const ROOT: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A stretch of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: FileId, bytes: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { file, start: narrow(bytes.start), end: narrow(bytes.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The shortest span that covers both; this one if the other is in another file.
    pub fn to(self, other: Self) -> Self {
        if self.file != other.file {
            return self;
        }
        Self { file: self.file, start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// Whether a cursor at this offset is in the span or at one of its ends.
    pub fn touches(self, file: FileId, offset: usize) -> bool {
        self.file == file && self.start as usize <= offset && offset <= self.end as usize
    }

    pub fn contains(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct File {
    pub id: FileId,
    /// As given for the root; for the others, joined to the folder of the file that names them.
    pub path: PathBuf,
    /// Empty where the file could not be read.
    pub text: Arc<str>,
    /// Why the file could not be read.
    pub failure: Option<String>,
    real_path: Option<PathBuf>,
    /// The file that a search found in its place.
    pub(crate) stand_in: Option<FileId>,
}

/// Every file that a reader asked for, whether or not it could be read.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The file of an id that comes from these sources.
    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.index()]
    }

    pub(crate) fn root_text(&self) -> &str {
        self.files.first().map_or("", |root| &root.text)
    }

    /// The white space that the line of this place starts with.
    pub(crate) fn indentation(&self, span: Span) -> &str {
        let before = self.text(Span { start: 0, end: span.start, ..span });
        let line = &before[before.rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
        &line[..line.len() - line.trim_start().len()]
    }

    pub fn text(&self, span: Span) -> &str {
        self.files.get(span.file.index()).and_then(|file| file.text.get(span.range())).unwrap_or_default()
    }

    /// Reads a file that `from` names by a relative path. A file is read once, and keeps its id.
    pub(crate) fn load_beside(&mut self, from: FileId, path: &str, loader: &mut dyn Loader) -> Result<FileId, String> {
        let folder = self.file(from).path.parent().unwrap_or(Path::new(""));
        let written = folder.join(path);
        let (plain, real) = (normalised(&written), loader.real_path(&written));
        let known =
            self.files.iter().find(|file| real.is_some() && file.real_path == real).map(|file| file.path.clone());
        // The folder above a link is the one above its target.
        let path = known.or_else(|| real.filter(|real| loader.real_path(&plain).as_ref() != Some(real)));
        self.load(&path.unwrap_or(plain), loader)
    }

    /// Searches further for a file that is not beside `from`. `None` if nothing is found.
    pub(crate) fn load_nearest(
        &mut self,
        from: FileId,
        name: &str,
        loader: &mut dyn Loader,
    ) -> Option<Result<FileId, String>> {
        let missing = normalised(&self.file(from).path.with_file_name(name));
        match loader.search(&missing).as_slice() {
            [] => None,
            [only] => {
                let real = loader.real_path(only);
                let known = self.files.iter().find(|file| real.is_some() && file.real_path == real);
                let found = self.load(&known.map_or_else(|| normalised(only), |file| file.path.clone()), loader);
                self.files
                    .iter_mut()
                    .filter(|file| file.path == missing)
                    .for_each(|file| file.stand_in = found.clone().ok());
                Some(found)
            }
            several => {
                let paths: Vec<_> = several.iter().map(|path| normalised(path).display().to_string()).collect();
                Some(Err(format!("Several files are equally near: {}.", paths.join(", "))))
            }
        }
    }

    pub(crate) fn load(&mut self, path: &Path, loader: &mut dyn Loader) -> Result<FileId, String> {
        let is_root = self.files.first().is_some_and(|root| normalised(&root.path) == path);
        if let Some(file) = self.files.iter().find(|file| is_root || file.path == path) {
            return file.failure.clone().map_or(Ok(file.id), Err);
        }
        if self.files.len() >= limits::FILES {
            return Err(format!("A specification may read at most {} files.", limits::FILES));
        }
        let loaded = loader.load(path).and_then(|text| match text.len() <= limits::FILE_BYTES {
            true => Ok(text),
            false => Err(format!("It is larger than the limit of {} MB.", limits::FILE_BYTES >> 20)),
        });
        let id = FileId(self.files.len() as u32);
        let (text, failure) = (loaded.clone().unwrap_or_default(), loaded.clone().err());
        self.files.push(File {
            id,
            path: path.to_owned(),
            text,
            failure,
            real_path: loader.real_path(path),
            stand_in: None,
        });
        loaded.map(|_| id)
    }
}

/// Without `.` and `folder/..`, so that two spellings of one path are equal.
fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => drop(result.pop()),
            _ => result.push(component),
        }
    }
    result
}
