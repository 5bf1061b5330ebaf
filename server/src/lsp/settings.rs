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
    pub client: Capabilities,
}

/// What the client understands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Capabilities {
    pub markdown: bool,
    pub nested_symbols: bool,
    pub related_information: bool,
    pub action_literals: bool,
    pub label_offsets: bool,
    pub rename_preparation: bool,
    /// It knows the kinds of symbols and completions that came after LSP's first version.
    pub later_kinds: bool,
    pub most_folds: Option<usize>,
    pub snippets: bool,
    pub lens_refresh: bool,
    pub shows_documents: bool,
}

impl Capabilities {
    fn new(declared: &Value, views: bool) -> Self {
        let document = &declared["textDocument"];
        // The formats are in the order of preference.
        let mut formats = document["hover"]["contentFormat"].as_array().into_iter().flatten();
        let preferred = formats.find(|own| *own == "markdown" || *own == "plaintext");
        let markdown = preferred.map_or(views, |format| format == "markdown");
        // Of a feature that it does not describe at all, a client that takes Markdown gets the richer form.
        let has = |feature: &str, path: &str| match document.get(feature) {
            Some(described) => described.pointer(path).is_some_and(|own| !own.is_null() && *own != false),
            None => markdown,
        };
        Self {
            markdown,
            nested_symbols: has("documentSymbol", "/hierarchicalDocumentSymbolSupport"),
            related_information: has("publishDiagnostics", "/relatedInformation"),
            action_literals: has("codeAction", "/codeActionLiteralSupport"),
            label_offsets: has("signatureHelp", "/signatureInformation/parameterInformation/labelOffsetSupport"),
            rename_preparation: has("rename", "/prepareSupport"),
            later_kinds: markdown || has("documentSymbol", "/symbolKind/valueSet"),
            most_folds: document["foldingRange"]["rangeLimit"].as_u64().and_then(|most| most.try_into().ok()),
            snippets: document["completion"]["completionItem"]["snippetSupport"] == true,
            lens_refresh: declared["workspace"]["codeLens"]["refreshSupport"] == true,
            shows_documents: declared["window"]["showDocument"]["support"] == true,
        }
    }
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
        Self { timeout, prove: When::Saved, views: false, client: Capabilities::default() }
    }
}

impl Settings {
    pub fn new(params: &InitializeParams) -> Self {
        let options = params.initialization_options.as_ref().unwrap_or(&Value::Null);
        let views = options["views"] == true;
        // The transport has moved all capabilities there.
        let client = Capabilities::new(params.capabilities.experimental.as_ref().unwrap_or(&Value::Null), views);
        let mut settings = Self { views, client, ..Self::default() };
        settings.update(options);
        settings
    }

    /// A value that is missing or makes no sense leaves its setting as it is.
    pub fn update(&mut self, options: &Value) {
        self.timeout = options["timeout"].as_f64().and_then(engine::timeout).unwrap_or(self.timeout);
        self.prove = When::deserialize(&options["prove"]).unwrap_or(self.prove);
    }
}
