//! The reader for classical B's abstract machines.
//!
//! Text becomes tokens (`lexer`), definitions are pasted in (`definitions`), and each clause is parsed (`parser`).
//! `check` types each linked machine alone and instantiates it, and `lower` states the result in the solver's terms.

mod builtin;
mod check;
mod component;
mod declarations;
mod definitions;
mod lexer;
mod library;
mod lower;
#[cfg(test)]
#[path = "../../tests/b_mutants/mod.rs"]
mod mutants;
mod parser;
mod print;
mod syntax;
mod text;
mod token;
mod typed;
mod types;

use builtin::Builtin;
pub(crate) use lower::Bounds;
use rustc_hash::FxHashMap;
pub(crate) use typed::read_expression;

use crate::{Diagnostic, FileId, Loader, Span, Specification};

pub(crate) fn read(spec: &mut Specification, loader: &mut dyn Loader) {
    spec.infinite_sets = true;
    let (program, sites) = check::check(spec, loader);
    if !program.is_damaged && !program.development.instances.is_empty() {
        lower::lower(program, spec);
    }
    spec.dialect = Box::new(print::ClassicalB);
    report_in_root(&sites, spec);
}

/// The predefined words, each with whether it takes arguments.
pub(crate) fn built_ins() -> impl Iterator<Item = (&'static str, bool)> {
    Builtin::WORDS.iter().filter_map(|word| Some((*word, Builtin::from_word(word)?.operands() > 0)))
}

pub(crate) fn keywords() -> impl Iterator<Item = &'static str> {
    let words = token::Keyword::WORDS.iter().chain(token::Clause::WORDS).chain(&["MACHINE", "or", "not", "mod"]);
    words.copied().filter(|word| !word.contains(' '))
}

fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(span, "Syntax error", message)
}

/// Of what is said about another file, only its first error is kept, at the place that leads to that file.
fn report_in_root(sites: &FxHashMap<FileId, Span>, spec: &mut Specification) {
    let (own, mut foreign): (Vec<_>, Vec<_>) =
        std::mem::take(&mut spec.diagnostics).into_iter().partition(|own| own.span.file == FileId::ROOT);
    spec.diagnostics = own;
    foreign.retain(Diagnostic::is_error);
    foreign.sort_by_key(|error| error.span);
    foreign.dedup_by_key(|error| error.span.file);
    for error in foreign {
        let file = spec.sources.file(error.span.file);
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let site = sites.get(&file.id).copied().unwrap_or_else(|| {
            let stem = file.path.file_stem().unwrap_or_default().to_string_lossy();
            let mention = spec.sources.file(FileId::ROOT).text.find(&*stem);
            Span::new(FileId::ROOT, mention.map_or(0..0, |start| start..start + stem.len()))
        });
        let message = format!("`{name}` has an error: {}", error.message);
        spec.diagnostics
            .push(Diagnostic::error(site, "Error in another file", message).with_related(error.span, error.title));
    }
}
