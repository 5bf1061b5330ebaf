//! A machine's formulas on numbered states, for scenarios, simulation and bounded search.
//!
//! A state is one term for each of the machine's variables: a numbered variable, or a value that is known.

use setspec_solver::{Term, Var};

use super::items::numbered;
use crate::{Expr, Machine, Operation, Variable};

/// One step, or the start, with variables of its own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transition {
    pub parameters: Vec<Variable>,
    pub outputs: Vec<Variable>,
    /// The step happens where all these hold, read left to right.
    pub conjuncts: Vec<Expr>,
    /// The state after it. What is unchanged is the very term that it was before.
    pub after: Vec<Term>,
    /// In a refinement, that the machine above can match the step, apart from the glue that has results of its own.
    pub is_matched: Option<Expr>,
}

impl Machine {
    /// The state with this number, about which nothing is known.
    pub fn state(&self, number: usize) -> Vec<Term> {
        self.variables.iter().map(|variable| variable.before.at(number).term()).collect()
    }

    /// An invariant, an `expect` or any other formula without primes, read in a state.
    pub fn in_state(&self, expr: &Expr, state: &[Term]) -> Expr {
        expr.substitute(&self.reading(state))
    }

    /// The start, into state 0. `None` where `init` has errors or is unsupported.
    pub fn start(&self) -> Option<Transition> {
        let init = self.init.as_ref().filter(|init| init.unsupported.is_none())?;
        let state = self.state(0);
        Some(transition(init, self.reading(&state), state, 0))
    }

    /// A step from `before` into the state with this number, which must not be in use yet.
    pub fn step(&self, operation: &Operation, before: &[Term], number: usize) -> Transition {
        let (mut replacements, mut after) = (self.reading(before), before.to_vec());
        for &position in &operation.changed {
            if let (Some(variable), Some(term)) = (self.variables.get(position), after.get_mut(position)) {
                *term = variable.before.at(number).term();
                replacements.push((variable.after.var.clone(), term.clone()));
            }
        }
        transition(operation, replacements, after, number)
    }

    fn reading(&self, state: &[Term]) -> Vec<(Var, Term)> {
        self.variables.iter().map(|variable| variable.before.var.clone()).zip(state.iter().cloned()).collect()
    }
}

fn transition(
    operation: &Operation,
    mut replacements: Vec<(Var, Term)>,
    after: Vec<Term>,
    number: usize,
) -> Transition {
    let named = [&operation.parameters, &operation.outputs, &operation.locals].into_iter().flatten();
    let own = named.map(|variable| &variable.var).chain(&operation.hidden);
    replacements.extend(own.map(|var| (var.clone(), Term::var(&numbered(var, number)))));
    let copies = |variables: &[Variable]| variables.iter().map(|variable| variable.at(number)).collect();
    let conjuncts = operation.body.iter().flat_map(Expr::conjuncts).map(|own| own.substitute(&replacements)).collect();
    let is_matched = operation.refinement.as_ref().and_then(|own| Some(own.goal.as_ref()?.substitute(&replacements)));
    let (parameters, outputs) = (copies(&operation.parameters), copies(&operation.outputs));
    Transition { parameters, outputs, conjuncts, after, is_matched }
}
