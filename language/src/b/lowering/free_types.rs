//! ProB's free types: each is a set of tagged values, and each constructor a function into it.

use setspec_logic::build::{auxiliary, comprehension, lambda};
use setspec_logic::{Op, Term, Value};

use super::Lowerer;
use super::terms::element;
use crate::Diagnostic;
use crate::b::syntax::FreeType;

impl Lowerer<'_> {
    pub(super) fn free_types(&mut self) {
        let development = self.development;
        for position in development.order() {
            self.step.instance = position;
            for free_type in &development.instances[position].text.machine.free_types {
                if free_type.is_recursive { self.recursive_type(free_type) } else { self.free_type(free_type) }
            }
        }
    }

    /// Nothing is known of it, so what depends on it is unknown.
    fn recursive_type(&mut self, FreeType { name: whole, cases, .. }: &FreeType) {
        for id in cases.iter().map(|(name, _)| name).chain([whole]).filter_map(|name| name.declaration) {
            let description = format!("`{}` of the recursive type `{}`", self.development[id].name, whole.text);
            let sort = self.sort_of(id);
            self.values.insert(id, Term::new(Op::Opaque(description.into(), sort), []));
        }
    }

    fn free_type(&mut self, FreeType { name, cases, .. }: &FreeType) {
        let Some(whole) = name.declaration else { return };
        let sort = element(&self.sort_of(whole));
        let ((var, member), mut limits) = (auxiliary("member", sort.clone()), Vec::new());
        for ((name, set), tag) in cases.iter().zip(0..) {
            let value = match set.as_ref().map(|set| self.formula(set)) {
                None => Term::constant(Value::Data(tag, None), sort.clone()),
                Some(set) => {
                    if !set.conditions(true).is_empty() {
                        let message = "A constructor's set must be well defined by its form.";
                        self.fail(Diagnostic::error(set.span(), "Unsupported set", message));
                    }
                    let fits = Term::unary(Op::Payload(tag), &member).is_in(set.term());
                    limits
                        .extend((!set.term().is_universe()).then(|| Term::unary(Op::Is(tag), &member).implies(&fits)));
                    lambda(set.term(), |payload| Term::unary(Op::Construct(sort.clone(), tag), payload))
                }
            };
            self.values.extend(name.declaration.map(|id| (id, value)));
        }
        self.values.insert(whole, if limits.is_empty() { Term::universe(&sort) } else { comprehension([var], limits) });
    }
}
