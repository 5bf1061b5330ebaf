//! What a reader tells the editor's help about its tokens and its predefined functions.

use crate::Span;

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

pub(crate) struct BuiltIn {
    pub name: &'static str,
    /// Ends in `...` if more of the last may follow.
    pub parameters: &'static [&'static str],
    pub meaning: &'static str,
}
