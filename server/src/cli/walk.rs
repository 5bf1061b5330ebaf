//! `setspec simulate --random`: prints a random walk as it goes.

use std::fmt::Write;

use clap::Args;
use setspec_language::Specification;
use setspec_solver::{Budget, Sort};

use super::human::Reporter;
use super::status::Status;
use super::terminal::{self, harmless};
use crate::engine::binding::listed;
use crate::engine::trace::{Step, Trace, constants};
use crate::engine::{Limits, Verdict};
use crate::simulator::{Animator, Ending, Walker};
use crate::text::one_line;

const CHUNK_BYTES: usize = 1 << 13;

#[derive(Args)]
#[group(id = "walk")]
pub struct Options {
    /// Walks the machine at random for this many steps, and checks its invariants in each state
    #[arg(long, value_name = "STEPS")]
    pub random: Option<usize>,
    /// The same seed gives the same walk
    #[arg(long, value_name = "N", default_value_t = 0, requires = "random")]
    seed: u64,
    /// Narrows the constants of the walk, as in 'lo = 0 & hi = 20'
    #[arg(long, value_name = "FORMULA", requires = "random")]
    with: Option<String>,
}

/// `position` is that of the machine.
pub fn run(spec: &Specification, position: usize, options: &Options, limits: &Limits) -> Result<Status, String> {
    let machine = &spec.machines[position];
    let animator = Animator::new(spec, machine);
    let with = options.with.iter().map(|text| {
        let formula = spec.read_expression(position, text, &Sort::Bool).map_err(|error| error.message)?;
        animator.about_constants(formula.term().clone())
    });
    let demands = with.collect::<Result<Vec<_>, _>>().map_err(|message| format!("--with: {message}"))?;
    let first = match animator.start(&demands, &limits.verdict_budget()) {
        Ok(first) => first,
        Err(no_start) => {
            terminal::print(&harmless(&format!("{}: {}\n", machine.name.text, no_start.text)))?;
            return Ok(if no_start.is_unknown() { Status::Unknown } else { Status::Failure });
        }
    };
    let budget = Budget::new(std::time::Duration::MAX, limits.cancel.clone());
    let walker = Walker { animator: &animator, seed: options.seed, patience: limits.verdict, budget: &budget };
    let mut last = walker.vary_start(first);

    let width = machine.operations.iter().map(|own| own.name.text.len() + 4 * own.parameters.len()).max().unwrap_or(0);
    let mut log = Log { text: String::new(), width: width.clamp(4, 32), last: None, count: 0 };
    let _ = writeln!(log.text, "Random walk of {}, seed {}", machine.name.text, options.seed);
    let constants = constants(spec, machine, &last.constants);
    if !constants.is_empty() {
        let _ = writeln!(log.text, "{:5}  {:width$}  {}", "", "with", listed(&constants), width = log.width);
    }
    let mut printed = log.add(animator.trace_step(&last));
    let walk = walker.walk(&last.clone(), options.random.unwrap_or_default(), |next| {
        if printed.is_ok() {
            printed = log.add(animator.trace_step(next));
        } else {
            limits.cancel.cancel();
        }
        last = next.clone();
    });
    printed?;

    if !matches!(walk.ending, Ending::Finished) {
        let _ = writeln!(log.text, "  Last state: {}", listed(log.last.iter().flat_map(|step| &step.state)));
    }
    let mut report = String::new();
    let status = match &walk.ending {
        Ending::Finished if machine.incomplete.is_none() => Status::Success,
        Ending::Finished | Ending::Unknown(_) => Status::Unknown,
        Ending::Deadlock => {
            for (position, operation) in machine.operations.iter().enumerate() {
                if let Some(blocker) = animator.blocker(position, &[], &last, &limits.verdict_budget()) {
                    let _ = writeln!(
                        log.text,
                        "  {} needs {}",
                        operation.name.text,
                        one_line(spec.sources.text(blocker.span()))
                    );
                }
            }
            Status::Failure
        }
        Ending::Broken(..) | Ending::Unmatched | Ending::Undefined(..) => {
            let failure = walk.failure(&animator, &last);
            let trace = Trace { failure, ..Trace::empty(&machine.name.text, machine, Verdict::Failed) };
            report = Reporter::new(spec, terminal::wants_colour()).trace(&trace);
            Status::Failure
        }
    };
    terminal::print(&format!("{}{report}{}\n", harmless(&log.text), harmless(&walk.summary(machine))))?;
    Ok(status)
}

struct Log {
    /// What has not been printed yet.
    text: String,
    width: usize,
    last: Option<Step>,
    count: usize,
}

impl Log {
    fn add(&mut self, step: Step) -> Result<(), String> {
        let _ = writeln!(self.text, "{:5}  {}", self.count, step.line(self.last.as_ref(), self.width));
        (self.last, self.count) = (Some(step), self.count + 1);
        if self.text.len() < CHUNK_BYTES { Ok(()) } else { terminal::print(&harmless(&std::mem::take(&mut self.text))) }
    }
}
