//! Runs that the solver finds, and the first state of a run, with constants that are not the smallest possible.

use std::sync::Arc;
use std::time::Duration;

use setspec_solver::{Answer, Budget, Model, Op, Sort, Term, shrink, solve};

use super::animator::{Animator, POLISH_LIMIT, found};
use super::notice::Notice;
use super::{Found, Moment};
use crate::engine::Tone;
use crate::engine::unrolled::{Stage, Unrolled};

/// The smallest model is a building of two floors or a buffer of none, so these values are tried first. The last
/// constant goes first, and no two get the same, which turns `lo < hi` into `1..5`.
const PREFERRED_INTEGERS: [i64; 5] = [5, 1, 3, 10, 20];
const PREFERRED_SIZE: i64 = 3;
const PREFERENCE_LIMIT: Duration = Duration::from_secs(2);

impl<'a> Animator<'a> {
    /// The demand itself, unless it speaks of the state.
    pub fn about_constants(&self, demand: Term) -> Result<Term, String> {
        match super::state_variables(self.machine).find(|variable| demand.mentions(&variable.var)) {
            Some(variable) => Err(format!("The constants cannot depend on the variable {}.", variable.name.text)),
            None => Ok(demand),
        }
    }

    /// From an initial state, or else from any that meets the invariants.
    pub fn unrolled(&self, from_init: bool) -> Result<Unrolled<'a>, String> {
        Unrolled::started(self.spec, self.machine, from_init)
    }

    /// A run with small values.
    pub fn solve_run(&self, run: &Unrolled, budget: &Budget) -> Found<Vec<Moment>> {
        found(solve(&run.problem, budget)).and_then(|model| self.smallest_run(run, model, budget))
    }

    fn smallest_run(&self, run: &Unrolled, model: Model, budget: &Budget) -> Found<Vec<Moment>> {
        let model = shrink(&run.problem, model, &budget.at_most(POLISH_LIMIT));
        let constants = Arc::new(self.constants_of(&model));
        let moment = |stage: &Stage| {
            let (operation, values) = stage.read(&model)?;
            let [arguments, outputs, state] = values.map(|own| own.into_iter().collect::<Option<_>>());
            Some(Moment {
                mismatch: None,
                constants: constants.clone(),
                operation,
                arguments: arguments?,
                outputs: outputs?,
                state: state?,
            })
        };
        Found::complete(run.stages.iter().map(moment).collect())
    }

    /// An initial state whose constants meet the demands.
    pub fn start(&self, demands: &[Term], budget: &Budget) -> Result<Moment, Notice> {
        match self.first_state(demands, budget) {
            Found::Yes(first) => Ok(first),
            Found::Unknown(reason) => Err(Notice::new(Tone::Unknown, format!("No first state was found: {reason}."))),
            Found::No if demands.is_empty() => {
                Err("No state meets both the axioms and the initialisation.".to_owned().into())
            }
            Found::No => Err("These constants contradict the axioms, or leave no initial state.".to_owned().into()),
        }
    }

    pub(super) fn first_state(&self, demands: &[Term], budget: &Budget) -> Found<Moment> {
        let mut run = match self.unrolled(true) {
            Ok(run) => run,
            Err(reason) => return Found::Unknown(reason),
        };
        run.demand(demands.iter().cloned());
        self.with_preferred_constants(run, budget).map(|mut moments| moments.swap_remove(0))
    }

    fn with_preferred_constants(&self, mut run: Unrolled, budget: &Budget) -> Found<Vec<Moment>> {
        let mut model = match found(solve(&run.problem, budget)) {
            Found::Yes(model) => model,
            other => return other.map(|_| Vec::new()),
        };
        let search = budget.at_most(PREFERENCE_LIMIT);
        let mut unused = PREFERRED_INTEGERS.to_vec();
        for constant in self.constants.iter().rev() {
            let term = &constant.term;
            let is_integer = term.as_var().is_some() && *term.sort() == Sort::Int;
            let at_least = |size: &Term| Term::binary(Op::LessEqual, &Term::int(PREFERRED_SIZE), size);
            let wishes = match term.sort() {
                Sort::Int if is_integer => unused.iter().map(|value| term.equals(&Term::int(*value))).collect(),
                Sort::Int => vec![term.equals(&Term::int(PREFERRED_SIZE))],
                Sort::Set(_) => vec![at_least(&Term::unary(Op::Card, term))],
                _ => Vec::new(),
            };
            for (position, wish) in wishes.into_iter().enumerate() {
                run.demand([wish]);
                if let Answer::Satisfiable(preferred) = solve(&run.problem, &search.at_most(POLISH_LIMIT)) {
                    model = preferred;
                    if is_integer {
                        unused.remove(position);
                    }
                    break;
                }
                run.problem.assertions.pop();
            }
        }
        self.smallest_run(&run, model, budget)
    }
}
