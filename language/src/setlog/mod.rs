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

use crate::excerpt::Excerpt;
use crate::print::Dialect;
use crate::reader::{Profile, Reader};
use crate::{Loader, Specification};

pub(crate) struct SetlogReader;

impl Reader for SetlogReader {
    fn profile(&self) -> &'static Profile {
        &Profile {
            endings: &["slog", "pl"],
            shared_endings: &["pl"],
            language_id: "setlog",
            at_most: "=<",
            has_implicit_frames: true,
            names_init: true,
            ..Profile::PLAIN
        }
    }

    fn excerpt(&self, before: &str, after: &str) -> Option<Excerpt> {
        Excerpt::of_one_item(before, after, syntax::goals)
    }

    fn read(&self, spec: &mut Specification, loader: &mut dyn Loader) -> Box<dyn Dialect> {
        let mut program = load::load(spec, loader);
        let variables = names::resolve(&mut program, spec);
        let mut translator = Translator::new(&program, spec);
        translator.machine();
        translator.goals(variables);
        let functors = translator.functors;
        Box::new(printing::Setlog::new(functors, &spec.sources))
    }
}
