//! A test oracle: it runs a machine on concrete values at small sizes, and finds the steps that break it.
//!
//! It shares the parser and the type checker with the product, and nothing of the lowering or the solver.

mod evaluate;
mod execute;
mod mutation;
mod search;
mod value;

use std::collections::{BTreeMap, BTreeSet};

use execute::ids;
use value::{Outcome, Stop, Value};

use super::declarations::{Development, Id, ROOT, Role};
use super::syntax::{Action, Formula, LinkKind, Machine, Operation};
use crate::types::Types;

type State = BTreeMap<Id, Value>;

/// A step's name, and the position of the conjunct of the invariant that it breaks; `None` for any other fault.
/// An assertion's fault has no step.
type Fault = (Option<String>, Option<usize>);

const FUEL_FOR_SEARCH: usize = 400_000;
const FUEL_FOR_STEP: usize = 50_000;

struct Oracle<'p> {
    development: &'p Development,
    types: Types,
    state: State,
    before: State,
    max_int: i64,
    min_int: i64,
    fuel: usize,
    /// What may still be spent on the whole machine.
    reserve: usize,
    /// Whether every state and step has been tried.
    is_exhaustive: bool,
    faults: BTreeSet<Fault>,
}

impl<'p> Oracle<'p> {
    fn explore(development: &'p Development, types: Types, reserve: usize) -> Self {
        let mut edges = development.instances.iter().flat_map(|instance| &instance.edges);
        let mut oracle = Self {
            development,
            types,
            state: State::new(),
            before: State::new(),
            max_int: i32::MAX.into(),
            min_int: i32::MIN.into(),
            fuel: FUEL_FOR_SEARCH,
            reserve,
            // A seen machine need not be in its first state.
            is_exhaustive: edges.all(|edge| edge.kind != LinkKind::Sees),
            faults: BTreeSet::new(),
        };
        let root = &development.instances[ROOT].text.machine;
        let mut bound = |name| oracle.value(root.preference(name)?).ok()?.int().ok();
        let bounds = (bound("MAXINT"), bound("MININT"));
        (oracle.max_int, oracle.min_int) = (bounds.0.unwrap_or(oracle.max_int), bounds.1.unwrap_or(oracle.min_int));
        let axioms = oracle.of_all(|machine| machine.constraints.iter().chain(&machine.properties));
        for constants in oracle.search(|role| matches!(role, Role::Constant | Role::Parameter), &axioms) {
            oracle.with(&constants, Self::states);
        }
        oracle
    }

    fn spend(&mut self, amount: usize) -> Outcome<()> {
        (self.fuel, self.reserve) = (self.fuel.saturating_sub(amount), self.reserve.saturating_sub(amount));
        self.is_exhaustive &= self.fuel > 0 && self.reserve > 0;
        (self.fuel > 0 && self.reserve > 0).then_some(()).ok_or(Stop::TooHard)
    }

    fn of_all<I: Iterator<Item = &'p Formula>>(&self, clause: impl Fn(&'p Machine) -> I) -> Vec<&'p Formula> {
        self.development
            .order()
            .into_iter()
            .flat_map(|position| clause(&self.development.instances[position].text.machine))
            .collect()
    }

    fn search(&mut self, wanted: fn(&Role) -> bool, conjuncts: &[&Formula]) -> Vec<State> {
        let all = (0..self.development.declarations.len()).map(Id);
        let ids: Vec<_> = all
            .filter(|id| wanted(&self.development[*id].role) && !self.development.arguments.contains_key(id))
            .collect();
        self.fuel = FUEL_FOR_SEARCH;
        let found = self.solutions(&ids, conjuncts, false);
        self.is_exhaustive &= found.is_ok();
        found.unwrap_or_default().into_iter().map(|values| ids.iter().copied().zip(values).collect()).collect()
    }

    /// Tries the states that can be reached, which a sample may miss, and those that merely meet the invariant.
    fn states(&mut self) {
        self.fuel = FUEL_FOR_SEARCH;
        let mut ways = Ok(vec![State::new()]);
        for position in self.development.order() {
            if let Some((_, body)) = &self.development.instances[position].text.machine.initialisation {
                ways = ways.and_then(|ways| self.then(ways, true, |this| this.run(body)));
            }
        }
        let mut waiting = self.judge("INITIALISATION", &State::new(), ways);
        let invariant = self.of_all(|machine| machine.invariant.iter());
        waiting.extend(self.search(|role| *role == Role::Variable, &invariant));
        let (mut waiting, mut seen) = (std::collections::VecDeque::from(waiting), BTreeSet::new());
        while let Some(state) = waiting.pop_front().filter(|_| self.reserve > 0) {
            if seen.insert(state.clone()) {
                waiting.extend(self.with(&state, |this| this.steps(&state)));
            }
        }
    }

    fn all_hold(&mut self, conjuncts: &[&Formula]) -> Outcome<bool> {
        conjuncts.iter().try_fold(true, |all, conjunct| Ok(all && self.holds(conjunct)?))
    }

    /// Returns the states that follow.
    fn steps(&mut self, state: &State) -> Vec<State> {
        let root = &self.development.instances[ROOT].text;
        self.fuel = FUEL_FOR_STEP;
        let assumed = self.all_hold(&self.of_all(|machine| machine.invariant.iter()));
        let asserted = assumed.and_then(|_| self.all_hold(&self.of_all(|machine| machine.assertions.iter())));
        if assumed != Ok(true) || asserted != Ok(true) {
            self.is_exhaustive &= assumed == Ok(false);
            let own: Vec<_> = root.machine.assertions.iter().collect();
            if assumed == Ok(true) && matches!(self.all_hold(&own), Ok(false) | Err(Stop::Fault)) {
                self.faults.insert((None, None));
            }
            return Vec::new();
        }
        let names = root.machine.operations.iter().map(|operation| &operation.name).chain(&root.promoted);
        let step = |name: &crate::b::syntax::Name| {
            self.fuel = FUEL_FOR_STEP;
            let Operation { inputs, body, .. } = self.operation(name);
            let ways = match &body.action {
                Action::Precondition(guard, body) => self.for_each(&ids(inputs), &guard.conjuncts(), body),
                _ => self.for_each(&ids(inputs), &[], body),
            };
            self.judge(&name.text, state, ways)
        };
        names.flat_map(step).collect()
    }

    fn judge(&mut self, step: &str, before: &State, ways: Outcome<Vec<State>>) -> Vec<State> {
        let mut states = Vec::new();
        match ways {
            Err(Stop::Fault) => _ = self.faults.insert((Some(step.to_owned()), None)),
            Err(Stop::TooHard) => self.is_exhaustive = false,
            Ok(_) => {}
        }
        for mut writes in ways.unwrap_or_default().into_iter().collect::<BTreeSet<_>>() {
            writes.retain(|id, _| self.development[*id].role == Role::Variable);
            for (position, conjunct) in self.development.instances[ROOT].text.machine.invariant.iter().enumerate() {
                self.fuel = FUEL_FOR_STEP;
                match self.with(&writes, |this| this.holds(conjunct)) {
                    Ok(true) => {}
                    Err(Stop::TooHard) => self.is_exhaustive = false,
                    _ => _ = self.faults.insert((Some(step.to_owned()), Some(position))),
                }
            }
            states.push(before.clone().into_iter().chain(writes).collect());
        }
        states
    }
}
