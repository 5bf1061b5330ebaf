//! What the tokens of a `.sets` text are, for hovers and for the help that all notations share.

use setspec_logic::record::record_name;
use setspec_solver::Sort;

use crate::help::{Description, Word, WordClass};
use crate::sets::syntax::{TokenKind, lex, symbols};
use crate::{FileId, Symbol, SymbolKind};

pub(crate) fn words(text: &str) -> Vec<Word> {
    let lexed = lex(FileId::ROOT, text);
    let tokens = lexed.tokens.iter().map(|token| Word { class: class(token.kind), span: token.span });
    let comments = lexed.comments.iter().map(|comment| {
        let class =
            if comment.kind == TokenKind::LineComment { WordClass::LineComment } else { WordClass::BlockComment };
        Word { class, span: comment.span }
    });
    let mut words: Vec<_> = tokens.chain(comments).collect();
    words.sort_by_key(|word| word.span);
    words
}

fn class(kind: TokenKind) -> WordClass {
    match kind {
        TokenKind::Name | TokenKind::Set => WordClass::Name,
        TokenKind::OpenRound => WordClass::OpenRound,
        TokenKind::Comma => WordClass::Comma,
        TokenKind::Text => WordClass::Text,
        _ if kind.closer().is_some() => WordClass::OpenOther,
        _ if kind.is_closing() => WordClass::Close,
        _ if kind.starts_item() => WordClass::StartsItem,
        _ => WordClass::Other,
    }
}

pub(crate) fn describe_operator(text: &str, offset: usize) -> Option<Description> {
    let token = lex(FileId::ROOT, text).tokens.into_iter().find(|token| token.span.range().contains(&offset))?;
    let symbol = symbols::Symbol::of(token.kind)?;
    let spelling =
        symbol.abbreviations.first().map(|own| format!("\n\nAlso written {}, typed as \\{own}.", symbol.unicode));
    let text = Some(format!("{}{}", symbol.meaning, spelling.unwrap_or_default()));
    Some(Description { span: token.span, code: symbol.example.to_owned(), text })
}

pub(crate) fn declaring_word(symbol: &Symbol) -> &'static str {
    match symbol.kind {
        SymbolKind::Type if symbol.scope.is_some() => "",
        SymbolKind::Type if symbol.sort.as_ref().and_then(Sort::element).and_then(record_name).is_some() => "record ",
        SymbolKind::Copy => "includes ",
        SymbolKind::Type if matches!(symbol.sort.as_ref().and_then(Sort::element), Some(Sort::Given(_))) => "given ",
        SymbolKind::Type => "enum ",
        SymbolKind::Definition => "def ",
        SymbolKind::Lemma => "lemma ",
        SymbolKind::Find => "find ",
        SymbolKind::Machine => "machine ",
        SymbolKind::Constant => "const ",
        SymbolKind::Variable => "var ",
        SymbolKind::Axiom => "axiom ",
        SymbolKind::Invariant => "invariant ",
        SymbolKind::Operation => "op ",
        SymbolKind::Scenario => "simulate ",
        SymbolKind::Init
        | SymbolKind::EnumValue
        | SymbolKind::Parameter
        | SymbolKind::Local
        | SymbolKind::Field
        | SymbolKind::Output => "",
    }
}
