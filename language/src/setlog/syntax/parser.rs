//! From tokens to one tree for each sentence. A fault costs only the sentence that it is in.

use std::sync::Arc;

use chumsky::error::Cheap;
use chumsky::prelude::*;

use super::operators::{self, Grouping, Operator, too_deep};
use super::tokens::{Role, Token, tokens};
use super::tree::{Mistake, Place, Syntax, Tree};
use crate::limits::NESTING;

/// A clause, directive or query, up to its full stop.
pub(in crate::setlog) enum Sentence {
    Sound {
        tree: Tree,
        has_full_stop: bool,
    },
    Broken {
        mistake: Mistake,
        has_full_stop: bool,
        /// The predicates that it may have been meant to define.
        heads: Vec<Arc<str>>,
    },
}

/// Spans inside the grammar count tokens; each tree takes its place from the tokens themselves.
type Extra = extra::Err<Cheap>;
type Parsed = Result<Tree, Mistake>;

pub(in crate::setlog) fn parse(text: &str) -> Vec<Sentence> {
    let tokens = tokens(text);
    let grammar = grammar();
    let starts_line =
        |token: &Token| text.get(..token.place.start).is_some_and(|before| before.ends_with(['\n', '\r']));
    let mut sentences = Vec::new();
    for sentence in split(&tokens, starts_line) {
        let (body, stop) = match sentence {
            [body @ .., stop @ Token { role: Role::FullStop, .. }] => (body, Some(stop)),
            body => (body, None),
        };
        let parsed = check_tokens(body).and_then(|()| {
            grammar.parse(body).into_result().unwrap_or_else(|errors| {
                Err(unexpected(text, sentence, errors.first().map_or(0, |error| error.span().start)))
            })
        });
        sentences.push(match parsed {
            Ok(tree) => Sentence::Sound { tree, has_full_stop: stop.is_some() },
            Err(mistake) => {
                let leading = body.first().into_iter().chain(body.iter().filter(|token| starts_line(token)));
                let heads = leading.filter_map(predicate_name).collect();
                Sentence::Broken { mistake, has_full_stop: stop.is_some(), heads }
            }
        });
    }
    sentences
}

/// Splits after each full stop, and where one is plainly missing: before a line that starts a new sentence in its
/// first column, straight after an operand.
fn split(tokens: &[Token], starts_line: impl Fn(&Token) -> bool) -> impl Iterator<Item = &[Token]> {
    tokens.chunk_by(move |last, next| {
        let is_operand = matches!(last.role, Role::Leaf(_) | Role::Mark(')' | ']' | '}'));
        let is_start = || predicate_name(next).is_some_and(|name| name.starts_with(char::is_alphabetic));
        let is_query = matches!(next.role, Role::Prefix(Operator { name: "?-", .. }));
        !(matches!(last.role, Role::FullStop) || is_query || is_operand && starts_line(next) && is_start())
    })
}

fn predicate_name(token: &Token) -> Option<Arc<str>> {
    match &token.role {
        Role::Functor(name) | Role::Leaf(Syntax::Call { name, .. }) => Some(name.clone()),
        _ => None,
    }
}

/// Brackets are matched before parsing, which bounds the grammar's recursion and names the one left open.
fn check_tokens(tokens: &[Token]) -> Result<(), Mistake> {
    let mut open = Vec::new();
    for token in tokens {
        match token.role {
            Role::Invalid(ref message) => return Err(Mistake::new(token.place, message)),
            Role::Mark('(' | '[' | '{') if open.len() >= NESTING => return Err(too_deep(token.place, NESTING)),
            Role::Mark(bracket @ ('(' | '[' | '{')) => open.push((bracket, token.place)),
            Role::Mark(bracket @ (')' | ']' | '}')) => match (open.pop(), bracket) {
                (Some(('(', _)), ')') | (Some(('[', _)), ']') | (Some(('{', _)), '}') => {}
                (Some((other, _)), _) => {
                    return Err(Mistake::new(
                        token.place,
                        format!("This `{bracket}` does not match the open `{other}`."),
                    ));
                }
                (None, _) => return Err(Mistake::new(token.place, format!("This `{bracket}` closes nothing."))),
            },
            _ => {}
        }
    }
    open.pop().map_or(Ok(()), |(bracket, place)| Err(Mistake::new(place, format!("This `{bracket}` is never closed."))))
}

fn unexpected(text: &str, sentence: &[Token], position: usize) -> Mistake {
    let before = position.checked_sub(1).and_then(|before| sentence.get(before));
    let Some(token) = sentence.get(position) else {
        return Mistake::new(before.map_or((0..0).into(), |last| last.place), "A term is missing after this.");
    };
    let spelling = |token: &Token| text.get(token.place.into_range()).unwrap_or_default();
    let found = spelling(token);
    let is_symbol = |name: &str| !name.is_empty() && name.chars().all(|c| "+-*/\\^<>=~:.?@#&$".contains(c));
    let message = match before.map(|before| (&before.role, spelling(before))) {
        Some((Role::Leaf(Syntax::Variable(_)), name)) if found == "(" => {
            format!("`{name}` is a variable and takes no arguments. A predicate's name starts with a small letter.")
        }
        Some((Role::Leaf(_), name)) if is_symbol(name) => format!("A term is missing before `{name}`."),
        Some((Role::Leaf(Syntax::Call { .. }), name)) if found == "(" => {
            format!("No space may stand between `{name}` and its `(`.")
        }
        Some((Role::Postfix(_), _)) if found == "=" => "{log} has no `!=`. Write `neq`.".into(),
        Some((Role::Leaf(_) | Role::Postfix(_) | Role::Mark(')' | ']' | '}'), _)) => match found {
            "<=" => "{log} has no `<=`. Write `=<`.".into(),
            "/=" | "<>" => format!("{{log}} has no `{found}`. Write `neq`."),
            "=>" => "{log} has no `=>`. Write `implies`, or `>=` to compare.".into(),
            "and" | "&&" => format!("{{log}} has no `{found}`. Write `&`."),
            "." => "A full stop needs a space or a line end after it.".into(),
            "|" => "`|` stands only before the tail of a list. The rest of a set follows `/`, as in `{a/R}`.".into(),
            _ if is_symbol(found) => {
                format!("There is no operator `{found}`. Symbols that touch are one name: `X =< -1` needs its spaces.")
            }
            _ => format!("An operator, `&` or a full stop is missing before `{found}`."),
        },
        _ => format!("A term is missing before `{found}`."),
    };
    Mistake::new(token.place, message)
}

fn mark<'t>(wanted: char) -> impl Parser<'t, &'t [Token], Place, Extra> + Clone {
    select_ref! { Token { role: Role::Mark(mark), place } if *mark == wanted => *place }
}

fn grammar<'t>() -> impl Parser<'t, &'t [Token], Parsed, Extra> {
    let infix = select_ref! { Token { role: Role::Infix(operator), place } => (*operator, *place) };
    let comma = mark(',').filter_map(|place| Some((operators::infix(",")?, place)));
    let primary = recursive(|primary| {
        let argument = row(primary.clone(), infix);
        let arguments = argument.clone().separated_by(mark(',')).collect::<Vec<Parsed>>();
        let leaf = select_ref! { Token { role: Role::Leaf(syntax), place } => Ok(Tree::new(syntax.clone(), *place)) };
        let functor = select_ref! { Token { role: Role::Functor(name), place } => (name.clone(), *place) };
        let call =
            group((functor, mark('('), arguments.clone(), mark(')'))).map(|((name, name_place), _, args, close)| {
                Ok(Tree::new(Syntax::Call { name, name_place, args: all(args)? }, between(name_place, close)))
            });
        let tail = mark('|').ignore_then(argument).or_not();
        let list = group((mark('['), arguments.clone(), tail, mark(']'))).map(|(open, items, tail, close)| {
            Ok(Tree::new(Syntax::List(all(items)?, tail.transpose()?.map(Box::new)), between(open, close)))
        });
        let braces = group((mark('{'), arguments, mark('}')))
            .map(|(open, items, close)| Ok(Tree::new(Syntax::Braces(all(items)?), between(open, close))));
        let bracketed = group((mark('('), row(primary, infix.or(comma.clone())), mark(')')))
            .map(|(open, inner, close)| Ok(Tree { place: between(open, close), ..inner? }));
        choice((leaf, call, list, braces, bracketed)).boxed()
    });
    row(primary, infix.or(comma))
}

/// Operands with operators around and between them.
fn row<'t>(
    primary: impl Parser<'t, &'t [Token], Parsed, Extra> + Clone + 't,
    infix: impl Parser<'t, &'t [Token], (Operator, Place), Extra> + Clone + 't,
) -> Boxed<'t, 't, &'t [Token], Parsed, Extra> {
    let prefix = select_ref! { Token { role: Role::Prefix(operator), place } => (*operator, *place) };
    let postfix = select_ref! { Token { role: Role::Postfix(operator), place } => (*operator, *place) };
    let operand = group((prefix.repeated().collect::<Vec<_>>(), primary, postfix.or_not()));
    let more = infix.then(operand.clone()).repeated().collect::<Vec<_>>();
    let grouped = operand.then(more).map(|(first, more)| {
        let place = match first {
            (prefixes, only, None) if prefixes.is_empty() && more.is_empty() => return only,
            (_, ref tree, _) => tree.as_ref().map_err(Mistake::clone)?.place,
        };
        let mut grouping = Grouping::default();
        let rest = more.into_iter().map(|(infix, operand)| (Some(infix), operand));
        for (infix, (prefixes, tree, postfix)) in [(None, first)].into_iter().chain(rest) {
            infix.into_iter().chain(prefixes).try_for_each(|(operator, place)| grouping.operator(operator, place))?;
            grouping.operand(tree?);
            postfix.into_iter().try_for_each(|(operator, place)| grouping.operator(operator, place))?;
        }
        grouping.finish(place)
    });
    grouped.boxed()
}

fn all(parsed: Vec<Parsed>) -> Result<Vec<Tree>, Mistake> {
    parsed.into_iter().collect()
}

fn between(first: Place, last: Place) -> Place {
    (first.start..last.end).into()
}
