//! From a theory to its results, its warnings, and the machines that the simulator runs.

mod roles;
mod steps;
mod warnings;

use std::sync::Arc;

use roles::{State, primed, states};
use rustc_hash::FxHashMap;
use steps::Step;
use warnings::{Inquiry, contradictory_axioms};

use super::schema::{Conjunct, Schema};
use super::theory::{Named, Theory};
use crate::spec::{Context, Suspicion};
use crate::{Claim, ClaimKind, Formula, Machine, Name, Specification, StateVariable, SymbolKind};

pub(super) fn fill(mut theory: Theory, spec: &mut Specification) {
    let schemas = std::mem::take(&mut theory.schemas);
    let mut defined = FxHashMap::default();
    for section in 0..theory.sections.len() {
        let (context, sees) = (Arc::new(theory.context(section)), theory.sections[section].sees.clone());
        let visible: Vec<_> = (0..schemas.len()).filter(|own| sees.contains(&schemas[*own].section)).collect();
        let own: Vec<_> = visible.iter().copied().filter(|own| schemas[*own].section == section).collect();
        let (states, span) = (states(&schemas, &own, &visible), theory.sections[section].span);
        let is_step =
            |own: &usize| states.iter().any(|state| state.inits.contains(own) || state.operations.contains(own));
        for position in own.into_iter().filter(|own| !is_step(own)) {
            let Named { name, span, schema, .. } = &schemas[position];
            defined.extend(theory.claim_defined(name, *span, schema, context.clone()).map(|claim| (position, claim)));
        }
        let mut suspicions = Vec::new();
        for state in &states {
            let mut context = Context::clone(&context);
            context.rests_on.extend(state.parts.iter().chain(&state.invariants).filter_map(|own| defined.get(own)));
            let mut view = View { theory: &mut theory, schemas: &schemas, state, context };
            suspicions.extend(view.state_steps(spec));
        }
        // A warning on a part comes before those that it makes needless.
        suspicions.sort_by_key(|own| own.warning.span);
        suspicions.insert(0, contradictory_axioms(&context, span));
        spec.suspicions.push((span, suspicions));
    }
    spec.claims = theory.claims;
}

/// One state of the theory.
struct View<'t> {
    theory: &'t mut Theory,
    schemas: &'t [Named],
    state: &'t State,
    context: Context,
}

impl<'t> View<'t> {
    fn invariants(&self) -> impl Iterator<Item = &'t Named> + use<'t> {
        let schemas = self.schemas;
        self.state.invariants.iter().map(move |own| &schemas[*own])
    }

    /// An operation starts in a state that meets the invariants. An initial schema assumes nothing.
    fn premises(&self, step: &Step) -> Vec<&'t Conjunct> {
        let all = self.state.before.conjuncts.iter().chain(self.invariants().flat_map(|own| &own.schema.conjuncts));
        all.filter(|_| !step.is_init).collect()
    }

    /// The operations that no other schema uses make a machine, with the first initial schema. Other steps are claims.
    fn state_steps(&mut self, spec: &mut Specification) -> Vec<Suspicion> {
        let (schemas, state) = (self.schemas, self.state);
        let operations = state.operations.iter().map(|own| Step::operation(&schemas[*own], state));
        let steps: Vec<_> = operations.chain(state.inits.iter().map(|own| Step::init(&schemas[*own], state))).collect();
        let (mut machine, mut suspicions) = (self.machine(), Vec::new());
        for step in &steps {
            match step.is_init {
                false if !step.named.is_used => machine.operations.push(step.as_operation()),
                true if machine.init.is_none() && !machine.operations.is_empty() => {
                    machine.init = Some(step.as_operation())
                }
                _ => self.claim_step(step),
            }
            let premises = self.premises(step).into_iter().map(|own| own.term().clone()).collect();
            let parts = step.schema.made_of.iter().map(|own| &schemas[*own]);
            let places = parts.chain([step.named]).map(|own| own.name.span).collect();
            suspicions.extend(Inquiry { step, context: &self.context, premises, places }.suspicions());
        }
        let kinds =
            steps.iter().map(|own| (own.named, if own.is_init { SymbolKind::Init } else { SymbolKind::Operation }));
        let kinds = kinds.chain(self.invariants().map(|own| (own, SymbolKind::Invariant)));
        for (named, kind) in kinds.chain(state.parts.iter().map(|own| (&schemas[*own], SymbolKind::Machine))) {
            named.symbol.into_iter().for_each(|symbol| spec.index.symbol_mut(symbol).kind = kind);
        }
        spec.machines.extend(Some(machine).filter(|own| !own.operations.is_empty()));
        suspicions
    }

    fn machine(&self) -> Machine {
        let parts: Vec<_> = self.state.parts.iter().map(|own| &self.schemas[*own]).collect();
        let names: Vec<_> = parts.iter().map(|own| &*own.name.text).collect();
        let formula = |own: &Named, trusted| Formula {
            name: own.name.clone(),
            span: own.span,
            expr: own.schema.predicate(own.span),
            trusted,
            needs: Vec::new(),
        };
        let (place, span) = parts.first().map(|own| (own.name.span, own.span)).unwrap_or_default();
        Machine {
            name: Name::new(names.join("+"), place),
            span,
            constants: self.context.constants.clone(),
            axioms: self.context.axioms.clone(),
            variables: self.state.before.components.iter().map(|own| StateVariable::new(own.variable())).collect(),
            invariants: parts
                .iter()
                .map(|own| formula(own, true))
                .chain(self.invariants().map(|own| formula(own, false)))
                .collect(),
            lacks_operations: self.theory.lacks_schemas,
            incomplete: self.context.incomplete.clone(),
            view_of: Some(self.context.rests_on.clone()),
            ..Machine::default()
        }
    }

    fn claim_step(&mut self, step: &Step) {
        let (Named { name, span, is_extended, .. }, mut context) = (step.named, self.context.clone());
        let premise = |own: &Conjunct| Formula {
            name: self.schemas[self.state.parts[0]].name.clone(),
            span: *span,
            expr: own.expr.clone(),
            trusted: true,
            needs: Vec::new(),
        };
        context.axioms.extend(self.premises(step).into_iter().map(premise));
        let conjuncts = step.body().into_iter().map(|expr| Conjunct::new(expr, Default::default())).collect();
        let body = Schema { conjuncts, ..step.schema.clone() };
        let defined = self.theory.claim_defined(name, *span, &body, Arc::new(context.clone()));
        context.rests_on.extend(defined);
        // A frame that other schemas complete is not meant to keep anything by itself.
        if *is_extended && !step.unmentioned().is_empty() {
            return;
        }
        let context = Arc::new(context);
        for invariant in self.invariants() {
            let goal = if step.is_init { invariant.schema.clone() } else { primed(&invariant.schema) };
            let name = Name::new(format!("{}/{}", name.text, invariant.name.text), name.span);
            self.theory.claims.push(Claim {
                variables: body.components.iter().map(|own| own.variable()).collect(),
                hypotheses: body.exprs(),
                context: Some(context.clone()),
                ..Claim::new(ClaimKind::Preservation, name, *span, Ok(goal.predicate(invariant.span)))
            });
        }
    }
}
