//! Turns text into tokens with their places, and divides them into clauses.

use logos::Logos;

use super::token::{Clause, Infix, Keyword, Token};
use crate::{Diagnostic, FileId, Span};

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Lexed {
    pub lexemes: Vec<Lexeme>,
    pub comments: Vec<Span>,
}

pub(super) fn lex(file: FileId, text: &str, diagnostics: &mut Vec<Diagnostic>) -> Lexed {
    let mut lexed = Lexed::default();
    let mut lexer = Token::lexer(text);
    if text.starts_with("#!") {
        lexer.bump(text.find(['\n', '\r']).unwrap_or(text.len()));
    }
    let mut awaited = Awaited::default();
    while let Some(token) = lexer.next() {
        let span = Span::new(file, lexer.span());
        let token = match token {
            Ok(Token::Comment) => {
                lexed.comments.push(span);
                continue;
            }
            Ok(Token::Name(name)) if !lexer.slice().starts_with('`') => {
                let header = lexed.lexemes.first().map(|first| &first.token);
                reserved(&name, header, &mut awaited).unwrap_or(Token::Name(name))
            }
            Ok(token) => token,
            Err(()) if lexed.lexemes.last().is_some_and(|last| last.token == Token::Invalid) => continue,
            Err(()) => {
                diagnostics.push(Diagnostic::error(span, "Unreadable text", unreadable(lexer.slice())));
                Token::Invalid
            }
        };
        lexed.lexemes.push(Lexeme { token, span });
    }
    // ProB's typed definitions. Elsewhere these two words are names.
    for index in 0..lexed.lexemes.len() {
        let is_word = ["EXPRESSIONS", "PREDICATES"].iter().any(|word| lexed.lexemes[index].token.is_word(word));
        if is_word && heading(&lexed.lexemes[index + 1..], &Token::Defines).is_some() {
            lexed.lexemes[index].token = Token::Clause(Clause::Definitions);
        }
    }
    lexed
}

/// How many loops still lack each of their two annotations. Elsewhere those words start clauses.
#[derive(Default)]
struct Awaited {
    invariants: usize,
    variants: usize,
}

/// `header` is the first token of the file.
fn reserved(word: &str, header: Option<&Token>, awaited: &mut Awaited) -> Option<Token> {
    let is_in = |kind| header.is_some_and(|own| own.is_word(kind));
    Some(match word {
        "VALUES" if !is_in("IMPLEMENTATION") => return None,
        "WITNESS" if !is_in("REFINEMENT") => return None,
        "or" => Token::Or,
        "not" => Token::Not,
        "mod" => Token::Infix(Infix::Modulo),
        "WHILE" => {
            (awaited.invariants, awaited.variants) = (awaited.invariants + 1, awaited.variants + 1);
            Token::Keyword(Keyword::While)
        }
        "INVARIANT" if awaited.invariants > 0 => {
            awaited.invariants -= 1;
            Token::Keyword(Keyword::LoopInvariant)
        }
        "VARIANT" if awaited.variants == 0 && is_in("REFINEMENT") => Token::Clause(Clause::Variant),
        "VARIANT" => {
            awaited.variants = awaited.variants.saturating_sub(1);
            Token::Keyword(Keyword::Variant)
        }
        _ => Keyword::from_word(word).map(Token::Keyword).or_else(|| Clause::from_word(word).map(Token::Clause))?,
    })
}

fn unreadable(text: &str) -> String {
    match text.chars().next().unwrap_or_default() {
        '/' => "This comment is never closed with `*/`.".to_owned(),
        '"' | '\'' | '“' => "This string is never closed.".to_owned(),
        '`' => "This back-quoted name is never closed.".to_owned(),
        '$' => "`$` only occurs in `x$0`, the value of `x` before a substitution.".to_owned(),
        '\u{1B}' => crate::diagnostic::COLOUR_CODE.to_owned(),
        other if other.is_ascii_graphic() => format!("`{other}` is not a symbol of B."),
        other => format!("The character U+{:04X} is not a symbol of B.", u32::from(other)),
    }
}

pub(super) struct ClauseText<'l> {
    pub clause: Clause,
    pub keyword: Span,
    pub body: &'l [Lexeme],
}

/// What stands before the first clause, and the clauses.
pub(super) fn clauses(lexemes: &[Lexeme]) -> (&[Lexeme], Vec<ClauseText<'_>>) {
    let is_clause = |lexeme: &Lexeme| matches!(lexeme.token, Token::Clause(_));
    let (header, rest) = lexemes.split_at(lexemes.iter().position(is_clause).unwrap_or(lexemes.len()));
    let clauses = rest.chunk_by(|_, next| !is_clause(next)).filter_map(|chunk| match chunk {
        [Lexeme { token: Token::Clause(clause), span }, body @ ..] => {
            Some(ClauseText { clause: *clause, keyword: *span, body })
        }
        _ => None,
    });
    (header, clauses.collect())
}

/// Divides at each `;` after which `starts_item` holds. Such a `;` is in neither part.
pub(super) fn items(lexemes: &[Lexeme], starts_item: impl Fn(&[Lexeme]) -> bool) -> Vec<&[Lexeme]> {
    let (mut items, mut start) = (Vec::new(), 0);
    for (index, lexeme) in lexemes.iter().enumerate() {
        let rest = &lexemes[index + 1..];
        if lexeme.token == Token::Semicolon && (rest.is_empty() || starts_item(rest)) {
            items.push(&lexemes[start..index]);
            start = index + 1;
        }
    }
    items.push(&lexemes[start..]);
    items.retain(|item| !item.is_empty());
    items
}

/// The names of a list such as `a, b` at the start, and what follows it.
pub(super) fn leading_names(lexemes: &[Lexeme]) -> (Vec<&Lexeme>, &[Lexeme]) {
    let in_list = |lexeme: &&Lexeme| matches!(lexeme.token, Token::Name(_) | Token::Comma);
    let (list, rest) = lexemes.split_at(lexemes.iter().take_while(in_list).count());
    (list.iter().filter(|lexeme| lexeme.token != Token::Comma).collect(), rest)
}

/// Takes `name` or `name(a, b)` and then `sign`, as a definition or an operation begins: the name, the parameters, and
/// what follows the sign.
pub(super) fn heading<'l>(lexemes: &'l [Lexeme], sign: &Token) -> Option<(&'l Lexeme, Vec<&'l Lexeme>, &'l [Lexeme])> {
    let after = |lexemes: &'l [Lexeme], token: &Token| {
        lexemes.split_first().filter(|(first, _)| first.token == *token).map(|(_, rest)| rest)
    };
    let (name, rest) = lexemes.split_first().filter(|(name, _)| matches!(name.token, Token::Name(_)))?;
    let (parameters, rest) = match after(rest, &Token::Open).map(leading_names) {
        Some((parameters, rest)) => (parameters, after(rest, &Token::Close)?),
        None => (Vec::new(), rest),
    };
    Some((name, parameters, after(rest, sign)?))
}

/// What follows the `=`, if an operation starts here.
pub(super) fn operation_body(lexemes: &[Lexeme]) -> Option<&[Lexeme]> {
    let rest = match leading_names(lexemes) {
        (_, [Lexeme { token: Token::Returns, .. }, rest @ ..]) => rest,
        (names, [Lexeme { token: Token::Infix(Infix::Equal), .. }, body @ ..])
            if names.len() > 2 && lexemes[1].token.is_word("ref") =>
        {
            return Some(body);
        }
        _ => lexemes,
    };
    heading(rest, &Token::Infix(Infix::Equal)).map(|(_, _, body)| body)
}
