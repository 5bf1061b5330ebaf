//! Powers, sums and closures: a fresh unknown for each, with the laws that are worth stating at once.

use setspec_logic::{Op, Term};

use super::Encoder;
use crate::arithmetic::{IntVar, Linear};
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::Approximation;
use crate::search::relevance::{Need, integers_of};

impl Encoder<'_> {
    pub(super) fn approximate_integer(&mut self, term: &Term) -> Linear {
        let result = self.engine.new_int(|| term.clone());
        let zero = Linear::default();
        match (term.op(), term.args()) {
            (Op::Power, [base, exponent]) => {
                let (base, exponent) = (self.code(base), self.code(exponent));
                self.needs.with(Need::Integer(result), integers_of(&base).chain(integers_of(&exponent)));
                self.relate_to_neighbouring_powers(&base, &exponent, result);
                let is_defined = self.engine.at_most(&zero, &exponent);
                // At least 0, at least 1, and more than the exponent, for bases of at least 0, 1 and 2.
                for (least_base, least) in [(0, zero.clone()), (1, Linear::constant(1)), (2, exponent.plus(1))] {
                    let premise = self.engine.at_most(&Linear::constant(least_base), &base);
                    let conclusion = self.engine.at_most(&least, &result.into());
                    self.fact(Rule::PowerBounds, &[is_defined, premise], conclusion);
                }
            }
            (op, pairs) => {
                let neutral = Linear::constant(i64::from(*op == Op::ProductOver));
                for pairs in pairs {
                    let (is_empty, is_neutral) = (self.empty(pairs), self.engine.equal(&result.into(), &neutral));
                    self.fact(Rule::EmptyTotal, &[is_empty], is_neutral);
                    self.note_names_in(pairs, Need::Integer(result));
                }
            }
        }
        self.approximations.push(Approximation::Integer { term: term.clone(), result });
        result.into()
    }

    /// Wherever the exponents of two powers differ by one.
    fn relate_to_neighbouring_powers(&mut self, base: &Linear, exponent: &Linear, result: IntVar) {
        for approximation in self.approximations.clone() {
            let Approximation::Integer { term, result: other_result } = approximation else { continue };
            let [other_base, other_exponent] = term.args() else { continue };
            let (other_base, other_exponent) = (self.code(other_base), self.code(other_exponent));
            let powers = [(exponent, result), (&other_exponent, other_result)];
            for [(low_exponent, low), (high_exponent, high)] in [powers, [powers[1], powers[0]]] {
                if other_base == *base && low_exponent.plus(1) == *high_exponent {
                    let next = self.product(base, &low.into());
                    let (is_defined, is_next) =
                        (self.engine.at_most(&Linear::default(), low_exponent), self.engine.equal(&high.into(), &next));
                    self.lemma(Rule::PowerStep, is_defined, is_next);
                }
            }
        }
    }

    pub(super) fn approximate_reachability(&mut self, pair: &Term, step: &Term) -> Lit {
        let holds = self.engine.new_bool(false, || pair.is_in(&Term::unary(Op::Closure, step)));
        let is_step = self.member(pair, step);
        self.lemma(Rule::ClosureEnds, !holds, !is_step);
        let (from, to) = self.parts(pair);
        for (end, side) in [(from, Op::Domain), (to, Op::Range)] {
            let side = self.simplifier.make(side, [step]);
            let has_step = self.member(&end, &side);
            self.lemma(Rule::ClosureEnds, holds, has_step);
        }
        self.note_names_in(&pair.is_in(step), Need::Literal(holds));
        let (pair, step, generation) = (pair.clone(), step.clone(), self.generation);
        self.approximations.push(Approximation::Reachable { pair, step, holds, generation });
        holds
    }
}
