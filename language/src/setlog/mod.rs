//! The reader for {log}.
//!
//! `syntax` parses, `load` sorts the sentences into a `program`, and `names` resolves them. Then each goal, and the
//! state machine as a whole, is unfolded by `expand` into `untyped` formulas. `types` chooses their sorts, `lowering`
//! writes them as the solver's terms, and `printing` shows the values that come back.

mod builtins;
mod expand;
mod goals;
mod load;
mod lowering;
mod machine;
mod names;
mod printing;
mod program;
mod scenario;
mod syntax;
mod translate;
mod types;
mod untyped;

use translate::Translator;

use crate::{Loader, Specification};

pub(crate) fn read(spec: &mut Specification, loader: &mut dyn Loader) {
    let mut program = load::load(spec, loader);
    let variables = names::resolve(&mut program, spec);
    let mut translator = Translator::new(&program, spec);
    translator.machine();
    translator.goals(variables);
    let functors = translator.functors;
    spec.dialect = Box::new(printing::Setlog::new(functors, &spec.sources));
}
