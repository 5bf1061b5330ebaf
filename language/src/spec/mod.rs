//! The one typed specification that every reader ends in. It holds only the items that have no errors.

mod items;
mod machine;
mod refinement;
mod suspicion;
mod transition;

pub(crate) use items::Context;
pub use items::{Claim, ClaimKind, Formula, Name, Variable};
pub use machine::{Check, Loop, LoopPoint, Machine, Operation, Refinement, Scenario, ScenarioStep, StateVariable};
pub(crate) use refinement::{AbstractStep, Style, Witnesses};
use setspec_solver::{Integer, Op, Sort, Term, Value};
pub(crate) use suspicion::{Cause, Proof, Suspicion};
pub use transition::Transition;

use crate::print::{self, Dialect};
use crate::{Diagnostic, Expr, Index, Notation, Sources, Span};

#[non_exhaustive]
pub struct Specification {
    pub notation: Notation,
    pub sources: Sources,
    /// Those of every file, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The root file's lemmas, finds and goals that stand outside a machine.
    pub claims: Vec<Claim>,
    /// The root file's machines.
    pub machines: Vec<Machine>,
    /// Whether a variable may hold an infinite set, as in B.
    pub infinite_sets: bool,
    pub index: Index,
    /// A sentence on what all its results take for granted, where the notation does not say so.
    pub assumption: Option<String>,
    /// Where the reader asks its own questions in place of those about each machine: a group for each stretch of text,
    /// led by the question on its axioms.
    pub(crate) suspicions: Vec<(Span, Vec<Suspicion>)>,
    pub(crate) dialect: Box<dyn Dialect>,
    /// For what is typed into a simulator.
    pub(crate) integer_bounds: Option<Bounds>,
}

/// The least and the greatest integer of a machine word.
#[derive(Clone, PartialEq)]
pub(crate) struct Bounds {
    pub min: Term,
    pub max: Term,
}

impl Bounds {
    fn lifted(&self, term: &Term) -> Term {
        match (term.op(), term.args()) {
            (Op::Interval, [min, max]) if *max == self.max && *min == self.min => Term::universe(&Sort::Int),
            (Op::Interval, [first, max])
                if *max == self.max
                    && matches!(first.as_integer(), Some(own) if own.is_zero() || *own == Integer::ONE) =>
            {
                Term::unary(Op::From, first)
            }
            (_, []) => term.clone(),
            (op, args) => Term::new(op.clone(), args.iter().map(|arg| self.lifted(arg))),
        }
    }
}

impl From<Integer> for Bounds {
    fn from(max: Integer) -> Self {
        Self { min: Term::int(&-&max - &Integer::ONE), max: Term::int(max) }
    }
}

impl Default for Bounds {
    fn default() -> Self {
        Self { min: Term::int(i32::MIN), max: Term::int(i32::MAX) }
    }
}

impl Specification {
    pub(crate) fn new(notation: Notation) -> Self {
        Self {
            notation,
            sources: Sources::default(),
            diagnostics: Vec::new(),
            claims: Vec::new(),
            machines: Vec::new(),
            infinite_sets: false,
            index: Index::default(),
            assumption: None,
            suspicions: Vec::new(),
            dialect: Box::new(print::Sets),
            integer_bounds: None,
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// A value as an expression of this specification's notation.
    pub fn print_value(&self, value: &Value, sort: &Sort) -> String {
        print::value(&*self.dialect, value, sort)
    }

    /// [`Self::print_value`], in the shape that this name was declared with.
    pub fn print_value_of(&self, name: &str, value: &Value, sort: &Sort) -> String {
        print::value_of(&*self.dialect, name.trim_end_matches('\''), value, sort)
    }

    /// The formula as it would be if the notation's bounded integers had no limits; `None` if that is no different.
    pub fn without_integer_limits(&self, formula: &Expr) -> Option<Term> {
        let bounds = self.integer_bounds.as_ref()?;
        Some(crate::limits::with_deep_stack(|| bounds.lifted(formula.term()))).filter(|term| term != formula.term())
    }

    /// A type as this specification's notation writes it.
    pub fn print_sort(&self, sort: &Sort) -> String {
        self.dialect.sort(sort)
    }
}
