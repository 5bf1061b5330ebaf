//! The record of one operation as it is executed symbolically: what it assumes, must show, chooses and writes.

use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use setspec_solver::{Op, Sort, Term, Var};

use crate::b::declarations::Id;
use crate::b::syntax;
use crate::{Check, Condition, Expr, Name, Operation, Span, Variable};

/// Variables of one name are told apart by their indices: those of the machine count from zero, those of a step and
/// bound ones from these. No index depends on a place, so that moving text changes no term.
pub(super) const STEP_INDICES: u32 = 1 << 24;

pub(super) type Changes = IndexMap<Id, Term>;

/// What the text that is being executed is to the step.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Mode {
    #[default]
    Plain,
    /// An implementation's own, whose arithmetic must fit in a machine word.
    Code,
    /// That of a local operation, which may assign the variables of imported machines.
    Specification,
    /// The one that it refines. Its goals are proved where it is written, and its guards are goals here.
    Abstract,
}

#[derive(Clone, Default)]
pub(super) struct Step {
    pub operation: Operation,
    /// The instance whose text is being executed.
    pub instance: usize,
    /// Inside another machine's text: the place in the root file that leads to it.
    pub site: Option<Span>,
    /// Whether the inner goals of linked machines are proved here.
    pub proves_linked: bool,
    pub mode: Mode,
    /// The conditions of the branches that lead to this point.
    pub path: Vec<Term>,
    /// The parts of the body that come from the earlier sides of the `||`s round this point.
    pub siblings: Vec<Range<usize>>,
    /// Each write so far, with the value that it replaced.
    pub writes: Vec<(Id, Option<Term>)>,
    /// What stands for each name until it is first given a value.
    pub unset: FxHashMap<Id, Term>,
    /// All that have stood for such names. An abstract step cannot choose them.
    pub unset_values: Vec<Term>,
    /// The variables of the `ANY`s of an abstract step.
    pub chosen: Vec<Variable>,
    /// What WITNESS gives for those: the name, the path to it, and the value.
    pub witnesses: Vec<(syntax::Name, Vec<Term>, Term)>,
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

    /// Notes that a name has no value yet, and that this stands for it.
    pub(super) fn leave_unset(&mut self, id: Id, unknown: &Term) {
        self.unset.insert(id, unknown.clone());
        self.unset_values.push(unknown.clone());
    }

    /// Whether the goals of the text that is being executed are proved here, and not in another machine's file.
    pub(super) fn has_goals(&self) -> bool {
        self.mode != Mode::Abstract && (self.site.is_none() || self.proves_linked)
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

    /// How much of the body, from its start, a goal may assume here, and what else it may. One side of `||` may not
    /// assume the guards of another.
    fn context(&self) -> (usize, Vec<Term>) {
        let body = &self.operation.body;
        let assumes = self.siblings.iter().find(|range| !range.is_empty()).map_or(body.len(), |range| range.start);
        let is_own = |(index, _): &(usize, _)| !self.siblings.iter().any(|range| range.contains(index));
        (assumes, body.iter().enumerate().skip(assumes).filter(is_own).map(|(_, part)| part.term().clone()).collect())
    }

    /// All that a goal may assume here.
    pub(super) fn assumptions(&self) -> Term {
        let (assumes, own) = self.context();
        let body = self.operation.body[..assumes].iter().map(|own| own.term().clone());
        Term::all(body.chain(own).chain(self.path.iter().cloned()))
    }

    pub(super) fn require_in_word(&mut self, limits: Vec<Condition>) {
        let (assumes, own) = self.context();
        let premise = Term::all(own.into_iter().chain(self.path.iter().cloned()));
        let on_path = |limit: Condition| Condition { assumes, term: premise.implies(&limit.term), ..limit };
        self.operation.word_limits.extend(limits.into_iter().map(on_path));
    }

    /// Adds a goal.
    pub(super) fn require(&mut self, name: &str, failure: &str, goal: Expr) {
        let mut goal = self.on_path(goal);
        let (span, (assumes, own)) = (goal.span(), self.context());
        if !own.is_empty() {
            goal = Expr::new(Op::Implies, [Expr::leaf(Term::all(own), span), goal], span);
        }
        let name = Name::new(self.numbered("check", name), span);
        self.operation.checks.push(Check { name, goal, assumes, failure: failure.into() });
    }
}
