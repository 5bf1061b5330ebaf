//! `textDocument/documentSymbol`: the outline.

use rustc_hash::FxHashMap;
use setspec_language::{FileId, Symbol, SymbolId, SymbolKind};
use tower_lsp::lsp_types::{self as lsp, DocumentSymbol, DocumentSymbolResponse, SymbolInformation};

use crate::lsp::documents::analysis::Analysis;
use crate::lsp::settings::{Capabilities, Settings};

type Children = FxHashMap<Option<SymbolId>, Vec<SymbolId>>;

pub fn outline(analysis: &Analysis, Settings { client, .. }: &Settings) -> Option<DocumentSymbolResponse> {
    if !client.nested_symbols {
        return Some(flat(analysis, client).into());
    }
    let index = &analysis.spec.index;
    let mut listed: Vec<_> = index.symbols().filter(|(_, symbol)| is_listed(symbol)).collect();
    listed.sort_by_key(|(_, symbol)| symbol.name_span);
    let mut children = Children::default();
    for (id, symbol) in listed {
        children.entry(symbol.parent.filter(|parent| is_listed(index.symbol(*parent)))).or_default().push(id);
    }
    Some(under(analysis, &children, None, client).into())
}

#[expect(deprecated, reason = "the field must be named to build the struct")]
pub(super) fn flat(analysis: &Analysis, client: &Capabilities) -> Vec<SymbolInformation> {
    let index = &analysis.spec.index;
    let mut listed: Vec<_> = index.symbols().map(|(_, symbol)| symbol).filter(|symbol| is_listed(symbol)).collect();
    listed.sort_by_key(|symbol| symbol.name_span);
    let entry = |symbol: &Symbol| SymbolInformation {
        name: symbol.name.to_string(),
        kind: kind(symbol.kind, client),
        tags: None,
        deprecated: None,
        location: analysis.location(symbol.name_span),
        container_name: symbol.parent.map(|parent| index.symbol(parent).name.to_string()),
    };
    listed.into_iter().map(entry).collect()
}

/// Whether it is an item of the document itself.
fn is_listed(symbol: &Symbol) -> bool {
    symbol.name_span.file == FileId::ROOT
        && !symbol.name.trim().is_empty()
        && !matches!(symbol.kind, SymbolKind::Parameter | SymbolKind::Local | SymbolKind::Output)
}

#[expect(deprecated, reason = "the field must be named to build the struct")]
fn under(
    analysis: &Analysis,
    children: &Children,
    parent: Option<SymbolId>,
    client: &Capabilities,
) -> Vec<DocumentSymbol> {
    let entry = |id: &SymbolId| {
        let symbol = analysis.spec.index.symbol(*id);
        let has_a_type = matches!(symbol.kind, SymbolKind::Constant | SymbolKind::Variable | SymbolKind::Definition);
        DocumentSymbol {
            name: symbol.name.to_string(),
            detail: symbol.sort.as_ref().filter(|_| has_a_type).map(|sort| analysis.spec.print_sort(sort)),
            kind: kind(symbol.kind, client),
            tags: None,
            deprecated: None,
            range: analysis.range(symbol.name_span.to(symbol.span)),
            selection_range: analysis.range(symbol.name_span),
            children: Some(under(analysis, children, Some(*id), client)),
        }
    };
    children.get(&parent).into_iter().flatten().map(entry).collect()
}

fn kind(kind: SymbolKind, client: &Capabilities) -> lsp::SymbolKind {
    match kind {
        SymbolKind::EnumValue if !client.later_kinds => lsp::SymbolKind::CONSTANT,
        SymbolKind::Scenario if !client.later_kinds => lsp::SymbolKind::FUNCTION,
        SymbolKind::Type => lsp::SymbolKind::ENUM,
        SymbolKind::EnumValue => lsp::SymbolKind::ENUM_MEMBER,
        SymbolKind::Definition => lsp::SymbolKind::FUNCTION,
        SymbolKind::Machine => lsp::SymbolKind::CLASS,
        SymbolKind::Constant => lsp::SymbolKind::CONSTANT,
        SymbolKind::Variable | SymbolKind::Field => lsp::SymbolKind::FIELD,
        SymbolKind::Init => lsp::SymbolKind::CONSTRUCTOR,
        SymbolKind::Operation => lsp::SymbolKind::METHOD,
        SymbolKind::Scenario => lsp::SymbolKind::EVENT,
        _ => lsp::SymbolKind::PROPERTY,
    }
}
