//! What a name or an operator is, for a hover.

use std::ops::Range;

use setspec_solver::Sort;

use super::{parameters, root_tokens};
use crate::sets::BUILT_INS;
use crate::sets::syntax::{Kind, abridged, symbols};
use crate::{FileId, Notation, Span, Specification, Symbol, SymbolId, SymbolKind};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    pub span: Span,
    /// One line of the notation.
    pub code: String,
    /// Plain text.
    pub text: Option<String>,
}

pub fn describe(spec: &Specification, offset: usize) -> Option<Description> {
    let tokens = root_tokens(spec).tokens;
    let token = tokens.get(tokens.partition_point(|token| token.span.end as usize <= offset));
    let token = token.filter(|token| token.span.start as usize <= offset);
    if let Some((token, symbol)) = token.and_then(|token| Some((token, symbols::Symbol::of(token.kind)?))) {
        let spelling = match symbol.abbreviations.first() {
            Some(abbreviation) => format!("\n\nAlso written {}, typed as \\{abbreviation}.", symbol.unicode),
            None => String::new(),
        };
        return Some(Description {
            span: token.span,
            code: symbol.example.to_owned(),
            text: Some(format!("{}{spelling}", symbol.meaning)),
        });
    }
    if let Some(found) = spec.index.at(FileId::ROOT, offset).filter(|found| found.span.start < found.span.end) {
        return Some(Description {
            span: found.span,
            code: declaration(spec, found.symbol),
            text: spec.index.symbol(found.symbol).doc.clone(),
        });
    }
    let span = token.filter(|token| matches!(token.kind, Kind::Name | Kind::Set))?.span;
    let built_in = BUILT_INS.iter().find(|built_in| built_in.name == spec.sources.text(span))?;
    Some(Description {
        span,
        code: call_text(built_in.name, built_in.parameters).0,
        text: Some(built_in.meaning.to_owned()),
    })
}

/// A symbol on one line, with its type: `op request(f: lo..hi)`.
fn declaration(spec: &Specification, id: SymbolId) -> String {
    let symbol = spec.index.symbol(id);
    let word = match symbol.kind {
        SymbolKind::Type if matches!(symbol.sort.as_ref().and_then(Sort::element), Some(Sort::Given(_))) => "given ",
        SymbolKind::Type => "enum ",
        SymbolKind::Definition => "def ",
        SymbolKind::Lemma => "lemma ",
        SymbolKind::Find => "find ",
        SymbolKind::Machine => "machine ",
        SymbolKind::Constant => "const ",
        SymbolKind::Variable => "var ",
        SymbolKind::Axiom => "axiom ",
        SymbolKind::Invariant => "invariant ",
        SymbolKind::Operation => "op ",
        SymbolKind::Scenario => "simulate ",
        SymbolKind::Init | SymbolKind::EnumValue | SymbolKind::Parameter | SymbolKind::Local => "",
    };
    let (word, head) = (if spec.notation == Notation::Sets { word } else { "" }, head(spec, id).0);
    let sort = symbol.sort.as_ref().map(|sort| spec.print_sort(sort));
    match (symbol.kind, sort, narrower_set(spec, symbol)) {
        (SymbolKind::Type, ..) => format!("{word}{head}{}", values(symbol)),
        (_, Some(sort), Some(set)) => format!("{word}{head}: {set}  /* {sort} */"),
        (_, Some(sort), None) | (_, None, Some(sort)) => format!("{word}{head}: {sort}"),
        (_, None, None) => format!("{word}{head}"),
    }
}

/// A name with its parameters in brackets, and where each of them stands in that text.
pub(super) fn head(spec: &Specification, id: SymbolId) -> (String, Vec<Range<usize>>) {
    let symbol = spec.index.symbol(id);
    let declared = |own: &Symbol| match narrower_set(spec, own).or_else(|| Some(spec.print_sort(own.sort.as_ref()?))) {
        Some(set) => format!("{}: {set}", own.name),
        None => own.name.to_string(),
    };
    let mut constructors =
        symbol.sort.iter().flat_map(Sort::constructors).filter(|_| symbol.kind == SymbolKind::EnumValue);
    let parameters = match constructors.find(|own| own.name == symbol.name).and_then(|own| own.payload.as_ref()) {
        Some(payload) => vec![spec.print_sort(payload)],
        None => parameters(spec, id).into_iter().map(declared).collect(),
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
