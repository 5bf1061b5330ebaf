//! Shows a named schema to be well defined once, and not again in each schema that is made of it.

use rustc_hash::FxHashMap;
use setspec_logic::{Op, Term};

use crate::z::schema::Schema;
use crate::{Condition, Expr};

/// For each schema that is checked under the axioms alone, the claims that this takes.
#[derive(Default)]
pub(super) struct Definedness(FxHashMap<usize, Vec<usize>>);

impl Definedness {
    pub fn record(&mut self, schema: usize, claims: Vec<usize>) {
        self.0.insert(schema, claims);
    }

    pub fn claims(&self, schema: usize) -> impl Iterator<Item = usize> {
        self.0.get(&schema).into_iter().flatten().copied()
    }

    /// The schema with only the conditions that are left to prove, and the claims that stand for the others.
    pub fn reduced(&self, mut schema: Schema) -> (Schema, Vec<usize>) {
        if !schema.made_of.iter().all(|own| self.0.contains_key(own)) {
            return (schema, Vec::new());
        }
        for conjunct in schema.conjuncts.iter_mut().filter(|own| own.is_inherited && own.expr.is_partial()) {
            // It still has a condition, so the schema still has a result.
            let span = conjunct.expr.span();
            let met = Condition::new(
                span,
                "its parts must be well defined",
                Term::binary(Op::Less, &Term::int(0), &Term::int(1)),
            );
            conjunct.expr = Expr::quoting(&conjunct.expr, vec![met], span);
        }
        let mut claims: Vec<_> = schema.made_of.iter().flat_map(|own| self.claims(*own)).collect();
        claims.sort_unstable();
        claims.dedup();
        (schema, claims)
    }
}
