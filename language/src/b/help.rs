//! The editor's help that needs the tokens or the words of B.

use std::ops::Range;

use super::builtin::Builtin;
use super::lexer::{clauses, items, lex, operation_body};
use super::token::{Clause, Keyword, Token};
use crate::help::{Completions, Word, WordClass, is_value};
use crate::{FileId, SymbolKind};

pub(super) fn words(text: &str) -> Vec<Word> {
    let lexed = lex(FileId::ROOT, text, &mut Vec::new());
    let tokens = lexed.lexemes.iter().map(|lexeme| Word { class: class(&lexeme.token), span: lexeme.span });
    let comments = lexed.comments.iter().map(|&span| {
        let is_line = text.get(span.range()).is_some_and(|comment| comment.starts_with("//"));
        Word { class: if is_line { WordClass::LineComment } else { WordClass::BlockComment }, span }
    });
    let mut words: Vec<_> = tokens.chain(comments).collect();
    words.sort_by_key(|word| word.span);
    words
}

/// The operations of an abstract machine that cannot call each other. The last is left out, as it
/// runs on to the machine's end.
pub(super) fn operations(text: &str) -> Vec<Range<usize>> {
    let lexemes = lex(FileId::ROOT, text, &mut Vec::new()).lexemes;
    let clauses = clauses(&lexemes).1;
    let are_apart =
        clauses.iter().all(|own| own.clause != Clause::Refines) && !text.contains("ALLOW_LOCAL_OPERATION_CALLS");
    let Some(all) = clauses.iter().find(|own| own.clause == Clause::Operations && are_apart) else { return Vec::new() };
    let starts: Vec<_> =
        items(all.body, |rest| operation_body(rest).is_some()).iter().map(|own| own[0].span.start as usize).collect();
    starts.windows(2).map(|own| own[0]..own[1]).collect()
}

fn class(token: &Token) -> WordClass {
    match token {
        Token::Name(_) => WordClass::Name,
        Token::Open => WordClass::OpenRound,
        Token::OpenBrace | Token::OpenSquare => WordClass::OpenOther,
        Token::Close | Token::CloseBrace | Token::CloseSquare => WordClass::Close,
        Token::Comma => WordClass::Comma,
        Token::Clause(_) | Token::Becomes => WordClass::StartsItem,
        Token::Text(_) => WordClass::Text,
        _ => WordClass::Other,
    }
}

pub(super) fn complete(list: &mut Completions) {
    list.symbols(|symbol| is_value(symbol) || symbol.kind == SymbolKind::Operation, false);
    for word in Builtin::WORDS {
        list.built_in(word, Builtin::from_word(word).is_some_and(|own| own.operands() > 0));
    }
    let keywords = Keyword::WORDS.iter().chain(Clause::WORDS).chain(&[
        "MACHINE",
        "REFINEMENT",
        "IMPLEMENTATION",
        "or",
        "not",
        "mod",
    ]);
    list.keywords(&keywords.copied().filter(|word| !word.contains(' ')).collect::<Vec<_>>(), false);
}
