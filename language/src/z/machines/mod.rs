//! From a theory to its results, its warnings, and the machines that the simulator runs.

mod definedness;
mod roles;
mod steps;
mod view;
mod warnings;

use definedness::Definedness;
use view::View;

use super::theory::{Named, Theory};
use crate::Specification;
use crate::spec::Context;

pub(super) fn fill(mut theory: Theory, spec: &mut Specification) {
    let (schemas, mut definedness) = (std::mem::take(&mut theory.schemas), Definedness::default());
    for section in 0..theory.sections.len() {
        let (context, sees) = (theory.context(section), theory.sections[section].sees.clone());
        let visible: Vec<_> = (0..schemas.len()).filter(|own| sees.contains(&schemas[*own].section)).collect();
        let own: Vec<_> = visible.iter().copied().filter(|own| schemas[*own].section == section).collect();
        let (states, span) = (roles::states(&schemas, &own, &visible), theory.sections[section].span);
        let state_of =
            |own: &usize| states.iter().position(|state| state.inits.contains(own) || state.operations.contains(own));
        for &position in own.iter().filter(|own| state_of(own).is_none()) {
            let Named { name, span, schema, .. } = &schemas[position];
            let (schema, mut claims) = definedness.reduced(schema.clone());
            let context = Context { rests_on: [&*context.rests_on, &claims].concat(), ..context.clone() };
            claims.extend(theory.claim_defined(name, *span, &schema, context.into()));
            definedness.record(position, claims);
        }
        let view = |state| View::new(&schemas, state, context.clone(), &definedness, theory.lacks_schemas);
        let mut views: Vec<_> = states.iter().map(view).collect();
        // A warning on a part comes before those that it makes needless.
        let mut suspicions = vec![warnings::contradictory_axioms(&context, span)];
        for (position, state) in own.iter().filter_map(|own| Some((*own, state_of(own)?))) {
            suspicions.extend(views[state].add_step(position, &mut theory, &mut definedness));
        }
        views.into_iter().for_each(|view| view.finish(spec));
        spec.suspicions.push((span, suspicions));
    }
    spec.claims = theory.claims;
}
