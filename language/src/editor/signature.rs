//! The parameters of the call that a cursor is in.

use std::ops::Range;

use super::describe::{call_text, head};
use super::root_tokens;
use crate::sets::BUILT_INS;
use crate::sets::syntax::{Kind, Token};
use crate::{FileId, Specification};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signature {
    pub label: String,
    /// Bytes of the label.
    pub parameters: Vec<Range<usize>>,
    pub active: usize,
    /// Plain text.
    pub doc: Option<String>,
}

pub fn signature(spec: &Specification, offset: usize) -> Option<Signature> {
    let tokens = root_tokens(spec).tokens;
    let before = &tokens[..tokens.partition_point(|token| token.span.end as usize <= offset)];
    let (mut depth, mut commas) = (0usize, 0);
    for (position, token) in before.iter().enumerate().rev().take_while(|(_, token)| !token.kind.starts_item()) {
        match token.kind {
            kind if kind.is_closing() => depth += 1,
            kind if kind.closer().is_some() && depth > 0 => depth -= 1,
            kind if kind.closer().is_some() => {
                let callee = before[..position]
                    .last()
                    .filter(|callee| kind == Kind::OpenRound && matches!(callee.kind, Kind::Name | Kind::Set));
                if let Some(signature) = callee.and_then(|callee| of_callee(spec, *callee, commas)) {
                    return Some(signature);
                }
                commas = 0;
            }
            Kind::Comma if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}

fn of_callee(spec: &Specification, callee: Token, commas: usize) -> Option<Signature> {
    let ((label, parameters), doc) = match spec.index.at(FileId::ROOT, callee.span.start as usize) {
        Some(found) if spec.index.symbol(found.symbol).name_span == callee.span => return None,
        Some(found) => (head(spec, found.symbol), spec.index.symbol(found.symbol).doc.clone()),
        None => {
            let built_in = BUILT_INS.iter().find(|built_in| built_in.name == spec.sources.text(callee.span))?;
            (call_text(built_in.name, built_in.parameters), Some(built_in.meaning.to_owned()))
        }
    };
    Some(Signature { active: commas.min(parameters.len().checked_sub(1)?), label, parameters, doc })
}
