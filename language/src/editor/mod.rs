//! What an editor asks about a place in the root file of a specification. Places are byte offsets.

mod hints;
mod rename;

pub use hints::{Fold, Unchanged, folds, unchanged};
pub use rename::{is_renamable, rename};

pub use crate::excerpt::Excerpt;
use crate::help::{self, Completions};
pub use crate::help::{Completion, CompletionKind, Description, Signature};
use crate::{Condition, Edit, Fix, Notation, Span, Specification};

/// `None` where the whole text must be read for the diagnostics of this edit.
pub fn excerpt(notation: Notation, before: &str, after: &str) -> Option<Excerpt> {
    notation.reader().excerpt(before, after)
}

/// The best first.
pub fn completions(spec: &Specification, offset: usize) -> Vec<Completion> {
    let is_in_prose = spec.words().iter().any(|word| word.is_prose_at(offset));
    let Some(mut list) = Completions::at(spec, offset).filter(|_| !is_in_prose) else { return Vec::new() };
    spec.notation.reader().complete(&mut list);
    list.found.sort_by_key(|completion| !completion.fits);
    list.found
}

pub fn describe(spec: &Specification, offset: usize) -> Option<Description> {
    let reader = spec.notation.reader();
    let own = reader.describe_operator(spec, offset);
    own.or_else(|| help::describe_symbol(spec, offset, |symbol| reader.declaring_word(symbol))).or_else(|| {
        let word = spec.words().into_iter().find(|word| word.span.range().contains(&offset))?;
        help::describe_built_in(spec, &word, reader.built_ins())
    })
}

pub fn signature(spec: &Specification, offset: usize) -> Option<Signature> {
    help::signature(spec, &spec.words(), spec.notation.reader().built_ins(), offset)
}

/// The symbol for the abbreviation that ends at `offset`, for when the author types what comes after it.
pub fn expand_abbreviation(spec: &Specification, offset: usize) -> Option<Edit> {
    spec.notation.reader().expand_abbreviation(spec, offset)
}

/// Ways to guard the term that has this condition. The likelier comes first.
pub fn guards(spec: &Specification, condition: &Condition) -> Vec<Fix> {
    spec.notation.reader().guards(spec, condition)
}

/// The insertion of these formulas as further invariants. `place` is that of a machine, or of a loop's invariant.
pub fn add_invariants(spec: &Specification, place: Span, formulas: &[String]) -> Option<Edit> {
    let mut edit = spec.notation.reader().add_invariants(spec, place, formulas)?;
    let ending = ["\r\n", "\n", "\r"].into_iter().find(|own| spec.sources.root_text().contains(own));
    edit.text = edit.text.replace('\n', ending.unwrap_or("\n"));
    Some(edit)
}
