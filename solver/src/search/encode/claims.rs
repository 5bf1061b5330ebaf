//! Claims: "no element is in this set". Inclusion, equality, disjointness and every quantifier come down to one.

use setspec_logic::build::is_inhabited;
use setspec_logic::{Model, Op, Sort, Term, Var, sort_size, universe};

use super::Encoder;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::Claim;
use crate::search::family::{FamilyId, Node, Place, Shape};
use crate::search::relevance::{Need, integers_of};

/// Claims and counts over a sort with up to this many values are spelled out.
const SMALL_SORT: u64 = 16;

/// The values of a sort that has few.
pub(super) fn few_values(sort: &Sort) -> Option<Vec<Term>> {
    sort_size(sort).filter(|&size| size <= SMALL_SORT)?;
    let values = universe(sort, &Model::default())?.members(SMALL_SORT as usize)?;
    Some(values.into_iter().map(|value| Term::constant(value, sort.clone())).collect())
}

impl Encoder<'_> {
    pub fn empty(&mut self, set: &Term) -> Lit {
        let sort = set.element_sort();
        if let Some(values) = few_values(sort) {
            let absent: Lits = values.iter().map(|value| !self.member(value, set)).collect();
            return self.engine.and(absent);
        } else if sort.carries_data() {
            let shares = self.split_by_constructor(set);
            let is_absent =
                |share: &Term| if *share.sort() == Sort::Bool { !self.literal(share) } else { self.empty(share) };
            let absent: Lits = shares.iter().map(is_absent).collect();
            return self.engine.and(absent);
        }
        let family = self.family(sort);
        let shape = self.shape(family, set);
        if let Some(&known) = self.families[family].claims.get(&shape) {
            return known;
        }
        let holds = self.new_claim(family, shape, set);
        self.families[family].claims.insert(shape, holds);
        holds
    }

    fn new_claim(&mut self, family: FamilyId, shape: Shape, set: &Term) -> Lit {
        if shape.node() == Shape::EVERYTHING.node() {
            return Lit::of_truth(shape == Shape::NOTHING);
        } else if let Some(candidates) = self.listed_candidates(family, shape) {
            let absent: Lits = candidates.into_iter().map(|place| !self.test(family, shape, place)).collect();
            return self.engine.and(absent);
        }
        let holds = self.engine.new_bool(true, || is_inhabited(set).negated());
        let leaves = self.families[family].leaves(shape);
        let needs = self.support(family, &leaves);
        needs.into_iter().for_each(|need| self.needs.when_true(holds, need));
        self.claims.push(Claim {
            set: set.clone(),
            family,
            shape,
            holds,
            generation: self.generation,
            is_flat: self.families[family].is_flat(&leaves),
        });
        holds
    }

    /// The only elements that can have this shape, where it is part of a list. A long list is better counted.
    fn listed_candidates(&self, family: FamilyId, shape: Shape) -> Option<Vec<Place>> {
        let own = &self.families[family];
        let parts = match &own.nodes[shape.node()] {
            Node::And(parts) if shape.is_positive() => parts.as_slice(),
            _ => std::slice::from_ref(&shape),
        };
        parts.iter().filter(|part| part.is_positive() && !own.is_layer(part.node())).find_map(|part| {
            match &own.nodes[part.node()] {
                Node::Listed(points) => Some(points.iter().copied().map(Place::Point).collect()),
                _ => None,
            }
        })
    }

    /// What a candidate must get right before a shape with these leaves can be judged in it.
    pub(super) fn support(&mut self, family: FamilyId, leaves: &[Shape]) -> Vec<Need> {
        let mut needs = Vec::new();
        for leaf in leaves {
            match self.families[family].nodes[leaf.node()].clone() {
                Node::Condition(lit) => needs.push(Need::Literal(lit)),
                Node::Below(cut) => needs.extend(integers_of(&self.families[family].cuts[cut])),
                Node::Listed(points) => needs.extend(points.iter().map(|&point| Need::Point(family, point))),
                Node::Derived(set) => self.gather_names(&set, &mut Vec::new(), &mut needs),
                Node::And(_) | Node::Variable(_) => {}
            }
        }
        needs
    }

    pub(super) fn note_names_in(&mut self, term: &Term, owner: Need) {
        let mut needs = Vec::new();
        self.gather_names(term, &mut Vec::new(), &mut needs);
        self.needs.with(owner, needs);
    }

    /// Encodes the closed scalar terms inside a term, as things to instantiate it at.
    fn gather_names<'t>(&mut self, term: &'t Term, bound: &mut Vec<&'t Var>, needs: &mut Vec<Need>) {
        if !self.can_go_on() {
            return;
        }
        if matches!(term.sort(), Sort::Int | Sort::Given(_)) && !bound.iter().any(|var| term.mentions(var)) {
            let name = self.settled(term);
            needs.extend(integers_of(&self.code(&name)));
            self.names.entry(name).or_insert(self.generation);
            return;
        }
        if let Some(var) = term.as_var().filter(|var| !bound.contains(var)) {
            self.unencoded.insert(var.clone());
        } else if let Op::Constant(value, sort) = term.op()
            && let (Some(set), Some(Sort::Int)) = (value.as_set(), sort.element())
        {
            for limit in set.runs().take(8).flat_map(|run| [run.first, run.last]).flatten() {
                self.names.entry(Term::int(limit)).or_insert(self.generation);
            }
        }
        let outer = bound.len();
        bound.extend(term.op().bound());
        term.args().iter().for_each(|arg| self.gather_names(arg, bound, needs));
        bound.truncate(outer);
    }

    /// A member of the set, if it has any.
    pub fn choice(&mut self, set: &Term) -> Term {
        if let Some(known) = self.memo.choices.get(set) {
            return known.clone();
        }
        let is_finite = self.simplifier.finiteness.has_finite_members(set);
        let chosen = Term::var(&self.fresh(set.element_sort(), is_finite, || set.clone()));
        self.memo.choices.insert(set.clone(), chosen.clone());
        let (is_empty, is_member) = (self.empty(set), self.member(&chosen, set));
        self.lemma(Rule::Witness, !is_empty, is_member);
        chosen
    }
}
