//! From a theory to its results, its warnings, and the machines that the simulator runs.

mod definedness;
mod roles;
mod steps;
mod view;
mod warnings;

use definedness::Definedness;
use roles::is_invariant;
use view::View;

use super::theory::{Named, Theory};
use crate::spec::Context;
use crate::{Diagnostic, Name, Specification};

pub(super) fn fill(mut theory: Theory, spec: &mut Specification) {
    let (schemas, mut definedness) = (std::mem::take(&mut theory.schemas), Definedness::default());
    let (mut checked, mut has_operations) = (Vec::new(), false);
    for section in 0..theory.sections.len() {
        let (context, sees) = (theory.context(section), theory.sections[section].sees.clone());
        let visible: Vec<_> = (0..schemas.len()).filter(|own| sees.contains(&schemas[*own].section)).collect();
        let own: Vec<_> = visible.iter().copied().filter(|own| schemas[*own].section == section).collect();
        let (states, span) = (roles::states(&schemas, &own, &visible), theory.sections[section].span);
        for state in &states {
            has_operations = true;
            let is_part = |own: &&usize| roles::says_all(&state.before, &schemas[**own].schema);
            checked.extend(state.invariants.iter().chain(visible.iter().filter(is_part)).copied());
        }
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
    let is_unchecked =
        |(position, own): &(usize, &Named)| !own.is_used && !checked.contains(position) && is_invariant(&own.name.text);
    let unchecked = schemas.iter().enumerate().filter(is_unchecked).filter(|_| has_operations);
    let generic = theory.generic_schemas.iter().filter(|own| is_invariant(&own.text));
    spec.diagnostics.extend(unchecked.map(|(_, own)| &own.name).chain(generic).map(unchecked_invariant));
    spec.claims = theory.claims;
}

fn unchecked_invariant(name: &Name) -> Diagnostic {
    let message = format!("No operation is checked against `{}`, although it is named like an invariant.", name.text);
    Diagnostic::warning(name.span, "Invariant not checked", message)
        .with_hint("An invariant includes the state schema, has no other components, and is not generic.")
}
