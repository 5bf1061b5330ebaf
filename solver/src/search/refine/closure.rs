//! Corrections to memberships in a transitive closure that a candidate has wrong.

use rustc_hash::FxHashSet;
use setspec_logic::build::{images, listed};
use setspec_logic::{Evaluator, Model, Op, Term};

use super::candidate::Candidate;
use super::terms_by_value::TermsByValue;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::encode::Encoder;

const MOST_REACHED: usize = 32;

pub(super) fn check_reachability(
    encoder: &mut Encoder,
    stated: &mut FxHashSet<[Term; 2]>,
    pair: &Term,
    step: &Term,
    holds: Lit,
    candidate: &mut Candidate,
    model: &Model,
) {
    let closure = Term::unary(Op::Closure, step);
    let (from, to) = (Term::unary(Op::First, pair), Term::unary(Op::Second, pair));
    let mut evaluator = Evaluator::new(model, encoder.budget);
    let Ok(is_reached) = evaluator.truth(&pair.is_in(&closure)) else { return };
    let law = match (is_reached, encoder.engine.holds(holds)) {
        (true, false) => pair.is_in(&Term::binary(Op::Compose, step, &closure)).negated(),
        (false, true) => {
            let Some(reached) = evaluator.set(&images(&closure, &from)).ok().and_then(|set| set.members(MOST_REACHED))
            else {
                return;
            };
            let terms = TermsByValue::new(encoder, candidate);
            let names = reached.iter().filter_map(|member| Some(terms.name(encoder, member, to.sort())?.0));
            let names: Vec<Term> = names.collect();
            let inside = listed(names.clone(), to.sort().clone());
            let stays =
                names.iter().chain([&from]).map(|start| Term::binary(Op::Subset, &images(step, start), &inside));
            Term::all(stays).implies(&to.is_in(&inside))
        }
        _ => return,
    };
    if stated.insert([pair.is_in(&closure), law.clone()]) {
        let law = encoder.literal(&law);
        let rule = if is_reached { Rule::ClosureStep } else { Rule::ClosureCut };
        encoder.lemma(rule, holds.with_sign(!is_reached), law);
    }
}
