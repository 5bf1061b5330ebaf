//! Whether a refuted invariant is broken by a real run: a search from `init`, one step deeper each time.

use serde::Serialize;
use setspec_language::{ItemKind, Machine, Obligation, Specification, Transition};
use setspec_solver::Budget;

use super::animator::Animator;
use super::{Found, Moment};
use crate::engine::trace::Trace;
use crate::engine::unrolled::Unrolled;
use crate::engine::{Outcome, Verdict, guarded};
use crate::text::counted;

pub const DEFAULT_DEPTH: usize = 12;

#[derive(Clone, Debug)]
pub enum Reach {
    /// A shortest run whose last step is the result's own, and takes the invariant from true to false.
    Reached {
        run: Vec<Moment>,
        /// Why it may not be real.
        proviso: Option<&'static str>,
    },
    /// No such run has this many steps or fewer, whatever the constants.
    NotWithin(usize),
    Unknown(String),
}

/// For the JSON report and the editor.
#[derive(Clone, Debug, Serialize)]
pub struct Brief {
    /// Absent where it is unknown.
    #[serde(skip_serializing_if = "Option::is_none")]
    reached: Option<bool>,
    /// The run's length, or the depth that was searched in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<usize>,
    summary: String,
}

impl Reach {
    fn of_run(machine: &Machine, run: Vec<Moment>) -> Self {
        Self::Reached { proviso: proviso(machine, &run), run }
    }

    pub fn brief(&self) -> Brief {
        let (reached, steps) = match self {
            Self::Reached { run, proviso } => (proviso.is_none().then_some(true), Some(run.len().saturating_sub(1))),
            Self::NotWithin(depth) => (Some(false), Some(*depth)),
            Self::Unknown(_) => (None, None),
        };
        Brief { reached, steps, summary: self.summary() }
    }

    /// The run, if there is one, as a trace of the result that it refutes.
    pub fn trace(&self, outcome: Outcome) -> Option<Trace> {
        let Self::Reached { run, .. } = self else { return None };
        Some(Animator::new(outcome.spec, outcome.machine()?).trace(&outcome.obligation.name, Verdict::Failed, run))
    }

    pub fn summary(&self) -> String {
        match self {
            Self::Reached { run, proviso } => {
                let when = if run.len() <= 1 { "the first state".to_owned() } else { counted(run.len() - 1, "step") };
                let proviso = proviso.map(|own| format!(", {own}")).unwrap_or_default();
                format!("reached in {when}{proviso}")
            }
            Self::NotWithin(depth) => {
                format!("not reached within {}: the invariant may need strengthening", counted(*depth, "step"))
            }
            Self::Unknown(reason) => format!("whether a run reaches it is unknown: {reason}"),
        }
    }
}

/// What a run takes for granted. Loops and seen machines are known only by their invariants.
pub fn proviso(machine: &Machine, run: &[Moment]) -> Option<&'static str> {
    let step = |moment: &Moment| moment.operation.map_or(machine.init.as_ref(), |own| machine.operations.get(own));
    if run.iter().filter_map(step).any(|step| step.has_loop) {
        Some("if a loop can end wherever its invariant allows")
    } else {
        machine.sees_state.then_some("if the seen machines can be in any state that their invariants allow")
    }
}

/// Whether the result is about an invariant, or about matching the level above in a step that a run can take.
pub fn is_searchable(obligation: &Obligation) -> bool {
    let is_in_run = obligation.operation.is_some() || obligation.item.kind == ItemKind::Init;
    obligation.invariant.is_some() || obligation.is_refinement() && is_in_run
}

/// `None` for a result that is not [searchable](is_searchable).
pub fn search(spec: &Specification, obligation: &Obligation, depth: usize, budget: &Budget) -> Option<Reach> {
    guarded(|| deepen(spec, obligation, depth, budget)).unwrap_or_else(|fault| Some(Reach::Unknown(fault.to_string())))
}

fn deepen(spec: &Specification, obligation: &Obligation, depth: usize, budget: &Budget) -> Option<Reach> {
    let machine = spec.machines.get(obligation.item.machine?).filter(|_| is_searchable(obligation))?;
    let invariant = obligation.invariant.and_then(|own| machine.invariants.get(own));
    let holds = |run: &Unrolled| invariant.map(|own| run.now(&own.expr).term().clone());
    let fails = |run: &Unrolled, step: Transition| {
        Some(holds(run).or(step.is_matched.map(|own| own.term().clone()))?.negated())
    };
    let animator = Animator::new(spec, machine);
    let Ok(mut prefix) = animator.unrolled(true) else {
        return Some(Reach::Unknown("the machine has no initialisation that can be used".to_owned()));
    };
    if obligation.item.kind == ItemKind::Init {
        prefix.demand(fails(&prefix, machine.start()?));
        return Some(match animator.solve_run(&prefix, budget) {
            Found::Yes(run) => Reach::of_run(machine, run),
            Found::No => Reach::Unknown("the invariant is ill defined in the first state".to_owned()),
            Found::Unknown(reason) => Reach::Unknown(reason),
        });
    }
    let operation = obligation.operation?;
    prefix.demand(machine.start()?.is_matched.map(|own| own.term().clone()));
    let mut cleared = 0;
    while cleared < depth {
        let mut run = prefix.clone();
        run.demand(holds(&run));
        let step = run.enter(operation).ok()?;
        run.demand(step.conjuncts.iter().map(|own| own.term().clone()));
        run.demand(fails(&run, step));
        match animator.solve_run(&run, budget) {
            Found::Yes(run) => return Some(Reach::of_run(machine, run)),
            Found::No => cleared += 1,
            Found::Unknown(reason) if cleared == 0 => return Some(Reach::Unknown(reason)),
            Found::Unknown(_) => break,
        }
        prefix.any_step();
    }
    let left_out =
        machine.lacks_operations || machine.operations.iter().any(|operation| operation.unsupported.is_some());
    Some(match left_out {
        true => Reach::Unknown("an operation that has errors or is not supported may lead there".to_owned()),
        false => Reach::NotWithin(cleared),
    })
}
