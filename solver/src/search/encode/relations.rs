//! What membership means for sets that look inside their elements: relational operators, power sets, comprehensions.

use std::sync::Arc;

use setspec_logic::build::images;
use setspec_logic::{Arrow, Op, Reason, SetValue, Sort, Term, Value, Var};

use super::{Encoder, bound_variable};
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;

impl Encoder<'_> {
    /// `None` for a set that is made by Boolean operators, and so has a shape.
    pub(super) fn unfolded_membership(&mut self, element: &Term, set: &Term) -> Option<Lit> {
        let inverse = |own: &mut Self, relation: &Term| own.simplifier.make(Op::Inverse, [relation]);
        Some(match (set.op(), set.args()) {
            (Op::Comprehension(vars), [body]) => self.satisfies(element, vars, body),
            (Op::Subsets | Op::FiniteSubsets, _) => {
                let inclusion = self.simplifier.make(Op::In, [element, set]);
                self.literal(&inclusion)
            }
            (Op::Relations(arrow), [from, to]) => self.fits_arrow(element, *arrow, from, to),
            (Op::UnionOfAll | Op::IntersectionOfAll, [family]) => {
                let member = bound_variable("member", set.sort());
                let holds_it = element.is_in(&Term::var(&member));
                let is_union = *set.op() == Op::UnionOfAll;
                let body =
                    Term::all([Term::var(&member).is_in(family), if is_union { holds_it } else { holds_it.negated() }]);
                if !self.simplifier.finiteness.may_stand_for_members(family) {
                    return Some(self.unencodable());
                }
                let has_none = self.empty(&Term::unary(Op::Comprehension([member].into()), &body));
                if is_union {
                    return Some(!has_none);
                }
                // Where it is undefined an intersection is taken as empty, since it counts as finite by its form.
                let has_sets = !self.empty(family);
                self.engine.and([has_sets, has_none])
            }
            (Op::Domain, [relation]) => !self.empty(&images(relation, element)),
            (Op::Range, [relation]) => {
                let sources = images(&inverse(self, relation), element);
                !self.empty(&sources)
            }
            (Op::Image, [relation, firsts]) if let (Op::Listed, [first]) = (firsts.op(), firsts.args()) => {
                self.member(&Term::pair(first, element), relation)
            }
            (Op::Image, [relation, firsts]) => {
                let sources = images(&inverse(self, relation), element);
                !self.empty(&Term::binary(Op::Intersection, firsts, &sources))
            }
            (Op::Closure, [step]) => self.approximate_reachability(element, step),
            (Op::Product | Op::Identity | Op::Inverse | Op::Compose, args) => {
                let (first, second) = self.parts(element);
                let formula = match (set.op(), args) {
                    (Op::Product, [left, right]) => Term::all([first.is_in(left), second.is_in(right)]),
                    (Op::Identity, [base]) => Term::all([first.is_in(base), first.equals(&second)]),
                    (Op::Inverse, [relation]) => Term::pair(&second, &first).is_in(relation),
                    (_, [before, after]) => {
                        let between = [images(before, &first), images(&inverse(self, after), &second)];
                        return Some(!self.empty(&Term::new(Op::Intersection, between)));
                    }
                    _ => return None,
                };
                self.literal(&formula)
            }
            _ => return None,
        })
    }

    pub(super) fn unencodable(&mut self) -> Lit {
        self.fail(Reason::Unsupported("infinite sets inside sets".into()));
        Lit::TRUE
    }

    fn satisfies(&mut self, element: &Term, vars: &Arc<[Var]>, body: &Term) -> Lit {
        let bindings = self.simplifier.bindings(vars, element);
        let instance = self.simplifier.simplify(&body.substitute(&bindings));
        let mut conditions = Lits::from_iter([self.literal(&instance)]);
        for (_, value) in &bindings {
            if !self.simplifier.finiteness.may_stand_for_variable(value) {
                conditions.push(self.finite_throughout(value));
            }
        }
        self.engine.and(conditions)
    }

    fn fits_arrow(&mut self, relation: &Term, arrow: Arrow, from: &Term, to: &Term) -> Lit {
        let mut conditions = Lits::new();
        for (side, bound, is_covered) in [(Op::Domain, from, arrow.total), (Op::Range, to, arrow.surjective)] {
            let used = self.simplifier.make(side, [relation]);
            for (small, large) in [Some((&used, bound)), is_covered.then_some((bound, &used))].into_iter().flatten() {
                let inclusion = self.simplifier.make(Op::Subset, [small, large]);
                conditions.push(self.literal(&inclusion));
            }
        }
        if self.generation == 0
            && (arrow.injective || arrow.surjective || arrow.total && arrow.functional && !to.is_universe())
        {
            self.pigeonholes.push((relation.clone(), !arrow.injective && !arrow.surjective));
        }
        conditions.extend(arrow.functional.then(|| self.functional(relation)));
        conditions.extend(arrow.injective.then(|| self.injective(relation)));
        let fits_arrow = self.engine.and(conditions);
        self.note_carrier(relation, fits_arrow, from, to);
        fits_arrow
    }

    /// Has each pair that is tested against the relation kept in its carrier at once. Left to the claims on its domain
    /// and range that takes two rounds, in which the stray pair breeds instances.
    pub(super) fn note_carrier(&mut self, relation: &Term, holds: Lit, from: &Term, to: &Term) {
        let Some(var) = relation.as_var() else { return };
        let sides = [from, to].map(|side| match is_plain(side) {
            true => side.clone(),
            false => Term::universe(side.element_sort()),
        });
        if !sides.iter().all(Term::is_universe) {
            self.memo.carriers.entry(var.clone()).or_default().push((holds, sides));
        }
    }

    pub(super) fn keep_in_carriers(&mut self, is_member: Lit, pair: &Term, relation: &Var) {
        for (holds, sides) in self.memo.carriers.get(relation).cloned().unwrap_or_default() {
            for (part, side) in pair.args().iter().zip(&sides).filter(|(_, side)| !side.is_universe()) {
                let is_in_side = self.member(part, side);
                self.fact(Rule::Carrier, &[holds, is_member], is_in_side);
            }
        }
    }

    pub fn functional(&mut self, relation: &Term) -> Lit {
        self.has_no_fork(relation, false)
    }

    pub fn injective(&mut self, relation: &Term) -> Lit {
        self.has_no_fork(relation, true)
    }

    /// No value is related to two, reading the pairs forwards or backwards.
    fn has_no_fork(&mut self, relation: &Term, backwards: bool) -> Lit {
        if let (Op::Inverse, [inner]) = (relation.op(), relation.args()) {
            return self.has_no_fork(inner, !backwards);
        }
        let parts = relation.element_sort().parts();
        let Some((from, to)) = parts.filter(|_| self.simplifier.finiteness.may_stand_for_members(relation)) else {
            return self.unencodable();
        };
        let (from, to) = if backwards { (to, from) } else { (from, to) };
        let vars = [bound_variable("stem", from), bound_variable("left", to), bound_variable("right", to)];
        let [stem, left, right] = [0, 1, 2].map(|position| Term::var(&vars[position]));
        let relates =
            |end: &Term| if backwards { Term::pair(end, &stem) } else { Term::pair(&stem, end) }.is_in(relation);
        let fork = Term::all([relates(&left), relates(&right), left.equals(&right).negated()]);
        let exists = self.simplifier.simplify(&Term::unary(Op::Exists(vars.into()), &fork));
        !self.literal(&exists)
    }

    /// For a constant that is too large to list.
    pub(super) fn member_of_constant(&mut self, element: &Term, members: &SetValue) -> Lit {
        let mut cases = Lits::new();
        for row in members.rows() {
            let row = SetValue::from_rows(vec![row.clone()]);
            let constant =
                |set: SetValue, element: &Term| Term::constant(Value::Set(set), Sort::set(element.sort().clone()));
            if let Some(only) = row.only_member() {
                cases.push(self.equal(element, &Term::constant(only, element.sort().clone())));
            } else if element.sort().parts().is_some() {
                let (first, second) = self.parts(element);
                let sides =
                    [first.is_in(&constant(row.domain(), &first)), second.is_in(&constant(row.range(), &second))];
                cases.push(self.literal(&Term::all(sides)));
            } else if element.sort().is_scalar() {
                let code = self.code(element);
                for run in row.runs() {
                    let above =
                        run.first.map_or(Lit::TRUE, |first| self.engine.at_most(&Linear::constant(first), &code));
                    let below = run.last.map_or(Lit::TRUE, |last| self.engine.at_most(&code, &Linear::constant(last)));
                    cases.push(self.engine.and([above, below]));
                }
            } else if let Some(sets) = row.members(1000) {
                sets.into_iter()
                    .for_each(|set| cases.push(self.equal(element, &Term::constant(set, element.sort().clone()))));
            } else {
                self.fail(Reason::TooLarge("a constant set of sets".into()));
            }
        }
        self.engine.or(cases)
    }
}

/// Whether a test against this set brings no new points or claims.
fn is_plain(set: &Term) -> bool {
    !set.element_sort().involves_sets()
        && match set.op() {
            Op::Var(_) | Op::Constant(..) | Op::Universe(_) | Op::Listed | Op::Interval | Op::From | Op::UpTo => true,
            Op::Union | Op::Intersection | Op::Difference | Op::Product => set.args().iter().all(is_plain),
            _ => false,
        }
}
