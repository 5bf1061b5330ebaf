//! Hands each approximation that matters to the procedure that corrects it.

use rustc_hash::FxHashSet;
use setspec_logic::{Model, Term};

use super::arithmetic::{check_power, check_product, check_sum};
use super::candidate::Candidate;
use super::closure::check_reachability;
use crate::rules::Rule;
use crate::search::deferred::Approximation;
use crate::search::encode::Encoder;

#[derive(Default)]
pub(super) struct Approximations {
    signed_products: FxHashSet<usize>,
    /// Approximated terms, each with what has been said of it.
    stated: FxHashSet<[Term; 2]>,
}

impl Approximations {
    pub fn check(&mut self, encoder: &mut Encoder, candidate: &mut Candidate, model: &Model) {
        for at in 0..encoder.approximations.len() {
            let relevance = &candidate.relevance;
            match encoder.approximations[at].clone() {
                Approximation::Product(parts) if parts[2].variables().all(|var| relevance.has_integer(var)) => {
                    check_product(encoder, &mut self.signed_products, at, &parts);
                }
                Approximation::Integer { term, result } if relevance.has_integer(result) => match term.args() {
                    [base, exponent] => check_power(encoder, base, exponent, result),
                    _ => check_sum(encoder, &mut self.stated, &term, result, candidate, model),
                },
                Approximation::Reachable { pair, step, holds, generation } if relevance.has_literal(holds) => {
                    encoder.in_generation(generation + 1, |encoder| {
                        check_reachability(encoder, &mut self.stated, &pair, &step, holds, candidate, model);
                    });
                }
                Approximation::Equality { left, right, holds } if relevance.has_literal(holds) => {
                    let are_equal = candidate.value(encoder, &left) == candidate.value(encoder, &right);
                    if are_equal != encoder.engine.holds(holds) && self.stated.insert([left.clone(), right.clone()]) {
                        let same_parts = encoder.same_data(&left, &right);
                        encoder.tie(Rule::SameParts, holds, same_parts);
                    }
                }
                _ => {}
            }
        }
    }
}
