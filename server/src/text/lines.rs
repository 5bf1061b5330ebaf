//! Byte offsets to lines and columns, and back. A line ends with LF, CRLF or a bare CR, as in LSP.

use std::cell::OnceCell;

use setspec_language::{FileId, Sources, Span};

/// Where each line of a text starts. Lines and columns count from 0, and anything out of range is clamped.
#[derive(Debug)]
pub struct Lines {
    starts: Vec<usize>,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let bytes = text.as_bytes();
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Self { starts: std::iter::once(0).chain(ends.map(|at| at + 1)).collect() }
    }

    pub fn line(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset) - 1
    }

    /// The line of `offset`, and the text before it on that line.
    pub fn locate<'a>(&self, text: &'a str, offset: usize) -> (usize, &'a str) {
        let offset = text.floor_char_boundary(offset);
        let line = self.line(offset);
        (line, text.get(self.starts[line]..offset).unwrap_or_default())
    }

    /// The offset of a column that is counted in UTF-16 code units.
    pub fn offset(&self, text: &str, line: usize, column: usize) -> usize {
        let Some(&start) = self.starts.get(line) else { return text.len() };
        let mut units = 0;
        for (at, character) in text.get(start..).unwrap_or_default().char_indices() {
            units += character.len_utf16();
            if units > column || matches!(character, '\r' | '\n') {
                return start + at;
            }
        }
        text.len()
    }
}

/// Places in a specification's files as reports give them: from 1, with columns in characters.
pub struct Places<'s> {
    sources: &'s Sources,
    lines: Vec<OnceCell<Lines>>,
}

impl<'s> Places<'s> {
    pub fn new(sources: &'s Sources) -> Self {
        Self { sources, lines: sources.files().iter().map(|_| OnceCell::new()).collect() }
    }

    pub fn path(&self, file: FileId) -> String {
        self.sources.files().get(file.index()).map(|file| file.path.display().to_string()).unwrap_or_default()
    }

    /// The line and the column.
    pub fn start(&self, span: Span) -> (usize, usize) {
        let Some(file) = self.sources.files().get(span.file.index()) else { return (1, 1) };
        let lines = self.lines[file.id.index()].get_or_init(|| Lines::new(&file.text));
        let (line, before) = lines.locate(&file.text, span.start as usize);
        (line + 1, before.chars().count() + 1)
    }

    /// `lift.sets:48:6`
    pub fn name(&self, span: Span) -> String {
        let (line, column) = self.start(span);
        format!("{}:{line}:{column}", self.path(span.file))
    }
}

#[cfg(test)]
#[path = "../../tests/unit/lines.rs"]
mod tests;
