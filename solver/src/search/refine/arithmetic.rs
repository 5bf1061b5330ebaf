//! Corrections to products, powers and sums that a candidate has wrong.

use rustc_hash::FxHashSet;
use setspec_logic::build::listed;
use setspec_logic::{Evaluator, Integer, Model, Op, Term, Value, evaluate};

use super::candidate::Candidate;
use super::terms_by_value::TermsByValue;
use crate::arithmetic::{IntVar, Linear};
use crate::engine::Lits;
use crate::rules::Rule;
use crate::search::deferred::Approximation;
use crate::search::encode::Encoder;
use crate::search::relevance::Need;

/// A sum over a set is spelled out for up to this many members.
const LONGEST_SUM: usize = 32;
/// Products that share a factor are compared while there are no more than this many.
const MOST_COMPARED: usize = 60;

/// `signed` has the positions of the products whose laws of signs have been stated.
pub(super) fn check_product(
    encoder: &mut Encoder,
    signed: &mut FxHashSet<usize>,
    at: usize,
    [left, right, result]: &[Linear; 3],
) {
    let (a, b) = (encoder.engine.value(left), encoder.engine.value(right));
    if encoder.engine.value(result) == &a * &b {
        return;
    }
    state_tangent(encoder, left, right, result, (&a, &b));
    if !signed.insert(at) {
        return;
    }
    for (a, b) in [(0, 0), (1, 0), (0, 1), (1, 1), (-1, 0), (0, -1)] {
        state_tangent(encoder, left, right, result, (&a.into(), &b.into()));
    }
    // `x * z - y * z` is a product too, whose sign compares the two.
    for other in 0..at.min(MOST_COMPARED) {
        let Approximation::Product(parts) = encoder.approximations[other].clone() else { continue };
        let [c, d, _] = *parts;
        for (shared, own, theirs, other) in
            [(left, right, &c, &d), (left, right, &d, &c), (right, left, &c, &d), (right, left, &d, &c)]
        {
            let are_plain =
                [shared, own, other].iter().all(|factor| factor.summands.len() == 1 && factor.constant.is_zero());
            if shared == theirs && own != other && are_plain && encoder.approximations.len() < MOST_COMPARED {
                encoder.product(shared, &(own - other));
            }
        }
    }
}

fn state_tangent(encoder: &mut Encoder, x: &Linear, y: &Linear, product: &Linear, (a, b): (&Integer, &Integer)) {
    let excess = &(&(product - &x.times(b)) - &y.times(a)) + &Linear::constant(a * b);
    let signs = |own: &mut Encoder, value: &Linear, pivot: &Integer| {
        let pivot = Linear::constant(pivot.clone());
        [own.engine.at_most(value, &pivot), own.engine.at_most(&pivot, value)]
    };
    let (x, y, excess) = (signs(encoder, x, a), signs(encoder, y, b), signs(encoder, &excess, &Integer::ZERO));
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        encoder.fact(Rule::Tangent, &[x[i], y[j]], excess[usize::from(i == j)]);
    }
}

pub(super) fn check_power(encoder: &mut Encoder, base: &Term, exponent: &Term, result: IntVar) {
    let codes = [encoder.code(base), encoder.code(exponent)];
    let values = [0, 1].map(|at| encoder.engine.value(&codes[at]));
    let power = evaluate(&Term::new(Op::Power, values.clone().map(Term::int)), &Model::default(), encoder.budget);
    let Some(power) = power.ok().as_ref().and_then(Value::as_int).cloned() else { return };
    if encoder.engine.value(&result.into()) == power {
        return;
    }
    let [above, below] = [true, false].map(|is_above| {
        let compare = |own: &mut Encoder, code: &Linear, value: &Integer| {
            let value = Linear::constant(value.clone());
            if is_above { own.engine.at_most(&value, code) } else { own.engine.at_most(code, &value) }
        };
        [
            compare(encoder, &codes[0], &values[0]),
            compare(encoder, &codes[1], &values[1]),
            compare(encoder, &result.into(), &power),
        ]
    });
    if values[0].is_positive() {
        let is_regular =
            [encoder.engine.less(&Linear::default(), &codes[0]), encoder.engine.at_most(&Linear::default(), &codes[1])];
        encoder.fact(Rule::PowerValue, &above[..2], above[2]);
        encoder.fact(Rule::PowerValue, &[below[0], below[1], is_regular[0], is_regular[1]], below[2]);
    } else {
        [above[2], below[2]]
            .into_iter()
            .for_each(|side| encoder.fact(Rule::PowerValue, &[above[0], above[1], below[0], below[1]], side));
    }
}

pub(super) fn check_sum(
    encoder: &mut Encoder,
    stated: &mut FxHashSet<[Term; 2]>,
    term: &Term,
    result: IntVar,
    candidate: &mut Candidate,
    model: &Model,
) {
    let [pairs] = term.args() else { return };
    let mut evaluator = Evaluator::new(model, encoder.budget);
    if evaluator.value(term).is_ok_and(|value| value == Value::Int(encoder.engine.value(&result.into()))) {
        return;
    }
    let Some(members) = evaluator.set(pairs).ok().and_then(|set| set.members(LONGEST_SUM)) else { return };
    let terms = TermsByValue::new(encoder, candidate);
    let members: Vec<Term> =
        members.iter().filter_map(|member| Some(terms.name(encoder, member, pairs.element_sort())?.0)).collect();
    let listed = listed(members.clone(), pairs.element_sort().clone());
    if !stated.insert([term.clone(), listed.clone()]) {
        return;
    }
    let mut premises = Lits::from_iter([encoder.equal(pairs, &listed)]);
    let mut total = Linear::constant(i64::from(*term.op() == Op::ProductOver));
    for (position, member) in members.iter().enumerate() {
        premises.extend(members[..position].iter().map(|earlier| !encoder.equal(earlier, member)));
        let second = encoder.code(&Term::unary(Op::Second, member));
        total = if *term.op() == Op::SumOver { &total + &second } else { encoder.product(&total, &second) };
    }
    let (premise, is_total) = (encoder.engine.and(premises), encoder.engine.equal(&result.into(), &total));
    encoder.needs.with(Need::Integer(result), [Need::Literal(premise)]);
    encoder.lemma(Rule::Total, premise, is_total);
}
