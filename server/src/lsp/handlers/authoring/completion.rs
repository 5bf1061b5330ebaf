//! `textDocument/completion`.

use setspec_language::SymbolKind;
use setspec_language::editor::{self, Completion, CompletionKind};
use tower_lsp::lsp_types::*;

use crate::lsp::documents::analysis::Analysis;

pub fn at(analysis: &Analysis, position: Position, takes_snippets: bool) -> Option<CompletionResponse> {
    let completions = editor::completions(&analysis.spec, analysis.offset(position));
    // With nothing to offer yet, as after a lone backslash, the client must ask again at the next letter.
    let is_incomplete = completions.is_empty();
    let items = completions.into_iter().enumerate().map(|(rank, own)| item(analysis, own, rank, takes_snippets));
    Some(CompletionList { is_incomplete, items: items.collect() }.into())
}

fn item(analysis: &Analysis, completion: Completion, rank: usize, takes_snippets: bool) -> CompletionItem {
    let is_snippet = completion.wants_arguments && takes_snippets;
    let text = match is_snippet {
        true => format!("{}($0)", completion.text.replace('\\', "\\\\").replace('$', "\\$")),
        false => completion.text,
    };
    CompletionItem {
        label: completion.label,
        kind: Some(kind(completion.kind)),
        detail: completion.detail,
        documentation: completion.doc.map(super::plain),
        sort_text: Some(format!("{rank:07}")),
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(TextEdit::new(analysis.range(completion.replaces), text).into()),
        ..CompletionItem::default()
    }
}

fn kind(kind: CompletionKind) -> CompletionItemKind {
    match kind {
        CompletionKind::Declared(SymbolKind::Type) => CompletionItemKind::ENUM,
        CompletionKind::Declared(SymbolKind::EnumValue) => CompletionItemKind::ENUM_MEMBER,
        CompletionKind::Declared(SymbolKind::Constant) => CompletionItemKind::CONSTANT,
        CompletionKind::Declared(SymbolKind::Variable) => CompletionItemKind::FIELD,
        CompletionKind::Declared(SymbolKind::Operation) => CompletionItemKind::METHOD,
        CompletionKind::Declared(SymbolKind::Definition) | CompletionKind::BuiltIn => CompletionItemKind::FUNCTION,
        CompletionKind::Keyword => CompletionItemKind::KEYWORD,
        CompletionKind::Abbreviation => CompletionItemKind::OPERATOR,
        _ => CompletionItemKind::VARIABLE,
    }
}
