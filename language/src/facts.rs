//! What hypotheses say outright of a name, so that no proof is spent on saying it again: that it
//! is a function or a sequence, or that its images are.

use rustc_hash::FxHashMap;
use setspec_logic::sequence::{Sequence, is_set_of_sequences};
use setspec_solver::{Op, Term};

/// The sets that each variable is known to be in.
#[derive(Clone, Default)]
pub(crate) struct Facts(FxHashMap<Term, Vec<Term>>);

impl Facts {
    /// `hypothesis` must be assumed wherever the conditions of later formulas are proved.
    pub(crate) fn learn(&mut self, hypothesis: &Term) {
        match (hypothesis.op(), hypothesis.args()) {
            (Op::And, parts) => parts.iter().for_each(|part| self.learn(part)),
            (Op::In, [member, set]) if member.as_var().is_some() => {
                self.0.entry(member.clone()).or_default().push(set.clone())
            }
            _ => {}
        }
    }

    /// Sets that hold the term's value wherever it is well defined.
    fn sets(&self, term: &Term) -> Vec<&Term> {
        match (term.op(), term.args()) {
            (Op::Apply, [function, _]) => {
                let arrows = self.sets(function).into_iter().filter(|set| matches!(set.op(), Op::Relations(_)));
                arrows.filter_map(|arrow| arrow.args().last()).collect()
            }
            _ => self.0.get(term).into_iter().flatten().collect(),
        }
    }

    pub(crate) fn is_function(&self, term: &Term) -> bool {
        let holds_functions = |set: &Term| matches!(set.op(), Op::Relations(arrow) if arrow.functional);
        self.sets(term).into_iter().any(|set| holds_functions(set) || is_set_of_sequences(set))
    }

    pub(crate) fn is_sequence(&self, term: &Term) -> bool {
        self.sets(term).into_iter().any(|set| match (set.op(), set.args()) {
            (Op::Relations(arrow), [from, _]) => {
                arrow.functional && arrow.total && *from == Sequence::new(term).positions()
            }
            _ => is_set_of_sequences(set),
        })
    }
}
