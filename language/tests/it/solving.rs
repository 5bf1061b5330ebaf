//! Verdicts, straight from the solver.

use std::time::Duration;

use setspec_language::{Obligation, Specification, Task};
use setspec_solver::{Answer, Budget, Cancel, Model, Problem, Reason, solve};

/// A time limit that no easy proof reaches, even on a loaded machine.
pub const AMPLE: Duration = Duration::from_secs(100);

/// As much as the solver asks for.
const STACK_BYTES: usize = 64 << 20;

pub fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}

pub fn model_of(problem: &Problem, limit: Duration) -> Result<Option<Model>, Reason> {
    match on_deep_stack(|| solve(problem, &Budget::new(limit, Cancel::default()))) {
        Answer::Satisfiable(model) => Ok(Some(model)),
        Answer::Unsatisfiable => Ok(None),
        Answer::Unknown(reason) => Err(reason),
    }
}

/// The verdict, with the values that show it.
pub struct Decided {
    pub verdict: &'static str,
    pub values: Vec<(String, String)>,
}

pub fn decide(spec: &Specification, obligation: &Obligation, limit: Duration) -> Result<Decided, Reason> {
    let (query, with_model, without) = match spec.task(obligation) {
        Task::Prove(query) => (query, "refuted", "proved"),
        Task::Find(query) => (query, "found", "none"),
        Task::Unsupported(reason) => return Err(Reason::Unsupported(reason.to_owned())),
        Task::Simulate(..) => return Err(Reason::Unsupported("a scenario".to_owned())),
    };
    let conditions = query.conditions.iter().map(|condition| (query.condition_problem(condition), "undefined"));
    let main = (query.goal.is_some() || with_model == "found").then(|| (query.problem(), with_model));
    for (problem, verdict) in conditions.chain(main) {
        if let Some(model) = model_of(&problem, limit)? {
            let values = query.variables.iter().map(|own| {
                let value = model.value(&own.var).unwrap_or_else(|| panic!("the model lacks {:?}", own.var));
                (own.name.text.to_string(), spec.print_value(value, own.var.sort()))
            });
            return Ok(Decided { verdict, values: values.collect() });
        }
    }
    Ok(Decided { verdict: without, values: Vec::new() })
}

/// The seeds of a generated test. `SETSPEC_ROUNDS` multiplies their number, and `SETSPEC_SEED` chooses others.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let first = setting("SETSPEC_SEED", 0) << 32;
    first..first + count * setting("SETSPEC_ROUNDS", 1)
}
