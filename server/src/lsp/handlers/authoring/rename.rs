//! `textDocument/prepareRename` and `textDocument/rename`, in every file that can use the name.

use setspec_language::editor;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{Position, PrepareRenameResponse, RenameParams, WorkspaceEdit};

use super::references::in_order;
use crate::lsp::documents::analysis::Analysis;
use crate::lsp::documents::project::Project;

/// LSP's code for a request that is well formed and cannot be met.
const REQUEST_FAILED: i64 = -32803;

pub fn prepare(analysis: &Analysis, position: Position) -> Option<PrepareRenameResponse> {
    let name = super::name_at(analysis, position).filter(|name| editor::is_renamable(&analysis.spec, name.symbol))?;
    Some(PrepareRenameResponse::Range(analysis.range(name.span)))
}

/// A clash in any one file refuses the whole rename.
pub fn edit(project: &Project, params: &RenameParams) -> Result<Option<WorkspaceEdit>> {
    let place = &params.text_document_position;
    let Some(asked) = project.document(&place.text_document.uri) else { return Ok(None) };
    let Some(name) = super::name_at(asked, place.position) else { return Ok(None) };
    let (mut places, mut spelling) = (Vec::new(), params.new_name.clone());
    for (analysis, symbol) in project.knowing(asked, name.symbol) {
        let edits = editor::rename(&analysis.spec, symbol, &params.new_name).map_err(|refusal| {
            let file = analysis
                .spec
                .sources
                .files()
                .first()
                .and_then(|root| root.path.file_name())
                .filter(|_| analysis.uri != asked.uri);
            let message = file.map_or_else(|| refusal.clone(), |file| format!("In {}: {refusal}", file.display()));
            Error { message: message.into(), ..Error::new(ErrorCode::ServerError(REQUEST_FAILED)) }
        })?;
        places.extend(edits.iter().map(|edit| analysis.location(edit.span)));
        spelling = edits.into_iter().next().map_or(spelling, |edit| edit.text);
    }
    Ok(Some(super::workspace_edit(in_order(places).into_iter().map(|place| (place, spelling.clone())))))
}
