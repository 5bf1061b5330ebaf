//! The part of a `.sets` text whose diagnostics an edit can change.
//!
//! That is the items that were edited, and those that mention what they declare, at any remove. Reading them takes
//! the declarations beside them too, and nothing else.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::FileId;
use crate::excerpt::{Excerpt, blank};
use crate::sets::syntax::{Token, TokenKind, by_item, lex_items};

/// Each round follows the uses of names at least one item further, and looks at the whole text.
const MOST_ROUNDS: usize = 6;

/// An item, with all that follows it up to the next.
struct Piece<'t> {
    source: &'t str,
    bytes: Range<usize>,
    tokens: &'t [Token],
    /// The position of the piece that opens the machine in which its names count.
    machine: Option<usize>,
}

type Declared<'t> = FxHashSet<(Option<usize>, &'t str)>;

impl Excerpt {
    /// For `.sets`. `None` where the edit changes which items belong to a machine, or reaches so far that little would be saved.
    pub fn new(before: &str, after: &str) -> Option<Self> {
        let (old_tokens, new_tokens) = (lex_items(FileId::ROOT, before).tokens, lex_items(FileId::ROOT, after).tokens);
        let (old, new) = (pieces(before, &old_tokens), pieces(after, &new_tokens));
        // The diagnostics of a machine rest on the whole of any that it includes or refines.
        if old_tokens.iter().chain(&new_tokens).any(|own| matches!(own.kind, TokenKind::Includes | TokenKind::Refines))
        {
            return None;
        }
        let is_same = |(old, new): &(&Piece, &Piece)| old.kind() == new.kind() && old.text() == new.text();
        let first = old.iter().zip(&new).take_while(is_same).count();
        let kept = old[first..].iter().rev().zip(new[first..].iter().rev()).take_while(is_same).count();
        let (removed, edited) = (&old[first..old.len() - kept], first..new.len() - kept);
        if frame(removed)? != frame(&new[edited.clone()])? {
            return None;
        }
        let is_affected = affected(&new, edited.clone(), removed)?;
        let start = |pieces: &[Piece], position: usize, text: &str| {
            pieces.get(position).map_or(text.len(), |own| own.bytes.start)
        };
        Some(Self {
            text: blanked(&new, &is_affected).filter(|text| text.len() == after.len())?,
            affected: new.iter().zip(&is_affected).filter(|own| *own.1).map(|own| own.0.bytes.clone()).collect(),
            replaced: start(&old, first, before)..start(&old, old.len() - kept, before),
            resumes: start(&new, edited.end, after),
        })
    }
}

fn pieces<'t>(source: &'t str, tokens: &'t [Token]) -> Vec<Piece<'t>> {
    let (mut pieces, mut open) = (Vec::<Piece>::new(), None);
    for tokens in by_item(tokens) {
        let start = pieces.last_mut().map_or(0, |previous| {
            previous.bytes.end = tokens[0].span.start as usize;
            previous.bytes.end
        });
        let machine = open.filter(|_| {
            !matches!(
                tokens[0].kind,
                TokenKind::Machine | TokenKind::Use | TokenKind::Given | TokenKind::Enum | TokenKind::Record
            )
        });
        match tokens[0].kind {
            TokenKind::Machine => open = Some(pieces.len()),
            TokenKind::End => open = None,
            _ => {}
        }
        pieces.push(Piece { source, bytes: start..source.len(), tokens, machine });
    }
    pieces
}

/// What these say of their machine as a whole. `None` if they open one, or bring in another file's names.
fn frame(pieces: &[Piece]) -> Option<Vec<TokenKind>> {
    let kinds = pieces.iter().map(Piece::kind);
    let is_local = kinds.clone().all(|kind| !matches!(kind, TokenKind::Machine | TokenKind::Use));
    is_local.then(|| kinds.filter(|kind| matches!(kind, TokenKind::End | TokenKind::Init | TokenKind::Var)).collect())
}

fn affected(pieces: &[Piece], edited: Range<usize>, removed: &[Piece]) -> Option<Vec<bool>> {
    let mut is_affected: Vec<_> = (0..pieces.len()).map(|position| edited.contains(&position)).collect();
    let mut declared: Declared = removed.iter().chain(&pieces[edited]).flat_map(Piece::declared).collect();
    for _ in 0..MOST_ROUNDS {
        let known = declared.len();
        for (piece, is_affected) in pieces.iter().zip(&mut is_affected) {
            if !*is_affected && piece.mentions(&declared) {
                *is_affected = true;
                declared.extend(piece.declared());
            }
        }
        if declared.len() == known {
            // A machine's own diagnostics speak of all its members.
            let is_opening = |(piece, is_affected): (&Piece, &bool)| *is_affected && piece.kind() == TokenKind::Machine;
            return (!pieces.iter().zip(&is_affected).any(is_opening)).then_some(is_affected);
        }
    }
    None
}

/// `None` if most of the text is needed.
fn blanked(pieces: &[Piece], is_affected: &[bool]) -> Option<String> {
    let affected = || pieces.iter().zip(is_affected).filter(|own| *own.1).map(|own| own.0);
    let machines: FxHashSet<_> = affected().map(|piece| piece.machine).chain([None]).collect();
    let simulated: FxHashSet<_> =
        affected().filter(|own| own.kind() == TokenKind::Simulate).map(|own| own.machine).collect();
    let (mut text, mut needed) = (Vec::new(), 0);
    for (piece, is_affected) in pieces.iter().zip(is_affected) {
        let is_needed = match piece.kind() {
            TokenKind::Machine | TokenKind::End => true,
            TokenKind::Op => simulated.contains(&piece.machine),
            TokenKind::Lemma | TokenKind::Find | TokenKind::Axiom | TokenKind::Invariant | TokenKind::Simulate => false,
            _ => machines.contains(&piece.machine),
        };
        if is_needed || *is_affected {
            needed += piece.bytes.len();
            text.extend_from_slice(piece.text().as_bytes());
        } else {
            text.extend(piece.text().bytes().map(blank));
        }
    }
    String::from_utf8(text).ok().filter(|text| needed <= text.len() / 2)
}

impl<'t> Piece<'t> {
    fn kind(&self) -> TokenKind {
        self.tokens[0].kind
    }

    fn text(&self) -> &'t str {
        &self.source[self.bytes.clone()]
    }

    fn names(&self) -> impl Iterator<Item = &'t str> + use<'t> {
        let source = self.source;
        self.tokens
            .iter()
            .filter(|token| token.kind == TokenKind::Name)
            .filter_map(move |token| source.get(token.span.range()))
    }

    /// A list of declarations is taken to declare every name in it.
    fn declared(&self) -> impl Iterator<Item = (Option<usize>, &'t str)> + use<'t> {
        let count = match self.kind() {
            TokenKind::Given | TokenKind::Enum | TokenKind::Record | TokenKind::Const | TokenKind::Var => usize::MAX,
            TokenKind::Init => 0,
            _ => 1,
        };
        let machine = self.machine;
        self.names().take(count).map(move |name| (machine, name))
    }

    fn mentions(&self, declared: &Declared) -> bool {
        self.names().any(|name| {
            declared.contains(&(None, name)) || self.machine.is_some() && declared.contains(&(self.machine, name))
        })
    }
}
