//! The kinds of token, their spellings, and how tightly each operator binds.

use logos::{Lexer, Logos};

use crate::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// The other spellings of `-`, `'` and `*` are those that text pasted from a PDF has.
#[rustfmt::skip]
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{FEFF}\u{200B}\u{2060}]+")]
pub(crate) enum TokenKind {
    #[regex(r"//[^\r\n]*", allow_greedy = true)] LineComment,
    #[token("/*", block_comment)] BlockComment,
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*", priority = 1)] Name,
    #[regex("[0-9]+")] Number,
    #[regex(r#"["“][^"”\r\n]*["”]"#)] Text,

    #[token("use")] Use,
    #[token("given")] Given,
    #[token("enum")] Enum,
    #[token("def")] Def,
    #[token("lemma")] Lemma,
    #[token("find")] Find,
    #[token("machine")] Machine,
    #[token("end")] End,
    #[token("const")] Const,
    #[token("axiom")] Axiom,
    #[token("var")] Var,
    #[token("invariant")] Invariant,
    #[token("init")] Init,
    #[token("op")] Op,
    #[token("simulate")] Simulate,
    #[token("with")] With,
    #[token("from")] From,
    #[token("do")] Do,
    #[token("expect")] Expect,

    // Names everywhere but in the one place where each has a meaning.
    Record,
    Includes,
    Refines,
    For,
    /// The `with` of a changed record.
    Changing,
    /// The `->` before an operation's outputs.
    Gives,

    #[token("forall")] #[token("∀")] Forall,
    #[token("exists")] #[token("∃")] Exists,
    #[token("let")] Let,
    #[token("if")] If,
    #[token("then")] Then,
    #[token("else")] Else,
    #[token("true")] True,
    #[token("false")] False,
    #[token("Int")] #[token("ℤ")] Int,
    #[token("Nat")] #[token("ℕ")] Nat,
    #[token("Bool")] Bool,
    #[token("Set")] Set,
    #[token("∅")] EmptySet,
    #[token("_")] Wildcard,

    #[token("<=>")] #[token("⇔")] #[token("⟺")] Iff,
    #[token("=>")] #[token("⇒")] #[token("⟹")] Implies,
    #[token("or")] #[token("∨")] Or,
    #[token("&")] #[token("and")] #[token("∧")] And,
    #[token("not")] #[token("¬")] Not,
    #[token("=")] Equal,
    #[token("/=")] #[token("!=")] #[token("≠")] #[token("=\u{338}")] NotEqual,
    #[token("<")] Less,
    #[token("<=")] #[token("≤")] #[token("⩽")] LessEqual,
    #[token(">")] Greater,
    #[token(">=")] #[token("≥")] #[token("⩾")] GreaterEqual,
    #[token("in")] #[token("∈")] In,
    #[token("notin")] #[token("∉")] #[token("∈\u{338}")] NotIn,
    #[token("<:")] #[token("⊆")] Subset,
    #[token("/<:")] #[token("⊈")] #[token("⊆\u{338}")] NotSubset,
    #[token("<<:")] #[token("⊂")] ProperSubset,
    #[token("<->")] #[token("↔")] Relations,
    #[token("+->")] #[token("⇸")] PartialFunctions,
    #[token("-->")] #[token("→")] TotalFunctions,
    #[token(">+>")] #[token("⤔")] PartialInjections,
    #[token(">->")] #[token("↣")] TotalInjections,
    #[token("+->>")] #[token("⤀")] PartialSurjections,
    #[token("-->>")] #[token("↠")] TotalSurjections,
    #[token(">->>")] #[token("⤖")] Bijections,
    #[token("|->")] #[token("↦")] Maplet,
    #[token("\\/")] #[token("∪")] Union,
    #[token("/\\")] #[token("∩")] Intersection,
    #[token("\\")] #[token("∖")] Difference,
    #[token("<+")] #[token("⊕")] Override,
    #[token("<|")] #[token("◁")] KeepDomain,
    #[token("<<|")] #[token("⩤")] DropDomain,
    #[token("|>")] #[token("▷")] KeepRange,
    #[token("|>>")] #[token("⩥")] DropRange,
    #[token(";")] #[token("⨾")] Compose,
    #[token("..")] #[token("‥")] Interval,
    #[token("+")] Plus,
    #[token("-")] #[token("−")] #[token("–")] #[token("‐")] #[token("‑")] #[token("‒")] Minus,
    #[token("^")] Join,
    #[token("**")] Power,
    #[token("*")] #[token("×")] #[token("∗")] Times,
    #[token("/")] Divide,
    #[token("mod")] Modulo,
    #[token("~")] #[token("∼")] Inverse,
    #[token("'")] #[token("′")] #[token("’")] Prime,

    #[token("(")] OpenRound,
    #[token(")")] CloseRound,
    #[token("[")] OpenSquare,
    #[token("]")] CloseSquare,
    #[token("{")] OpenCurly,
    #[token("}")] CloseCurly,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token(":")] Colon,
    #[token("|")] #[token("∣")] Bar,
    #[token("==")] Defines,

    /// An operator of B or of a programming language, which the lexer reports and reads as ours.
    #[token("/:")] #[token("&&")] #[token("||")] #[token("<>")] #[token("=<")] #[token(":=")] #[token("==>")]
    #[token("<==>")] #[token("->")] #[token("%")] #[token("...")] #[token("…")] #[token("!")] #[token("⌢")]
    #[token("<<")]
    Foreign,
    /// What has no meaning. The lexer has reported it.
    Invalid,
}

/// A comment that is never closed runs to the end of the text.
fn block_comment(lexer: &mut Lexer<TokenKind>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find("*/").map_or(rest.len(), |end| end + 2));
}

/// The levels of the operators, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Arrow,
    Maplet,
    Sets,
    Interval,
    Sum,
    Product,
    Negation,
    Power,
}

impl TokenKind {
    /// The level of an infix operator. `:` and `==` are comparisons so that the error on them can name the right one.
    pub fn level(self) -> Option<Level> {
        use TokenKind::*;
        Some(match self {
            Iff => Level::Iff,
            Implies => Level::Implies,
            Or => Level::Or,
            And => Level::And,
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | In | NotIn | Subset | NotSubset
            | ProperSubset | Colon | Defines => Level::Comparison,
            Relations | PartialFunctions | TotalFunctions | PartialInjections | TotalInjections
            | PartialSurjections | TotalSurjections | Bijections => Level::Arrow,
            Maplet => Level::Maplet,
            Union | Intersection | Difference | Override | KeepDomain | DropDomain | KeepRange | DropRange
            | Compose => Level::Sets,
            Interval => Level::Interval,
            Plus | Minus | Join => Level::Sum,
            Power => Level::Power,
            Times | Divide | Modulo => Level::Product,
            _ => return None,
        })
    }

    /// Whether it starts an item or a machine's member, or ends a machine.
    pub fn starts_item(self) -> bool {
        use TokenKind::*;
        matches!(self, Use | Given | Enum | Record | Def | Lemma | Find | Machine | End) || self.starts_member()
    }

    /// Whether it starts what only a machine can hold.
    pub fn starts_member(self) -> bool {
        use TokenKind::*;
        matches!(self, Includes | Const | Axiom | Var | Invariant | Init | Op | Simulate)
    }

    pub fn starts_scenario_line(self) -> bool {
        matches!(self, Self::With | Self::From | Self::Do | Self::Expect)
    }

    /// Whether an operand can end with it.
    pub fn ends_operand(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Number | Text | True | False | Int | Nat | Bool | EmptySet | Wildcard | Inverse | Prime)
            || self.is_closing()
    }

    pub fn closer(self) -> Option<Self> {
        match self {
            Self::OpenRound => Some(Self::CloseRound),
            Self::OpenSquare => Some(Self::CloseSquare),
            Self::OpenCurly => Some(Self::CloseCurly),
            _ => None,
        }
    }

    pub fn is_closing(self) -> bool {
        matches!(self, Self::CloseRound | Self::CloseSquare | Self::CloseCurly)
    }
}
