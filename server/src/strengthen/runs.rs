//! States that runs reach, and the shortest run that breaks an invariant.

use std::time::Duration;

use setspec_solver::{Answer, Budget, Model, Problem, Term, Value, evaluate, solve};

use crate::engine::terms::{given_types, pinned_sizes, pinned_values};
use crate::engine::unrolled::Unrolled;
use crate::simulator::reach::proviso;
use crate::simulator::{Animator, Found, Moment, Walker};

const MOST_TRIED: usize = 12;
const WALK_LENGTH: usize = 25;
const WALKS_FROM_NEW_START: u64 = 3;
/// A state with more members of a given type teaches little more, and every tuple of them would be looked at.
const LARGEST_TYPE: usize = 4;
const STEP_PATIENCE: Duration = Duration::from_millis(200);

pub struct Runs<'a> {
    animator: &'a Animator<'a>,
    /// Any run of `cleared` steps, unless the machine cannot start.
    prefix: Option<Unrolled<'a>>,
    /// No shorter run breaks an invariant, whatever the constants.
    pub cleared: usize,
    walks: u64,
    starts: Vec<Moment>,
    /// With the constants.
    pub states: Vec<Model>,
    pub failure: Option<Failure>,
    /// Of a run that breaks an invariant, but may not be real.
    pub proviso: Option<&'static str>,
}

/// A run whose last state, and no other, breaks invariants.
pub struct Failure {
    pub run: Vec<Moment>,
    /// Their positions.
    pub broken: Vec<usize>,
}

/// The states of a few quick walks.
pub fn successors(animator: &Animator, first: &Moment, budget: &Budget) -> Vec<Model> {
    let (budget, mut states) = (budget.at_most(STEP_PATIENCE / 8), Vec::new());
    for seed in 0..WALKS_FROM_NEW_START {
        let walker = Walker { animator, seed, patience: STEP_PATIENCE, budget: &budget };
        walker.walk(first, WALK_LENGTH, |moment| states.push(moment.clone()));
    }
    states.dedup_by(|later, earlier| later.state == earlier.state);
    states.iter().map(|own| animator.model(own)).collect()
}

impl<'a> Runs<'a> {
    pub fn new(animator: &'a Animator<'a>) -> Self {
        let prefix = animator.unrolled(true).ok();
        Self {
            animator,
            prefix,
            cleared: 0,
            walks: 0,
            starts: Vec::new(),
            states: Vec::new(),
            failure: None,
            proviso: None,
        }
    }

    /// Takes the run up to its first state that breaks an invariant, if it has one, and is the shortest yet.
    fn note(&mut self, mut run: Vec<Moment>, budget: &Budget) {
        let machine = self.animator.machine;
        let broken = |moment: &Moment| {
            let (model, all) = (self.animator.model(moment), &machine.invariants);
            let is_false = |own: &usize| evaluate(all[*own].expr.term(), &model, budget) == Ok(Value::Bool(false));
            (0..all.len()).filter(|own| !all[*own].trusted).filter(is_false).collect::<Vec<_>>()
        };
        let Some((last, broken)) = run.iter().map(broken).enumerate().find(|own| !own.1.is_empty()) else { return };
        run.truncate(last + 1);
        if self.failure.as_ref().is_none_or(|own| own.run.len() > run.len()) {
            if let Some(proviso) = proviso(machine, &run) {
                self.proviso = Some(proviso);
                return;
            }
            self.failure = Some(Failure { run, broken });
        }
    }

    /// Goes on with runs of every length, up to this many steps. Says whether every question got an answer.
    pub fn deepen(&mut self, depth: usize, budget: &Budget) -> bool {
        while let Some(prefix) = self.prefix.as_mut().filter(|_| self.cleared <= depth)
            && self.failure.as_ref().is_none_or(|own| own.run.len() > self.cleared + 1)
        {
            let invariants = self.animator.machine.invariants.iter().filter(|own| !own.trusted);
            let hold = Term::all(invariants.map(|own| prefix.now(&own.expr).term().clone()));
            let mut run = prefix.clone();
            run.demand([hold.negated()]);
            match self.animator.solve_run(&run, budget) {
                Found::Yes(run) => {
                    self.note(run, budget);
                    break;
                }
                Found::Unknown(_) => return false,
                Found::No => {
                    prefix.demand([hold]);
                    prefix.any_step();
                    self.cleared += 1;
                }
            }
        }
        true
    }

    /// Whether the problem has a model in one of a few of the gathered states.
    pub fn reaches(&self, problem: &Problem, budget: &Budget) -> bool {
        let (machine, step) = (self.animator.machine, self.states.len().div_ceil(MOST_TRIED).max(1));
        let variables = Vec::from_iter(
            machine.constants.iter().chain(machine.variables.iter().map(|own| &own.before)).map(|own| own.var.clone()),
        );
        let given = given_types(&variables, &problem.assertions);
        self.states.iter().step_by(step).any(|state| {
            let mut problem = problem.clone();
            problem.assertions.splice(..0, pinned_values(&variables, state).chain(pinned_sizes(&given, state)));
            variables.iter().all(|var| state.value(var).is_some())
                && matches!(solve(&problem, budget), Answer::Satisfiable(_))
        })
    }

    /// Adds the states of so many random walks, from a few choices of the constants.
    pub fn walk(&mut self, count: u64, budget: &Budget) {
        let animator = self.animator;
        if self.starts.is_empty() {
            let sizes = animator.constants.iter().skip(animator.machine.constants.len());
            let all_of = |size: i32| sizes.clone().map(|own| own.term.equals(&Term::int(size))).collect::<Vec<_>>();
            let mut demands = vec![all_of(2), all_of(3), Vec::new()];
            demands.dedup();
            self.starts = demands.iter().filter_map(|own| animator.start(own, budget).ok()).collect();
        }
        for first in self.starts.clone().into_iter().cycle().take(count as usize).take_while(|_| budget.check().is_ok())
        {
            self.walks += 1;
            let walker = Walker { animator, seed: self.walks, patience: STEP_PATIENCE, budget };
            let mut run = vec![walker.vary_start(first)];
            walker.walk(&run[0].clone(), WALK_LENGTH, |moment| run.push(moment.clone()));
            run.dedup_by(|later, earlier| later.state == earlier.state);
            let is_small = |state: &Model| {
                let mut sizes = animator.constants.iter().skip(animator.machine.constants.len());
                sizes.all(|own| {
                    evaluate(&own.term, state, budget).is_ok_and(|size| size <= Value::Int(LARGEST_TYPE.into()))
                })
            };
            self.states.extend(run.iter().map(|own| animator.model(own)).filter(is_small));
            self.note(run, budget);
        }
    }
}
