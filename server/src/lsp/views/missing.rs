//! The words and the fix for missing invariants, which lenses, hovers and code actions share.

use tower_lsp::lsp_types::{TextEdit, WorkspaceEdit};

use crate::engine::Outcome;
use crate::lsp::proofs::verdicts::{Strengthening, Verdicts};

pub const FIX_TITLE: &str = "Add the missing invariant";

pub fn fix(verdicts: &Verdicts, outcome: Outcome) -> Option<WorkspaceEdit> {
    let Strengthening::Found(_, edit) = verdicts.strengthening(outcome)? else { return None };
    let edit = TextEdit::new(verdicts.analysis.range(edit.span), edit.text.clone());
    Some(WorkspaceEdit::new([(verdicts.analysis.uri.clone(), vec![edit])].into()))
}

/// For a search that takes long.
pub fn progress(search: &Strengthening) -> Option<String> {
    let Strengthening::Running(_, Some((round, rounds))) = search else { return None };
    Some(format!("Looking for a missing invariant: round {round} of {rounds}"))
}
