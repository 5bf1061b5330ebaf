//! A scenario unrolled: each step has its own copy of what it changes, so that a run is a model of one conjunction.

use setspec_language::{Condition, Expr, Machine, Operation, Scenario, ScenarioStep, Span, Specification, Variable};
use setspec_solver::{Op, Problem, Term};

pub struct Script<'s> {
    pub machine: &'s Machine,
    /// The start, then each `do`.
    pub stages: Vec<Stage<'s>>,
    /// What a run meets, in the order of the scenario.
    pub facts: Vec<Fact>,
    /// What every run must meet, once it has met the facts so far.
    pub demands: Vec<Demand>,
    infinite_sets: bool,
}

pub struct Stage<'s> {
    /// `None` for the start.
    pub operation: Option<&'s Operation>,
    pub span: Span,
    pub parameters: Vec<Variable>,
    pub outputs: Vec<Variable>,
    /// The state after it.
    pub state: Vec<Term>,
}

pub struct Fact {
    pub expr: Expr,
    pub stage: usize,
}

pub struct Demand {
    pub requirement: Requirement,
    /// The scenario's line.
    pub span: Span,
    /// How many stages are complete.
    pub reached: usize,
    /// How many facts come before it.
    pub assumes: usize,
}

pub enum Requirement {
    Expect(Expr),
    Defined(Condition),
}

impl<'s> Script<'s> {
    /// The error is a plain clause on why the scenario cannot be run.
    pub fn new(spec: &Specification, machine: &'s Machine, scenario: &Scenario) -> Result<Self, String> {
        let infinite_sets = spec.infinite_sets;
        let mut script = Self { machine, stages: Vec::new(), facts: Vec::new(), demands: Vec::new(), infinite_sets };
        let mut state = script.start(scenario)?;
        for step in &scenario.steps {
            match step {
                ScenarioStep::Do { span, operation, arguments } => {
                    let operation = machine.operations.get(*operation).ok_or("one of its operations has errors")?;
                    state = script.step(*span, operation, arguments, &state)?;
                }
                ScenarioStep::Expect { span, expr } => {
                    let expr = machine.in_state(expr, &state);
                    script.demand_defined(*span, &expr);
                    script.demand(*span, Requirement::Expect(expr));
                }
            }
        }
        Ok(script)
    }

    fn start(&mut self, scenario: &Scenario) -> Result<Vec<Term>, String> {
        let machine = self.machine;
        machine.axioms.iter().for_each(|axiom| self.assume(&axiom.expr));
        scenario.with.iter().for_each(|with| self.check_and_assume(with.span(), with));
        let (span, state) = match &scenario.from {
            Some(from) => {
                let state = machine.state(0);
                machine.invariants.iter().for_each(|own| self.assume(&machine.in_state(&own.expr, &state)));
                self.check_and_assume(from.span(), &machine.in_state(from, &state));
                (from.span(), state)
            }
            None => {
                let start = machine.start().ok_or(NO_INIT)?;
                start.conjuncts.iter().for_each(|conjunct| self.check_and_assume(scenario.name.span, conjunct));
                (scenario.name.span, start.after)
            }
        };
        let (parameters, outputs) = Default::default();
        self.stages.push(Stage { operation: None, span, parameters, outputs, state: state.clone() });
        Ok(state)
    }

    fn step(
        &mut self,
        span: Span,
        operation: &'s Operation,
        arguments: &[Option<Expr>],
        before: &[Term],
    ) -> Result<Vec<Term>, String> {
        if let Some(reason) = &operation.unsupported {
            return Err(reason.clone());
        }
        let step = self.machine.step(operation, before, self.stages.len());
        for (parameter, argument) in step.parameters.iter().zip(arguments) {
            let Some(argument) = argument.as_ref().map(|own| self.machine.in_state(own, before)) else { continue };
            self.demand_defined(span, &argument);
            self.assume(&Expr::leaf(parameter.term().equals(argument.term()), argument.span()));
        }
        // The operation's own result covers only states that meet the invariants, and a run may leave them.
        step.conjuncts.iter().for_each(|conjunct| self.check_and_assume(span, conjunct));
        let (parameters, outputs, state) = (step.parameters, step.outputs, step.after.clone());
        self.stages.push(Stage { operation: Some(operation), span, parameters, outputs, state });
        Ok(step.after)
    }

    fn assume(&mut self, expr: &Expr) {
        let stage = self.stages.len();
        self.facts.extend(conjuncts_through_definitions(expr).into_iter().map(|expr| Fact { expr, stage }));
    }

    fn check_and_assume(&mut self, span: Span, expr: &Expr) {
        self.demand_defined(span, expr);
        self.assume(expr);
    }

    fn demand_defined(&mut self, span: Span, expr: &Expr) {
        expr.conditions(self.infinite_sets).into_iter().for_each(|own| self.demand(span, Requirement::Defined(own)));
    }

    fn demand(&mut self, span: Span, requirement: Requirement) {
        self.demands.push(Demand { requirement, span, reached: self.stages.len(), assumes: self.facts.len() });
    }

    /// Its assertions are the facts.
    pub fn problem(&self) -> Problem {
        let mut variables: Vec<_> = self.machine.constants.iter().map(|constant| constant.var.clone()).collect();
        let mut before: &[Term] = &[];
        for stage in &self.stages {
            variables.extend(stage.parameters.iter().chain(&stage.outputs).map(|own| own.var.clone()));
            let changed = stage.state.iter().enumerate().filter(|(position, term)| before.get(*position) != Some(term));
            variables.extend(changed.filter_map(|(_, term)| term.as_var()).cloned());
            before = &stage.state;
        }
        let mut problem = Problem::new(variables, self.facts.iter().map(|fact| fact.expr.term().clone()).collect());
        problem.infinite_sets = self.infinite_sets;
        problem
    }
}

pub const NO_INIT: &str = "the machine has no `init` that can be used";

/// A definition that stands for a conjunction is split too, so that the part that blocks a step can be named.
pub fn conjuncts_through_definitions(expr: &Expr) -> Vec<Expr> {
    if *expr.term().op() != Op::And {
        return vec![expr.clone()];
    }
    match (expr.operator(), expr.unfolded()) {
        (Some(_), _) => expr.parts().iter().flat_map(conjuncts_through_definitions).collect(),
        (None, Some(body)) => conjuncts_through_definitions(&body),
        (None, None) => vec![expr.clone()],
    }
}
