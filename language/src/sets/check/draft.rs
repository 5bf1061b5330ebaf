//! A formula whose names are resolved, and whose types may still have unknown parts.

use std::rc::Rc;

use setspec_solver::{Arrow, Op};

use super::Checker;
use super::known::{Definition, Generic, Group};
use crate::sets::syntax::TokenKind;
use crate::types::Ty;
use crate::{Diagnostic, Expr, Span, limits};

pub(super) struct Draft {
    pub span: Span,
    pub ty: Ty,
    pub construct: Construct,
    pub args: Vec<Draft>,
    depth: u32,
}

pub(super) enum Construct {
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
    Comparisons(Vec<TokenKind>),
    Partition,
    Arrow(Arrow),
    Call(Rc<Definition>),
    /// The arguments are the set of each group of locals, and then the body.
    Binder(TokenKind, Vec<Group>),
    /// `e for decls | P`, as the function from the bindings to `e`. The arguments are the sets, P, and then `e`.
    Each(Vec<Group>),
    /// `{e for decls | P}`, around that function.
    Values,
    /// With the type that each of its parameters stands for.
    Generic(Rc<Generic>, Vec<Ty>),
    Sequence(SequenceOp),
    /// `Seq(D)`
    Sequences,
    Absolute,
    /// A position among the record's fields.
    Field(usize),
    /// The position of the field that each argument goes to.
    Record(Vec<usize>),
    /// The same for the arguments after the first, which is the old record.
    Changed(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum SequenceOp {
    Items,
    Join,
    Head,
    Tail,
    Last,
    Front,
    Reverse,
    Take,
    Drop,
}

impl SequenceOp {
    const FUNCTIONS: [(&str, Self); 7] = [
        ("head", Self::Head),
        ("tail", Self::Tail),
        ("last", Self::Last),
        ("front", Self::Front),
        ("rev", Self::Reverse),
        ("take", Self::Take),
        ("drop", Self::Drop),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::FUNCTIONS.into_iter().find_map(|(own, op)| (own == name).then_some(op))
    }

    pub fn name(self) -> &'static str {
        Self::FUNCTIONS.into_iter().find_map(|(name, op)| (op == self).then_some(name)).unwrap_or("^")
    }

    pub fn gives_item(self) -> bool {
        matches!(self, Self::Head | Self::Last)
    }
}

impl Draft {
    pub fn leaf(construct: Construct, ty: Ty, span: Span) -> Self {
        Self { span, ty, construct, args: Vec::new(), depth: 1 }
    }

    pub fn done(expr: Expr) -> Self {
        let (ty, span) = (Ty::Known(expr.sort().clone()), expr.span());
        Self::leaf(Construct::Done(expr), ty, span)
    }

    pub fn hole(span: Span) -> Self {
        Self::leaf(Construct::Hole, Ty::Error, span)
    }

    pub fn with_span(self, span: Span) -> Self {
        Self { span, ..self }
    }

    pub fn broken(span: Span) -> Self {
        Self::leaf(Construct::Broken, Ty::Error, span)
    }
}

impl Checker<'_> {
    pub(super) fn draft(&mut self, construct: Construct, args: impl Into<Vec<Draft>>, ty: Ty, span: Span) -> Draft {
        let args = args.into();
        let depth = 1 + args.iter().map(|arg| arg.depth).max().unwrap_or(0);
        let excess = if depth > limits::DEPTH {
            format!("This formula is more than {} operators deep.", limits::DEPTH)
        } else if !self.frame.types.is_within_limit(&ty) {
            format!("The type of this has more than {} parts.", limits::TYPE_SIZE)
        } else {
            return Draft { span, ty, construct, args, depth };
        };
        self.fail(Diagnostic::error(span, "Formula too large", excess));
        self.frame.is_guessed = true;
        Draft::broken(span)
    }

    pub(super) fn apply(&mut self, op: Op, args: impl Into<Vec<Draft>>, ty: Ty, span: Span) -> Draft {
        self.draft(Construct::Op(op), args, ty, span)
    }

    /// Reports the error, and stands in for what has it.
    pub(super) fn refuse(&mut self, error: Diagnostic, span: Span) -> Draft {
        self.fail(error);
        Draft::broken(span)
    }
}
