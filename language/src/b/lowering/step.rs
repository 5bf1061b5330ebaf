//! The record of one operation as it is executed symbolically: what it assumes, must show, chooses and writes.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use setspec_solver::{Op, Sort, Term, Var};

use crate::b::declarations::Id;
use crate::{Check, Condition, Expr, Name, Operation, Span, Variable};

/// Variables of one name are told apart by their indices: those of the machine count from zero, those of a step and
/// bound ones from these. No index depends on a place, so that moving text changes no term.
pub(super) const STEP_INDICES: u32 = 1 << 24;

pub(super) type Changes = IndexMap<Id, Term>;

#[derive(Clone, Default)]
pub(super) struct Step {
    pub operation: Operation,
    /// The instance whose text is being executed.
    pub instance: usize,
    /// Inside another machine's text: the place in the root file that leads to it.
    pub site: Option<Span>,
    /// Whether the inner goals of linked machines are proved here.
    pub proves_linked: bool,
    /// The conditions of the branches that lead to this point.
    pub path: Vec<Term>,
    /// The parts of the body that come from the earlier sides of the `||`s round this point.
    pub siblings: Vec<Range<usize>>,
    /// Each write so far, with the value that it replaced.
    pub writes: Vec<(Id, Option<Term>)>,
    /// What stands for each name until it is first given a value.
    pub unset: FxHashMap<Id, Term>,
    pub substitutions: usize,
    pub namesakes: FxHashMap<Arc<str>, u32>,
}

pub(super) fn conditions_at(expr: &Expr, span: Span) -> Vec<Condition> {
    expr.conditions(true).into_iter().map(|condition| Condition { span, has_guard: false, ..condition }).collect()
}

impl Step {
    /// How often this name has been asked for before.
    fn count(&mut self, name: &str) -> u32 {
        let count = self.namesakes.entry(name.into()).or_default();
        *count += 1;
        *count - 1
    }

    /// `name`, then `name_2` and so on.
    fn numbered(&mut self, kind: &str, name: &str) -> String {
        match self.count(&format!("{kind} {name}")) {
            0 => name.to_owned(),
            earlier => format!("{name}_{}", earlier + 1),
        }
    }

    fn var(&mut self, name: &str, sort: Sort) -> Var {
        let name = name.replace('@', "_");
        let index = STEP_INDICES + self.count(&name);
        Var::new(name, index, sort)
    }

    pub(super) fn variable(&mut self, name: &str, span: Span, sort: Sort) -> Variable {
        Variable { name: Name::new(self.numbered("shown", name), span), var: self.var(name, sort) }
    }

    /// A new unknown that a counterexample shows.
    pub(super) fn shown(&mut self, name: &str, span: Span, sort: Sort) -> Term {
        let variable = self.variable(name, span, sort);
        let term = variable.term();
        self.operation.locals.push(variable);
        term
    }

    pub(super) fn hidden(&mut self, name: &str, sort: Sort) -> Term {
        let var = self.var(name, sort);
        self.operation.hidden.push(var.clone());
        Term::var(&var)
    }

    /// Whether the goals of the text that is being executed are proved here, and not in another machine's file.
    pub(super) fn has_goals(&self) -> bool {
        self.site.is_none() || self.proves_linked
    }

    /// Another machine's formulas have no place in this file, so they stand where it leads to them.
    fn on_path(&self, expr: Expr) -> Expr {
        let at_site = |span| {
            let conditions = if self.has_goals() { conditions_at(&expr, span) } else { Vec::new() };
            Expr::quoting(&expr, conditions, span)
        };
        let expr = self.site.map_or_else(|| expr.clone(), at_site);
        let span = expr.span();
        match self.path.is_empty() {
            true => expr,
            false => Expr::new(Op::Implies, [Expr::leaf(Term::all(self.path.clone()), span), expr], span),
        }
    }

    /// The step happens only where this holds, if it comes this way.
    pub(super) fn assume(&mut self, expr: Expr) {
        self.operation.body.push(self.on_path(expr));
    }

    pub(super) fn require_defined(&mut self, expr: &Expr) {
        if expr.is_partial() && self.has_goals() {
            let span = self.site.unwrap_or(expr.span());
            let holds = |operand: Expr| Expr::derived(Term::truth(true), [operand], Vec::new(), span);
            self.operation.body.push(holds(self.on_path(holds(expr.clone()))));
        }
    }

    /// Adds a goal. One side of `||` may not assume the guards of another.
    pub(super) fn require(&mut self, name: &str, failure: &str, goal: Expr) {
        let mut goal = self.on_path(goal);
        let (span, body) = (goal.span(), &self.operation.body);
        let assumes = self.siblings.iter().find(|range| !range.is_empty()).map_or(body.len(), |range| range.start);
        let is_own = |(index, _): &(usize, _)| !self.siblings.iter().any(|range| range.contains(index));
        let own: Vec<_> =
            body.iter().enumerate().skip(assumes).filter(is_own).map(|(_, part)| part.term().clone()).collect();
        if !own.is_empty() {
            goal = Expr::new(Op::Implies, [Expr::leaf(Term::all(own), span), goal], span);
        }
        let name = Name::new(self.numbered("check", name), span);
        self.operation.checks.push(Check { name, goal, assumes, failure: failure.into() });
    }
}
