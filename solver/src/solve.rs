//! Solving a problem: prepare it, and let the search and the tactics take turns.

use std::cell::LazyCell;

use setspec_logic::{Budget, Model, Op, Reason, Sort, Term};

use crate::prepare::{Prepared, bare_goal, cones};
use crate::problem::{Prover, undefined_in_model};
use crate::sat::Lit;
use crate::search::{Mode, Progress, Search};
use crate::statistics::{self, Phase};
use crate::tactics::{Law, Tactics};
use crate::transcript::Transcript;
use crate::turns::Turns;
use crate::{Answer, Problem};

/// Walks are recursive, and this depth fits the stack that [`solve`] asks for.
const DEEPEST_TERM: u32 = 4_000;
/// Nearly all that the search decides takes fewer turns than this.
const TURNS_BEFORE_TACTICS: u32 = 6;
/// After each round the search and the tactics get this many times the turns.
const GROWTH: u32 = 3;
/// The hypotheses that the goal touches are tried alone for this many turns.
const ALLOWANCE_OF_CONE: u32 = 50;
/// Where the search has given up, the tactics get no more turns than this.
const LAST_ALLOWANCE: u32 = 1_500;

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
    if cones(&problem.assertions).into_iter().any(|part| is_refuted_alone(part, problem, budget)) {
        return Ok(None);
    }
    search(problem, budget, proves, u32::MAX)
}

fn is_refuted_alone(assertions: Vec<Term>, whole: &Problem, budget: &Budget) -> bool {
    let part = Problem { variables: Vec::new(), assertions, infinite_sets: whole.infinite_sets };
    matches!(search(&part, budget, &|_, _| false, ALLOWANCE_OF_CONE), Ok(None))
}

fn search(problem: &Problem, budget: &Budget, proves: Prover, most_turns: u32) -> Result<Option<Model>, Reason> {
    let prepared = Prepared::new(problem, &[], budget);
    statistics::charge(Phase::Prepare);
    let Some(prepared) = prepared else { return Ok(None) };
    budget.check()?;
    let (mut turns, mut tactics) = (Turns::new(&prepared), LazyCell::new(|| Tactics::new(&prepared)));
    let (mut allowance, mut most_paused, mut failure) = (TURNS_BEFORE_TACTICS, 1, None);
    // A turn on functions of functions takes long. On a fixed table of them, such as a memory, even the first does.
    let nested: Vec<_> = prepared.assertions.iter().filter_map(nested_kind).collect();
    let has_table = nested.iter().any(|kind| kind.free_variables().is_empty() && !kind.sort().involves_given());
    if has_table && tactics.refute_by_types(GROWTH * allowance) {
        return Ok(None);
    }
    loop {
        match failure.clone().map_or_else(|| turns.advance(most_paused, proves), Err) {
            Ok(Progress::Impossible) => return Ok(None),
            Ok(Progress::Found(model)) => return Ok(Some(model)),
            Ok(Progress::Paused) => {}
            Err(reason) if allowance > LAST_ALLOWANCE || budget.check().is_err() => return Err(reason),
            // There is most likely a model, and the caller can ask for one that is well defined.
            Err(reason) if reason == undefined_in_model() && allowance > TURNS_BEFORE_TACTICS => return Err(reason),
            Err(reason) => failure = Some(reason),
        }
        let is_first_turn = most_paused < allowance;
        if is_first_turn {
            most_paused = allowance;
            let bare = || bare_goal(&problem.assertions).filter(|_| most_turns > ALLOWANCE_OF_CONE);
            if !nested.is_empty() && !has_table && tactics.refute_by_types(GROWTH * allowance)
                || bare().is_some_and(|own| is_refuted_alone(own, problem, budget))
            {
                return Ok(None);
            } else if !Tactics::are_likely_needed(&prepared.assertions) {
                continue;
            }
        }
        allowance = allowance.saturating_mul(GROWTH);
        most_paused = allowance;
        // Guessing functions of functions is slow, and the next turns find most of their small models.
        let mut guesses = (!is_first_turn || nested.is_empty()).then(|| tactics.guess(allowance)).into_iter().flatten();
        if let Some(model) = guesses.find_map(|model| prepared.checked_model(model, budget, proves).ok()) {
            return Ok(Some(model));
        } else if tactics.refute(allowance) {
            return Ok(None);
        } else if allowance > most_turns {
            return Err(Reason::Timeout);
        }
    }
}

/// The set of relations that the formula is about, if their arguments or images have sets in them.
fn nested_kind(formula: &Term) -> Option<&Term> {
    match (formula.op(), formula.args()) {
        (Op::Not, [denied]) => nested_kind(denied),
        (Op::In, [_, kind]) if matches!(kind.op(), Op::Relations(_)) => {
            kind.args().iter().any(|side| side.element_sort().involves_sets()).then_some(kind)
        }
        _ => None,
    }
}

/// Whether the tactics alone show that there is no model within so many turns, and the laws that they have stated.
pub fn refute_by_tactics(problem: &Problem, turns: u32) -> (bool, Vec<Law>) {
    let budget = Budget::unlimited();
    let Some(prepared) = Prepared::new(problem, &[], &budget) else { return (true, Vec::new()) };
    let mut tactics = Tactics::new(&prepared);
    (tactics.refute(turns), tactics.into_laws())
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
