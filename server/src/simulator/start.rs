//! The first state of a run, with constants that leave the machine room to move.

use std::time::Duration;

use setspec_solver::{Answer, Budget, Op, Sort, Term, solve};

use super::animator::{Animator, NICETY, found};
use super::notice::{Notice, Tone};
use super::unrolled::Unrolled;
use super::{Found, Moment};
use crate::engine::script::NO_INIT;

/// The smallest model is a building of two floors or a buffer of none, so these values are tried first. The last
/// constant goes first, and no two get the same, which turns `lo < hi` into `1..5`.
const ROOMY_INTEGERS: [i64; 5] = [5, 1, 3, 10, 20];
const ROOMY_SIZE: i64 = 3;
const ROOM_SEARCH: Duration = Duration::from_secs(2);

impl<'a> Animator<'a> {
    /// The demand itself, unless it speaks of the state.
    pub fn about_constants(&self, demand: Term) -> Result<Term, String> {
        match super::state_variables(self.machine).find(|variable| demand.mentions(&variable.var)) {
            Some(variable) => Err(format!("The constants cannot depend on the variable {}.", variable.name.text)),
            None => Ok(demand),
        }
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
        let Some(mut run) = Unrolled::from_init(self) else {
            let unsupported = self.machine.init.as_ref().and_then(|init| init.unsupported.clone());
            return Found::Unknown(unsupported.unwrap_or_else(|| NO_INIT.to_owned()));
        };
        run.demand(demands.iter().cloned());
        self.roomy(run, budget).map(|mut moments| moments.swap_remove(0))
    }

    fn roomy(&self, mut run: Unrolled, budget: &Budget) -> Found<Vec<Moment>> {
        let mut model = match found(solve(&run.problem, budget)) {
            Found::Yes(model) => model,
            other => return other.map(|_| Vec::new()),
        };
        let search = budget.at_most(ROOM_SEARCH);
        let mut unused = ROOMY_INTEGERS.to_vec();
        for constant in self.constants.iter().rev() {
            let term = &constant.term;
            let is_integer = term.as_var().is_some() && *term.sort() == Sort::Int;
            let at_least = |size: &Term| Term::binary(Op::LessEqual, &Term::int(ROOMY_SIZE), size);
            let wishes = match term.sort() {
                Sort::Int if is_integer => unused.iter().map(|value| term.equals(&Term::int(*value))).collect(),
                Sort::Int => vec![term.equals(&Term::int(ROOMY_SIZE))],
                Sort::Set(_) => vec![at_least(&Term::unary(Op::Card, term))],
                _ => Vec::new(),
            };
            for (position, wish) in wishes.into_iter().enumerate() {
                run.demand([wish]);
                if let Answer::Satisfiable(roomier) = solve(&run.problem, &search.at_most(NICETY)) {
                    model = roomier;
                    if is_integer {
                        unused.remove(position);
                    }
                    break;
                }
                run.problem.assertions.pop();
            }
        }
        run.smallest_run(model, budget)
    }
}
