//! The words of a Z environment, each in one spelling.

use std::ops::Range;
use std::sync::Arc;

use logos::Logos;

use super::document::{is_live, line_end};
use super::symbols::{Fixity, canonical, is_reserved};
use crate::{FileId, Name, Span};

const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
/// Letters that make one name with the word after them.
const NAME_PREFIXES: [(&str, char); 5] =
    [("\\Delta", 'Δ'), ("\\Xi", 'Ξ'), ("\\Phi", 'Φ'), ("\\Psi", 'Ψ'), ("\\Omega", 'Ω')];

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(subpattern letter = r"[A-Za-z\u{c0}-\u{d6}\u{d8}-\u{f6}\u{f8}-\u{24f}]")]
enum Raw {
    #[regex(
        r"[ \t\r\n\f\u{a0}\u{feff}~&{]|\\[,;:! \t\r\n]|\\t[0-9]|\\t\{[0-9]+\}|\\q?quad|\\znewpage|\\zbreak",
        priority = 10
    )]
    #[regex(r"\\([Ll]abel|[hv]space\*?)\{[^{}]*\}|\\math(it|rm|sf|tt|bf)\{")]
    Blank,
    #[token("}")]
    EndOfGroup,
    #[token("%")]
    Percent,
    #[regex(r"\\\\(\[-?[0-9.]+[a-z][a-z]\])?|\\also", priority = 10)]
    Break,
    #[regex(r"((?&letter)|[ΔΞ])((?&letter)|[0-9]|\\_|_[A-Za-z]|_\{([A-Za-z]|[A-Za-z0-9][A-Za-z0-9]+)\})*")]
    Word,
    #[regex(r"\\[A-Za-z]+")]
    Command,
    #[regex(r"['?!′₀-₉]|_[0-9]|_\{[0-9]\}")]
    Stroke,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"[-+*.=<>]+")]
    Signs,
    #[regex(r"\^\{")]
    Superscript,
    #[regex(r"::=|:=|\\[^A-Za-z]|[^\\]", priority = 0)]
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::z) enum Class {
    Name,
    Number,
    /// One that stands apart from its name.
    Stroke,
    /// A line break.
    Break,
    Reserved,
    /// A bracket that opens declarations.
    OpensText,
    Operator(Fixity),
    /// A run of signs, which may be one declared operator or several symbols.
    Signs,
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::z) struct Token {
    pub class: Class,
    /// With `_` for `\_`, and its strokes.
    pub text: Arc<str>,
    pub span: Span,
    /// Without strokes, or a Delta before it.
    pub word: Span,
}

impl Token {
    pub(super) fn new(class: Class, text: &str, bytes: Range<usize>) -> Self {
        let (text, span) = (canonical(text), Span::new(FileId::ROOT, bytes));
        Self { class: if is_reserved(text) { Class::Reserved } else { class }, text: text.into(), span, word: span }
    }

    pub fn name(&self) -> Name {
        Name::new(self.text.clone(), self.word)
    }

    pub fn is(&self, text: &str) -> bool {
        *self.text == *text
    }
}

pub(in crate::z) fn is_stroke(own: char) -> bool {
    matches!(own, '\'' | '?' | '!') || SUBSCRIPTS.contains(&own)
}

pub(in crate::z) fn without_strokes(name: &str) -> &str {
    name.trim_end_matches(is_stroke)
}

/// A word as it is typed in LaTeX.
pub(in crate::z) fn in_latex(word: &str) -> String {
    let typed = |own: char| match (SUBSCRIPTS.iter().position(|digit| *digit == own), own) {
        (Some(digit), _) => format!("_{digit}"),
        (_, '_') if word != "\\_" => "\\_".to_owned(),
        _ => NAME_PREFIXES.iter().find(|prefix| prefix.1 == own).map_or(own.into(), |prefix| format!("{} ", prefix.0)),
    };
    word.chars().map(typed).collect()
}

pub(in crate::z) fn tokens(text: &str, range: Range<usize>) -> Vec<Token> {
    let (mut tokens, mut lexer) = (Vec::<Token>::new(), Raw::lexer(&text[range.clone()]));
    // For each brace that is open, whether it holds a superscript.
    let mut groups = Vec::new();
    while let Some(raw) = lexer.next() {
        let (slice, bytes) = (lexer.slice(), range.start + lexer.span().start..range.start + lexer.span().end);
        let token = |class, text: &str| Token::new(class, text, bytes.clone());
        let next = match raw {
            Ok(Raw::Blank) => {
                groups.extend(slice.ends_with('{').then_some(false));
                continue;
            }
            Ok(Raw::Percent) => {
                let end = if is_live(text, bytes.start) { bytes.end + 1 } else { line_end(text, bytes.start) };
                lexer.bump(end.min(range.end) - bytes.end);
                continue;
            }
            Ok(Raw::EndOfGroup) if groups.pop() == Some(true) => token(Class::Reserved, "\\esup"),
            Ok(Raw::EndOfGroup) => continue,
            Ok(Raw::Superscript) => {
                groups.push(true);
                token(Class::Reserved, "\\bsup")
            }
            Ok(Raw::Break) => token(Class::Break, if slice == "\\also" { slice } else { "\\\\" }),
            Ok(Raw::Word) => token(Class::Name, &slice.replace(['\\', '{', '}'], "")),
            Ok(Raw::Command) => token(Class::Name, slice),
            Ok(Raw::Stroke) => {
                let digit = slice.chars().find_map(|own| own.to_digit(10)).map(|own| SUBSCRIPTS[own as usize]);
                token(Class::Stroke, &digit.map_or_else(|| slice.replace('′', "'"), String::from))
            }
            Ok(Raw::Number) => token(Class::Number, slice),
            Ok(Raw::Signs) => token(Class::Signs, slice),
            Ok(Raw::Other) if slice == "\\#" || canonical(slice) != slice => token(Class::Name, slice),
            Ok(Raw::Other) | Err(()) => token(Class::Unknown, slice),
        };
        match tokens.last_mut().and_then(|last| Some((joined(last, &next)?, last))) {
            Some((both, last)) => *last = both,
            None => tokens.push(next),
        }
    }
    tokens
}

fn joined(last: &Token, next: &Token) -> Option<Token> {
    const LONGEST_NAME: usize = 1_000;
    let bytes = last.span.to(next.span).range();
    if next.class == Class::Name
        && !next.text.starts_with('\\')
        && let Some((_, letter)) = NAME_PREFIXES.iter().find(|prefix| last.is(prefix.0))
    {
        return Some(Token { word: next.word, ..Token::new(Class::Name, &format!("{letter}{}", next.text), bytes) });
    }
    let takes_stroke = match last.class {
        Class::Name => last.text.len() < LONGEST_NAME,
        _ => last.is("\\exists") && next.is("₁") || last.is("\\vdash") && next.is("?"),
    };
    (next.class == Class::Stroke && takes_stroke)
        .then(|| Token { word: last.word, ..Token::new(Class::Name, &format!("{}{}", last.text, next.text), bytes) })
}
