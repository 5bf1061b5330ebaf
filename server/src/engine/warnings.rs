//! Warnings that take the solver: hypotheses, axioms, initial states and operations that cannot be, and steps
//! that are blocked or leave too much open.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_language::{Diagnostic, Sanity};
use setspec_solver::{Budget, Cancel, Model, shrink};

use super::models::model_of;
use super::question::Aim;
use super::{Limits, Question, Results, Verdict, guarded};

/// A quicker proof says nothing of how long a contradiction behind it may take to find.
const SLOW_PROOF: Duration = Duration::from_millis(20);

/// An example is asked for under a quantifier, which takes longer than a plain contradiction.
const PATIENCE_FOR_EXAMPLES: u32 = 3;
/// For finding which of its causes an example shows.
const READING_AN_EXAMPLE: Duration = Duration::from_millis(200);

/// What the solver says to a question behind a warning.
#[derive(Clone)]
pub enum Answer {
    Impossible,
    Example(Arc<Model>),
    /// It is possible, and no example is wanted; or the solver cannot tell.
    Nothing,
}

/// Takes a question, and the time of the slowest proof that it underlies.
pub trait Ask: Fn(&Question, Duration) -> Option<Answer> {}

impl<F: Fn(&Question, Duration) -> Option<Answer>> Ask for F {}

pub struct Warning {
    pub diagnostic: Diagnostic,
    /// The positions of the results that hold vacuously, if they are proved.
    pub vacuous: Vec<usize>,
}

/// Things that should be possible, each with the time of the slowest proof that it underlies. If the first is not
/// possible, then neither are the others, and only it gets a warning.
pub struct Group(Vec<(Sanity, Duration)>);

/// What is `wanted`, with what it takes for granted.
pub fn groups(results: &impl Results, wanted: impl Fn(&Sanity) -> bool) -> Vec<Group> {
    let decided = results.obligations().iter().zip(0..).filter_map(|(own, at)| Some((own, results.record(at)?)));
    let proofs = decided.filter(|(_, record)| record.verdict() == Verdict::Proved);
    let proved: FxHashSet<_> = proofs.clone().filter_map(|(own, _)| own.item.machine.zip(own.claim)).collect();
    let slow: Vec<_> = proofs.filter(|(_, record)| record.time >= SLOW_PROOF).collect();
    let timed = |sanity: Sanity| {
        let times = slow.iter().filter(|(own, _)| sanity.underlies(own)).map(|(_, record)| record.time);
        let time = times.max().unwrap_or_default();
        (sanity, time)
    };
    let narrowed = |group: Vec<Sanity>| {
        let mut members = group.into_iter();
        let premise = members.next()?;
        let others: Vec<_> = members.filter(&wanted).collect();
        (!others.is_empty() || wanted(&premise))
            .then(|| Group([premise].into_iter().chain(others).map(timed).collect()))
    };
    let all = guarded(|| results.spec().sanity_checks_given(&|machine, claim| proved.contains(&(machine, claim))));
    all.unwrap_or_default().into_iter().filter_map(narrowed).collect()
}

impl Group {
    pub fn warnings(self, results: &impl Results, ask: impl Ask) -> Vec<Warning> {
        let (mut asked, mut found) = (FxHashMap::default(), Vec::<Warning>::new());
        let obligations = results.obligations();
        for (position, (sanity, time)) in self.0.into_iter().enumerate() {
            if found.iter().any(|earlier| sanity.is_covered_by(&earlier.diagnostic)) {
                continue;
            }
            let question = Question::possibility(sanity.problem.clone(), sanity.seeks_example());
            let diagnostic = match asked.entry(question).or_insert_with_key(|question| ask(question, time)) {
                Some(Answer::Impossible) => sanity.warning.clone(),
                Some(Answer::Example(model)) => {
                    sanity.warning_for(results.spec(), model, &Budget::new(READING_AN_EXAMPLE, Cancel::default()))
                }
                Some(Answer::Nothing) | None => continue,
            };
            let vacuous = (0..obligations.len()).filter(|&own| sanity.underlies(&obligations[own])).collect();
            found.push(Warning { diagnostic, vacuous });
            if position == 0 {
                break;
            }
        }
        found
    }
}

/// All of a specification's, one after another.
pub fn all(results: &impl Results, ask: impl Ask) -> Vec<Warning> {
    groups(results, |_| true).into_iter().flat_map(|group| group.warnings(results, &ask)).collect()
}

/// `None` where the time ran out. If a proof came from a contradiction, finding that alone takes about as long.
pub fn answer(question: &Question, proof_time: Duration, limits: &Limits) -> Option<Answer> {
    let (problem, seeks_example) = (&question.problem, matches!(question.aim, Aim::Find { .. }));
    let least = if seeks_example { PATIENCE_FOR_EXAMPLES * limits.aside } else { limits.aside };
    let budget = Budget::new(least.max((2 * proof_time).min(limits.verdict)), limits.cancel.clone());
    if problem.assertions.is_empty() {
        return Some(Answer::Nothing);
    }
    budget.check().ok()?;
    match guarded(|| model_of(problem, &budget)).flatten() {
        Ok(None) if !seeks_example => Some(Answer::Impossible),
        Ok(Some(model)) if seeks_example => {
            Some(Answer::Example(guarded(|| shrink(problem, model.clone(), &budget.renewed())).unwrap_or(model).into()))
        }
        Ok(_) => Some(Answer::Nothing),
        Err(reason) => (!reason.is_out_of_time() && budget.check().is_ok()).then_some(Answer::Nothing),
    }
}
