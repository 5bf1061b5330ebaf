//! The reader for Z in LaTeX, as fuzz, Z/EVES and the ISO standard write it.
//!
//! `syntax` finds and parses the paragraphs. `check` types each, and turns it into a part of the `theory`. Z marks no
//! state or operation, so `machines` tells them by their form, and asks what is worth asking of them.

mod check;
mod machines;
mod printing;
mod schema;
mod syntax;
mod text;
mod theory;
mod witnesses;

use setspec_solver::Sort;

use crate::help::{Description, Word, WordClass};
use crate::print::Dialect;
use crate::reader::{Profile, Reader, TypedIn};
use crate::{FileId, Loader, Machine, Specification};

pub(crate) struct ZReader;

impl Reader for ZReader {
    fn profile(&self) -> &'static Profile {
        &Profile {
            endings: &["tex", "zed"],
            shared_endings: &["tex", "zed"],
            recognises: Some(syntax::document::has_z),
            is_guest: true,
            language_id: "z",
            at_most: "≤",
            size_of: ["#", ""],
            names_init: true,
            ..Profile::PLAIN
        }
    }

    fn read(&self, spec: &mut Specification, _: &mut dyn Loader) -> Box<dyn Dialect> {
        let document = syntax::parse(spec.sources.root_text());
        let mut checker = check::Checker::new(&document);
        document.paragraphs.iter().for_each(|paragraph| checker.paragraph(paragraph));
        (spec.infinite_sets, spec.index) = (true, checker.index);
        spec.diagnostics.extend(document.errors.iter().cloned().chain(checker.diagnostics));
        spec.assumption = (!checker.theory.given_sets.is_empty())
            .then(|| "Given sets are taken to be finite and not empty.".to_owned());
        machines::fill(checker.theory, spec);
        Box::new(printing::Z { sequence_sorts: checker.sequence_sorts })
    }

    fn typed_in(&self, _: &Specification, machine: Option<&Machine>, text: &str, sort: &Sort) -> Option<TypedIn> {
        Some(check::typed_in(machine, text, sort))
    }

    fn words(&self, text: &str) -> Vec<Word> {
        let word = |token: syntax::lexer::Token| match token.class {
            syntax::lexer::Class::Name => Word { class: WordClass::Name, span: token.word },
            _ => Word { class: WordClass::Other, span: token.span },
        };
        syntax::all_tokens(text).into_iter().map(word).collect()
    }

    fn complete(&self, _: &mut crate::help::Completions) {}

    fn spell(&self, name: &str) -> String {
        syntax::lexer::in_latex(name)
    }

    /// A schema is shown expanded, which the checker has left as its documentation.
    fn describe_operator(&self, spec: &Specification, offset: usize) -> Option<Description> {
        let found = spec.index.at(FileId::ROOT, offset)?;
        Some(Description { span: found.span, code: spec.index.symbol(found.symbol).doc.clone()?, text: None })
    }
}
