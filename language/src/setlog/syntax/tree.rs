//! The one tree of every clause, formula and value.

use std::cell::Cell;
use std::sync::Arc;

use chumsky::span::SimpleSpan;
use setspec_solver::Integer;

/// Bytes of one file.
pub(in crate::setlog) type Place = SimpleSpan;

/// A fault in the text.
#[derive(Clone, Debug)]
pub(in crate::setlog) struct Mistake {
    pub place: Place,
    pub message: String,
}

impl Mistake {
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self { place, message: message.into() }
    }
}

#[derive(Clone, Debug)]
pub(in crate::setlog) struct Tree {
    pub syntax: Syntax,
    pub place: Place,
    /// For a variable that a quantifier or the like binds, where it does so. Name resolution fills it in.
    pub binder: Cell<Option<usize>>,
    pub(super) depth: usize,
}

/// Which of a sentence's variables an occurrence means. Two of one name are told apart, so neither can capture the other.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::setlog) struct Identity {
    pub name: Arc<str>,
    /// Where it is bound, or where it stands if it is `_`.
    origin: Option<usize>,
}

impl Identity {
    /// The variable of this name that belongs to the whole sentence.
    pub fn free(name: &Arc<str>) -> Self {
        Self { name: name.clone(), origin: None }
    }
}

#[derive(Clone, Debug)]
pub(in crate::setlog) enum Syntax {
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
    pub fn new(syntax: Syntax, place: Place) -> Self {
        let mut tree = Self { syntax, place, binder: Cell::new(None), depth: 0 };
        tree.depth = 1 + tree.children().map(|child| child.depth).max().unwrap_or(0);
        tree
    }

    pub fn children(&self) -> impl Iterator<Item = &Self> {
        let (items, tail) = match &self.syntax {
            Syntax::Call { args: items, .. } | Syntax::Braces(items) => (&items[..], None),
            Syntax::List(items, tail) => (&items[..], tail.as_deref()),
            _ => (&[][..], None),
        };
        items.iter().chain(tail)
    }

    pub fn as_call(&self) -> Option<(&str, &[Self])> {
        if let Syntax::Call { name, args, .. } = &self.syntax { Some((name, args)) } else { None }
    }

    pub fn into_args(self) -> Vec<Self> {
        if let Syntax::Call { args, .. } = self.syntax { args } else { Vec::new() }
    }

    pub fn as_atom(&self) -> Option<&str> {
        self.as_call().filter(|(_, args)| args.is_empty()).map(|(name, _)| name)
    }

    pub fn as_variable(&self) -> Option<&Arc<str>> {
        if let Syntax::Variable(name) = &self.syntax { Some(name) } else { None }
    }

    pub fn identity(&self) -> Option<Identity> {
        let name = self.as_variable()?.clone();
        let origin = self.binder.get().or((&*name == "_").then_some(self.place.start));
        Some(Identity { name, origin })
    }

    /// Each occurrence of a variable that nothing in this tree binds.
    pub fn free_variables(&self) -> Vec<Identity> {
        let mut free = Vec::new();
        self.visit(&mut |part| {
            let is_bound = part.binder.get().is_some_and(|binder| self.place.into_range().contains(&binder));
            free.extend(part.identity().filter(|_| !is_bound));
        });
        free
    }

    pub fn as_list(&self) -> Option<&[Self]> {
        if let Syntax::List(items, None) = &self.syntax { Some(items) } else { None }
    }

    /// The items of a list, or else this tree alone.
    pub fn one_or_many(&self) -> &[Self] {
        self.as_list().unwrap_or(std::slice::from_ref(self))
    }

    /// The operands of this operator, or else this tree alone.
    pub fn operands(&self, operator: &str) -> &[Self] {
        self.as_call().filter(|(name, _)| *name == operator).map_or(std::slice::from_ref(self), |(_, args)| args)
    }

    pub fn as_infix(&self, operators: &[&str]) -> Option<(&Self, &Self)> {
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
        let Syntax::Braces(items) = &self.syntax else { return None };
        let [only] = items.as_slice() else { return None };
        only.as_infix(&[":"])
            .filter(|(variable, condition)| variable.as_variable().is_some() && condition.as_call().is_some())
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self.as_call(), Some(("dec", [_, _])))
    }

    /// Whether it is a term such as `X+1`.
    pub fn is_expression(&self) -> bool {
        self.as_call().is_some_and(|(name, args)| is_arithmetic_functor(name, args.len()))
    }

    /// Visits this tree and each one inside it, in reading order.
    pub fn visit<'t>(&'t self, visit: &mut impl FnMut(&'t Self)) {
        visit(self);
        self.children().for_each(|child| child.visit(visit));
    }

    /// Whether this or a tree inside it is as wanted.
    pub fn has_part(&self, is_wanted: &impl Fn(&Self) -> bool) -> bool {
        is_wanted(self) || self.children().any(|child| child.has_part(is_wanted))
    }

    pub fn name_place(&self) -> Place {
        if let Syntax::Call { name_place, .. } = self.syntax { name_place } else { self.place }
    }

    /// Visits each occurrence of a variable other than `_`, in reading order.
    pub fn visit_variables<'t>(&'t self, visit: &mut impl FnMut(&'t Arc<str>, Place)) {
        self.visit(&mut |part| {
            if let Some(name) = part.as_variable().filter(|name| &***name != "_") {
                visit(name, part.place);
            }
        });
    }
}

/// Whether a term with this functor is a set.
pub(in crate::setlog) fn is_set_functor(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("int" | "cp" | "with", 2) | ("ris", 2..=5))
}

pub(in crate::setlog) fn is_arithmetic_functor(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("+" | "-" | "*" | "div" | "mod" | "//", 2) | ("-", 1))
}
