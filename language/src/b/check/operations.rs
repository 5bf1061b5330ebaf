//! Checks a machine's operations, and finds what each refines: one of the level above, or a local specification.

use std::sync::Arc;

use super::{Checker, declared_twice};
use crate::b::declarations::{Id, ROOT, Role};
use crate::b::syntax::{Action, Header, Machine, Name, Operation, Purpose};
use crate::types::Ty;
use crate::{Diagnostic, Span, SymbolKind};

impl Checker<'_> {
    /// Each can call those before it. They come first among the operations.
    pub(super) fn local_specifications(&mut self, machine: &mut Machine) {
        let is_specification = |own: &Operation| own.purpose == Purpose::LocalSpecification;
        machine.operations.sort_by_key(|own| !is_specification(own));
        for (position, operation) in machine.operations.iter_mut().enumerate().filter(|own| is_specification(own.1)) {
            let (id, name) = (self.operation(operation, position, &[]), &operation.name);
            let above = self.here.above.as_ref().and_then(|own| own.exports.operations.get(&name.text).copied());
            if let Some(earlier) = self.here.operations.insert(name.text.clone(), id).or(above) {
                self.misfit(declared_twice(name, self.development[earlier].span));
            }
        }
    }

    /// Adds those that a refinement inherits to the `promoted` ones.
    pub(super) fn operations(&mut self, machine: &mut Machine, promoted: &mut Vec<Name>) {
        let (calls_own, has_events) = (machine.allows("ALLOW_LOCAL_OPERATION_CALLS"), machine.has_events);
        let count = machine.operations.partition_point(|own| own.purpose == Purpose::LocalSpecification);
        let (specifications, others) = machine.operations.split_at_mut(count);
        let mut bodies = vec![None; count];
        for (operation, position) in others.iter_mut().zip(count..) {
            if let Some(local) = specifications.iter().position(|own| own.name.text == operation.name.text) {
                operation.purpose = Purpose::LocalBody(local);
                self.operation(operation, position, specifications[local].name.declaration.as_slice());
                if let Some(earlier) = bodies[local].replace(operation.span) {
                    self.misfit(declared_twice(&operation.name, earlier));
                }
                continue;
            }
            let refined = self.refined(&operation.name, &mut operation.refines, has_events);
            let (id, name) = (self.operation(operation, position, &refined), &operation.name);
            if let Some(earlier) = self.here.exports.operations.insert(name.text.clone(), id) {
                self.error(declared_twice(name, self.development[earlier].span));
                self.is_damaged |= machine.header.refines();
            }
            if calls_own {
                self.here.operations.insert(name.text.clone(), id);
                self.here.ambiguous.remove(&name.text);
            }
        }
        self.check_local_calls(specifications, &bodies);
        for name in promoted.iter() {
            let refined = self.refined(name, &mut [], has_events);
            refined.into_iter().zip(name.declaration).for_each(|(above, own)| self.same_signature(name, own, above));
        }
        promoted.extend(self.inherited(machine.header));
    }

    /// The operations of the level above that the one of this name refines. `events` stand after its `ref`.
    fn refined(&mut self, name: &Name, events: &mut [Name], has_events: bool) -> Vec<Id> {
        let Some(above) = self.here.above.clone() else {
            if let Some(first) = events.first().filter(|_| !self.is_damaged) {
                self.misfit(Diagnostic::error(first.span, "Nothing to refine", "`ref` belongs in a refinement."));
            }
            return Vec::new();
        };
        let (mut found, mut same) = (Vec::new(), [name.clone()]);
        for event in if events.is_empty() { &mut same } else { events } {
            if let Some(&id) = above.exports.operations.get(&event.text) {
                self.here.refined.entry(name.text.clone()).or_default().push(event.text.clone());
                if event.span != name.span {
                    self.refer(event, id, false);
                }
                found.push(id);
            } else if !has_events || event.span != name.span {
                let message = format!(
                    "`{}` has no operation `{}`. In B, only a SYSTEM gains new ones by refinement.",
                    above.name.text, event.text
                );
                let error = Diagnostic::error(event.span, "Nothing to refine", message);
                self.misfit(error.with_suggestion(&event.text, above.exports.operations.keys().map(|own| &**own)));
            }
        }
        found
    }

    /// The operations of the level above that are neither written nor promoted here.
    fn inherited(&mut self, header: Header) -> Vec<Name> {
        let (Some(above), mut inherited) = (self.here.above.clone(), Vec::new()) else { return Vec::new() };
        for (text, &id) in &above.exports.operations {
            if self.here.exports.operations.contains_key(text) {
                continue;
            }
            if header != Header::Implementation {
                self.here.exports.operations.insert(text.clone(), id);
                self.here.refined.insert(text.clone(), vec![text.clone()]);
                inherited.push(Name { text: text.clone(), span: above.name.span, declaration: Some(id) });
            } else if !self.is_damaged {
                let message = format!("`{text}` is not implemented. In B, an implementation gives every operation.");
                let error = Diagnostic::error(above.name.span, "Missing operation", message);
                self.spec.diagnostics.push(error.with_related(self.development[id].span, "specified here"));
            }
        }
        inherited
    }

    /// Each local operation has one body, and none of those leads back to itself.
    fn check_local_calls(&mut self, specifications: &[Operation], bodies: &[Option<Span>]) {
        let calls = std::mem::take(&mut self.here.local_calls);
        let mut waiting = Vec::new();
        for (Operation { name, .. }, body) in specifications.iter().zip(bodies) {
            waiting.extend(body.map(|body| (name, body)));
            if body.is_none() && !self.is_damaged {
                let message = format!("`{}` is specified here, but has no body under OPERATIONS.", name.text);
                self.misfit(Diagnostic::error(name.span, "Missing operation", message));
            }
        }
        loop {
            let names: Vec<Arc<str>> = waiting.iter().map(|(name, _)| name.text.clone()).collect();
            let awaited =
                |body: Span| calls.iter().find(|(item, callee)| *item == body && names.contains(&callee.text));
            waiting.retain(|(_, body)| awaited(*body).is_some());
            if waiting.len() == names.len() {
                let Some((_, callee)) = waiting.first().and_then(|(_, body)| awaited(*body)) else { return };
                let message = "This call leads to a cycle of local operations, which B does not allow.";
                return self.misfit(Diagnostic::error(callee.span, "Recursive call", message));
            }
        }
    }

    /// The inputs and the outputs of an operation.
    fn signature(&self, id: Id) -> [Vec<Ty>; 2] {
        match &self.development[id].role {
            Role::Operation { inputs, outputs, .. } => [inputs.clone(), outputs.clone()],
            _ => Default::default(),
        }
    }

    fn same_heading(&mut self, operation: &Operation, other: Id, types: [&Vec<Ty>; 2]) {
        if *self.development[other].name == *operation.name.text || operation.refines.is_empty() {
            let symbol = self.symbol(&operation.name, SymbolKind::Operation);
            self.spec.index.repeats.push((symbol, self.development[other].symbol));
        }
        self.same_types(&operation.name, types.map(Vec::clone), other);
    }

    fn same_signature(&mut self, name: &Name, own: Id, above: Id) {
        self.spec.index.repeats.push((self.development[own].symbol, self.development[above].symbol));
        self.same_types(name, self.signature(own), above);
    }

    fn same_types(&mut self, name: &Name, own: [Vec<Ty>; 2], other: Id) {
        for ((own, wanted), what) in own.iter().zip(self.signature(other)).zip(["parameters", "outputs"]) {
            let message = if own.len() != wanted.len() {
                format!("The number of {what} of `{}` should be {}, but is {}.", name.text, wanted.len(), own.len())
            } else if !own.iter().zip(&wanted).all(|(own, wanted)| self.types.unify(own, wanted)) {
                format!("The {what} of `{}` have other types than those of the operation that it refines.", name.text)
            } else {
                continue;
            };
            let error = Diagnostic::error(name.span, "Different heading", message);
            self.misfit(error.with_related(self.development[other].span, "specified here"));
        }
    }

    /// `refined` are the operations whose parameters and outputs it must have.
    fn operation(&mut self, operation: &mut Operation, position: usize, refined: &[Id]) -> Id {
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
        for &other in refined {
            self.same_heading(operation, other, [&inputs, &outputs]);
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
