//! Checks one machine, once and alone. What links to it later can change none of its names or types.

use std::sync::Arc;

use setspec_solver::{Constructor, DataType, Sort};

use super::{Checker, Here, Unit, declared_twice};
use crate::b::component::Component;
use crate::b::declarations::{Id, Instance, ROOT, Role, Text};
use crate::b::syntax::{Action, Form, Formula, Machine, Name, Operation, SetDeclaration};
use crate::b::token::Infix;
use crate::types::Ty;
use crate::{FileId, SymbolKind};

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
        let linked = self.follow_links(&machine.links, &units);
        self.declarations(&mut machine);
        self.pass_arguments(&mut machine.links, &linked);
        let promoted = self.promote(&mut machine, &linked);
        self.clauses(&mut machine);
        self.finish();
        self.is_damaged |= machine.links.iter().any(|link| self.broken.contains(&link.span));

        let Here { exports, included_operations, mentions_reals, .. } = std::mem::take(&mut self.here);
        let mut development = std::mem::take(&mut self.development);
        development.instances[ROOT].context = (0..development.instances.len()).collect();
        development.instances[ROOT].text = Text { machine, comments, included_operations, promoted };
        Unit { development, exports, symbol, mentions_reals }
    }

    fn declarations(&mut self, machine: &mut Machine) {
        for parameter in &mut machine.parameters {
            let unknown = self.types.fresh();
            let id = match parameter.text.contains(char::is_lowercase) {
                true => self.global(parameter, Role::Parameter, unknown, false),
                false => {
                    let ty = Ty::set(unknown);
                    self.global(parameter, Role::SetParameter, ty, false)
                }
            };
            self.development.instances[ROOT].parameters.push(id);
        }
        let open: Vec<_> = self.development.open_parameters().collect();
        open.iter().for_each(|id| self.open_set(*id));
        machine.sets.iter_mut().for_each(|set| self.set(set));
        for constant in &mut machine.constants {
            let ty = self.types.fresh();
            // B does not rename constants, but one that may depend on a parameter must differ with it.
            self.global(constant, Role::Constant, ty, open.is_empty());
        }
        for variable in &mut machine.variables {
            let ty = self.types.fresh();
            self.global(variable, Role::Variable, ty, false);
        }
    }

    /// A set parameter without an argument is a type of its own. Only those of the root file reach the solver.
    fn open_set(&mut self, parameter: Id) {
        let (own, is_root) = (&self.development[parameter], self.development.instances[ROOT].file == FileId::ROOT);
        if own.role == Role::SetParameter {
            let (ty, written) = (own.ty.clone(), self.spec.index.symbol(own.symbol).name.clone());
            let machine = self.development.instances[own.instance].full_name();
            let name = self.type_name(&if is_root { written.to_string() } else { format!("{machine}.{written}") });
            self.types.unify(&ty, &Ty::Known(Sort::set(Sort::Given(name))));
        }
    }

    fn set(&mut self, set: &mut SetDeclaration) {
        let name = self.type_name(&set.name.text);
        let element = Ty::Known(match &set.members {
            None => Sort::Given(name),
            Some(members) => {
                let constructors = members.iter().map(|own| Constructor { name: own.text.clone(), payload: None });
                Sort::Data(Arc::new(DataType { name, constructors: constructors.collect() }))
            }
        });
        self.is_damaged |= set.members.as_ref().is_some_and(Vec::is_empty);
        let id = self.global(&mut set.name, Role::Set, Ty::set(element.clone()), true);
        let symbol = self.development[id].symbol;
        let outer = self.here.parent.replace(symbol);
        for (member, position) in set.members.iter_mut().flatten().zip(0..) {
            self.global(member, Role::Member(position), element.clone(), true);
            self.spec.index.symbol_mut(symbol).span = set.name.span.to(member.span);
        }
        self.here.parent = outer;
    }

    /// The solver tells types apart by name, and two machines may use the same.
    fn type_name(&mut self, written: &str) -> Arc<str> {
        let mut name = written.to_owned();
        while ["STRING", "REAL"].contains(&name.as_str()) || !self.type_names.insert(name.as_str().into()) {
            name.push('_');
        }
        name.into()
    }

    /// A machine's own name hides one from a machine that it links to.
    fn global(&mut self, name: &mut Name, role: Role, ty: Ty, is_shared: bool) -> Id {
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
            if let Some(earlier) = self.here.exports.operations.insert(name.text.clone(), id) {
                self.error(declared_twice(name, self.development[earlier].span));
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
            if let Form::Infix(Infix::In, member, set) = &conjunct.bare().form
                && let Some(declaration) = member.declaration().map(|id| &self.development[id])
                && declaration.instance == ROOT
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
        operation.inputs.iter().chain(&operation.outputs).for_each(|name| self.check_heading(name, operation));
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
        let id = self.declare(&mut operation.name, Role::Operation { position, inputs, outputs }, Ty::Error);
        self.development.instances[ROOT].globals.push(id);
        id
    }
}
