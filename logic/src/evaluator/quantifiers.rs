//! Quantifiers and comprehensions: a backtracking search for values of the bound variables that meet a conjunction.

use super::{Evaluated, EvaluationError, Evaluator, ill_sorted, too_large};
use crate::conjuncts::{self, Goal};
use crate::value::{MOST_LISTED, Runs};
use crate::{Integer, Op, Reason, SetValue, Term, Value, Var};

/// A domain of up to this many values is simply gone through.
const FEW: usize = 40;

/// What to do with a domain that is not small.
#[derive(Clone, Copy)]
enum Sampling<'h> {
    /// Go through all of it.
    Every,
    /// Try one value for each class that the goals cannot tell apart.
    Classes,
    /// Try just the values with these indices.
    Only(&'h [Integer]),
}

struct Listing<'h> {
    vars: &'h [Var],
    sampling: Sampling<'h>,
    wanted: usize,
    found: Vec<Vec<Value>>,
    /// Why there may be solutions that were not found.
    doubt: Option<EvaluationError>,
}

impl<'h> Listing<'h> {
    fn new(vars: &'h [Var], sampling: Sampling<'h>, wanted: usize) -> Self {
        Self { vars, sampling, wanted, found: Vec::new(), doubt: None }
    }
}

impl Evaluator<'_> {
    /// Whether some values of the variables give the body this truth.
    pub(super) fn can_be(&mut self, vars: &[Var], body: &Term, truth: bool) -> Evaluated<bool> {
        let witnesses = vars.first().map_or(&[][..], |first| self.model.witnesses(first));
        for witness in witnesses.iter().filter(|witness| witness.len() == vars.len()) {
            if self.with_bound(vars, witness, |own| own.truth(body)) == Ok(truth) {
                return Ok(true);
            }
        }
        let mut listing = Listing::new(vars, Sampling::Classes, 1);
        self.explore(&mut listing, vars, &conjuncts::goals(body, truth), None)?;
        if listing.found.is_empty() { listing.doubt.map_or(Ok(false), Err) } else { Ok(true) }
    }

    pub(super) fn comprehension(&mut self, vars: &[Var], body: &Term) -> Evaluated<SetValue> {
        let goals = conjuncts::goals(body, true);
        let (first, rest) = vars.split_first().ok_or_else(ill_sorted)?;
        let domain = self.domain(first, vars, &goals).filter(|domain| domain.members(FEW).is_none());
        let Some(classes) = domain.and_then(|domain| self.classes(&domain, vars, &goals)) else {
            return Ok(self.all_solutions(vars, &goals)?.into_iter().filter_map(tuple).collect());
        };
        let mut rows = Vec::new();
        for (template, indices) in classes {
            let mut solutions_at = |index: &Integer| {
                self.with_bound(&vars[..1], &[template.with_index(index)], |own| own.all_solutions(rest, &goals))
            };
            let mut add = |solutions: Vec<Vec<Value>>, indices: &Runs| {
                let tuples = solutions.into_iter().filter_map(|rest| tuple([template.clone()].into_iter().chain(rest)));
                rows.extend(tuples.map(|tuple| match template.index() {
                    Some(_) => (tuple, indices.clone()),
                    None => SetValue::row_of(&tuple),
                }));
            };
            let Some(sample) = indices.samples().next() else { continue };
            let solutions = solutions_at(&sample)?;
            // Where a neighbour has other solutions, the remaining variables follow the first, as in an identity.
            let neighbour = [sample.plus(1), sample.plus(-1)].into_iter().find(|index| indices.contains(index));
            if neighbour.map(|index| solutions_at(&index)).transpose()?.is_none_or(|theirs| theirs == solutions) {
                add(solutions, &indices);
                continue;
            }
            for index in SetValue::of_integers(indices).members(MOST_LISTED).ok_or_else(too_large)? {
                let index = index.as_int().ok_or_else(ill_sorted)?;
                add(solutions_at(index)?, &Runs::single(index.clone()));
            }
        }
        Ok(SetValue::from_rows(rows))
    }

    fn all_solutions(&mut self, vars: &[Var], goals: &[Goal]) -> Evaluated<Vec<Vec<Value>>> {
        let mut listing = Listing::new(vars, Sampling::Every, MOST_LISTED);
        self.explore(&mut listing, vars, goals, None)?;
        listing.doubt.or_else(|| (listing.found.len() >= MOST_LISTED).then(too_large)).map_or(Ok(listing.found), Err)
    }

    /// About `wanted` members of a set, for the search to learn from. From long runs they are those with one of the
    /// `preferred` indices, or without these any. An error means that there may be members, though none was found.
    pub fn some_members(&mut self, set: &Term, wanted: usize, preferred: Option<&[Integer]>) -> Evaluated<Vec<Value>> {
        let member = [Var::of_generation("member".into(), 0, 2, set.sort().element().ok_or_else(ill_sorted)?.clone())];
        let membership;
        let (vars, body) = match (set.op(), set.args()) {
            (Op::Comprehension(vars), [body]) => (&**vars, body),
            _ => {
                match self.set(set) {
                    Ok(known)
                        if preferred.is_none()
                            && let Some(all) = known.members(4 * wanted) =>
                    {
                        return Ok(all);
                    }
                    Ok(known) => return Ok(sample(&known, preferred).take(wanted).collect()),
                    Err(error) if error.is_stop() => return Err(error),
                    Err(_) => membership = Term::var(&member[0]).is_in(set),
                }
                (&member[..], &membership)
            }
        };
        let mut listing = Listing::new(vars, preferred.map_or(Sampling::Classes, Sampling::Only), wanted);
        self.explore(&mut listing, vars, &conjuncts::goals(body, true), None)?;
        match listing.doubt {
            Some(doubt) if listing.found.is_empty() => Err(doubt),
            _ => Ok(listing.found.into_iter().filter_map(tuple).collect()),
        }
    }

    /// `doubt` is the error of a goal already passed, which counts only if the rest can be met.
    fn explore(
        &mut self,
        listing: &mut Listing,
        unbound: &[Var],
        goals: &[Goal],
        doubt: Option<&EvaluationError>,
    ) -> Evaluated<()> {
        self.budget.poll()?;
        self.steps += 4;
        if self.listing_limit.is_some_and(|limit| self.steps > limit) {
            return Err(too_large());
        }
        let mut doubt = doubt.cloned();
        let mut open = Vec::new();
        for &(term, wanted) in goals {
            if unbound.iter().any(|var| term.mentions(var)) {
                open.push((term, wanted));
                continue;
            }
            match self.truth(term) {
                Ok(truth) if truth == wanted => {}
                Ok(_) => return Ok(()),
                Err(error) if error.is_stop() => return Err(error),
                Err(error) => doubt = doubt.or(Some(error)),
            }
        }
        if unbound.is_empty() {
            match doubt {
                Some(doubt) => drop(listing.doubt.get_or_insert(doubt)),
                None => listing.found.push(listing.vars.iter().filter_map(|var| self.lookup(var).cloned()).collect()),
            }
            return Ok(());
        }
        let Some((var, domain)) = self.narrowest_domain(unbound, &open) else {
            listing.doubt.get_or_insert_with(unbounded);
            return Ok(());
        };
        let rest: Vec<Var> = unbound.iter().filter(|other| *other != var).cloned().collect();
        for value in self.values_to_try(listing, &domain, unbound, &open) {
            self.with_bound(std::slice::from_ref(var), &[value], |own| {
                own.explore(listing, &rest, &open, doubt.as_ref())
            })?;
            if listing.found.len() >= listing.wanted {
                break;
            }
        }
        Ok(())
    }

    fn values_to_try(
        &mut self,
        listing: &mut Listing,
        domain: &SetValue,
        unbound: &[Var],
        goals: &[Goal],
    ) -> Vec<Value> {
        if let Some(members) = domain.members(FEW) {
            return members;
        }
        match listing.sampling {
            Sampling::Only(indices) => return sample(domain, Some(indices)).collect(),
            Sampling::Classes if let Some(classes) = self.classes(domain, unbound, goals) => {
                return classes
                    .iter()
                    .filter_map(|(template, indices)| Some(template.with_index(&indices.samples().next()?)))
                    .collect();
            }
            _ => {}
        }
        domain.members(MOST_LISTED).unwrap_or_else(|| {
            listing.doubt.get_or_insert_with(unbounded);
            if matches!(listing.sampling, Sampling::Every) {
                Vec::new()
            } else {
                self.likely_values(domain, unbound, goals)
            }
        })
    }
}

/// The members with one of these indices or with none; without `indices`, one member of each run.
fn sample<'s>(set: &'s SetValue, indices: Option<&'s [Integer]>) -> impl Iterator<Item = Value> + 's {
    set.rows().iter().flat_map(move |(template, runs)| {
        let chosen: Vec<Integer> = match indices.filter(|_| template.index().is_some()) {
            Some(indices) => indices.iter().filter(|index| runs.contains(index)).cloned().collect(),
            None => runs.samples().collect(),
        };
        chosen.into_iter().map(|index| template.with_index(&index))
    })
}

fn tuple(values: impl IntoIterator<Item = Value>) -> Option<Value> {
    values.into_iter().reduce(Value::pair)
}

/// The `count` parts of `(a |-> b) |-> c`.
pub(super) fn untuple(tuple: &Value, count: usize) -> Evaluated<Vec<Value>> {
    if count <= 1 {
        return Ok(vec![tuple.clone()]);
    }
    let (leading, last) = tuple.as_pair().ok_or_else(ill_sorted)?;
    let mut values = untuple(leading, count - 1)?;
    values.push(last.clone());
    Ok(values)
}

fn unbounded() -> EvaluationError {
    Reason::Unsupported("a quantifier or comprehension whose values cannot be gone through".into()).into()
}
