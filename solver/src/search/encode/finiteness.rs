//! Sets that may be infinite. A set is infinite exactly when some *far point* is in it: an element beyond every cut,
//! every point and every finite set.

use setspec_logic::build::is_finite;
use setspec_logic::{Finite, Op, Sort, Term, conjuncts, generator};

use super::Encoder;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::FiniteClaim;
use crate::search::family::{FamilyId, FarPoint, Node, Place, Shape};
use crate::search::relevance::Need;
use crate::transcript::opaque;

impl Encoder<'_> {
    pub fn finite(&mut self, set: &Term) -> Lit {
        let set = &self.settled(set);
        if self.simplifier.finiteness.is_finite(set) {
            return Lit::TRUE;
        } else if set.element_sort().carries_data() {
            let shares = self.split_by_constructor(set);
            let finite: Lits =
                shares.iter().filter(|share| *share.sort() != Sort::Bool).map(|share| self.finite(share)).collect();
            return self.engine.and(finite);
        }
        let family = self.family(set.element_sort());
        let shape = self.shape(family, set);
        if let Some(&known) = self.families[family].finite_claims.get(&shape) {
            return known;
        }
        let leaves = self.families[family].leaves(shape);
        let open_sets: Vec<Term> = leaves.iter().filter_map(|&leaf| self.possibly_infinite_set(family, leaf)).collect();
        if open_sets.is_empty() {
            let far_points = 0..self.families[family].standard_far_points;
            let absent: Lits = far_points.map(|far| !self.test(family, shape, Place::Far(far))).collect();
            return self.engine.and(absent);
        }
        let holds = self.engine.new_bool(true, || is_finite(set));
        self.families[family].finite_claims.insert(shape, holds);
        self.finite_claims.push(FiniteClaim { set: set.clone(), family, shape, holds });
        let conditions = leaves.iter().filter_map(|leaf| match self.families[family].nodes[leaf.node()] {
            Node::Condition(lit) => Some(Need::Literal(lit)),
            _ => None,
        });
        self.needs.with(Need::Literal(holds), conditions);
        self.relate_finiteness_to_operands(set, holds);
        self.relate_finiteness_to_sides(set, holds);
        holds
    }

    /// A far point of its own for a set that is not finite. Gives its position in the family.
    pub fn add_far_witness(&mut self, finite_claim: usize) -> usize {
        let FiniteClaim { ref set, family, shape, holds } = self.finite_claims[finite_claim];
        let own = &mut self.families[family];
        let is_above = match own.sort {
            Sort::Int => self.engine.new_bool(true, || has_far_point(set, Lit::TRUE)),
            _ => Lit::TRUE,
        };
        let far = own.far_points.len();
        own.far_points.push(FarPoint { is_above, memberships: Vec::new() });
        let is_member = self.test(family, shape, Place::Far(far));
        self.lemma(Rule::FarWitness, !holds, is_member);
        far
    }

    fn possibly_infinite_set(&self, family: FamilyId, leaf: Shape) -> Option<Term> {
        let set = match &self.families[family].nodes[leaf.node()] {
            Node::Variable(var) => Term::var(var),
            Node::Derived(set) => set.clone(),
            _ => return None,
        };
        (!self.simplifier.finiteness.is_finite(&set)).then_some(set)
    }

    pub(super) fn far_membership(&mut self, family: FamilyId, far: usize, node: usize, set: &Term) -> Lit {
        if self.simplifier.finiteness.is_finite(set) {
            return Lit::FALSE;
        }
        let is_above = self.families[family].far_points[far].is_above;
        let is_member = self.engine.new_bool(false, || has_far_point(set, is_above));
        self.families[family].tests.insert((node, Place::Far(far)), is_member);
        self.families[family].far_points[far].memberships.push((node, is_member));
        let is_finite = self.finite(set);
        self.fact(Rule::FiniteHasNoFarPoint, &[is_member], !is_finite);
        // A variable's own far point would add nothing, but a derived set passes its infinity on to its operands.
        if set.as_var().is_none() {
            self.needs.when_true(is_member, Need::Literal(is_finite));
        }
        is_member
    }

    /// Exact for a set of plain elements, and only necessary for deeper ones.
    pub(super) fn finite_throughout(&mut self, value: &Term) -> Lit {
        let mut conditions = Lits::new();
        if value.sort().element().is_some() {
            conditions.push(self.finite(value));
        }
        if value.sort().element().is_none_or(Sort::involves_sets) {
            conditions.push(self.engine.new_bool(true, || opaque("finite inside", Sort::Bool, value)));
        }
        self.engine.and(conditions)
    }

    fn all_finite(&mut self, sets: &[Term]) -> Lit {
        let finite: Lits = sets.iter().map(|set| self.finite(set)).collect();
        self.engine.and(finite)
    }

    fn relate_finiteness_to_operands(&mut self, set: &Term, holds: Lit) {
        match (set.op(), set.args()) {
            (Op::Product, operands @ [left, right]) => {
                let cases = [self.all_finite(operands), self.empty(left), self.empty(right)];
                let finite = self.engine.or(cases);
                self.tie(Rule::FiniteOperands, holds, finite);
            }
            (Op::UnionOfAll, [family]) if self.simplifier.finiteness.infinite_sets => {
                let finite_sets = Term::unary(Op::FiniteSubsets, &Term::universe(set.element_sort()));
                let has_finite_members = self.simplifier.make(Op::Subset, [family, &finite_sets]);
                let conditions = [self.finite(family), self.literal(&has_finite_members)];
                let finite = self.engine.and(conditions);
                self.tie(Rule::FiniteOperands, holds, finite);
            }
            (Op::Image, [relation, firsts]) => {
                let finite = self.finite(&Term::binary(Op::KeepDomain, firsts, relation));
                self.lemma(Rule::FiniteOperands, !holds, !finite);
            }
            (Op::Comprehension(vars), [body]) => {
                let parts = conjuncts(body);
                let unlimited = vars.iter().filter(|var| !var.sort().is_finite());
                if let Some(generators) = unlimited.map(|var| generator(var, vars, &parts)).collect::<Option<Vec<_>>>()
                {
                    let finite = self.all_finite(&generators);
                    self.lemma(Rule::FiniteOperands, !holds, !finite);
                }
            }
            // Their shapes say as much.
            (Op::If | Op::Override, _) => {}
            (op, operands) if let [rule @ (Finite::IffAll | Finite::IfAll), _] = op.finite() => {
                let finite = self.all_finite(operands);
                if rule == Finite::IffAll {
                    self.lemma(Rule::FiniteOperands, holds, finite);
                }
                self.lemma(Rule::FiniteOperands, !holds, !finite);
            }
            _ => {}
        }
    }

    fn relate_finiteness_to_sides(&mut self, relation: &Term, holds: Lit) {
        if relation.element_sort().parts().is_none()
            || matches!(relation.op(), Op::Product | Op::Identity | Op::Inverse)
        {
            return;
        }
        let [domain, range] = [Op::Domain, Op::Range].map(|side| {
            let side = self.simplifier.make(side, [relation]);
            self.finite(&side)
        });
        let both = self.engine.and([domain, range]);
        self.tie(Rule::FiniteSides, holds, both);
        if self.simplifier.finiteness.may_stand_for_members(relation) {
            for (side, has_no_fork) in [(domain, self.functional(relation)), (range, self.injective(relation))] {
                let bounds_it = self.engine.and([side, has_no_fork]);
                self.lemma(Rule::FiniteSides, !holds, !bounds_it);
            }
        }
    }
}

/// For a transcript, whose values are small.
fn has_far_point(set: &Term, is_above: Lit) -> Term {
    match set.element_sort() {
        Sort::Int => Term::choice(&is_above.term(), &Term::int(i64::MAX), &Term::int(i64::MIN)).is_in(set),
        _ => Term::all([is_finite(set).negated(), opaque("has the far point", Sort::Bool, set)]),
    }
}
