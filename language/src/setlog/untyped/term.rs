//! Untyped terms, and the formulas that they hold and stand in.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use setspec_solver::{Integer, Op};

use super::signature::{Function, Functor, Relation, Test, ValueKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::setlog) struct VarId(pub usize);

#[derive(Clone, Debug)]
pub(in crate::setlog) struct LogTerm(Rc<Node>);

#[derive(Debug)]
struct Node {
    form: TermForm,
    size: u32,
    depth: u32,
    /// Whether it is made of variables, numbers and functors alone, so that unification decides its equations.
    is_structure: bool,
    /// Whether a function inside plainly has an argument of the wrong kind.
    is_ill_formed: bool,
    class: Cell<Option<usize>>,
}

#[derive(Debug)]
pub(in crate::setlog) enum TermForm {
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

/// No variable is bound in two places: unification and [`super::ForcedKinds`] carry what they learn of one past its binder.
#[derive(Clone, Debug)]
pub(in crate::setlog) enum Formula {
    Truth(bool),
    All(Vec<Formula>),
    Any(Vec<Formula>),
    Literal(Literal),
    Exists(Vec<VarId>, Box<Formula>),
    /// The term is a set, and the formula holds of each member.
    Foreach(VarId, LogTerm, Box<Formula>),
    /// A construct without a meaning here, by name, and the terms that its truth may depend on.
    Unknown(Arc<str>, Vec<LogTerm>),
}

#[derive(Clone, Debug)]
pub(in crate::setlog) struct Literal {
    pub relation: Relation,
    pub positive: bool,
    pub args: Vec<LogTerm>,
}

impl LogTerm {
    pub fn new(form: TermForm) -> Self {
        let (mut size, is_structure, is_ill_formed) = match &form {
            TermForm::Apply(function, args) => {
                let mut needs = function.signature().needs(args);
                (1, false, needs.any(|(arg, test)| arg.passes(&test) == Some(false)))
            }
            TermForm::Collect(collection) => (collection.condition.size(), false, false),
            _ => (1, true, false),
        };
        let mut node = Node { form, size, depth: 1, is_structure, is_ill_formed, class: Cell::new(None) };
        for arg in node.form.args() {
            size = size.saturating_add(arg.0.size);
            node.depth = node.depth.max(arg.0.depth + 1);
            node.is_structure &= arg.0.is_structure;
            node.is_ill_formed |= arg.0.is_ill_formed;
        }
        Self(Rc::new(Node { size, ..node }))
    }

    pub fn var(var: VarId) -> Self {
        Self::new(TermForm::Var(var))
    }

    pub fn int(integer: impl Into<Integer>) -> Self {
        Self::new(TermForm::Int(integer.into()))
    }

    /// A tail that is itself a list is joined to the items before it.
    pub fn compound(functor: Functor, mut args: Vec<Self>) -> Self {
        if functor == Functor::OpenList
            && let Some(tail) = args.last().cloned()
        {
            if let TermForm::Compound(inner @ (Functor::List | Functor::OpenList), more) = tail.form() {
                args.pop();
                args.extend(more.iter().cloned());
                return Self::new(TermForm::Compound(inner.clone(), args));
            } else if args.len() == 1 {
                return tail;
            }
        }
        Self::new(TermForm::Compound(functor, args))
    }

    pub fn pair(first: &Self, second: &Self) -> Self {
        Self::compound(Functor::List, vec![first.clone(), second.clone()])
    }

    pub fn apply(op: Op, args: impl Into<Vec<Self>>) -> Self {
        Self::new(TermForm::Apply(Function::Solver(op), args.into()))
    }

    pub fn form(&self) -> &TermForm {
        &self.0.form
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
        if let TermForm::Var(var) = self.form() { Some(*var) } else { None }
    }

    pub fn as_int(&self) -> Option<&Integer> {
        if let TermForm::Int(integer) = self.form() { Some(integer) } else { None }
    }

    /// Whether it is a term such as `X+1`, which has not been evaluated.
    pub fn is_expression(&self) -> bool {
        self.kind().is_some_and(|kind| kind.is_expression())
    }

    /// The kind of its value, where its form shows it.
    pub fn kind(&self) -> Option<ValueKind> {
        match self.form() {
            TermForm::Var(_) | TermForm::Compound(Functor::OpenList, _) => None,
            TermForm::Int(_) => Some(ValueKind::Int),
            TermForm::Compound(functor, args) => Some(ValueKind::Compound(functor.clone(), args.len())),
            TermForm::Apply(function, _) => function.signature().result.test().map(|test| test.outer_kind()),
            TermForm::Collect(_) => Some(ValueKind::Set),
        }
    }

    /// Whether it passes the test, where its kind shows that.
    pub fn passes(&self, test: &Test) -> Option<bool> {
        let is_of_kind = self.kind()? == test.outer_kind();
        if is_of_kind && matches!(test, Test::SetOf(_)) { None } else { Some(is_of_kind) }
    }

    /// Visits every occurrence of a variable, bound ones too.
    pub fn visit_variables(&self, visit: &mut impl FnMut(VarId)) {
        match self.form() {
            TermForm::Var(var) => visit(*var),
            TermForm::Collect(collection) => collection.condition.visit_variables(visit),
            _ => {}
        }
        self.form().args().iter().for_each(|arg| arg.visit_variables(visit));
    }
}

impl TermForm {
    pub fn args(&self) -> &[LogTerm] {
        match self {
            Self::Var(_) | Self::Int(_) => &[],
            Self::Compound(_, args) | Self::Apply(_, args) => args,
            Self::Collect(collection) => std::slice::from_ref(&collection.domain),
        }
    }
}
