//! `setspec fmt`: formats `.sets` files in place.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use setspec_language::{FileId, Formatter, Notation, Spelling};

use super::human::Reporter;
use super::status::Status;
use super::{files, terminal};
use crate::engine::finder::Finder;
use crate::text::encoding;

#[derive(Args)]
pub struct Options {
    /// `.sets` files, and folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Changes nothing, and lists the files that are not formatted
    #[arg(long)]
    check: bool,
    /// Spells the operators in one way [default: as they are written]
    #[arg(long)]
    symbols: Option<Symbols>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Symbols {
    Ascii,
    Unicode,
}

pub fn run(options: &Options) -> Result<Status, String> {
    let formatter = |path: &PathBuf| Notation::of_path(path)?.profile().formatter;
    let files_of = |path: &PathBuf| {
        let mut files = files::expand(std::slice::from_ref(path), false).files;
        files.retain(|file| formatter(file).is_some() || Notation::of_path(file).is_none());
        if files.is_empty() { vec![path.clone()] } else { files }
    };
    let mut status = Status::Success;
    for path in &options.paths.iter().flat_map(files_of).collect::<Vec<_>>() {
        let ending = match formatter(path) {
            Some(format) => format_file(path, format, options),
            None if path.is_dir() => Err("This folder has no `.sets` file.".to_owned()),
            None => Err("Only `.sets` files can be formatted.".to_owned()),
        };
        status = status.max(ending.unwrap_or_else(|cause| {
            terminal::complain(&format!("{} is left as it is. {cause}", path.display()));
            Status::Error
        }));
    }
    Ok(status)
}

fn format_file(path: &Path, format: Formatter, options: &Options) -> Result<Status, String> {
    let decoded = encoding::read(path)?;
    let spec = files::read(path, &Finder::default());
    if spec.diagnostics.iter().any(|own| own.is_error() && own.span.file == FileId::ROOT) {
        let mut reporter = Reporter::new(&spec, terminal::wants_colour());
        terminal::print(&spec.diagnostics.iter().map(|own| reporter.diagnostic(own)).collect::<String>())?;
        return Err("It has errors.".to_owned());
    }
    let spelling = match options.symbols {
        None => Spelling::AsWritten,
        Some(Symbols::Ascii) => Spelling::Ascii,
        Some(Symbols::Unicode) => Spelling::Unicode,
    };
    let formatted = format(&decoded.text, spelling).map_err(|error| error.message)?;
    if formatted == decoded.text {
        return Ok(Status::Success);
    }
    let bytes = decoded.encoding.encode(&formatted)?;
    if !options.check {
        replace(path, &bytes).map_err(|error| format!("It cannot be written: {error}."))?;
    }
    let (news, status) =
        if options.check { ("Not formatted", Status::Failure) } else { ("Formatted", Status::Success) };
    terminal::print(&terminal::harmless(&format!("{news}: {}\n", path.display())))?;
    Ok(status)
}

/// Writes beside the file and renames, so that a crash leaves the old text or the new. A link stays a link.
pub fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let target = path.canonicalize()?;
    let permissions = target.metadata()?.permissions();
    if permissions.readonly() {
        return Err(std::io::Error::other("it is read-only"));
    }
    let mut new = tempfile::NamedTempFile::new_in(target.parent().unwrap_or(Path::new(".")))?;
    new.write_all(bytes)?;
    new.as_file().set_permissions(permissions)?;
    new.as_file().sync_all()?;
    new.persist(&target).map(drop).map_err(|failure| failure.error)
}
