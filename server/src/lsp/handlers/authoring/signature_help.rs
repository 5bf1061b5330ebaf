//! `textDocument/signatureHelp`.

use setspec_language::editor;
use tower_lsp::lsp_types::*;

use crate::lsp::documents::analysis::Analysis;
use crate::lsp::settings::Settings;

pub fn at(analysis: &Analysis, position: Position, Settings { client, .. }: &Settings) -> Option<SignatureHelp> {
    let signature = editor::signature(&analysis.spec, analysis.offset(position))?;
    let column = |byte: usize| signature.label.get(..byte).unwrap_or_default().encode_utf16().count() as u32;
    let parameters = signature.parameters.iter().map(|bytes| ParameterInformation {
        label: match client.label_offsets {
            true => ParameterLabel::LabelOffsets([column(bytes.start), column(bytes.end)]),
            false => ParameterLabel::Simple(signature.label.get(bytes.clone()).unwrap_or_default().to_owned()),
        },
        documentation: None,
    });
    let (parameters, active_parameter) = (Some(parameters.collect()), Some(signature.active as u32));
    let only = SignatureInformation {
        label: signature.label,
        documentation: signature.doc.map(|doc| super::plain(doc, client)),
        parameters,
        active_parameter,
    };
    Some(SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter })
}
