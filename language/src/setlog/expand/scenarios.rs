//! A scenario, as calls that hand the state on from one to the next.

use rustc_hash::FxHashMap;

use super::expander::{Expanded, Expander, Scope, Stop};
use crate::setlog::scenario::Scenario;
use crate::setlog::syntax::{Identity, Tree};
use crate::setlog::untyped::Formula;

impl Expander<'_> {
    /// In a goal the machine's names stand for the last state, unless the steps use them as variables of their own.
    pub(super) fn scenario(&mut self, chain: &Tree, scope: &mut Scope) -> Expanded {
        let scenario = Scenario::new(self.program, chain).map_err(|mistake| Stop::Broken(mistake.message))?;
        let level = self.bindings.level();
        let names = scenario.parameters.iter().chain(&scenario.variables);
        let mut state: FxHashMap<_, _> =
            names.clone().map(|name| (name, self.bindings.existential(name, level))).collect();
        let mut conjuncts = Vec::new();
        for step in &scenario.steps {
            let (mut args, mut next) = (Vec::new(), FxHashMap::default());
            for (name, value) in &step.arguments {
                let mut fresh = || self.bindings.existential(&name.clone().unwrap_or_else(|| "_".into()), level);
                let arg = match name.as_ref().map(|name| (state.get(name), scenario.changed_by(name))) {
                    Some((Some(current), _)) => current.clone(),
                    Some((_, Some(changed))) => next.entry(changed).or_insert_with(fresh).clone(),
                    _ => fresh(),
                };
                if let Some(value) = value {
                    let value = self.term(value, scope)?;
                    conjuncts.push(self.absorb(Formula::equal(true, &arg, &value))?);
                }
                args.push(arg);
            }
            conjuncts.push(self.call(&step.predicate.name, &args, true)?);
            state.extend(next);
        }
        let values = || scenario.steps.iter().flat_map(|step| &step.arguments).filter_map(|(_, value)| *value);
        let written: Vec<_> = values().flat_map(Tree::free_variables).collect();
        let is_in_goal = self.calls.is_empty();
        for name in names.filter(|name| is_in_goal && !written.contains(&Identity::free(name))) {
            let shown = self.variable(Identity::free(name), scope);
            conjuncts.push(self.absorb(Formula::equal(true, &shown, &state[name]))?);
        }
        Ok(Formula::all(conjuncts))
    }
}
