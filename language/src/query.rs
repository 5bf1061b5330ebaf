//! The formulas behind one result, and the problems that they put to the solver.

use std::sync::Arc;

use setspec_solver::{Op, Problem, Term, Value};

use crate::{Claim, ClaimKind, Condition, Expr, Formula, Machine, Operation, Variable};

/// One conjunct that a query assumes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hypothesis {
    /// The axiom, invariant, assertion or operation that it is part of; `None` for a lemma's or a find's own.
    pub label: Option<Arc<str>>,
    pub expr: Expr,
    /// It may be assumed only if these claims are proved, as an assertion only if it is proved itself. Positions in
    /// [`Machine::claims`].
    pub needs: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Query {
    /// What a model shows, in order: constants, state, parameters, then the changed variables with primes.
    pub variables: Vec<Variable>,
    pub hypotheses: Vec<Hypothesis>,
    /// To be proved first, in order. The first that has a counterexample makes the verdict `undefined`.
    pub conditions: Vec<Condition>,
    /// `None` for a find, whose formula is among the hypotheses, and where only the conditions are asked.
    pub goal: Option<Expr>,
    /// Part of the goal: an invariant does not hold in a state where it is ill defined.
    pub(crate) goal_conditions: Vec<Condition>,
    /// See [`Machine::incomplete`]. A model then makes the verdict `unknown`, with this reason.
    pub incomplete: Option<String>,
    infinite_sets: bool,
}

impl Query {
    /// A model is a counterexample, or a find's solution. Its assertions are the hypotheses, in order, and then the
    /// denial of the goal, if there is one.
    pub fn problem(&self) -> Problem {
        let goal = self.goal.as_ref().map(|goal| match self.goal_conditions.as_slice() {
            [] => goal.term().clone(),
            conditions => Term::all(conditions.iter().map(|own| &own.term).chain([goal.term()]).cloned()),
        });
        self.assuming(self.hypotheses.len(), goal)
    }

    /// A model shows that the condition can fail.
    pub fn condition_problem(&self, condition: &Condition) -> Problem {
        self.assuming(condition.assumes, Some(condition.term.clone()))
    }

    /// Whether each conjunct of the goal is itself a hypothesis that needs no claim, as an untouched invariant is.
    pub fn holds_by_identity(&self) -> bool {
        let is_assumed =
            |part: &Expr| self.hypotheses.iter().any(|own| own.needs.is_empty() && own.expr.term() == part.term());
        self.goal_conditions.is_empty()
            && self.goal.as_ref().is_some_and(|goal| goal.conjuncts().iter().all(is_assumed))
    }

    pub(crate) fn assuming(&self, count: usize, denied: Option<Term>) -> Problem {
        let assumed = self.hypotheses.iter().take(count).map(|hypothesis| hypothesis.expr.term().clone());
        let variables = self.variables.iter().map(|variable| variable.var.clone()).collect();
        let mut problem = Problem::new(variables, assumed.chain(denied.map(|term| term.negated())).collect());
        problem.infinite_sets = self.infinite_sets;
        problem
    }

    pub(crate) fn new(infinite_sets: bool) -> Self {
        Self { infinite_sets, ..Self::default() }
    }

    /// Shows the machine's constants, and assumes nothing yet.
    pub(crate) fn about(machine: &Machine, infinite_sets: bool) -> Self {
        Self {
            variables: machine.constants.clone(),
            incomplete: machine.incomplete.clone(),
            ..Self::new(infinite_sets)
        }
    }

    pub(crate) fn show_state(&mut self, machine: &Machine) {
        self.variables.extend(machine.variables.iter().map(|variable| variable.before.clone()));
    }

    pub(crate) fn assume(&mut self, label: Option<&Arc<str>>, expr: &Expr) {
        self.assume_given(label, expr, &[]);
    }

    pub(crate) fn assume_given(&mut self, label: Option<&Arc<str>>, expr: &Expr, needs: &[usize]) {
        let hypothesis = |expr| Hypothesis { label: label.cloned(), expr, needs: needs.to_vec() };
        self.hypotheses.extend(expr.conjuncts().into_iter().map(hypothesis));
    }

    pub(crate) fn assume_all<'f>(&mut self, formulas: impl IntoIterator<Item = &'f Formula>) {
        formulas.into_iter().for_each(|own| self.assume_given(Some(&own.name.text), &own.expr, &own.needs));
    }

    /// Asks that the formula be well defined under what is assumed so far, and then assumes it.
    pub(crate) fn check_and_assume(&mut self, label: Option<&Arc<str>>, expr: &Expr) {
        for expr in expr.conjuncts() {
            self.check(&expr);
            self.hypotheses.push(Hypothesis { label: label.cloned(), expr, needs: Vec::new() });
        }
    }

    pub(crate) fn check(&mut self, expr: &Expr) {
        let assumes = self.hypotheses.len();
        self.conditions.extend(expr.conditions(self.infinite_sets).into_iter().map(|own| Condition { assumes, ..own }));
    }

    /// Adds a claim's own variables and formulas.
    pub(crate) fn state_claim(&mut self, claim: &Claim, body: &Expr) {
        if let Some(context) = &claim.context {
            self.variables.extend(context.constants.iter().cloned());
            self.incomplete.clone_from(&context.incomplete);
            self.assume_all(&context.axioms);
        }
        self.variables.extend(claim.variables.iter().cloned());
        claim.hypotheses.iter().for_each(|hypothesis| self.check_and_assume(None, hypothesis));
        match claim.kind {
            ClaimKind::Find | ClaimKind::Goal => self.check_and_assume(None, body),
            ClaimKind::Lemma | ClaimKind::Assertion | ClaimKind::Preservation => self.aim_at(body),
            ClaimKind::Definition => {}
        }
    }

    /// Makes the formula the goal, with the left sides of its outer implications as hypotheses.
    pub(crate) fn aim_at(&mut self, formula: &Expr) {
        let mut goal = formula.clone();
        while let (Some(Op::Implies), [premise, conclusion]) = (goal.operator(), goal.parts().as_slice()) {
            self.check_and_assume(None, premise);
            goal = conclusion.clone();
        }
        self.check(&goal);
        self.goal = Some(goal);
    }

    /// Of a step that has not ended, neither the outputs nor the state after it are known.
    pub(crate) fn show_step(&mut self, machine: &Machine, operation: &Operation, is_init: bool, has_ended: bool) {
        let (open, specified) = operation.refinement.as_ref().map_or((&[][..], &[][..]), |own| (&own.open, &own.shown));
        self.variables.extend(operation.parameters.iter().chain(&operation.locals).cloned());
        if has_ended {
            let changed = operation.changed.iter().filter(|own| !is_init && !open.contains(own));
            let after = changed.filter_map(|own| Some(&machine.variables.get(*own)?.after));
            self.variables.extend(after.chain(&operation.outputs).chain(specified).cloned());
        }
    }

    /// A proof by contradiction has contradictory hypotheses on purpose.
    pub(crate) fn aims_at_false(&self) -> bool {
        self.goal.as_ref().is_some_and(|goal| goal.term().as_constant() == Some(&Value::Bool(false)))
    }
}
