//! Writing further invariants into a machine.

use crate::{Edit, FileId, Phrases, Span, Specification, SymbolKind};

pub(crate) const PHRASES: Phrases = Phrases {
    member: "in",
    not_member: "notin",
    field: ".",
    name: str::to_owned,
    is_truth: |name, truth| if truth { name.to_owned() } else { format!("not {name}") },
    for_all: |names, formula| {
        let declared: Vec<_> = names.iter().map(|(name, set)| format!("{name}: {set}")).collect();
        format!("forall {} | {formula}", declared.join(", "))
    },
};

/// After the last invariant or declaration of variables, and after the comments that start on its line.
pub(crate) fn insertion(spec: &Specification, machine: Span, formulas: &[String]) -> Option<Edit> {
    let members = || spec.index.symbols().map(|(_, own)| own).filter(|own| machine.contains(own.span));
    let stated =
        members().filter(|own| matches!(own.kind, SymbolKind::Invariant | SymbolKind::Variable | SymbolKind::Copy));
    let last = stated.map(|own| own.span).max_by_key(|own| own.end).filter(|own| own.file == FileId::ROOT)?;
    let end = spec.end_of_comments(last);
    let names = (1..).map(|number| format!("support{number}")).filter(|name| members().all(|own| *own.name != **name));
    let line = |(name, formula)| format!("\n{}invariant {name}: {formula}", spec.sources.indentation(last));
    Some(Edit::replace(Span { start: end, end, ..last }, names.zip(formulas).map(line).collect::<String>()))
}
