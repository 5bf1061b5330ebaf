//! A whole run as one problem for the solver, in which the constants are as open as the axioms leave them.

use std::sync::Arc;

use setspec_language::{Expr, Transition, Variable};
use setspec_solver::{Budget, Model, Problem, Term, Value, Var, evaluate, shrink, solve};

use super::animator::{Animator, NICETY, found};
use super::{Found, Moment, has_value};

#[derive(Clone)]
pub struct Unrolled<'a> {
    animator: &'a Animator<'a>,
    pub problem: Problem,
    /// The first is the start.
    stages: Vec<Stage>,
}

#[derive(Clone)]
struct Stage {
    options: Vec<Alternative>,
    state: Vec<Term>,
}

/// An operation that a stage may be, and the condition under which it is.
#[derive(Clone)]
struct Alternative {
    operation: Option<usize>,
    taken: Term,
    parameters: Vec<Variable>,
    outputs: Vec<Variable>,
}

impl<'a> Unrolled<'a> {
    /// `None` where the machine has no usable `init`.
    pub fn from_init(animator: &'a Animator<'a>) -> Option<Self> {
        let start = animator.machine.start()?;
        Some(Self::starting(animator, &start.conjuncts))
    }

    /// From any state that meets the invariants.
    pub fn from_anywhere(animator: &'a Animator<'a>) -> Self {
        let machine = animator.machine;
        let state = machine.state(0);
        let invariants: Vec<_> = machine.invariants.iter().map(|own| machine.in_state(&own.expr, &state)).collect();
        Self::starting(animator, &invariants)
    }

    fn starting(animator: &'a Animator<'a>, conjuncts: &[Expr]) -> Self {
        let machine = animator.machine;
        let assertions = machine.axioms.iter().map(|axiom| &axiom.expr).chain(conjuncts).map(|own| own.term().clone());
        let constants = machine.constants.iter().map(|constant| constant.var.clone()).collect();
        let mut unrolled =
            Self { animator, problem: animator.problem(constants, assertions.collect()), stages: Vec::new() };
        let start =
            Alternative { operation: None, taken: Term::truth(true), parameters: Vec::new(), outputs: Vec::new() };
        unrolled.push(vec![start], machine.state(0));
        unrolled
    }

    pub fn state(&self) -> &[Term] {
        self.stages.last().map_or(&[], |stage| &stage.state)
    }

    pub fn demand(&mut self, terms: impl IntoIterator<Item = Term>) {
        self.problem.assertions.extend(terms);
    }

    /// A formula without primes, read in the last state.
    pub fn now(&self, formula: &Expr) -> Term {
        self.animator.machine.in_state(formula, self.state()).term().clone()
    }

    /// That the last state has these values.
    pub fn has_state(&self, values: &[Value]) -> Vec<Term> {
        self.state().iter().zip(values).map(|(term, value)| has_value(term, value)).collect()
    }

    /// Adds a step of one operation, and gives its parameters.
    pub fn step(&mut self, position: usize) -> Vec<Variable> {
        let Some(transition) = self.transition(position) else {
            self.demand([Term::truth(false)]);
            return Vec::new();
        };
        let Transition { parameters, outputs, conjuncts, after, .. } = transition;
        self.demand(conjuncts.iter().map(|conjunct| conjunct.term().clone()));
        let only = Alternative {
            operation: Some(position),
            taken: Term::truth(true),
            parameters: parameters.clone(),
            outputs,
        };
        self.push(vec![only], after);
        parameters
    }

    /// Adds a step of any operation.
    pub fn any_step(&mut self) {
        let machine = self.animator.machine;
        let number = self.stages.len();
        let transitions: Vec<_> =
            (0..machine.operations.len()).filter_map(|own| Some((own, self.transition(own)?))).collect();
        let mut state = self.state().to_vec();
        for (_, transition) in &transitions {
            for ((merged, after), before) in state.iter_mut().zip(&transition.after).zip(self.state()) {
                if after != before {
                    *merged = after.clone();
                }
            }
        }
        let (mut options, mut effects) = (Vec::new(), Vec::new());
        for (position, Transition { parameters, outputs, conjuncts, after, .. }) in transitions {
            let taken = Term::var(&Var::new(format!("@taken@{number}"), position as u32, setspec_solver::Sort::Bool));
            let unchanged =
                state.iter().zip(&after).filter(|(merged, own)| merged != own).map(|(merged, own)| merged.equals(own));
            effects.push(taken.implies(&Term::all(conjuncts.iter().map(|own| own.term().clone()).chain(unchanged))));
            options.push(Alternative { operation: Some(position), taken, parameters, outputs });
        }
        self.demand(effects.into_iter().chain([Term::any(options.iter().map(|option| option.taken.clone()))]));
        self.push(options, state);
    }

    fn transition(&self, position: usize) -> Option<Transition> {
        let machine = self.animator.machine;
        let operation = machine.operations.get(position).filter(|operation| operation.unsupported.is_none())?;
        Some(machine.step(operation, self.state(), self.stages.len()))
    }

    fn push(&mut self, options: Vec<Alternative>, state: Vec<Term>) {
        let own = options.iter().flat_map(|option| option.parameters.iter().chain(&option.outputs)).map(|own| &own.var);
        let new_state = state.iter().filter(|term| !self.state().contains(term)).filter_map(Term::as_var);
        let new: indexmap::IndexSet<_> = own.chain(new_state).cloned().collect();
        self.problem.variables.extend(new);
        self.stages.push(Stage { options, state });
    }

    /// A run with small values.
    pub fn solve(&self, budget: &Budget) -> Found<Vec<Moment>> {
        match found(solve(&self.problem, budget)) {
            Found::Yes(model) => self.smallest_run(model, budget),
            Found::No => Found::No,
            Found::Unknown(reason) => Found::Unknown(reason),
        }
    }

    pub fn smallest_run(&self, model: Model, budget: &Budget) -> Found<Vec<Moment>> {
        let model = shrink(&self.problem, model, &budget.at_most(NICETY));
        self.moments(&model)
            .map_or_else(|| Found::Unknown("the solver left a variable without a value".to_owned()), Found::Yes)
    }

    fn moments(&self, model: &Model) -> Option<Vec<Moment>> {
        // Only variables are looked up, so no budget is needed, and the run is not lost to one that has just ended.
        let budget = Budget::unlimited();
        let value = |term: &Term| evaluate(term, model, &budget).ok();
        let values = |variables: &[Variable]| variables.iter().map(|own| value(&own.term())).collect::<Option<_>>();
        let constants = Arc::new(self.animator.constants_of(model));
        let moment = |stage: &Stage| {
            let option = stage.options.iter().find(|option| value(&option.taken) == Some(Value::Bool(true)))?;
            Some(Moment {
                constants: constants.clone(),
                operation: option.operation,
                arguments: values(&option.parameters)?,
                outputs: values(&option.outputs)?,
                state: stage.state.iter().map(value).collect::<Option<_>>()?,
            })
        };
        self.stages.iter().map(moment).collect()
    }
}
