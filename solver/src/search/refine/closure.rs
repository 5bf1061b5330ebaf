//! Corrections to memberships in a transitive closure that a candidate has wrong.

use setspec_logic::build::{images, listed};
use setspec_logic::{Evaluator, Model, Op, Term};

use super::candidate::Candidate;
use crate::sat::Lit;
use crate::search::{Search, Stated};

const MOST_REACHED: usize = 32;

impl Search<'_> {
    pub(super) fn check_reachability(
        &mut self,
        pair: &Term,
        step: &Term,
        holds: Lit,
        candidate: &mut Candidate,
        model: &Model,
    ) {
        let closure = Term::unary(Op::Closure, step);
        let (from, to) = (Term::unary(Op::First, pair), Term::unary(Op::Second, pair));
        let mut evaluator = Evaluator::new(model, self.budget);
        let Ok(is_reached) = evaluator.truth(&pair.is_in(&closure)) else { return };
        let law = match (is_reached, self.engine.holds(holds)) {
            // One step and then a path is a path.
            (true, false) => pair.is_in(&Term::binary(Op::Compose, step, &closure)).negated(),
            // A path cannot leave a set that no step leaves.
            (false, true) => {
                let Some(reached) =
                    evaluator.set(&images(&closure, &from)).ok().and_then(|set| set.members(MOST_REACHED))
                else {
                    return;
                };
                let naming = self.naming(candidate);
                let names = reached.iter().filter_map(|member| Some(self.name(member, to.sort(), &naming)?.0));
                let names: Vec<Term> = names.collect();
                let inside = listed(names.clone(), to.sort().clone());
                let stays =
                    names.iter().chain([&from]).map(|start| Term::binary(Op::Subset, &images(step, start), &inside));
                Term::all(stays).implies(&to.is_in(&inside))
            }
            _ => return,
        };
        if self.stated.insert(Stated::Path(pair.is_in(&closure), law.clone())) {
            let law = self.literal(&law);
            self.lemma(holds.with_sign(!is_reached), law);
        }
    }
}
