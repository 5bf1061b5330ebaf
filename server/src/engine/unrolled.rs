//! A machine unrolled: each step has its own copy of what it changes, so that a run is a model of one problem. The
//! constants are as open as the assertions leave them.

use setspec_language::{Expr, Machine, Specification, Transition, Variable};
use setspec_solver::{Model, Problem, Sort, Term, Value, Var};

#[derive(Clone)]
pub struct Unrolled<'m> {
    pub machine: &'m Machine,
    pub problem: Problem,
    /// The first is the start.
    pub stages: Vec<Stage>,
}

#[derive(Clone)]
pub struct Stage {
    options: Vec<Alternative>,
    /// The state after it.
    state: Vec<Term>,
}

/// An operation that a stage may be, and the variable that says whether it is. Without one, it always is.
#[derive(Clone, Default)]
struct Alternative {
    operation: Option<usize>,
    taken: Option<Var>,
    parameters: Vec<Variable>,
    outputs: Vec<Variable>,
}

/// A step's arguments and outputs, and the state after it.
pub type StepValues = [Vec<Option<Value>>; 3];

impl<'m> Unrolled<'m> {
    /// A first state, of which nothing is asserted yet.
    pub fn new(spec: &Specification, machine: &'m Machine) -> Self {
        let mut problem = Problem::new(machine.constants.iter().map(|own| own.var.clone()).collect(), Vec::new());
        problem.infinite_sets = spec.infinite_sets;
        let mut unrolled = Self { machine, problem, stages: Vec::new() };
        unrolled.push(vec![Alternative::default()], machine.state(0));
        unrolled
    }

    /// Under the axioms, from an initial state or else from any that meets the invariants.
    pub fn started(spec: &Specification, machine: &'m Machine, from_init: bool) -> Result<Self, String> {
        let mut unrolled = Self::new(spec, machine);
        let start = unrolled.start(from_init)?;
        unrolled.demand(machine.axioms.iter().map(|axiom| &axiom.expr).chain(&start).map(|own| own.term().clone()));
        Ok(unrolled)
    }

    /// What `init` or else the invariants say of the first state. The error is a plain clause.
    pub fn start(&self, from_init: bool) -> Result<Vec<Expr>, String> {
        let machine = self.machine;
        if !from_init {
            return Ok(machine.invariants.iter().map(|own| machine.in_state(&own.expr, &machine.state(0))).collect());
        }
        machine.start().map(|start| start.conjuncts).ok_or_else(|| {
            let unsupported = machine.init.as_ref().and_then(|init| init.unsupported.clone());
            unsupported.unwrap_or_else(|| "the machine has no `init` that can be used".to_owned())
        })
    }

    pub fn state(&self) -> &[Term] {
        self.stages.last().map_or(&[], |stage| &stage.state)
    }

    pub fn demand(&mut self, terms: impl IntoIterator<Item = Term>) {
        self.problem.assertions.extend(terms);
    }

    /// A formula without primes, read in the last state.
    pub fn now(&self, formula: &Expr) -> Expr {
        self.machine.in_state(formula, self.state())
    }

    /// Adds a stage for one operation, and leaves it to the caller to assert its conjuncts. The error is a plain clause.
    pub fn enter(&mut self, operation: usize) -> Result<Transition, String> {
        let step = self.transition(operation)?;
        let (parameters, outputs) = (step.parameters.clone(), step.outputs.clone());
        self.push(
            vec![Alternative { operation: Some(operation), taken: None, parameters, outputs }],
            step.after.clone(),
        );
        Ok(step)
    }

    /// Adds a step of one operation, and gives its parameters.
    pub fn step(&mut self, operation: usize) -> Result<Vec<Variable>, String> {
        let step = self.enter(operation)?;
        self.demand(step.conjuncts.iter().map(|conjunct| conjunct.term().clone()));
        Ok(step.parameters)
    }

    /// Adds a step of any operation.
    pub fn any_step(&mut self) {
        let number = self.stages.len();
        let transitions: Vec<_> =
            (0..self.machine.operations.len()).filter_map(|own| Some((own, self.transition(own).ok()?))).collect();
        let mut state = self.state().to_vec();
        for (_, transition) in &transitions {
            for ((merged, after), before) in state.iter_mut().zip(&transition.after).zip(self.state()) {
                if after != before {
                    *merged = after.clone();
                }
            }
        }
        let (mut options, mut effects) = (Vec::new(), Vec::new());
        for (position, Transition { parameters, outputs, mut conjuncts, after, is_matched, .. }) in transitions {
            // Past a step that the level above cannot match, its state means nothing.
            conjuncts.extend(is_matched);
            let taken = Var::new(format!("@taken@{number}"), position as u32, Sort::Bool);
            let unchanged =
                state.iter().zip(&after).filter(|(merged, own)| merged != own).map(|(merged, own)| merged.equals(own));
            effects.push(
                Term::var(&taken).implies(&Term::all(conjuncts.iter().map(|own| own.term().clone()).chain(unchanged))),
            );
            options.push(Alternative { operation: Some(position), taken: Some(taken), parameters, outputs });
        }
        self.demand(
            effects.into_iter().chain([Term::any(options.iter().flat_map(|option| &option.taken).map(Term::var))]),
        );
        self.push(options, state);
    }

    fn transition(&self, position: usize) -> Result<Transition, String> {
        let operation = self.machine.operations.get(position).ok_or("one of its operations has errors")?;
        operation
            .unsupported
            .clone()
            .map_or_else(|| Ok(self.machine.step(operation, self.state(), self.stages.len())), Err)
    }

    fn push(&mut self, options: Vec<Alternative>, state: Vec<Term>) {
        let own = options.iter().flat_map(|option| option.parameters.iter().chain(&option.outputs)).map(|own| &own.var);
        let new_state = state.iter().filter(|term| !self.state().contains(term)).filter_map(Term::as_var);
        let new: indexmap::IndexSet<_> = own.chain(new_state).cloned().collect();
        self.problem.variables.extend(new);
        self.stages.push(Stage { options, state });
    }
}

impl Stage {
    /// The operation that it is in a model, and those values that the model has.
    pub fn read(&self, model: &Model) -> Option<(Option<usize>, StepValues)> {
        let is_taken = |taken: &Var| model.value(taken) == Some(&Value::Bool(true));
        let option = self.options.iter().find(|option| option.taken.as_ref().is_none_or(is_taken))?;
        let values = |variables: &[Variable]| variables.iter().map(|own| model.value(&own.var).cloned()).collect();
        let state = self.state.iter().map(|term| model.value(term.as_var()?).cloned()).collect();
        Some((option.operation, [values(&option.parameters), values(&option.outputs), state]))
    }
}
