//! The tokens of classical B, in ASCII and Unicode, and how each is spelt in a message.

use std::fmt;
use std::sync::Arc;

use logos::{Lexer, Logos};
use unicode_normalization::UnicodeNormalization;

/// Words such as `card` and `floor` are names here, so that a machine may declare them.
#[derive(Logos, Clone, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0b\x0c\x1a\u{85}\u{a0}\u{ad}\u{2000}-\u{200d}\u{2028}\u{2029}\u{202f}\u{205f}\u{2060}\u{3000}\u{feff}]+")]
pub(super) enum Token {
    #[regex(r"[A-Za-z_]", name)]
    #[regex(r"[^\x00-\x7f]", name, priority = 0)]
    #[regex(r"`[^`\r\n]+`", |lexer| inside(lexer, "`", "`"))]
    #[token("ℕ", |_| word("NATURAL"))]
    #[regex("ℕ[₁1]", |_| word("NATURAL1"))]
    #[token("ℤ", |_| word("INTEGER"))]
    #[token("ℝ", |_| word("REAL"))]
    #[token("ℙ", |_| word("POW"))]
    #[regex("ℙ[₁1]", |_| word("POW1"))]
    #[token("∑", |_| word("SIGMA"))]
    #[token("∏", |_| word("PI"))]
    #[token("⋃", |_| word("UNION"))]
    #[token("⋂", |_| word("INTER"))]
    #[token("⊤", |_| word("btrue"))]
    #[token("⊥", |_| word("bfalse"))]
    Name(Arc<str>),
    #[regex(r"[0-9]+|0x[0-9a-fA-F]+", |lexer| word(lexer.slice()))]
    Integer(Arc<str>),
    #[regex(r"[0-9]+\.[0-9]+([eE][-+]?[0-9]+)?", |lexer| word(lexer.slice()))]
    Real(Arc<str>),
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#, |lexer| inside(lexer, "\"", "\"").map(|text| unescape(&text)))]
    #[regex(r"“[^”\r\n]*”", |lexer| inside(lexer, "“", "”"))]
    #[token("'''", |lexer| until(lexer, "'''").map(unescape))]
    #[token("```", |lexer| until(lexer, "```").map(unescape))]
    Text(Arc<str>),
    #[token("/*", |lexer| until(lexer, "*/").map(drop))]
    #[token("//", rest_of_line)]
    Comment,

    Keyword(Keyword),
    Clause(Clause),
    /// Stands before the arguments of one of ProB's external functions.
    External(Arc<str>),
    /// The invisible brackets round a definition's body or argument, where it is pasted.
    PasteOpen,
    PasteClose,
    /// What could not be read, and has been reported.
    Invalid,

    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token(",")]
    Comma,
    #[token(";")]
    Semicolon,
    #[regex(r"\||∣")]
    Bar,
    #[regex(r"\|\||∥|‖")]
    Parallel,
    #[regex(r"\.|·|•")]
    Dot,
    #[regex("'|’")]
    Quote,
    #[token("$0")]
    Before,
    #[regex(r"~|∼|⁻¹")]
    Tilde,
    #[regex("!|∀")]
    Forall,
    #[regex("#|∃")]
    Exists,
    #[regex("%|λ")]
    Lambda,
    #[token("¬")]
    Not,
    #[token("∅")]
    EmptySet,
    #[token("<>")]
    EmptySequence,
    #[regex(":=|≔")]
    Becomes,
    #[regex("::|:∈")]
    BecomesMember,
    #[regex("<--|←|⟵")]
    Returns,
    #[regex("==|≜|≙")]
    Defines,
    #[regex("&|∧")]
    And,
    #[token("∨")]
    Or,

    #[regex("=>|⇒|⟹", |_| Infix::Implies)]
    #[regex("<=>|⇔|⟺", |_| Infix::Equivalent)]
    #[token("=", |_| Infix::Equal)]
    #[regex("/=|≠", |_| Infix::NotEqual)]
    #[regex(":|∈", |_| Infix::In)]
    #[regex("/:|∉", |_| Infix::NotIn)]
    #[token("∋", |_| Infix::Contains)]
    #[regex("<:|⊆", |_| Infix::Subset)]
    #[regex("<<:|⊂|⊊", |_| Infix::StrictSubset)]
    #[regex("/<:|⊈", |_| Infix::NotSubset)]
    #[regex("/<<:|⊄", |_| Infix::NotStrictSubset)]
    #[token("⊇", |_| Infix::Superset)]
    #[token("⊃", |_| Infix::StrictSuperset)]
    #[token("<", |_| Infix::Less)]
    #[regex("<=|≤", |_| Infix::LessEqual)]
    #[token(">", |_| Infix::Greater)]
    #[regex(">=|≥", |_| Infix::GreaterEqual)]
    #[regex("<->|↔|⟷", |_| Infix::Arrow("<->"))]
    #[regex("<<->|\u{e100}", |_| Infix::Arrow("<<->"))]
    #[regex("<->>|\u{e101}", |_| Infix::Arrow("<->>"))]
    #[regex("<<->>|\u{e102}", |_| Infix::Arrow("<<->>"))]
    #[regex(r"\+->|⇸", |_| Infix::Arrow("+->"))]
    #[regex("-->|→|⟶", |_| Infix::Arrow("-->"))]
    #[regex(r">\+>|⤔", |_| Infix::Arrow(">+>"))]
    #[regex(">->|↣", |_| Infix::Arrow(">->"))]
    #[regex(r"\+->>|⤀", |_| Infix::Arrow("+->>"))]
    #[regex("-->>|↠", |_| Infix::Arrow("-->>"))]
    #[regex(r">\+>>|⤗", |_| Infix::Arrow(">+>>"))]
    #[regex(">->>|⤖", |_| Infix::Arrow(">->>"))]
    #[regex(r"\\/|∪", |_| Infix::Union)]
    #[regex(r"/\\|∩", |_| Infix::Intersection)]
    #[regex(r"\|->|↦", |_| Infix::Maplet)]
    #[regex(r"<\||◁", |_| Infix::KeepDomain)]
    #[regex(r"<<\||⩤|◀", |_| Infix::DropDomain)]
    #[regex(r"\|>|▷", |_| Infix::KeepRange)]
    #[regex(r"\|>>|⩥|▶", |_| Infix::DropRange)]
    #[regex("<\\+|\u{e103}|⋖|⊕", |_| Infix::Override)]
    #[regex("><|⊗", |_| Infix::DirectProduct)]
    #[token("∘", |_| Infix::ComposeBackwards)]
    #[regex(r"\^|⌒|⁀", |_| Infix::Concatenate)]
    #[regex("<-|⇽", |_| Infix::Append)]
    #[regex("->|⇾", |_| Infix::Prepend)]
    #[regex(r"/\|\\|↑", |_| Infix::Take)]
    #[regex(r"\\\|/|↓", |_| Infix::Drop)]
    #[regex(r"\.\.|‥", |_| Infix::Interval)]
    #[token("+", |_| Infix::Plus)]
    #[regex("-|−|–|‐|‑", |_| Infix::Minus)]
    #[regex(r"\\|∖", |_| Infix::Difference)]
    #[regex(r"\*|∗", |_| Infix::Times)]
    #[token("×", |_| Infix::Product)]
    #[regex("/|÷", |_| Infix::Divide)]
    #[regex(r"\*\*|˄", |_| Infix::Power)]
    Infix(Infix),
}

/// Declares an enum whose values each have a spelling.
macro_rules! spelt {
    ($name:ident { $($value:ident $text:literal $(| $other:literal)*,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum $name { $($value,)* }

        impl $name {
            pub(super) const WORDS: &[&str] = &[$($text,)*];

            pub(super) fn from_word(word: &str) -> Option<Self> {
                match word { $($text $(| $other)* => Some(Self::$value),)* _ => None }
            }

            pub(super) fn spelling(self) -> &'static str {
                match self { $(Self::$value => $text,)* }
            }
        }
    };
}

spelt!(Keyword {
    Any "ANY", Assert "ASSERT", Be "BE", Begin "BEGIN", Case "CASE", Choice "CHOICE", Do "DO", Either "EITHER",
    Else "ELSE", Elsif "ELSIF", End "END", If "IF", In "IN", Let "LET", LoopInvariant "the loop's INVARIANT", Of "OF",
    Or "OR", Pre "PRE", Select "SELECT", Skip "skip", Then "THEN", Var "VAR", Variant "VARIANT", When "WHEN",
    Where "WHERE", While "WHILE", Witness "WITNESS",
});

spelt!(Clause {
    Constraints "CONSTRAINTS", Sets "SETS", Freetypes "FREETYPES",
    Constants "CONSTANTS" | "CONCRETE_CONSTANTS" | "ABSTRACT_CONSTANTS" | "VISIBLE_CONSTANTS" | "HIDDEN_CONSTANTS",
    Properties "PROPERTIES",
    Variables "VARIABLES" | "ABSTRACT_VARIABLES" | "CONCRETE_VARIABLES" | "VISIBLE_VARIABLES" | "HIDDEN_VARIABLES",
    Invariant "INVARIANT", Assertions "ASSERTIONS", Initialisation "INITIALISATION" | "INITIALIZATION",
    Operations "OPERATIONS" | "EVENTS", Sees "SEES", Uses "USES", Includes "INCLUDES", Extends "EXTENDS",
    Promotes "PROMOTES", Definitions "DEFINITIONS", Refines "REFINES", Imports "IMPORTS",
    LocalOperations "LOCAL_OPERATIONS", Values "VALUES", Variant "VARIANT",
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Compose,
    ParallelProduct,
    Implies,
    Equivalent,
    Equal,
    NotEqual,
    In,
    NotIn,
    Contains,
    Subset,
    StrictSubset,
    NotSubset,
    NotStrictSubset,
    Superset,
    StrictSuperset,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Holds its ASCII spelling.
    Arrow(&'static str),
    Union,
    Intersection,
    Maplet,
    KeepDomain,
    DropDomain,
    KeepRange,
    DropRange,
    Override,
    DirectProduct,
    ComposeBackwards,
    Concatenate,
    Append,
    Prepend,
    Take,
    Drop,
    Interval,
    Plus,
    /// Subtraction or set difference, as the types decide.
    Minus,
    Difference,
    /// Multiplication or Cartesian product, as the types decide.
    Times,
    Product,
    Divide,
    Modulo,
    Power,
}

/// How tightly operators bind, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Composition,
    Implication,
    Junction,
    Equivalence,
    Comparison,
    Arrow,
    SetOperator,
    Interval,
    Sum,
    Product,
    Power,
    Sign,
}

impl Infix {
    pub(super) fn level(self) -> Level {
        use Infix::*;
        match self {
            Compose | ParallelProduct => Level::Composition,
            Implies => Level::Implication,
            Equivalent => Level::Equivalence,
            Equal | NotEqual | In | NotIn | Contains | Subset | StrictSubset | NotSubset | NotStrictSubset
            | Superset | StrictSuperset | Less | LessEqual | Greater | GreaterEqual => Level::Comparison,
            Arrow(_) => Level::Arrow,
            Union | Intersection | Maplet | KeepDomain | DropDomain | KeepRange | DropRange | Override
            | DirectProduct | ComposeBackwards | Concatenate | Append | Prepend | Take | Drop => Level::SetOperator,
            Interval => Level::Interval,
            Plus | Minus | Difference => Level::Sum,
            Times | Product | Divide | Modulo => Level::Product,
            Power => Level::Power,
        }
    }
}

impl Token {
    /// How the token changes the depth of nesting.
    pub(super) fn nesting(&self) -> isize {
        use Keyword::*;
        match self {
            Self::Open | Self::OpenBrace | Self::OpenSquare | Self::PasteOpen => 1,
            Self::Keyword(
                Any | Assert | Begin | Case | Choice | Either | If | Let | Pre | Select | Var | While | Witness,
            ) => 1,
            Self::Close | Self::CloseBrace | Self::CloseSquare | Self::PasteClose | Self::Keyword(End) => -1,
            _ => 0,
        }
    }

    pub(super) fn is_word(&self, word: &str) -> bool {
        matches!(self, Self::Name(name) if **name == *word)
    }
}

/// Only what the parser can say that it expected needs a spelling: what it found is quoted from the text.
impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelling = match self {
            Self::Keyword(Keyword::LoopInvariant) => "INVARIANT",
            Self::Keyword(keyword) => keyword.spelling(),
            Self::Open => "(",
            Self::Close => ")",
            Self::CloseBrace => "}",
            Self::CloseSquare => "]",
            Self::Semicolon => ";",
            Self::Bar => "|",
            Self::Dot => ".",
            Self::Becomes => ":=",
            Self::Infix(Infix::Equal) => "=",
            Self::Infix(Infix::In) => ":",
            Self::PasteClose => return write!(f, "the end of the definition"),
            _ => return Ok(()),
        };
        write!(f, "`{spelling}`")
    }
}

fn word(text: &str) -> Arc<str> {
    text.into()
}

/// A name goes on through the dots of renaming prefixes, and may end in primes.
fn name(lexer: &mut Lexer<'_, Token>) -> Option<Arc<str>> {
    let starts_name = |text: &str| text.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '`');
    if !starts_name(lexer.slice()) {
        return None;
    }
    loop {
        let rest = lexer.remainder();
        let is_inside = |c: char| (c.is_alphanumeric() && c != '¹') || c == '_' || ('\u{300}'..'\u{370}').contains(&c);
        lexer.bump(rest.len() - rest.trim_start_matches(is_inside).len());
        match lexer.remainder().strip_prefix('.') {
            Some(after) if after.starts_with(char::is_alphabetic) => lexer.bump(1),
            _ => break,
        }
    }
    let rest = lexer.remainder();
    let after_primes = rest.trim_start_matches(['\'', '′']);
    if !starts_name(after_primes) {
        lexer.bump(rest.len() - after_primes.len());
    }
    Some(if lexer.slice().is_ascii() { lexer.slice().into() } else { lexer.slice().nfc().collect::<String>().into() })
}

fn inside(lexer: &Lexer<'_, Token>, open: &str, close: &str) -> Option<Arc<str>> {
    Some(lexer.slice().strip_prefix(open)?.strip_suffix(close)?.into())
}

/// Takes the text up to and including `close`; where that is missing, all that is left.
fn until<'s>(lexer: &mut Lexer<'s, Token>, close: &str) -> Option<&'s str> {
    let rest = lexer.remainder();
    let content = rest.split_once(close).map(|(content, _)| content);
    lexer.bump(content.map_or(rest.len(), |content| content.len() + close.len()));
    content
}

fn rest_of_line(lexer: &mut Lexer<'_, Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
}

fn unescape(text: &str) -> Arc<str> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let (mut result, mut chars) = (String::new(), text.chars());
    while let Some(c) = chars.next() {
        match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, Some('n')) => result.push('\n'),
            (_, Some('r')) => result.push('\r'),
            (_, Some('t')) => result.push('\t'),
            (_, Some(escaped @ ('"' | '\'' | '\\'))) => result.push(escaped),
            (_, other) => result.extend(std::iter::once(c).chain(other)),
        }
    }
    result.into()
}
