//! What a specification declares and claims, inside a machine or outside.

use std::sync::Arc;

use setspec_solver::{Term, Var};

use crate::{Expr, Span};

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
    /// Its hypotheses are well defined. Nobody wrote it as a claim.
    Definition,
    /// A step that is no machine's own establishes or keeps an invariant. Nobody wrote it as a claim.
    Preservation,
}

/// The constants and axioms of a document, where they belong to no one machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Context {
    pub constants: Vec<Variable>,
    pub axioms: Vec<Formula>,
    /// The claims that what is assumed is well defined, with all that those rest on. Positions among the
    /// specification's own claims.
    pub rests_on: Vec<usize>,
    /// See [`crate::Machine::incomplete`].
    pub incomplete: Option<String>,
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
    /// Hypotheses that the form of the body does not show. It is vacuous if they cannot hold.
    pub(crate) premise: Option<Expr>,
    /// What a counterexample shows, as a clause, where the name does not say.
    pub(crate) failure: Option<&'static str>,
    /// Whether its conditions are those that keep arithmetic within a machine word.
    pub(crate) is_overflow: bool,
    /// What it assumes, outside a machine.
    pub(crate) context: Option<Arc<Context>>,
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

pub(super) fn numbered(var: &Var, step: usize) -> Var {
    Var::new(format!("{}@{step}", var.name()), var.index(), var.sort().clone())
}

impl Claim {
    /// A claim without variables or hypotheses.
    pub(crate) fn new(kind: ClaimKind, name: Name, span: Span, body: Result<Expr, String>) -> Self {
        Self {
            kind,
            name,
            span,
            variables: Vec::new(),
            hypotheses: Vec::new(),
            body,
            only_axioms: None,
            premise: None,
            failure: None,
            is_overflow: false,
            context: None,
        }
    }

    /// Where it assumes only some axioms, how many there are up to the last of those.
    pub(crate) fn axiom_count(&self) -> Option<usize> {
        Some(self.only_axioms.as_ref()?.iter().max().map_or(0, |last| last + 1))
    }
}
