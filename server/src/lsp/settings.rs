//! What the user has chosen, and what the client can do.

use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;
use tower_lsp::lsp_types::InitializeParams;

use crate::engine::{self, DEFAULT_TIMEOUT_SECONDS};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub timeout: Duration,
    pub prove: When,
    /// The client draws its own views from `setspec/state`, and shows images and command links in hovers.
    pub views: bool,
    pub refreshes_lenses: bool,
    pub takes_snippets: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum When {
    #[serde(rename = "onSave")]
    Saved,
    #[serde(rename = "onType")]
    Typed,
    #[serde(rename = "onDemand")]
    Asked,
}

impl Default for Settings {
    fn default() -> Self {
        let timeout = Duration::from_secs_f64(DEFAULT_TIMEOUT_SECONDS);
        Self { timeout, prove: When::Saved, views: false, refreshes_lenses: false, takes_snippets: false }
    }
}

impl Settings {
    pub fn new(params: &InitializeParams) -> Self {
        let options = params.initialization_options.as_ref().unwrap_or(&Value::Null);
        let workspace = params.capabilities.workspace.as_ref();
        let completion = params.capabilities.text_document.as_ref().and_then(|own| own.completion.as_ref());
        let mut settings = Self {
            takes_snippets: completion.and_then(|own| own.completion_item.as_ref()?.snippet_support) == Some(true),
            views: options["views"] == true,
            refreshes_lenses: workspace.and_then(|own| own.code_lens.as_ref()?.refresh_support) == Some(true),
            ..Self::default()
        };
        settings.update(options);
        settings
    }

    /// A value that is missing or makes no sense leaves its setting as it is.
    pub fn update(&mut self, options: &Value) {
        self.timeout = options["timeout"].as_f64().and_then(engine::timeout).unwrap_or(self.timeout);
        self.prove = When::deserialize(&options["prove"]).unwrap_or(self.prove);
    }
}
