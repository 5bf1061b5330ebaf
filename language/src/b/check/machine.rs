//! Checks the clauses of one instance of a machine.

use std::sync::Arc;

use setspec_solver::{Constructor, DataType, Sort};

use super::{Checker, Here, declared_twice};
use crate::b::component::Component;
use crate::b::declarations::{Id, Instance, ROOT, Role};
use crate::b::syntax::{Action, Formula, Kind, Machine, Name, Operation, SetDeclaration};
use crate::b::token::Infix;
use crate::b::types::{Type, TypeId};
use crate::{Span, SymbolKind};

impl Checker<'_> {
    /// Returns the new instance.
    pub(super) fn instantiate(&mut self, component: Component, prefix: String, site: Option<Span>) -> usize {
        let Component { mut machine, comments, mentions_reals } = component;
        let (instance, file) = (self.program.instances.len(), machine.span.file);
        self.instances.insert((file, prefix.clone()), instance);
        self.program.instances.push(Instance { prefix, site, comments, ..Instance::default() });
        self.program.is_damaged |= machine.is_damaged;
        self.mentions_reals |= mentions_reals;
        let outer = std::mem::replace(&mut self.here, Here { instance, ..Here::default() });
        let symbol = self.symbol(&machine.name, SymbolKind::Machine);
        self.spec.index.symbol_mut(symbol).span = machine.span;
        self.here.parent = Some(symbol);

        self.open.push((instance, file));
        let linked = self.follow_links(&machine.links);
        self.open.pop();
        self.declarations(&mut machine);
        self.pass_arguments(&mut machine.links, &linked);
        self.promote(&mut machine, &linked);
        self.clauses(&mut machine);
        self.settle();

        self.here = outer;
        self.program.instances[instance].machine = machine;
        self.program.order.push(instance);
        instance
    }

    fn declarations(&mut self, machine: &mut Machine) {
        for parameter in &mut machine.parameters {
            let is_set = !parameter.text.contains(char::is_lowercase);
            let unknown = self.program.types.unknown();
            let (role, ty) = match is_set {
                true if self.here.instance == ROOT => (Role::Set, self.given_set(&parameter.text)),
                true => (Role::SetParameter, self.program.types.set(unknown)),
                false => (Role::Parameter, unknown),
            };
            let id = self.declare(parameter, role, ty);
            self.make_visible(parameter, id);
            self.program.instances[self.here.instance].parameters.push(id);
        }
        machine.sets.iter_mut().for_each(|set| self.set(set));
        for constant in &mut machine.constants {
            let ty = self.program.types.unknown();
            self.global(constant, Role::Constant, ty, machine.parameters.is_empty());
        }
        for variable in &mut machine.variables {
            let ty = self.program.types.unknown();
            self.global(variable, Role::Variable, ty, false);
        }
    }

    fn set(&mut self, set: &mut SetDeclaration) {
        let ty = match (self.shared.get(&set.name.span), &set.members) {
            (Some(id), _) => self.program[*id].ty,
            (None, None) => self.given_set(&set.name.text),
            (None, Some(members)) => {
                self.program.is_damaged |= members.is_empty();
                let constructors = members.iter().map(|own| Constructor { name: own.text.clone(), payload: None });
                let data = DataType { name: self.type_name(&set.name.text), constructors: constructors.collect() };
                let element = self.program.types.add(Type::Basic(Sort::Data(Arc::new(data))));
                self.program.types.set(element)
            }
        };
        let id = self.global(&mut set.name, Role::Set, ty, true);
        let Type::Set(element) = self.program.types.get(ty) else { return };
        let symbol = self.program[id].symbol;
        let outer = self.here.parent.replace(symbol);
        for (member, position) in set.members.iter_mut().flatten().zip(0..) {
            self.global(member, Role::Member(position), element, true);
            self.spec.index.symbol_mut(symbol).span = set.name.span.to(member.span);
        }
        self.here.parent = outer;
    }

    /// The type of a new deferred set.
    pub(super) fn given_set(&mut self, name: &str) -> TypeId {
        let sort = Sort::Given(self.type_name(name));
        let element = self.program.types.add(Type::Basic(sort));
        self.program.types.set(element)
    }

    /// The solver tells types apart by name, and two machines may use the same.
    fn type_name(&mut self, written: &str) -> Arc<str> {
        let mut name = written.to_owned();
        while ["STRING", "REAL"].contains(&name.as_str()) || !self.type_names.insert(name.as_str().into()) {
            name.push('_');
        }
        name.into()
    }

    fn global(&mut self, name: &mut Name, role: Role, ty: TypeId, is_shared: bool) -> Id {
        let id = match self.shared.get(&name.span).filter(|_| is_shared) {
            Some(id) => *id,
            None => self.declare(name, role, ty),
        };
        if is_shared {
            self.shared.insert(name.span, id);
            self.program.declarations[id.0].name = name.text.clone();
        }
        name.declaration = Some(id);
        self.make_visible(name, id);
        self.program.instances[self.here.instance].names.insert(name.text.clone(), id);
        id
    }

    /// A machine's own name hides one from a machine that it links to.
    fn make_visible(&mut self, name: &Name, id: Id) {
        let earlier = self.here.names.insert(name.text.clone(), id).map(|earlier| self.program[earlier].span);
        if let Some(earlier) = earlier.filter(|earlier| earlier.file == name.span.file && *earlier != name.span) {
            self.spec.diagnostics.push(declared_twice(name, earlier));
            self.program.is_damaged = true;
        }
    }

    fn clauses(&mut self, machine: &mut Machine) {
        self.conjuncts(&mut machine.constraints);
        self.conjuncts(&mut machine.properties);
        self.here.may_read_state = true;
        self.conjuncts(&mut machine.invariant);
        self.conjuncts(&mut machine.assertions);
        if let Some((keyword, body)) = &mut machine.initialisation {
            self.here.item = body.span;
            let name = Name { text: self.spec.sources.text(*keyword).into(), span: *keyword, declaration: None };
            let symbol = self.symbol(&name, SymbolKind::Init);
            self.spec.index.symbol_mut(symbol).span = keyword.to(body.span);
            self.substitution(body);
        }
        let calls_own = machine.allows("ALLOW_LOCAL_OPERATION_CALLS");
        for (position, operation) in machine.operations.iter_mut().enumerate() {
            let id = self.operation(operation, position);
            let name = &operation.name;
            if let Some(earlier) = self.program.instances[self.here.instance].operations.insert(name.text.clone(), id) {
                self.error(declared_twice(name, self.program[earlier].span));
            }
            if calls_own {
                self.here.operations.insert(name.text.clone(), id);
                self.here.ambiguous.remove(&name.text);
            }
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
    fn note_sets(&mut self, predicate: &Formula) {
        for conjunct in predicate.conjuncts() {
            if let Kind::Infix(Infix::In, member, set) = &conjunct.bare().kind
                && let Some(declaration) = member.declaration().map(|id| &self.program[id])
                && declaration.instance == self.here.instance
                && matches!(declaration.role, Role::Constant | Role::Parameter | Role::Variable | Role::Input)
            {
                self.spec.index.symbol_mut(declaration.symbol).declared_in.get_or_insert(set.span);
            }
        }
    }

    fn operation(&mut self, operation: &mut Operation, position: usize) -> Id {
        self.here.item = operation.span;
        let symbol = self.symbol(&operation.name, SymbolKind::Operation);
        self.spec.index.symbol_mut(symbol).span = operation.span;
        let outer = self.here.parent.replace(symbol);
        let inputs = self.declare_locals(&mut operation.inputs, &Role::Input, operation.span);
        let outputs = self.declare_locals(&mut operation.outputs, &Role::Output, operation.span);
        for output in &operation.outputs {
            if let Some(input) = operation.inputs.iter().take(inputs.len()).find(|input| input.text == output.text) {
                self.error(declared_twice(input, output.span));
            }
        }
        self.substitution(&mut operation.body);
        if let Action::Precondition(condition, _) = &operation.body.action {
            self.note_sets(condition);
        }
        self.here.locals.clear();
        self.here.parent = outer;
        self.declare(&mut operation.name, Role::Operation { position, inputs, outputs }, TypeId::INVALID)
    }
}
