//! Rewrites what is said of a set that cvc5 cannot write into what holds of its members.

use setspec_logic::build::at_most;
use setspec_logic::{Arrow, Op, Sort, Term};

use super::forms::{at_tuple, first, is_direct, is_finite, is_listable, second};
use super::script::Writer;

impl Writer {
    /// That the property holds of every member of the set.
    pub fn each(&mut self, set: &Term, property: impl FnOnce(&mut Self, &Term) -> Term) -> Term {
        let var = self.fresh(set.element_sort());
        let body = Term::var(&var).is_in(set).implies(&property(self, &Term::var(&var)));
        Term::unary(Op::Forall([var].into()), &body)
    }

    pub fn some(&mut self, set: &Term, property: impl FnOnce(&mut Self, &Term) -> Term) -> Term {
        self.each(set, |this, member| property(this, member).negated()).negated()
    }

    /// The same formula in simpler words, where cvc5 cannot take it as it is.
    pub fn rewritten(&mut self, term: &Term) -> Option<Term> {
        let subset = |part: &Term, whole: &Term| Term::binary(Op::Subset, part, whole);
        let is_indirect = |set: &Term| set.sort().element().is_some() && !is_direct(set);
        Some(match (term.op(), term.args()) {
            (Op::In, [member, set]) => return self.membership(member, set),
            (Op::Subset, [part, whole]) => match (part.op(), part.args(), whole.op()) {
                (Op::Interval, [low, high], Op::Interval | Op::From | Op::UpTo) => {
                    at_most(low, high).implies(&Term::all([low.is_in(whole), high.is_in(whole)]))
                }
                (_, _, Op::Universe(_)) => Term::truth(true),
                _ if is_indirect(part) || is_indirect(whole) => self.each(part, |_, member| member.is_in(whole)),
                _ => return None,
            },
            (Op::Equal, [left, right]) if is_indirect(left) || is_indirect(right) => {
                Term::all([subset(left, right), subset(right, left)])
            }
            (Op::Disjoint, sets) => {
                let pairs =
                    sets.iter().enumerate().flat_map(|(at, left)| sets[..at].iter().map(move |right| (left, right)));
                Term::all(pairs.map(|(left, right)| {
                    let empty = Term::empty_set(left.element_sort().clone());
                    Term::binary(Op::Intersection, left, right).equals(&empty)
                }))
            }
            (Op::Finite, [set]) if is_finite(set) => Term::truth(true),
            (Op::Card, [set]) if let (Op::Interval, [low, high]) = (set.op(), set.args()) => interval_size(low, high),
            (Op::Min, [set]) if matches!(set.op(), Op::Interval | Op::From) => set.args().first()?.clone(),
            (Op::Max, [set]) if matches!(set.op(), Op::Interval | Op::UpTo) => set.args().last()?.clone(),
            (Op::Exists(vars), [body]) => {
                Term::unary(Op::Forall(vars.clone()), &body.implies(&Term::truth(false))).negated()
            }
            (Op::Implies | Op::Forall(_), _) => return None,
            _ => return term.definition(),
        })
    }

    fn membership(&mut self, member: &Term, set: &Term) -> Option<Term> {
        let inside = |set: &Term| member.is_in(set);
        Some(match (set.op(), set.args()) {
            (Op::Universe(_), _) => Term::truth(true),
            (Op::Interval, [low, high]) => Term::all([at_most(low, member), at_most(member, high)]),
            (Op::From, [low]) => at_most(low, member),
            (Op::UpTo, [high]) => at_most(member, high),
            (Op::Listed, listed) => Term::any(listed.iter().map(|own| member.equals(own))),
            (Op::Union, parts) => Term::any(parts.iter().map(inside)),
            (Op::Intersection, parts) => Term::all(parts.iter().map(inside)),
            (Op::Difference, [kept, removed]) => Term::all([inside(kept), inside(removed).negated()]),
            (Op::If, [condition, then, other]) => Term::new(Op::If, [condition.clone(), inside(then), inside(other)]),
            (Op::Comprehension(vars), [body]) => at_tuple(vars, body, member),
            (Op::Product, [left, right]) => Term::all([first(member).is_in(left), second(member).is_in(right)]),
            (Op::Identity, [set]) => Term::all([first(member).equals(&second(member)), first(member).is_in(set)]),
            (Op::Inverse, [relation]) => Term::pair(&second(member), &first(member)).is_in(relation),
            (Op::Subsets, [whole]) => Term::binary(Op::Subset, member, whole),
            (Op::FiniteSubsets, [whole]) => {
                let is_finite = Term::unary(Op::Finite, if is_finite(whole) { whole } else { member });
                Term::all([Term::binary(Op::Subset, member, whole), is_finite])
            }
            (Op::Relations(arrow), [from, to]) => self.is_relation(member, *arrow, from, to),
            (Op::UnionOfAll, [sets]) => self.some(sets, |_, own| inside(own)),
            (Op::IntersectionOfAll, [sets]) => self.each(sets, |_, own| inside(own)),
            _ if let Some(definition) = set.definition() => inside(&definition),
            _ if is_direct(set) => return None,
            (Op::Domain, [relation]) => self.some(relation, |_, pair| first(pair).equals(member)),
            (Op::Range, [relation]) => self.some(relation, |_, pair| second(pair).equals(member)),
            (Op::Compose, [left, right]) => self.some(left, |_, pair| {
                let onwards = Term::pair(&second(pair), &second(member)).is_in(right);
                Term::all([first(pair).equals(&first(member)), onwards])
            }),
            _ => inside(&self.by_simpler_operators(set)?),
        })
    }

    fn is_relation(&mut self, relation: &Term, arrow: Arrow, from: &Term, to: &Term) -> Term {
        let mut parts = Vec::new();
        let sides =
            [(from, Op::Domain, arrow.total, arrow.functional), (to, Op::Range, arrow.surjective, arrow.injective)];
        for (side, op, is_covered, is_unique) in sides {
            let part = if op == Op::Domain { first } else { second };
            if !side.is_universe() {
                parts.push(self.each(relation, |_, pair| part(pair).is_in(side)));
            }
            parts.extend(is_covered.then(|| Term::binary(Op::Subset, side, &Term::unary(op, relation))));
            if is_unique {
                let is_alone = |this: &mut Self, own: &Term| {
                    this.each(relation, |_, other| part(own).equals(&part(other)).implies(&own.equals(other)))
                };
                parts.push(self.each(relation, is_alone));
            }
        }
        Term::all(parts)
    }

    /// The set as a union, a range or a comprehension.
    pub fn by_simpler_operators(&mut self, set: &Term) -> Option<Term> {
        let mut those = |relation: &Term, part: fn(&Term) -> Term, side: &Term, is_kept: bool| {
            let var = self.fresh(relation.sort().element()?);
            let is_inside = part(&Term::var(&var)).is_in(side);
            let body =
                Term::all([Term::var(&var).is_in(relation), if is_kept { is_inside } else { is_inside.negated() }]);
            Some(Term::unary(Op::Comprehension([var].into()), &body))
        };
        match (set.op(), set.args()) {
            (op @ (Op::KeepDomain | Op::DropDomain), [side, relation]) => {
                those(relation, first, side, *op == Op::KeepDomain)
            }
            (op @ (Op::KeepRange | Op::DropRange), [relation, side]) => {
                those(relation, second, side, *op == Op::KeepRange)
            }
            (Op::Image, [relation, side]) => Some(Term::unary(Op::Range, &those(relation, first, side, true)?)),
            (Op::Override, [old, new]) => {
                Some(Term::binary(Op::Union, &those(old, first, &Term::unary(Op::Domain, new), false)?, new))
            }
            (Op::Universe(Sort::Pair(parts)), _) => {
                Some(Term::new(Op::Product, [&parts.0, &parts.1].map(Term::universe)))
            }
            (Op::Universe(Sort::Bool), _) => Some(Term::new(Op::Listed, [false, true].map(Term::truth))),
            (Op::Universe(sort @ Sort::Data(data)), _) if is_listable(sort) => {
                let values =
                    (0..).zip(&data.constructors).map(|(tag, _)| Term::new(Op::Construct(sort.clone(), tag), []));
                Some(Term::new(Op::Listed, values))
            }
            _ => None,
        }
    }
}

pub(super) fn interval_size(low: &Term, high: &Term) -> Term {
    let size = Term::binary(Op::Add, &Term::binary(Op::Subtract, high, low), &Term::int(1));
    Term::new(Op::If, [at_most(low, high), size, Term::int(0)])
}
