//! Checks one machine, once and alone. What links to it later can change none of its names or types.

use rustc_hash::FxHashSet;

use super::{Checker, Here, Unit, declared_twice};
use crate::SymbolKind;
use crate::b::component::Component;
use crate::b::declarations::{Id, Instance, ROOT, Role, Text};
use crate::b::syntax::{Form, Formula, Machine, Name};
use crate::b::token::Infix;
use crate::types::Ty;

impl Checker<'_> {
    pub(super) fn elaborate(&mut self, component: Component) -> Unit {
        let Component { mut machine, comments, mentions_reals, pastings } = component;
        let file = machine.span.file;
        self.is_damaged |= machine.is_damaged;
        let symbol = self.symbol(&machine.name, SymbolKind::Machine);
        self.spec.index.symbol_mut(symbol).span = machine.span;
        self.open.push(file);
        let units = self.linked_units(&machine.links);
        self.open.pop();

        self.here = Here { parent: Some(symbol), mentions_reals, pastings, ..Here::default() };
        self.development.instances.push(Instance { file, name: machine.name.text.clone(), ..Instance::default() });
        let linked = self.follow_links(&machine, &units);
        machine.has_events = self.here.above.as_ref().map_or(machine.has_events, |own| own.machine().has_events);
        self.declarations(&mut machine);
        self.inherit_names(machine.header);
        self.values(&mut machine);
        self.pass_arguments(&mut machine.links, &linked);
        let mut promoted = self.promote(&mut machine, &linked);
        self.clauses(&mut machine);
        self.operations(&mut machine, &mut promoted);
        self.finish();
        self.is_damaged |= machine.links.iter().any(|link| self.broken.contains(&link.span));

        let Here { exports, included_operations, mentions_reals, repeated, refined, .. } =
            std::mem::take(&mut self.here);
        let mut development = std::mem::take(&mut self.development);
        development.instances[ROOT].context = (0..development.instances.len()).collect();
        development.instances[ROOT].text = Text { machine, comments, included_operations, promoted, repeated, refined };
        Unit { development, exports, symbol, mentions_reals }
    }

    fn declarations(&mut self, machine: &mut Machine) {
        for parameter in machine.parameters.iter_mut().filter(|_| !machine.header.refines()) {
            let unknown = self.types.fresh();
            let id = match parameter.text.contains(char::is_lowercase) {
                true => self.global(parameter, Role::Parameter, unknown, false),
                false => {
                    let ty = Ty::set(unknown);
                    self.global(parameter, Role::SetParameter, ty, false)
                }
            };
            self.development.instances[ROOT].parameters.push(id);
            self.here.exports.parameters.push(id);
        }
        self.inherit_parameters(machine);
        let open: Vec<_> = self.development.open_parameters().collect();
        open.iter().for_each(|id| self.open_set(*id));
        self.drop_repeated_sets(machine);
        self.read_as_constants(machine);
        self.own_valued_sets(machine);
        machine.sets.iter_mut().for_each(|set| self.set(set));
        self.free_types(&mut machine.free_types, !open.is_empty());
        for constant in &mut machine.constants {
            let ty = self.types.fresh();
            // B does not rename constants, but one that may depend on a parameter must differ with it.
            self.global(constant, Role::Constant, ty, open.is_empty());
        }
        for variable in &mut machine.variables {
            let ty = self.types.fresh();
            self.global(variable, Role::Variable, ty, false);
        }
        let concrete: FxHashSet<_> = machine.concrete.iter().collect();
        for name in machine.constants.iter().chain(&machine.variables).filter(|own| concrete.contains(&own.span)) {
            name.declaration.inspect(|id| self.development.declarations[id.0].is_concrete = true);
        }
    }

    /// A machine's own name hides one from a machine that it links to.
    pub(super) fn global(&mut self, name: &mut Name, role: Role, ty: Ty, is_shared: bool) -> Id {
        let is_exported = !matches!(role, Role::Parameter | Role::SetParameter);
        let id = self.declare(name, role, ty);
        self.development.declarations[id.0].is_shared = is_shared;
        self.development.instances[ROOT].globals.push(id);
        if is_exported {
            self.here.exports.names.insert(name.text.clone(), id);
        }
        let earlier = self.here.names.insert(name.text.clone(), id).map(|earlier| &self.development[earlier]);
        if let Some(earlier) = earlier.filter(|earlier| earlier.instance == ROOT) {
            self.spec.diagnostics.push(declared_twice(name, earlier.span));
            self.is_damaged = true;
        }
        self.check_not_defined(&name.text, id, name.span);
        id
    }

    fn clauses(&mut self, machine: &mut Machine) {
        self.conjuncts(&mut machine.constraints);
        self.conjuncts(&mut machine.properties);
        (self.here.may_read_state, self.here.may_read_above) = (true, true);
        self.conjuncts(&mut machine.invariant);
        self.conjuncts(&mut machine.assertions);
        if let Some((_, variant)) = &mut machine.variant {
            self.here.item = variant.span;
            self.value_of_type(variant, &Ty::INT);
        }
        self.here.may_read_above = false;
        self.local_specifications(machine);
        if let Some((keyword, body)) = &mut machine.initialisation {
            self.here.item = body.span;
            let name = Name { text: self.spec.sources.text(*keyword).into(), span: *keyword, declaration: None };
            let symbol = self.symbol(&name, SymbolKind::Init);
            self.spec.index.symbol_mut(symbol).span = keyword.to(body.span);
            self.substitution(body);
        }
    }

    fn conjuncts(&mut self, conjuncts: &mut [Formula]) {
        for conjunct in conjuncts {
            self.here.item = conjunct.span;
            self.predicate(conjunct);
            self.note_sets(conjunct);
        }
    }

    /// A hover shows the set in the first `x : S`.
    pub(super) fn note_sets(&mut self, predicate: &Formula) {
        for conjunct in predicate.conjuncts() {
            if let Form::Infix(Infix::In, member, set) = &conjunct.bare().form
                && let Some(declaration) = member.declaration().map(|id| &self.development[id])
                && declaration.instance == ROOT
                && matches!(declaration.role, Role::Constant | Role::Parameter | Role::Variable | Role::Input)
            {
                self.spec.index.symbol_mut(declaration.symbol).declared_in.get_or_insert(set.span);
            }
        }
    }
}
