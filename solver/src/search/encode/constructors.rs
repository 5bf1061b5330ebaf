//! Sets of values that carry data. Such a set is one set of payloads for each constructor, so that integers mixed with
//! other values still lie on the integer line.

use setspec_logic::{Op, Sort, Term, Value};

use super::{Encoder, Layout, bound_variable};
use crate::engine::Lits;
use crate::sat::Lit;

/// A constructor's share of the set, from the formula that says a value is a member.
pub(super) fn share_by(set: &Term, tag: u32, is_member: impl FnOnce(&Term) -> Term) -> Term {
    let var = set.element_sort().payload(tag).map(|payload| bound_variable("payload", payload));
    let is_member = is_member(&Term::new(Op::Construct(set.element_sort().clone(), tag), var.iter().map(Term::var)));
    var.into_iter().fold(is_member, |body, var| Term::unary(Op::Comprehension([var].into()), &body))
}

impl Encoder<'_> {
    /// For each constructor, the set of payloads; for one without, the formula that says its value is a member.
    pub(super) fn split_by_constructor(&mut self, set: &Term) -> Vec<Term> {
        (0..set.element_sort().constructors().len() as u32).map(|tag| self.share(set, tag)).collect()
    }

    pub(super) fn member_by_constructor(&mut self, element: &Term, set: &Term) -> Lit {
        let mut cases = Lits::new();
        for (tag, constructor) in (0..).zip(element.sort().constructors()) {
            let has_tag = self.has_tag(element, tag);
            if has_tag == Lit::FALSE {
                continue;
            }
            let share = self.share(set, tag);
            let is_member = match &constructor.payload {
                Some(sort) => {
                    let payload = self.payload(element, tag, sort);
                    self.member(&payload, &share)
                }
                None => self.literal(&share),
            };
            cases.push(self.engine.and([has_tag, is_member]));
        }
        self.engine.or(cases)
    }

    pub(super) fn share(&mut self, set: &Term, tag: u32) -> Term {
        let set = self.settled(set);
        let sort = set.element_sort();
        let key = (set.clone(), tag);
        if let Some(known) = self.memo.shares.get(&key) {
            return known.clone();
        }
        let share = match (set.op(), set.args(), sort.payload(tag)) {
            (Op::Var(var), ..) if let Layout::SetByConstructor(shares) = self.layout(var) => {
                shares[tag as usize].clone()
            }
            (Op::Constant(Value::Set(members), _), _, Some(payload)) => {
                Term::constant(Value::Set(members.payloads(tag)), Sort::set(payload.clone()))
            }
            (Op::Constant(Value::Set(members), _), _, None) => Term::truth(members.contains(&Value::Data(tag, None))),
            (Op::Universe(_), _, payload) => payload.map_or(Term::truth(true), Term::universe),
            (Op::Listed, elements, payload) => self.share_of_list(elements, tag, payload),
            (Op::If, [condition, then, otherwise], _) => {
                let (then, otherwise) = (self.share(then, tag), self.share(otherwise, tag));
                self.simplifier.make(Op::If, [condition, &then, &otherwise])
            }
            (op @ (Op::Union | Op::Intersection | Op::Difference), sets, payload) => {
                let shares: Vec<Term> = sets.iter().map(|set| self.share(set, tag)).collect();
                match (payload, op, &*shares) {
                    (Some(_), ..) => self.simplifier.make_all(op.clone(), shares),
                    (None, Op::Difference, [kept, removed]) => Term::all([kept.clone(), removed.negated()]),
                    (None, Op::Union, _) => Term::any(shares),
                    (None, ..) => Term::all(shares),
                }
            }
            _ => {
                let share = share_by(&set, tag, |value| self.membership_formula(value, &set));
                self.simplifier.simplify(&share)
            }
        };
        self.memo.shares.insert(key, share.clone());
        share
    }

    /// Membership in a derived set, in terms that do not ask for its shares again.
    fn membership_formula(&mut self, value: &Term, set: &Term) -> Term {
        let exists = |sort: &Sort, body: &dyn Fn(&Term) -> Term| {
            let other = bound_variable("other", sort);
            Term::unary(Op::Exists([other.clone()].into()), &body(&Term::var(&other)))
        };
        if !set
            .args()
            .iter()
            .all(|arg| *arg.sort() == Sort::Bool || self.simplifier.finiteness.may_stand_for_members(arg))
        {
            self.unencodable();
        }
        match (set.op(), set.args(), set.args().first().and_then(|relation| relation.element_sort().parts())) {
            (Op::Comprehension(vars), [body], _) if let [var] = &**vars => {
                body.substitute(&[(var.clone(), value.clone())])
            }
            (Op::Domain, [relation], Some((_, to))) => exists(to, &|other| Term::pair(value, other).is_in(relation)),
            (Op::Range, [relation], Some((from, _))) => exists(from, &|other| Term::pair(other, value).is_in(relation)),
            (Op::Image, [relation, firsts], Some((from, _))) => {
                exists(from, &|other| Term::all([other.is_in(firsts), Term::pair(other, value).is_in(relation)]))
            }
            (Op::UnionOfAll, [family], _) => {
                exists(set.sort(), &|other| Term::all([other.is_in(family), value.is_in(other)]))
            }
            (Op::IntersectionOfAll, [family], _) => {
                let lacks_it =
                    exists(set.sort(), &|other| Term::all([other.is_in(family), value.is_in(other).negated()]));
                Term::any([self.simplifier.is_empty(family), lacks_it]).negated()
            }
            _ => Term::truth(self.unencodable() == Lit::TRUE),
        }
    }

    fn share_of_list(&mut self, elements: &[Term], tag: u32, payload: Option<&Sort>) -> Term {
        let has_tag: Vec<Term> = elements.iter().map(|element| self.simplifier.make(Op::Is(tag), [element])).collect();
        let Some(sort) = payload else { return self.simplifier.make_all(Op::Or, has_tag) };
        let nothing = Term::empty_set(sort.clone());
        let (mut certain, mut parts) = (Vec::new(), vec![nothing.clone()]);
        for (element, has_tag) in elements.iter().zip(&has_tag).filter(|(_, has_tag)| has_tag.as_truth() != Some(false))
        {
            let payload = self.payload(element, tag, sort);
            match has_tag.as_truth() {
                Some(_) => certain.push(payload),
                None => parts.push(Term::choice(has_tag, &Term::singleton(&payload), &nothing)),
            }
        }
        if !certain.is_empty() {
            parts.push(self.simplifier.make_all(Op::Listed, certain));
        }
        self.simplifier.make_all(Op::Union, parts)
    }
}
