//! `textDocument/codeAction`: the fixes of errors and warnings, guards for ill-defined terms, missing
//! invariants, and respelling.

use setspec_language::{FileId, Fix, Span, Spelling, editor};
use tower_lsp::lsp_types::*;

use super::formatting;
use crate::engine::{Tone, Verdict};
use crate::lsp::documents::analysis::Analysis;
use crate::lsp::proofs::verdicts::Verdicts;
use crate::lsp::settings::Settings;
use crate::lsp::views::{diagnostics, missing};

/// The command that stands for an action, in a client that knows only commands. Its argument is the edit.
pub const APPLY: &str = "setspec.applyEdit";

pub fn within(verdicts: &Verdicts, params: &CodeActionParams, settings: &Settings) -> Option<CodeActionResponse> {
    let asks_for = |kind: CodeActionKind| params.context.only.as_ref().map(|only| only.contains(&kind));
    let mut actions = Vec::new();
    if asks_for(CodeActionKind::QUICKFIX) != Some(false) {
        actions.extend(quick_fixes(verdicts, params.range));
    }
    // Editors ask at every move of the cursor, which is too often to format the file twice.
    if asks_for(CodeActionKind::SOURCE).unwrap_or(params.context.trigger_kind == Some(CodeActionTriggerKind::INVOKED)) {
        actions.extend(respellings(&verdicts.analysis));
    }
    let offer = |action: CodeAction| match settings.client.action_literals {
        true => action.into(),
        false => Command::new(action.title, APPLY.to_owned(), Some(vec![serde_json::json!(action.edit)])).into(),
    };
    Some(actions.into_iter().map(offer).collect())
}

fn quick_fixes(verdicts: &Verdicts, range: Range) -> Vec<CodeAction> {
    let analysis = &*verdicts.analysis;
    let (start, end) = (analysis.offset(range.start), analysis.offset(range.end));
    let is_in_range =
        |span: Span| span.file == FileId::ROOT && span.start as usize <= end && start <= span.end as usize;
    let mut actions = Vec::new();
    for mistake in analysis.spec.diagnostics.iter().chain(&verdicts.warnings).filter(|own| is_in_range(own.span)) {
        actions.extend(mistake.fixes.iter().map(|fix| CodeAction {
            diagnostics: Some(vec![diagnostics::of_mistake(analysis, mistake)]),
            is_preferred: Some(mistake.fixes.len() == 1),
            ..action(analysis, fix)
        }));
    }
    for outcome in verdicts.outcomes().filter(|own| own.verdict() == Verdict::Undefined && own.basis.is_none()) {
        let Some(condition) = outcome.explanation().and_then(|explanation| explanation.condition) else { continue };
        if is_in_range(condition.span) || is_in_range(diagnostics::place(analysis, outcome)) {
            let guards = editor::guards(&analysis.spec, &condition).into_iter().map(|fix| action(analysis, &fix));
            actions.extend(guards.filter(|guard| !actions.contains(guard)).collect::<Vec<_>>());
        }
    }
    for outcome in verdicts.outcomes().filter(|own| own.tone() == Tone::Bad) {
        let broken = outcome.invariant().map(|own| own.expr.span());
        let mut places =
            [diagnostics::place(analysis, outcome), outcome.obligation.item.span].into_iter().chain(broken);
        let fix = places.any(is_in_range).then(|| missing::fix(verdicts, outcome)).flatten();
        actions.extend(fix.map(|own| quick_fix(missing::FIX_TITLE, own)).filter(|own| !actions.contains(own)));
    }
    actions
}

fn action(analysis: &Analysis, fix: &Fix) -> CodeAction {
    let edit = super::workspace_edit(fix.edits.iter().map(|edit| (analysis.location(edit.span), edit.text.clone())));
    quick_fix(&fix.title, edit)
}

fn quick_fix(title: &str, edit: WorkspaceEdit) -> CodeAction {
    CodeAction {
        title: title.to_owned(),
        kind: Some(CodeActionKind::QUICKFIX),
        edit: Some(edit),
        ..CodeAction::default()
    }
}

fn respellings(analysis: &Analysis) -> impl Iterator<Item = CodeAction> {
    let choices = [("Format with Unicode symbols", Spelling::Unicode), ("Format with ASCII symbols", Spelling::Ascii)];
    choices.into_iter().filter_map(|(title, spelling)| {
        let edits = formatting::edits(analysis, spelling).filter(|edits| !edits.is_empty())?;
        let edit = Some(WorkspaceEdit::new([(analysis.uri.clone(), edits)].into()));
        Some(CodeAction { title: title.to_owned(), kind: Some(CodeActionKind::SOURCE), edit, ..CodeAction::default() })
    })
}
