//! The part of a hover that says what a name or an operator is.

use setspec_language::{Span, Specification, editor};

use super::markdown::{block, prose};

/// On an item's own heading the declaration is in plain sight, so only its documentation is added. A Z schema, which
/// takes several lines, is shown expanded there too.
pub fn at(spec: &Specification, offset: usize, is_heading: bool) -> Option<(Span, String)> {
    let description = editor::describe(spec, offset)?;
    let code = (!is_heading || description.code.contains('\n'))
        .then(|| block(spec.notation.profile().language_id, &description.code));
    let paragraphs = description.text.iter().flat_map(|text| text.split("\n\n")).map(|paragraph| {
        // At the start of a line these would make a list, which swallows what follows it.
        let text = prose(paragraph.trim());
        if text.starts_with(['-', '+', '=']) { format!("\\{text}") } else { text }
    });
    let parts: Vec<_> = code.into_iter().chain(paragraphs).collect();
    (!parts.is_empty()).then(|| (description.span, parts.join("\n\n")))
}
