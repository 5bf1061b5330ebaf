//! What can be written at a cursor in a `.sets` text.

use setspec_solver::Sort;

use super::abbreviation;
use crate::help::{CompletionKind, Completions, is_value};
use crate::sets::check::BUILT_INS;
use crate::sets::syntax::symbols::SYMBOLS;
use crate::sets::syntax::{Token, TokenKind, lex};
use crate::{FileId, Span, SymbolKind};

pub(crate) fn complete(list: &mut Completions) {
    let lexed = lex(FileId::ROOT, list.spec.sources.root_text());
    match abbreviation::typed(list.spec, &lexed, list.word.end as usize) {
        Some((_, "")) => {}
        Some((span, _)) => {
            list.symbols(is_value, false);
            abbreviations(list, span);
        }
        None => in_context(list, &lexed.tokens),
    }
}

fn in_context(list: &mut Completions, tokens: &[Token]) {
    let before = &tokens[..tokens.partition_point(|token| token.span.end <= list.word.start)];
    let last = |test: fn(TokenKind) -> bool| before.iter().rev().map(|token| token.kind).find(|kind| test(*kind));
    let in_machine = last(|kind| matches!(kind, TokenKind::Machine | TokenKind::End)) == Some(TokenKind::Machine);
    let item = last(TokenKind::starts_item);
    let Some(previous) = before.last() else { return item_words(list, false) };
    let gap = Span { start: previous.span.end, end: list.word.start, ..list.word };
    let starts_line = list.spec.sources.text(gap).contains(['\n', '\r']);
    let has_no_line_yet = item == Some(TokenKind::Simulate)
        && previous.kind == TokenKind::Colon
        && before.iter().rev().nth(2).is_some_and(|own| own.kind == TokenKind::Simulate);
    let (index, cursor) = (&list.spec.index, list.word.end as usize);
    let is_here = |name: &Span| name.touches(FileId::ROOT, cursor) || name.start == name.end && gap.contains(*name);
    if let Some((_, parts)) = index.selections.iter().rfind(|(name, _)| is_here(name)) {
        return list.these(parts.iter().copied(), false);
    }
    match previous.kind {
        // A dot also starts an interval.
        TokenKind::Dot | TokenKind::Invalid => {}
        TokenKind::Interval if list.word.start == list.word.end && gap.start == gap.end => {}
        TokenKind::Colon if item == Some(TokenKind::Includes) => {
            list.symbols(|symbol| symbol.kind == SymbolKind::Machine, false)
        }
        TokenKind::Refines => list.symbols(|symbol| symbol.kind == SymbolKind::Machine, false),
        TokenKind::Do => list.symbols(|symbol| symbol.kind == SymbolKind::Operation, false),
        TokenKind::End => item_words(list, false),
        kind if kind.starts_item() || matches!(kind, TokenKind::Forall | TokenKind::Exists | TokenKind::Let) => {}
        _ if has_no_line_yet => list.keywords(&["with", "from", "do", "expect"], false),
        kind if kind.ends_operand() => {
            if starts_line {
                list.keywords(if item == Some(TokenKind::Simulate) { &["do", "expect", "from"] } else { &[] }, false);
                item_words(list, in_machine);
            }
            list.keywords(&["in", "notin", "or", "mod", "then", "else", "for", "with"], false);
        }
        _ if is_declaring(list, before) => {}
        _ => {
            let step = before.iter().rposition(|own| own.kind == TokenKind::Do || own.kind.starts_item());
            if let Some([word, name, rest @ ..]) = step.map(|position| &before[position..])
                && word.kind == TokenKind::Do
                && rest.iter().any(|own| own.kind == TokenKind::Expect)
            {
                let operation = index.at(FileId::ROOT, name.span.start as usize).map(|found| found.symbol);
                let outputs =
                    index.symbols().filter(|(_, own)| own.kind == SymbolKind::Output && own.parent == operation);
                list.these(outputs.map(|(id, _)| id), false);
            }
            operands(list, previous, item)
        }
    }
}

/// Whether the word is a new name: a parameter, a variable or a value of an enumeration.
fn is_declaring(list: &Completions, before: &[Token]) -> bool {
    let declared_here =
        list.spec.index.symbols().any(|(_, symbol)| symbol.name_span.touches(FileId::ROOT, list.word.end as usize));
    declared_here
        || matches!(before, [.., head, _, open] if open.kind == TokenKind::OpenRound && head.kind.starts_item())
}

fn item_words(list: &mut Completions, in_machine: bool) {
    match in_machine {
        true => list.keywords(
            &[
                "op",
                "invariant",
                "var",
                "const",
                "axiom",
                "init",
                "def",
                "lemma",
                "find",
                "simulate",
                "includes",
                "end",
            ],
            false,
        ),
        false => list.keywords(&["lemma", "def", "find", "machine", "enum", "record", "given", "use"], false),
    }
}

fn operands(list: &mut Completions, previous: &Token, item: Option<TokenKind>) {
    let here = Span { start: previous.span.end, ..list.word };
    let mut holes = list
        .spec
        .index
        .holes
        .iter()
        .filter(|(hole, _)| hole.touches(FileId::ROOT, list.word.start as usize) || here.contains(*hole));
    list.wanted = holes.next().map(|(_, sort)| sort);
    let sees_state = !matches!(item, Some(TokenKind::Axiom | TokenKind::Const));
    list.symbols(
        |symbol| is_value(symbol) && (sees_state || symbol.kind != SymbolKind::Variable),
        matches!(item, Some(TokenKind::Op | TokenKind::Def)),
    );
    let wants_integer = list.wanted == Some(&Sort::Int);
    for built_in in &BUILT_INS {
        let Some(own) = list.built_in(built_in.name, true) else { continue };
        own.fits = wants_integer && matches!(built_in.name, "card" | "min" | "max" | "nth" | "sum" | "product" | "abs");
        (own.detail, own.doc) =
            (Some(format!("({})", built_in.parameters.join(", "))), Some(built_in.meaning.to_owned()));
    }
    list.keywords(&["true", "false", "not", "forall", "exists"], list.wanted == Some(&Sort::Bool));
    list.keywords(&["Int", "Nat"], list.wants(&Sort::set(Sort::Int)));
    list.keywords(&["Bool", "if", "let"], false);
}

fn abbreviations(list: &mut Completions, typed: Span) {
    let spec = list.spec;
    for symbol in SYMBOLS {
        for word in symbol.abbreviations.iter().filter(|word| !abbreviation::is_declared(spec, word)) {
            let own = list.add(&format!("\\{word}"), CompletionKind::Abbreviation);
            (own.text, own.replaces, own.fits) =
                (symbol.unicode.to_owned(), typed, spec.sources.text(typed) == own.label);
            (own.detail, own.doc) =
                (Some(format!("{}  {}", symbol.unicode, symbol.example)), Some(symbol.meaning.to_owned()));
        }
    }
}
