//! From values of a candidate back to terms. A lemma about a term rules out far more than one about a number.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use setspec_logic::{Integer, Op, Sort, Term, Value};

use super::candidate::Candidate;
use crate::search::encode::Encoder;
use crate::search::family::OrderedMap;

/// An integer this near to a term is named by its distance from it.
const NEAR: i64 = 2;
/// A set of up to this many members is named by listing them.
const LONGEST_LIST: usize = 24;

/// A term, and how far from the problem's own terms it is.
pub(super) type Name = (Term, u32);

#[derive(Default)]
pub(super) struct TermsByValue {
    scalars: OrderedMap<Sort, BTreeMap<Integer, Name>>,
    /// The variables whose values are sets.
    sets: FxHashMap<(Sort, Value), Term>,
    /// The values of the scalar terms, rising.
    pub indices: Vec<Integer>,
    /// The generation of a name that has to be made up.
    pub invented: u32,
    /// Whether a made-up name is a plain number, even near a term.
    pub prefers_numbers: bool,
}

impl TermsByValue {
    pub fn scalars(&self, sort: &Sort) -> impl Iterator<Item = (&Integer, &Name)> {
        self.scalars.get(sort).into_iter().flatten()
    }

    pub fn new(encoder: &mut Encoder, candidate: &mut Candidate) -> Self {
        let mut terms = Self::default();
        for (term, generation) in encoder.names.clone() {
            let code = encoder.code(&term);
            if term.sort().constructors().is_empty() && code.variables().all(|var| candidate.relevance.has_integer(var))
            {
                let names = terms.scalars.entry(term.sort().clone()).or_default();
                let best = names.entry(encoder.engine.value(&code)).or_insert((term.clone(), generation));
                // Among equals an unknown beats a constant, which is equal to it only by chance.
                if (generation, term.as_constant().is_some()) < (best.1, best.0.as_constant().is_some()) {
                    *best = (term, generation);
                }
            }
        }
        let set_variables = encoder.layouts.keys().filter(|var| var.sort().element().is_some()).map(Term::var);
        for term in set_variables.collect::<Vec<_>>() {
            if encoder
                .families
                .iter()
                .any(|family| family.sort.involves(&mut |sort| sort == term.sort() || *sort == Sort::Any))
            {
                terms.sets.entry((term.sort().clone(), candidate.value(encoder, &term))).or_insert(term);
            }
        }
        terms.indices = terms.scalars.values().flat_map(BTreeMap::keys).cloned().collect();
        terms.indices.sort_unstable();
        terms.indices.dedup();
        encoder.engine.spend(4 * encoder.names.len() as u64);
        terms
    }

    /// A term that has this value in the candidate.
    pub fn name(&self, encoder: &mut Encoder, value: &Value, sort: &Sort) -> Option<Name> {
        Some(match (value, sort) {
            (Value::Int(integer), _) => self.name_scalar(encoder, integer, sort),
            (Value::Pair(parts), Sort::Pair(sorts)) => {
                let ((first, a), (second, b)) =
                    (self.name(encoder, &parts.0, &sorts.0)?, self.name(encoder, &parts.1, &sorts.1)?);
                (Term::pair(&first, &second), a.max(b))
            }
            (Value::Data(tag, Some(payload)), _) => {
                let (payload, generation) = self.name(encoder, payload, sort.payload(*tag)?)?;
                (Term::unary(Op::Construct(sort.clone(), *tag), &payload), generation)
            }
            (Value::Set(_), _) if let Some(variable) = self.sets.get(&(sort.clone(), value.clone())) => {
                (variable.clone(), 0)
            }
            (Value::Set(set), Sort::Set(element))
                if let Some(members @ [_, ..]) = set.members(LONGEST_LIST).as_deref() =>
            {
                let names: Vec<Name> =
                    members.iter().map(|member| self.name(encoder, member, element)).collect::<Option<_>>()?;
                let generation = names.iter().map(|(_, generation)| *generation).fold(self.invented, u32::max);
                (Term::new(Op::Listed, names.into_iter().map(|(term, _)| term)), generation)
            }
            (Value::Set(set), _) if !set.is_empty() && sort.involves_given() => return None,
            _ => (Term::constant(value.clone(), sort.clone()), 0),
        })
    }

    fn name_scalar(&self, encoder: &mut Encoder, integer: &Integer, sort: &Sort) -> Name {
        let at = |integer: &Integer| self.scalars.get(sort)?.get(integer);
        match (sort, at(integer)) {
            // Within a size limit there are finitely many numbers, but no end of terms.
            (Sort::Int, known) if encoder.size_limit.is_some() => {
                (Term::int(integer.clone()), known.map_or(self.invented, |_| 0))
            }
            (_, Some(known)) if encoder.size_limit.is_none() => known.clone(),
            (Sort::Given(name), known) => {
                (encoder.numbered_member(name, integer, self.invented), known.map_or(self.invented, |_| 0))
            }
            _ => {
                let offsets = (1..=NEAR).filter(|_| !self.prefers_numbers).flat_map(|distance| [distance, -distance]);
                let near = offsets
                    .filter_map(|offset| Some((at(&integer.plus(-offset))?, offset)))
                    .min_by_key(|((_, generation), _)| *generation);
                near.map_or((Term::int(integer.clone()), self.invented), |((term, generation), offset)| {
                    (encoder.simplifier.make(Op::Add, [term, &Term::int(offset)]), self.invented.max(*generation))
                })
            }
        }
    }
}
