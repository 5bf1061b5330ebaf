//! Tokens. Prolog tells an operator from an atom by where it stands, so that is settled here too.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use logos::{Lexer, Logos};
use setspec_solver::Integer;
use unicode_normalization::UnicodeNormalization;

use super::operators::{self, Operator};
use super::quoted::{unescape, unquote};
use super::tree::{Place, Syntax};
use crate::limits::DIGITS;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[\s\u{feff}\u{200b}\u{1a}]+")]
#[logos(skip(r"%[^\r\n]*", allow_greedy = true))]
enum Raw {
    /// Whether it is closed.
    #[token("/*", block_comment)]
    Comment(bool),
    #[regex(r"[_\p{Lu}\p{Lt}][\p{L}\p{M}\p{Nd}_]*")]
    Variable,
    #[regex(r"[\p{Ll}\p{Lo}][\p{L}\p{M}\p{Nd}_]*")]
    #[token("!")]
    #[token(";")]
    Word,
    // Text pasted from a PDF has the minus sign or an en dash for `-`.
    #[regex(r"[-−–+*\\^<>=~:.?@#&$][-−–+*/\\^<>=~:.?@#&$]*")]
    #[regex(r"/([-−–+/\\^<>=~:.?@#&$][-−–+*/\\^<>=~:.?@#&$]*)?")]
    Symbol,
    #[regex(r"'([^'\\\r\n]|''|\\(x[0-9a-fA-F]+|[0-7]+)\\|\\[^\r]|\\\r\n?)*'")]
    Quoted,
    #[regex(r#""([^"\\\r\n]|""|\\(x[0-9a-fA-F]+|[0-7]+)\\|\\[^\r]|\\\r\n?)*""#)]
    Text,
    #[regex(r"[0-9]+(_[0-9]+)*", |_| 10)]
    #[regex(r"0x[0-9a-fA-F]+", |_| 16)]
    #[regex(r"0o[0-7]+", |_| 8)]
    #[regex(r"0b[01]+", |_| 2)]
    Digits(u32),
    #[regex(r"0'([^'\\\r\n]|''|\\[^\r\n])")]
    CharacterCode,
    #[regex(r"[0-9]+(\.[0-9]+([eE][-+]?[0-9]+)?|[eE][-+]?[0-9]+)")]
    Float,
    #[regex(r"[(\[{]")]
    Open,
    #[regex(r"[)\]}]")]
    Close,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
}

fn block_comment(lexer: &mut Lexer<Raw>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |end| end + 2));
    end.is_some()
}

#[derive(Debug)]
pub(super) struct Token {
    pub role: Role,
    pub place: Place,
}

#[derive(Debug)]
pub(super) enum Role {
    /// A variable, number, string or atom.
    Leaf(Syntax),
    /// A name with `(` directly after it.
    Functor(Arc<str>),
    Prefix(Operator),
    Infix(Operator),
    Postfix(Operator),
    /// A bracket, `,` or `|`.
    Mark(char),
    FullStop,
    Invalid(String),
}

pub(super) fn tokens(text: &str) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut lexer = Raw::lexer(text);
    while let Some(raw) = lexer.next() {
        let (spelling, mut place) = (lexer.slice(), Place::from(lexer.span()));
        let after_operand = tokens
            .last()
            .is_some_and(|last| matches!(last.role, Role::Leaf(_) | Role::Postfix(_) | Role::Mark(')' | ']' | '}')));
        let rest = lexer.remainder();
        let role = match raw {
            Ok(Raw::Comment(true)) => continue,
            Ok(Raw::Comment(false)) => Role::Invalid("This comment is never closed with `*/`.".into()),
            Ok(Raw::Variable) => Role::Leaf(Syntax::Variable(composed(spelling).into())),
            Ok(Raw::Symbol) if spelling == "." && ends_sentence(rest) => Role::FullStop,
            Ok(Raw::Symbol) if !spelling.is_ascii() => {
                name(&spelling.replace(['−', '–'], "-"), place, after_operand, rest)
            }
            Ok(Raw::Word | Raw::Symbol) => name(&composed(spelling), place, after_operand, rest),
            Ok(Raw::Quoted) => {
                unquote(spelling).map_or_else(bad_escape, |name| atom_or_functor(&composed(&name), place, rest))
            }
            Ok(Raw::Text) => unquote(spelling).map_or_else(bad_escape, |text| Role::Leaf(Syntax::Text(text.into()))),
            Ok(Raw::Digits(radix)) => {
                let sign = tokens.pop_if(|last| is_minus(last) && last.place.end == place.start);
                place.start = sign.as_ref().map_or(place.start, |sign| sign.place.start);
                integer(spelling, radix, sign.is_some())
            }
            Ok(Raw::CharacterCode) => character_code(spelling).unwrap_or_else(bad_escape),
            Ok(Raw::Float) => Role::Leaf(Syntax::Float),
            Ok(Raw::Open | Raw::Close | Raw::Comma | Raw::Bar) => Role::Mark(spelling.chars().next().unwrap_or(',')),
            Err(()) => Role::Invalid(stray(spelling.chars().next().unwrap_or(' '))),
        };
        if matches!(role, Role::Mark(')' | ']' | '}' | ',' | '|') | Role::FullStop)
            && let Some(last) = tokens.last_mut()
            && let Role::Prefix(operator) = &last.role
        {
            last.role = atom_or_functor(operator.name, last.place, "");
        }
        tokens.push(Token { role, place });
    }
    tokens
}

/// Each sentence that starts with `?-` and is not a command, which later ones might depend on.
pub(in crate::setlog) fn goals(text: &str) -> Vec<Range<usize>> {
    let tokens = tokens(text);
    let goal = |sentence: &[Token]| {
        let is_query = matches!(&sentence.first()?.role, Role::Prefix(operator) if operator.name == "?-");
        let is_formula = sentence.iter().any(|own| matches!(own.role, Role::Leaf(Syntax::Variable(_))));
        let end = sentence.last().filter(|own| is_query && is_formula && matches!(own.role, Role::FullStop))?;
        Some(sentence[0].place.start..end.place.end)
    };
    tokens.split_inclusive(|own| matches!(own.role, Role::FullStop)).filter_map(goal).collect()
}

/// An accent may be saved as a character of its own, and the name is still the same.
fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect() }
}

fn ends_sentence(rest: &str) -> bool {
    rest.chars().next().is_none_or(|next| next.is_whitespace() || matches!(next, '%' | '\u{1a}' | '\u{200b}'))
}

fn is_minus(token: &Token) -> bool {
    matches!(&token.role, Role::Prefix(operator) if operator.name == "-")
}

fn name(name: &str, place: Place, after_operand: bool, rest: &str) -> Role {
    let operator = match after_operand {
        _ if name == "?-" => operators::prefix(name).map(Role::Prefix),
        false if name == ":-" => operators::prefix(name).map(Role::Prefix),
        true => operators::infix(name).map(Role::Infix).or_else(|| operators::postfix(name).map(Role::Postfix)),
        false if rest.starts_with('(') => None,
        false => operators::prefix(name).map(Role::Prefix),
    };
    operator.unwrap_or_else(|| atom_or_functor(name, place, rest))
}

fn atom_or_functor(name: &str, name_place: Place, rest: &str) -> Role {
    match rest.starts_with('(') {
        true => Role::Functor(name.into()),
        false => Role::Leaf(Syntax::Call { name: name.into(), name_place, args: Vec::new() }),
    }
}

fn integer(spelling: &str, radix: u32, is_negative: bool) -> Role {
    let digits = spelling.get(if radix == 10 { 0 } else { 2 }..).unwrap_or_default().replace('_', "");
    match (digits.len() <= DIGITS).then(|| Integer::parse(&digits, radix)).flatten() {
        Some(integer) => Role::Leaf(Syntax::Integer(if is_negative { -&integer } else { integer })),
        None => Role::Invalid(format!("This number is past the limit of {DIGITS} digits.")),
    }
}

fn character_code(spelling: &str) -> Option<Role> {
    let character = unescape(spelling.strip_prefix("0'")?, '\'')?.chars().next()?;
    Some(Role::Leaf(Syntax::Integer(u64::from(character).into())))
}

fn bad_escape() -> Role {
    Role::Invalid("This has an escape that Prolog lacks. Write `\\\\` for a backslash.".into())
}

fn stray(character: char) -> String {
    let instead = match character {
        '\'' | '"' => return format!("This `{character}` is not closed on its line."),
        '‘' | '’' => "'",
        '“' | '”' => "\"",
        '≤' => "=<",
        '≥' => ">=",
        '≠' => "neq",
        '∈' => "in",
        '∉' => "nin",
        '∧' => "&",
        '∨' => "or",
        '∅' => "{}",
        '\u{1B}' => return crate::diagnostic::COLOUR_CODE.to_owned(),
        _ => return format!("{{log}} has no character `{}`.", character.escape_debug()),
    };
    format!("{{log}} has no character `{character}`. Write `{instead}`.")
}
