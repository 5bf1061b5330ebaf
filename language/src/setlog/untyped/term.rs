//! Untyped terms.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use setspec_solver::{Integer, Op};

use super::{Formula, Function, Kind, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::setlog) struct VarId(pub usize);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::setlog) enum Functor {
    Name(Arc<str>),
    /// A string, which has no arguments.
    Text(Arc<str>),
    /// A list of known length. A pair is a list of two.
    List,
    /// A list whose last argument is its tail.
    OpenList,
}

#[derive(Clone, Debug)]
pub(in crate::setlog) struct LogTerm(Rc<Node>);

#[derive(Debug)]
struct Node {
    shape: Shape,
    size: u32,
    depth: u32,
    /// Whether it is made of variables, numbers and functors alone, so that unification decides its equations.
    is_structure: bool,
    /// Whether a function inside plainly has an argument of the wrong kind.
    is_ill_formed: bool,
    class: Cell<Option<usize>>,
}

#[derive(Debug)]
pub(in crate::setlog) enum Shape {
    Var(VarId),
    Int(Integer),
    /// An atom where there are no arguments.
    Compound(Functor, Vec<LogTerm>),
    Apply(Function, Vec<LogTerm>),
    Collect(Box<Collection>),
}

/// The values of `result` for which `condition` holds with some `element` of `domain`.
#[derive(Debug)]
pub(in crate::setlog) struct Collection {
    pub result: VarId,
    pub element: VarId,
    pub domain: LogTerm,
    pub condition: Formula,
}

impl LogTerm {
    pub fn new(shape: Shape) -> Self {
        let (mut size, is_structure, is_ill_formed) = match &shape {
            Shape::Apply(function, args) => {
                let mut needs = function.signature().needs(args);
                (1, false, needs.any(|(arg, test)| arg.passes(&test) == Some(false)))
            }
            Shape::Collect(collection) => (collection.condition.size(), false, false),
            _ => (1, true, false),
        };
        let mut node = Node { shape, size, depth: 1, is_structure, is_ill_formed, class: Cell::new(None) };
        for arg in node.shape.args() {
            size = size.saturating_add(arg.0.size);
            node.depth = node.depth.max(arg.0.depth + 1);
            node.is_structure &= arg.0.is_structure;
            node.is_ill_formed |= arg.0.is_ill_formed;
        }
        Self(Rc::new(Node { size, ..node }))
    }

    pub fn var(var: VarId) -> Self {
        Self::new(Shape::Var(var))
    }

    pub fn int(integer: impl Into<Integer>) -> Self {
        Self::new(Shape::Int(integer.into()))
    }

    /// A tail that is itself a list is joined to the items before it.
    pub fn compound(functor: Functor, mut args: Vec<Self>) -> Self {
        if functor == Functor::OpenList
            && let Some(tail) = args.last().cloned()
        {
            if let Shape::Compound(inner @ (Functor::List | Functor::OpenList), more) = tail.shape() {
                args.pop();
                args.extend(more.iter().cloned());
                return Self::new(Shape::Compound(inner.clone(), args));
            } else if args.len() == 1 {
                return tail;
            }
        }
        Self::new(Shape::Compound(functor, args))
    }

    pub fn pair(first: &Self, second: &Self) -> Self {
        Self::compound(Functor::List, vec![first.clone(), second.clone()])
    }

    pub fn apply(op: Op, args: impl Into<Vec<Self>>) -> Self {
        Self::new(Shape::Apply(Function::Solver(op), args.into()))
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// The number of nodes when it is written out as a tree.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    pub fn is_structure(&self) -> bool {
        self.0.is_structure
    }

    pub fn is_ill_formed(&self) -> bool {
        self.0.is_ill_formed
    }

    /// Where sort inference keeps this term's class.
    pub fn class(&self) -> &Cell<Option<usize>> {
        &self.0.class
    }

    pub fn as_var(&self) -> Option<VarId> {
        if let Shape::Var(var) = self.shape() { Some(*var) } else { None }
    }

    pub fn as_int(&self) -> Option<&Integer> {
        if let Shape::Int(integer) = self.shape() { Some(integer) } else { None }
    }

    /// Whether it is a term such as `X+1`, which has not been evaluated.
    pub fn is_expression(&self) -> bool {
        self.kind().is_some_and(|kind| kind.is_expression())
    }

    /// The kind of its value, where its form shows it.
    pub fn kind(&self) -> Option<Kind> {
        match self.shape() {
            Shape::Var(_) | Shape::Compound(Functor::OpenList, _) => None,
            Shape::Int(_) => Some(Kind::Int),
            Shape::Compound(functor, args) => Some(Kind::Compound(functor.clone(), args.len())),
            Shape::Apply(function, _) => function.signature().result.test().map(|test| test.outer_kind()),
            Shape::Collect(_) => Some(Kind::Set),
        }
    }

    /// Whether it passes the test, where its kind shows that.
    pub fn passes(&self, test: &Test) -> Option<bool> {
        let is_of_kind = self.kind()? == test.outer_kind();
        if is_of_kind && matches!(test, Test::SetOf(_)) { None } else { Some(is_of_kind) }
    }

    /// Visits every occurrence of a variable, bound ones too.
    pub fn visit_variables(&self, visit: &mut impl FnMut(VarId)) {
        match self.shape() {
            Shape::Var(var) => visit(*var),
            Shape::Collect(collection) => collection.condition.visit_variables(visit),
            _ => {}
        }
        self.shape().args().iter().for_each(|arg| arg.visit_variables(visit));
    }
}

impl Shape {
    pub fn args(&self) -> &[LogTerm] {
        match self {
            Self::Var(_) | Self::Int(_) => &[],
            Self::Compound(_, args) | Self::Apply(_, args) => args,
            Self::Collect(collection) => std::slice::from_ref(&collection.domain),
        }
    }
}
