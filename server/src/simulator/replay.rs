//! Plays a trace again, on an edited machine or with other constants, keeping as much of it as still can happen.

use std::sync::Arc;

use setspec_language::{Specification, Variable};
use setspec_solver::{Budget, Model, Term, Value, evaluate};

use super::animator::Animator;
use super::history::History;
use super::notice::{Notice, blocked};
use super::{Found, Moment, has_value, state_variables};
use crate::engine::Tone;

/// A trace, with the specification whose names give it meaning.
pub struct Recording {
    spec: Arc<Specification>,
    machine: usize,
    moments: Vec<Moment>,
    position: usize,
    from_init: bool,
}

pub struct Replayed {
    pub run: Vec<Moment>,
    pub position: usize,
    /// Why the run is shorter than the recording.
    pub notice: Option<Notice>,
}

impl Recording {
    /// `machine` is a position in the specification.
    pub fn new(spec: &Arc<Specification>, machine: usize, history: &History, budget: &Budget) -> Self {
        let animator = Animator::new(spec, &spec.machines[machine]);
        let from_init = history.at(0).is_none_or(|first| animator.is_initial(first, budget));
        Self {
            spec: spec.clone(),
            machine,
            moments: history.trace().cloned().collect(),
            position: history.position(),
            from_init,
        }
    }

    /// `machine` is the position of the animator's machine, and `demands` are on its constants.
    pub fn play(
        &self,
        animator: &Animator,
        machine: usize,
        demands: &[Term],
        budget: &Budget,
    ) -> Result<Replayed, Notice> {
        let player = Player { old: self, animator, machine, budget };
        let mut current = player.start(demands)?;
        let (mut run, mut notice) = (vec![current.clone()], None);
        for (number, moment) in self.moments.iter().enumerate().skip(1) {
            match player.step(number, moment, &current) {
                Ok(next) => current = next,
                Err(stop) => {
                    notice = Some(stop);
                    break;
                }
            }
            run.push(current.clone());
        }
        Ok(Replayed { run, position: self.position, notice })
    }
}

struct Player<'p> {
    old: &'p Recording,
    animator: &'p Animator<'p>,
    machine: usize,
    budget: &'p Budget,
}

impl Player<'_> {
    /// The old constants and first state if they still fit, else the old constants, else new ones.
    fn start(&self, demands: &[Term]) -> Result<Moment, Notice> {
        let Self { old, animator, budget, .. } = *self;
        let Some(first) = old.moments.first() else { return animator.start(demands, budget) };
        let before = Animator::new(&old.spec, &old.spec.machines[old.machine]);
        let constants = before.constant_values(&first.constants).filter_map(|(constant, value)| {
            let new = animator.constants.iter().find(|new| new.name == constant.name)?;
            self.carried(&constant.term, &value?, &new.term)
        });
        let constants: Vec<_> = constants.collect();
        let state =
            self.same_values(state_variables(before.machine), &first.state, state_variables(animator.machine), |own| {
                own.at(0)
            });
        let attempt = |wishes: &[&Vec<Term>]| {
            let Ok(mut run) = animator.unrolled(old.from_init) else { return Found::No };
            run.demand(wishes.iter().copied().flatten().chain(demands).cloned());
            animator.solve_run(&run, budget)
        };
        let kept =
            attempt(&[&constants, &state]).or_else(|| attempt(&[if old.from_init { &constants } else { &state }]));
        match kept.map(|run| run.into_iter().next()) {
            Found::Yes(Some(first)) => Ok(first),
            _ => animator.start(demands, budget),
        }
    }

    /// The same operation and arguments, with the same outcome if that still can be.
    fn step(&self, number: usize, moment: &Moment, from: &Moment) -> Result<Moment, Notice> {
        let Self { old, animator, budget, .. } = *self;
        let machine = &old.spec.machines[old.machine];
        let label = || format!("Step {number}, {},", moment.label(&old.spec, machine));
        let gone = || Notice::from(format!("{} is no longer an operation of the machine.", label()));
        let was = moment.operation.and_then(|position| machine.operations.get(position)).ok_or_else(gone)?;
        let (position, operation) = animator
            .machine
            .operations
            .iter()
            .enumerate()
            .find(|(_, own)| own.name.text == was.name.text)
            .ok_or_else(gone)?;

        let arguments = was.parameters.iter().zip(&moment.arguments).zip(&operation.parameters);
        let arguments: Vec<_> =
            arguments.filter_map(|((old, value), new)| self.carried(&old.term(), value, &new.term())).collect();
        let changed = operation.changed.iter().filter_map(|place| Some(&animator.machine.variables.get(*place)?.after));
        let mut outcome =
            self.same_values(machine.variables.iter().map(|own| &own.after), &moment.state, changed, Variable::clone);
        outcome.extend(self.same_values(&was.outputs, &moment.outputs, &operation.outputs, Variable::clone));
        outcome.extend_from_slice(&arguments);
        let take = |demands: &[Term]| match budget.check() {
            Ok(()) => animator.take_with(Some(position), demands, from, budget),
            Err(reason) => Found::Unknown(reason.to_string()),
        };
        match take(&outcome).or_else(|| take(&arguments)) {
            Found::Yes(next) => Ok(next),
            Found::No => {
                Err(blocked(&label(), animator.blocker(position, &arguments, from, budget).map(|own| own.span())))
            }
            Found::Unknown(reason) => {
                Err(Notice::new(Tone::Unknown, format!("{} was not replayed: {reason}.", label())))
            }
        }
    }

    /// The demands that new variables, in their `copy`, have the values of the old ones of the same names.
    fn same_values<'v>(
        &self,
        old: impl IntoIterator<Item = &'v Variable>,
        values: &[Value],
        new: impl IntoIterator<Item = &'v Variable>,
        copy: impl Fn(&Variable) -> Variable,
    ) -> Vec<Term> {
        let old: Vec<_> = old.into_iter().zip(values).collect();
        let demand = |new: &Variable| {
            let (old, value) = old.iter().find(|(old, _)| old.name.text == new.name.text)?;
            self.carried(&old.term(), value, &copy(new).term())
        };
        new.into_iter().filter_map(demand).collect()
    }

    /// The demand that `new` has the value that `old` had. Where an edit has changed its type, as by adding a value to
    /// an enumeration, it is carried over as text.
    fn carried(&self, old: &Term, value: &Value, new: &Term) -> Option<Term> {
        if old.sort() == new.sort() {
            return Some(has_value(new, value));
        }
        let expr = self
            .animator
            .spec
            .read_expression(self.machine, &self.old.spec.print_value(value, old.sort()), new.sort())
            .ok()?;
        Some(has_value(new, &evaluate(expr.term(), &Model::default(), self.budget).ok()?))
    }
}
