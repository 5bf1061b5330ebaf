//! The editor's help that needs the tokens or the words of B.

use super::builtin::Builtin;
use super::lexer::lex;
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
