//! VALUES: an implementation gives the deferred sets and the concrete constants of its chain their values.

use super::{Checker, declared_twice};
use crate::Diagnostic;
use crate::b::declarations::{Id, Role};
use crate::b::syntax::{Formula, Header, Machine};
use crate::types::Ty;

impl Checker<'_> {
    /// A deferred set that is valued in its own file is never a type.
    pub(super) fn own_valued_sets(&mut self, machine: &mut Machine) {
        let all = std::mem::take(&mut machine.sets).into_iter();
        let valued: Vec<_>;
        (valued, machine.sets) = all.partition(|own| own.members.is_none() && machine.gives_value(&own.name.text));
        for mut set in valued {
            let (sort, ty) = (self.given_sort(&set.name.text), Ty::set(self.types.fresh()));
            let id = self.global(&mut set.name, Role::Constant, ty, true);
            self.development.valued_sets.push((sort, id));
        }
    }

    pub(super) fn values(&mut self, machine: &mut Machine) {
        let mut valued = Vec::new();
        for (name, value) in machine.values.iter_mut().flat_map(|own| &mut own.1) {
            self.here.item = value.span;
            let ty = self.name(name, true);
            self.value_of_type(value, &ty);
            self.is_damaged |= self.broken.contains(&value.span);
            let Some(id) = name.declaration else { continue };
            let is_open = |own: &Formula| {
                own.declaration()
                    .is_some_and(|id| self.can_be_valued(id) && valued.iter().all(|own: &(Id, _)| own.0 != id))
            };
            if !self.can_be_valued(id) {
                let message =
                    format!("`{}` is no deferred set or constant of this machine or of those above it.", name.text);
                self.misfit(Diagnostic::error(name.span, "Cannot be valued", message));
            } else if let Some((_, earlier)) = valued.iter().find(|own| own.0 == id) {
                self.misfit(declared_twice(name, *earlier));
            } else if let Some(open) = value.find(&is_open) {
                let message = "This has no value yet. In VALUES, each value uses only those before it.";
                self.misfit(Diagnostic::error(open.span, "No value yet", message));
            }
            valued.push((id, name.span));
        }
        if machine.header != Header::Implementation || self.is_damaged {
            return;
        }
        let lacks_value = |&(_, &id): &(_, &Id)| match &self.development[id] {
            own if !self.development.is_in_chain(own.instance) => false,
            own if own.role == Role::Set => self
                .types
                .sort(&own.ty)
                .is_some_and(|own| own.element().is_some_and(|own| own.constructors().is_empty())),
            own => own.role == Role::Constant && own.is_concrete && valued.iter().all(|own| own.0 != id),
        };
        let missing: Vec<_> = self.here.names.iter().filter(lacks_value).map(|(name, _)| format!("`{name}`")).collect();
        if !missing.is_empty() {
            let place = machine.values.as_ref().map_or(machine.name.span, |own| own.0);
            let message = format!("VALUES does not give {}, so the proofs are for any that fit.", missing.join(", "));
            self.spec.diagnostics.push(Diagnostic::warning(place, "No value", message));
        }
    }

    fn can_be_valued(&self, id: Id) -> bool {
        self.development[id].role == Role::Constant && self.development.is_in_chain(self.development[id].instance)
    }
}
