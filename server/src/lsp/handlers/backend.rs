//! How a handler reaches the workspace: it sends a change, or asks for a snapshot and works on that.

use std::fmt::Display;
use std::sync::mpsc::Sender;

use serde::Deserialize;
use serde_json::{Value, json};
use setspec_solver::Cancel;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Position, TextDocumentIdentifier, TextDocumentPositionParams, Url};

use super::sessions::Simulations;
use crate::engine::guarded;
use crate::lsp::documents::analysis::Analysis;
use crate::lsp::documents::project::Project;
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::settings::Settings;
use crate::lsp::views::state::State;
use crate::lsp::workspace::{Event, Visit, Workspace};

pub struct Backend {
    events: Sender<Event>,
    pub simulations: Simulations,
}

#[derive(Deserialize)]
pub struct CursorParams {
    uri: Url,
    position: Position,
}

pub fn internal_error(fault: &dyn Display) -> Error {
    Error { message: fault.to_string().into(), ..Error::internal_error() }
}

/// Runs work on a thread that has a deep stack and may be kept waiting.
pub async fn compute<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(|fault| internal_error(&fault))
}

/// Stops the work of a request that the client has cancelled, which drops its future.
pub struct CancelOnDrop(pub Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Backend {
    pub fn new(events: Sender<Event>) -> Self {
        Self { events, simulations: Simulations::default() }
    }

    pub fn change(&self, change: impl FnOnce(&mut Workspace) + Send + 'static) {
        let _ = self.events.send(Event::Change(Box::new(change)));
    }

    /// Runs something brief on the workspace's thread, once all earlier messages have had their effect.
    pub async fn ask<T: Send + 'static>(&self, query: impl FnOnce(&mut Workspace) -> T + Send + 'static) -> Result<T> {
        self.call(Event::Query, query).await
    }

    async fn call<T: Send + 'static>(
        &self,
        event: fn(Visit) -> Event,
        query: impl FnOnce(&mut Workspace) -> T + Send + 'static,
    ) -> Result<T> {
        let (sender, answer) = oneshot::channel();
        let _ = self.events.send(event(Box::new(|workspace| drop(sender.send(guarded(|| query(workspace)))))));
        answer.await.map_err(|_| Error::internal_error())?.map_err(|fault| internal_error(&fault))
    }

    /// Answers from the document as it was when the request came; `None` if it is not open.
    pub async fn with_analysis<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Analysis) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let analysis =
            self.call(Event::Peek, move |workspace| Some(workspace.proofs(&uri)?.verdicts.analysis.clone())).await?;
        compute(move || answer(&*analysis?)).await
    }

    /// The document and its verdicts as they were when the request came; `None` if it is not open.
    pub async fn snapshot(&self, uri: Url) -> Result<Option<(Verdicts, Settings)>> {
        self.ask(move |workspace| Some((workspace.proofs(&uri)?.verdicts.clone(), workspace.settings))).await
    }

    /// [`Self::with_analysis`], with the verdicts that were known then.
    pub async fn with_verdicts<T: Send + 'static>(
        &self,
        uri: Url,
        answer: impl FnOnce(&Verdicts, &Settings) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let found = self.snapshot(uri).await?;
        compute(move || found.and_then(|(verdicts, settings)| answer(&verdicts, &settings))).await
    }

    /// Answers from the open documents as they were when the request came, and from the workspace's files.
    pub async fn with_project<T: Send + 'static>(
        &self,
        answer: impl FnOnce(&Project) -> T + Send + 'static,
    ) -> Result<T> {
        let project =
            self.ask(|workspace| Project { open: workspace.analyses(), folders: workspace.folders.clone() }).await?;
        compute(move || answer(&project)).await
    }

    /// [`Self::with_analysis`], for a request about a position.
    pub async fn at<T: Send + 'static>(
        &self,
        place: TextDocumentPositionParams,
        answer: fn(&Analysis, Position) -> Option<T>,
    ) -> Result<Option<T>> {
        self.with_analysis(place.text_document.uri, move |analysis| answer(analysis, place.position)).await
    }

    pub async fn state(&self, document: TextDocumentIdentifier) -> Result<Value> {
        self.ask(move |workspace| json!(workspace.proofs(&document.uri).map(State::new))).await
    }

    pub async fn cursor(&self, params: CursorParams) {
        self.change(move |workspace| workspace.move_cursor(&params.uri, params.position));
    }
}
