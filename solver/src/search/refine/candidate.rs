//! The values that the engine's solution gives to points and variables.

use rustc_hash::FxHashMap;
use setspec_logic::{Integer, Model, Op, SetValue, Sort, Term, Value, Var, default_value};

use crate::search::Search;
use crate::search::encode::Layout;
use crate::search::family::{FamilyId, Node, PointId};
use crate::search::relevance::Relevance;

pub(super) struct Candidate {
    pub relevance: Relevance,
    /// Whether some claim or count can only be checked by evaluation.
    pub is_open: bool,
    /// By family and node of a set variable: the points that are members.
    members: FxHashMap<(FamilyId, usize), Vec<PointId>>,
    /// By family and node of a set variable: the members that no point names.
    pub unnamed: FxHashMap<(FamilyId, usize), SetValue>,
    sets: FxHashMap<Var, Value>,
}

impl Search<'_> {
    pub(super) fn candidate(&mut self) -> Candidate {
        let relevance = self.relevance();
        let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, family) in self.families.iter().enumerate() {
            for point in relevance.points(id) {
                for (node, _) in family.points[point].memberships.iter().filter(|(_, lit)| relevance.holds(*lit)) {
                    members.entry((id, *node)).or_default().push(point);
                }
            }
        }
        let needs_evaluation = |count: &crate::search::Count| !count.is_flat || self.line(count.family).is_none();
        let is_derived = |claim: &crate::search::FiniteClaim| {
            let family = &self.families[claim.family];
            family.leaves(claim.shape).iter().any(|leaf| matches!(family.nodes[leaf.node()], Node::Derived(_)))
        };
        let is_open = self.claims.iter().any(|claim| !claim.is_flat && relevance.holds(claim.holds))
            || self.counts.iter().any(|count| relevance.has_integer(count.size) && needs_evaluation(count))
            || self.families.iter().flat_map(|family| &family.network).any(|network| network.has_derived_layers)
            || self
                .finite_claims
                .iter()
                .any(|claim| relevance.holds(!claim.holds) || relevance.holds(claim.holds) && is_derived(claim));
        Candidate { relevance, is_open, members, unnamed: FxHashMap::default(), sets: FxHashMap::default() }
    }

    /// The value of a point, or of a part of one.
    pub(super) fn value(&mut self, term: &Term, candidate: &mut Candidate) -> Value {
        match (term.op(), term.args(), term.sort()) {
            (Op::Constant(value, _), ..) => value.clone(),
            (Op::Var(var), ..) => self.value_of_variable(var, candidate),
            (Op::Pair, [first, second], _) => Value::pair(self.value(first, candidate), self.value(second, candidate)),
            (Op::Construct(_, tag), args, _) => {
                Value::data(*tag, args.first().map(|payload| self.value(payload, candidate)))
            }
            (_, _, Sort::Bool) => {
                let lit = self.literal(term);
                Value::Bool(self.engine.holds(lit))
            }
            (_, _, sort) => {
                let code = self.code(term);
                let code = self.engine.value(&code);
                if sort.constructors().is_empty() { Value::Int(code) } else { Value::Data(tag_of(&code), None) }
            }
        }
    }

    fn value_of_variable(&mut self, var: &Var, candidate: &mut Candidate) -> Value {
        let value = match self.layouts.get(var).cloned() {
            None => return default_value(var.sort()),
            Some(Layout::Bool(lit)) => return Value::Bool(self.engine.holds(lit)),
            Some(Layout::Integer(code)) => return Value::Int(self.engine.value(&code)),
            Some(Layout::Pair(first, second)) => {
                return Value::pair(self.value(&first, candidate), self.value(&second, candidate));
            }
            Some(Layout::Data { tag, payloads }) => {
                let tag = tag_of(&self.engine.value(&tag));
                let payload = payloads.get(tag as usize).and_then(Option::as_ref);
                return Value::data(tag, payload.map(|payload| self.value(payload, candidate)));
            }
            _ if let Some(known) = candidate.sets.get(var) => return known.clone(),
            Some(Layout::Set(family, shape)) => {
                let points = candidate.members.get(&(family, shape.node())).cloned().unwrap_or_default();
                let named: SetValue =
                    points.into_iter().map(|point| self.value(&self.point_term(family, point), candidate)).collect();
                candidate.unnamed.get(&(family, shape.node())).map_or(named.clone(), |unnamed| named.union(unnamed))
            }
            Some(Layout::SetByConstructor(shares)) => {
                (0..).zip(shares.iter()).fold(SetValue::default(), |set, (tag, share)| {
                    match self.value(share, candidate) {
                        Value::Set(payloads) => set.union(&payloads.constructed(tag)),
                        Value::Bool(true) => set.union(&SetValue::singleton(&Value::Data(tag, None))),
                        _ => set,
                    }
                })
            }
        };
        candidate.sets.insert(var.clone(), Value::Set(value.clone()));
        Value::Set(value)
    }

    pub(super) fn model(&mut self, candidate: &mut Candidate) -> Model {
        let mut model = Model::default();
        for (name, size) in &self.given_sizes {
            model.set_given_size(name.clone(), self.engine.value(size));
        }
        for var in self.layouts.keys().chain(&self.unencoded).cloned().collect::<Vec<_>>() {
            let value = self.value_of_variable(&var, candidate);
            model.set_value(var, value);
        }
        self.effort += 8 * self.layouts.len() as u64;
        model
    }
}

pub(super) fn tag_of(code: &Integer) -> u32 {
    code.to_usize().unwrap_or_default() as u32
}
