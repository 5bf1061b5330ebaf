//! Tells the client about one document, leaving out what it already knows.

use tower_lsp::lsp_types::{CodeLens, Diagnostic, PublishDiagnosticsParams, Url};

use super::state::State;
use super::{diagnostics, lenses};
use crate::lsp::proofs::Proofs;
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::settings::Settings;
use crate::lsp::transport;

#[derive(Default)]
pub struct Publisher {
    diagnostics: Option<PublishDiagnosticsParams>,
    lenses: Vec<CodeLens>,
    revision: u64,
    was_proving: bool,
}

const PUBLISH_DIAGNOSTICS: &str = "textDocument/publishDiagnostics";

impl Publisher {
    pub fn diagnostics(&mut self, verdicts: &Verdicts, settings: &Settings) {
        self.show(&verdicts.analysis.uri, verdicts.analysis.version, diagnostics::all(verdicts, !settings.views));
    }

    pub fn shown(&self) -> Option<&[Diagnostic]> {
        Some(&self.diagnostics.as_ref()?.diagnostics)
    }

    pub fn show(&mut self, uri: &Url, version: i32, mut diagnostics: Vec<Diagnostic>) {
        diagnostics.sort_by_key(|diagnostic| diagnostic.range.start);
        let params = PublishDiagnosticsParams::new(uri.clone(), diagnostics, Some(version));
        if self.diagnostics.as_ref() != Some(&params) {
            transport::notify(PUBLISH_DIAGNOSTICS, self.diagnostics.insert(params));
        }
    }

    /// Tells whether the client should ask for the lenses again.
    pub fn everything(&mut self, proofs: &Proofs, settings: &Settings) -> bool {
        self.diagnostics(&proofs.verdicts, settings);
        (self.revision, self.was_proving) = (proofs.origin.revision, proofs.is_proving());
        if settings.views {
            transport::notify("setspec/state", State::new(proofs));
        }
        let lenses = lenses::all(&proofs.verdicts);
        std::mem::replace(&mut self.lenses, lenses) != self.lenses
    }

    /// A new text, the last verdict and the end of all work are worth telling at once.
    pub fn is_urgent(&self, proofs: &Proofs) -> bool {
        self.revision != proofs.origin.revision || !proofs.is_busy() || self.was_proving && !proofs.is_proving()
    }

    pub fn clear(uri: &Url) {
        transport::notify(PUBLISH_DIAGNOSTICS, PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None));
    }
}
