//! Corrections to products, powers and sums that a candidate has wrong.

use setspec_logic::build::listed;
use setspec_logic::{Evaluator, Integer, Model, Op, Term, Value, evaluate};

use super::candidate::Candidate;
use crate::arithmetic::{IntVar, Linear};
use crate::engine::Lits;
use crate::search::encode::Approximation;
use crate::search::relevance::Need;
use crate::search::{Search, Stated};

/// A sum over a set is spelled out for up to this many members.
const LONGEST_SUM: usize = 32;
/// Products that share a factor are compared while there are no more than this many.
const MOST_COMPARED: usize = 60;

impl Search<'_> {
    pub(super) fn check_approximations(&mut self, candidate: &mut Candidate, model: &Model) {
        for at in 0..self.approximations.len() {
            match self.approximations[at].clone() {
                Approximation::Product(parts)
                    if parts[2].variables().all(|var| candidate.relevance.has_integer(var)) =>
                {
                    self.check_product(at, &parts);
                }
                Approximation::Integer { term, result } if candidate.relevance.has_integer(result) => match term.args()
                {
                    [base, exponent] => self.check_power(base, exponent, result),
                    [pairs] => self.check_sum(&term, pairs, result, candidate, model),
                    _ => {}
                },
                Approximation::Reachable { pair, step, holds, generation }
                    if candidate.relevance.has_literal(holds) =>
                {
                    self.in_generation(generation + 1, |own| {
                        own.check_reachability(&pair, &step, holds, candidate, model)
                    });
                }
                Approximation::Equality { left, right, holds } if candidate.relevance.has_literal(holds) => {
                    let are_equal = self.value(&left, candidate) == self.value(&right, candidate);
                    if are_equal != self.engine.holds(holds)
                        && self.stated.insert(Stated::SameParts(left.clone(), right.clone()))
                    {
                        let same_parts = self.same_data(&left, &right);
                        self.lemma(holds, same_parts);
                        self.lemma(!holds, !same_parts);
                    }
                }
                _ => {}
            }
        }
    }

    fn check_product(&mut self, at: usize, [left, right, result]: &[Linear; 3]) {
        let (a, b) = (self.engine.value(left), self.engine.value(right));
        if self.engine.value(result) == &a * &b {
            return;
        }
        self.state_tangent(left, right, result, (&a, &b));
        if !self.signed_products.insert(at) {
            return;
        }
        for (a, b) in [(0, 0), (1, 0), (0, 1), (1, 1), (-1, 0), (0, -1)] {
            self.state_tangent(left, right, result, (&a.into(), &b.into()));
        }
        // `x * z - y * z` is a product too, whose sign compares the two.
        for other in 0..at.min(MOST_COMPARED) {
            let Approximation::Product(parts) = self.approximations[other].clone() else { continue };
            let [c, d, _] = *parts;
            for (shared, own, theirs, other) in
                [(left, right, &c, &d), (left, right, &d, &c), (right, left, &c, &d), (right, left, &d, &c)]
            {
                let are_plain =
                    [shared, own, other].iter().all(|factor| factor.summands.len() == 1 && factor.constant.is_zero());
                if shared == theirs && own != other && are_plain && self.approximations.len() < MOST_COMPARED {
                    self.product(shared, &(own - other));
                }
            }
        }
    }

    /// `(x - a) * (y - b)` has the sign of its factors, and is linear in `x`, `y` and `x * y`.
    fn state_tangent(&mut self, x: &Linear, y: &Linear, product: &Linear, (a, b): (&Integer, &Integer)) {
        let excess = &(&(product - &x.times(b)) - &y.times(a)) + &Linear::constant(a * b);
        let signs = |own: &mut Self, value: &Linear, pivot: &Integer| {
            let pivot = Linear::constant(pivot.clone());
            [own.engine.at_most(value, &pivot), own.engine.at_most(&pivot, value)]
        };
        let (x, y, excess) = (signs(self, x, a), signs(self, y, b), signs(self, &excess, &Integer::ZERO));
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            self.fact(&[x[i], y[j]], excess[usize::from(i == j)]);
        }
    }

    fn check_power(&mut self, base: &Term, exponent: &Term, result: IntVar) {
        let codes = [self.code(base), self.code(exponent)];
        let values = [0, 1].map(|at| self.engine.value(&codes[at]));
        let power = evaluate(&Term::new(Op::Power, values.clone().map(Term::int)), &Model::default(), self.budget);
        let Some(power) = power.ok().as_ref().and_then(Value::as_int).cloned() else { return };
        if self.engine.value(&result.into()) == power {
            return;
        }
        let [above, below] = [true, false].map(|is_above| {
            let compare = |own: &mut Self, code: &Linear, value: &Integer| {
                let value = Linear::constant(value.clone());
                if is_above { own.engine.at_most(&value, code) } else { own.engine.at_most(code, &value) }
            };
            [
                compare(self, &codes[0], &values[0]),
                compare(self, &codes[1], &values[1]),
                compare(self, &result.into(), &power),
            ]
        });
        if values[0].is_positive() {
            let is_regular =
                [self.engine.less(&Linear::default(), &codes[0]), self.engine.at_most(&Linear::default(), &codes[1])];
            self.fact(&above[..2], above[2]);
            self.fact(&[below[0], below[1], is_regular[0], is_regular[1]], below[2]);
        } else {
            [above[2], below[2]]
                .into_iter()
                .for_each(|side| self.fact(&[above[0], above[1], below[0], below[1]], side));
        }
    }

    /// Where the set is exactly these distinct pairs, the result is their sum or product.
    fn check_sum(&mut self, term: &Term, pairs: &Term, result: IntVar, candidate: &mut Candidate, model: &Model) {
        let mut evaluator = Evaluator::new(model, self.budget);
        if evaluator.value(term).is_ok_and(|value| value == Value::Int(self.engine.value(&result.into()))) {
            return;
        }
        let Some(members) = evaluator.set(pairs).ok().and_then(|set| set.members(LONGEST_SUM)) else { return };
        let naming = self.naming(candidate);
        let members: Vec<Term> =
            members.iter().filter_map(|member| Some(self.name(member, pairs.element_sort(), &naming)?.0)).collect();
        let listed = listed(members.clone(), pairs.element_sort().clone());
        if !self.stated.insert(Stated::Total(term.clone(), listed.clone())) {
            return;
        }
        let mut premises = Lits::from_iter([self.equal(pairs, &listed)]);
        let mut total = Linear::constant(i64::from(*term.op() == Op::ProductOver));
        for (position, member) in members.iter().enumerate() {
            premises.extend(members[..position].iter().map(|earlier| !self.equal(earlier, member)));
            let second = self.code(&Term::unary(Op::Second, member));
            total = if *term.op() == Op::SumOver { &total + &second } else { self.product(&total, &second) };
        }
        let (premise, is_total) = (self.engine.and(premises), self.engine.equal(&result.into(), &total));
        self.needs.with(Need::Integer(result), [Need::Literal(premise)]);
        self.lemma(premise, is_total);
    }
}
