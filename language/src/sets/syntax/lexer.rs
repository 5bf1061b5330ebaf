//! Cuts text into tokens, and mends those whose intent is plain, so that one slip gives one error.

use logos::Logos;

use super::{Token, TokenKind, contextual};
use crate::{Diagnostic, Edit, FileId, Span, limits};

#[derive(Default)]
pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) fn lex(file: FileId, text: &str) -> Lexed {
    let mut lexed = Lexed { tokens: Vec::with_capacity(text.len() / 3), ..Lexed::default() };
    for (kind, bytes) in TokenKind::lexer(text).spanned() {
        let token = Token { kind: kind.unwrap_or(TokenKind::Invalid), span: Span::new(file, bytes) };
        match (token.kind, lexed.tokens.last_mut()) {
            (TokenKind::LineComment | TokenKind::BlockComment, _) => lexed.comments.push(token),
            (TokenKind::Invalid, Some(last)) if last.kind == TokenKind::Invalid => last.span.end = token.span.end,
            _ => lexed.tokens.push(token),
        }
    }
    contextual::recognise(text, &mut lexed.tokens);
    for position in 0..lexed.tokens.len() {
        let kind = lexed.tokens[position].kind;
        let is_reserved = kind.starts_item() && !matches!(kind, TokenKind::Record | TokenKind::Includes);
        if is_reserved || kind.starts_scenario_line() || matches!(kind, TokenKind::Invalid | TokenKind::Foreign) {
            lexed.mend(text, position);
        }
    }
    lexed.check_last_comment(text);
    lexed
}

impl Lexed {
    fn mend(&mut self, text: &str, position: usize) {
        let token = self.tokens[position];
        let written = text.get(token.span.range()).unwrap_or_default();
        let is_slip =
            matches!(token.kind, TokenKind::Invalid | TokenKind::Foreign) || self.is_meant_as_name(text, position);
        if !is_slip {
            return;
        } else if self.diagnostics.len() >= limits::DIAGNOSTICS {
            // Unreported, it must still keep its item from being proved.
            self.tokens[position].kind = TokenKind::Invalid;
            return;
        }
        let (kind, diagnostic) = match token.kind {
            TokenKind::Invalid => (TokenKind::Invalid, invalid(token.span, written)),
            TokenKind::Foreign => self.foreign(text, position, written),
            _ => (TokenKind::Name, reserved(token.span, written)),
        };
        self.tokens[position].kind = kind;
        self.diagnostics.push(diagnostic);
    }

    fn foreign(&self, text: &str, position: usize, written: &str) -> (TokenKind, Diagnostic) {
        let span = self.tokens[position].span;
        let follows =
            |ahead: usize, kind: TokenKind| self.tokens.get(position + ahead).is_some_and(|next| next.kind == kind);
        let follows_operand = self.tokens[..position].last().is_some_and(|own| own.kind.ends_operand());
        let (kind, ours) = match written {
            "!" if follows(1, TokenKind::Name) && follows(2, TokenKind::Invalid)
                || follows(1, TokenKind::OpenRound) && follows(3, TokenKind::Comma) =>
            {
                return (TokenKind::Invalid, quantifier(span, written, "forall x: D | P"));
            }
            "!" if follows_operand => {
                let hint = "Outputs are declared: `op name -> (y: E): P`. A changed record is `(a with field: e)`, and a changed function `f <+ {i |-> e}`.";
                return (
                    TokenKind::Invalid,
                    Diagnostic::error(span, "Unknown operator", "There is no `!` after a name.").with_hint(hint),
                );
            }
            ":=" => {
                let error = Diagnostic::error(
                    span,
                    "No assignment",
                    "There is no `:=`: a step is a formula about the values before and after it.",
                );
                let in_init = self.tokens[..position]
                    .iter()
                    .rfind(|own| own.kind.starts_item())
                    .is_some_and(|own| own.kind == TokenKind::Init);
                let target = position.checked_sub(1).map(|before| self.tokens[before]);
                if target.is_some_and(|target| target.kind.is_closing()) {
                    return (TokenKind::Equal, error.with_hint("To change `f` at `i`, write `f' = f <+ {i |-> e}`."));
                }
                let error = error.with_hint("Write `x' = e` in an operation, and `x = e` in `init`.");
                let prime = target.filter(|name| name.kind == TokenKind::Name && !in_init);
                let edits = prime.map(|name| Edit::after(name.span, "'")).into_iter().chain([Edit::replace(span, "=")]);
                return (TokenKind::Equal, error.with_fix("Write an equation", edits));
            }
            "/:" => (TokenKind::NotIn, "notin"),
            "&&" => (TokenKind::And, "&"),
            // B's `x := 1 || y := 2` does both.
            "||" if self.follows_an_assignment(text, position) => (TokenKind::And, "&"),
            "||" => (TokenKind::Or, "or"),
            "<>" if !follows_operand => (TokenKind::EmptySet, "[]"),
            "<>" => (TokenKind::NotEqual, "/="),
            "⌢" => (TokenKind::Join, "^"),
            "<<" => {
                let error = Diagnostic::error(
                    span,
                    "Spelt differently",
                    "A sequence is written `[a, b]`, and a tuple `(a, b)`.",
                );
                return (TokenKind::Invalid, error);
            }
            "%" if !follows_operand => return (TokenKind::Invalid, lambda(span, written)),
            "=<" => (TokenKind::LessEqual, "<="),
            "==>" => (TokenKind::Implies, "=>"),
            "<==>" => (TokenKind::Iff, "<=>"),
            "%" => (TokenKind::Modulo, "mod"),
            "!" => (TokenKind::Not, "not"),
            "->" => {
                let error = Diagnostic::error(span, "Unknown operator", "There is no `->`.")
                    .with_hint("`-->` gives the total functions, `|->` makes a pair, `=>` is implication, and `[x] ^ s` puts x before s.");
                return (
                    TokenKind::Invalid,
                    error.with_replacement("-->").with_replacement("|->").with_replacement("=>"),
                );
            }
            _ => (TokenKind::Interval, ".."),
        };
        (kind, respelling(&self.tokens, position, written, ours))
    }

    fn follows_an_assignment(&self, text: &str, position: usize) -> bool {
        let mut item = self.tokens[..position].iter().rev().take_while(|own| !own.kind.starts_item());
        item.any(|own| text.get(own.span.range()) == Some(":="))
    }

    /// Whether a word that starts an item stands where only a name makes sense.
    fn is_meant_as_name(&self, text: &str, position: usize) -> bool {
        let token = self.tokens[position];
        let next = self.tokens.get(position + 1).map(|next| next.kind);
        let is_used_as_operand = match next {
            Some(TokenKind::Colon) => false,
            Some(TokenKind::Minus) => !token.kind.starts_scenario_line(),
            Some(next) => {
                matches!(next, TokenKind::Comma | TokenKind::Prime) || next.is_closing() || next.level().is_some()
            }
            None => false,
        };
        let Some(previous) = position.checked_sub(1).map(|before| self.tokens[before]) else { return false };
        let gap = text.get(previous.span.end as usize..token.span.start as usize).unwrap_or_default();
        let wants_operand =
            !previous.kind.ends_operand() && !matches!(previous.kind, TokenKind::End | TokenKind::Invalid);
        let starts_scenario = previous.kind == TokenKind::Colon && token.kind.starts_scenario_line();
        wants_operand && (is_used_as_operand || !starts_scenario && !gap.contains(['\n', '\r']))
    }

    fn check_last_comment(&mut self, text: &str) {
        let Some(last) = self.comments.last().filter(|last| last.kind == TokenKind::BlockComment) else { return };
        if !text
            .get(last.span.range())
            .and_then(|comment| comment.strip_prefix("/*"))
            .is_some_and(|rest| rest.ends_with("*/"))
        {
            let opening = Span { end: last.span.start + 2, ..last.span };
            self.diagnostics.push(Diagnostic::error(
                opening,
                "Unclosed comment",
                "This comment has no `*/`, so it hides the rest of the file.",
            ));
            // The item before it may have been cut short.
            self.tokens.push(Token { kind: TokenKind::Invalid, span: opening });
        }
    }
}

/// The error on an operator that is spelt otherwise here. A word gets the spaces that it needs.
pub(super) fn respelling(tokens: &[Token], position: usize, written: &str, ours: &str) -> Diagnostic {
    let span = tokens[position].span;
    let space = |touches: bool| if touches && ours.starts_with(char::is_alphabetic) { " " } else { "" };
    let before =
        space(tokens[..position].last().is_some_and(|own| own.span.end == span.start && own.kind.closer().is_none()));
    let after = space(tokens.get(position + 1).is_some_and(|own| own.span.start == span.end));
    Diagnostic::error(span, "Spelt differently", format!("In a formula, `{written}` is written `{ours}`."))
        .with_fix(format!("Write `{ours}`"), [Edit::replace(span, [before, ours, after].concat())])
}

fn reserved(span: Span, word: &str) -> Diagnostic {
    Diagnostic::error(span, "Reserved word", format!("`{word}` is a reserved word, so it cannot be a name."))
        .with_hint(format!("Choose another name, such as `{word}_`."))
}

fn quantifier(span: Span, written: &str, ours: &str) -> Diagnostic {
    Diagnostic::error(span, "Spelt differently", format!("B's quantifier `{written}` is written `{ours}`."))
}

fn lambda(span: Span, written: &str) -> Diagnostic {
    Diagnostic::error(
        span,
        "Spelt differently",
        format!("A function with `{written}` is written `{{x |-> e for x: D}}`."),
    )
}

fn invalid(span: Span, written: &str) -> Diagnostic {
    let first = written.chars().next().unwrap_or_default();
    let shown = match first.is_control() || first == '`' {
        true => format!("U+{:04X}", u32::from(first)),
        false if first.is_ascii() => format!("`{first}`"),
        false => format!("`{first}` (U+{:04X})", u32::from(first)),
    };
    let error = Diagnostic::error(span, "Unexpected character", format!("The character {shown} has no meaning here."));
    match first {
        '#' => error.with_hint("Write `exists x: D | P` for B's `#`, `card(S)` for a size, and `//` for a comment."),
        '.' => error.with_hint(
            "Write `forall x: D | P` for a quantifier, `sum(e for x: D)` for B's `SIGMA`, `a.field` without spaces, and `fst(p)` for a pair's part. Numbers are whole.",
        ),
        '·' | '•' | '@' => error.with_hint("Write `forall x: D | P` for a quantifier, and `{e for x: D | P}` for a set of values."),
        '⁀' => error.with_replacement("^"),
        '⟨' | '〈' | '⟩' | '〉' => error.with_hint("A sequence is written `[a, b]`."),
        '⋃' | '⋂' => error.with_hint("Write `union(F)` or `inter(F)`."),
        '∑' | '∏' => error.with_hint("Write `sum(e for x: D)` or `product(e for x: D)`."),
        '?' | '<' => error.with_hint("Inputs and outputs are declared: `op name(x: D) -> (y: E): P`."),
        '"' | '“' => Diagnostic::error(span, "Unclosed quotation", "This quotation mark is not closed on its line."),
        '\0' => error.with_hint("The file may be binary, or UTF-16 without a byte-order mark."),
        '\u{1B}' => error.with_hint(crate::diagnostic::COLOUR_CODE),
        '\u{FFFD}' => error.with_hint("It stands for a character that was lost when the file's encoding was changed."),
        '⊇' | '⊃' | '∋' => error.with_hint("Swap the two sides, and write `⊆`, `⊂` or `∈`."),
        '—' => error.with_replacement("-"),
        _ => error,
    }
}
