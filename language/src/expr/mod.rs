//! Typed expressions: the logic's terms, with the places and the structure that the author gave them.

mod conditions;

use std::sync::Arc;

pub(crate) use conditions::mentions_any;
pub(crate) use setspec_logic::build::{is_function, pair_parts};
use setspec_logic::{Op, Sort, Term, Var};

use crate::{Diagnostic, Span, limits};

type Replacements = Arc<[(Var, Term)]>;

/// Immutable, and cheap to clone.
#[derive(Clone, Debug)]
pub struct Expr(Arc<Node>);

#[derive(Debug)]
struct Node {
    term: Term,
    span: Span,
    /// Whether anything inside has a well-definedness condition.
    partial: bool,
    /// How many nodes a walk through all parts and bodies visits, and how deep it goes.
    size: u32,
    depth: u32,
    structure: Structure,
}

#[derive(Debug)]
enum Structure {
    /// With what to say of it, other than "is false", where it fails.
    Leaf(Option<&'static str>),
    /// Text from elsewhere, which is taken to be well defined.
    Quoted(Expr),
    /// The term's operator on these arguments.
    Operator(Box<[Expr]>),
    Derived(Box<Derived>),
    /// The parts are replaced only when someone asks for them.
    Substituted(Expr, Replacements),
}

/// A form that the logic lacks. It is well defined where the operands are, then the conditions hold, and then the
/// body, whose term it shares, is well defined.
#[derive(Debug)]
struct Derived {
    operands: Vec<Expr>,
    conditions: Vec<Condition>,
    body: Option<Expr>,
}

/// One thing that must hold for one place to be well defined.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// The term that may be ill defined, perhaps inside a definition.
    pub span: Span,
    /// A plain clause: "`min` needs a set that is not empty".
    pub requirement: Arc<str>,
    /// The condition, under what the formula around it lets it assume.
    pub term: Term,
    /// In a [`crate::Query`], how many of the hypotheses, from the first, it may also assume.
    pub assumes: usize,
    /// Whether [`crate::editor::guards`] can write it out.
    pub(crate) has_guard: bool,
}

impl Expr {
    /// An operator, with the well-definedness conditions that the table of operators gives it. Arguments of `And`,
    /// `Or`, `Implies` and `If` are read left to right. A binder's body holds its range: `Forall` takes `x in D => P`.
    pub(crate) fn new(op: Op, args: impl Into<Vec<Expr>>, span: Span) -> Self {
        let args = args.into();
        let term = Term::new(op, args.iter().map(|arg| arg.term().clone()));
        Self::of_structure(term, span, Structure::Operator(args.into()))
    }

    /// A term that has no parts to show and is always defined: a name, a literal, or something that a reader made up.
    pub fn leaf(term: Term, span: Span) -> Self {
        Self::of_structure(term, span, Structure::Leaf(None))
    }

    /// A goal about the text at `span`, which is no predicate itself. The `complaint` follows that text in a sentence.
    pub(crate) fn worded(term: Term, complaint: &'static str, span: Span) -> Self {
        Self::of_structure(term, span, Structure::Leaf(Some(complaint)))
    }

    /// Another file's formula at the place that leads to it, with these conditions in place of its own.
    pub(crate) fn quoting(foreign: &Expr, conditions: Vec<Condition>, span: Span) -> Self {
        let body = Some(Self::of_structure(foreign.term().clone(), span, Structure::Quoted(foreign.clone())));
        let derived = Derived { operands: Vec::new(), conditions, body };
        Self::of_structure(foreign.term().clone(), span, Structure::Derived(derived.into()))
    }

    /// What to say of this text where it does not hold: "is false".
    pub fn complaint(&self) -> &'static str {
        match &self.0.structure {
            Structure::Leaf(Some(complaint)) => complaint,
            Structure::Substituted(inner, _) => inner.complaint(),
            _ => "is false",
        }
    }

    /// A form that means `term`, such as `a > b` or B's `first(s)`. The operators in `term` bring no conditions.
    pub(crate) fn derived(term: Term, operands: impl Into<Vec<Expr>>, conditions: Vec<Condition>, span: Span) -> Self {
        Self::of_structure(
            term,
            span,
            Structure::Derived(Derived { operands: operands.into(), conditions, body: None }.into()),
        )
    }

    /// The use of a definition, or a `let`. The `conditions` are on the parameters, like the body.
    pub(crate) fn call(parameters: &[Var], conditions: &[Condition], body: &Expr, args: Vec<Expr>, span: Span) -> Self {
        let replacements: Vec<_> = parameters.iter().cloned().zip(args.iter().map(|arg| arg.term().clone())).collect();
        let body = body.substitute(&replacements);
        let conditions = conditions.iter().map(|condition| condition.substitute(&replacements)).collect();
        Self::of_structure(
            body.term().clone(),
            span,
            Structure::Derived(Derived { operands: args, conditions, body: Some(body) }.into()),
        )
    }

    fn of_structure(term: Term, span: Span, structure: Structure) -> Self {
        let (mut partial, parts, body) = match &structure {
            Structure::Operator(args) => (term.op().is_partial(), &args[..], None),
            Structure::Leaf(_) | Structure::Quoted(_) => (false, [].as_slice(), None),
            Structure::Derived(own) => (!own.conditions.is_empty(), own.operands.as_slice(), own.body.as_ref()),
            Structure::Substituted(inner, _) => (false, [].as_slice(), Some(inner)),
        };
        let (mut size, mut depth) = (1u32, 1);
        for part in parts.iter().chain(body) {
            partial |= part.0.partial;
            size = size.saturating_add(part.0.size);
            depth = depth.max(part.0.depth + 1);
        }
        Self(Arc::new(Node { term, span, partial, size, depth, structure }))
    }

    /// An error if this is past a limit. A reader asks after each use of a definition and for each finished formula,
    /// and builds nothing more on what is refused.
    pub(crate) fn excess(&self) -> Option<Diagnostic> {
        let message = if self.term().size().max(self.0.size) > limits::SIZE {
            format!("With its definitions expanded, this formula has more than {} parts.", limits::SIZE)
        } else if self.term().depth().max(self.0.depth) > limits::DEPTH {
            format!("With its definitions expanded, this formula is more than {} operators deep.", limits::DEPTH)
        } else {
            return None;
        };
        Some(Diagnostic::error(self.span(), "Formula too large", message))
    }

    /// What it means. A term has no places in it, so it stays equal when text moves.
    pub fn term(&self) -> &Term {
        &self.0.term
    }

    pub fn sort(&self) -> &Sort {
        self.0.term.sort()
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    /// Replaces free variables by terms, all at once. Places stay as they are.
    pub fn substitute(&self, replacements: &[(Var, Term)]) -> Self {
        if replacements.is_empty() { self.clone() } else { self.substitute_shared(&replacements.into()) }
    }

    fn substitute_shared(&self, replacements: &Replacements) -> Self {
        let term = self.term().substitute(replacements);
        Self::of_structure(term, self.span(), Structure::Substituted(self.clone(), replacements.clone()))
    }

    /// The operator that joins [`Self::parts`]; `None` for a name, a use of a definition or a derived form.
    pub fn operator(&self) -> Option<&Op> {
        match &self.0.structure {
            Structure::Operator(_) => Some(self.term().op()),
            Structure::Leaf(_) | Structure::Quoted(_) | Structure::Derived(_) => None,
            Structure::Substituted(inner, _) => inner.operator().map(|_| self.term().op()),
        }
    }

    /// The operands as they are written; for the use of a definition, its arguments. The body of a binder has the
    /// variables of `operator().bound()` free.
    pub fn parts(&self) -> Vec<Expr> {
        match &self.0.structure {
            Structure::Leaf(_) | Structure::Quoted(_) => Vec::new(),
            Structure::Operator(parts) => parts.to_vec(),
            Structure::Derived(own) => own.operands.clone(),
            Structure::Substituted(inner, replacements) => {
                let mut replacements = replacements.clone();
                if let (Some(old), Some(new)) = (inner.operator(), self.operator())
                    && !old.bound().is_empty()
                {
                    // The substitution may have renamed what is bound here.
                    let renamed = old.bound().iter().cloned().zip(new.bound().iter().map(Term::var));
                    let free = replacements.iter().filter(|(var, _)| !old.bound().contains(var)).cloned();
                    replacements = renamed.chain(free).collect();
                }
                inner.parts().iter().map(|part| part.substitute_shared(&replacements)).collect()
            }
        }
    }

    /// For the use of a definition or a `let`, its body with the arguments put in. Its places are in the definition.
    pub fn unfolded(&self) -> Option<Expr> {
        match &self.0.structure {
            Structure::Leaf(_) | Structure::Operator(_) => None,
            Structure::Quoted(inner) => Some(inner.clone()),
            Structure::Derived(own) => own.body.clone(),
            Structure::Substituted(inner, replacements) => Some(inner.unfolded()?.substitute_shared(replacements)),
        }
    }

    /// The operands of the outermost `&`s, left to right. Definitions are not unfolded.
    pub fn conjuncts(&self) -> Vec<Expr> {
        match self.operator() {
            Some(Op::And) => self.parts().iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self.clone()],
        }
    }
}
