//! The parameters of the call that a cursor is in.

use std::ops::Range;

use super::describe::{call_text, head};
use super::word::{BuiltIn, Word, WordClass};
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

pub(crate) fn signature(
    spec: &Specification,
    words: &[Word],
    built_ins: &[BuiltIn],
    offset: usize,
) -> Option<Signature> {
    let before = words[..words.partition_point(|word| word.span.end as usize <= offset)].iter().rev();
    let mut before = before.filter(|word| !word.is_comment()).peekable();
    let (mut depth, mut commas) = (0usize, 0);
    while let Some(word) = before.next().filter(|word| word.class != WordClass::StartsItem) {
        match word.class {
            WordClass::Close => depth += 1,
            WordClass::OpenRound | WordClass::OpenOther if depth > 0 => depth -= 1,
            WordClass::OpenRound | WordClass::OpenOther => {
                let callee = before
                    .peek()
                    .filter(|callee| word.class == WordClass::OpenRound && callee.class == WordClass::Name);
                if let Some(signature) = callee.and_then(|callee| of_callee(spec, callee, built_ins, commas)) {
                    return Some(signature);
                }
                commas = 0;
            }
            WordClass::Comma if depth == 0 => commas += 1,
            _ => {}
        }
    }
    None
}

fn of_callee(spec: &Specification, callee: &Word, built_ins: &[BuiltIn], commas: usize) -> Option<Signature> {
    // A renaming prefix is no part of a reference, so this looks at the word's end.
    let ((label, parameters), doc) = match spec.index.at(FileId::ROOT, callee.span.end as usize - 1) {
        Some(found) if spec.index.symbol(found.symbol).name_span == callee.span => return None,
        Some(found) => (head(spec, found.symbol), spec.index.symbol(found.symbol).doc.clone()),
        None => {
            let built_in = built_ins.iter().find(|built_in| built_in.name == spec.sources.text(callee.span))?;
            (call_text(built_in.name, built_in.parameters), Some(built_in.meaning.to_owned()))
        }
    };
    Some(Signature { active: commas.min(parameters.len().checked_sub(1)?), label, parameters, doc })
}
