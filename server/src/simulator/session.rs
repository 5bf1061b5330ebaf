//! One author's simulation of one machine: the actions of the panel.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use setspec_language::{Machine, Specification};
use setspec_solver::{Budget, Sort, Term, Value};

use super::animator::Animator;
use super::history::History;
use super::notice::{Notice, blocked};
use super::replay::Recording;
use super::walk::{Ending, Walker};
use super::{Found, Moment, call, has_value, have_values};
use crate::engine::Tone;
use crate::engine::unrolled::Unrolled;

const LONGEST_WALK: usize = 100_000;
const MOST_MOMENTS: usize = 1_000_000;
/// Other constants are sought by solving the whole trace, which only suits a short one.
const LONGEST_RECHOSEN: usize = 50;
/// For a question that the author did not ask outright, such as whether an operation is enabled.
pub const SIDE_QUESTION_LIMIT: Duration = Duration::from_secs(2);

#[derive(Debug, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Action {
    Step {
        operation: String,
        #[serde(default)]
        arguments: Vec<String>,
    },
    Go {
        step: usize,
    },
    Branch {
        step: usize,
    },
    Another,
    Restart,
    Constants {
        values: BTreeMap<String, String>,
    },
    Walk {
        steps: usize,
        #[serde(default)]
        seed: u64,
    },
    Replay,
}

pub struct Session {
    pub(super) spec: Arc<Specification>,
    pub(super) machine: usize,
    pub(super) history: History,
    /// What the author typed for each constant that is not left open.
    pub(super) chosen: BTreeMap<String, String>,
    pub(super) notice: Option<Notice>,
    /// The values behind the latest suggestions, since not every notation can read back what it prints.
    pub(super) offered: HashMap<(String, Sort), Value>,
    /// A trace that an edit has cut short. The next edit may mend it.
    pub(super) interrupted: Option<Recording>,
    /// The scenario whose run is shown, until the author steers away from it.
    pub(super) scenario: Option<String>,
}

type Reply = Result<Option<Notice>, Notice>;

impl Session {
    /// At the end of a run that is known, or else in a first state. `machine` is a position in the specification.
    pub(super) fn new(
        spec: Arc<Specification>,
        machine: usize,
        run: Vec<Moment>,
        notice: Option<Notice>,
        budget: &Budget,
    ) -> Self {
        let (history, chosen, offered) = Default::default();
        let mut session =
            Self { spec, machine, history, chosen, notice: None, offered, interrupted: None, scenario: None };
        if run.is_empty() {
            session.act(Action::Restart, budget);
        }
        session.history.begin(run);
        session.notice = notice.or(session.notice.take());
        session
    }

    pub(super) fn machine(&self) -> &Machine {
        &self.spec.machines[self.machine]
    }

    /// An action that cannot be taken changes nothing but the notice.
    pub fn act(&mut self, action: Action, budget: &Budget) {
        let spec = self.spec.clone();
        let animator = Animator::new(&spec, &spec.machines[self.machine]);
        if !matches!(action, Action::Replay | Action::Go { .. }) {
            (self.interrupted, self.scenario) = (None, None);
        }
        let outcome = match action {
            Action::Replay => return,
            Action::Go { step } => {
                self.history.go(step);
                // What it says is about the whole trace.
                Ok(self.notice.take().filter(|_| self.interrupted.is_some() || self.scenario.is_some()))
            }
            Action::Branch { step } => {
                self.history.switch_branch(step);
                Ok(None)
            }
            Action::Restart => self.restart(&animator, budget),
            _ if self.history.size() >= MOST_MOMENTS => {
                Err(format!("A simulation holds {MOST_MOMENTS} steps. Restart it.").into())
            }
            Action::Step { operation, arguments } => self.step(&animator, &operation, &arguments, budget),
            Action::Another => self.another(&animator, budget),
            Action::Constants { values } => self.choose_constants(&animator, values, budget),
            Action::Walk { steps, seed } => self.walk(&animator, steps, seed, budget),
        };
        self.notice = outcome.unwrap_or_else(Some);
    }

    fn current(&self) -> Result<Moment, String> {
        self.history.current().cloned().ok_or_else(|| "The machine has not started.".to_owned())
    }

    fn restart(&mut self, animator: &Animator, budget: &Budget) -> Reply {
        let first = animator.start(&self.constant_demands(animator, &self.chosen)?, budget)?;
        self.history = History::default();
        self.history.begin([first]);
        Ok(None)
    }

    fn step(&mut self, animator: &Animator, name: &str, arguments: &[String], budget: &Budget) -> Reply {
        let from = self.current()?;
        let (position, operation) = (animator.machine.operations.iter().enumerate())
            .find(|(_, operation)| *operation.name.text == *name)
            .ok_or_else(|| format!("The machine has no operation named {name}."))?;
        if arguments.len() > operation.parameters.len() {
            return Err(format!("{name} was given more arguments than it has parameters.").into());
        }
        let mut demands = Vec::new();
        for (parameter, text) in operation.parameters.iter().zip(arguments).filter(|(_, text)| text.trim() != "_") {
            demands.push(parameter.term().equals(&self.read(&parameter.name.text, text, parameter.var.sort())?));
        }
        let label = call(name, arguments);
        match animator.take_with(Some(position), &demands, &from, budget) {
            Found::Yes(next) => {
                self.history.extend(next);
                Ok(None)
            }
            Found::Unknown(reason) => Err(match animator.failing_condition(position, &demands, &from, budget) {
                Some(condition) => Notice {
                    tone: Tone::Bad,
                    text: format!("{label} is ill defined here, since {}:", condition.requirement),
                    formula: Some(condition.span),
                },
                None => Notice::new(Tone::Unknown, format!("Whether {label} can happen is unknown: {reason}.")),
            }),
            Found::No => match self.with_other_constants(animator, position, &demands, budget) {
                Some(run) => {
                    self.history.begin(run);
                    Ok(Some(Notice::new(
                        Tone::Good,
                        format!("The open constants were chosen anew, so that {label} can happen."),
                    )))
                }
                None => Err(blocked(&label, animator.blocker(position, &demands, &from, budget).map(|own| own.span()))),
            },
        }
    }

    /// The same steps and then the new one, under other values of the constants that the author left open. The states
    /// so far are kept if they can be.
    fn with_other_constants(
        &self,
        animator: &Animator,
        position: usize,
        demands: &[Term],
        budget: &Budget,
    ) -> Option<Vec<Moment>> {
        let trace = self.history.so_far();
        let (first, later) = trace.split_first().filter(|_| trace.len() <= LONGEST_RECHOSEN)?;
        if animator.constants.iter().all(|constant| self.chosen.contains_key(&constant.name)) {
            return None;
        }
        let is_initial = animator.is_initial(first, budget);
        let mut run = animator.unrolled(is_initial).ok()?;
        let has_state = |run: &Unrolled, moment: &Moment| {
            Term::all(run.state().iter().zip(&moment.state).map(|(term, value)| has_value(term, value)))
        };
        run.demand(self.constant_demands(animator, &self.chosen).ok()?);
        let mut same_states = vec![has_state(&run, first)];
        for moment in later {
            let parameters = run.step(moment.operation?).ok()?;
            run.demand(have_values(&parameters, &moment.arguments));
            same_states.push(has_state(&run, moment));
        }
        let machine = animator.machine;
        let mut renaming: Vec<_> =
            super::state_variables(machine).map(|own| own.var.clone()).zip(run.state().to_vec()).collect();
        let parameters = machine.operations.get(position)?.parameters.iter().map(|own| own.var.clone());
        renaming.extend(parameters.zip(run.step(position).ok()?.iter().map(|own| own.term())));
        run.demand(demands.iter().map(|demand| demand.substitute(&renaming)));
        let mut faithful = run.clone();
        faithful.demand(same_states);
        // Only its first state ties a run that starts anywhere to the author's.
        let mut attempts = [faithful].into_iter().chain(is_initial.then_some(run));
        attempts.find_map(|run| {
            if let Found::Yes(run) = animator.solve_run(&run, &budget.at_most(SIDE_QUESTION_LIMIT)) {
                Some(run)
            } else {
                None
            }
        })
    }

    /// An outcome of the current step that is on no branch yet.
    pub(super) fn untried_outcome(&self, animator: &Animator, budget: &Budget) -> Found<Moment> {
        let Some(current) = self.history.current() else { return Found::No };
        let Some(step) = animator.prepare(current.operation, &[]) else { return Found::No };
        let tried = self.history.tried(self.history.position()).filter(|own| own.is_same_step(current));
        let mut demands = have_values(&step.operation.parameters, &current.arguments);
        demands.extend(tried.map(|moment| animator.ends_in(&step, moment).negated()));
        animator.take_with(current.operation, &demands, self.history.previous().unwrap_or(current), budget)
    }

    fn another(&mut self, animator: &Animator, budget: &Budget) -> Reply {
        match self.untried_outcome(animator, budget) {
            Found::Yes(other) => self.history.put(self.history.position(), other),
            Found::No => return Err("This step has no other outcome.".to_owned().into()),
            Found::Unknown(reason) => {
                return Err(Notice::new(Tone::Unknown, format!("No other outcome was found: {reason}.")));
            }
        }
        Ok(None)
    }

    fn choose_constants(
        &mut self,
        animator: &Animator,
        mut values: BTreeMap<String, String>,
        budget: &Budget,
    ) -> Reply {
        values.retain(|_, text| !text.trim().is_empty());
        if let Some(name) = values.keys().find(|name| animator.constants.iter().all(|own| own.name != **name)) {
            return Err(format!("The machine has no constant named {name}.").into());
        }
        let demands = self.constant_demands(animator, &values)?;
        let replayed = Recording::new(&self.spec, self.machine, &self.history, budget).play(
            animator,
            self.machine,
            &demands,
            budget,
        )?;
        (self.chosen, self.history) = (values, History::default());
        self.history.begin(replayed.run);
        self.history.go(replayed.position);
        Ok(replayed.notice)
    }

    pub(super) fn constant_demands(
        &self,
        animator: &Animator,
        chosen: &BTreeMap<String, String>,
    ) -> Result<Vec<Term>, String> {
        let typed = animator.constants.iter().filter_map(|constant| Some((constant, chosen.get(&constant.name)?)));
        typed
            .map(|(constant, text)| {
                let value = self.read(&constant.name, text, constant.term.sort())?;
                animator.about_constants(constant.term.equals(&value))
            })
            .collect()
    }

    fn walk(&mut self, animator: &Animator, steps: usize, seed: u64, budget: &Budget) -> Reply {
        if steps > LONGEST_WALK {
            return Err(format!(
                "A walk here has at most {LONGEST_WALK} steps; `setspec simulate --random` has no limit."
            )
            .into());
        }
        let walker = Walker { animator, seed, patience: SIDE_QUESTION_LIMIT, budget };
        let walk = walker.walk(&self.current()?, steps, |next| self.history.extend(next.clone()));
        let tone = match walk.ending {
            Ending::Finished => Tone::Good,
            Ending::Deadlock | Ending::Broken(..) | Ending::Unmatched | Ending::Undefined(..) => Tone::Bad,
            Ending::Unknown(_) => Tone::Unknown,
        };
        Ok(Some(Notice::new(tone, walk.summary(animator.machine))))
    }

    /// An expression that the author typed, over the constants and the state.
    fn read(&self, name: &str, text: &str, sort: &Sort) -> Result<Term, String> {
        if let Some(value) = self.offered.get(&(text.trim().to_owned(), sort.clone())) {
            return Ok(Term::constant(value.clone(), sort.clone()));
        }
        let expr = self.spec.read_expression(self.machine, text, sort);
        expr.map(|expr| expr.term().clone()).map_err(|error| format!("{name}: {}", error.message))
    }
}
