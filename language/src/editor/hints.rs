//! What an editor draws over the text: folds, and the variables that an operation leaves alone.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::help::Word;
use crate::{FileId, Span, Specification, SymbolKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

/// Items and runs of comments, in the order of the text. Some are on one line.
pub fn folds(spec: &Specification) -> Vec<Fold> {
    let mut folds: Vec<Fold> = Vec::new();
    for comment in spec.words().into_iter().filter(Word::is_comment) {
        let is_next_line = |last: &Fold| {
            let between = spec.sources.text(Span { start: last.span.end, end: comment.span.start, ..last.span });
            matches!(between.trim_matches([' ', '\t']), "\n" | "\r" | "\r\n")
        };
        match folds.last_mut() {
            Some(last) if is_next_line(last) => last.span = last.span.to(comment.span),
            _ => folds.push(Fold { span: comment.span, is_comment: true }),
        }
    }
    let items = spec.index.symbols().map(|(_, symbol)| symbol).filter(|symbol| {
        symbol.span.file == FileId::ROOT
            && !matches!(
                symbol.kind,
                SymbolKind::Parameter
                    | SymbolKind::Local
                    | SymbolKind::EnumValue
                    | SymbolKind::Field
                    | SymbolKind::Output
            )
    });
    folds.extend(items.map(|item| Fold { span: item.span, is_comment: false }));
    folds.sort_by_key(|fold| fold.span);
    folds.dedup();
    folds
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unchanged {
    /// The whole operation.
    pub operation: Span,
    /// At least one.
    pub variables: Vec<Arc<str>>,
}

/// For each operation that leaves a variable as it is without saying so.
pub fn unchanged(spec: &Specification) -> Vec<Unchanged> {
    let machines = spec.machines.iter().filter(|_| spec.notation.profile().has_implicit_frames);
    let hints = machines.flat_map(|machine| {
        machine.operations.iter().filter(|own| own.unsupported.is_none() && own.span.file == FileId::ROOT).map(
            |operation| {
                let changed: FxHashSet<_> = operation.changed.iter().collect();
                let kept = machine.variables.iter().enumerate().filter(|(position, _)| !changed.contains(position));
                Unchanged {
                    operation: operation.span,
                    variables: kept.map(|(_, variable)| variable.before.name.text.clone()).collect(),
                }
            },
        )
    });
    hints.filter(|hint| !hint.variables.is_empty()).collect()
}
