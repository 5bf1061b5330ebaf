//! The syntax tree. A name is its span, and operators of one level form one flat chain, so the tree is never deeper
//! than a small multiple of the nesting limit.

use super::{Level, Token, TokenKind};
use crate::{Diagnostic, Span};

pub(crate) struct Tree {
    pub items: Vec<Item>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) struct Item {
    pub keyword: Token,
    /// Empty where it is missing; the keyword for an item that has none.
    pub name: Span,
    pub span: Span,
    /// Up to the next item, so that it covers a cursor after half-typed text.
    pub reach: Span,
    pub doc: Option<String>,
    pub health: Health,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Health {
    Sound,
    /// It has errors, but what was meant is plain.
    Mended,
    /// Its tree is a guess, so errors found in the tree would mislead.
    Guessed,
}

pub(crate) enum Content {
    /// The path, with its quotation marks.
    Use(Option<Span>),
    Given(Vec<Span>),
    Enum(Vec<Variant>),
    /// A `def`, `lemma`, `find`, `axiom`, `invariant`, `init` or `op`.
    Formula(Header, Node),
    /// A `const`, a `var`, the fields of a `record`, or the copies of an `includes`.
    Declarations(Vec<Declaration>),
    Scenario(Vec<Line>),
    /// With the name of the machine that it refines.
    Machine(Vec<Item>, Option<Span>),
}

/// What stands between an item's name and its formula.
#[derive(Default)]
pub(crate) struct Header {
    pub types: Vec<Span>,
    pub parameters: Vec<Declaration>,
    pub outputs: Vec<Declaration>,
}

pub(crate) struct Variant {
    pub name: Span,
    pub fields: Vec<Node>,
}

/// `x, y: D`.
pub(crate) struct Declaration {
    pub patterns: Vec<Pattern<Span>>,
    pub set: Node,
}

/// `x`, or `(k, v)` for the parts of a tuple.
#[derive(Clone)]
pub(crate) enum Pattern<T> {
    Name(T),
    Tuple(Vec<Self>, Span),
}

impl<T: Copy> Pattern<T> {
    pub fn names(&self) -> Vec<T> {
        match self {
            Self::Name(name) => vec![*name],
            Self::Tuple(parts, _) => parts.iter().flat_map(Self::names).collect(),
        }
    }
}

impl Declaration {
    pub fn names(&self) -> impl Iterator<Item = Span> {
        self.patterns.iter().flat_map(Pattern::names)
    }
}

/// A scenario's `with`, `from`, `do` or `expect`.
pub(crate) struct Line {
    pub keyword: Token,
    pub formula: Node,
}

pub(crate) struct Node {
    pub span: Span,
    pub form: Form,
}

pub(crate) enum Form {
    /// What the parser has reported as absent or meaningless.
    Missing,
    /// A name, a number or a reserved word.
    Atom(Token),
    Primed(Span),
    /// In round brackets: one is a group, more are a tuple.
    Round(Vec<Node>),
    Listed(Vec<Node>),
    Sequence(Vec<Node>),
    /// `field: value`, with its colon.
    Labelled(Span, Token, Box<Node>),
    /// `record with field: value, ...`
    Changed(Box<Node>, Vec<Node>),
    /// `e for decls | P`, whose body is `e`.
    Each(Box<Binder>, Option<Box<Node>>),
    Prefix(Token, Box<Node>),
    /// There is one operand more than there are operators.
    Chain(Level, Vec<Node>, Vec<Token>),
    Suffixed(Box<Node>, Vec<Suffix>),
    If(Box<[Node; 3]>),
    Binder(Box<Binder>),
    /// A formula, and what the parser could make of the text after an error in it.
    Fragments(Vec<Node>),
}

/// A quantifier, a comprehension (whose keyword is its `{`), or a `let` (whose one declaration has a value for its set).
pub(crate) struct Binder {
    pub keyword: Token,
    pub declarations: Vec<Declaration>,
    pub body: Node,
    /// Where the token after the body starts.
    pub reach: u32,
}

/// `(arguments)`, `[set]`, `~`, or `.name` with the name as its argument.
pub(crate) struct Suffix {
    pub opening: Token,
    pub args: Vec<Node>,
    pub span: Span,
}

impl Node {
    pub fn is_wildcard(&self) -> bool {
        matches!(self.form, Form::Atom(Token { kind: TokenKind::Wildcard, .. }))
    }

    pub fn children(&self) -> Vec<&Self> {
        match &self.form {
            Form::Missing | Form::Atom(_) | Form::Primed(_) => Vec::new(),
            Form::Round(nodes)
            | Form::Listed(nodes)
            | Form::Sequence(nodes)
            | Form::Chain(_, nodes, _)
            | Form::Fragments(nodes) => nodes.iter().collect(),
            Form::Prefix(_, operand) | Form::Labelled(_, _, operand) => vec![operand],
            Form::Changed(record, fields) => [&**record].into_iter().chain(fields).collect(),
            Form::Each(binder, condition) => binder
                .declarations
                .iter()
                .map(|own| &own.set)
                .chain([&binder.body])
                .chain(condition.as_deref())
                .collect(),
            Form::Suffixed(base, suffixes) => {
                [&**base].into_iter().chain(suffixes.iter().flat_map(|own| &own.args)).collect()
            }
            Form::If(parts) => parts.iter().collect(),
            Form::Binder(binder) => binder.declarations.iter().map(|own| &own.set).chain([&binder.body]).collect(),
        }
    }
}
