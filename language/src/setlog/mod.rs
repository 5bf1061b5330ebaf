//! The reader for {log}.
//!
//! `syntax` parses, `load` sorts the sentences into a `program`, and `check` resolves its names. Then each goal, and
//! the state machine as a whole, is unfolded by `expand` into `untyped` formulas, which `typed` gives sorts.

mod builtins;
mod check;
mod dialect;
mod expand;
mod goals;
mod load;
mod machine;
mod program;
mod scenario;
mod syntax;
mod translate;
mod typed;
mod untyped;

use translate::Translator;

use crate::{Loader, Specification};

pub(crate) fn read(spec: &mut Specification, loader: &mut dyn Loader) {
    let mut program = load::load(spec, loader);
    let variables = check::check(&mut program, spec);
    let mut translator = Translator::new(&program, spec);
    translator.machine();
    translator.goals(variables);
    let functors = translator.functors;
    spec.dialect = Box::new(dialect::Setlog::new(functors, &spec.sources));
}
