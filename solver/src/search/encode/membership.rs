//! Testing a shape at a point.

use setspec_logic::{Op, Sort, Term, Var};

use super::Encoder;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::family::{FamilyId, Node, Place, PointId, Shape};
use crate::search::relevance::Need;

impl Encoder<'_> {
    pub(super) fn encode_membership(&mut self, element: &Term, set: &Term) -> Lit {
        if element.sort().carries_data() {
            return self.member_by_constructor(element, set);
        } else if let Some(lit) = self.unfolded_membership(element, set) {
            return lit;
        }
        let family = self.family(element.sort());
        let (shape, point) = (self.shape(family, set), self.point(family, element));
        self.test(family, shape, Place::Point(point))
    }

    pub fn test(&mut self, family: FamilyId, shape: Shape, place: Place) -> Lit {
        let key = (shape.node(), place);
        let lit = match self.families[family].tests.get(&key).copied() {
            Some(known) => known,
            None if !self.can_go_on() => Lit::TRUE,
            None => {
                let lit = self.encode_test(family, shape.node(), place);
                self.families[family].tests.insert(key, lit);
                lit
            }
        };
        lit.with_sign(shape.is_positive())
    }

    fn encode_test(&mut self, family: FamilyId, node: usize, place: Place) -> Lit {
        match (self.families[family].nodes[node].clone(), place) {
            (Node::And(parts), _) => {
                let parts: Lits = parts.iter().map(|&part| self.test(family, part, place)).collect();
                self.engine.and(parts)
            }
            (Node::Condition(lit), _) => lit,
            (Node::Below(_), Place::Far(far)) => !self.families[family].far_points[far].is_above,
            (Node::Listed(_), Place::Far(_)) => Lit::FALSE,
            (Node::Variable(var), Place::Far(far)) => self.far_membership(family, far, node, &Term::var(&var)),
            (Node::Derived(set), Place::Far(far)) => self.far_membership(family, far, node, &set),
            (Node::Listed(_), Place::Unlisted(_)) if !self.families[family].is_layer(node) => Lit::FALSE,
            (_, Place::Unlisted(point)) => self.test(family, Shape::of_node(node), Place::Point(point)),
            (Node::Below(cut), Place::Point(point)) => {
                let code = self.code(&self.point_term(family, point));
                self.engine.less(&code, &self.families[family].cuts[cut])
            }
            (Node::Listed(listed), Place::Point(point)) if listed.contains(&point) => Lit::TRUE,
            (Node::Listed(listed), Place::Point(point)) => {
                let cases: Lits = listed.iter().map(|&other| self.same_point(family, point, other)).collect();
                self.engine.or(cases)
            }
            (Node::Variable(var), Place::Point(point)) => self.new_membership(family, point, node, &var),
            (Node::Derived(set), Place::Point(point)) => {
                let element = self.point_term(family, point);
                match set.as_constant().and_then(|value| value.as_set()) {
                    Some(members) => self.member_of_constant(&element, members),
                    None => self.unfolded_membership(&element, &set).unwrap_or_else(|| self.unencodable()),
                }
            }
        }
    }

    pub fn same_point(&mut self, family: FamilyId, a: PointId, b: PointId) -> Lit {
        self.equal(&self.point_term(family, a.min(b)), &self.point_term(family, a.max(b)))
    }

    fn new_membership(&mut self, family: FamilyId, point: PointId, node: usize, set: &Var) -> Lit {
        let element = self.point_term(family, point);
        let is_member = self.engine.new_bool(false, || element.is_in(&Term::var(set)));
        self.families[family].tests.insert((node, Place::Point(point)), is_member);
        self.families[family].points[point].memberships.push((node, is_member));
        self.needs.with(Need::Literal(is_member), [Need::Point(family, point)]);
        self.keep_in_carriers(is_member, &element, set);
        if self.size_limit.is_some() || self.families[family].sort.involves_sets() {
            self.constrain_member(is_member, &element, set);
        }
        is_member
    }

    /// What being inside a set variable says about each part of a point.
    fn constrain_member(&mut self, is_member: Lit, part: &Term, set: &Var) {
        match (part.op(), part.sort()) {
            (Op::Pair | Op::Construct(..), _) => {
                part.args().iter().for_each(|part| self.constrain_member(is_member, part, set))
            }
            (_, Sort::Int) if !set.is_made_by_solver() => {
                let code = self.code(part);
                self.keep_within_size_limit(is_member, &code);
            }
            (op, sort) => {
                if let (Op::Var(var), true) = (op, sort.involves_any()) {
                    self.keep_lower(is_member, var, set);
                }
                if sort.element().is_some() && self.simplifier.finiteness.is_finite_throughout(&Term::var(set)) {
                    let is_finite = self.finite(part);
                    self.lemma(Rule::FiniteMember, is_member, is_finite);
                }
            }
        }
    }
}
