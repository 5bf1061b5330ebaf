//! A scenario as a run of its machine, with what that run must meet and where each part is written.

use setspec_language::{Condition, Expr, Machine, Scenario, ScenarioStep, Span, Specification};
use setspec_solver::{Op, Term, Var};

use super::unrolled::Unrolled;

pub struct Script<'s> {
    /// Its assertions are the facts.
    pub run: Unrolled<'s>,
    /// For each stage of the run, its line, and its operation unless it is the start.
    pub lines: Vec<(Span, Option<usize>)>,
    /// What a run meets, in the order of the scenario.
    pub facts: Vec<Fact>,
    /// What every run must meet, once it has met the facts so far.
    pub demands: Vec<Demand>,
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
        let (lines, facts, demands) = Default::default();
        let mut script = Self { run: Unrolled::new(spec, machine), lines, facts, demands };
        script.start(scenario)?;
        let mut outputs = Vec::new();
        for step in &scenario.steps {
            match step {
                ScenarioStep::Do { span, operation, arguments } => {
                    outputs = script.step(*span, *operation, arguments)?
                }
                ScenarioStep::Expect { span, expr } => {
                    let expr = script.run.now(expr).substitute(&outputs);
                    script.demand_defined(*span, &expr);
                    script.demand(*span, Requirement::Expect(expr));
                }
            }
        }
        Ok(script)
    }

    fn start(&mut self, scenario: &Scenario) -> Result<(), String> {
        self.run.machine.axioms.iter().for_each(|axiom| self.assume(&axiom.expr));
        scenario.with.iter().for_each(|with| self.check_and_assume(with.span(), with));
        let start = self.run.start(scenario.from.is_none())?;
        let span = scenario.from.as_ref().map_or(scenario.name.span, Expr::span);
        match &scenario.from {
            Some(from) => {
                start.iter().for_each(|invariant| self.assume(invariant));
                self.check_and_assume(span, &self.run.now(from));
            }
            None => start.iter().for_each(|conjunct| self.check_and_assume(span, conjunct)),
        }
        self.lines.push((span, None));
        Ok(())
    }

    /// Gives the step's own copy of each of the operation's outputs.
    fn step(&mut self, span: Span, operation: usize, arguments: &[Option<Expr>]) -> Result<Vec<(Var, Term)>, String> {
        let arguments: Vec<_> = arguments.iter().map(|own| Some(self.run.now(own.as_ref()?))).collect();
        let step = self.run.enter(operation)?;
        for (parameter, argument) in step.parameters.iter().zip(arguments) {
            let Some(argument) = argument else { continue };
            self.demand_defined(span, &argument);
            self.assume(&Expr::leaf(parameter.term().equals(argument.term()), argument.span()));
        }
        // The operation's own result covers only states that meet the invariants, and a run may leave them.
        step.conjuncts.iter().for_each(|conjunct| self.check_and_assume(span, conjunct));
        self.lines.push((span, Some(operation)));
        let outputs = self.run.machine.operations[operation].outputs.iter().zip(&step.outputs);
        Ok(outputs.map(|(output, copy)| (output.var.clone(), copy.term())).collect())
    }

    fn assume(&mut self, expr: &Expr) {
        for expr in conjuncts_through_definitions(expr) {
            self.run.demand([expr.term().clone()]);
            self.facts.push(Fact { expr, stage: self.lines.len() });
        }
    }

    fn check_and_assume(&mut self, span: Span, expr: &Expr) {
        self.demand_defined(span, expr);
        self.assume(expr);
    }

    fn demand_defined(&mut self, span: Span, expr: &Expr) {
        let conditions = expr.conditions(self.run.problem.infinite_sets);
        conditions.into_iter().for_each(|own| self.demand(span, Requirement::Defined(own)));
    }

    fn demand(&mut self, span: Span, requirement: Requirement) {
        self.demands.push(Demand { requirement, span, reached: self.lines.len(), assumes: self.facts.len() });
    }
}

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
