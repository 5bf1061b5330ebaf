//! The totals that bear on those of a problem, and the laws that follow from their forms.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use setspec_logic::build::{at_most, is_function, is_inhabited, minus, plus};
use setspec_logic::{Integer, Op, Sort, Term, conjuncts};

use super::total::Total;
use crate::simplify::as_lambda;
use crate::tactics::asker::Asker;
use crate::tactics::laws::Law;
use crate::tactics::terms::{
    FEW_ASSERTIONS, as_denial, closed_parts, has_part, indices, is_free_of, set_of, times, walk,
};

/// No relatives are added beyond this many totals.
const MOST_TOTALS: usize = 28;

#[derive(Default)]
pub(super) struct Family {
    pub totals: IndexMap<Term, Total, FxBuildHasher>,
    pub facts: Vec<Term>,
    /// Laws that hold once their condition is proved.
    pub conditional: Vec<(Term, Term)>,
    /// Laws that bring quantifiers, and so are tried last.
    pub costly: Vec<Term>,
}

impl Family {
    /// The totals that the assertions have, or whose finiteness they speak of.
    pub fn of(asker: &mut Asker, case: &[Term]) -> Self {
        let mut family = Self::default();
        for term in closed_parts(case, |part| matches!(part.op(), Op::Card | Op::SumOver | Op::ProductOver)) {
            Total::of(asker, &term).into_iter().for_each(|total| family.add(asker, total));
        }
        for claim in closed_parts(&case[case.len().saturating_sub(1)..], |part| *part.op() == Op::Finite) {
            claim.args().iter().for_each(|set| family.add(asker, Total::size(set)));
        }
        family
    }

    pub fn add(&mut self, asker: &mut Asker, total: Total) {
        // Facts are simplified, and must still have the term.
        let total = Total { term: asker.simplifier.simplify(&total.term), ..total };
        // A variable must be able to stand for any element.
        if asker.finiteness().may_stand_for_members(&total.domain) {
            self.totals.entry(total.term.clone()).or_insert(total);
        }
    }

    pub fn add_size(&mut self, asker: &mut Asker, set: &Term) -> Total {
        let total = Total::size(&asker.simplifier.simplify(set));
        self.add(asker, total.clone());
        total
    }

    pub fn state(&mut self, asker: &mut Asker, law: Law, fact: &Term) {
        self.facts.push(asker.state(law, fact));
    }

    pub fn add_relatives(&mut self, asker: &mut Asker, case: &[Term]) {
        self.add_declared(asker, case);
        let mut next = 0;
        while let Some((_, total)) = self.totals.get_index(next).filter(|_| self.totals.len() < MOST_TOTALS) {
            next += 1;
            let total = total.clone();
            let is_nothing = is_inhabited(&total.domain).negated();
            let is_neutral = total.term.equals(&total.neutral());
            self.costly.push(asker.state(
                Law::Emptiness,
                &match total.weight {
                    None => total.is_finite().implies(&is_nothing.equals(&is_neutral)),
                    Some(_) => is_nothing.implies(&is_neutral),
                },
            ));
            match &total.weight {
                None => self.relate_size(asker, &total),
                Some(_) => self.relate_weight(asker, &total),
            }
            self.add_parts(asker, &total, case);
            self.reindex(asker, &total);
            self.map_elements(asker, &total);
            self.take_by_key(asker, &total);
        }
    }

    /// The relations whose kind says something of sizes, the sets that they relate, and multiples of sizes.
    fn add_declared(&mut self, asker: &mut Asker, case: &[Term]) {
        let has_sizes = self.totals.values().any(|total| total.weight.is_none());
        let has_sums = self.totals.values().any(|total| *total.term.op() == Op::SumOver);
        for product in closed_parts(case, |part| *part.op() == Op::Multiply) {
            let [left, right] = product.args() else { continue };
            for (size, factor) in [(left, right), (right, left)].into_iter().filter(|_| has_sums) {
                if let (Op::Card, [set]) = (size.op(), size.args()) {
                    let sum = Total::sum(set, &asker.fresh(set.element_sort()).0, factor);
                    self.add(asker, sum);
                }
            }
            if let ((Op::Card, [left]), (Op::Card, [right])) = ((left.op(), left.args()), (right.op(), right.args())) {
                self.add_size(asker, &Term::binary(Op::Product, left, right));
            }
        }
        self.add_bounds_of_fibres(asker, case);
        for assertion in case.iter().rev().filter(|own| *own.op() == Op::In) {
            if let [relation, kind] = assertion.args()
                && let Op::Relations(arrow) = kind.op()
                && (has_sizes || (arrow.injective || arrow.surjective) && case.len() <= FEW_ASSERTIONS)
                && self.totals.len() < MOST_TOTALS / 2
            {
                let sets = kind.args().iter().chain([relation]).filter(|set| !is_endless(set));
                sets.for_each(|set| drop(self.add_size(asker, set)));
            }
        }
    }

    /// Where a hypothesis compares the size of each fibre with something, and the goal is about none: the two sums.
    fn add_bounds_of_fibres(&mut self, asker: &mut Asker, case: &[Term]) {
        let is_fibre = |part: &Term| *part.op() == Op::Card && has_part(part, &|own| *own.op() == Op::Listed);
        if self.totals.is_empty() || self.totals.keys().any(is_fibre) {
            return;
        }
        for (vars, body) in case.iter().filter_map(as_denial) {
            let (mut denied, range): (Vec<_>, Vec<_>) =
                conjuncts(body).into_iter().partition(|own| has_part(own, &is_fibre));
            let ([var], Some(denied), []) = (vars, denied.pop(), &denied[..]) else { continue };
            let comparison = if *denied.op() == Op::Not { denied.args() } else { std::slice::from_ref(&denied) };
            let range = asker.simplifier.simplify(&set_of(vars, &Term::all(range)));
            for side in comparison.iter().flat_map(Term::args).filter(|side| *side.sort() == Sort::Int) {
                let (new, element) = asker.fresh(var.sort());
                self.add(asker, Total::sum(&range, &new, &side.substitute(&[(var.clone(), element)])));
            }
        }
    }

    fn relate_size(&mut self, asker: &mut Asker, total: &Total) {
        let Total { term: size, domain: set, .. } = total;
        self.relate_to_formula(asker, total);
        match (set.op(), set.args()) {
            (Op::Domain | Op::Range, [relation]) => drop(self.add_size(asker, relation)),
            (Op::Union, parts) if parts.len() > 2 => {
                let parts: Vec<_> = parts.iter().map(Total::size).collect();
                let is_bounded = at_most(size, &Term::new(Op::Add, parts.iter().map(|part| part.term.clone())));
                self.state(asker, Law::Pointwise, &Term::all(parts.iter().map(Total::is_finite)).implies(&is_bounded));
            }
            (Op::Image, [relation, sources]) if *sources.op() != Op::Listed => {
                self.add_size(asker, &Term::binary(Op::KeepDomain, sources, relation));
            }
            (Op::Comprehension(vars), [body])
                if let ([image], Op::Exists(sources), [inner]) = (&**vars, body.op(), body.args())
                    && !sources.contains(image) =>
            {
                self.add_size(asker, &set_of(&[&sources[..], &vars[..]].concat(), inner));
            }
            _ => {}
        }
        if matches!(set.op(), Op::Range | Op::Image | Op::Union) && *total.sort() == Sort::Int {
            let span = plus(&minus(&Term::unary(Op::Max, set), &Term::unary(Op::Min, set)), &Term::int(1));
            let law = Term::all([total.is_finite(), is_inhabited(set)]).implies(&at_most(size, &span));
            self.costly.push(asker.state(Law::Span, &law));
        }
        if total.sort().parts().is_none() || set.is_universe() || *set.op() == Op::Product {
            return;
        }
        for (side, oriented) in [(Op::Domain, set.clone()), (Op::Range, Term::unary(Op::Inverse, set))] {
            let side = self.add_size(asker, &Term::unary(side, set));
            let is_no_larger = Term::all([side.is_finite(), at_most(&side.term, size)]);
            self.state(asker, Law::Sides, &total.is_finite().implies(&is_no_larger));
            let is_as_large = side.is_finite().implies(&Term::all([total.is_finite(), side.term.equals(size)]));
            let law = asker.state(Law::Sides, &is_as_large);
            match as_lambda(&oriented) {
                Some(_) => self.facts.push(law),
                None => self.conditional.push((is_function(&oriented), law)),
            }
        }
    }

    fn relate_to_formula(&mut self, asker: &mut Asker, total: &Total) {
        let set = &total.domain;
        let (operands, is_bound) = match (set.op(), set.args(), total.sort()) {
            (Op::Product | Op::Subsets | Op::FiniteSubsets, operands, _) => (operands.to_vec(), false),
            (Op::Relations(arrow), sides, _)
                if arrow.functional && arrow.total && !arrow.injective && !arrow.surjective =>
            {
                (sides.to_vec(), false)
            }
            (Op::Universe(_), _, Sort::Pair(parts)) => {
                (vec![Term::universe(&parts.0), Term::universe(&parts.1)], false)
            }
            (Op::Universe(_), _, Sort::Set(element)) => (vec![Term::universe(element)], false),
            (Op::Listed, members, Sort::Set(_)) => (vec![Term::new(Op::Union, members.iter().cloned())], true),
            (_, _, Sort::Set(_)) => (vec![Term::unary(Op::UnionOfAll, set)], true),
            _ => return,
        };
        let operands: Vec<_> = operands.iter().map(|operand| self.add_size(asker, operand)).collect();
        let size = match (set.op(), operands.as_slice()) {
            (Op::Relations(_), [from, to]) => Term::binary(Op::Power, &to.term, &from.term),
            (_, [left, right]) => times(&left.term, &right.term),
            (_, [base]) => Term::binary(Op::Power, &Term::int(2), &base.term),
            _ => return,
        };
        let has_size = if is_bound { at_most(&total.term, &size) } else { total.term.equals(&size) };
        let law = Term::all(operands.iter().map(Total::is_finite)).implies(&Term::all([total.is_finite(), has_size]));
        self.state(asker, Law::SizeFormula, &law);
    }

    fn relate_weight(&mut self, asker: &mut Asker, total: &Total) {
        let Some((var, weight)) = &total.weight else { return };
        let weighted = |weight: &Term| total.with(&total.domain, Some((var.clone(), weight.clone())));
        let (factor, rest) = match (weight.op(), weight.args()) {
            _ if !weight.mentions(var) => (weight, Total::size(&total.domain)),
            (Op::Card | Op::SumOver, _)
                if !total.is_product
                    && let Some(inner) = Total::of(asker, weight) =>
            {
                return self.join_fibres(asker, total, var, &inner);
            }
            (Op::If, [condition, then, otherwise]) => {
                for (condition, weight) in [(condition.clone(), then), (condition.negated(), otherwise)] {
                    let is_member = Term::all([Term::var(var).is_in(&total.domain), condition]);
                    let part = asker.simplifier.simplify(&set_of(std::slice::from_ref(var), &is_member));
                    self.add(asker, weighted(weight).over(&part));
                }
                return;
            }
            (Op::Multiply, [factor, rest] | [rest, factor]) if !total.is_product && !factor.mentions(var) => {
                (factor, weighted(rest))
            }
            (Op::Add | Op::Subtract | Op::Negate, parts) if !total.is_product => {
                return parts.iter().for_each(|part| self.add(asker, weighted(part)));
            }
            _ => return,
        };
        let value = Term::binary(if total.is_product { Op::Power } else { Op::Multiply }, factor, &rest.term);
        self.state(asker, Law::CommonFactor, &total.is_finite().implies(&total.term.equals(&value)));
        self.add(asker, rest);
    }

    /// The same weights over the operands of the domain, over what holds it, and over its whole type.
    fn add_parts(&mut self, asker: &mut Asker, total: &Total, case: &[Term]) {
        let mut sets = match total.domain.op() {
            Op::Union | Op::Intersection | Op::Difference | Op::Override => total.domain.args().to_vec(),
            Op::KeepDomain | Op::DropDomain => total.domain.args()[1..].to_vec(),
            _ => Vec::new(),
        };
        if total.weight.is_none() {
            let inclusions = case.iter().filter(|own| *own.op() == Op::Subset).map(Term::args);
            sets.extend(inclusions.filter(|sides| sides[0] == total.domain).map(|sides| sides[1].clone()));
            sets.extend(matches!(total.sort(), Sort::Given(_)).then(|| Term::universe(total.sort())));
            sets.extend(shifted_copies(&total.domain, case));
        }
        sets.iter()
            .filter(|set| *set.op() != Op::Listed && !is_endless(set))
            .for_each(|set| self.add(asker, total.over(set)));
    }
}

/// Whether it is plainly too large for its size to tell anything.
fn is_endless(set: &Term) -> bool {
    let is_huge = |size: Integer| size > Integer::from(1_000_000);
    match set.op() {
        Op::Universe(sort) => !sort.is_finite(),
        Op::From | Op::UpTo => true,
        Op::Constant(value, _) => value.as_set().is_some_and(|set| set.size().is_none_or(is_huge)),
        _ => false,
    }
}

/// `{x | x + k in set}` and its union with the set, for each such test under a quantifier.
fn shifted_copies(set: &Term, case: &[Term]) -> Vec<Term> {
    let mut copies = Vec::new();
    for assertion in case {
        walk(assertion, &mut |test, bound| {
            if let (Op::In, [index, own], [outer @ .., var]) = (test.op(), test.args(), bound)
                && own == set
                && set.as_var().is_some()
                && is_free_of(set, bound)
                && is_free_of(index, outer)
                && index.as_var().is_none()
                && indices(test, var).contains(index)
            {
                copies.push(Term::binary(Op::Union, set, &set_of(std::slice::from_ref(var), test)));
            }
        });
    }
    copies
}
