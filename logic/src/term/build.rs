//! Shorthands for the terms that are built most often. They do not simplify.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{Arrow, Op, Term};
use crate::{Integer, SetValue, Sort, Value, Var};

impl Term {
    pub fn var(var: &Var) -> Self {
        Self::new(Op::Var(var.clone()), [])
    }

    pub fn constant(value: Value, sort: Sort) -> Self {
        Self::new(Op::Constant(value, sort), [])
    }

    pub fn truth(truth: bool) -> Self {
        Self::constant(Value::Bool(truth), Sort::Bool)
    }

    pub fn int(integer: impl Into<Integer>) -> Self {
        Self::constant(Value::Int(integer.into()), Sort::Int)
    }

    pub fn empty_set(element: Sort) -> Self {
        Self::constant(Value::Set(SetValue::default()), Sort::set(element))
    }

    /// Every value of the sort.
    pub fn universe(element: &Sort) -> Self {
        Self::new(Op::Universe(element.clone()), [])
    }

    /// The number of members of a given type.
    pub fn given_size(name: &Arc<str>) -> Self {
        Self::unary(Op::Card, &Self::universe(&Sort::Given(name.clone())))
    }

    pub fn unary(op: Op, arg: &Self) -> Self {
        Self::new(op, [arg.clone()])
    }

    pub fn binary(op: Op, left: &Self, right: &Self) -> Self {
        Self::new(op, [left.clone(), right.clone()])
    }

    pub fn negated(&self) -> Self {
        Self::unary(Op::Not, self)
    }

    pub fn equals(&self, other: &Self) -> Self {
        Self::binary(Op::Equal, self, other)
    }

    pub fn is_in(&self, set: &Self) -> Self {
        Self::binary(Op::In, self, set)
    }

    pub fn implies(&self, conclusion: &Self) -> Self {
        Self::binary(Op::Implies, self, conclusion)
    }

    pub fn all(conjuncts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Op::And, conjuncts)
    }

    pub fn any(disjuncts: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Op::Or, disjuncts)
    }

    pub fn pair(first: &Self, second: &Self) -> Self {
        Self::binary(Op::Pair, first, second)
    }

    pub fn singleton(element: &Self) -> Self {
        Self::unary(Op::Listed, element)
    }

    pub fn choice(condition: &Self, then: &Self, otherwise: &Self) -> Self {
        Self::new(Op::If, [condition, then, otherwise].map(Self::clone))
    }

    /// `(x |-> y) |-> z`, the form of a comprehension's members.
    pub fn tuple_of(vars: &[Var]) -> Self {
        tuple(vars.iter().map(Self::var))
    }

    /// The sort of a set's members.
    pub fn element_sort(&self) -> &Sort {
        self.sort().element().unwrap_or(self.sort())
    }

    pub fn as_truth(&self) -> Option<bool> {
        self.as_constant()?.as_bool()
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        self.as_constant()?.as_int()
    }

    pub fn is_empty_set(&self) -> bool {
        self.as_constant().and_then(Value::as_set).is_some_and(SetValue::is_empty)
    }

    /// Whether this is, by its form, the set of all values of its sort.
    pub fn is_universe(&self) -> bool {
        matches!(self.op(), Op::Universe(_))
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.op() {
            Op::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<&Value> {
        match self.op() {
            Op::Constant(value, _) => Some(value),
            _ => None,
        }
    }
}

pub fn at_most(left: &Term, right: &Term) -> Term {
    Term::binary(Op::LessEqual, left, right)
}

pub fn interval(first: &Term, last: &Term) -> Term {
    Term::binary(Op::Interval, first, last)
}

pub fn listed(members: Vec<Term>, element: Sort) -> Term {
    if members.is_empty() { Term::empty_set(element) } else { Term::new(Op::Listed, members) }
}

pub fn images(relation: &Term, argument: &Term) -> Term {
    Term::binary(Op::Image, relation, &Term::singleton(argument))
}

pub fn is_finite(set: &Term) -> Term {
    Term::unary(Op::Finite, set)
}

pub fn is_inhabited(set: &Term) -> Term {
    set.equals(&Term::empty_set(set.element_sort().clone())).negated()
}

pub fn is_function(relation: &Term) -> Term {
    let (from, to) = sides(relation.sort());
    let functions = Op::Relations(Arrow { functional: true, ..Arrow::default() });
    relation.is_in(&Term::new(functions, [&from, &to].map(Term::universe)))
}

pub fn pair_parts(pair: &Term) -> [Term; 2] {
    match (pair.op(), pair.args()) {
        (Op::Pair, [first, second]) => [first.clone(), second.clone()],
        _ => [Op::First, Op::Second].map(|op| Term::unary(op, pair)),
    }
}

/// The sorts of a relation's arguments and images.
pub fn sides(relation: &Sort) -> (Sort, Sort) {
    relation.element().and_then(Sort::parts).map_or((Sort::Int, Sort::Int), |(from, to)| (from.clone(), to.clone()))
}

pub fn tuple(parts: impl IntoIterator<Item = Term>) -> Term {
    parts.into_iter().reduce(|first, second| Term::pair(&first, &second)).unwrap_or_else(|| Term::truth(true))
}

pub fn plus(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Add, left, right)
}

pub fn minus(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Subtract, left, right)
}

pub fn apply(function: &Term, argument: &Term) -> Term {
    Term::binary(Op::Apply, function, argument)
}

pub fn domain(relation: &Term) -> Term {
    Term::unary(Op::Domain, relation)
}

pub fn comprehension<const N: usize>(vars: [Var; N], conjuncts: impl IntoIterator<Item = Term>) -> Term {
    Term::unary(Op::Comprehension(vars.into()), &Term::all(conjuncts))
}

pub fn union(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Union, left, right)
}

/// A variable to bind at once, around terms in which it is not free. No name of an author's has a back quote.
pub fn auxiliary(name: &str, sort: Sort) -> (Var, Term) {
    let var = Var::new(format!("`{name}"), 0, sort);
    let term = Term::var(&var);
    (var, term)
}

/// `build(argument)`, where no binder that `build` makes can capture the argument's variables.
pub(crate) fn applied(build: impl FnOnce(&Term) -> Term, argument: &Term) -> Term {
    static PLACEHOLDERS: AtomicU32 = AtomicU32::new(0);
    let placeholder = Var::new("`placeholder", PLACEHOLDERS.fetch_add(1, Ordering::Relaxed), argument.sort().clone());
    build(&Term::var(&placeholder)).substitute(&[(placeholder, argument.clone())])
}

/// `{x, y | x in arguments & y = image(x)}`
pub fn lambda(arguments: &Term, image: impl FnOnce(&Term) -> Term) -> Term {
    let (x, argument) = auxiliary("argument", arguments.element_sort().clone());
    let value = applied(image, &argument);
    let (y, image) = auxiliary("image", value.sort().clone());
    comprehension([x, y], [argument.is_in(arguments), image.equals(&value)])
}

/// `{x, y | x in arguments & y in images(x)}`
pub fn relation(arguments: &Term, images: impl FnOnce(&Term) -> Term) -> Term {
    let (x, argument) = auxiliary("argument", arguments.element_sort().clone());
    let images = applied(images, &argument);
    let (y, image) = auxiliary("image", images.element_sort().clone());
    comprehension([x, y], [argument.is_in(arguments), image.is_in(&images)])
}

/// The parts of a term that is written as a pair.
pub fn written_parts(term: &Term) -> Option<(Term, Term)> {
    match (term.op(), term.args()) {
        (Op::Pair, [first, second]) => Some((first.clone(), second.clone())),
        (Op::Constant(value, sort), _) => {
            let ((first, second), (first_sort, second_sort)) = (value.as_pair()?, sort.parts()?);
            Some((
                Term::constant(first.clone(), first_sort.clone()),
                Term::constant(second.clone(), second_sort.clone()),
            ))
        }
        _ => None,
    }
}

/// The constructor and the payload of a term that is written with one.
pub fn constructed(term: &Term) -> Option<(u32, Option<Term>)> {
    match term.op() {
        Op::Construct(_, tag) => Some((*tag, term.args().first().cloned())),
        Op::Constant(Value::Data(tag, payload), sort) => {
            let payload = payload.as_deref().zip(sort.payload(*tag));
            Some((*tag, payload.map(|(value, sort)| Term::constant(value.clone(), sort.clone()))))
        }
        _ => None,
    }
}
