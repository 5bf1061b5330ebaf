//! The syntax tree of a B machine. The type checker fills in its declarations and types.

use std::sync::Arc;

use super::builtin::Builtin;
use super::token::{Infix, Level};
use crate::Span;
use crate::types::Ty;

/// A position in the program's declarations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(pub usize);

#[derive(Clone, Debug, Default)]
pub(super) struct Name {
    pub text: Arc<str>,
    pub span: Span,
    pub declaration: Option<Id>,
}

/// An expression or a predicate: only the type checker tells them apart.
#[derive(Clone, Debug)]
pub(super) struct Formula {
    pub form: Form,
    pub span: Span,
    pub depth: u32,
    pub ty: Ty,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// Its fault has been reported.
    Invalid,
    Name(Name),
    /// `x$0`
    Before(Name),
    Integer(Arc<str>),
    Real(Arc<str>),
    Text(Arc<str>),
    Bracketed(Box<Formula>),
    /// A definition's body or argument, where it is used.
    Pasted(Box<Formula>),
    Not(Box<Formula>),
    Negate(Box<Formula>),
    Inverse(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Infix(Infix, Box<Formula>, Box<Formula>),
    Tuple(Vec<Formula>),
    Set(Vec<Formula>),
    Sequence(Vec<Formula>),
    Apply(Box<Formula>, Vec<Formula>),
    Image(Box<Formula>, Box<Formula>),
    Field(Box<Formula>, Name),
    Record(Vec<(Name, Formula)>),
    Struct(Vec<(Name, Formula)>),
    /// The variables, what holds of them, and the expression of those binders that have one.
    Binder(Binder, Vec<Name>, Box<Formula>, Option<Box<Formula>>),
    If(Box<[Formula; 3]>),
    External(Arc<str>, Vec<Formula>),
    /// What the type checker makes of a name, applied or not, that no declaration hides.
    Builtin(Builtin, Vec<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binder {
    Forall,
    Exists,
    Comprehension,
    Lambda,
    Sum,
    Product,
    Union,
    Intersection,
    Let,
}

impl Form {
    pub(super) fn children(&self) -> Vec<&Formula> {
        use Form::*;
        match self {
            Invalid | Name(_) | Before(_) | Integer(_) | Real(_) | Text(_) => Vec::new(),
            Bracketed(a) | Pasted(a) | Not(a) | Negate(a) | Inverse(a) | Field(a, _) => vec![a],
            Infix(_, a, b) | Image(a, b) => vec![a, b],
            And(all) | Or(all) | Tuple(all) | Set(all) | Sequence(all) | External(_, all) | Builtin(_, all) => {
                all.iter().collect()
            }
            Apply(function, args) => std::iter::once(&**function).chain(args).collect(),
            Record(fields) | Struct(fields) => fields.iter().map(|(_, value)| value).collect(),
            Binder(_, _, condition, value) => std::iter::once(&**condition).chain(value.as_deref()).collect(),
            If(parts) => parts.iter().collect(),
        }
    }

    /// How tightly the outermost operator binds; `None` where nothing could split the formula.
    pub(super) fn level(&self) -> Option<Level> {
        match self {
            Self::Infix(operator, ..) => Some(operator.level()),
            Self::And(_) | Self::Or(_) => Some(Level::Junction),
            Self::Negate(_) => Some(Level::Sign),
            _ => None,
        }
    }
}

impl Formula {
    pub(super) fn new(form: Form, span: Span) -> Self {
        let depth = form.children().iter().map(|child| child.depth).max().unwrap_or(0) + 1;
        Self { form, span, depth, ty: Ty::Error }
    }

    /// Without the brackets round it, visible or not.
    pub(super) fn bare(&self) -> &Self {
        match &self.form {
            Form::Bracketed(inner) | Form::Pasted(inner) => inner.bare(),
            _ => self,
        }
    }

    pub(super) fn into_bare(self) -> Self {
        match self.form {
            Form::Bracketed(inner) | Form::Pasted(inner) => inner.into_bare(),
            _ => self,
        }
    }

    /// The items of a list such as `a, b`; brackets keep a pair whole.
    pub(super) fn into_items(self) -> Vec<Self> {
        match self.form {
            Form::Tuple(items) => items,
            Form::Pasted(inner) if matches!(inner.form, Form::Tuple(_)) => inner.into_items(),
            _ => vec![self],
        }
    }

    /// The names of a list such as `a, b` or `(a, b)`; `None` if it holds anything else.
    pub(super) fn names(&self) -> Option<Vec<Name>> {
        match &self.bare().form {
            Form::Name(name) => Some(vec![name.clone()]),
            Form::Tuple(items) => Some(items.iter().map(Self::names).collect::<Option<Vec<_>>>()?.concat()),
            _ => None,
        }
    }

    /// Whether a list of names groups to the left, as one without brackets does.
    pub(super) fn is_flat_list(&self) -> bool {
        match &self.bare().form {
            Form::Tuple(items) => {
                let mut rest = items.iter().skip(1);
                items.first().is_none_or(Self::is_flat_list) && rest.all(|own| matches!(own.bare().form, Form::Name(_)))
            }
            _ => true,
        }
    }

    /// The first part, or the whole, that passes the test.
    pub(super) fn find(&self, test: &impl Fn(&Self) -> bool) -> Option<&Self> {
        if test(self) { Some(self) } else { self.form.children().into_iter().find_map(|child| child.find(test)) }
    }

    pub(super) fn is_name(&self, text: &str) -> bool {
        matches!(&self.bare().form, Form::Name(name) if *name.text == *text)
    }

    pub(super) fn conjuncts(&self) -> Vec<&Self> {
        match &self.bare().form {
            Form::And(parts) => parts.iter().flat_map(Self::conjuncts).collect(),
            _ => vec![self],
        }
    }

    /// A definition from another file stays whole, since its parts have no place in this one.
    pub(super) fn into_conjuncts(self) -> Vec<Self> {
        let bare = self.bare();
        if !matches!(bare.form, Form::And(_)) || bare.span.file != self.span.file {
            return vec![self];
        }
        match self.into_bare().form {
            Form::And(parts) => parts.into_iter().flat_map(Self::into_conjuncts).collect(),
            _ => Vec::new(),
        }
    }

    /// The declaration, if this is a name.
    pub(super) fn declaration(&self) -> Option<Id> {
        match &self.bare().form {
            Form::Name(name) => name.declaration,
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Substitution {
    pub action: Action,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Action {
    /// Its fault has been reported.
    Invalid,
    Skip,
    Assign(Vec<Formula>, Vec<Formula>),
    BecomesMember(Vec<Formula>, Formula),
    BecomesSuchThat(Vec<Formula>, Formula),
    Precondition(Formula, Box<Substitution>),
    Assert(Formula, Box<Substitution>),
    Select(Vec<(Formula, Substitution)>, Option<Box<Substitution>>),
    If(Vec<(Formula, Substitution)>, Option<Box<Substitution>>),
    /// The subject, and branches whose formulas are the sets of their labels.
    Case(Formula, Vec<(Formula, Substitution)>, Option<Box<Substitution>>),
    Choice(Vec<Substitution>),
    /// `ANY` and `LET`; `VAR` has no condition.
    Any(Vec<Name>, Option<Formula>, Box<Substitution>),
    Parallel(Vec<Substitution>),
    Sequence(Vec<Substitution>),
    Call {
        outputs: Vec<Formula>,
        operation: Name,
        arguments: Vec<Formula>,
    },
    While(Box<Loop>),
    /// Values for the variables of the abstract event's `ANY`.
    Witness(Vec<(Name, Formula)>, Box<Substitution>),
}

#[derive(Clone, Debug)]
pub(super) struct Loop {
    pub condition: Formula,
    pub body: Substitution,
    pub invariant: Formula,
    pub variant: Formula,
}

#[derive(Clone, Debug)]
pub(super) struct Operation {
    pub name: Name,
    pub span: Span,
    pub outputs: Vec<Name>,
    pub inputs: Vec<Name>,
    /// The events after `ref`.
    pub refines: Vec<Name>,
    pub body: Substitution,
    pub purpose: Purpose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Offered,
    /// Under LOCAL_OPERATIONS.
    LocalSpecification,
    /// The type checker finds out that it has the specification at this position.
    LocalBody(usize),
}

#[derive(Clone, Debug)]
pub(super) struct SetDeclaration {
    pub name: Name,
    /// `None` for a deferred set.
    pub members: Option<Vec<Name>>,
}

/// One of ProB's FREETYPES.
#[derive(Clone, Debug)]
pub(super) struct FreeType {
    pub name: Name,
    /// The constructors, each with the set that its argument comes from, if it has one.
    pub cases: Vec<(Name, Option<Formula>)>,
    /// Whether a constructor's set mentions the type itself, or a later one.
    pub is_recursive: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum LinkKind {
    Sees,
    Uses,
    /// Or IMPORTS.
    Includes,
    Extends,
    Refines,
}

impl LinkKind {
    pub(super) fn is_inclusion(self) -> bool {
        matches!(self, Self::Includes | Self::Extends)
    }
}

/// A mention of another machine.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub kind: LinkKind,
    /// With its renaming prefix.
    pub name: Name,
    pub arguments: Vec<Formula>,
    pub span: Span,
}

impl Link {
    /// The renaming prefix, with its dot, and the machine's name.
    pub(super) fn parts(&self) -> (&str, &str) {
        self.name.text.split_at(self.name.text.rfind('.').map_or(0, |dot| dot + 1))
    }
}

/// The first word of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Header {
    #[default]
    Machine,
    /// Or MODEL.
    System,
    Refinement,
    Implementation,
}

impl Header {
    pub(super) fn of_word(word: &str) -> Option<Self> {
        Some(match word {
            "MACHINE" => Self::Machine,
            "SYSTEM" | "MODEL" => Self::System,
            "REFINEMENT" => Self::Refinement,
            "IMPLEMENTATION" => Self::Implementation,
            _ => return None,
        })
    }

    pub(super) fn refines(self) -> bool {
        matches!(self, Self::Refinement | Self::Implementation)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Machine {
    pub header: Header,
    /// Whether the machine at the top of its chain is written as a system of events, to which a refinement may add new ones.
    pub has_events: bool,
    pub name: Name,
    pub span: Span,
    pub parameters: Vec<Name>,
    pub links: Vec<Link>,
    pub promotes: Vec<Name>,
    pub sets: Vec<SetDeclaration>,
    pub free_types: Vec<FreeType>,
    pub constants: Vec<Name>,
    pub variables: Vec<Name>,
    /// The places of the constants and variables that are concrete.
    pub concrete: Vec<Span>,
    /// With the place of the clause's keyword.
    pub values: Option<(Span, Vec<(Name, Formula)>)>,
    pub variant: Option<(Span, Formula)>,
    /// This and the next three are lists of conjuncts.
    pub constraints: Vec<Formula>,
    pub properties: Vec<Formula>,
    pub invariant: Vec<Formula>,
    pub assertions: Vec<Formula>,
    /// The span includes the clause's keyword.
    pub initialisation: Option<(Span, Substitution)>,
    pub operations: Vec<Operation>,
    /// The definitions that set ProB's preferences, by the name after `SET_PREF_`.
    pub preferences: Vec<(&'static str, Formula)>,
    /// Whether a fault may have lost a declaration, so that nothing can be proved.
    pub is_damaged: bool,
}

impl Machine {
    pub(super) fn gives_value(&self, name: &str) -> bool {
        self.values.iter().flat_map(|own| &own.1).any(|(own, _)| *own.text == *name)
    }

    pub(super) fn preference(&self, name: &str) -> Option<&Formula> {
        self.preferences.iter().find(|(own, _)| *own == name).map(|(_, value)| value)
    }

    pub(super) fn allows(&self, preference: &str) -> bool {
        self.preference(preference).is_some_and(|own| own.is_name("TRUE"))
    }
}
