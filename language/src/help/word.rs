//! What a reader tells the editor's help about its tokens and its predefined functions.

use crate::{Span, Specification};

#[derive(Clone, Copy)]
pub(crate) struct Word {
    pub class: WordClass,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WordClass {
    Name,
    /// The bracket of a call.
    OpenRound,
    OpenOther,
    Close,
    Comma,
    /// No bracket is open across it.
    StartsItem,
    Text,
    LineComment,
    BlockComment,
    Other,
}

impl Word {
    pub(crate) fn is_comment(&self) -> bool {
        matches!(self.class, WordClass::LineComment | WordClass::BlockComment)
    }

    /// Whether this is a comment or a string, with the cursor inside.
    pub(crate) fn is_prose_at(&self, offset: usize) -> bool {
        let end = self.span.end as usize + usize::from(self.class == WordClass::LineComment);
        (self.is_comment() || self.class == WordClass::Text) && (self.span.start as usize) < offset && offset < end
    }
}

impl Specification {
    /// Where the comments end that follow this place on its line.
    pub(crate) fn end_of_comments(&self, place: Span) -> u32 {
        let later = self.words().into_iter().filter(|own| own.is_comment() && own.span.start >= place.end);
        later.fold(place.end, |end, comment| {
            let gap = Span { start: end.min(comment.span.start), end: comment.span.start, ..place };
            let is_next = self.sources.text(gap).chars().all(|own| matches!(own, ' ' | '\t'));
            if is_next && !self.sources.text(comment.span).starts_with("///") { comment.span.end } else { end }
        })
    }
}

pub(crate) struct BuiltIn {
    pub name: &'static str,
    /// Ends in `...` if more of the last may follow.
    pub parameters: &'static [&'static str],
    pub meaning: &'static str,
}
