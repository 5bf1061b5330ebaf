//! The reader for {log}.

mod edges;
mod goals;
mod machines;
mod mistakes;
mod oracle;
mod programs;
mod sentences;

use setspec_language::Specification;

use crate::solving::{AMPLE, decide};
use crate::support::{read_files, report};

fn read(text: &str) -> Specification {
    read_files(&[("main.slog", text)])
}

/// Each result as `verdict`, or `unknown: reason`.
fn verdicts(spec: &Specification) -> Vec<String> {
    let verdict = |obligation| match decide(spec, obligation, AMPLE) {
        Ok(decided) => decided.verdict.to_owned(),
        Err(reason) => format!("unknown: {reason}"),
    };
    spec.obligations().iter().map(verdict).collect()
}

/// `none`, the values of the solution as `X = 1, Y = 2`, or `unknown: reason`.
fn answer(program: &str, goal: &str) -> String {
    let spec = read(&format!("{program}\n?- {goal}."));
    assert!(!spec.has_errors(), "{}", report(&spec));
    match decide(&spec, spec.obligations().last().unwrap(), AMPLE) {
        Ok(decided) if decided.verdict == "none" => "none".to_owned(),
        Ok(decided) => {
            decided.values.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
        }
        Err(reason) => format!("unknown: {reason}"),
    }
}

fn assert_found(program: &str, goals: &[&str]) {
    for goal in goals {
        let answer = answer(program, goal);
        assert!(answer != "none" && !answer.starts_with("unknown"), "{goal}: {answer}");
    }
}

fn assert_none(program: &str, goals: &[&str]) {
    goals.iter().for_each(|goal| assert_eq!(answer(program, goal), "none", "{goal}"));
}

fn assert_unknown(program: &str, goal: &str, construct: &str) {
    let answer = answer(program, goal);
    assert!(answer.starts_with("unknown") && answer.contains(construct), "{goal}: {answer}");
}
