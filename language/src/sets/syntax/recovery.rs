//! The parsers that never fail: where something is absent they report it, and go on as if it were there.
//!
//! Built from these, the grammar never backtracks, and half-typed text still gives a tree with all its names.

use chumsky::extra::{Full, SimpleState};
use chumsky::input::InputRef;
use chumsky::prelude::*;

use super::tree::{Form, Health, Node};
use super::{Token, TokenKind};
use crate::diagnostic::abridged;
use crate::{Diagnostic, Edit, Span, limits};

pub(super) type Tokens<'s> = &'s [Token];
pub(super) type Extra<'s> = Full<EmptyErr, SimpleState<State<'s>>, ()>;
pub(super) type Input<'s, 'p> = InputRef<'s, 'p, Tokens<'s>, Extra<'s>>;

pub(super) trait Rule<'s, O>: Parser<'s, Tokens<'s>, O, Extra<'s>> + Clone + 's {}
impl<'s, O, P: Parser<'s, Tokens<'s>, O, Extra<'s>> + Clone + 's> Rule<'s, O> for P {}

/// After an error, another counts as its echo until this many tokens have been read.
const QUIET_TOKENS: usize = 3;

/// Each search for a closing bracket may read all of the item, so after this many the item is given up.
const MOST_UNCLOSED: usize = 50;

/// The parse of one item.
pub(super) struct State<'s> {
    pub text: &'s str,
    pub tokens: Tokens<'s>,
    /// From the item's start to the next item's.
    pub reach: Span,
    pub diagnostics: Vec<Diagnostic>,
    pub health: Health,
    quiet_until: usize,
    depth: usize,
    unclosed: usize,
}

impl<'s> State<'s> {
    pub fn new(text: &'s str, tokens: Tokens<'s>, reach: Span) -> Self {
        Self {
            text,
            tokens,
            reach,
            diagnostics: Vec::new(),
            health: Health::Sound,
            quiet_until: 0,
            depth: 0,
            unclosed: 0,
        }
    }

    pub fn written(&self, span: Span) -> &'s str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The place between this token and the one before it.
    pub fn gap(&self, position: usize) -> Span {
        let start = position
            .checked_sub(1)
            .and_then(|before| self.tokens.get(before))
            .map_or(self.reach.start, |own| own.span.end);
        Span { start, end: self.tokens.get(position).map_or(self.reach.end, |own| own.span.start), ..self.reach }
    }

    /// The text of a range of tokens; for none, the end of the token before.
    pub fn cover(&self, tokens: SimpleSpan) -> Span {
        let end = self.gap(tokens.end).start;
        Span { start: self.gap(tokens.start).end.min(end), end, ..self.reach }
    }

    /// Reports an error after which the tree is a guess.
    pub fn give_up(&mut self, position: usize, error: impl FnOnce(&Self) -> Diagnostic) {
        let is_reported = self.tokens.get(position).is_some_and(|token| token.kind == TokenKind::Invalid);
        if position >= self.quiet_until && !is_reported && self.diagnostics.len() < limits::DIAGNOSTICS {
            self.diagnostics.push(error(self));
        }
        self.health = Health::Guessed;
        self.quiet_until = self.quiet_until.max(position + QUIET_TOKENS);
        if is_reported {
            self.fall_silent();
        }
    }

    /// Reports nothing more in this item.
    pub fn fall_silent(&mut self) {
        self.quiet_until = usize::MAX;
    }

    /// Reports an error whose remedy the tree already shows.
    pub fn mend(&mut self, position: usize, error: impl FnOnce(&Self) -> Diagnostic) {
        if position >= self.quiet_until && self.diagnostics.len() < limits::DIAGNOSTICS {
            self.diagnostics.push(error(self));
        }
        self.health = self.health.max(Health::Mended);
    }

    /// The error that `wanted` should stand at this position.
    pub fn absence(&self, position: usize, wanted: &str) -> Diagnostic {
        let previous = position.checked_sub(1).and_then(|before| self.tokens.get(before));
        match (self.tokens.get(position), previous) {
            (Some(found), _) => {
                let message = format!("Expected {wanted}, but found `{}`.", abridged(self.written(found.span)));
                Diagnostic::error(found.span, "Unexpected text", message)
            }
            (None, Some(last)) => {
                let message = format!("Expected {wanted} after `{}`.", abridged(self.written(last.span)));
                Diagnostic::error(last.span, "Unfinished item", message)
            }
            (None, None) => Diagnostic::error(self.reach, "Nothing written", format!("Expected {wanted}.")),
        }
    }

    pub fn leave(&mut self) {
        self.depth = self.depth.saturating_sub(1);
    }
}

pub(super) fn position(input: &mut Input) -> usize {
    *input.cursor().inner()
}

pub(super) fn next_kind(input: &mut Input) -> Option<TokenKind> {
    input.peek().map(|token| token.kind)
}

pub(super) fn skip_rest(input: &mut Input) {
    while input.next().is_some() {}
}

/// Goes one level deeper. At the limit it refuses the item, and skips what is left of it.
pub(super) fn enter(input: &mut Input) {
    input.state().depth += 1;
    if input.state().depth > limits::NESTING {
        let at = position(input).saturating_sub(1);
        let message = format!("This is nested more than {} levels deep.", limits::NESTING);
        input
            .state()
            .give_up(at, |state| Diagnostic::error(state.cover((at..at + 1).into()), "Nested too deeply", message));
        input.state().fall_silent();
        skip_rest(input);
    }
}

pub(super) fn token<'s>(kind: TokenKind) -> impl Rule<'s, Token> + Copy {
    any().filter(move |token: &Token| token.kind == kind)
}

/// Punctuation that must be there. One of the `mistaken` kinds is taken for it.
pub(super) fn expect<'s>(
    kind: TokenKind,
    spelling: &'static str,
    mistaken: &'static [TokenKind],
) -> impl Rule<'s, ()> + Copy {
    custom(move |input: &mut Input<'s, '_>| {
        let at = position(input);
        let error = |state: &State| state.absence(at, &format!("`{spelling}`"));
        match next_kind(input) {
            Some(found) if found == kind => input.skip(),
            Some(found) if mistaken.contains(&found) => {
                input.state().mend(at, |state| error(state).with_replacement(spelling));
                input.skip();
            }
            Some(found) if found.is_closing() => input.state().give_up(at, error),
            _ => input.state().give_up(at, |state| {
                let text = if kind == TokenKind::Colon { spelling.to_owned() } else { format!(" {spelling}") };
                error(state).with_fix(format!("Add `{spelling}`"), [Edit::before(state.gap(at), text)])
            }),
        }
        Ok(())
    })
}

/// A name that must be there; an empty span if it is not.
pub(super) fn name<'s>() -> impl Rule<'s, Span> + Copy {
    custom(|input: &mut Input<'s, '_>| {
        let at = position(input);
        match input.peek() {
            Some(found) if found.kind == TokenKind::Name => input.skip(),
            Some(found) if input.state().written(found.span).starts_with(char::is_alphabetic) => {
                let hint = |state: &State| format!("`{}` is a reserved word.", state.written(found.span));
                input.state().give_up(at, |state| state.absence(at, "a name").with_hint(hint(state)));
                input.state().fall_silent();
                input.skip();
            }
            _ => input.state().give_up(at, |state| state.absence(at, "a name")),
        }
        let end = position(input);
        Ok(input.state().cover((at..end).into()))
    })
}

/// Stands in for an operand that is not there.
pub(super) fn missing_operand<'s>() -> impl Rule<'s, Node> + Copy {
    custom(|input: &mut Input<'s, '_>| {
        let at = position(input);
        input.state().give_up(at, |state| state.absence(at, "a value or a formula"));
        if matches!(next_kind(input), Some(TokenKind::Invalid | TokenKind::Text)) {
            input.skip();
        }
        let end = position(input);
        Ok(Node { span: input.state().cover((at..end).into()), form: Form::Missing })
    })
}

/// `content` between brackets, with the opening one. Fails only if there is no opening bracket.
pub(super) fn bracketed<'s, O: 's>(opener: TokenKind, content: impl Rule<'s, O>) -> impl Rule<'s, (Token, O)> {
    custom(move |input: &mut Input<'s, '_>| {
        let opening = input.next().filter(|token| token.kind == opener).ok_or_else(EmptyErr::default)?;
        let content = input.parse(&content)?;
        match next_kind(input) == opener.closer() {
            true => input.skip(),
            false => close(input, opening),
        }
        Ok((opening, content))
    })
}

/// Skips to the bracket that closes `opening`, or reports that there is none.
fn close(input: &mut Input, opening: Token) {
    let at = position(input);
    let closer = match opening.kind {
        TokenKind::OpenRound => ")",
        TokenKind::OpenSquare => "]",
        _ => "}",
    };
    let mut depth = 0;
    let closing = input.state().tokens.iter().skip(at).enumerate().find(|(_, token)| {
        depth += i32::from(token.kind.closer().is_some()) - i32::from(token.kind.is_closing());
        depth < 0
    });
    match closing {
        Some((skipped, closing)) => {
            input.state().give_up(at, |state| match skipped {
                0 => state
                    .absence(at, &format!("`{closer}`"))
                    .with_related(opening.span, "opened here")
                    .with_replacement(closer),
                _ => {
                    let error = state.absence(at, &format!("an operator, `,` or `{closer}`"));
                    match (opening.kind, state.tokens[at].kind) {
                        (TokenKind::OpenCurly, TokenKind::Bar | TokenKind::If) => {
                            error.with_hint("A set of values is written `{e for x: D | P}`.")
                        }
                        _ => error,
                    }
                }
            });
            if Some(closing.kind) != opening.kind.closer() {
                input.state().fall_silent();
            }
            (0..=skipped).for_each(|_| input.skip());
        }
        None => {
            input.state().give_up(at, |state| {
                let message = format!("This `{}` has no `{closer}`.", state.written(opening.span));
                Diagnostic::error(opening.span, "Unclosed bracket", message)
                    .with_fix(format!("Add `{closer}`"), [Edit::before(state.gap(at), closer)])
            });
            input.state().fall_silent();
            input.state().unclosed += 1;
            if input.state().unclosed > MOST_UNCLOSED {
                skip_rest(input);
            }
        }
    }
}
