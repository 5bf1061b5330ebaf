//! The values that the engine's solution gives to points and variables.

use rustc_hash::FxHashMap;
use setspec_logic::{Integer, Model, Op, SetValue, Sort, Term, Value, Var, default_value};

use crate::search::deferred::{Count, FiniteClaim};
use crate::search::encode::{Encoder, Layout};
use crate::search::family::{FamilyId, Node, PointId};
use crate::search::flow::Flows;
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

impl Candidate {
    pub fn new(encoder: &mut Encoder, flows: &Flows) -> Self {
        let relevance = Relevance::new(&mut encoder.engine, &encoder.needs, &encoder.families);
        let mut members: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, family) in encoder.families.iter().enumerate() {
            for point in relevance.points(id) {
                for (node, _) in family.points[point].memberships.iter().filter(|(_, lit)| relevance.holds(*lit)) {
                    members.entry((id, *node)).or_default().push(point);
                }
            }
        }
        let needs_evaluation = |count: &Count| !count.is_flat || encoder.families[count.family].numbering().is_none();
        let is_derived = |claim: &FiniteClaim| {
            let family = &encoder.families[claim.family];
            family.leaves(claim.shape).iter().any(|leaf| matches!(family.nodes[leaf.node()], Node::Derived(_)))
        };
        let is_open = encoder.claims.iter().any(|claim| !claim.is_flat && relevance.holds(claim.holds))
            || encoder.counts.iter().any(|count| relevance.has_integer(count.size) && needs_evaluation(count))
            || flows.networks.values().any(|network| network.has_derived_layers)
            || encoder
                .finite_claims
                .iter()
                .any(|claim| relevance.holds(!claim.holds) || relevance.holds(claim.holds) && is_derived(claim));
        Self { relevance, is_open, members, unnamed: FxHashMap::default(), sets: FxHashMap::default() }
    }

    /// The value of a point, or of a part of one.
    pub fn value(&mut self, encoder: &mut Encoder, term: &Term) -> Value {
        match (term.op(), term.args(), term.sort()) {
            (Op::Constant(value, _), ..) => value.clone(),
            (Op::Var(var), ..) => self.value_of_variable(encoder, var),
            (Op::Pair, [first, second], _) => Value::pair(self.value(encoder, first), self.value(encoder, second)),
            (Op::Construct(_, tag), args, _) => {
                Value::data(*tag, args.first().map(|payload| self.value(encoder, payload)))
            }
            (_, _, Sort::Bool) => {
                let lit = encoder.literal(term);
                Value::Bool(encoder.engine.holds(lit))
            }
            (_, _, sort) => {
                let code = encoder.code(term);
                let code = encoder.engine.value(&code);
                if sort.constructors().is_empty() { Value::Int(code) } else { Value::Data(tag_of(&code), None) }
            }
        }
    }

    pub fn value_of_point(&mut self, encoder: &mut Encoder, family: FamilyId, point: PointId) -> Value {
        let term = encoder.point_term(family, point);
        self.value(encoder, &term)
    }

    fn value_of_variable(&mut self, encoder: &mut Encoder, var: &Var) -> Value {
        let value = match encoder.layouts.get(var).cloned() {
            None => return default_value(var.sort()),
            Some(Layout::Bool(lit)) => return Value::Bool(encoder.engine.holds(lit)),
            Some(Layout::Integer(code)) => return Value::Int(encoder.engine.value(&code)),
            Some(Layout::Pair(first, second)) => {
                return Value::pair(self.value(encoder, &first), self.value(encoder, &second));
            }
            Some(Layout::Data { tag, payloads }) => {
                let tag = tag_of(&encoder.engine.value(&tag));
                let payload = payloads.get(tag as usize).and_then(Option::as_ref);
                return Value::data(tag, payload.map(|payload| self.value(encoder, payload)));
            }
            _ if let Some(known) = self.sets.get(var) => return known.clone(),
            Some(Layout::Set(family, shape)) => {
                let points = self.members.get(&(family, shape.node())).cloned().unwrap_or_default();
                let named: SetValue =
                    points.into_iter().map(|point| self.value_of_point(encoder, family, point)).collect();
                self.unnamed.get(&(family, shape.node())).map_or(named.clone(), |unnamed| named.union(unnamed))
            }
            Some(Layout::SetByConstructor(shares)) => {
                (0..).zip(shares.iter()).fold(SetValue::default(), |set, (tag, share)| {
                    match self.value(encoder, share) {
                        Value::Set(payloads) => set.union(&payloads.constructed(tag)),
                        Value::Bool(true) => set.union(&SetValue::singleton(&Value::Data(tag, None))),
                        _ => set,
                    }
                })
            }
        };
        self.sets.insert(var.clone(), Value::Set(value.clone()));
        Value::Set(value)
    }

    pub fn model(&mut self, encoder: &mut Encoder) -> Model {
        let mut model = Model::default();
        for (name, size) in &encoder.given_sizes {
            model.set_given_size(name.clone(), encoder.engine.value(size));
        }
        for var in encoder.layouts.keys().chain(&encoder.unencoded).cloned().collect::<Vec<_>>() {
            let value = self.value_of_variable(encoder, &var);
            model.set_value(var, value);
        }
        encoder.engine.spend(8 * encoder.layouts.len() as u64);
        model
    }
}

pub(super) fn tag_of(code: &Integer) -> u32 {
    code.to_usize().unwrap_or_default() as u32
}
