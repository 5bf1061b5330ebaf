//! What an editor asks about a place in the root file of a specification. Places are byte offsets.
//!
//! What rests on the [`crate::Index`] works for every notation. What looks at tokens is for `.sets` alone.

mod abbreviation;
mod completion;
mod describe;
mod excerpt;
mod guard;
mod hints;
mod rename;
mod signature;

pub use abbreviation::expand_abbreviation;
pub use completion::{Completion, CompletionKind, completions};
pub use describe::{Description, describe};
pub use excerpt::Excerpt;
pub use guard::guards;
pub use hints::{Fold, Unchanged, folds, unchanged};
pub use rename::{is_renamable, rename};
pub use signature::{Signature, signature};

use crate::sets::syntax::{Lexed, lex};
use crate::{FileId, Notation, Specification, Symbol, SymbolId, SymbolKind};

fn root_text(spec: &Specification) -> &str {
    spec.sources.files().first().map_or("", |root| &root.text)
}

/// Empty for the other notations.
fn root_tokens(spec: &Specification) -> Lexed {
    if spec.notation == Notation::Sets { lex(FileId::ROOT, root_text(spec)) } else { Lexed::default() }
}

fn parameters(spec: &Specification, owner: SymbolId) -> Vec<&Symbol> {
    let symbols = spec.index.symbols().map(|(_, symbol)| symbol);
    symbols.filter(|symbol| symbol.parent == Some(owner) && symbol.kind == SymbolKind::Parameter).collect()
}
