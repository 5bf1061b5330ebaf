//! Rules for sets and relations.

use setspec_logic::{Op, Sort, Term, Value};

use super::Simplifier;
use super::lambdas::as_lambda;

impl Simplifier<'_> {
    pub(super) fn rewrite_set_test(&mut self, term: &Term) -> Option<Term> {
        match (term.op(), term.args()) {
            (Op::Finite, [set]) if self.finiteness.is_finite(set) => Some(Term::truth(true)),
            (Op::Finite, [function])
                if as_lambda(function).is_some() && self.finiteness.may_stand_for_members(function) =>
            {
                let arguments = self.make(Op::Domain, [function]);
                Some(self.make(Op::Finite, [&arguments]))
            }
            (Op::Subset, [small, large]) if small == large || small.is_empty_set() || large.is_universe() => {
                Some(Term::truth(true))
            }
            (Op::Subset, [small, large]) if *small.op() == Op::Listed && small.args().len() == 1 => {
                Some(self.make(Op::In, [&small.args()[0], large]))
            }
            (Op::Subset, [small, large]) => self.rewrite_nested_inclusion(small, large),
            (Op::In, [element, set]) => self.rewrite_membership(element, set),
            _ => None,
        }
    }

    fn rewrite_membership(&mut self, element: &Term, set: &Term) -> Option<Term> {
        let parts = match (set.op(), set.args()) {
            (Op::Universe(_), _) => Vec::new(),
            _ if set.is_empty_set() => return Some(Term::truth(false)),
            _ if holds_endless_set(element) && self.finiteness.has_finite_members(set) => {
                return Some(Term::truth(false));
            }
            (Op::UnionOfAll, [family])
                if let (Op::Range, [indexed]) = (family.op(), family.args())
                    && let Some((indices, conditions, part)) = as_lambda(indexed)
                    && self.finiteness.may_stand_for_variable(&part)
                    && !indices.iter().any(|index| element.mentions(index)) =>
            {
                let body = self.simplify(&Term::all([conditions, element.is_in(&part)]));
                vec![self.make(Op::Exists(indices.into()), [&body])]
            }
            (Op::Listed, [only]) => vec![self.make(Op::Equal, [element, only])],
            (Op::From, [first]) => vec![self.make(Op::LessEqual, [first, element])],
            (Op::UpTo, [last]) => vec![self.make(Op::LessEqual, [element, last])],
            (Op::Interval, [first, last]) => {
                vec![self.make(Op::LessEqual, [first, element]), self.make(Op::LessEqual, [element, last])]
            }
            (Op::Constant(Value::Set(members), _), _)
                if *element.sort() == Sort::Int && members.runs().count() == 1 =>
            {
                let run = members.runs().next()?;
                let above = run.first.map(|first| self.make(Op::LessEqual, [&Term::int(first), element]));
                above
                    .into_iter()
                    .chain(run.last.map(|last| self.make(Op::LessEqual, [element, &Term::int(last)])))
                    .collect()
            }
            (Op::Subsets, [base]) => vec![self.make(Op::Subset, [element, base])],
            (Op::FiniteSubsets, [base]) => {
                vec![self.make(Op::Subset, [element, base]), self.make(Op::Finite, [element])]
            }
            _ => return None,
        };
        Some(self.make_all(Op::And, parts))
    }

    pub(super) fn rewrite_set(&mut self, term: &Term) -> Option<Term> {
        let empty = || Term::empty_set(term.element_sort().clone());
        let universe = || Term::universe(term.element_sort());
        let args = term.args();
        match (term.op(), args) {
            (Op::Union | Op::Intersection, [only]) => Some(only.clone()),
            (Op::Union, _) if args.iter().any(Term::is_universe) => Some(universe()),
            (Op::Union, [_, _, ..]) if args.iter().any(Term::is_empty_set) => {
                Some(self.without(term, Term::is_empty_set).unwrap_or_else(empty))
            }
            (Op::Intersection | Op::Product | Op::Compose | Op::Image | Op::KeepDomain | Op::KeepRange, _)
                if args.iter().any(Term::is_empty_set) =>
            {
                Some(empty())
            }
            (Op::Intersection, _) if args.iter().any(Term::is_universe) => {
                Some(self.without(term, Term::is_universe).unwrap_or_else(universe))
            }
            (Op::Difference, [kept, removed]) if kept == removed || removed.is_universe() => Some(empty()),
            (Op::Difference | Op::DropRange, [kept, removed]) | (Op::DropDomain, [removed, kept])
                if kept.is_empty_set() || removed.is_empty_set() =>
            {
                Some(kept.clone())
            }
            (Op::Override, [kept, nothing] | [nothing, kept]) if nothing.is_empty_set() => Some(kept.clone()),
            (Op::Product | Op::Subsets, _) if args.iter().all(Term::is_universe) => Some(universe()),
            (Op::FiniteSubsets, [base]) if base.is_universe() && base.sort().is_finite() => Some(universe()),
            (Op::Inverse, [inner]) if *inner.op() == Op::Inverse => inner.args().first().cloned(),
            (Op::Closure, [step]) if let (Op::Inverse, [forwards]) = (step.op(), step.args()) => {
                Some(Term::unary(Op::Inverse, &self.make(Op::Closure, [forwards])))
            }
            (Op::Closure, [step]) if *step.op() == Op::Closure => Some(step.clone()),
            (Op::Image, [relation, set]) if *relation.op() == Op::Union => {
                let images: Vec<Term> = relation.args().iter().map(|part| self.make(Op::Image, [part, set])).collect();
                Some(self.make_all(Op::Union, images))
            }
            (Op::Image, [relation, set]) if let (Op::Listed, [pair]) = (relation.op(), relation.args()) => {
                let (first, second) = (self.make(Op::First, [pair]), self.make(Op::Second, [pair]));
                let (is_reached, image) = (self.make(Op::In, [&first, set]), self.make(Op::Listed, [&second]));
                Some(self.make(Op::If, [&is_reached, &image, &empty()]))
            }
            (Op::Domain, [relation]) => self.rewrite_side(relation, true),
            (Op::Range, [relation]) => self.rewrite_side(relation, false),
            _ => None,
        }
    }

    /// The operation on its other arguments; `None` where there are none.
    fn without(&mut self, term: &Term, is_dropped: fn(&Term) -> bool) -> Option<Term> {
        let kept: Vec<Term> = term.args().iter().filter(|arg| !is_dropped(arg)).cloned().collect();
        (!kept.is_empty()).then(|| self.make_all(term.op().clone(), kept))
    }

    /// Pushes `dom` or `ran` inwards, so that the sets which are left can be counted and compared.
    fn rewrite_side(&mut self, relation: &Term, is_domain: bool) -> Option<Term> {
        let (side, opposite, part) = match is_domain {
            true => (Op::Domain, Op::Range, Op::First),
            false => (Op::Range, Op::Domain, Op::Second),
        };
        let mut each =
            |op: &Op, args: &[Term]| -> Vec<Term> { args.iter().map(|arg| self.make(op.clone(), [arg])).collect() };
        let (op, args) = match (relation.op(), relation.args(), is_domain) {
            (Op::Union, args, _) | (Op::Override, args, true) => (Op::Union, each(&side, args)),
            (Op::Listed, pairs, _) => (Op::Listed, each(&part, pairs)),
            (Op::If, [condition, branches @ ..], _) => {
                (Op::If, [vec![condition.clone()], each(&side, branches)].concat())
            }
            (Op::Inverse, [inner], _) => (opposite, vec![inner.clone()]),
            (Op::Identity, [base], _) => return Some(base.clone()),
            (Op::KeepDomain, [set, inner], true) | (Op::KeepRange, [inner, set], false) => {
                (Op::Intersection, vec![self.make(side, [inner]), set.clone()])
            }
            (Op::DropDomain, [set, inner], true) | (Op::DropRange, [inner, set], false) => {
                (Op::Difference, vec![self.make(side, [inner]), set.clone()])
            }
            (Op::Product, [own, other], true) | (Op::Product, [other, own], false) => {
                let has_members = other.is_universe() || *other.op() == Op::Listed;
                let nothing = Term::empty_set(own.element_sort().clone());
                (
                    Op::If,
                    vec![if has_members { Term::truth(false) } else { self.is_empty(other) }, nothing, own.clone()],
                )
            }
            (Op::Comprehension(vars), [body], true) => {
                let (last, leading @ [_, ..]) = vars.split_last()? else { return None };
                (Op::Comprehension(leading.into()), vec![self.make(Op::Exists([last.clone()].into()), [body])])
            }
            _ => return None,
        };
        Some(self.make_all(op, args))
    }
}

/// Whether, by its form, the value is or holds an infinite set.
fn holds_endless_set(term: &Term) -> bool {
    match term.op() {
        Op::From | Op::UpTo | Op::Universe(Sort::Int) => true,
        Op::Constant(value, sort) => sort.involves_sets() && !value.is_finite_throughout(),
        Op::Listed | Op::Pair | Op::Union => term.args().iter().any(holds_endless_set),
        _ => false,
    }
}
