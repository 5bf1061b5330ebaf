//! The names in declared types.

use super::resolver::Resolver;
use crate::Diagnostic;
use crate::setlog::syntax::{Syntax, Tree};

impl<'c> Resolver<'c> {
    pub fn type_fact(&mut self, fact: &'c Tree) {
        match fact.as_call().unwrap_or_default().1 {
            [signature] => {
                let (name, types) = signature.as_call().unwrap_or_default();
                if let Some(predicate) = self.program.predicate(name, types.len()) {
                    let symbol = self.declarations.predicates[predicate.number];
                    self.spec.index.refer(self.span(signature.name_place()), symbol, false);
                }
                types.iter().for_each(|own| self.declared_type(own));
            }
            [_, definition] => self.declared_type(definition),
            _ => {}
        }
    }

    pub fn declared_type(&mut self, tree: &Tree) {
        match (&tree.syntax, tree.as_call().unwrap_or_default()) {
            (Syntax::Variable(_), _) => {}
            (Syntax::List(parts, None), _) => parts.iter().for_each(|part| self.declared_type(part)),
            (_, ("set", parts @ [_]) | ("rel", parts @ [_, _])) => {
                parts.iter().for_each(|part| self.declared_type(part))
            }
            (_, ("enum" | "sum", [cases]))
                if cases.as_list().is_some_and(|all| all.iter().all(|own| own.as_call().is_some())) =>
            {
                cases.children().flat_map(Tree::children).for_each(|part| self.declared_type(part));
            }
            (Syntax::Call { .. }, (name, [])) => {
                if let Some(symbol) = self.declarations.types.get(name) {
                    self.spec.index.refer(self.span(tree.place), *symbol, false);
                }
            }
            _ => {
                let hint =
                    "A type is `int`, `str`, a name, `set(T)`, `rel(T,U)`, `[T,U]`, `enum([a,b])` or `sum([a,f(T)])`.";
                self.report(
                    Diagnostic::error(self.span(tree.place), "Not a type", "This is not a type.").with_hint(hint),
                );
            }
        }
    }
}
