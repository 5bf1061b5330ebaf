//! Warnings that take the solver: hypotheses, axioms, initial states and operations that cannot be.

use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_language::{Diagnostic, Obligation, Sanity};
use setspec_solver::Budget;

use super::models::model_of;
use super::{Limits, Question, Results, Verdict, guarded};

/// A quicker proof says nothing of how long a contradiction behind it may take to find.
const SLOW_PROOF: Duration = Duration::from_millis(20);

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
    pub fn warnings(
        self,
        obligations: &[Obligation],
        is_impossible: impl Fn(&Question, Duration) -> bool,
    ) -> Vec<Warning> {
        let mut asked = FxHashMap::default();
        let mut answers = self.0.into_iter().map(|(sanity, time)| {
            let answer = asked.entry(Question::possibility(sanity.problem.clone()));
            answer.or_insert_with_key(|question| is_impossible(question, time)).then(|| Warning {
                vacuous: (0..obligations.len()).filter(|&own| sanity.underlies(&obligations[own])).collect(),
                diagnostic: sanity.warning,
            })
        });
        match answers.next().flatten() {
            Some(warning) => vec![warning],
            None => answers.flatten().collect(),
        }
    }
}

/// All of a specification's, one after another.
pub fn all(results: &impl Results, is_impossible: impl Fn(&Question, Duration) -> bool) -> Vec<Warning> {
    let groups = groups(results, |_| true).into_iter();
    groups.flat_map(|group| group.warnings(results.obligations(), &is_impossible)).collect()
}

/// `None` where the time ran out. If a proof came from a contradiction, finding that alone takes about as long.
pub fn is_impossible(question: &Question, proof_time: Duration, limits: &Limits) -> Option<bool> {
    let budget = Budget::new(limits.aside.max((2 * proof_time).min(limits.verdict)), limits.cancel.clone());
    if question.problem.assertions.is_empty() {
        return Some(false);
    }
    budget.check().ok()?;
    match guarded(|| model_of(&question.problem, &budget)).flatten() {
        Ok(model) => Some(model.is_none()),
        Err(reason) => (!reason.is_out_of_time() && budget.check().is_ok()).then_some(false),
    }
}
