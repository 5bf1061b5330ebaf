//! Resolves names, infers types and builds formulas, in one walk over a paragraph.
//!
//! The walk is made twice. The first finds the types that the text leaves open, such as that of an empty set, and its
//! formulas are thrown away. The second is handed those types in the same order, so it knows each sort as it goes.

mod binders;
mod calculus;
mod expression;
mod free_types;
mod generics;
mod meanings;
mod names;
mod paragraphs;
mod predicate;
mod schemas;
mod sequences;
mod sorts;
mod theorems;
mod toolkit;
mod typed_in;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::{Sort, Term};
pub(super) use typed_in::typed_in;

use super::schema::{Component, Schema};
use super::syntax::lexer::Token;
use super::syntax::tree::{Form, Node};
use super::theory::Theory;
use crate::facts::Facts;
use crate::types::{Ty, Types};
use crate::{Diagnostic, Expr, Index, Name, Span, SymbolId, limits};

enum Fault {
    Error(Box<Diagnostic>),
    /// It uses this name, whose own paragraph has an error.
    Inherited(Arc<str>),
}

type Checked<T> = Result<T, Fault>;

impl From<Diagnostic> for Fault {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error.into())
    }
}

fn refuse<T>(span: Span, title: &str, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(span, title, message).into())
}

#[derive(Clone)]
struct Typed {
    ty: Ty,
    expr: Expr,
    /// Where it is a sequence by its form.
    length: Option<Term>,
}

impl Typed {
    fn new(ty: Ty, expr: Expr) -> Self {
        Self { ty, expr, length: None }
    }

    fn term(&self) -> &Term {
        self.expr.term()
    }
}

#[derive(Clone)]
struct Local {
    name: Arc<str>,
    value: Typed,
    symbol: Option<SymbolId>,
}

#[derive(Clone)]
struct Global<'d> {
    meaning: Meaning<'d>,
    symbol: Option<SymbolId>,
    /// Where its paragraph stands.
    place: Place,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Place {
    section: usize,
    paragraph: usize,
}

#[derive(Clone)]
enum Meaning<'d> {
    Value(Typed),
    /// A position in the theory.
    Schema(usize),
    /// Of a free type, with the set that it takes.
    Constructor {
        data: Sort,
        tag: u32,
        domain: Rc<Typed>,
    },
    /// It is read again at each use.
    Generic {
        kind: Generic,
        formals: &'d [Name],
        body: &'d Node,
    },
    Broken,
}

#[derive(Clone, Copy, PartialEq)]
enum Generic {
    Abbreviation,
    Schema,
    Constant,
}

/// The constants of a generic definition at one choice of sets.
#[derive(Clone)]
struct Instance {
    name: Name,
    key: (Place, Vec<Term>),
    /// Its components are the constants.
    schema: Schema,
}

/// What one walk over a paragraph gathers.
#[derive(Default)]
struct Walk {
    next_hole: usize,
    depth: u32,
    /// The names that a theorem uses without declaring them. `None` where that is an error.
    free: Option<Vec<Component>>,
    instances: Vec<Instance>,
    /// The named schemas of whose after-state it says more.
    extended: Vec<usize>,
    used: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Checker<'d> {
    pub theory: Theory,
    pub index: Index,
    pub diagnostics: Vec<Diagnostic>,
    pub sequence_sorts: FxHashSet<Sort>,
    tokens: &'d [Token],
    is_iso: bool,
    types: Types,
    globals: FxHashMap<Arc<str>, Vec<Global<'d>>>,
    /// Of the text that is being read. Only what stands before it is in scope.
    place: Place,
    locals: Vec<Local>,
    /// The index of the variables that are declared next.
    level: u32,
    facts: Facts,
    /// The sets that the generic parameters in scope stand for.
    formals: Vec<Term>,
    /// The values of each type that has fewer than its sort.
    carriers: FxHashMap<Sort, Term>,
    /// With the section that has their axioms.
    instances: Vec<(usize, Instance)>,
    holes: Vec<Ty>,
    is_final: bool,
    walk: Walk,
    /// How many nodes have been visited or copied.
    work: usize,
    symbols: FxHashMap<Span, SymbolId>,
    /// The symbols of the fields of each type of bindings.
    fields: FxHashMap<Sort, Vec<Component>>,
    ties: FxHashSet<(SymbolId, SymbolId)>,
    /// What the symbols that are declared next stand under.
    owner: Option<SymbolId>,
    /// The Delta and Xi schemas that have been used without a definition.
    implied: FxHashSet<Arc<str>>,
    theorem_counts: FxHashMap<Arc<str>, usize>,
    /// How many types theorems have left open.
    types_opened: usize,
}

impl Checker<'_> {
    /// `settle` may decide the types that the first walk leaves open. Those that it does not are integers.
    fn twice<T>(&mut self, settle: fn(&mut Self), walk: impl Fn(&mut Self) -> Checked<T>) -> Checked<T> {
        self.holes.clear();
        let facts = self.facts.clone();
        let once = |this: &mut Self, is_final| {
            (this.is_final, this.walk, this.level) = (is_final, Walk::default(), 1);
            let result = walk(this);
            (this.locals, this.formals, this.facts) = (Vec::new(), Vec::new(), facts.clone());
            result
        };
        once(self, false)?;
        settle(self);
        self.types.close();
        once(self, true)
    }

    /// A type that only the text around can decide. No walk may ask for one depending on a type.
    fn hole(&mut self) -> Ty {
        self.walk.next_hole += 1;
        if !self.is_final {
            return self.holes.push_mut(self.types.fresh()).clone();
        }
        let sort = self.holes.get(self.walk.next_hole - 1).and_then(|hole| self.types.sort(hole));
        sort.map_or(Ty::Error, Ty::Known)
    }

    fn spend(&mut self, work: usize, span: Span) -> Checked<()> {
        self.work += work;
        if self.work > limits::EXPANSION {
            let message =
                format!("With its schemas expanded, this document has more than {} parts.", limits::EXPANSION);
            return refuse(span, "Formula too large", message);
        }
        Ok(())
    }

    /// Every step down the tree goes through here, for the sake of the limits.
    fn descend<T>(&mut self, node: &Node, visit: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        /// A visit costs about as much as copying so many nodes.
        const VISIT: usize = 4;
        self.spend(VISIT, node.span)?;
        if matches!(node.form, Form::TooDeep) || self.walk.depth as usize > 2 * limits::NESTING {
            let message = format!("This formula is nested more than {} deep.", limits::NESTING);
            return refuse(node.span, "Formula too large", message);
        }
        self.walk.depth += 1;
        let result = visit(self);
        self.walk.depth -= 1;
        result
    }

    fn vet(&self, expr: &Expr) -> Checked<()> {
        match expr.excess() {
            Some(error) => Err(error.into()),
            None if self.is_final && !expr.term().is_well_sorted() => {
                refuse(expr.span(), "Type too large", "The type of this is too large to work with.")
            }
            None => Ok(()),
        }
    }
}
