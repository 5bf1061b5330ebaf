//! An operation or an initial schema as a step of its state.

use rustc_hash::FxHashSet;
use setspec_logic::{Op, Term, Var};

use super::roles::{State, says_all};
use crate::expr::mentions_any;
use crate::z::schema::{Component, Conjunct, Schema};
use crate::z::theory::Named;
use crate::{Expr, Operation};

pub(super) struct Step<'t> {
    pub named: &'t Named,
    pub state: &'t State,
    /// That of an initial schema is about the plain variables.
    pub schema: Schema,
    pub is_init: bool,
}

/// The formula without these conjuncts, wherever it asserts them.
fn without(term: &Term, dropped: &[&Conjunct]) -> Term {
    match term.op() {
        _ if dropped.iter().any(|own| own.term() == term) => Term::truth(true),
        Op::And | Op::Or | Op::Exists(_) => {
            Term::new(term.op().clone(), term.args().iter().map(|own| without(own, dropped)))
        }
        _ => term.clone(),
    }
}

/// The variables of which each alternative of the formula says something.
fn always_mentioned(term: &Term) -> FxHashSet<Var> {
    let parts = term.args().iter().map(always_mentioned);
    match term.op() {
        Op::Or => parts.reduce(|common, own| &common & &own).unwrap_or_default(),
        Op::And | Op::Exists(_) => parts.flatten().filter(|var| !term.op().bound().contains(var)).collect(),
        _ => term.free_variables().into_iter().collect(),
    }
}

impl<'t> Step<'t> {
    pub fn operation(named: &'t Named, state: &'t State) -> Self {
        Self { named, state, schema: named.schema.clone(), is_init: false }
    }

    pub fn init(named: &'t Named, state: &'t State) -> Self {
        let is_primed = state.after.components.iter().all(|own| named.schema.component(&own.name.text).is_some());
        let earlier = |own: &Component| is_primed && state.before.component(&own.name.text).is_some();
        let schema = named.schema.clone().hiding(earlier, named.span).renamed(1, |name| {
            name.strip_suffix('\'').filter(|_| state.after.component(name).is_some()).unwrap_or(name).to_owned()
        });
        Self { named, state, schema, is_init: true }
    }

    /// The state that it arrives at.
    pub fn target(&self) -> &'t Schema {
        if self.is_init { &self.state.before } else { &self.state.after }
    }

    /// Whether the step chooses its value.
    pub fn is_result(&self, component: &Component) -> bool {
        component.has_stroke('\'')
            || component.has_stroke('!')
            || self.target().component(&component.name.text).is_some()
    }

    pub fn results(&self) -> Vec<Var> {
        self.schema.components.iter().filter(|own| self.is_result(own)).map(|own| own.var.clone()).collect()
    }

    /// What limits its results without being one of its own predicates.
    pub fn limits(&self) -> Vec<&Conjunct> {
        let results = self.results();
        let is_about_result =
            |own: &Conjunct| own.term().args().first().and_then(Term::as_var).is_some_and(|var| results.contains(var));
        let declared = self.schema.conjuncts.iter().filter(|own| own.is_declaration && is_about_result(own));
        let is_variable = |own: &&Conjunct| mentions_any(own.term(), &results);
        self.target()
            .conjuncts
            .iter()
            .filter(is_variable)
            .chain(declared.filter(|own| !self.target().says(own.term())))
            .collect()
    }

    pub fn own_predicate(&self) -> Term {
        without(&Term::all(self.schema.conjuncts.iter().map(|own| own.term().clone())), &self.limits())
    }

    /// The variables of the state after it of which its own predicates say nothing.
    pub fn unmentioned(&self) -> Vec<&'t Component> {
        let mentioned = always_mentioned(&self.own_predicate());
        self.target().components.iter().filter(|component| !mentioned.contains(&component.var)).collect()
    }

    /// What it adds to the state before it. The state is shown to be well defined once, and not again in each step.
    pub fn body(&self) -> Schema {
        let has_target = says_all(&self.schema, self.target());
        let own = self.schema.conjuncts.iter().filter(|own| self.is_init || !self.state.before.says(own.term()));
        let part = |own: &Conjunct| match has_target && own.expr.is_partial() && self.target().says(own.term()) {
            true => Conjunct { expr: Expr::quoting(&own.expr, Vec::new(), own.expr.span()), ..own.clone() },
            false => own.clone(),
        };
        Schema { conjuncts: own.map(part).collect(), ..self.schema.clone() }
    }

    pub fn as_operation(&self, body: Vec<Expr>, rests_on: Vec<usize>) -> Operation {
        let (name, span) = (self.named.name.clone(), self.named.span);
        let changed = (0..self.state.before.components.len()).collect();
        let mut operation = Operation { name, span, body, changed, rests_on, ..Operation::default() };
        let is_state = |own: &Component| {
            [&self.state.before, &self.state.after].iter().any(|state| state.component(&own.name.text).is_some())
        };
        for own in self.schema.components.iter().filter(|own| !is_state(own)) {
            match (own.has_stroke('!'), self.is_result(own) || self.is_init) {
                (true, _) => operation.outputs.push(own.variable()),
                (_, true) => operation.locals.push(own.variable()),
                _ => operation.parameters.push(own.variable()),
            }
        }
        operation
    }
}
