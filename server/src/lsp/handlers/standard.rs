//! The messages of standard LSP. Each handler makes its change or visit before its first await, and computes nothing itself.

use serde_json::Value;
use setspec_language::Spelling;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::authoring::{
    self, code_action, completion, definition, document_highlight, document_symbol, folding_range, formatting,
    inlay_hint, on_type_formatting, references, rename, semantic_tokens, signature_help,
};
use super::backend::Backend;
use super::commands;
use crate::lsp::documents::project::Folders;
use crate::lsp::settings::{Capabilities, Settings};
use crate::lsp::views::command::Command;
use crate::lsp::views::{hover, lenses};

fn capabilities(client: &Capabilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..TextDocumentSyncOptions::default()
    };
    let names = Command::ALL.map(Command::name).into_iter();
    let commands = names.chain((!client.action_literals).then_some(code_action::APPLY)).map(str::to_owned).collect();
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        execute_command_provider: Some(ExecuteCommandOptions { commands, ..ExecuteCommandOptions::default() }),
        ..authoring::capabilities(client)
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    /// It must not await: messages that come before it has returned would be refused.
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let mut workspace = self.workspace.lock();
        (workspace.settings, workspace.folders) = (Settings::new(&params), Folders::new(&params));
        let server = ServerInfo { name: "setspec".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) };
        Ok(InitializeResult { capabilities: capabilities(&workspace.settings.client), server_info: Some(server) })
    }

    async fn shutdown(&self) -> Result<()> {
        self.workspace.lock().shut_down();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.workspace.lock().open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.workspace.lock().edit(params);
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        self.workspace.lock().save(params.text_document.uri, params.text);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.workspace.lock().close(&params.text_document.uri);
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.workspace.lock().reread_used_files();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.workspace.lock().configure(&params.settings["setspec"]);
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.with_verdicts(text_document.uri, move |verdicts, settings| hover::at(verdicts, settings, position)).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.with_verdicts(params.text_document.uri, |verdicts, _| Some(lenses::all(verdicts))).await
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let mut workspace = self.workspace.lock();
        workspace.folders.change(&params.event);
        workspace.reread_used_files();
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.at(params.text_document_position, completion::at).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, signature_help::at).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, |analysis, position, _| definition::at(analysis, position)).await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, |analysis, position, _| {
            document_highlight::at(analysis, position)
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.with_project(move |project| references::find(project, &params)).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        self.at(params, |analysis, position, _| rename::prepare(analysis, position)).await
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.with_project(move |project| rename::edit(project, &params)).await?
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.with_analysis(params.text_document.uri, document_symbol::outline).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let (index, client) = (self.symbols.clone(), self.settings().client);
        self.with_project(move |project| Some(index.search(project, &params.query, &client))).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.with_analysis(params.text_document.uri, folding_range::all).await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.with_analysis(params.text_document.uri, |analysis, _| semantic_tokens::all(analysis)).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.with_analysis(params.text_document.uri, move |analysis, _| inlay_hint::within(analysis, params.range))
            .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        self.with_verdicts(uri, move |verdicts, settings| code_action::within(verdicts, &params, settings)).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.with_analysis(params.text_document.uri, |analysis, _| formatting::edits(analysis, Spelling::AsWritten))
            .await
    }

    async fn on_type_formatting(&self, params: DocumentOnTypeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.with_analysis(text_document.uri, move |analysis, _| {
            on_type_formatting::after(analysis, position, &params.ch)
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(self, params).await
    }
}
