//! The formatter. It sets spaces and indentation, and leaves the line breaks inside a formula to the author.
//!
//! It writes the tokens and comments that it read, in their order, so it cannot change what a text means.

use super::syntax::symbols::Symbol;
use super::syntax::{Lexed, Token, TokenKind, lex, parse};
use crate::reader::Spelling;
use crate::{Diagnostic, FileId, Span};

const INDENT: usize = 2;
/// Lines inside a bracket further right than this are indented, and not aligned with it.
const LAST_ALIGNED_COLUMN: usize = 60;

/// Formats `.sets` text, with the line ends of its first line. Text with a syntax error gives the first such error.
pub fn format(text: &str, spelling: Spelling) -> Result<String, Box<Diagnostic>> {
    let errors = crate::limits::with_deep_stack(|| parse(FileId::ROOT, text).diagnostics);
    if let Some(first) = errors.into_iter().min_by_key(|error| error.span) {
        return Err(first.into());
    }
    let (pieces, line_end) = (pieces(text, lex(FileId::ROOT, text)), line_end(text));
    let mut page = Page { out: String::with_capacity(text.len()), line_end, ..Page::default() };
    page.out.extend(text.chars().take(1).filter(|first| *first == '\u{FEFF}'));
    let mut end = 0;
    for (comments, token) in pieces.split_inclusive(|piece| !is_comment(piece.kind)).map(comments_and_token) {
        let until = token.map_or(end, |token| token.span.start as usize);
        if text.get(end..until).is_some_and(|between| between.contains(['\n', '\r'])) {
            page.break_line(token.map(|token| token.kind));
        }
        let indent = page.indent_for(token.map(|token| token.kind));
        for piece in comments.iter().chain(token) {
            let gap = text.get(end..piece.span.start as usize).unwrap_or_default();
            let written = text.get(piece.span.range()).unwrap_or_default();
            let inside_machine = if piece.kind != TokenKind::End && token.is_some_and(|own| own.kind == TokenKind::End)
            {
                INDENT
            } else {
                0
            };
            page.separate(piece.kind, gap, indent + inside_machine);
            page.write(piece.kind, spelt(piece.kind, written, spelling));
            end = piece.span.end as usize;
        }
    }
    if !pieces.is_empty() {
        page.out += line_end;
    }
    Ok(page.out)
}

fn is_comment(kind: TokenKind) -> bool {
    matches!(kind, TokenKind::LineComment | TokenKind::BlockComment)
}

fn comments_and_token(pieces: &[Token]) -> (&[Token], Option<&Token>) {
    match pieces.split_last() {
        Some((token, comments)) if !is_comment(token.kind) => (comments, Some(token)),
        _ => (pieces, None),
    }
}

/// Tokens and comments in order, with `{}` as one token.
fn pieces(text: &str, lexed: Lexed) -> Vec<Token> {
    let mut pieces = [lexed.tokens, lexed.comments].concat();
    pieces.sort_by_key(|piece| piece.span);
    let mut item = TokenKind::End;
    let mut joined: Vec<Token> = Vec::with_capacity(pieces.len());
    for piece in pieces {
        item = if piece.kind.starts_item() { piece.kind } else { item };
        match joined.last_mut() {
            Some(last)
                if (last.kind, piece.kind) == (TokenKind::OpenCurly, TokenKind::CloseCurly)
                    && item != TokenKind::Enum =>
            {
                *last = Token { kind: TokenKind::EmptySet, span: last.span.to(piece.span) };
            }
            _ if piece.kind == TokenKind::LineComment => {
                let length = text.get(piece.span.range()).unwrap_or_default().trim_end().len() as u32;
                joined.push(Token { span: Span { end: piece.span.start + length, ..piece.span }, ..piece });
            }
            _ => joined.push(piece),
        }
    }
    joined
}

fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).and_then(|first| text.get(first..)) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

fn spelt(kind: TokenKind, written: &str, spelling: Spelling) -> &str {
    match (Symbol::of(kind), spelling) {
        (Some(symbol), Spelling::Ascii) => symbol.ascii,
        (Some(symbol), Spelling::Unicode) => symbol.unicode,
        (Some(symbol), _) if written.starts_with('{') => symbol.ascii,
        (None, Spelling::Ascii | Spelling::Unicode) if kind == TokenKind::Bar => "|",
        _ => written,
    }
}

/// An item, a scenario's line or a bracket whose lines are not all written yet.
#[derive(Default)]
struct Block {
    /// The indentation of the line where it opens, and of its later lines.
    outside: usize,
    inside: usize,
    /// How many of its lines ended in something that the rest hangs from, such as `|`.
    hangs: usize,
}

#[derive(Default)]
struct Page {
    out: String,
    line_end: &'static str,
    column: usize,
    /// The indentation of the line that is being written.
    indent: usize,
    in_machine: bool,
    blocks: Vec<Block>,
    /// The last token, and whether it is a prefix that the next one touches.
    previous: Option<(TokenKind, bool)>,
    /// The last token or comment.
    last: Option<TokenKind>,
}

impl Page {
    /// Notes that the last token ends a line, and that `next` starts one.
    fn break_line(&mut self, next: Option<TokenKind>) {
        let is_item = self.blocks.len() == 1;
        let (Some((previous, _)), Some(block)) = (self.previous, self.blocks.last_mut()) else { return };
        match previous {
            // A bracket that ends its line has nothing after it to align with.
            TokenKind::OpenRound | TokenKind::OpenSquare | TokenKind::OpenCurly => {
                block.inside = block.outside + INDENT
            }
            // The line after an item's first is indented already.
            _ if is_item && self.indent == block.outside => {}
            TokenKind::Comma => block.hangs = 0,
            TokenKind::Bar | TokenKind::Implies | TokenKind::Iff | TokenKind::Then | TokenKind::Else => {
                block.hangs += 1
            }
            _ if next == Some(TokenKind::Else) => block.hangs = block.hangs.saturating_sub(1),
            _ => {}
        }
    }

    /// Where a line would start that starts with this token.
    fn indent_for(&self, kind: Option<TokenKind>) -> usize {
        let items = if self.in_machine { INDENT } else { 0 };
        match (kind, self.blocks.last()) {
            (None | Some(TokenKind::End), _) => 0,
            (Some(kind), _) if kind.starts_item() => items,
            (Some(kind), _) if kind.starts_scenario_line() => items + INDENT,
            (Some(kind), Some(block)) if kind.is_closing() => block.outside,
            (_, Some(block)) => (block.inside + INDENT * block.hangs).min(2 * LAST_ALIGNED_COLUMN),
            (_, None) => 0,
        }
    }

    /// Writes what stands between the last piece and the next, given what the author had there.
    fn separate(&mut self, kind: TokenKind, gap: &str, indent: usize) {
        let breaks = gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count();
        let follows_own_comment = self.last == Some(TokenKind::BlockComment) && breaks == 0;
        let needs_line = (kind.starts_item() || kind.starts_scenario_line()) && !follows_own_comment;
        if self.last.is_none() {
            return;
        }
        if breaks == 0 && !needs_line {
            let spaces = if kind == TokenKind::LineComment {
                gap.chars().count().max(1)
            } else {
                usize::from(self.wants_space(kind))
            };
            return self.push(&" ".repeat(spaces));
        }
        self.out += &self.line_end.repeat(breaks.clamp(1, 2));
        (self.column, self.indent) = (0, indent);
        self.push(&" ".repeat(indent));
    }

    fn wants_space(&self, kind: TokenKind) -> bool {
        let (previous, is_prefix) = self.previous.unwrap_or((TokenKind::End, false));
        match kind {
            TokenKind::Comma
            | TokenKind::Colon
            | TokenKind::CloseRound
            | TokenKind::CloseSquare
            | TokenKind::CloseCurly => false,
            TokenKind::BlockComment => self.last.and_then(TokenKind::closer).is_none(),
            _ if self.last == Some(TokenKind::BlockComment) => true,
            TokenKind::Prime | TokenKind::Inverse | TokenKind::Interval | TokenKind::Dot => false,
            TokenKind::OpenRound | TokenKind::OpenSquare if previous.ends_operand() || previous == TokenKind::Set => {
                false
            }
            _ => !is_prefix,
        }
    }

    fn write(&mut self, kind: TokenKind, text: &str) {
        self.push(text);
        self.last = Some(kind);
        if is_comment(kind) {
            return;
        }
        let follows_operand = self.previous.is_some_and(|(previous, _)| previous.ends_operand());
        let is_prefix = kind.closer().is_some()
            || matches!(kind, TokenKind::Interval | TokenKind::Dot)
            || text == "¬"
            || kind == TokenKind::Minus && !follows_operand;
        self.previous = Some((kind, is_prefix));
        self.follow_blocks(kind);
    }

    fn follow_blocks(&mut self, kind: TokenKind) {
        let indented = Block { outside: self.indent, inside: self.indent + INDENT, hangs: 0 };
        if kind.starts_item() || kind.starts_scenario_line() {
            self.in_machine = kind == TokenKind::Machine || self.in_machine && kind != TokenKind::End;
            self.blocks = vec![indented];
        } else if kind.closer().is_some() {
            let inside = if self.column <= LAST_ALIGNED_COLUMN { self.column } else { indented.inside + INDENT };
            self.blocks.push(Block { inside, ..indented });
        } else if kind.is_closing() {
            self.blocks.pop();
        }
    }

    fn push(&mut self, text: &str) {
        self.out += text;
        self.column = match text.rsplit_once(['\n', '\r']) {
            Some((_, last_line)) => last_line.chars().count(),
            None => self.column + text.chars().count(),
        };
    }
}
