//! What the checker knows of each name, and of the item that it is in.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Sort, Term, Var};

use crate::sets::syntax::tree::{Declaration, Item};
use crate::types::{Ty, Types};
use crate::{Condition, Expr, Span, StateVariable, SymbolId};

/// How much of a machine a formula sees. Each includes those before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sight {
    #[default]
    Constants,
    State,
    Step,
}

#[derive(Default)]
pub(super) struct Frame<'t> {
    pub scope: ScopeId,
    pub symbol: Option<SymbolId>,
    /// What the formula may see, and the words for it in a message: "an axiom".
    pub allowed: (Sight, &'static str),
    pub seen: Sight,
    pub primed: BTreeSet<EntityId>,
    pub types: Types,
    pub locals: Vec<Local<'t>>,
    pub visible: FxHashMap<Cow<'t, str>, usize>,
    /// The locals that may stand for an infinite set.
    pub placeholders: FxHashSet<Var>,
    /// Those of them that the comprehensions around this point bind. Their declarations keep them finite there.
    pub selected: Vec<Var>,
    pub holes: Vec<(Span, Ty)>,
    pub last_gap: Option<Span>,
    pub has_errors: bool,
    /// Whether the parser had to guess at its text.
    pub is_guessed: bool,
    /// A name that the item uses, and whose own item has errors.
    pub blocker: Option<Arc<str>>,
}

pub(super) struct Local<'t> {
    pub key: Cow<'t, str>,
    pub span: Span,
    pub symbol: SymbolId,
    pub ty: Ty,
    pub hides: Option<usize>,
    /// One more than that of the local that it hides. A machine's own names have 0.
    pub index: u32,
    /// Whether any expression may be put in its place, an infinite set too.
    pub is_placeholder: bool,
    /// Its variable, once the types are known.
    pub term: Option<Term>,
}

pub(super) type EntityId = usize;

pub(super) type ScopeId = usize;

/// The names of a file with those that it uses, or of a machine.
#[derive(Default)]
pub(super) struct Scope<'t> {
    pub names: FxHashMap<Cow<'t, str>, EntityId>,
    /// What is declared here, in the order of the text.
    pub own: Vec<EntityId>,
    pub outer: Option<ScopeId>,
    /// The machine's symbol and text.
    pub machine: Option<(SymbolId, Span)>,
    /// Whether a `use` failed, so that an unknown name may be no mistake.
    pub lacks_names: bool,
}

pub(super) struct Entity<'t> {
    pub symbol: SymbolId,
    pub scope: ScopeId,
    pub progress: Progress<'t>,
}

pub(super) enum Progress<'t> {
    Waiting(&'t Item, Source<'t>),
    Running,
    Done(Meaning),
}

#[derive(Clone, Copy)]
pub(super) enum Source<'t> {
    /// The item itself: a definition or an enumeration.
    Item,
    /// A value of this enumeration.
    Variant(EntityId, u32),
    /// The first name in a declaration of constants or variables.
    First(&'t Declaration),
    /// A later name, which shares the set of this first one.
    Sibling(EntityId),
}

#[derive(Clone)]
pub(super) enum Meaning {
    Broken,
    /// A type as a set, or a value without data.
    Fixed(Term),
    /// A value that carries data.
    Constructor(Sort, u32),
    Definition(Rc<Definition>),
    Member(Rc<Member>),
}

pub(super) struct Definition {
    pub parameters: Vec<Var>,
    pub conditions: Vec<Condition>,
    pub body: Expr,
    pub seen: Sight,
    pub primed: BTreeSet<EntityId>,
}

/// A machine's constant or variable.
pub(super) struct Member {
    pub variable: StateVariable,
    /// Before and after a step. Every use shares these.
    pub terms: [Term; 2],
    pub is_state: bool,
    pub set: Expr,
}

impl Meaning {
    pub fn member(variable: StateVariable, is_state: bool, set: Expr) -> Self {
        let terms = [variable.before.term(), variable.after.term()];
        Self::Member(Rc::new(Member { variable, terms, is_state, set }))
    }
}
