//! Classical B, from text to verdicts.

mod capture;
mod developments;
mod dialects;
mod editing;
mod errors;
mod help;
mod implementations;
mod limits;
mod links;
mod mathematics;
mod refinement;
mod substitutions;

use std::time::Duration;

use setspec_language::{Obligation, Specification, Task};
use setspec_solver::{Answer, Budget, Cancel, Model, Problem, solve};

use crate::support::{read_files, report};

fn read(text: &str) -> Specification {
    read_files(&[("M.mch", text)])
}

fn model(problem: &Problem, name: &str) -> Option<Model> {
    match solve(problem, &Budget::new(Duration::from_secs(60), Cancel::default())) {
        Answer::Satisfiable(model) => Some(model),
        Answer::Unsatisfiable => None,
        Answer::Unknown(reason) => panic!("{name} is undecided: {reason}"),
    }
}

/// What is wrong, if anything: `undefined` or `refuted`.
fn failure(spec: &Specification, obligation: &Obligation) -> Option<&'static str> {
    let Task::Prove(query) = spec.task(obligation) else { panic!("{} is not a proof", obligation.name) };
    if query.conditions.iter().any(|own| model(&query.condition_problem(own), &obligation.name).is_some()) {
        return Some("undefined");
    }
    let is_open = query.goal.is_some() && !query.holds_by_identity();
    (is_open && model(&query.problem(), &obligation.name).is_some()).then_some("refuted")
}

/// Each result that is not proved, as `op/inv1 refuted`.
fn failures(spec: &Specification) -> Vec<String> {
    assert!(!spec.has_errors(), "{}", report(spec));
    let describe = |obligation: &Obligation| {
        Some(format!("{} {}", obligation.name.split_once('.').unwrap().1, failure(spec, obligation)?))
    };
    spec.obligations().iter().filter_map(describe).collect()
}
