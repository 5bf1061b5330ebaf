//! A short run of a machine that has no scenario to follow.
//!
//! Each step is by the operation that has happened least, among those that lead to a state not seen before.

use setspec_language::{Machine, Operation, Span, Specification, Transition};
use setspec_solver::{Budget, Model, Problem, Term, Value, evaluate};

use super::binding::{pinned_sizes, pinned_values};
use super::explain::Explanation;
use super::script::{NO_INIT, Stage};
use super::trace::{Failure, FailureKind, Step, Trace, constants, machine_given_types};
use super::{Doubt, Limits, Verdict, guarded, model_of, smallest};

const LONGEST_TOUR: usize = 12;

/// It has failed if there is no initial state, or if it breaks an invariant.
pub fn tour(spec: &Specification, machine: &Machine, limits: &Limits) -> Trace {
    let mut tour = Tour {
        spec,
        machine,
        limits,
        budget: limits.verdict_budget(),
        assumed: machine.axioms.iter().map(|axiom| axiom.expr.term().clone()).collect(),
        visited: Vec::new(),
        trace: Trace::empty(&machine.name.text, machine, Verdict::Passed),
    };
    if let Err(doubt) = guarded(|| tour.walk()).unwrap_or_else(|fault| Err(fault.into())) {
        (tour.trace.verdict, tour.trace.reason) = (Verdict::Unknown, Some(doubt.to_string()));
    }
    tour.trace
}

struct Tour<'a> {
    spec: &'a Specification,
    machine: &'a Machine,
    limits: &'a Limits,
    budget: Budget,
    /// The axioms and, once they are chosen, the constants' values.
    assumed: Vec<Term>,
    /// Each state so far, as constants.
    visited: Vec<Vec<Term>>,
    trace: Trace,
}

impl Tour<'_> {
    fn walk(&mut self) -> Result<(), Doubt> {
        self.start()?;
        let mut operations: Vec<_> = self.machine.operations.iter().filter(|own| own.unsupported.is_none()).collect();
        while self.trace.failure.is_none() && self.visited.len() <= LONGEST_TOUR {
            let taken =
                |name: &str| self.trace.steps.iter().filter(|own| own.operation.as_deref() == Some(name)).count();
            operations.sort_by_key(|operation| (taken(&operation.name.text), operation.span));
            if !self.step(&operations)? {
                break;
            }
        }
        Ok(())
    }

    fn start(&mut self) -> Result<(), Doubt> {
        let machine = self.machine;
        if let Some(reason) = &machine.incomplete {
            return Err(Doubt::Specification(reason.clone()));
        }
        let (init, start) =
            machine.init.as_ref().zip(machine.start()).ok_or(Doubt::Specification(NO_INIT.to_owned()))?;
        let Some(model) = self.solve(&start, Vec::new())? else {
            let explanation = Explanation::at(self.spec, init.span, "cannot hold together with the axioms");
            self.fail(FailureKind::Start, "there is no state to start from".to_owned(), init.name.span, explanation);
            return Ok(());
        };
        self.trace.constants = constants(self.spec, machine, &model);
        self.assumed.extend(pinned_values(machine.constants.iter().map(|constant| &constant.var), &model));
        self.assumed.extend(pinned_sizes(&machine_given_types(machine), &model));
        self.arrive(None, init.name.span, start, &model)
    }

    /// Whether one of the operations could be taken.
    fn step(&mut self, operations: &[&Operation]) -> Result<bool, Doubt> {
        let Some(state) = self.visited.last() else { return Ok(false) };
        for operation in operations {
            let step = self.machine.step(operation, state, self.visited.len());
            let is_new = |seen: &Vec<Term>| Term::all(step.after.iter().zip(seen).map(|(a, b)| a.equals(b))).negated();
            // An operation that changes nothing is still worth showing once.
            let is_first_use =
                || self.trace.steps.iter().all(|own| own.operation.as_deref() != Some(&operation.name.text));
            let novelty = match operation.changed.is_empty() && is_first_use() {
                true => Vec::new(),
                false => self.visited.iter().map(is_new).collect(),
            };
            if let Some(model) = self.solve(&step, novelty)? {
                return self.arrive(Some(operation), operation.name.span, step, &model).map(|()| true);
            }
        }
        Ok(false)
    }

    fn solve(&self, transition: &Transition, novelty: Vec<Term>) -> Result<Option<Model>, Doubt> {
        let named = self.machine.constants.iter().chain(&transition.parameters).chain(&transition.outputs);
        let variables = named.map(|own| &own.var).chain(transition.after.iter().filter_map(Term::as_var));
        let assertions = self.assumed.iter().chain(transition.conjuncts.iter().map(|conjunct| conjunct.term()));
        let mut problem = Problem::new(variables.cloned().collect(), assertions.cloned().chain(novelty).collect());
        problem.infinite_sets = self.spec.infinite_sets;
        Ok(model_of(&problem, &self.budget)?.map(|model| smallest(&problem, model, self.limits)))
    }

    fn arrive(
        &mut self,
        operation: Option<&Operation>,
        span: Span,
        step: Transition,
        model: &Model,
    ) -> Result<(), Doubt> {
        let stage = Stage { operation, span, parameters: step.parameters, outputs: step.outputs, state: step.after };
        let step = Step::new(self.spec, self.machine, &stage, "init", model);
        let state: Vec<_> = step.state.iter().map(|own| Term::constant(own.value.clone(), own.sort.clone())).collect();
        if state.len() != stage.state.len() {
            return Err(Doubt::Specification("a variable has a value that cannot be written down".to_owned()));
        }
        let message = |name: &str| format!("`{}` breaks the invariant `{name}`", step.label);
        let broken = self.machine.invariants.iter().find_map(|invariant| {
            let expr = self.machine.in_state(&invariant.expr, &stage.state);
            let is_false = evaluate(expr.term(), model, &self.budget) == Ok(Value::Bool(false));
            is_false.then(|| (message(&invariant.name.text), Explanation::of_falsehood(self.spec, &expr, model)))
        });
        if let Some((message, explanation)) = broken {
            self.fail(FailureKind::Invariant, message, span, explanation);
        }
        self.trace.steps.push(step);
        self.visited.push(state);
        Ok(())
    }

    fn fail(&mut self, kind: FailureKind, message: String, span: Span, explanation: Explanation) {
        self.trace.verdict = Verdict::Failed;
        self.trace.failure = Some(Failure { kind, message, span, explanation });
    }
}
