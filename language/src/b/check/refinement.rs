//! REFINES: puts the levels above into this machine's development, and says what becomes of each of their names.

use std::rc::Rc;
use std::sync::Arc;

use setspec_solver::Sort;

use super::renaming::Retyped;
use super::{Above, Checker, Exports, Unit, declared_twice};
use crate::Diagnostic;
use crate::b::declarations::{Declaration, Id, ROOT, Role, Scope};
use crate::b::syntax::{Formula, Header, Link, LinkKind, Machine, Name, SetDeclaration};
use crate::types::Ty;

impl Above {
    pub(super) fn machine(&self) -> &Machine {
        &self.unit.development.instances[ROOT].text.machine
    }
}

impl Checker<'_> {
    /// An error that leaves the levels without a known relation, so that nothing can be proved.
    pub(super) fn misfit(&mut self, error: Diagnostic) {
        self.spec.diagnostics.push(error);
        self.is_damaged = true;
    }

    /// The error is the rule that forbids the link.
    pub(super) fn follow_refines(&mut self, machine: &Machine, link: &Link, unit: &Rc<Unit>) -> Result<(), String> {
        let (alone, name) = (&unit.development, &link.name.text);
        if !link.arguments.is_empty() {
            return Err("REFINES takes no arguments: the header repeats the machine's parameters.".to_owned());
        }
        if alone.instances[ROOT].edges.iter().any(|edge| edge.kind == LinkKind::Uses) {
            return Err(format!("`{name}` uses another machine. In B, only what includes them both can be refined."));
        }
        let retyped = self.retyped_sets(machine, unit);
        let has_free_types = alone.declarations.iter().any(|own| own.role == Role::Free);
        if has_free_types && retyped.iter().any(|own| Ty::Known(own.sort.clone()) != own.ty) {
            return Err("FREETYPES are not supported above a level that gives a set a value.".to_owned());
        }
        let renaming = self.embed(link, alone, &retyped)?;
        let development = &self.development;
        let levels: Vec<_> = development.levels().collect();
        for (position, own) in development.instances.iter().enumerate().skip(1).filter(|own| own.1.level == 0) {
            if levels.iter().any(|level| development.instances[*level].file == own.file) {
                return Err(format!(
                    "`{}` is refined here, and linked too. In B, links may not form a cycle.",
                    own.name
                ));
            }
            let is_seen_above = development.instances[levels[1]].context.contains(&position);
            let can_differ =
                !own.parameters.is_empty() || own.globals.iter().any(|id| development[*id].role == Role::Variable);
            if is_seen_above && can_differ && development.is_within(position, ROOT) {
                return Err(format!(
                    "`{name}` sees `{}`, which is included here. In B, what one level sees, the lower ones see too.",
                    own.full_name()
                ));
            }
        }
        let renamed = |scope: &Scope| scope.iter().map(|(name, id)| (name.clone(), renaming.id(*id))).collect();
        let exports = Exports {
            names: renamed(&unit.exports.names),
            operations: renamed(&unit.exports.operations),
            seen: renamed(&unit.exports.seen),
            parameters: unit.exports.parameters.iter().map(|id| renaming.id(*id)).collect(),
        };
        self.here.mentions_reals |= unit.mentions_reals;
        self.here.above = Some(Rc::new(Above { unit: unit.clone(), exports, name: link.name.clone() }));
        Ok(())
    }

    /// The sets of the level above that get a value here, or that a linked machine has too.
    fn retyped_sets(&mut self, machine: &Machine, unit: &Unit) -> Vec<Retyped> {
        let members =
            |sort: &Sort| Some(sort.element()?.constructors().iter().map(|own| own.name.clone()).collect::<Vec<_>>());
        let mut retyped = Vec::new();
        for (name, own) in unit.exports.names.iter().map(|(name, id)| (name, &unit.development[*id])) {
            let Some(sort) = self.types.sort(&own.ty).filter(|_| own.role == Role::Set) else { continue };
            let namesake =
                self.here.names.get(name).map(|id| &self.development[*id]).filter(|own| own.role == Role::Set);
            match namesake.and_then(|own| self.types.sort(&own.ty)) {
                Some(other) if members(&other) == members(&sort) => {
                    retyped.push(Retyped { sort, role: Role::Set, ty: Ty::Known(other) });
                }
                None if matches!(sort.element(), Some(Sort::Given(_)))
                    && (machine.gives_value(name) || self.is_said_to_hold_integers(machine, name)) =>
                {
                    retyped.push(Retyped { sort, role: Role::Constant, ty: Ty::set(self.types.fresh()) });
                }
                _ => {}
            }
        }
        retyped
    }

    pub(super) fn inherit_parameters(&mut self, machine: &mut Machine) {
        let Some(above) = self.here.above.clone() else { return };
        let names: Vec<_> = above.exports.parameters.iter().map(|id| self.development[*id].name.clone()).collect();
        if machine.parameters.iter().map(|own| &own.text).ne(&names) {
            let wanted = if names.is_empty() { "none".to_owned() } else { format!("`{}`", names.join(", ")) };
            let message = format!("The header repeats the parameters of `{}`, which has {wanted}.", above.name.text);
            return self.misfit(Diagnostic::error(machine.name.span, "Different heading", message));
        }
        for (name, &id) in machine.parameters.iter_mut().zip(&above.exports.parameters) {
            self.refer(name, id, false);
            self.check_not_defined(&name.text, id, name.span);
            self.here.exports.parameters.push(id);
            if let Some(earlier) = self.here.names.insert(name.text.clone(), id) {
                self.misfit(declared_twice(name, self.development[earlier].span));
            }
        }
    }

    /// B does not allow a set of the level above to be written again, but it can mean only one thing.
    pub(super) fn drop_repeated_sets(&mut self, machine: &mut Machine) {
        let Some(above) = self.here.above.clone() else { return };
        let texts = |set: &SetDeclaration| {
            set.members.iter().flatten().chain([&set.name]).map(|own| own.text.clone()).collect::<Vec<_>>()
        };
        machine.sets.retain_mut(|set| {
            let is_repeated = above.machine().sets.iter().any(|theirs| texts(theirs) == texts(set));
            for name in set.members.iter_mut().flatten().chain([&mut set.name]).filter(|_| is_repeated) {
                above.exports.names.get(&name.text).inspect(|id| self.refer(name, **id, false));
            }
            let message =
                format!("`{}` passes down from `{}` without being written again.", set.name.text, above.name.text);
            self.spec
                .diagnostics
                .extend(is_repeated.then(|| Diagnostic::warning(set.name.span, "Set written again", message)));
            !is_repeated
        });
    }

    /// Each name of the level above is repeated here, passes down, or disappears after this level.
    pub(super) fn inherit_names(&mut self, header: Header) {
        let Some(above) = self.here.above.clone() else { return };
        for (text, &id) in &above.exports.names {
            let Declaration { ref role, is_concrete, .. } = self.development[id].clone();
            match self.here.names.get(text).copied() {
                Some(own) if own == id => {}
                Some(own) => self.repeat(text, id, own, &above, header == Header::Implementation),
                None if *role == Role::Variable && is_concrete => {
                    let copy = Declaration {
                        name: text.clone(),
                        span: above.name.span,
                        instance: ROOT,
                        ..self.development[id].clone()
                    };
                    let own = self.development.declare(copy);
                    self.development.instances[ROOT].globals.push(own);
                    self.here.repeated.push((id, own));
                    self.pass_down(text, own, true, &above);
                }
                None => {
                    let is_abstract = matches!(role, Role::Variable | Role::Constant) && !is_concrete;
                    self.pass_down(text, id, !is_abstract, &above);
                }
            }
        }
        for (text, &id) in above.exports.seen.iter().filter(|own| !self.here.pastings.defined.contains_key(own.0)) {
            self.here.names.entry(text.clone()).or_insert(id);
            self.here.exports.seen.entry(text.clone()).or_insert(id);
        }
    }

    fn pass_down(&mut self, text: &Arc<str>, id: Id, goes_further: bool, above: &Above) {
        self.check_not_defined(text, id, above.name.span);
        self.here.names.insert(text.clone(), id);
        if goes_further {
            self.here.exports.names.insert(text.clone(), id);
        }
    }

    /// The same name at two levels means the same value.
    fn repeat(&mut self, text: &Arc<str>, upper: Id, own: Id, above: &Above, is_implementation: bool) {
        let [theirs, ours] = [upper, own].map(|id| self.development[id].clone());
        let name = Name {
            text: text.clone(),
            span: if ours.instance == ROOT { ours.span } else { above.name.span },
            declaration: None,
        };
        let is_seen_state = ours.role == Role::Variable && !self.development.is_within(ours.instance, ROOT);
        let can_repeat =
            matches!(ours.role, Role::Variable | Role::Constant) || ours.instance != ROOT && theirs.ty == ours.ty;
        if theirs.role != ours.role || is_seen_state || !can_repeat {
            let hint = match ours.role {
                Role::Variable if is_seen_state => {
                    "A machine that is only seen cannot supply a variable of the level above."
                }
                Role::Set | Role::Member(_) => {
                    "Two levels can share a set only if it has the same members, in the same order."
                }
                _ => "The level above has this name for something of another kind.",
            };
            return self.misfit(declared_twice(&name, theirs.span).with_hint(hint));
        }
        if !self.types.unify(&theirs.ty, &ours.ty) {
            let message = format!(
                "`{text}` has the type {} here, but {} in `{}`.",
                self.describe(&ours.ty),
                self.describe(&theirs.ty),
                above.name.text
            );
            return self.misfit(Diagnostic::error(name.span, "Type mismatch", message));
        }
        if ours.role == Role::Constant && ours.instance != ROOT && !ours.is_shared && !is_implementation {
            let message =
                format!("`{text}` depends on a parameter, and is assumed to equal that of `{}`.", above.name.text);
            self.spec.diagnostics.push(Diagnostic::warning(name.span, "Constant at two levels", message));
        }
        if ours.symbol != theirs.symbol {
            self.spec.index.repeats.push((ours.symbol, theirs.symbol));
        }
        if matches!(ours.role, Role::Variable | Role::Constant) {
            self.here.repeated.push((upper, own));
        }
        if theirs.is_concrete && ours.instance == ROOT {
            self.development.declarations[own.0].is_concrete = true;
        }
    }

    /// `WITNESS name = value`, where the name is that of a choice in the level above.
    pub(super) fn witness(&mut self, name: &Name, value: &mut Formula) {
        let (found, above) = (self.value(value), self.here.above.clone());
        let choices = above.iter().flat_map(|own| &own.unit.development.declarations);
        let mut namesakes = choices.filter(|own| own.role == Role::Chosen && own.name == name.text);
        if let (Some(only), None) = (namesakes.next(), namesakes.next()) {
            self.spec.index.refer(name.span, only.symbol, false);
            // It only helps to type a value such as `{}`: the lowering compares the types.
            self.types.unify(&found, &only.ty);
        }
    }
}
