//! What the checker knows of each name, and of the item that it is in.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Sort, Term, Var};

use crate::sets::syntax::tree::{Declaration, Item, Pattern};
use crate::types::{Ty, Types};
use crate::{Condition, Expr, Machine, Span, StateVariable, SymbolId, Variable};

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
    /// The top-level conjuncts of an operation, which alone may be calls.
    pub call_places: Vec<Span>,
    /// The copies that the operation has called, and where.
    pub calls: Vec<(EntityId, Span)>,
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

/// The locals that are declared in one set, as positions in the frame.
pub(super) type Group = Vec<Pattern<usize>>;

/// One variable for each pattern, as a caller gives one argument; and the names in tuples, as parts of those.
pub(super) type Packed = (Vec<Variable>, Vec<(Var, Term)>);

pub(super) type EntityId = usize;

pub(super) type ScopeId = usize;

/// The names of a file with those that it uses, or of a machine.
#[derive(Default)]
pub(super) struct Scope<'t> {
    pub names: FxHashMap<Cow<'t, str>, EntityId>,
    /// What is declared here, in the order of the text.
    pub own: Vec<EntityId>,
    pub outer: Option<ScopeId>,
    /// Positions among all machines. Their names are apart from the others, and clash only where one is included.
    pub machines: FxHashMap<Cow<'t, str>, BTreeSet<usize>>,
    /// The machine's symbol and text.
    pub machine: Option<(SymbolId, Span)>,
    /// Whether a `use` failed, so that an unknown name may be no mistake.
    pub lacks_names: bool,
}

pub(super) struct Entity<'t> {
    pub symbol: SymbolId,
    pub scope: ScopeId,
    pub progress: Progress<'t>,
    /// Where it is declared, unless it comes with a copy or from nowhere.
    pub item: Option<&'t Item>,
}

pub(super) enum Progress<'t> {
    Waiting(Source<'t>),
    Running,
    Done(Meaning),
}

#[derive(Clone, Copy)]
pub(super) enum Source<'t> {
    /// The item itself: a definition, an enumeration or a record.
    Item,
    /// A value of this enumeration.
    Variant(EntityId, u32),
    /// The first name in a declaration of constants or variables.
    First(&'t Declaration),
    /// A later name, which shares the set of this first one.
    Sibling(EntityId, &'t Declaration),
}

pub(super) struct MachineEntry<'t> {
    pub item: &'t Item,
    pub symbol: SymbolId,
    pub outer: ScopeId,
    pub is_started: bool,
    pub checked: Option<Rc<CheckedMachine<'t>>>,
}

pub(super) struct CheckedMachine<'t> {
    pub machine: Machine,
    pub scope: ScopeId,
    pub is_refinement: bool,
    /// The entity of each of its own variables.
    pub variables: Vec<EntityId>,
    pub operations: Operations<'t>,
}

pub(super) type Operations<'t> = FxHashMap<Cow<'t, str>, Callee>;

pub(super) struct Callee {
    pub symbol: SymbolId,
    /// In the machine, unless it has errors.
    pub position: Option<usize>,
    pub outputs: Vec<SymbolId>,
    pub packed_outputs: Packed,
    /// Each output's pattern, in the variables of the body.
    pub written_outputs: Vec<Term>,
}

#[derive(Clone)]
pub(super) enum Meaning {
    Broken,
    /// A type as a set, or a value without data.
    Fixed(Term),
    /// A value that carries data.
    Constructor(Sort, u32),
    Definition(Rc<Definition>),
    Generic(Rc<Generic>),
    /// The set of its values whose fields lie in their sets.
    Record(Expr),
    Member(Rc<Member>),
    Copy(Rc<Copy>),
}

/// A definition with type parameters. Its text is read again for each choice of types, as finiteness depends on them.
pub(super) struct Generic {
    pub entity: EntityId,
    /// The given type that stands for each parameter in the `signature`.
    pub types: Vec<Sort>,
    pub signature: Rc<Definition>,
    pub instances: RefCell<FxHashMap<Vec<Sort>, Rc<Definition>>>,
}

/// One copy of an included machine. Its names are in the including machine's scope, as `entry.count`.
pub(super) struct Copy {
    /// Each as a predicate of its arguments and then its outputs, unless it has errors.
    pub operations: FxHashMap<String, (SymbolId, Option<Rc<Definition>>)>,
    /// Whether the machine includes it itself, and so may call it.
    pub is_direct: bool,
    /// What may follow its dot.
    pub parts: Arc<[SymbolId]>,
}

impl Copy {
    pub fn indirect(&self) -> Self {
        Self { operations: self.operations.clone(), is_direct: false, parts: self.parts.clone() }
    }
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
    /// That of its declaration, which holds a tuple if the name is part of one.
    pub set: Expr,
    pub pattern: Option<Pattern<Span>>,
}

impl Meaning {
    pub fn member(variable: StateVariable, is_state: bool, set: Expr, pattern: Option<Pattern<Span>>) -> Self {
        let terms = [variable.before.term(), variable.after.term()];
        Self::Member(Rc::new(Member { variable, terms, is_state, set, pattern }))
    }
}
