//! A search that starts from the goal and the small hypotheses about it, and takes in another only when a model breaks
//! it. A contradiction among some of the assertions is a proof, and a model that breaks none is a model of all.

use rustc_hash::FxHashSet;
use setspec_logic::{Budget, Evaluator, Model, Reason, Term, Var, default_value};

use crate::sat::Lit;
use crate::search::{Mode, Progress, Search};
use crate::simplify::Simplifier;

/// A hypothesis of up to this many nodes, such as one that gives a variable its range, is in from the start.
const SMALL: u32 = 12;
const TAKEN_AT_ONCE: usize = 3;

pub(super) struct Focus<'b> {
    search: Search<'b>,
    /// The assertions that are still outside, each with its variables; smallest first.
    outside: Vec<(Term, Vec<Var>)>,
    inside_variables: FxHashSet<Var>,
}

impl<'b> Focus<'b> {
    /// The goal is the last assertion.
    pub fn new(assertions: &[Term], simplifier: &Simplifier<'b>) -> Self {
        let mut outside: Vec<_> =
            assertions.iter().map(|assertion| (assertion.clone(), assertion.free_variables())).collect();
        let goal = outside.pop();
        outside.sort_by_key(|(assertion, _)| assertion.size());
        let inside_variables: FxHashSet<Var> = goal.iter().flat_map(|(_, variables)| variables).cloned().collect();
        let is_near = |(assertion, variables): &mut (Term, Vec<Var>)| {
            assertion.size() <= SMALL && variables.iter().any(|var| inside_variables.contains(var))
        };
        let first: Vec<Term> = outside.extract_if(.., is_near).chain(goal).map(|(assertion, _)| assertion).collect();
        Self { search: Search::new(&first, simplifier, Mode::default()), outside, inside_variables }
    }

    pub fn advance(&mut self, effort: u64, budget: &Budget) -> Result<Progress, Reason> {
        let mut effort_left = effort;
        while effort_left > 0 {
            let before = self.search.effort();
            let mut model = match self.search.advance(Lit::TRUE, effort_left)? {
                Progress::Found(model) => model,
                progress => return Ok(progress),
            };
            let (broken, steps) = self.broken_by(&mut model, budget);
            if broken.is_empty() {
                return Ok(Progress::Found(model));
            }
            for position in broken.into_iter().rev() {
                let (assertion, variables) = self.outside.remove(position);
                self.search.assert(&assertion);
                self.inside_variables.extend(variables);
            }
            effort_left = effort_left.saturating_sub(self.search.effort() - before + steps);
        }
        Ok(Progress::Paused)
    }

    /// The rising positions of the assertions to take in next, and the effort that it took to find them.
    fn broken_by(&self, model: &mut Model, budget: &Budget) -> (Vec<usize>, u64) {
        for var in self.outside.iter().flat_map(|(_, variables)| variables) {
            if model.value(var).is_none() {
                model.set_value(var.clone(), default_value(var.sort()));
            }
        }
        let mut evaluator = Evaluator::new(model, budget);
        let is_near =
            |position: &usize| self.outside[*position].1.iter().any(|var| self.inside_variables.contains(var));
        let (near, far): (Vec<usize>, Vec<usize>) = (0..self.outside.len()).partition(is_near);
        let (mut broken, mut doubtful) = (Vec::new(), Vec::new());
        for position in near.into_iter().chain(far) {
            match evaluator.truth(&self.outside[position].0) {
                Ok(true) => {}
                Ok(false) => broken.push(position),
                Err(_) => doubtful.push(position),
            }
            if broken.len() == TAKEN_AT_ONCE {
                break;
            }
        }
        let mut taken = if broken.is_empty() { doubtful } else { broken };
        taken.truncate(TAKEN_AT_ONCE);
        taken.sort_unstable();
        (taken, 6 * evaluator.steps)
    }
}
