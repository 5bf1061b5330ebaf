//! From values of a candidate back to terms. A lemma about a term rules out far more than one about a number.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use setspec_logic::{Integer, Op, Sort, Term, Value};

use super::candidate::Candidate;
use crate::arithmetic::Linear;
use crate::search::{OrderedMap, Search};

/// An integer this near to a term is named by its distance from it.
const NEAR: i64 = 2;
/// A set of up to this many members is named by listing them.
const LONGEST_LIST: usize = 24;
/// The least and greatest members of up to this many sets get names.
const MOST_EXTREMES: usize = 3;

/// A term, and how far from the problem's own terms it is.
pub(super) type Name = (Term, u32);

#[derive(Default)]
pub(super) struct Naming {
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

impl Naming {
    pub fn scalars(&self, sort: &Sort) -> impl Iterator<Item = (&Integer, &Name)> {
        self.scalars.get(sort).into_iter().flatten()
    }
}

impl Search<'_> {
    pub(super) fn naming(&mut self, candidate: &mut Candidate) -> Naming {
        let mut naming = Naming::default();
        for (term, generation) in self.names.clone() {
            let code = self.code(&term);
            if term.sort().constructors().is_empty() && code.variables().all(|var| candidate.relevance.has_integer(var))
            {
                let names = naming.scalars.entry(term.sort().clone()).or_default();
                let best = names.entry(self.engine.value(&code)).or_insert((term.clone(), generation));
                // Among equals an unknown beats a constant, which is equal to it only by chance.
                if (generation, term.as_constant().is_some()) < (best.1, best.0.as_constant().is_some()) {
                    *best = (term, generation);
                }
            }
        }
        let set_variables = self.layouts.keys().filter(|var| var.sort().element().is_some()).map(Term::var);
        for term in set_variables.collect::<Vec<_>>() {
            if self
                .families
                .iter()
                .any(|family| family.sort.involves(&mut |sort| sort == term.sort() || *sort == Sort::Any))
            {
                naming.sets.entry((term.sort().clone(), self.value(&term, candidate))).or_insert(term);
            }
        }
        naming.indices = naming.scalars.values().flat_map(BTreeMap::keys).cloned().collect();
        naming.indices.sort_unstable();
        naming.indices.dedup();
        self.effort += 4 * self.names.len() as u64;
        naming
    }

    /// A quantifier over a set of integers can descend through ever smaller witnesses. Its least member ends that.
    pub(super) fn name_extremes(&mut self) {
        let sets = self.unencoded.iter().filter(|var| var.sort().element() == Some(&Sort::Int)).take(MOST_EXTREMES);
        for set in sets.map(Term::var).collect::<Vec<_>>() {
            for extreme in [Op::Min, Op::Max] {
                self.watch(&Term::unary(extreme, &set));
            }
        }
    }

    /// A term that has this value in the candidate.
    pub(super) fn name(&mut self, value: &Value, sort: &Sort, naming: &Naming) -> Option<Name> {
        Some(match (value, sort) {
            (Value::Int(integer), _) => self.name_scalar(integer, sort, naming),
            (Value::Pair(parts), Sort::Pair(sorts)) => {
                let ((first, a), (second, b)) =
                    (self.name(&parts.0, &sorts.0, naming)?, self.name(&parts.1, &sorts.1, naming)?);
                (Term::pair(&first, &second), a.max(b))
            }
            (Value::Data(tag, Some(payload)), _) => {
                let (payload, generation) = self.name(payload, sort.payload(*tag)?, naming)?;
                (Term::unary(Op::Construct(sort.clone(), *tag), &payload), generation)
            }
            (Value::Set(_), _) if let Some(variable) = naming.sets.get(&(sort.clone(), value.clone())) => {
                (variable.clone(), 0)
            }
            (Value::Set(set), Sort::Set(element))
                if let Some(members @ [_, ..]) = set.members(LONGEST_LIST).as_deref() =>
            {
                let names: Vec<Name> =
                    members.iter().map(|member| self.name(member, element, naming)).collect::<Option<_>>()?;
                let generation = names.iter().map(|(_, generation)| *generation).fold(naming.invented, u32::max);
                (Term::new(Op::Listed, names.into_iter().map(|(term, _)| term)), generation)
            }
            (Value::Set(set), _) if !set.is_empty() && sort.involves_given() => return None,
            _ => (Term::constant(value.clone(), sort.clone()), 0),
        })
    }

    fn name_scalar(&mut self, integer: &Integer, sort: &Sort, naming: &Naming) -> Name {
        let at = |integer: &Integer| naming.scalars.get(sort)?.get(integer);
        match (sort, at(integer)) {
            // Within a size limit there are finitely many numbers, but no end of terms.
            (Sort::Int, known) if self.size_limit.is_some() => {
                (Term::int(integer.clone()), known.map_or(naming.invented, |_| 0))
            }
            (_, Some(known)) if self.size_limit.is_none() => known.clone(),
            (Sort::Given(name), known) => {
                let member = Term::constant(Value::Int(integer.clone()), sort.clone());
                if !self.stand_ins.contains_key(&member) {
                    // The type may be smaller in another candidate, so a variable stands in for its member.
                    let (stand_in, number) = (self.fresh(sort), Linear::constant(integer.clone()));
                    let (code, size) =
                        (self.in_generation(naming.invented, |own| own.code(&stand_in)), self.given_size(name));
                    let (exists, is_it) = (self.engine.at_most(&number, &size), self.engine.equal(&code, &number));
                    self.engine.imply(&[exists], is_it);
                    self.stand_ins.insert(member.clone(), stand_in);
                }
                (self.stand_ins[&member].clone(), known.map_or(naming.invented, |_| 0))
            }
            _ => {
                let offsets = (1..=NEAR).filter(|_| !naming.prefers_numbers).flat_map(|distance| [distance, -distance]);
                let near = offsets
                    .filter_map(|offset| Some((at(&integer.plus(-offset))?, offset)))
                    .min_by_key(|((_, generation), _)| *generation);
                near.map_or((Term::int(integer.clone()), naming.invented), |((term, generation), offset)| {
                    (self.simplifier.make(Op::Add, [term, &Term::int(offset)]), naming.invented.max(*generation))
                })
            }
        }
    }
}
