//! Tells the client about one document, leaving out what it already knows.

use serde::Serialize;
use tower_lsp::lsp_types::{CodeLens, Diagnostic, PublishDiagnosticsParams, Url};

use super::state::State;
use super::{diagnostics, lenses};
use crate::lsp::documents::document::Latest;
use crate::lsp::proofs::Proofs;
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::settings::Settings;
use crate::lsp::transport;

pub struct Publisher {
    /// Nothing is said of a document that the client has closed.
    latest: Latest,
    diagnostics: Option<PublishDiagnosticsParams>,
    lenses: Vec<CodeLens>,
    is_new_version: bool,
    was_proving: bool,
}

const PUBLISH_DIAGNOSTICS: &str = "textDocument/publishDiagnostics";

impl Publisher {
    pub fn new(latest: Latest) -> Self {
        Self { latest, diagnostics: None, lenses: Vec::new(), is_new_version: false, was_proving: false }
    }

    pub fn new_version(&mut self, verdicts: &Verdicts, settings: &Settings) {
        self.is_new_version = true;
        self.diagnostics(verdicts, settings);
    }

    fn diagnostics(&mut self, verdicts: &Verdicts, settings: &Settings) {
        let all = diagnostics::all(verdicts, !settings.views);
        self.show(&verdicts.analysis.uri, verdicts.analysis.version, all, settings);
    }

    pub fn shown(&self) -> Option<&[Diagnostic]> {
        Some(&self.diagnostics.as_ref()?.diagnostics)
    }

    pub fn show(&mut self, uri: &Url, version: i32, mut diagnostics: Vec<Diagnostic>, settings: &Settings) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.range.start);
        if !settings.client.related_information {
            diagnostics.iter_mut().for_each(|diagnostic| diagnostic.related_information = None);
        }
        let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(version));
        if self.diagnostics.as_ref() != Some(&params) {
            self.notify(PUBLISH_DIAGNOSTICS, &params);
            self.diagnostics = Some(params);
        }
    }

    fn notify(&self, method: &str, params: impl Serialize) {
        // Encoding takes time, and an edit waits for the lock.
        let Ok(params) = serde_json::value::to_raw_value(&params) else { return };
        self.latest.while_open(|_| transport::notify(method, params));
    }

    pub fn everything(&mut self, proofs: &Proofs, settings: &Settings) {
        self.diagnostics(&proofs.verdicts, settings);
        (self.is_new_version, self.was_proving) = (false, proofs.is_proving());
        if settings.views {
            self.notify("setspec/state", State::new(proofs));
        }
        if settings.client.lens_refresh {
            let lenses = lenses::all(&proofs.verdicts);
            if std::mem::replace(&mut self.lenses, lenses) != self.lenses {
                transport::ask("workspace/codeLens/refresh", None);
            }
        }
    }

    /// A new text, the last verdict and the end of all work are worth telling at once.
    pub fn is_urgent(&self, proofs: &Proofs) -> bool {
        self.is_new_version || !proofs.is_busy() || self.was_proving && !proofs.is_proving()
    }

    pub fn clear(uri: &Url) {
        transport::notify(PUBLISH_DIAGNOSTICS, PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
    }
}
