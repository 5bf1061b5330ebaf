//! How a handler reaches the workspace: it makes a change, or asks a worker for a snapshot and works on that.

use std::fmt::Display;
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use setspec_solver::Cancel;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Request, Result};
use tower_lsp::lsp_types::*;

use super::authoring::workspace_symbol::Index;
use super::sessions::Simulations;
use crate::engine::guarded;
use crate::lsp::documents::analysis::Analysis;
use crate::lsp::documents::project::{Awaited, Project};
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::settings::Settings;
use crate::lsp::transport;
use crate::lsp::views::state::State;
use crate::lsp::worker::Worker;
use crate::lsp::workspace::SharedWorkspace;

pub struct Backend {
    pub workspace: SharedWorkspace,
    pub simulations: Simulations,
    pub symbols: Arc<Index>,
}

#[derive(Deserialize)]
pub struct CursorParams {
    uri: Url,
    position: Position,
}

pub fn internal_error(fault: &dyn Display) -> Error {
    Error { message: fault.to_string().into(), ..Error::internal_error() }
}

/// Runs work on a thread that has a deep stack and may be kept waiting. It is not started for a cancelled request.
pub async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    let request = CancelOnDrop(Cancel::default());
    let cancel = request.0.clone();
    let done = tokio::task::spawn_blocking(move || (!cancel.is_cancelled()).then(work)).await;
    done.map_err(|fault| internal_error(&fault))?.ok_or_else(Error::request_cancelled)
}

/// Stops the work of a request that the client has cancelled, which drops its future.
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Backend {
    pub fn new(workspace: SharedWorkspace) -> Self {
        Self { workspace, simulations: Simulations::default(), symbols: Arc::default() }
    }

    pub fn settings(&self) -> Settings {
        self.workspace.lock().settings
    }

    /// Runs something brief on a document's thread, after all earlier messages; `None` if it is not open. The visit is
    /// made at once, and passed over if the future has been dropped by its turn.
    pub fn ask<T: Send + 'static, Q: FnOnce(&mut Worker) -> Option<T> + Send + 'static>(
        &self,
        uri: &Url,
        query: Q,
    ) -> impl Future<Output = Result<Option<T>>> + use<T, Q> {
        let (sender, answer) = oneshot::channel();
        self.workspace.lock().visit(uri, |worker| {
            if !sender.is_closed() {
                let _ = sender.send(guarded(|| query(worker)));
            }
        });
        async { answer.await.unwrap_or(Ok(None)).map_err(|fault| internal_error(&fault)) }
    }

    /// Answers from a snapshot of the version that the request is about, unless that has been overtaken.
    async fn about_version<S: Send + 'static, T: Send + 'static>(
        &self,
        uri: &Url,
        snapshot: fn(&mut Worker) -> Option<S>,
        answer: impl FnOnce(S) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let query = move |worker: &mut Worker| match worker.is_overtaken() {
            true => Some(Err(Error::content_modified())),
            false => snapshot(worker).map(Ok),
        };
        let found = self.ask(uri, query).await?.transpose()?;
        compute(move || answer(found?)).await
    }

    /// Answers from the document as it was when the request came; `None` if it is not open.
    pub async fn with_analysis<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Analysis, &Settings) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let settings = self.settings();
        self.about_version(&uri, Worker::analysis, move |analysis| answer(&analysis, &settings)).await
    }

    /// [`Self::with_analysis`], with the verdicts that were known then.
    pub async fn with_verdicts<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Verdicts, &Settings) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let settings = self.settings();
        self.about_version(&uri, Worker::verdicts, move |verdicts| answer(&verdicts, &settings)).await
    }

    /// Answers from the open documents as they were when the request came, and from the workspace's files.
    pub async fn with_project<T: Send + 'static>(
        &self,
        answer: impl FnOnce(&Project) -> T + Send + 'static,
    ) -> Result<T> {
        let (overlay, folders) = {
            let workspace = self.workspace.lock();
            (workspace.overlay.clone(), workspace.folders.clone())
        };
        let awaited = |uri| {
            let analysis = self.ask(uri, Worker::analysis);
            Awaited::new(Box::new(|| tokio::runtime::Handle::current().block_on(analysis).ok()?))
        };
        let analyses = overlay.open.iter().map(|document| awaited(&document.uri)).collect();
        let request = CancelOnDrop(Cancel::default());
        let project = Project { overlay, analyses, folders, cancel: request.0.clone() };
        compute(move || answer(&project)).await
    }

    /// [`Self::with_analysis`], for a request about a position.
    pub async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: fn(&Analysis, Position, &Settings) -> Option<T>,
    ) -> Result<Option<T>> {
        let TextDocumentPositionParams { text_document, position } = place;
        self.with_analysis(text_document.uri, move |analysis, settings| answer(analysis, position, settings)).await
    }

    pub async fn state(&self, document: TextDocumentIdentifier) -> Result<Option<Value>> {
        self.ask(&document.uri, |worker| Some(json!(State::new(worker.proofs()?)))).await
    }

    pub async fn cursor(&self, params: CursorParams) {
        self.workspace.lock().visit(&params.uri, move |worker| worker.move_cursor(params.position));
    }

    /// tower-lsp drops a notification that it cannot decode without a word.
    pub fn report_malformed_edit(&self, call: &Request) {
        if call.method() != "textDocument/didChange" {
            return;
        }
        let params = call.params().unwrap_or(&Value::Null);
        let Err(error) = DidChangeTextDocumentParams::deserialize(params) else { return };
        transport::show(MessageType::ERROR, format!("setspec got an edit that it cannot apply: {error}."));
        let (document, mut workspace) = (&params["textDocument"], self.workspace.lock());
        let version = i32::deserialize(&document["version"]).ok();
        match Url::deserialize(&document["uri"]) {
            Ok(uri) => workspace.lose(&uri, version),
            Err(_) => workspace.overlay.clone().open.iter().for_each(|any| workspace.lose(&any.uri, None)),
        }
    }
}
