//! Prolog terms, with just enough syntax for generated text and printed values.

use std::fmt;
use std::iter::Peekable;
use std::vec::IntoIter;

/// A list is a call of `[]`, and braces are a call of `{}`.
#[derive(Clone, Debug)]
pub enum Term {
    Int(i128),
    Variable(String),
    Call(String, Vec<Term>),
}

/// Loosest first. All group to the right, so a text has brackets wherever that would matter.
const INFIX: &[&[&str]] = &[
    &["implies", "nimplies"],
    &["or"],
    &["&"],
    &["=", "neq", "in", "nin", "is", "<", "=<", ">", ">=", "=:=", "=\\="],
    &["with", "+", "-"],
    &["*", "/", "//", "div", "mod", "rem", "**"],
    &[":"],
];

type Tokens = Peekable<IntoIter<String>>;

pub fn parse(text: &str) -> Term {
    let is_word = |c: char| c.is_alphanumeric() || "_\"".contains(c);
    let is_symbol = |c: char| "=<>:\\*/".contains(c);
    // No generated name needs the quotes that a printed operator may have.
    let characters: Vec<_> = text.chars().filter(|c| *c != '\'').collect();
    let joins = |&a: &char, &b: &char| {
        is_word(a) && is_word(b) || is_symbol(a) && is_symbol(b) || a == '-' && b.is_ascii_digit()
    };
    let tokens = characters.chunk_by(joins).map(String::from_iter).filter(|token| !token.trim().is_empty());
    let mut tokens = tokens.collect::<Vec<_>>().into_iter().peekable();
    let term = operation(&mut tokens, 0);
    assert_eq!(tokens.next(), None, "{text}");
    term
}

fn operation(tokens: &mut Tokens, level: usize) -> Term {
    let Some(operators) = INFIX.get(level) else { return operand(tokens) };
    let left = operation(tokens, level + 1);
    match tokens.next_if(|token| operators.contains(&token.as_str())) {
        Some(operator) => Term::Call(operator, vec![left, operation(tokens, level)]),
        None => left,
    }
}

fn operand(tokens: &mut Tokens) -> Term {
    let token = tokens.next().unwrap();
    match token.as_str() {
        "(" => items(tokens, ")").remove(0),
        "[" => Term::Call("[]".into(), items(tokens, "]")),
        "{" => Term::Call("{}".into(), items(tokens, "}")),
        _ if let Ok(integer) = token.parse() => Term::Int(integer),
        _ if token.starts_with(|c: char| c.is_uppercase() || c == '_') => Term::Variable(token),
        _ if tokens.next_if_eq("(").is_some() => Term::Call(token, items(tokens, ")")),
        _ => Term::Call(token, Vec::new()),
    }
}

fn items(tokens: &mut Tokens, close: &str) -> Vec<Term> {
    let mut items = Vec::new();
    while tokens.next_if_eq(close).is_none() {
        items.push(operation(tokens, 0));
        tokens.next_if_eq(",");
    }
    items
}

impl Term {
    pub fn as_call(&self) -> (&str, &[Self]) {
        if let Self::Call(name, args) = self { (name, args) } else { ("", &[]) }
    }

    /// The items of a list, or else this term alone.
    pub fn one_or_many(&self) -> &[Self] {
        if let ("[]", items) = self.as_call() { items } else { std::slice::from_ref(self) }
    }

    pub fn variables(&self) -> Vec<&str> {
        match self {
            Self::Variable(name) => vec![name],
            _ => self.as_call().1.iter().flat_map(Self::variables).collect(),
        }
    }

    /// Changes each part, innermost first.
    pub fn map(&self, change: &mut impl FnMut(Self) -> Self) -> Self {
        let Self::Call(name, args) = self else { return change(self.clone()) };
        let args = args.iter().map(|arg| arg.map(change)).collect();
        change(Self::Call(name.clone(), args))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let listed = |args: &[Self]| args.iter().map(Self::to_string).collect::<Vec<_>>().join(",");
        match (self, self.as_call()) {
            (Self::Int(integer), _) => write!(out, "{integer}"),
            (Self::Variable(name), _) => write!(out, "{name}"),
            (_, ("[]", items)) => write!(out, "[{}]", listed(items)),
            (_, ("{}", items)) => write!(out, "{{{}}}", listed(items)),
            (_, (name, [])) => write!(out, "{name}"),
            (_, (name, [left, right])) if INFIX.iter().any(|level| level.contains(&name)) => {
                write!(out, "({left} {name} {right})")
            }
            (_, (name, args)) => write!(out, "{name}({})", listed(args)),
        }
    }
}
