//! The reader of `.sets` files: tokens, a syntax tree, then names and types.

mod check;
mod format;
pub(crate) mod syntax;
mod uses;

pub(crate) use check::BUILT_INS;
pub use format::{Spelling, format};
use setspec_solver::Sort;

use crate::{Diagnostic, Expr, FileId, Loader, Specification};

pub(crate) fn read(spec: &mut Specification, loader: &mut dyn Loader) {
    let modules = uses::load(spec, loader);
    check::modules(&modules, spec);
    let paths = modules.iter().flat_map(|module| &module.uses);
    spec.index.links.extend(paths.filter_map(|(path, used)| Some((*path, modules[(*used)?].file))));
    uses::report_errors_behind_uses(&modules, &mut spec.diagnostics);
}

impl Specification {
    /// Reads what an author types into a simulator: a formula of B for a B machine and otherwise of `.sets`, over the
    /// constants, variables and types of the machine at this position. Members of a given type are written as they
    /// print. Spans are offsets into `text`.
    pub fn read_expression(&self, machine: usize, text: &str, expected: &Sort) -> Result<Expr, Box<Diagnostic>> {
        crate::with_deep_stack(|| {
            if self.notation == crate::Notation::ClassicalB {
                return crate::b::read_expression(self, self.machines.get(machine), text, expected);
            }
            let formula = syntax::parse_formula(FileId::ROOT, text)?;
            check::typed_in(self.machines.get(machine), text, &formula, expected)
        })
    }
}
