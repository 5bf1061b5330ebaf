//! What can be told from the tokens alone: which line breaks count, what a bracket opens, and where paragraphs end.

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

/// The paragraphs of a `zed` environment. What stands on the line above a turnstile is its hypothesis, not an axiom.
pub(super) fn paragraphs(tokens: &[Token]) -> Vec<&[Token]> {
    let (mut start, mut found) = (0, Vec::new());
    walk(tokens, |position, opener, _| {
        let (token, so_far) = (&tokens[position], &tokens[start..position]);
        if opener.is_some() || token.class != Class::Break && !token.is(";") {
            return;
        }
        let is_whole = |so_far: &[Token]| {
            bracketed_names(so_far) == Some(so_far.len())
                || so_far.iter().any(|own| is_among(own, &["==", "::=", "\\defs", "\\vdash", "\\vdash?"]))
        };
        let is_declaration = |so_far: &[Token]| {
            so_far.iter().find(|own| own.class != Class::Name && !own.is(",")).is_none_or(|own| own.is(":"))
        };
        let goes_on = match tokens.get(position + 1) {
            Some(next) if next.is("\\vdash") => !is_whole(so_far),
            _ => token.is(";") && is_declaration(so_far) && !is_whole(so_far),
        };
        if !goes_on {
            found.push(so_far);
            start = position + 1;
        }
    });
    found.push(&tokens[start..]);
    found.retain(|own| !own.is_empty());
    found
}
