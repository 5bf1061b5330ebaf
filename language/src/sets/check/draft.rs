//! A formula whose names are resolved, and whose types may still have unknown parts.

use std::rc::Rc;

use setspec_solver::{Arrow, Op};

use super::Checker;
use super::names::Definition;
use crate::types::Ty;
use crate::sets::syntax::Kind;
use crate::{Diagnostic, Expr, Span, limits};

pub(super) struct Draft {
    pub span: Span,
    pub ty: Ty,
    pub shape: Shape,
    pub args: Vec<Draft>,
    depth: u32,
}

pub(super) enum Shape {
    /// What has an error, or uses something that has.
    Broken,
    /// Where a name is absent or unknown. The type that it should have guides completion.
    Hole,
    Done(Expr),
    /// A position in the frame's locals.
    Local(usize),
    EmptySet,
    Op(Op),
    /// One operator between each two arguments.
    Comparisons(Vec<Kind>),
    Partition,
    Arrow(Arrow),
    Call(Rc<Definition>),
    /// The arguments are the set of each group of locals, and then the body.
    Binder(Kind, Vec<Vec<usize>>),
}

impl Draft {
    pub fn leaf(shape: Shape, ty: Ty, span: Span) -> Self {
        Self { span, ty, shape, args: Vec::new(), depth: 1 }
    }

    pub fn done(expr: Expr) -> Self {
        let (ty, span) = (Ty::Known(expr.sort().clone()), expr.span());
        Self::leaf(Shape::Done(expr), ty, span)
    }

    pub fn hole(span: Span) -> Self {
        Self::leaf(Shape::Hole, Ty::Error, span)
    }

    pub fn with_span(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn broken(span: Span) -> Self {
        Self::leaf(Shape::Broken, Ty::Error, span)
    }
}

impl Checker<'_> {
    pub(super) fn draft(&mut self, shape: Shape, args: impl Into<Vec<Draft>>, ty: Ty, span: Span) -> Draft {
        let args = args.into();
        let depth = 1 + args.iter().map(|arg| arg.depth).max().unwrap_or(0);
        let excess = if depth > limits::DEPTH {
            format!("This formula is more than {} operators deep.", limits::DEPTH)
        } else if !self.frame.types.is_within_limit(&ty) {
            format!("The type of this has more than {} parts.", limits::TYPE_SIZE)
        } else {
            return Draft { span, ty, shape, args, depth };
        };
        self.fail(Diagnostic::error(span, "Formula too large", excess));
        self.frame.is_guessed = true;
        Draft::broken(span)
    }

    pub(super) fn apply(&mut self, op: Op, args: impl Into<Vec<Draft>>, ty: Ty, span: Span) -> Draft {
        self.draft(Shape::Op(op), args, ty, span)
    }

    /// Reports the error, and stands in for what has it.
    pub(super) fn refuse(&mut self, error: Diagnostic, span: Span) -> Draft {
        self.fail(error);
        Draft::broken(span)
    }
}
