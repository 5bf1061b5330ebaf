//! The local operations of an implementation, and the imported invariants that they and loops may assume.

use setspec_solver::{Op, Sort};

use super::Lowerer;
use super::step::{Changes, Mode};
use super::substitution::declarations;
use crate::b::declarations::{Id, Role};
use crate::b::syntax::{self, Action, Purpose};
use crate::spec::Style;
use crate::{Expr, Name, Operation, Span};

impl<'p> Lowerer<'p> {
    /// In a refinement, the invariants of the linked machines that mention these variables, read in the present state.
    pub(super) fn imported_invariants(&mut self, variables: &[Id]) -> Vec<Expr> {
        let var = |id: &Id| Some(self.machine.variables[*self.positions.get(id)?].before.var.clone());
        let state: Vec<_> = self.state().into_iter().filter_map(|(id, value)| Some((var(&id)?, value))).collect();
        let mentioned: Vec<_> = variables.iter().filter_map(var).filter(|_| self.levels.len() > 1).collect();
        let span = self.step.operation.name.span;
        let mut found = Vec::new();
        for (invariant, owner) in self.machine.invariants.iter().zip(&self.owners) {
            if !self.development.is_in_chain(*owner) && mentioned.iter().any(|var| invariant.expr.term().mentions(var))
            {
                self.step.operation.needs.extend(&invariant.needs);
                found.push(Expr::quoting(&invariant.expr.substitute(&state), Vec::new(), span));
            }
        }
        found
    }

    fn variables(&self) -> Vec<Id> {
        self.positions.keys().copied().collect()
    }

    /// A local operation is proved from the imported invariants, so a call owes them where they are not trusted.
    pub(super) fn enter_local_operation(&mut self, name: &syntax::Name, span: Span) {
        if self.step.proves_linked {
            let goal = Expr::new(Op::And, self.imported_invariants(&self.variables()), span);
            let failure = format!("can call `{}` where an imported invariant does not hold", name.text);
            self.step.require(&format!("state_for_{}", name.text), &failure, goal);
        }
        self.step.mode = Mode::Specification;
    }

    pub(super) fn local_operations(&mut self) -> Vec<Operation> {
        let operations = &self.level(0).machine.operations;
        let local = |body: &'p syntax::Operation| match body.purpose {
            Purpose::LocalBody(specification) => self.local_operation(&operations[specification], body),
            Purpose::Offered | Purpose::LocalSpecification => None,
        };
        operations.iter().filter_map(local).collect()
    }

    /// It assumes none of the implementation's invariants, and must change everything just as its specification does.
    fn local_operation(&mut self, specification: &syntax::Operation, body: &syntax::Operation) -> Option<Operation> {
        self.begin(Name::new(body.name.text.clone(), body.name.span), body.span);
        self.find(&specification.name).and(self.find(&body.name))?;
        let heading = self.heading(body);
        self.bind_heading(specification, &heading);
        self.imported_invariants(&self.variables()).into_iter().for_each(|own| self.step.assume(own));
        let mut specified = &specification.body;
        if let Action::Precondition(condition, inner) = &specified.action {
            let condition = self.formula(condition);
            self.step.assume(condition);
            specified = inner;
        }
        let is_tried = self.step.hidden("specification", Sort::Bool);
        self.isolated(|this| this.under(is_tried, |this| this.try_specification(specified)));
        let own = self.isolated(|this| this.execute(&body.body));
        self.state_effects(&own, body)?;

        let (mut above, theirs) = self.abstractly(|this| this.execute(specified));
        let outputs =
            self.outputs(body, &heading, &own).into_iter().zip(self.outputs(specification, &heading, &theirs));
        let mut results: Vec<_> = declarations(&body.outputs).into_iter().zip(outputs).collect();
        for id in own.keys().chain(theirs.keys().filter(|id| !own.contains_key(*id))) {
            let value = |changes: &Changes| changes.get(id).unwrap_or(&self.values[id]).clone();
            results
                .extend((self.development[*id].role == Role::Variable).then(|| (*id, (value(&own), value(&theirs)))));
        }
        for (id, (own, theirs)) in results {
            let declared = &self.development[id];
            let span = if self.text.text(declared.span) == &*declared.name { declared.span } else { body.name.span };
            self.demand_same(&mut above, &format!("{} (specified)", declared.name), [&own, &theirs], span);
        }
        above.refines = vec![Name::new(format!("LOCAL_OPERATIONS {}", body.name.text), specification.name.span)];
        self.machine.refine(
            &mut self.step.operation,
            above,
            Style { is_init: false, infinite_sets: true, splits_glue: false },
        );
        self.end()
    }

    /// The goals of the specification itself.
    fn try_specification(&mut self, specified: &syntax::Substitution) {
        let (mode, mark) = (std::mem::replace(&mut self.step.mode, Mode::Specification), self.step.writes.len());
        self.execute(specified);
        let changed: Vec<_> = self.step.writes[mark..].iter().map(|own| own.0).collect();
        let kept = self.imported_invariants(&changed);
        if !kept.is_empty() {
            let failure = "has a specification that can break an imported invariant";
            self.step.require("imported_invariants", failure, Expr::new(Op::And, kept, specified.span));
        }
        self.step.mode = mode;
    }
}
