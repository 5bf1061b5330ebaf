//! The syntax of {log}, which is Prolog's: every clause, formula and value is one kind of tree.

mod lexer;
mod operators;
mod parser;
mod quoted;

use std::sync::Arc;

use chumsky::span::SimpleSpan;
pub(super) use parser::{Sentence, parse};
pub(super) use quoted::{atom_text, string_text};
use setspec_solver::Integer;

/// Bytes of one file.
pub(super) type Place = SimpleSpan;

/// A fault in the text.
#[derive(Clone, Debug)]
pub(super) struct Mistake {
    pub place: Place,
    pub message: String,
}

impl Mistake {
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: message.into() }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tree {
    pub kind: Kind,
    pub place: Place,
    depth: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Variable(Arc<str>),
    Integer(Integer),
    Float,
    Text(Arc<str>),
    /// An atom where there are no arguments. A chain of `&`, of `or` or of `,` is one call.
    Call {
        name: Arc<str>,
        name_place: Place,
        args: Vec<Tree>,
    },
    /// The items, and the tail after `|`.
    List(Vec<Tree>, Option<Box<Tree>>),
    Braces(Vec<Tree>),
}

impl Tree {
    pub fn new(kind: Kind, place: Place) -> Self {
        let mut tree = Self { kind, place, depth: 0 };
        tree.depth = 1 + tree.children().map(|child| child.depth).max().unwrap_or(0);
        tree
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (items, tail) = match &self.kind {
            Kind::Call { args: items, .. } | Kind::Braces(items) => (&items[..], None),
            Kind::List(items, tail) => (&items[..], tail.as_deref()),
            _ => (&[][..], None),
        };
        items.iter().chain(tail)
    }

    pub fn as_call(&self) -> Option<(&str, &[Self])> {
        if let Kind::Call { name, args, .. } = &self.kind { Some((name, args)) } else { None }
    }

    pub fn into_args(self) -> Vec<Self> {
        if let Kind::Call { args, .. } = self.kind { args } else { Vec::new() }
    }

    pub fn as_atom(&self) -> Option<&str> {
        self.as_call().filter(|(_, args)| args.is_empty()).map(|(name, _)| name)
    }

    pub fn as_variable(&self) -> Option<&Arc<str>> {
        if let Kind::Variable(name) = &self.kind { Some(name) } else { None }
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        if let Kind::List(items, None) = &self.kind { Some(items) } else { None }
    }

    /// The items of a list, or else this tree alone.
    pub fn one_or_many(&self) -> &[Self] {
        self.as_list().unwrap_or(std::slice::from_ref(self))
    }

    /// The operands of this operator, or else this tree alone.
    pub fn operands(&self, operator: &str) -> &[Self] {
        self.as_call().filter(|(name, _)| *name == operator).map_or(std::slice::from_ref(self), |(_, args)| args)
    }

    fn as_infix(&self, operators: &[&str]) -> Option<(&Self, &Self)> {
        match self.as_call()? {
            (name, [left, right]) if operators.contains(&name) => Some((left, right)),
            _ => None,
        }
    }

    /// The two sides of `X in S`.
    pub fn as_range(&self) -> Option<(&Self, &Self)> {
        self.as_infix(&["in"])
    }

    /// For the last item in braces, the member and the rest of `a/Rest`.
    pub fn as_rest(&self) -> Option<(&Self, &Self)> {
        self.as_infix(&["/", "\\"])
    }

    /// The variable and the condition of `{X : (Condition)}`.
    pub fn as_comprehension(&self) -> Option<(&Self, &Self)> {
        let Kind::Braces(items) = &self.kind else { return None };
        let [only] = items.as_slice() else { return None };
        only.as_infix(&[":"])
            .filter(|(variable, condition)| variable.as_variable().is_some() && condition.as_call().is_some())
    }

    /// Whether this or a tree inside it is as wanted.
    pub fn has_part(&self, is_wanted: &impl Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.children().any(|child| child.has_part(is_wanted))
    }

    pub fn name_place(&self) -> Place {
        if let Kind::Call { name_place, .. } = self.kind { name_place } else { self.place }
    }

    /// Visits each occurrence of a variable other than `_`, in reading order.
    pub fn visit_variables<'t>(&'t self, visit: &mut impl FnMut(&'t Arc<str>, Place)) {
        match &self.kind {
            Kind::Variable(name) if &**name != "_" => visit(name, self.place),
            _ => self.children().for_each(|child| child.visit_variables(visit)),
        }
    }
}
