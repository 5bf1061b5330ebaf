//! Reading text in tests, and showing diagnostics as an author sees them.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use setspec_language::{Edit, Notation, Span, Specification, analyse};

/// Reads the first of these files, which may use the others.
pub fn read_files(files: &[(&str, &str)]) -> Specification {
    let mut loader = |path: &Path| {
        let found = files.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| Arc::from(*text)).ok_or_else(|| "There is no such file.".to_owned())
    };
    let root = Path::new(files[0].0);
    analyse(root, Notation::of_path(root).unwrap_or(Notation::Sets), &mut loader)
}

pub fn read(text: &str) -> Specification {
    read_files(&[("main.sets", text)])
}

/// Reads text that must have no errors or warnings.
pub fn read_sound(text: &str) -> Specification {
    let spec = read(text);
    assert!(spec.diagnostics.is_empty(), "{}", report(&spec));
    spec
}

pub fn result_names(spec: &Specification) -> Vec<String> {
    spec.obligations().into_iter().map(|obligation| obligation.name).collect()
}

pub fn titles(spec: &Specification) -> Vec<&str> {
    spec.diagnostics.iter().map(|diagnostic| diagnostic.title.as_str()).collect()
}

pub fn edited(text: &str, edits: &[Edit]) -> String {
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    edits.into_iter().rev().fold(text.to_owned(), |mut text, edit| {
        text.replace_range(edit.span.range(), &edit.text);
        text
    })
}

/// Each diagnostic under its line, with its hint, related places and fixes.
pub fn report(spec: &Specification) -> String {
    let mut out = String::new();
    for diagnostic in &spec.diagnostics {
        let text = &spec.sources.file(diagnostic.span.file).text;
        writeln!(out, "{:?}: {}", diagnostic.severity, diagnostic.title).unwrap();
        out += &underlined(spec, diagnostic.span, &diagnostic.message);
        diagnostic.related.iter().for_each(|(span, label)| out += &underlined(spec, *span, label));
        diagnostic.hint.iter().for_each(|hint| writeln!(out, "  hint: {hint}").unwrap());
        for fix in &diagnostic.fixes {
            let changed = edited(text, &fix.edits);
            let line = changed.lines().zip(text.lines().chain([""])).find(|(new, old)| new != old);
            writeln!(out, "  fix: {} -> {}", fix.title, line.map_or("", |(new, _)| new.trim())).unwrap();
        }
        out.push('\n');
    }
    out
}

fn underlined(spec: &Specification, span: Span, label: &str) -> String {
    let before = &spec.sources.file(span.file).text[..span.start as usize];
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let line = spec.sources.file(span.file).text[start..].lines().next().unwrap_or_default();
    let (number, indent) = (before.matches('\n').count() + 1, " ".repeat(before[start..].chars().count()));
    let marks = "^".repeat(spec.sources.text(span).lines().next().unwrap_or_default().chars().count().max(1));
    format!("{number:3} | {line}\n    | {indent}{marks} {label}\n")
}

/// The name and text of each `.sets` sample.
pub fn samples() -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../samples");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut samples: Vec<_> = paths
        .filter(|path| Notation::of_path(path) == Some(Notation::Sets))
        .map(|path| (path.file_name().unwrap().to_string_lossy().into_owned(), std::fs::read_to_string(&path).unwrap()))
        .collect();
    samples.sort();
    samples
}
