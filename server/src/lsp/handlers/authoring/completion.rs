//! `textDocument/completion`.

use setspec_language::SymbolKind;
use setspec_language::editor::{self, Completion, CompletionKind};
use tower_lsp::lsp_types::*;

use crate::lsp::documents::analysis::Analysis;
use crate::lsp::settings::{Capabilities, Settings};

pub fn at(analysis: &Analysis, position: Position, settings: &Settings) -> Option<CompletionResponse> {
    let completions = editor::completions(&analysis.spec, analysis.offset(position));
    // With nothing to offer yet, as after a lone backslash, the client must ask again at the next letter.
    let is_incomplete = completions.is_empty();
    let items = completions.into_iter().enumerate().map(|(rank, own)| item(analysis, own, rank, &settings.client));
    Some(CompletionList { is_incomplete, items: items.collect() }.into())
}

fn item(analysis: &Analysis, completion: Completion, rank: usize, client: &Capabilities) -> CompletionItem {
    let is_snippet = completion.wants_arguments && client.snippets;
    let text = match is_snippet {
        true => format!("{}($0)", completion.text.replace('\\', "\\\\").replace('$', "\\$")),
        false => completion.text,
    };
    CompletionItem {
        label: completion.label,
        kind: Some(kind(completion.kind, client)),
        detail: completion.detail,
        documentation: completion.doc.map(|doc| super::plain(doc, client)),
        sort_text: Some(format!("{rank:07}")),
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(TextEdit::new(analysis.range(completion.replaces), text).into()),
        ..CompletionItem::default()
    }
}

fn kind(kind: CompletionKind, client: &Capabilities) -> CompletionItemKind {
    match kind {
        CompletionKind::Declared(SymbolKind::EnumValue | SymbolKind::Constant) | CompletionKind::Abbreviation
            if !client.later_kinds =>
        {
            CompletionItemKind::VALUE
        }
        CompletionKind::Declared(SymbolKind::Type) => CompletionItemKind::ENUM,
        CompletionKind::Declared(SymbolKind::EnumValue) => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Declared(SymbolKind::Constant) => CompletionItemKind::CONSTANT,
        CompletionKind::Declared(SymbolKind::Variable | SymbolKind::Field) => CompletionItemKind::FIELD,
        CompletionKind::Declared(SymbolKind::Operation) => CompletionItemKind::METHOD,
        CompletionKind::Declared(SymbolKind::Definition) | CompletionKind::BuiltIn => CompletionItemKind::FUNCTION,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Abbreviation => CompletionItemKind::OPERATOR,
        _ => CompletionItemKind::VARIABLE,
    }
}
