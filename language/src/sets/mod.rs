//! The reader of `.sets` files: tokens, a syntax tree, then names and types.

mod check;
mod format;
mod help;
mod syntax;
mod uses;

pub use format::format;
use help::{abbreviation, completion, guard, words};
use setspec_solver::Sort;

use crate::excerpt::Excerpt;
use crate::help::{BuiltIn, Completions, Description, Word};
use crate::print::{self, Dialect};
use crate::reader::{Profile, Reader, TypedIn};
use crate::{Condition, Edit, FileId, Fix, Loader, Machine, Span, Specification, Symbol};

pub(crate) struct SetsReader;

impl Reader for SetsReader {
    fn profile(&self) -> &'static Profile {
        &Profile {
            endings: &["sets"],
            language_id: "setspec",
            formatter: Some(format),
            phrases: Some(help::invariants::PHRASES),
            saves_scenarios: true,
            has_implicit_frames: true,
            ..Profile::PLAIN
        }
    }

    fn read(&self, spec: &mut Specification, loader: &mut dyn Loader) -> Box<dyn Dialect> {
        let modules = uses::load(spec, loader);
        let sequence_sorts = check::modules(&modules, spec);
        let paths = modules.iter().flat_map(|module| &module.uses);
        spec.index.links.extend(paths.filter_map(|(path, used)| Some((*path, modules[(*used)?].file))));
        uses::report_errors_behind_uses(&modules, &mut spec.diagnostics);
        Box::new(print::WithSequences(sequence_sorts))
    }

    fn add_invariants(&self, spec: &Specification, machine: Span, formulas: &[String]) -> Option<Edit> {
        help::invariants::insertion(spec, machine, formulas)
    }

    fn excerpt(&self, before: &str, after: &str) -> Option<Excerpt> {
        Excerpt::new(before, after)
    }

    fn words(&self, text: &str) -> Vec<Word> {
        words::words(text)
    }

    fn built_ins(&self) -> &'static [BuiltIn] {
        &check::BUILT_INS
    }

    fn complete(&self, list: &mut Completions) {
        completion::complete(list);
    }

    fn declaring_word(&self, symbol: &Symbol) -> &'static str {
        words::declaring_word(symbol)
    }

    fn describe_operator(&self, spec: &Specification, offset: usize) -> Option<Description> {
        words::describe_operator(spec.sources.root_text(), offset)
    }

    fn expand_abbreviation(&self, spec: &Specification, offset: usize) -> Option<Edit> {
        abbreviation::expand(spec, offset)
    }

    fn guards(&self, spec: &Specification, condition: &Condition) -> Vec<Fix> {
        guard::guards(spec, condition)
    }
}

pub(crate) fn typed_in(machine: Option<&Machine>, text: &str, expected: &Sort) -> TypedIn {
    check::typed_in(machine, text, &syntax::parse_formula(FileId::ROOT, text)?, expected)
}
