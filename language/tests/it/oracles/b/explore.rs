//! Finds what is wrong with a machine: it tries every step from every state that meets all the invariants.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::machine::{CARRIER, Declared};
use super::run::{Runner, each};
use super::system::{Instance, ROOT, System};
use crate::oracles::evaluate::{Frame, Value};

/// What is broken where arguments miss the constraints, a clause is ill defined, or a linked assertion is false.
pub const CONTEXT: &str = "context";
pub const INITIALISATION: &str = "INITIALISATION";
/// Of more states than this, only a sample is tried.
const STATES: usize = 100;

type State = Vec<Value>;

#[derive(Clone, Default)]
pub struct Findings {
    /// [`CONTEXT`], `assertion2`, `op/inv1`, or a bare `op` for any other fault of a step.
    pub broken: BTreeSet<String>,
    /// Whether all else is right.
    pub is_exhaustive: bool,
    /// Whether some arguments miss their constraints if no properties are assumed.
    pub constraints_need_properties: bool,
    pub has_states: bool,
}

struct Explorer<'a> {
    runner: Runner<'a>,
    system: &'a System<'a>,
    findings: Findings,
}

pub fn explore(system: &System) -> Findings {
    let mut explorer = Explorer { runner: Runner::new(system), system, findings: Findings::default() };
    let contexts = explorer.contexts();
    explorer.initialise(contexts.clone());
    let states = explorer.states(contexts);
    explorer.findings.has_states = !states.is_empty();
    explorer.steps(&states);
    Findings { is_exhaustive: explorer.runner.is_exhaustive.get(), ..explorer.findings }
}

impl<'a> Explorer<'a> {
    fn report(&mut self, what: impl Into<String>) {
        self.findings.broken.insert(what.into());
    }

    fn sample(&self, mut states: Vec<State>) -> Vec<State> {
        if states.len() > STATES {
            self.runner.is_exhaustive.set(false);
            Rng::with_seed(0).shuffle(&mut states);
            states.truncate(STATES);
        }
        states
    }

    /// The values to try for a name of the instance `at`.
    fn values(&self, at: usize, declared: &'a Declared, frame: &mut Frame<'a>) -> BTreeSet<Value> {
        if let Some(domain) = &declared.domain {
            return frame.set(domain).unwrap_or_default();
        }
        self.runner.is_exhaustive.set(false);
        let carrier = self.system.instances[at].machine.carrier().filter(|_| declared.sort == 'm');
        match carrier.filter(|_| self.system.owner_of_carrier(at).is_some()).map(|own| frame.place(&own.name)) {
            Some(Value::Set(members)) => members.clone(),
            _ if declared.sort == CARRIER => {
                (1..3).map(|size| Value::Set((0..size).map(Value::Int).collect())).collect()
            }
            _ => (-1..4).map(Value::Int).collect(),
        }
    }

    fn choose(&self, cell: usize, states: Vec<State>) -> Vec<State> {
        let (at, declared) = self.system.cells[cell];
        let vary = |state: &State| {
            let values = self.values(at, declared, &mut self.runner.frame(at, state));
            values.into_iter().map(|value| [&state[..cell], &[value], &state[cell + 1..]].concat()).collect::<Vec<_>>()
        };
        self.sample(states.iter().flat_map(vary).collect())
    }

    /// The values of the parameters and constants that meet all the constraints and properties.
    fn contexts(&mut self) -> Vec<State> {
        let system = self.system;
        let mut states = vec![vec![Value::Int(0); system.cells.len()]];
        for (at, Instance { machine, first_cell, .. }) in system.instances.iter().enumerate() {
            for position in 0..machine.parameters.len() + machine.constants.len() {
                match system.includer(at).and_then(|(outer, link)| Some((outer, link.arguments.get(position)?))) {
                    // An ill-defined argument is found later, and until then any value will do.
                    Some((outer, argument)) => states.iter_mut().for_each(|state| {
                        let value = self.runner.frame(outer, state).value(argument);
                        state[first_cell + position] = value.unwrap_or(Value::Int(0));
                    }),
                    None => states = self.choose(first_cell + position, states),
                }
            }
        }
        states.retain(|state| self.shares_constants(state) && self.is_context(state));
        states
    }

    /// B renames no constant, so two instances of a machine have the same, unless some parameters tell them apart.
    /// A reader may also keep them apart, and then proves less.
    fn shares_constants(&self, state: &State) -> bool {
        let instances = &self.system.instances;
        let mut pairs = (0..instances.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.all(|(a, b)| {
            let machine = instances[a].machine;
            if machine.name != instances[b].machine.name || machine.constants.is_empty() {
                return true;
            }
            self.runner.is_exhaustive.set(false);
            let constants = |at: usize| state[instances[at].first_cell + machine.parameters.len()..].iter();
            constants(a).zip(constants(b)).take(machine.constants.len()).all(|(a, b)| a == b)
                || self.differ_in_parameters(a, [a, b], state)
        })
    }

    /// The arguments of what `outer` includes follow from its own parameters and constants.
    fn differ_in_parameters(&self, outer: usize, pair: [usize; 2], state: &State) -> bool {
        let [a, b] = pair.map(|at| &self.system.instances[at]);
        let open = if self.system.includes(outer, pair[0]) { 0 } else { a.machine.parameters.len() };
        (0..open).any(|own| state[a.first_cell + own] != state[b.first_cell + own])
            || a.linked.iter().zip(&b.linked).any(|(a, b)| self.differ_in_parameters(outer, [*a, *b], state))
    }

    fn is_context(&mut self, state: &State) -> bool {
        let (system, runner) = (self.system, &self.runner);
        let misses_constraints = |at: &usize| {
            let Some((outer, link)) = system.includer(*at) else { return false };
            let is_given = |argument| runner.frame(outer, state).value(argument) > Some(Value::Set(BTreeSet::new()));
            let machine = system.instances[*at].machine;
            let is_sound = |(own, argument): (&Declared, _)| match own.sort {
                CARRIER => is_given(argument),
                _ => runner.frame(outer, state).value(argument).is_some(),
            };
            !machine.parameters.iter().zip(&link.arguments).all(is_sound)
                || runner.frame(*at, state).all_hold(&machine.constraints) != Some(true)
        };
        let missed: Vec<_> = (0..system.instances.len()).filter(misses_constraints).collect();
        // Nothing that depends on an instance may excuse its arguments, apart from what its includers say.
        let is_assumed = |at: &usize| missed.iter().all(|own| !system.reaches(*at, *own) || system.includes(*at, *own));
        let truths = (0..system.instances.len()).filter(is_assumed).map(|at| {
            let (mut frame, machine) = (runner.frame(at, state), system.instances[at].machine);
            Some(frame.all_hold(&machine.constraints)? && frame.all_hold(&machine.properties)?)
        });
        let truths: Vec<_> = truths.collect();
        let is_faulty = !missed.is_empty() || truths.contains(&None);
        self.findings.constraints_need_properties |= is_faulty;
        if is_faulty && !truths.contains(&Some(false)) {
            self.report(CONTEXT);
        }
        !is_faulty && !truths.contains(&Some(false))
    }

    fn invariant(&self, at: usize, state: &State) -> Option<bool> {
        self.runner.frame(at, state).all_hold(&self.system.instances[at].machine.invariants)
    }

    /// Gives the instance's variables all values that its invariant does not rule out.
    fn any_state(&self, at: usize, states: Vec<State>) -> Vec<State> {
        let cells = (0..self.system.cells.len()).filter(|own| self.system.cells[*own].0 == at);
        let mut states =
            cells.filter(|own| self.system.is_variable(*own)).fold(states, |all, own| self.choose(own, all));
        states.retain(|state| self.invariant(at, state) != Some(false));
        states
    }

    /// Those that meet the invariants and the assertions.
    fn states(&mut self, contexts: Vec<State>) -> Vec<State> {
        let system = self.system;
        let mut states = system.order.iter().fold(contexts, |states, at| self.any_state(*at, states));
        states.retain(|state| {
            let fault = system.order.iter().find_map(|at| {
                let (mut frame, machine) = (self.runner.frame(*at, state), system.instances[*at].machine);
                if frame.all_hold(&machine.invariants).is_none() {
                    return Some(CONTEXT.to_owned());
                }
                let position = machine.assertions.iter().position(|own| frame.holds(own) != Some(true))?;
                Some(if *at == ROOT { format!("assertion{}", position + 1) } else { CONTEXT.to_owned() })
            });
            fault.map(|fault| self.report(fault)).is_none()
        });
        states
    }

    /// Of a machine that may have run, only the invariant is known.
    fn initialise(&mut self, mut states: Vec<State>) {
        for &at in &self.system.order {
            if self.system.may_have_run(at) {
                states = self.any_state(at, states);
                // Nothing may keep an invariant about a machine that has run on its own, so a reader may doubt it.
                // Nor was it proved for a set that an includer has narrowed.
                if self.system.constrains_outsider(at) || self.system.reaches_set_argument(at) {
                    self.runner.is_exhaustive.set(false);
                }
            } else if let Some(body) = &self.system.instances[at].machine.initialisation {
                let Some(ends) = each(&states, |state| self.runner.run(at, body, self.runner.frame(at, state))) else {
                    return self.report(INITIALISATION);
                };
                states = self.sample(ends.into_iter().map(|end| end.cells).collect());
            }
        }
        states.iter().for_each(|state| self.judge(INITIALISATION, state));
    }

    fn steps(&mut self, states: &[State]) {
        for callee in self.system.operations(ROOT, "") {
            let (at, operation, mut ends) = (callee.instance, callee.operation, BTreeSet::new());
            for state in states {
                let mut choices = vec![Vec::new()];
                for input in &operation.inputs {
                    let values = self.values(at, input, &mut self.runner.frame(at, state));
                    let longer =
                        |own: &State| values.iter().map(|value| [own, &[value.clone()][..]].concat()).collect();
                    choices = choices.iter().flat_map::<Vec<_>, _>(longer).collect();
                }
                let found = each(choices, |arguments| {
                    let mut frame = self.runner.enter(&callee, state, arguments);
                    let is_enabled = frame.all_hold(&operation.precondition)?;
                    each(is_enabled.then_some(frame), |frame| self.runner.run(at, &operation.body, frame))
                });
                match found {
                    Some(found) => ends.extend(found.into_iter().map(|end| end.cells)),
                    None => self.report(&callee.name),
                }
            }
            ends.iter().filter(|end| !states.contains(end)).for_each(|end| self.judge(&callee.name, end));
        }
    }

    fn judge(&mut self, step: &str, end: &State) {
        // The reader warns that it does not assume such an invariant, so it need not keep it.
        let is_assumed = |at: &usize| !(self.system.may_have_run(*at) && self.system.reaches_set_argument(*at));
        if (ROOT + 1..self.system.instances.len()).filter(is_assumed).any(|at| self.invariant(at, end) != Some(true)) {
            self.report(step);
        }
        let mut frame = self.runner.frame(ROOT, end);
        for (position, conjunct) in self.system.instances[ROOT].machine.invariants.iter().enumerate() {
            if frame.holds(conjunct) != Some(true) {
                self.report(format!("{step}/inv{}", position + 1));
            }
        }
    }
}
