//! Values that are not formulas: taking them apart, comparing them, and naming them as points.

use std::sync::Arc;

use setspec_logic::build::{constructed, written_parts};
use setspec_logic::{Integer, Op, Reason, Sort, Term, Value, default_value};
use smallvec::SmallVec;

use super::{Encoder, Layout};
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::Approximation;
use crate::search::family::{FamilyId, Point, PointId};
use crate::search::relevance::{Need, integers_of};

impl Encoder<'_> {
    /// For a projection, an application or an opaque term: an equal term with another operator on top.
    pub(super) fn resolve(&mut self, term: &Term) -> Term {
        if let Some(known) = self.memo.resolved.get(term) {
            return known.clone();
        }
        let resolved = match (term.op(), term.args()) {
            (Op::First, [pair]) => self.parts(pair).0,
            (Op::Second, [pair]) => self.parts(pair).1,
            (Op::Payload(tag), [data]) => self.payload(data, *tag, term.sort()),
            (Op::Apply, [relation, argument]) => {
                let images = Term::binary(Op::Image, relation, &Term::singleton(argument));
                let (image, is_undefined) = (self.choice(&images), self.empty(&images));
                self.attach(&image, is_undefined);
                image
            }
            (Op::Opaque(..), _) => Term::var(&self.fresh(term.sort(), false, || term.clone())),
            (op, _) => {
                self.fail(Reason::Bug(format!("{op:?} has no encoding")));
                Term::constant(default_value(term.sort()), term.sort().clone())
            }
        };
        self.memo.resolved.insert(term.clone(), resolved.clone());
        resolved
    }

    /// The term itself, or where it needs resolving an equal one that does not.
    pub(super) fn settled(&mut self, term: &Term) -> Term {
        if !matches!(term.op(), Op::First | Op::Second | Op::Payload(_) | Op::Apply | Op::Opaque(..)) {
            return term.clone();
        }
        let resolved = self.resolve(term);
        self.settled(&resolved)
    }

    pub(super) fn parts(&mut self, pair: &Term) -> (Term, Term) {
        let pair = self.settled(pair);
        match (pair.op(), pair.args()) {
            (Op::Var(var), _) if let Layout::Pair(first, second) = self.layout(var) => (first, second),
            (Op::If, [condition, then, otherwise]) => {
                let ((a, b), (c, d)) = (self.parts(then), self.parts(otherwise));
                (Term::choice(condition, &a, &c), Term::choice(condition, &b, &d))
            }
            _ => written_parts(&pair).unwrap_or_else(|| {
                self.fail(Reason::Bug("a pair has no parts".into()));
                (Term::int(0), Term::int(0))
            }),
        }
    }

    /// Some value of the payload's `sort` where another constructor made the data.
    pub(super) fn payload(&mut self, data: &Term, tag: u32, sort: &Sort) -> Term {
        let data = self.settled(data);
        let payload = match (data.op(), data.args()) {
            (Op::Var(var), _) if let Layout::Data { payloads, .. } = self.layout(var) => {
                payloads.get(tag as usize).cloned().flatten()
            }
            (Op::If, [condition, then, otherwise]) => {
                Some(Term::choice(condition, &self.payload(then, tag, sort), &self.payload(otherwise, tag, sort)))
            }
            _ => constructed(&data).filter(|(own, _)| *own == tag).and_then(|(_, payload)| payload),
        };
        payload.unwrap_or_else(|| Term::constant(default_value(sort), sort.clone()))
    }

    pub(super) fn has_tag(&mut self, data: &Term, tag: u32) -> Lit {
        let code = self.code(data);
        self.engine.equal(&code, &Linear::constant(i64::from(tag)))
    }

    pub(super) fn encode_equality(&mut self, left: &Term, right: &Term) -> Lit {
        match left.sort() {
            Sort::Bool => {
                let (left, right) = (self.literal(left), self.literal(right));
                self.engine.iff(left, right)
            }
            Sort::Set(_) => self.same_set(left, right),
            Sort::Pair(_) => {
                let ((a, b), (c, d)) = (self.parts(left), self.parts(right));
                let equalities = [self.equal(&a, &c), self.equal(&b, &d)];
                self.engine.and(equalities)
            }
            Sort::Any => self.same_untyped(left, right),
            _ => self.same_data(left, right),
        }
    }

    /// Two untyped variables are compared only when a candidate calls for it, since their parts go on for ever.
    fn same_untyped(&mut self, left: &Term, right: &Term) -> Lit {
        let (left, right) = (self.settled(left), self.settled(right));
        for (own, other) in [(&left, &right), (&right, &left)] {
            if let (Op::If, [condition, then, otherwise]) = (own.op(), own.args()) {
                return self.literal(&Term::choice(condition, &then.equals(other), &otherwise.equals(other)));
            }
        }
        match (left.as_var(), right.as_var()) {
            _ if left == right => Lit::TRUE,
            (Some(a), Some(b)) => {
                let holds = self.engine.new_bool(false, || left.equals(&right));
                let (a, b) = (self.height(a), self.height(b));
                let same_height = self.engine.equal(&a, &b);
                self.fact(Rule::Height, &[holds], same_height);
                self.approximations.push(Approximation::Equality { left, right, holds });
                holds
            }
            _ => self.same_data(&left, &right),
        }
    }

    pub fn same_data(&mut self, left: &Term, right: &Term) -> Lit {
        let (left_code, right_code) = (self.code(left), self.code(right));
        let mut conditions = Lits::from_iter([self.engine.equal(&left_code, &right_code)]);
        for (tag, constructor) in (0..).zip(left.sort().constructors()) {
            let Some(sort) = &constructor.payload else { continue };
            let tags = [self.has_tag(left, tag), self.has_tag(right, tag)];
            if !tags.contains(&Lit::FALSE) {
                let (a, b) = (self.payload(left, tag, sort), self.payload(right, tag, sort));
                let same_payload = self.equal(&a, &b);
                conditions.push(self.engine.or([!tags[0], same_payload]));
            }
        }
        self.engine.and(conditions)
    }

    pub fn point(&mut self, family: FamilyId, element: &Term) -> PointId {
        if let Some(&known) = self.families[family].point_ids.get(element) {
            return known;
        }
        let mut needs = Vec::new();
        let term = self.purified(element, &mut needs);
        let own = &mut self.families[family];
        let next = own.points.len();
        let point = *own.point_ids.entry(term.clone()).or_insert(next);
        own.point_ids.insert(element.clone(), point);
        if point == next {
            own.points.push(Point { term, generation: self.generation, memberships: SmallVec::new() });
            self.needs.with(Need::Point(family, point), needs);
        }
        point
    }

    /// An equal term whose value can be read off a candidate: sets and conditional structures get variables.
    fn purified(&mut self, term: &Term, needs: &mut Vec<Need>) -> Term {
        let term = self.settled(term);
        match (term.op(), term.sort()) {
            (_, Sort::Bool) => {
                needs.push(Need::Literal(self.literal(&term)));
                term
            }
            (_, sort) if sort.is_scalar() => {
                needs.extend(integers_of(&self.code(&term)));
                self.names.entry(term.clone()).or_insert(self.generation);
                term
            }
            (_, Sort::Pair(_)) => {
                let (first, second) = self.parts(&term);
                Term::pair(&self.purified(&first, needs), &self.purified(&second, needs))
            }
            (Op::Construct(..), _) => term.with_args(term.args().iter().map(|arg| self.purified(arg, needs)).collect()),
            (Op::Var(var), _) if let Layout::Data { tag, payloads } = self.layout(var) => {
                // Claims on a set of such values are claims on payloads, so these need names.
                needs.extend(integers_of(&tag));
                for payload in payloads.iter().flatten().filter(|payload| !payload.sort().involves_any()) {
                    self.purified(payload, needs);
                }
                term
            }
            (Op::Var(_) | Op::Constant(..), _) => term,
            _ if let Some(copy) = self.memo.stand_ins.get(&term) => copy.clone(),
            _ => {
                let is_finite = self.simplifier.finiteness.is_finite_throughout(&term);
                let copy = Term::var(&self.fresh(term.sort(), is_finite, || term.clone()));
                self.memo.stand_ins.insert(term.clone(), copy.clone());
                let is_copy = self.equal(&copy, &term);
                self.require(Rule::StandIn, is_copy);
                copy
            }
        }
    }

    pub fn is_numbered_member(&self, term: &Term) -> bool {
        self.memo.stand_ins.values().any(|own| own == term)
    }

    /// The member of a given type with this number. The type may be smaller in another candidate, so a variable stands
    /// in for it.
    pub fn numbered_member(&mut self, name: &Arc<str>, number: &Integer, generation: u32) -> Term {
        let member = Term::constant(Value::Int(number.clone()), Sort::Given(name.clone()));
        if let Some(known) = self.memo.stand_ins.get(&member) {
            return known.clone();
        }
        let if_any = || Term::new(Op::Intersection, [Term::singleton(&member), Term::universe(member.sort())]);
        let (stand_in, number) =
            (Term::var(&self.fresh(member.sort(), true, if_any)), Linear::constant(number.clone()));
        let (code, size) = (self.in_generation(generation, |own| own.code(&stand_in)), self.given_size(name));
        let (exists, is_it) = (self.engine.at_most(&number, &size), self.engine.equal(&code, &number));
        self.fact(Rule::NumberedMember, &[exists], is_it);
        self.memo.stand_ins.insert(member, stand_in.clone());
        stand_in
    }
}
