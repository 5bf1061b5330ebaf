//! The reader for classical B's machines, refinements and implementations.
//!
//! Text becomes tokens (`lexer`), definitions are pasted in (`definitions`), and each clause is parsed (`parser`).
//! `check` types each linked machine alone and instantiates it, and `lowering` states the result in the solver's terms.

mod builtin;
mod check;
mod component;
mod declarations;
mod definitions;
mod guard;
mod help;
mod invariants;
mod lexer;
mod library;
mod lowering;
#[cfg(test)]
#[path = "../../tests/b_mutants/mod.rs"]
mod mutants;
mod parser;
mod printing;
mod syntax;
mod text;
mod token;
mod typed;
mod types;

use rustc_hash::FxHashMap;
use setspec_solver::Sort;

use crate::excerpt::Excerpt;
use crate::help::{Completions, Word};
use crate::print::Dialect;
use crate::reader::{Profile, Reader, TypedIn};
use crate::spec::Bounds;
use crate::{Condition, Diagnostic, Edit, FileId, Fix, Loader, Machine, Span, Specification};

pub(crate) struct ClassicalBReader;

impl Reader for ClassicalBReader {
    fn profile(&self) -> &'static Profile {
        &Profile {
            endings: component::ENDINGS,
            part_endings: &["def"],
            shared_endings: &["ref", "imp", "sys"],
            recognises: Some(component::has_header),
            unsupported: &[("bum", "org.eventb"), ("buc", "org.eventb")],
            language_id: "classical-b",
            phrases: Some(invariants::PHRASES),
            overflow_advice: "Only the limit of `NAT` and `INT` is at fault: a number passes MAXINT or MININT. Declare it in `NATURAL` or `INTEGER`, or guard the step, as with `n < MAXINT`.",
            ..Profile::PLAIN
        }
    }

    fn read(&self, spec: &mut Specification, loader: &mut dyn Loader) -> Box<dyn Dialect> {
        spec.infinite_sets = true;
        spec.integer_bounds = loader.largest_integer().map(Bounds::from);
        let (program, sites) = check::check(spec, loader);
        let is_whole = !program.is_damaged && !program.development.instances.is_empty();
        let printer = if is_whole { lowering::lower(program, spec) } else { printing::ClassicalB::default() };
        report_in_root(&sites, spec);
        Box::new(printer)
    }

    fn guards(&self, spec: &Specification, condition: &Condition) -> Vec<Fix> {
        guard::guards(spec, condition).unwrap_or_default()
    }

    fn typed_in(
        &self,
        spec: &Specification,
        machine: Option<&Machine>,
        text: &str,
        expected: &Sort,
    ) -> Option<TypedIn> {
        Some(typed::read_expression(spec, machine, text, expected))
    }

    fn add_invariants(&self, spec: &Specification, place: Span, formulas: &[String]) -> Option<Edit> {
        invariants::insertion(spec, place, formulas)
    }

    fn excerpt(&self, before: &str, after: &str) -> Option<Excerpt> {
        Excerpt::of_one_item(before, after, help::operations)
    }

    fn words(&self, text: &str) -> Vec<Word> {
        help::words(text)
    }

    fn complete(&self, list: &mut Completions) {
        help::complete(list);
    }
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
