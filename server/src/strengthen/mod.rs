//! The search for missing invariants. It only guesses: what it proposes is written into the text, read back, and proved
//! as any other invariant is.

mod atoms;
mod clauses;
mod equations;
mod induction;
mod loops;
mod machines;
mod rounds;
mod runs;
mod truths;

use atoms::{Phrase, Vocabulary};
use clauses::Clauses;
use induction::Induction;
use machines::MachineSystem;
pub use runs::Failure;
use runs::Runs;
use setspec_language::{Edit, FileId, ItemKind, Obligation, Span, Specification, editor};
use setspec_solver::{Budget, Problem};

use crate::engine::{Decider, Limits, Results, Tone, Verdict, guarded};
use crate::simulator::Animator;
use crate::text::counted;

const WALKS_IN_ROUND: u64 = 6;
const STEPS_IN_ROUND: usize = 3;
/// In so many rounds, the other results are tested in the states that runs reach.
const ROUNDS_WITH_TESTS: usize = 2;
const MOST_STEPS: usize = 100;
const NO_PLACE: &str = "there is no `INVARIANT` that a conjunct can be added to at its end";
const MOST_TRUTHS: usize = 12;

pub enum Conclusion {
    /// Every result is proved with these invariants, and the edit adds them. There is none if none is needed.
    Safe(Vec<String>, Option<Edit>),
    Unsafe(Failure),
    /// A plain clause on why it is neither, and formulas that are true of every reachable state.
    Open(String, Vec<String>),
}

pub struct Search<'a> {
    pub spec: &'a Specification,
    /// `verdict` is the time for one search.
    pub limits: &'a Limits,
    /// Gives the specification with another text for its root file.
    pub reread: &'a dyn Fn(&str) -> Specification,
    /// Is told how many rounds are over, and how many there can be.
    pub progress: &'a dyn Fn(usize, usize),
}

/// Chooses among the results.
type Filter<'a> = &'a dyn Fn(&Obligation) -> bool;

#[derive(Default)]
struct Open {
    duties: Vec<Problem>,
    /// For each, the name of its result, and whether that is about an invariant.
    results: Vec<(String, bool)>,
    /// A failure that no invariant can mend.
    hopeless: Option<String>,
}

impl Search<'_> {
    pub fn for_machine(&self, position: usize) -> Conclusion {
        guarded(|| self.in_rounds(position)).unwrap_or_else(|fault| Conclusion::Open(fault.to_string(), Vec::new()))
    }

    fn in_rounds(&self, position: usize) -> Conclusion {
        let (spec, machine, budget) = (self.spec, &self.spec.machines[position], self.limits.verdict_budget());
        let share = |parts: u32| budget.at_most(self.limits.verdict / parts);
        let is_wanted = |own: &Obligation| own.item.machine == Some(position);
        let reads_state = |own: &Obligation| own.operation.is_some() || own.item.kind == ItemKind::Lemma;
        let Some(Open { duties, results, mut hopeless }) = self.open_results(&is_wanted, &reads_state, &budget) else {
            return Conclusion::Safe(Vec::new(), None);
        };
        let animator = Animator::new(spec, machine);
        let (mut runs, mut kept) = (Runs::new(&animator), Vec::new());
        let mut reason = format!("no invariants were found that prove `{}`", results.first().map_or("", |own| &own.0));
        // The runs of any other machine are not all and only its real ones.
        let steps = || machine.operations.iter().chain(&machine.init);
        let has_exact_runs = !machine.sees_state && steps().all(|own| !own.has_loop && own.refinement.is_none());
        let (rounds, mut is_deepening, mut too_slow) = (rounds::rounds(machine), true, None);
        for (number, round) in rounds.iter().enumerate() {
            (self.progress)(number, rounds.len());
            // What has run out of time would do so again at the same question.
            is_deepening = is_deepening && runs.deepen(STEPS_IN_ROUND * number, &share(25));
            runs.walk(WALKS_IN_ROUND << number, &share(25));
            if has_exact_runs && hopeless.is_none() && number < ROUNDS_WITH_TESTS {
                let (budget, mut others) = (share(25), duties.iter().zip(&results).filter(|own| !own.1.1));
                let reached = others.find(|(duty, _)| runs.reaches(duty, &budget));
                hopeless = reached.map(|(_, (name, _))| {
                    format!("`{name}` fails in a state that a run reaches, which no invariant mends")
                });
            }
            let phrases = spec.notation.profile().phrases.as_ref().filter(|_| hopeless.is_none());
            let Some(phrases) = phrases.filter(|_| runs.failure.is_none() && budget.check().is_ok()) else { break };
            if too_slow == Some((round.words, round.share)) {
                continue;
            }
            let mut clauses = Clauses::new(Vocabulary::of_machine(spec, phrases, machine, round.words));
            let (budget, mut found) = (share(round.share), kept.clone());
            runs.states
                .iter()
                .take_while(|_| budget.check().is_ok())
                .for_each(|own| clauses.allow(own.clone(), &budget));
            let system = MachineSystem { animator: &animator, duties: &duties };
            if (Induction { system: &system, budget: &budget }).search(&mut clauses, round.longest_clause, &mut found) {
                match self.proved_with(machine.span, &found, &is_wanted) {
                    Ok(safe) => return safe,
                    Err(rest) => {
                        let texts = Vec::from_iter(found.iter().map(|own| format!("`{}`", own.text)));
                        reason = if texts.is_empty() {
                            rest
                        } else {
                            format!("{} may be enough, but {rest}", texts.join(" and "))
                        };
                    }
                }
            }
            too_slow = budget.check().is_err().then_some((round.words, round.share));
            kept = Induction { system: &system, budget: &share(16) }.kept(found).unwrap_or(kept);
        }
        runs.deepen(MOST_STEPS, &if runs.failure.is_some() { share(5) } else { budget.clone() });
        let searched = match (runs.failure, runs.cleared.checked_sub(1)) {
            // Stronger glue could rule out the abstract steps that this run chose.
            (Some(_), _) if machine.variables.iter().any(|own| own.level.is_some()) => {
                let reason = "a run breaks an invariant under one choice of the abstract steps";
                return Conclusion::Open(format!("{reason}; `check --trace` shows such runs"), Vec::new());
            }
            (Some(failure), _) => return Conclusion::Unsafe(failure),
            (None, _) if let Some(proviso) = runs.proviso => format!("; a run breaks an invariant {proviso}"),
            (None, _) if steps().any(|own| !own.loops.is_empty()) => {
                "; the editor looks for what a loop's invariant lacks".to_owned()
            }
            (None, Some(depth @ 1..)) if has_exact_runs => {
                format!("; no run of up to {} breaks an invariant, at any size", counted(depth, "step"))
            }
            (None, _) => String::new(),
        };
        let truths = has_exact_runs.then(|| self.truths(position, &kept)).flatten();
        Conclusion::Open(hopeless.unwrap_or(reason) + &searched, truths.unwrap_or_default())
    }

    /// `None` if all of the wanted results are proved.
    fn open_results(&self, is_wanted: Filter, can_be_mended: Filter, budget: &Budget) -> Option<Open> {
        let decider = Decider::new(self.spec, &Limits::new(self.limits.verdict / 10, self.limits.cancel.clone()));
        let mut open = None;
        for position in decider.select(is_wanted) {
            let verdict = if budget.check().is_ok() { decider.decide(position).verdict() } else { Verdict::Unknown };
            if matches!(verdict, Verdict::Proved | Verdict::Found | Verdict::Passed) {
                continue;
            }
            let (obligation, Open { duties, results, hopeless }) =
                (&decider.obligations()[position], open.get_or_insert_default());
            match decider.question(position).problems() {
                Ok((problems, _)) if can_be_mended(obligation) => {
                    duties.extend(problems.into_iter().map(|own| own.0));
                    results.resize(duties.len(), (obligation.name.clone(), obligation.invariant.is_some()));
                }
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

    /// Writes the clauses in at a place, and proves the wanted results of that text. Fails with a clause on why not.
    fn proved_with(&self, place: Span, clauses: &[Phrase], is_wanted: Filter) -> Result<Conclusion, String> {
        let texts: Vec<_> = clauses.iter().map(|own| own.text.clone()).collect();
        let edit = (!texts.is_empty())
            .then(|| editor::add_invariants(self.spec, place, &texts).ok_or(NO_PLACE))
            .transpose()?;
        let edited = edit.as_ref().map(|own| (self.reread)(&edited(self.spec, &[own])));
        unproved(edited.as_ref().unwrap_or(self.spec), is_wanted, self.limits)
            .map_or(Ok(Conclusion::Safe(texts, edit)), Err)
    }

    fn truths(&self, position: usize, guesses: &[Phrase]) -> Option<Vec<String>> {
        let guesses: Vec<_> = guesses.iter().take(MOST_TRUTHS).map(|own| own.text.clone()).collect();
        let place = self.spec.machines.get(position).filter(|_| !guesses.is_empty())?.span;
        let edit = editor::add_invariants(self.spec, place, &guesses)?;
        let spec = Some((self.reread)(&edited(self.spec, &[&edit]))).filter(|own| !own.has_errors())?;
        let kept =
            truths::inductive(&spec, position, &Budget::new(self.limits.verdict / 10, self.limits.cancel.clone()));
        let added = Span { end: edit.span.start + edit.text.len() as u32, ..edit.span };
        let invariants = kept.into_iter().map(|own| spec.machines[position].invariants[own].expr.span());
        Some(invariants.filter(|own| added.contains(*own)).map(|own| spec.sources.text(own).to_owned()).collect())
    }
}

/// The text of the root file with the edits, which are in its order.
pub fn edited(spec: &Specification, edits: &[&Edit]) -> String {
    let mut text = spec.sources.file(FileId::ROOT).text.to_string();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

/// A clause on the first fault among the wanted results. `None` if all are proved.
pub fn unproved(spec: &Specification, is_wanted: Filter, limits: &Limits) -> Option<String> {
    if let Some(error) = spec.diagnostics.iter().find(|own| own.is_error()) {
        return Some(format!("the text has an error: {}", error.message));
    }
    let (decider, budget) = (Decider::new(spec, limits), limits.verdict_budget());
    let own = decider.select(is_wanted);
    if !own.iter().all(|position| budget.check().map(|()| decider.decide(*position)).is_ok()) {
        return Some("the time limit was reached".to_owned());
    }
    let mut outcomes = own.iter().filter_map(|position| decider.outcome(*position));
    outcomes.find(|own| matches!(own.tone(), Tone::Bad | Tone::Unknown)).map(|own| own.headline())
}
