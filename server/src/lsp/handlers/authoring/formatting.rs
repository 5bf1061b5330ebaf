//! `textDocument/formatting`.

use setspec_language::{Edit, FileId, Span, Spelling};
use tower_lsp::lsp_types::TextEdit;

use crate::lsp::documents::analysis::Analysis;

/// `None` for a notation without a formatter, or for text with a syntax error, which the author sees marked already.
pub fn edits(analysis: &Analysis, spelling: Spelling) -> Option<Vec<TextEdit>> {
    let old = &*analysis.spec.sources.files().first()?.text;
    let new = analysis.spec.notation.profile().formatter?(old, spelling).ok()?;
    Some(Vec::from_iter(difference(old, &new).map(|edit| super::text_edit(analysis, edit))))
}

/// One edit that leaves out the whole lines with which both texts start and end, so that marks there stay put.
fn difference(old: &str, new: &str) -> Option<Edit> {
    let shared = |(own, other): (&str, &str)| (own == other).then_some(own.len());
    let start: usize = old.split_inclusive('\n').zip(new.split_inclusive('\n')).map_while(shared).sum();
    let (old, new) = (&old[start..], &new[start..]);
    let end: usize = old.split_inclusive('\n').rev().zip(new.split_inclusive('\n').rev()).map_while(shared).sum();
    let span = Span::new(FileId::ROOT, start..start + old.len() - end);
    (old != new).then(|| Edit { span, text: new[..new.len() - end].to_owned() })
}
