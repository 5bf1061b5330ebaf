//! Parses the definitions that nothing uses. The last one of a clause runs on to the next keyword, so a misspelt
//! keyword would vanish into it with all that follows.

use std::sync::Arc;

use chumsky::prelude::*;

use super::formula::formulas;
use super::substitution::substitution;
use super::{Places, too_deep};
use crate::b::definitions::Definition;
use crate::b::lexer::{Lexeme, operation_body};
use crate::b::token::{Clause, Keyword, Token};
use crate::{Diagnostic, Sources};

pub(super) fn check(
    definitions: &[(&Arc<str>, &Definition)],
    is_defined: impl Fn(&str) -> bool,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let lexemes = definitions.iter().flat_map(|(_, own)| &own.body);
    let (tokens, spans): (Vec<_>, _) = lexemes.map(|own| (own.token.clone(), own.span)).unzip();
    if tokens.is_empty() {
        return Vec::new();
    }
    let places = Places::new(spans);
    let formulas = formulas(&places);
    let list = formulas.formula.clone().separated_by(just(Token::Semicolon).or(just(Token::Parallel)));
    let readings = [list.boxed(), substitution(&places, &formulas).ignored().boxed()];
    let (mut faults, mut start) = (Vec::new(), 0);
    for (name, Definition { body, .. }) in definitions {
        let own = &tokens[start..start + body.len()];
        places.offset.set(start);
        start += body.len();
        // These have been reported, or cannot be parsed at all.
        if own.iter().any(|token| matches!(token, Token::Invalid | Token::Defines)) || too_deep(own).is_some() {
            continue;
        }
        let errors = readings.iter().map(|reading| reading.parse(own).into_errors().into_iter().next());
        let furthest =
            errors.collect::<Option<Vec<_>>>().and_then(|all| all.into_iter().max_by_key(|e| e.span().start));
        if let Some(stray) = swallowed(body, furthest.as_ref().map(|error| error.span().start), &is_defined) {
            let word = sources.text(stray.span);
            let message =
                format!("`{word}` starts no clause, so it and what follows belong to the definition `{name}`.");
            let error = Diagnostic::error(stray.span, "Clause inside a definition", message);
            faults.push(error.with_suggestion(word, Clause::WORDS.iter().copied()));
        } else if let Some(error) = furthest {
            let explained = places.explain(&error, own.len(), "the definition", sources);
            let message = format!("Nothing uses `{name}`, and it could not be used. {}", explained.message);
            faults.push(Diagnostic::warning(explained.span, "Unreadable definition", message));
        }
    }
    faults
}

/// The start of what looks like a clause. `stop` is where parsing fails, if it does.
fn swallowed(body: &[Lexeme], stop: Option<usize>, is_defined: impl Fn(&str) -> bool) -> Option<&Lexeme> {
    let mut depth = 0;
    let starts_clause = |index: &usize| {
        let (lexeme, rest) = (&body[*index], &body[*index..]);
        let is_outermost = depth <= 0;
        depth += lexeme.token.nesting();
        let follows_semicolon = index.checked_sub(1).is_some_and(|before| body[before].token == Token::Semicolon);
        let is_stop = stop.is_some_and(|stop| stop == *index || stop == *index + 1 && follows_semicolon);
        match &lexeme.token {
            Token::Keyword(Keyword::LoopInvariant | Keyword::Variant) => is_outermost,
            Token::Keyword(Keyword::Assert) => {
                is_outermost && *index > 0 && rest.iter().all(|own| own.token != Token::Keyword(Keyword::Then))
            }
            Token::Name(word) if is_defined(word) && !is_stop => false,
            Token::Name(word) => {
                let is_capitals = word.len() > 2 && word.chars().all(|c| c.is_ascii_uppercase() || c == '_');
                let is_past_stop = stop.is_some_and(|stop| stop <= *index + 1);
                resembles_clause(word)
                    && rest.len() > 1
                    && (is_past_stop || follows_semicolon && word.starts_with(char::is_uppercase))
                    || is_stop
                        && matches!(rest, [_, Lexeme { token: Token::Name(next), .. }, _, ..] if resembles_clause(&format!("{word}{next}")))
                    || is_outermost && is_stop && is_capitals && rest.len() > 1
                    || is_outermost && (is_past_stop || follows_semicolon && stop.is_some()) && is_operation(rest)
            }
            _ => false,
        }
    };
    body.get((0..body.len()).find(starts_clause)?)
}

fn resembles_clause(word: &str) -> bool {
    // Such as `ABSTRACT_` stands before some keywords.
    let word = word.rsplit('_').next().unwrap_or(word);
    let is_near = |clause: &&str| {
        word.len().abs_diff(clause.len()) <= 2 && strsim::osa_distance(&word.to_uppercase(), clause) <= clause.len() / 4
    };
    Clause::WORDS.iter().chain(&["EVENTS", "THEOREMS"]).any(is_near)
}

fn is_operation(lexemes: &[Lexeme]) -> bool {
    const LONGEST_HEADING: usize = 1_000;
    let starts_substitution = |own: &Lexeme| matches!(own.token, Token::Keyword(_) | Token::Becomes);
    let body = operation_body(&lexemes[..lexemes.len().min(LONGEST_HEADING)]);
    body.is_some_and(|body| body.iter().take(2).any(starts_substitution))
}
