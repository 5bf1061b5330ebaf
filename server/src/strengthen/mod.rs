//! The search for missing invariants. It only guesses: what it proposes is written into the text, read back, and proved
//! as any other invariant is.

mod atoms;
mod clauses;
mod equations;
mod induction;
mod runs;

use atoms::Vocabulary;
use clauses::Clauses;
use induction::Induction;
use runs::Runs;
use setspec_language::{Edit, ItemKind, Specification, editor};
use setspec_solver::{Budget, Problem};

use crate::engine::trace::Trace;
use crate::engine::{Decider, Limits, Results, Tone, Verdict, guarded};
use crate::simulator::Animator;

/// In each round: the longest clause, how many names of each given type it may quantify, and the round's share of the time.
const ROUNDS: [(usize, usize, u32); 5] = [(1, 0, 10), (2, 1, 12), (3, 1, 12), (4, 2, 2), (5, 3, 1)];
const WALKS_IN_ROUND: u64 = 6;
const STEPS_IN_ROUND: usize = 3;

pub enum Conclusion {
    /// Every result is proved with these invariants, and the edit adds them. There is none if none is needed.
    Safe(Vec<String>, Option<Edit>),
    /// A run that breaks an invariant.
    Unsafe(Box<Trace>),
    /// A plain clause on why it is neither.
    Open(String),
}

/// `reread` gives the specification with an edit made to its root file. `limits.verdict` is the time for all of it.
pub fn strengthen(
    spec: &Specification,
    machine: usize,
    limits: &Limits,
    reread: &dyn Fn(&Edit) -> Specification,
) -> Conclusion {
    guarded(|| search(spec, machine, limits, reread)).unwrap_or_else(|fault| Conclusion::Open(fault.to_string()))
}

fn search(
    spec: &Specification,
    position: usize,
    limits: &Limits,
    reread: &dyn Fn(&Edit) -> Specification,
) -> Conclusion {
    let (machine, budget) = (&spec.machines[position], limits.verdict_budget());
    let share = |parts: u32| budget.at_most(limits.verdict / parts);
    let Some(Open { duties, hopeless }) = open_results(spec, position, limits, &budget) else {
        return Conclusion::Safe(Vec::new(), None);
    };
    let animator = Animator::new(spec, machine);
    let mut runs = Runs::new(&animator);
    let phrases = spec.notation.profile().phrases.as_ref().filter(|_| hopeless.is_none());
    let mut reason = hopeless.unwrap_or_else(|| "no invariants were found that are enough".to_owned());
    for (round, (longest, copies, parts)) in ROUNDS.into_iter().enumerate() {
        runs.deepen(STEPS_IN_ROUND * round, &share(25));
        runs.walk(WALKS_IN_ROUND << round, &share(25));
        let Some(phrases) = phrases.filter(|_| runs.failure.is_none() && budget.check().is_ok()) else { break };
        let (mut clauses, budget) = (Clauses::new(Vocabulary::new(spec, phrases, machine, copies)), share(parts));
        runs.states.iter().take_while(|_| budget.check().is_ok()).for_each(|own| clauses.allow(own.clone(), &budget));
        let induction = Induction { animator: &animator, duties: &duties, budget: &budget };
        let Some(found) = induction.search(&mut clauses, longest) else { continue };
        let texts: Vec<_> = found.into_iter().map(|own| own.text).collect();
        let edit = editor::add_invariants(spec, machine, &texts).filter(|_| !texts.is_empty());
        let edited = edit.as_ref().map(reread);
        match unproved(edited.as_ref().unwrap_or(spec), Some(position), limits) {
            None => return Conclusion::Safe(texts, edit),
            Some(rest) => reason = format!("with the invariants that were found, {rest}"),
        }
    }
    runs.deepen(usize::MAX, &if runs.failure.is_some() { share(5) } else { budget.clone() });
    match (&runs.failure, runs.cleared.checked_sub(1)) {
        // Stronger glue could rule out the abstract steps that this run chose.
        (Some(_), _) if machine.variables.iter().any(|own| own.level.is_some()) => Conclusion::Open(
            "a run breaks an invariant under one choice of the abstract steps; `check --trace` shows such runs"
                .to_owned(),
        ),
        (Some(run), _) => Conclusion::Unsafe(animator.trace(&machine.name.text, Verdict::Failed, run).into()),
        (None, Some(depth)) => {
            Conclusion::Open(format!("{reason}; no run of up to {depth} steps breaks an invariant, at any size"))
        }
        (None, None) => Conclusion::Open(reason),
    }
}

/// A clause on the first fault of a machine, or of what stands outside all machines. `None` if all is proved.
pub fn unproved(spec: &Specification, machine: Option<usize>, limits: &Limits) -> Option<String> {
    if let Some(error) = spec.diagnostics.iter().find(|own| own.is_error()) {
        return Some(format!("the text has an error: {}", error.message));
    }
    let (decider, budget) = (Decider::new(spec, limits), limits.verdict_budget());
    let own = decider.select(|own| own.item.machine == machine);
    if !own.iter().all(|position| budget.check().map(|()| decider.decide(*position)).is_ok()) {
        return Some("the time limit was reached".to_owned());
    }
    let mut outcomes = own.iter().filter_map(|position| decider.outcome(*position));
    outcomes.find(|own| matches!(own.tone(), Tone::Bad | Tone::Unknown)).map(|own| own.headline())
}

#[derive(Default)]
struct Open {
    duties: Vec<Problem>,
    /// A failure that no invariant can mend.
    hopeless: Option<String>,
}

/// `None` if all of the machine's results are proved.
fn open_results(spec: &Specification, machine: usize, limits: &Limits, budget: &Budget) -> Option<Open> {
    let decider = Decider::new(spec, &Limits::new(limits.verdict / 10, limits.cancel.clone()));
    let mut open = None;
    for position in decider.select(|own| own.item.machine == Some(machine)) {
        let verdict = if budget.check().is_ok() { decider.decide(position).verdict() } else { Verdict::Unknown };
        if matches!(verdict, Verdict::Proved | Verdict::Found | Verdict::Passed) {
            continue;
        }
        let (obligation, Open { duties, hopeless }) = (&decider.obligations()[position], open.get_or_insert_default());
        let reads_state = obligation.operation.is_some() || obligation.item.kind == ItemKind::Lemma;
        match decider.question(position).problems() {
            Ok((problems, _)) if reads_state => duties.extend(problems.into_iter().map(|own| own.0)),
            // It gets more time with the invariants that are found.
            Ok(_) if verdict == Verdict::Unknown => {}
            _ => {
                _ = hopeless.get_or_insert_with(|| {
                    format!("`{}` is {}, which no invariant mends", obligation.name, verdict.word())
                })
            }
        }
    }
    open
}
