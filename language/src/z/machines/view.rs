//! One state of a theory, as a machine and as claims.

use std::sync::Arc;

use super::definedness::Definedness;
use super::roles::{State, primed, says_all};
use super::steps::Step;
use super::warnings::Inquiry;
use crate::spec::{Context, Suspicion};
use crate::z::schema::Schema;
use crate::z::theory::{Named, Theory};
use crate::{Claim, ClaimKind, Formula, Machine, Name, Specification, StateVariable, SymbolKind};

pub(super) struct View<'t> {
    schemas: &'t [Named],
    state: &'t State,
    context: Context,
    /// Of the operations that no other schema uses, and the first initial schema. Other steps are claims.
    machine: Machine,
}

fn formula(named: &Named, trusted: bool) -> Formula {
    let (name, span) = (named.name.clone(), named.span);
    Formula { name, span, expr: named.schema.predicate(span), trusted, needs: Vec::new() }
}

impl<'t> View<'t> {
    pub fn new(
        schemas: &'t [Named],
        state: &'t State,
        mut context: Context,
        definedness: &Definedness,
        lacks_operations: bool,
    ) -> Self {
        context.rests_on.extend(state.parts.iter().chain(&state.invariants).flat_map(|own| definedness.claims(*own)));
        let parts: Vec<_> = state.parts.iter().map(|own| formula(&schemas[*own], true)).collect();
        let names: Vec<_> = parts.iter().map(|own| &*own.name.text).collect();
        let (place, span) = parts.first().map(|own| (own.name.span, own.span)).unwrap_or_default();
        let machine = Machine {
            name: Name::new(names.join("+"), place),
            span,
            constants: context.constants.clone(),
            axioms: context.axioms.clone(),
            variables: state.before.components.iter().map(|own| StateVariable::new(own.variable())).collect(),
            invariants: parts
                .into_iter()
                .chain(state.invariants.iter().map(|own| formula(&schemas[*own], false)))
                .collect(),
            lacks_operations,
            incomplete: context.incomplete.clone(),
            view_of: Some(context.rests_on.clone()),
            ..Machine::default()
        };
        Self { schemas, state, context, machine }
    }

    pub fn add_step(&mut self, position: usize, theory: &mut Theory, definedness: &mut Definedness) -> Vec<Suspicion> {
        let (schemas, state, named) = (self.schemas, self.state, &self.schemas[position]);
        let step =
            if state.inits.contains(&position) { Step::init(named, state) } else { Step::operation(named, state) };
        // An operation starts in a state that meets the invariants. An initial schema assumes nothing.
        let premises = if step.is_init { Vec::new() } else { self.machine.invariants.clone() };
        let (body, mut claims) = definedness.reduced(step.body());
        let has_machine = state.operations.iter().any(|own| !schemas[*own].is_used);
        match step.is_init {
            false if !named.is_used => self.machine.operations.push(step.as_operation(body.exprs(), claims)),
            true if has_machine && self.machine.init.is_none() => {
                self.machine.init = Some(step.as_operation(body.exprs(), claims))
            }
            _ => {
                let mut context = self.context.clone();
                context.axioms.extend(premises.iter().cloned());
                context.rests_on.append(&mut claims);
                let defined = theory.claim_defined(&named.name, named.span, &body, Arc::new(context.clone()));
                context.rests_on.extend(defined);
                if step.is_init || state.invariants.is_empty() && says_all(&step.schema, &state.before) {
                    definedness.record(position, context.rests_on.clone());
                }
                theory.claims.extend(self.preservation(&step, &body, context.into()));
            }
        }
        let premises = premises.iter().flat_map(|own| own.expr.conjuncts()).map(|own| own.term().clone()).collect();
        let places =
            step.schema.made_of.iter().map(|own| &schemas[*own]).chain([named]).map(|own| own.name.span).collect();
        Inquiry { step: &step, context: &self.context, premises, places }.suspicions()
    }

    fn preservation(&self, step: &Step, body: &Schema, context: Arc<Context>) -> Vec<Claim> {
        let Named { name, span, is_extended, .. } = step.named;
        // A frame that other schemas complete is not meant to keep anything by itself.
        if self.state.invariants.is_empty() || *is_extended && !step.unmentioned().is_empty() {
            return Vec::new();
        }
        let claim = |invariant: &Named| {
            let goal = if step.is_init { invariant.schema.clone() } else { primed(&invariant.schema) };
            let name = Name::new(format!("{}/{}", name.text, invariant.name.text), name.span);
            Claim {
                variables: body.components.iter().map(|own| own.variable()).collect(),
                hypotheses: body.exprs(),
                context: Some(context.clone()),
                ..Claim::new(ClaimKind::Preservation, name, *span, Ok(goal.predicate(invariant.span)))
            }
        };
        self.state.invariants.iter().map(|own| claim(&self.schemas[*own])).collect()
    }

    pub fn finish(self, spec: &mut Specification) {
        let State { parts, invariants, inits, operations, .. } = self.state;
        let roles = [
            (operations, SymbolKind::Operation),
            (inits, SymbolKind::Init),
            (invariants, SymbolKind::Invariant),
            (parts, SymbolKind::Machine),
        ];
        for (positions, kind) in roles {
            positions
                .iter()
                .filter_map(|own| self.schemas[*own].symbol)
                .for_each(|own| spec.index.symbol_mut(own).kind = kind);
        }
        spec.machines.extend(Some(self.machine).filter(|own| !own.operations.is_empty()));
    }
}
