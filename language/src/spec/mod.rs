//! The one typed specification that every reader ends in. It holds only the items that have no errors.

mod machine;
mod transition;

use std::sync::Arc;

pub use machine::{Check, Machine, Operation, Scenario, ScenarioStep, StateVariable};
use setspec_solver::{Integer, Op, Sort, Term, Value, Var};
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

impl Default for Bounds {
    fn default() -> Self {
        Self { min: Term::int(i32::MIN), max: Term::int(i32::MAX) }
    }
}

/// A name as the author wrote it, or one that a reader made up for the place.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

/// A solver's variable under the name that the author knows it by.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    pub name: Name,
    /// Its name has no `@`, which numbered states use.
    pub var: Var,
}

/// A named predicate: an axiom or an invariant.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formula {
    pub name: Name,
    /// The whole item.
    pub span: Span,
    pub expr: Expr,
    /// Whether it is proved elsewhere, as the invariant of a seen machine is. It is assumed, and has no results here.
    pub trusted: bool,
    /// It may be assumed only if these claims are proved. Positions in [`Machine::claims`].
    pub(crate) needs: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClaimKind {
    /// The body holds for all values.
    Lemma,
    /// A lemma of a machine that later assertions and the operations may assume.
    Assertion,
    /// Asks for values, and it is a failure if there are none.
    Find,
    /// Asks for values, and "none" is as good an answer as any.
    Goal,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    pub kind: ClaimKind,
    pub name: Name,
    /// The whole item.
    pub span: Span,
    /// Those to show. Any other free variable is treated alike, but not shown.
    pub variables: Vec<Variable>,
    /// What the declarations say of the variables.
    pub hypotheses: Vec<Expr>,
    /// The formula, or a plain clause on why it has no meaning here.
    pub body: Result<Expr, String>,
    /// Where set, it assumes only the machine's axioms at these positions, and no invariant. The axioms up to the last
    /// of them may need only earlier claims of this sort.
    pub(crate) only_axioms: Option<Vec<usize>>,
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

impl Name {
    pub(crate) fn new(text: impl Into<Arc<str>>, span: Span) -> Self {
        Self { text: text.into(), span }
    }
}

impl Variable {
    pub fn term(&self) -> Term {
        Term::var(&self.var)
    }

    /// This variable's own copy for a numbered step or state, under the same name for the author.
    pub fn at(&self, step: usize) -> Self {
        Self { name: self.name.clone(), var: numbered(&self.var, step) }
    }
}

fn numbered(var: &Var, step: usize) -> Var {
    Var::new(format!("{}@{step}", var.name()), var.index(), var.sort().clone())
}

impl Claim {
    /// A claim without variables or hypotheses.
    pub(crate) fn new(kind: ClaimKind, name: Name, span: Span, body: Result<Expr, String>) -> Self {
        Self { kind, name, span, variables: Vec::new(), hypotheses: Vec::new(), body, only_axioms: None }
    }

    /// Where it assumes only some axioms, how many there are up to the last of those.
    pub(crate) fn axiom_count(&self) -> Option<usize> {
        Some(self.only_axioms.as_ref()?.iter().max().map_or(0, |last| last + 1))
    }
}
