//! What a name or an operator is, for a hover.

use std::ops::Range;

use setspec_solver::Sort;

use super::word::{BuiltIn, Word, WordClass};
use crate::diagnostic::abridged;
use crate::{FileId, Span, Specification, Symbol, SymbolId, SymbolKind};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    pub span: Span,
    /// One line of the notation.
    pub code: String,
    /// Plain text.
    pub text: Option<String>,
}

/// `declaring_word` gives what stands before a symbol's name.
pub(crate) fn describe_symbol(
    spec: &Specification,
    offset: usize,
    declaring_word: impl Fn(&Symbol) -> &'static str,
) -> Option<Description> {
    let found = spec.index.at(FileId::ROOT, offset).filter(|found| found.span.start < found.span.end)?;
    let symbol = spec.index.symbol(found.symbol);
    Some(Description {
        span: found.span,
        code: declaration(spec, found.symbol, declaring_word(symbol)),
        text: symbol.doc.clone(),
    })
}

pub(crate) fn describe_built_in(spec: &Specification, word: &Word, built_ins: &[BuiltIn]) -> Option<Description> {
    let own = built_ins.iter().find(|own| word.class == WordClass::Name && own.name == spec.sources.text(word.span))?;
    Some(Description {
        span: word.span,
        code: call_text(own.name, own.parameters).0,
        text: Some(own.meaning.to_owned()),
    })
}

/// A symbol on one line, with its type: `op request(f: lo..hi)`.
fn declaration(spec: &Specification, id: SymbolId, word: &str) -> String {
    let symbol = spec.index.symbol(id);
    let head = head(spec, id).0;
    let sort = symbol.sort.as_ref().map(|sort| spec.print_sort(sort));
    match (symbol.kind, sort, narrower_set(spec, symbol)) {
        (SymbolKind::Type, ..) if let fields @ [_, ..] = &children(spec, id, SymbolKind::Field)[..] => {
            format!("{word}{} = {{{}}}", symbol.name, fields.join(", "))
        }
        (SymbolKind::Operation, ..) if let outputs @ [_, ..] = &children(spec, id, SymbolKind::Output)[..] => {
            format!("{word}{head} -> ({})", outputs.join(", "))
        }
        (SymbolKind::Type, ..) => format!("{word}{head}{}", values(symbol)),
        (_, Some(sort), Some(set)) => format!("{word}{head}: {set}  /* {sort} */"),
        (_, Some(sort), None) | (_, None, Some(sort)) => format!("{word}{head}: {sort}"),
        (_, None, None) => format!("{word}{head}"),
    }
}

/// A name with its parameters in brackets, and where each of them stands in that text.
pub(super) fn head(spec: &Specification, id: SymbolId) -> (String, Vec<Range<usize>>) {
    let symbol = spec.index.symbol(id);
    let mut constructors =
        symbol.sort.iter().flat_map(Sort::constructors).filter(|_| symbol.kind == SymbolKind::EnumValue);
    let parameters = match constructors.find(|own| own.name == symbol.name).and_then(|own| own.payload.as_ref()) {
        Some(payload) => vec![spec.print_sort(payload)],
        None if symbol.kind == SymbolKind::Type => children(spec, id, SymbolKind::Field),
        None => children(spec, id, SymbolKind::Parameter),
    };
    call_text(&symbol.name, &parameters)
}

pub(super) fn call_text(name: &str, parameters: &[impl AsRef<str>]) -> (String, Vec<Range<usize>>) {
    let (mut text, mut places) = (name.to_owned(), Vec::new());
    for parameter in parameters {
        text += if places.is_empty() { "(" } else { ", " };
        places.push(text.len()..text.len() + parameter.as_ref().len());
        text += parameter.as_ref();
    }
    text += if places.is_empty() { "" } else { ")" };
    (text, places)
}

/// The set that the symbol is declared in, unless that is just its type.
fn narrower_set(spec: &Specification, symbol: &Symbol) -> Option<String> {
    let set = abridged(spec.sources.text(symbol.declared_in?));
    (!set.is_empty() && symbol.sort.as_ref().is_none_or(|sort| spec.print_sort(sort) != set)).then_some(set)
}

/// ` = {open, closed}` for an enumeration.
fn values(symbol: &Symbol) -> String {
    const MOST_SHOWN: usize = 12;
    let constructors = symbol.sort.as_ref().and_then(Sort::element).map_or([].as_slice(), Sort::constructors);
    let names = constructors
        .iter()
        .map(|own| &*own.name)
        .take(MOST_SHOWN)
        .chain((constructors.len() > MOST_SHOWN).then_some("…"));
    if constructors.is_empty() { String::new() } else { format!(" = {{{}}}", names.collect::<Vec<_>>().join(", ")) }
}

/// Each as `name: set`.
fn children(spec: &Specification, owner: SymbolId, kind: SymbolKind) -> Vec<String> {
    let declared = |own: &Symbol| match narrower_set(spec, own).or_else(|| Some(spec.print_sort(own.sort.as_ref()?))) {
        Some(set) => format!("{}: {set}", own.name),
        None => own.name.to_string(),
    };
    let symbols = spec.index.symbols().map(|(_, symbol)| symbol);
    symbols.filter(|symbol| symbol.parent == Some(owner) && symbol.kind == kind).map(declared).collect()
}
