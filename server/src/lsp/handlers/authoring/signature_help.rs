//! `textDocument/signatureHelp`.

use setspec_language::editor;
use tower_lsp::lsp_types::*;

use crate::lsp::documents::analysis::Analysis;

pub fn at(analysis: &Analysis, position: Position) -> Option<SignatureHelp> {
    let signature = editor::signature(&analysis.spec, analysis.offset(position))?;
    let column = |byte: usize| signature.label.get(..byte).unwrap_or_default().encode_utf16().count() as u32;
    let parameters = signature.parameters.iter().map(|bytes| ParameterInformation {
        label: ParameterLabel::LabelOffsets([column(bytes.start), column(bytes.end)]),
        documentation: None,
    });
    let (parameters, active_parameter) = (Some(parameters.collect()), Some(signature.active as u32));
    let only = SignatureInformation {
        label: signature.label,
        documentation: signature.doc.map(super::plain),
        parameters,
        active_parameter,
    };
    Some(SignatureHelp { signatures: vec![only], active_signature: Some(0), active_parameter })
}
