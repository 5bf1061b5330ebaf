//! Between a class's sort and the plain sort that an operator works on.

use setspec_solver::{Op, Sort, Term};

use super::connectives::{self, all, each_member};
use super::emitter::Emitter;
use crate::expr::pair_parts;
use crate::setlog::types::{Representation, halves};
use crate::setlog::untyped::{OperandType, ValueKind};

fn any_tag(kind: &ValueKind) -> u32 {
    match kind {
        ValueKind::Int => Sort::ANY_INT,
        ValueKind::Set => Sort::ANY_SET,
        ValueKind::Compound(_, 0) => Sort::ANY_ATOM,
        _ if *kind == ValueKind::PAIR => Sort::ANY_PAIR,
        ValueKind::Compound(..) => Sort::ANY_COMPOUND,
    }
}

fn pair(first: Term, second: Term) -> Term {
    Term::new(Op::Pair, [first, second])
}

/// Whether an untyped value is a balanced tree of pairs with this many leaves.
fn has_leaves(term: &Term, count: usize) -> Term {
    if count < 2 {
        return Term::truth(true);
    }
    let [first, second] = pair_parts(&connectives::payload(Sort::ANY_PAIR, term));
    all([connectives::is(Sort::ANY_PAIR, term), has_leaves(&first, count / 2), has_leaves(&second, count - count / 2)])
}

/// The kind that an operator asks of a set's members.
fn member_kind(expected: OperandType) -> Option<ValueKind> {
    match expected {
        OperandType::Ints => Some(ValueKind::Int),
        OperandType::Pairs(..) => Some(ValueKind::PAIR),
        _ => None,
    }
}

impl Emitter<'_> {
    /// The class's value that is this integer, set or pair, or the compound term with these arguments.
    pub(super) fn wrap(&mut self, class: usize, kind: &ValueKind, parts: &[Term]) -> Term {
        let construct =
            |tag, payload: Option<Term>| Term::new(Op::Construct(self.sorts.of(class).clone(), tag), payload);
        match (self.sorts.representation(class, kind), any_tag(kind)) {
            (Representation::Plain, _) => halves(parts, &pair).unwrap_or_else(|| Term::int(0)),
            (Representation::Tagged(tag), _) => construct(tag, halves(parts, &pair)),
            (Representation::Any, tag @ (Sort::ANY_ATOM | Sort::ANY_COMPOUND)) => {
                let number = Term::int(self.functors.number(kind));
                let args = halves(parts, &|first, second| construct(Sort::ANY_PAIR, Some(pair(first, second))));
                construct(tag, Some(args.into_iter().fold(number, pair)))
            }
            (Representation::Any, tag) => construct(tag, halves(parts, &pair)),
        }
    }

    pub(super) fn is_of_kind(&mut self, term: &Term, class: usize, kind: &ValueKind) -> Term {
        match (self.sorts.representation(class, kind), any_tag(kind)) {
            (Representation::Plain, _) => Term::truth(true),
            (Representation::Any, Sort::ANY_ATOM) => term.equals(&self.wrap(class, kind, &[])),
            (Representation::Any, tag @ Sort::ANY_COMPOUND) => {
                let [number, args] = pair_parts(&connectives::payload(tag, term));
                let has_functor = number.equals(&Term::int(self.functors.number(kind)));
                all([connectives::is(tag, term), has_functor, has_leaves(&args, kind.width())])
            }
            (Representation::Tagged(tag), _) | (Representation::Any, tag) => connectives::is(tag, term),
        }
    }

    /// The bare integer, set or pair, where the value is of that kind.
    fn unwrap(&self, term: &Term, class: usize, kind: &ValueKind) -> Term {
        match (self.sorts.representation(class, kind), any_tag(kind)) {
            (Representation::Plain, _) => term.clone(),
            (Representation::Tagged(tag), _) | (Representation::Any, tag) => connectives::payload(tag, term),
        }
    }

    pub(super) fn has_members_of_kind(&mut self, set: &Term, members: usize, kind: &ValueKind) -> Term {
        if matches!(self.sorts.representation(members, kind), Representation::Plain) {
            return Term::truth(true);
        }
        let (vars, member) = self.bound("Member", self.sorts.of(members));
        let is_of_kind = self.is_of_kind(&member, members, kind);
        each_member(vars, &member.is_in(set), is_of_kind)
    }

    /// The value at the plain sort that is expected. It has one where the `guards` hold.
    pub(super) fn view(&mut self, term: Term, class: usize, expected: OperandType, guards: &mut Vec<Term>) -> Term {
        let Some(outer) = expected.test().map(|test| test.outer_kind()) else { return term };
        if !matches!(self.sorts.representation(class, &outer), Representation::Plain) {
            guards.push(self.is_of_kind(&term, class, &outer));
        }
        let (bare, members) = (self.unwrap(&term, class, &outer), self.sorts.members(class));
        let Some(kind) = member_kind(expected)
            .filter(|kind| !matches!(self.sorts.representation(members, kind), Representation::Plain))
        else {
            return bare;
        };
        guards.push(self.has_members_of_kind(&bare, members, &kind));
        let (_, sample) = self.bound("Member", self.sorts.of(members));
        let (vars, member) = self.bound("Member", self.unwrap(&sample, members, &kind).sort());
        Term::unary(Op::Comprehension(vars.into()), &self.wrap(members, &kind, &[member]).is_in(&bare))
    }

    /// The reverse of [`Self::view`], for an operator's result.
    pub(super) fn embed(&mut self, mut term: Term, class: usize, expected: OperandType) -> Term {
        let Some(outer) = expected.test().map(|test| test.outer_kind()) else { return term };
        let members = self.sorts.members(class);
        if let Some(kind) = member_kind(expected)
            .filter(|kind| !matches!(self.sorts.representation(members, kind), Representation::Plain))
        {
            let (vars, member) = self.bound("Member", self.sorts.of(members));
            let is_member =
                all([self.is_of_kind(&member, members, &kind), self.unwrap(&member, members, &kind).is_in(&term)]);
            term = Term::unary(Op::Comprehension(vars.into()), &is_member);
        }
        self.wrap(class, &outer, &[term])
    }
}
