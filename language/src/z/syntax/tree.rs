//! The syntax tree. Expressions, predicates and schemas share one grammar, and are told apart by the checker.

use std::sync::Arc;

use super::symbols::Role;
use crate::{Name, Span, limits};

#[derive(Clone, Debug)]
pub(in crate::z) struct Node {
    pub form: Form,
    pub parts: Vec<Node>,
    pub span: Span,
    pub(super) depth: u32,
}

#[derive(Clone, Debug)]
pub(in crate::z) enum Form {
    /// Its parts are the sets that a generic name is taken at.
    Name(Name),
    Number(Arc<str>),
    Truth(bool),
    Bracketed,
    Tuple,
    Product,
    Set,
    Sequence,
    Bag,
    /// Its parts are definitions.
    Binding,
    Apply,
    Operation(Role, Name),
    /// `a < b = c`
    Chain(Vec<Name>),
    Select(Name),
    Theta,
    Decorated(Arc<str>),
    /// Each new name, with the old one.
    Renamed(Vec<(Name, Name)>),
    /// A schema, and then a definition for each component that is replaced.
    Replaced,
    Logic(Connective),
    Pre,
    Combined(Combinator),
    If,
    /// A schema text, and a body where one is written.
    Binder(Binder),
    /// So many declarations, and then the lines of the predicate. A declaration of any other form is an inclusion.
    Text(usize),
    /// `a, b: S`
    Declaration(Vec<Name>),
    /// `a == e`
    Definition(Name),
    TooDeep,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::z) enum Connective {
    Not,
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::z) enum Combinator {
    Compose,
    Pipe,
    Hide,
    Project,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::z) enum Binder {
    Forall,
    Exists,
    ExistsOne,
    Lambda,
    Mu,
    Let,
    Set,
}

impl Node {
    pub(super) fn new(form: Form, parts: Vec<Node>, span: Span) -> Self {
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        match depth as usize > limits::NESTING {
            true => Self { form: Form::TooDeep, parts: Vec::new(), span, depth },
            false => Self { form, parts, span, depth },
        }
    }

    pub fn bare(&self) -> &Self {
        match (&self.form, self.parts.as_slice()) {
            (Form::Bracketed, [inner]) => inner.bare(),
            _ => self,
        }
    }

    pub fn mentions(&self, name: &str) -> bool {
        matches!(&self.form, Form::Name(own) if *own.text == *name) || self.parts.iter().any(|own| own.mentions(name))
    }
}

#[derive(Debug)]
pub(in crate::z) struct Paragraph {
    pub item: Item,
    pub formals: Vec<Name>,
    pub span: Span,
}

#[derive(Debug)]
pub(in crate::z) enum Item {
    Section(Name, Vec<Name>),
    Given(Vec<Name>),
    FreeType(Name, Vec<(Name, Option<Node>)>),
    /// Of a schema or of a value.
    Definition(Name, Node),
    /// A schema text. Without declarations, it is a bare predicate.
    Axioms(Node),
    Theorem {
        name: Option<Name>,
        hypothesis: Option<Node>,
        goal: Node,
        allows_free_names: bool,
    },
    /// With the names that it seems to declare, and whether it may constrain others.
    Unread {
        names: Vec<Name>,
        may_constrain: bool,
    },
}
