//! What the checker keeps open while it reads a machine.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::b::declarations::Id;
use crate::types::Ty;
use crate::{FileId, Span};

/// What finds the parts that a development has already.
#[derive(Default)]
pub(super) struct Identities {
    /// By their machines, prefixes and levels.
    pub instances: FxHashMap<(FileId, String, usize), usize>,
    /// By their machines, and their positions among those machines' declarations.
    pub shared: FxHashMap<(FileId, usize), Id>,
}

pub(super) enum Question {
    /// It must be an integer or a real.
    Number(Ty),
    /// The type of `a - b`.
    Minus(Ty),
    /// The types of `a`, `b` and `a * b`.
    Times([Ty; 3]),
    Field {
        record: Ty,
        name: Arc<str>,
        value: Ty,
    },
}

pub(super) struct Pending {
    pub question: Question,
    pub span: Span,
    pub item: Span,
}
