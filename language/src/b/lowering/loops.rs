//! `WHILE`.

use setspec_solver::{Op, Sort, Term, Var};

use super::step::Step;
use super::{Lowerer, terms};
use crate::b::declarations::{Id, Role};
use crate::b::syntax::{Formula, Loop};
use crate::{Expr, LoopPoint};

/// The index of the variables in [`crate::Loop::names`], which no other has.
const NAMES: u32 = u32::MAX - 1;

impl Lowerer<'_> {
    /// A loop is known by its invariant: one round is proved from any state that meets it, and it ends in such a state.
    pub(super) fn repeat(&mut self, repetition: &Loop) {
        let Loop { condition, invariant, .. } = repetition;
        let saved = self.step.clone();
        let changed: Vec<_> = self.isolated(|this| this.execute(&repetition.body)).into_keys().collect();
        self.step = Step { substitutions: self.step.substitutions, ..saved };
        self.step.operation.has_loop = true;
        let (names, mut points) = (self.loop_names(&changed), Vec::new());
        if self.step.has_goals() {
            points.push(self.loop_point(self.step.assumptions(), &names));
            let at_entry = self.loop_invariant(invariant, &changed);
            self.step.require("loop_entry", "can enter a loop where its invariant does not hold", at_entry);
            let is_in_round = self.step.hidden("round", Sort::Bool);
            self.isolated(|this| {
                this.under(is_in_round, |this| points.extend(this.round(repetition, &changed, &names)))
            });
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
        points.push(self.loop_point(Term::all(self.step.path.clone()), &names));
        if let (Ok([entry, start, end, exit]), None) = (<[_; 4]>::try_from(points), self.step.site) {
            let name = |id: &Id| Var::new(&*self.development[*id].name, NAMES, self.sort_of(*id));
            let (changed, names) =
                (names.iter().filter(|own| changed.contains(own)).count(), names.iter().map(name).collect());
            self.step.operation.loops.push(crate::Loop {
                invariant: invariant.span,
                changed,
                names,
                proved: [entry, end],
                assumed: [start, exit],
            });
        }
    }

    /// Those that have a value here, with the changed ones first. Of namesakes, the one of the lowest level counts.
    fn loop_names(&self, changed: &[Id]) -> Vec<Id> {
        let is_visible = |id: &Id| match self.development[*id].role {
            Role::Parameter | Role::Constant | Role::Variable => self.development.level_of(*id) <= 1,
            Role::Input | Role::Output | Role::Chosen | Role::Local => {
                self.step.operation.span.contains(self.development[*id].span)
            }
            _ => false,
        };
        let valued = self.values.iter().filter(|own| !self.step.unset_values.contains(own.1));
        let mut names: Vec<_> = valued.map(|own| *own.0).filter(is_visible).collect();
        names.sort_by_key(|id| (&self.development[*id].name, self.development.level_of(*id), *id));
        names.dedup_by_key(|id| &self.development[*id].name);
        names.sort_by_key(|id| (!changed.contains(id), *id));
        names
    }

    fn loop_point(&self, condition: Term, names: &[Id]) -> LoopPoint {
        (condition, names.iter().filter_map(|id| self.values.get(id).cloned()).collect())
    }

    /// Gives the points before and after it.
    fn round(
        &mut self,
        Loop { condition, body, invariant, variant }: &Loop,
        changed: &[Id],
        names: &[Id],
    ) -> Vec<LoopPoint> {
        for &id in changed {
            let (sort, declaration) = (self.sort_of(id), &self.development[id]);
            let value = self.step.shown(&format!("{} (in the loop)", declaration.name), declaration.span, sort);
            self.write(id, value);
        }
        self.assume_imported_invariants(changed);
        let assumed = self.loop_invariant(invariant, changed);
        self.step.assume(assumed);
        let mut points = vec![self.loop_point(Term::all(self.step.path.clone()), names)];
        let old = self.defined(variant);
        let is_natural =
            Expr::worded(terms::at_most(&Term::int(0), &old), "is the variant, and can be negative", variant.span);
        self.step.require("loop_variant_natural", "has a loop whose variant can be negative", is_natural);
        let goes_on = self.computed(condition);
        self.under(goes_on, |this| {
            this.execute(body);
            points.push(this.loop_point(this.step.assumptions(), names));
            let (kept, new) = (this.loop_invariant(invariant, changed), this.formula(variant).term().clone());
            this.step.require("loop_kept", "has a loop that can break its invariant", kept);
            let falls =
                Expr::worded(Term::binary(Op::Less, &new, &old), "is the variant, and does not fall", variant.span);
            this.step.require("loop_variant_falls", "has a loop whose variant does not fall", falls);
        });
        points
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
