//! What the paragraphs of a document come to.

use std::rc::Rc;
use std::sync::Arc;

use setspec_logic::Term;

use super::schema::Schema;
use crate::spec::Context;
use crate::{Claim, ClaimKind, Expr, Formula, Name, Span, SymbolId, Variable};

#[derive(Default)]
pub(super) struct Theory {
    pub sections: Vec<Section>,
    pub axioms: Vec<Axiom>,
    pub schemas: Vec<Named>,
    pub claims: Vec<Claim>,
    pub lacks_schemas: bool,
    pub generic_schemas: Vec<Name>,
    pub given_sets: Vec<Arc<str>>,
}

pub(super) struct Section {
    pub name: Name,
    pub span: Span,
    /// Itself and its ancestors.
    pub sees: Rc<[usize]>,
    /// Where it lacks an axiom, a plain clause that says so.
    pub gap: Option<String>,
}

pub(super) struct Axiom {
    pub formula: Formula,
    pub constants: Vec<Variable>,
    pub section: usize,
    /// The claim that it is well defined.
    pub claim: Option<usize>,
}

/// A schema that has a name, and no generic parameters.
pub(super) struct Named {
    pub name: Name,
    pub span: Span,
    pub schema: Schema,
    pub section: usize,
    pub symbol: Option<SymbolId>,
    /// Of its predicate, where it is a box that has one.
    pub last_line: Option<Span>,
    /// Whether another schema refers to it.
    pub is_used: bool,
    /// Whether another schema says more of the state after it.
    pub is_extended: bool,
}

impl Theory {
    /// What has been stated so far, as far as this section sees it.
    pub fn context(&self, section: usize) -> Context {
        let sees = &self.sections[section].sees;
        let axioms = || self.axioms.iter().filter(|axiom| sees.contains(&axiom.section));
        Context {
            constants: axioms().flat_map(|axiom| axiom.constants.iter().cloned()).collect(),
            axioms: axioms().map(|axiom| axiom.formula.clone()).collect(),
            rests_on: axioms().filter_map(|axiom| axiom.claim).collect(),
            incomplete: sees.iter().find_map(|own| self.sections[*own].gap.clone()),
        }
    }

    /// Adds the claim that a schema is well defined, if it has conditions, and gives its position.
    pub fn claim_defined(&mut self, name: &Name, span: Span, schema: &Schema, context: Arc<Context>) -> Option<usize> {
        schema.conjuncts.iter().any(|own| own.expr.is_partial()).then_some(())?;
        self.claims.push(Claim {
            variables: schema.components.iter().map(|own| own.variable()).collect(),
            hypotheses: schema.exprs(),
            context: Some(context),
            ..Claim::new(ClaimKind::Definition, name.clone(), span, Ok(Expr::leaf(Term::truth(true), span)))
        });
        Some(self.claims.len() - 1)
    }
}
