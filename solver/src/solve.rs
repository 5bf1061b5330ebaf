//! Solving a problem: prepare it, search each independent part, and check the model.

use std::collections::VecDeque;

use crate::prepare::{Prepared, foci, independent_parts};
use crate::sat::Lit;
use crate::search::{Progress, Search};
use crate::simplify::Simplifier;
use crate::{Answer, Budget, Model, Problem, Reason, Sort, Term};

/// Walks are recursive, and this depth fits the stack that [`solve`] asks for.
const DEEPEST_TERM: u32 = 4_000;
/// The effort of one turn, where searches take turns: a few milliseconds.
const TURN: u64 = 40_000;
/// In each cycle one turn goes to the focused search, one to the limited search, and the rest to the unlimited one.
const TURNS_PER_CYCLE: u32 = 4;
const LARGEST_SIZE_LIMIT: u32 = 1 << 12;

/// Deterministic, apart from where the budget ends. Give the calling thread 64 MB of stack for deep terms.
pub fn solve(problem: &Problem, budget: &Budget) -> Answer {
    match find_model(problem, budget) {
        Ok(Some(model)) => Answer::Satisfiable(model),
        Ok(None) => Answer::Unsatisfiable,
        Err(reason) => Answer::Unknown(reason),
    }
}

fn find_model(problem: &Problem, budget: &Budget) -> Result<Option<Model>, Reason> {
    if problem.assertions.iter().any(|assertion| !assertion.is_well_sorted() || *assertion.sort() != Sort::Bool) {
        return Err(Reason::Bug("a term does not fit its sort".into()));
    } else if problem.assertions.iter().any(|assertion| assertion.depth() > DEEPEST_TERM) {
        return Err(Reason::TooLarge("the nesting of this formula".into()));
    }
    let Some(prepared) = Prepared::new(problem, &[], budget) else { return Ok(None) };
    budget.check()?;
    let mut model = Model::default();
    let mut unsolved: VecDeque<Part> = independent_parts(&prepared.assertions).into_iter().map(Part::new).collect();
    let mut failure = None;
    // Parts take turns, since any one of them may be impossible.
    while let Some(mut part) = unsolved.pop_front() {
        match part.take_turn(&prepared.simplifier) {
            Ok(Progress::Impossible) => return Ok(None),
            Ok(Progress::Found(found)) => model.absorb(found),
            Ok(Progress::Paused) => unsolved.push_back(part),
            Err(Reason::Timeout) => return Err(part.explain_timeout()),
            Err(Reason::Cancelled) => return Err(Reason::Cancelled),
            Err(reason) => failure = failure.or(Some(reason)),
        }
    }
    failure.map_or_else(|| prepared.checked_model(model, budget).map(Some), Err)
}

/// Outside the decidable fragment, instances may grow for ever while a small model exists. So a search within a size
/// limit, which rises each time that it is exhausted, takes turns with the unlimited one. So does a search on just
/// the assertions near the goal, since the others may breed instances that no proof needs.
struct Part<'b> {
    assertions: Vec<Term>,
    unlimited: Option<Search<'b>>,
    /// Why the unlimited search has stopped, once it has.
    failure: Option<Reason>,
    limited: Option<Search<'b>>,
    focused: Option<Search<'b>>,
    /// Subsets of the assertions that may hold a proof, the next last.
    foci: Vec<Vec<Term>>,
    /// `None` once limited searches are of no more use.
    size_limit: Option<u32>,
    exhausted_size: Option<u32>,
    turns: u32,
}

impl<'b> Part<'b> {
    fn new(assertions: Vec<Term>) -> Self {
        Self {
            assertions,
            unlimited: None,
            focused: None,
            foci: Vec::new(),
            failure: None,
            limited: None,
            size_limit: Some(1),
            exhausted_size: None,
            turns: 0,
        }
    }

    fn take_turn(&mut self, simplifier: &Simplifier<'b>) -> Result<Progress, Reason> {
        self.turns += 1;
        if self.turns == 2 {
            self.foci = foci(&self.assertions);
        }
        if self.turns % TURNS_PER_CYCLE == 2 && !self.foci.is_empty() {
            return self.search_in_focus(simplifier);
        }
        let unlimited = self.unlimited.get_or_insert_with(|| Search::new(&self.assertions, simplifier, None));
        let is_limited_turn = self.failure.is_some() || self.turns % TURNS_PER_CYCLE == 3;
        if let Some(limit) = self.size_limit.filter(|_| is_limited_turn && unlimited.is_open_ended()) {
            return self.search_within(limit, simplifier);
        } else if let Some(failure) = &self.failure {
            return if self.foci.is_empty() { Err(failure.clone()) } else { self.search_in_focus(simplifier) };
        }
        unlimited.advance(Lit::TRUE, TURN).or_else(|reason| {
            simplifier.budget.check()?;
            self.failure = Some(reason);
            Ok(Progress::Paused)
        })
    }

    /// A model of some of the assertions means nothing, but a contradiction among them is a proof.
    fn search_in_focus(&mut self, simplifier: &Simplifier<'b>) -> Result<Progress, Reason> {
        let Some(focus) = self.foci.last() else { return Ok(Progress::Paused) };
        match self.focused.get_or_insert_with(|| Search::new(focus, simplifier, None)).advance(Lit::TRUE, TURN) {
            Ok(Progress::Found(_)) | Err(_) => {
                simplifier.budget.check()?;
                self.focused = None;
                self.foci.pop();
                Ok(Progress::Paused)
            }
            progress => progress,
        }
    }

    fn search_within(&mut self, limit: u32, simplifier: &Simplifier<'b>) -> Result<Progress, Reason> {
        let limited = self.limited.get_or_insert_with(|| Search::new(&self.assertions, simplifier, Some(limit)));
        match limited.advance(Lit::TRUE, TURN) {
            Ok(Progress::Impossible) => {
                (self.limited, self.exhausted_size) = (None, Some(limit));
                self.size_limit = Some(limit + limit.div_ceil(2)).filter(|&next| next <= LARGEST_SIZE_LIMIT);
            }
            Ok(progress) => return Ok(progress),
            Err(_) => {
                simplifier.budget.check()?;
                (self.limited, self.size_limit) = (None, None);
            }
        }
        Ok(Progress::Paused)
    }

    fn explain_timeout(&self) -> Reason {
        match (&self.failure, self.unlimited.as_ref().filter(|search| search.is_open_ended())) {
            (Some(failure), _) => failure.clone(),
            (_, Some(search)) => {
                Reason::Undecided { obstacle: search.obstacle().into(), no_model_up_to: self.exhausted_size }
            }
            _ => Reason::Timeout,
        }
    }
}
