//! The questions that tactics put to the search, each with a few turns.
//!
//! No rewriting here changes a term where it is undefined. So all answers hold together, for one way of filling such
//! terms in.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::{Finiteness, Model, Sort, Term, Var};

use super::laws::Law;
use crate::Problem;
use crate::prepare::Prepared;
use crate::search::Progress;
use crate::simplify::Simplifier;
use crate::statistics;
use crate::turns::Turns;

/// So many questions that are answered at once cost as much as one turn.
const QUESTIONS_IN_TURN: u32 = 8;

#[derive(Clone)]
pub(super) enum Reply {
    Impossible,
    Possible(Rc<Model>),
    Open,
}

pub(super) struct Asker<'b> {
    pub simplifier: Simplifier<'b>,
    /// The turns of one question.
    pub patience: u32,
    /// In questions.
    credit: u32,
    /// With the patience that each had. A later round asks many of them again.
    replies: FxHashMap<Vec<Term>, (Reply, u32)>,
    pub laws: FxHashSet<Law>,
}

impl<'b> Asker<'b> {
    pub fn new(simplifier: Simplifier<'b>) -> Self {
        Self { simplifier, patience: 0, credit: 0, replies: FxHashMap::default(), laws: FxHashSet::default() }
    }

    pub fn start_round(&mut self, simplifier: Simplifier<'b>, turns: u32) {
        (self.simplifier, self.credit) = (simplifier, turns.saturating_mul(QUESTIONS_IN_TURN));
        self.patience = (turns / 40).max(1);
    }

    pub fn is_spent(&self) -> bool {
        self.credit == 0 || self.simplifier.budget.check().is_err()
    }

    pub fn finiteness(&self) -> &Finiteness {
        &self.simplifier.finiteness
    }

    pub fn fresh(&mut self, sort: &Sort) -> (Var, Term) {
        let var = self.simplifier.fresh(sort);
        (var.clone(), Term::var(&var))
    }

    /// Every fact that a tactic adds passes through here.
    pub fn state(&mut self, law: Law, fact: &Term) -> Term {
        self.laws.insert(law);
        statistics::charge(law);
        self.simplifier.simplify(fact)
    }

    pub fn is_impossible(&mut self, assertions: &[Term]) -> bool {
        matches!(self.ask(assertions.to_vec(), &[], 3 * self.patience), Reply::Impossible)
    }

    pub fn follows(&mut self, context: &[Term], goal: &Term) -> bool {
        matches!(self.counterexample(context, goal, &[]), Reply::Impossible)
    }

    /// A model has values for the `shown` variables too.
    pub fn counterexample(&mut self, context: &[Term], goal: &Term, shown: &[Var]) -> Reply {
        self.ask([context, &[goal.negated()]].concat(), shown, self.patience)
    }

    fn ask(&mut self, assertions: Vec<Term>, shown: &[Var], patience: u32) -> Reply {
        match self.replies.get(&assertions) {
            Some((reply, had)) if *had >= patience || !matches!(reply, Reply::Open) => return reply.clone(),
            _ if self.is_spent() => return Reply::Open,
            _ => {}
        }
        let problem = Problem { variables: shown.to_vec(), assertions, infinite_sets: self.finiteness().infinite_sets };
        let (progress, paused) = match Prepared::with(&problem, &[], self.simplifier.for_instances()) {
            None => (Ok(Progress::Impossible), 0),
            Some(prepared) => {
                let mut turns = Turns::new(&prepared);
                (turns.advance(patience, &|_, _| false), turns.paused)
            }
        };
        self.credit = self.credit.saturating_sub(1 + QUESTIONS_IN_TURN * paused);
        let reply = match progress {
            Ok(Progress::Impossible) => Reply::Impossible,
            Ok(Progress::Found(model)) => Reply::Possible(model.into()),
            _ => Reply::Open,
        };
        self.replies.insert(problem.assertions, (reply.clone(), patience));
        reply
    }

    /// The assertions with their witnesses named and their definitions substituted; `None` if they plainly contradict.
    pub fn prepared(&mut self, assertions: Vec<Term>) -> Option<Vec<Term>> {
        let problem = Problem { variables: Vec::new(), assertions, infinite_sets: self.finiteness().infinite_sets };
        let prepared = Prepared::with(&problem, &[], self.simplifier.for_instances())?;
        self.simplifier.follow(&prepared.simplifier);
        Some(prepared.assertions)
    }
}
