//! What can be told from the tokens alone: which line breaks count, what a bracket opens, and where paragraphs end.

use std::ops::Range;

use super::lexer::{Class, Token};
use super::symbols::Fixity;
use crate::limits;

const OPENERS: [&str; 9] = ["(", "[", "\\{", "\\langle", "\\lbag", "\\lblot", "\\ldata", "\\limg", "\\bsup"];
const CLOSERS: [&str; 9] = [")", "]", "\\}", "\\rangle", "\\rbag", "\\rblot", "\\rdata", "\\rimg", "\\esup"];
const BINDERS: [&str; 6] = ["\\forall", "\\exists", "\\exists₁", "\\lambda", "\\mu", "\\LET"];
const PREFIXES: [&str; 6] = ["\\lnot", "\\pre", "\\IF", "\\theta", "\\vdash", "\\vdash?"];
#[rustfmt::skip]
const INFIXES: [&str; 23] = [
    "\\land", "\\lor", "\\implies", "\\iff", "\\cross", "\\semi", "\\pipe", "\\hide", "\\project", "\\THEN", "\\ELSE",
    ",", ";", ":", "|", "@", "==", "::=", "\\defs", "\\where", "/", ":=", "\\limg",
];

fn is_among(token: &Token, words: &[&str]) -> bool {
    words.contains(&&*token.text)
}

fn is_infix(token: &Token) -> bool {
    matches!(token.class, Class::Operator(Fixity::Infix(..))) || is_among(token, &INFIXES)
}

fn wants_more(token: &Token) -> bool {
    let is_prefix = matches!(token.class, Class::Operator(Fixity::Prefix(_)));
    is_prefix || is_infix(token) || [&OPENERS[..], &BINDERS, &PREFIXES].iter().any(|own| is_among(token, own))
}

/// Drops the punctuation of the sentence around a box, and the line breaks that separate nothing.
pub(super) fn tidied(tokens: Vec<Token>) -> Vec<Token> {
    let mut kept: Vec<Token> = Vec::new();
    let is_punctuation = |last: &mut Token| last.is(".") || last.is(",");
    for token in tokens {
        if token.is("\\also") {
            kept.pop_if(is_punctuation);
        }
        if token.class == Class::Break && kept.last().is_none_or(|last| last.class == Class::Break || wants_more(last))
        {
            continue;
        }
        if is_infix(&token) || is_among(&token, &CLOSERS) {
            kept.pop_if(|last| last.class == Class::Break);
        }
        if token.is("\\where") {
            kept.pop_if(|last| last.is(";"));
        }
        kept.push(token);
    }
    kept.pop_if(|last| last.class == Class::Break);
    kept.pop_if(|last| is_punctuation(last) || last.is(";") || last.is("\\where"));
    kept
}

/// Calls `visit` on each token with the position of the innermost bracket, or binder before its `@`, that is open.
fn walk(tokens: &[Token], mut visit: impl FnMut(usize, Option<usize>, usize)) {
    let mut open: Vec<usize> = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        visit(position, open.last().copied(), open.len());
        if is_among(token, &OPENERS) || is_among(token, &BINDERS) {
            open.push(position);
        } else if token.is("@") {
            open.pop_if(|last| is_among(&tokens[*last], &BINDERS));
        } else if is_among(token, &CLOSERS) {
            while open.pop().is_some_and(|last| is_among(&tokens[last], &BINDERS)) {}
        }
    }
}

/// Marks the brackets that hold declarations, so that the parser need not try both readings. Gives the first token that
/// is nested past the limit.
pub(super) fn mark_texts(tokens: &mut [Token]) -> Option<usize> {
    let (mut marked, mut too_deep) = (Vec::new(), None);
    walk(tokens, |position, opener, depth| {
        too_deep = too_deep.or((depth > limits::NESTING).then_some(position));
        if is_among(&tokens[position], &[":", "|", "@", ";", "=="]) {
            marked.extend(opener.filter(|opener| is_among(&tokens[*opener], &["[", "\\{"])));
        }
    });
    marked.into_iter().for_each(|opener| tokens[opener].class = Class::OpensText);
    too_deep
}

/// `[A, B]` at the start, as a number of tokens.
pub(super) fn bracketed_names(tokens: &[Token]) -> Option<usize> {
    let end = tokens.iter().skip(1).position(|token| token.class != Class::Name && !token.is(","))? + 1;
    (tokens[0].is("[") && tokens[end].is("]")).then_some(end + 1)
}

/// Whether the author may have defined it as an operator, or as mere layout.
fn may_be_macro(token: &Token) -> bool {
    const OF_TOOLKIT: [&str; 9] =
        ["\\dom", "\\ran", "\\#", "\\bigcup", "\\bigcap", "\\dcat", "\\emptyset", "\\nat", "\\num"];
    token.class == Class::Unknown
        || token.class == Class::Name && token.text.starts_with('\\') && !is_among(token, &OF_TOOLKIT)
}

/// The paragraphs of a `zed` environment. A predicate on the line above a turnstile is its hypothesis, and one on the
/// line below a conjecture is more of its goal: to take either for an axiom would prove too much. So would half
/// of a formula, so predicates on adjacent lines stand or fall together, and an unknown command goes on from the line above.
pub(super) fn paragraphs(tokens: &[Token]) -> Vec<&[Token]> {
    let has = |row: &[Token], words: &[&str]| row.iter().any(|own| is_among(own, words));
    let is_whole = |row: &[Token]| {
        bracketed_names(row) == Some(row.len()) || has(row, &["==", "::=", "\\defs", "\\vdash", "\\vdash?"])
    };
    let mut ends = Vec::new();
    walk(tokens, |position, opener, _| {
        let token = &tokens[position];
        ends.extend((opener.is_none() && (token.class == Class::Break || token.is(";"))).then_some(position));
    });
    let (mut found, mut start) = (Vec::<Range<usize>>::new(), 0);
    // What the last paragraph starts with: a row that is whole, and the turnstile in that.
    let (mut is_closed, mut turnstile) = (true, None);
    for end in ends.into_iter().chain([tokens.len()]) {
        let (row, separator) = (&tokens[start..end], start.checked_sub(1).map_or("", |own| &*tokens[own].text));
        let goes_on = match (is_closed, turnstile) {
            (false, _) => {
                separator == ";"
                    || separator == "\\\\" && !is_whole(row)
                    || row.first().is_some_and(|own| own.is("\\vdash"))
            }
            (true, Some(sign)) => !is_whole(row) && (sign == "\\vdash?" || separator != "\\also"),
            (true, None) => separator == "\\\\" && !is_whole(row) && row.first().is_some_and(may_be_macro),
        };
        match found.last_mut().filter(|_| goes_on) {
            Some(last) => last.end = end,
            None => {
                found.push(start..end);
                (is_closed, turnstile) = (false, None);
            }
        }
        is_closed |= is_whole(row);
        turnstile = turnstile.or(["\\vdash", "\\vdash?"].into_iter().find(|own| has(row, &[own])));
        start = end + 1;
    }
    found.into_iter().map(|range| &tokens[range]).filter(|own| !own.is_empty()).collect()
}
