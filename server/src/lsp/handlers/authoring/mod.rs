//! The requests that help with writing and reading a specification, one to a file. None of them needs the solver.

pub mod code_action;
pub mod completion;
pub mod definition;
pub mod document_highlight;
pub mod document_symbol;
pub mod folding_range;
pub mod formatting;
pub mod inlay_hint;
pub mod on_type_formatting;
pub mod references;
pub mod rename;
pub mod semantic_tokens;
pub mod signature_help;
pub mod workspace_symbol;

use setspec_language::{Edit, FileId, Reference, Span, SymbolId};
use tower_lsp::lsp_types::*;

use crate::lsp::documents::analysis::Analysis;
use crate::lsp::settings::Capabilities;

pub fn capabilities(client: &Capabilities) -> ServerCapabilities {
    let characters = |characters: &[&str]| Some(characters.iter().map(|own| own.to_string()).collect());
    let folders =
        WorkspaceFoldersServerCapabilities { supported: Some(true), change_notifications: Some(OneOf::Left(true)) };
    let rename = RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::SOURCE];
    let actions = CodeActionOptions { code_action_kinds: Some(kinds), ..Default::default() };
    ServerCapabilities {
        completion_provider: Some(CompletionOptions { trigger_characters: characters(&["."]), ..Default::default() }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters(&["(", ","]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.rename_preparation { OneOf::Right(rename) } else { OneOf::Left(true) }),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(semantic_tokens::options().into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(if client.action_literals { actions.into() } else { true.into() }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(on_type_formatting::options()),
        workspace: Some(WorkspaceServerCapabilities { workspace_folders: Some(folders), file_operations: None }),
        ..ServerCapabilities::default()
    }
}

fn name_at(analysis: &Analysis, position: Position) -> Option<Reference> {
    analysis.spec.index.at(FileId::ROOT, analysis.offset(position))
}

/// The declaration, and then each use.
fn occurrences(analysis: &Analysis, symbol: SymbolId) -> impl Iterator<Item = (Span, bool)> {
    let (index, declared) = (&analysis.spec.index, analysis.spec.index.symbol(symbol).name_span);
    let uses = index.references().iter().filter(move |own| own.symbol == symbol && own.span != declared);
    [(declared, false)].into_iter().chain(uses.map(|own| (own.span, own.writes)))
}

fn text_edit(analysis: &Analysis, edit: Edit) -> TextEdit {
    TextEdit::new(analysis.range(edit.span), edit.text)
}

fn workspace_edit(edits: impl IntoIterator<Item = (Location, String)>) -> WorkspaceEdit {
    let mut changes = std::collections::HashMap::<_, Vec<_>>::new();
    for (location, text) in edits {
        changes.entry(location.uri).or_default().push(TextEdit::new(location.range, text));
    }
    WorkspaceEdit::new(changes)
}

/// Text from a specification, which a client must not read as Markdown.
fn plain(text: String, client: &Capabilities) -> Documentation {
    match client.markdown {
        true => Documentation::MarkupContent(MarkupContent { kind: MarkupKind::PlainText, value: text }),
        false => Documentation::String(text),
    }
}
