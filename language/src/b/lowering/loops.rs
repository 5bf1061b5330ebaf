//! `WHILE`.

use setspec_solver::{Op, Sort, Term};

use super::step::Step;
use super::{Lowerer, terms};
use crate::Expr;
use crate::b::declarations::Id;
use crate::b::syntax::{Formula, Loop};

impl Lowerer<'_> {
    /// A loop is known by its invariant: one round is proved from any state that meets it, and it ends in such a state.
    pub(super) fn repeat(&mut self, repetition: &Loop) {
        let Loop { condition, invariant, .. } = repetition;
        let saved = self.step.clone();
        let changed: Vec<_> = self.isolated(|this| this.execute(&repetition.body)).into_keys().collect();
        self.step = Step { substitutions: self.step.substitutions, ..saved };
        self.step.operation.has_loop = true;
        if self.step.has_goals() {
            let at_entry = self.loop_invariant(invariant, &changed);
            self.step.require("loop_entry", "can enter a loop where its invariant does not hold", at_entry);
            let is_in_round = self.step.hidden("round", Sort::Bool);
            self.isolated(|this| this.under(is_in_round, |this| this.round(repetition, &changed)));
        }
        for &id in &changed {
            let sort = self.sort_of(id);
            let value = self.step.hidden(&self.development[id].name, sort);
            self.write(id, value);
        }
        self.assume_imported_invariants(&changed);
        let ended = Term::all([
            self.loop_invariant(invariant, &changed).term().clone(),
            self.formula(condition).term().negated(),
        ]);
        self.step.assume(Expr::leaf(ended, invariant.span));
    }

    fn round(&mut self, Loop { condition, body, invariant, variant }: &Loop, changed: &[Id]) {
        for &id in changed {
            let (sort, declaration) = (self.sort_of(id), &self.development[id]);
            let value = self.step.shown(&format!("{} (in the loop)", declaration.name), declaration.span, sort);
            self.write(id, value);
        }
        self.assume_imported_invariants(changed);
        let assumed = self.loop_invariant(invariant, changed);
        self.step.assume(assumed);
        let old = self.defined(variant);
        let is_natural =
            Expr::worded(terms::at_most(&Term::int(0), &old), "is the variant, and can be negative", variant.span);
        self.step.require("loop_variant_natural", "has a loop whose variant can be negative", is_natural);
        let goes_on = self.computed(condition);
        self.under(goes_on, |this| {
            this.execute(body);
            let (kept, new) = (this.loop_invariant(invariant, changed), this.formula(variant).term().clone());
            this.step.require("loop_kept", "has a loop that can break its invariant", kept);
            let falls =
                Expr::worded(Term::binary(Op::Less, &new, &old), "is the variant, and does not fall", variant.span);
            this.step.require("loop_variant_falls", "has a loop whose variant does not fall", falls);
        });
    }

    /// In a refinement, the invariants of imported machines need not be written again in a loop's. Where their own
    /// proofs do not hold, they are part of it.
    fn loop_invariant(&mut self, invariant: &Formula, changed: &[Id]) -> Expr {
        let own = self.formula(invariant);
        let imported = if self.step.proves_linked { self.imported_invariants(changed) } else { Vec::new() };
        if imported.is_empty() { own } else { Expr::new(Op::And, [imported, vec![own]].concat(), invariant.span) }
    }

    fn assume_imported_invariants(&mut self, changed: &[Id]) {
        if !self.step.proves_linked {
            self.imported_invariants(changed).into_iter().for_each(|own| self.step.assume(own));
        }
    }
}
