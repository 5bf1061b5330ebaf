//! Solving a problem: prepare it, search each independent part, and check the model.

mod focus;
mod part;

use std::collections::VecDeque;

use setspec_logic::{Budget, Model, Reason, Sort, Term};

use part::Part;

use crate::prepare::{Prepared, independent_parts};
use crate::problem::Prover;
use crate::sat::Lit;
use crate::search::{Mode, Progress, Search};
use crate::statistics::{self, Phase};
use crate::transcript::Transcript;
use crate::{Answer, Problem};

/// Walks are recursive, and this depth fits the stack that [`solve`] asks for.
const DEEPEST_TERM: u32 = 4_000;

/// Deterministic, apart from where the budget ends. Give the calling thread 64 MB of stack for deep terms.
pub fn solve(problem: &Problem, budget: &Budget) -> Answer {
    let proves = |formula, given| is_valid(formula, given, problem, budget);
    match statistics::reported(|| find_model(problem, budget, &proves)) {
        Ok(Some(model)) => Answer::Satisfiable(model),
        Ok(None) => Answer::Unsatisfiable,
        Err(reason) => Answer::Unknown(reason),
    }
}

/// Whether the formula follows from those `given`, with the kind of sets that the problem has.
pub(crate) fn is_valid(formula: Term, mut given: Vec<Term>, problem: &Problem, budget: &Budget) -> bool {
    given.push(formula.negated());
    let denial = Problem { variables: Vec::new(), assertions: given, infinite_sets: problem.infinite_sets };
    matches!(find_model(&denial, budget, &|_, _| false), Ok(None))
}

fn find_model(problem: &Problem, budget: &Budget, proves: Prover) -> Result<Option<Model>, Reason> {
    if problem.assertions.iter().any(|assertion| !assertion.is_well_sorted() || *assertion.sort() != Sort::Bool) {
        return Err(Reason::Bug("a term does not fit its sort".into()));
    } else if problem.assertions.iter().any(|assertion| assertion.depth() > DEEPEST_TERM) {
        return Err(Reason::TooLarge("the nesting of this formula".into()));
    }
    let prepared = Prepared::new(problem, &[], budget);
    statistics::charge(Phase::Prepare);
    let Some(prepared) = prepared else { return Ok(None) };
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
            Err(_) if part.as_closed_formula().is_some_and(|formula| proves(formula, Vec::new())) => {}
            Err(reason) => failure = failure.or(Some(reason)),
        }
    }
    failure.map_or_else(|| prepared.checked_model(model, budget, proves).map(Some), Err)
}

/// The lemmas that a complete or a limited search adds within this effort.
pub fn transcribe(problem: &Problem, size_limit: Option<u32>, effort: u64) -> Transcript {
    let budget = Budget::unlimited();
    let Some(prepared) = Prepared::new(problem, &[], &budget) else { return Transcript::default() };
    let mode = Mode { size_limit, tries_costly_laws: size_limit.is_none(), is_transcribed: true };
    let mut search = Search::new(&prepared.assertions, &prepared.simplifier, mode);
    drop(search.advance(Lit::TRUE, effort));
    search.into_transcript()
}
