//! The words and signs that have a meaning in one place only. Each such place is one where a name is an error.

use super::{Token, TokenKind};

pub(super) fn recognise(text: &str, tokens: &mut [Token]) {
    for at in 0..tokens.len() {
        let kind = |position: usize| tokens.get(position).map(|token| token.kind);
        let previous = at.checked_sub(1).and_then(kind);
        let follows_operand = previous.is_some_and(TokenKind::ends_operand);
        let is_before_name = kind(at + 1) == Some(TokenKind::Name);
        let may_start_item = is_before_name && (follows_operand || matches!(previous, None | Some(TokenKind::End)));
        tokens[at].kind = match tokens[at].kind {
            TokenKind::Name if follows_operand || is_before_name => match text.get(tokens[at].span.range()) {
                Some("record") if may_start_item || is_before_name && kind(at + 2) == Some(TokenKind::Equal) => {
                    TokenKind::Record
                }
                Some("includes") if may_start_item => TokenKind::Includes,
                Some("refines") if at.checked_sub(2).and_then(kind) == Some(TokenKind::Machine) => TokenKind::Refines,
                Some("for") if follows_operand => TokenKind::For,
                _ => continue,
            },
            TokenKind::With if follows_operand && is_before_name && kind(at + 2) == Some(TokenKind::Colon) => {
                TokenKind::Changing
            }
            TokenKind::Dot if !selects(text, tokens, at) => TokenKind::Invalid,
            TokenKind::Op => {
                mark_outputs(text, &mut tokens[at + 1..]);
                continue;
            }
            _ => continue,
        };
    }
}

/// Whether a field's name follows the dot, or is still to be typed. It is no selector in `1.5` or `forall x: S. P`.
fn selects(text: &str, tokens: &[Token], at: usize) -> bool {
    let (dot, previous) = (tokens[at].span, tokens[..at].last());
    let has_owner = previous.is_some_and(|own| {
        own.span.end == dot.start
            && own.kind.ends_operand()
            && !matches!(own.kind, TokenKind::Number | TokenKind::Int | TokenKind::Nat)
    });
    has_owner
        && tokens.get(at + 1).is_none_or(|next| {
            let gap = text.get(dot.end as usize..next.span.start as usize).unwrap_or_default();
            let is_word = text
                .get(next.span.range())
                .is_some_and(|own| own.starts_with(|first: char| first.is_alphabetic() || first == '_'));
            let ends_term = next.kind.level().is_some()
                || next.kind.is_closing()
                || matches!(next.kind, TokenKind::Comma | TokenKind::For);
            gap.is_empty() && is_word || ends_term || gap.contains(['\n', '\r'])
        })
}

/// `tokens` start at an operation's name.
fn mark_outputs(text: &str, tokens: &mut [Token]) {
    let mut depth = 0;
    let after_parameters = tokens.iter_mut().take_while(|own| !own.kind.starts_item()).skip(1).find(|own| {
        let is_outside = depth == 0 && own.kind.closer().is_none();
        depth += i32::from(own.kind.closer().is_some()) - i32::from(own.kind.is_closing());
        is_outside
    });
    match after_parameters.and_then(|own| Some((text.get(own.span.start as usize..)?, own))) {
        Some((rest, arrow)) if rest.starts_with("->") => arrow.kind = TokenKind::Gives,
        Some((rest, arrow)) if rest.starts_with("<--") => arrow.kind = TokenKind::Invalid,
        _ => {}
    }
}
