//! Errors and warnings: a short title, one plain sentence, a hint, and ways to mend the text.

use crate::Span;

/// What an escape character in a text most likely is.
pub(crate) const COLOUR_CODE: &str = "This is a terminal's colour code: save the text again without colours.";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    pub span: Span,
    /// A few words with a capital and no full stop: "Unknown name".
    pub title: String,
    /// A whole sentence that makes sense without the title: "Nothing is named `flor`."
    pub message: String,
    pub hint: Option<String>,
    /// Other places that explain it, each with a few words.
    pub related: Vec<(Span, String)>,
    pub fixes: Vec<Fix>,
}

/// A change that an editor offers as a quick fix.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn error(span: Span, title: impl Into<String>, message: impl Into<String>) -> Self {
        let (title, message) = (title.into(), message.into());
        Self { severity: Severity::Error, span, title, message, hint: None, related: Vec::new(), fixes: Vec::new() }
    }

    pub fn warning(span: Span, title: impl Into<String>, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, title, message) }
    }

    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(crate) fn with_related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    pub(crate) fn with_fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits: edits.into_iter().collect() });
        self
    }

    /// Offers to write `text` in place of what is marked.
    pub(crate) fn with_replacement(self, text: &str) -> Self {
        let edit = Edit::replace(self.span, text);
        self.with_fix(format!("Write `{text}`"), [edit])
    }

    /// Suggests the known name that is nearest to a misspelt one, if any is near. The earlier wins a tie.
    pub(crate) fn with_suggestion<'n>(self, written: &str, known: impl IntoIterator<Item = &'n str>) -> Self {
        const LONGEST_COMPARED: usize = 64;
        let length = written.chars().count();
        let allowed = length / 3;
        let distance = |name: &str| match name.eq_ignore_ascii_case(written) {
            true => 0,
            false if length > LONGEST_COMPARED || name.len().abs_diff(written.len()) > allowed + 1 => usize::MAX,
            false => strsim::osa_distance(name, written),
        };
        match known
            .into_iter()
            .filter(|name| *name != written)
            .map(|name| (distance(name), name))
            .min_by_key(|own| own.0)
        {
            Some((distance, name)) if distance <= allowed => {
                self.with_hint(format!("Did you mean `{name}`?")).with_replacement(name)
            }
            _ => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

pub(crate) fn syntax_error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(span, "Syntax error", message)
}

impl Edit {
    pub(crate) fn replace(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }

    pub(crate) fn before(span: Span, text: impl Into<String>) -> Self {
        Self::replace(Span { end: span.start, ..span }, text)
    }

    pub(crate) fn after(span: Span, text: impl Into<String>) -> Self {
        Self::replace(Span { start: span.end, ..span }, text)
    }
}

/// A short quotation on one line.
pub(crate) fn abridged(text: &str) -> String {
    const LONGEST: usize = 40;
    let words = text.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    let kept: String = words.take(LONGEST + 1).collect();
    if kept.chars().count() > LONGEST { kept.chars().take(LONGEST - 1).chain(['…']).collect() } else { kept }
}
