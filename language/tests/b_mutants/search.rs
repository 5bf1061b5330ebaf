//! Finds the values of names that meet a predicate: all of them where that is asked, and otherwise a sample.

use std::collections::BTreeMap;
use std::sync::Arc;

use setspec_solver::Sort;

use super::Oracle;
use super::value::{LARGEST_SET, Outcome, Set, Stop, Value, product, sequence, set, subsets};
use crate::b::builtin::Builtin;
use crate::b::declarations::Id;
use crate::b::syntax::{Form, Formula};
use crate::b::token::Infix;
use crate::types::{Ty, View};

const DEFERRED_SIZE: i64 = 2;
const MOST_SOLUTIONS: usize = 1_000;

pub fn records(fields: &[(Arc<str>, Set)]) -> Outcome<Set> {
    let mut records = vec![BTreeMap::new()];
    for (name, values) in fields {
        (records.len() * values.len() <= LARGEST_SET).then_some(()).ok_or(Stop::TooHard)?;
        let extend = |record: &BTreeMap<_, _>, value: &Value| {
            record.clone().into_iter().chain([(name.clone(), value.clone())]).collect()
        };
        records = records.iter().flat_map(|record| values.iter().map(|value| extend(record, value))).collect();
    }
    Ok(records.into_iter().map(Value::Record).collect())
}

/// At most `count` members, evenly spread.
fn thinned(all: &Set, count: usize) -> Set {
    all.iter().step_by(all.len().div_ceil(count).max(1)).cloned().collect()
}

impl Oracle<'_> {
    fn leave_out(&mut self, wants_all: bool) -> Outcome<()> {
        self.is_exhaustive = false;
        if wants_all { Err(Stop::TooHard) } else { Ok(()) }
    }

    pub fn inhabitants(&mut self, ty: &Ty, wants_all: bool) -> Outcome<Set> {
        Ok(match self.types.view(ty) {
            View::Plain(Sort::Bool) => [false, true].map(Value::Bool).into(),
            View::Plain(Sort::Given(_)) => {
                self.is_exhaustive = false;
                (1..=DEFERRED_SIZE).map(Value::Int).collect()
            }
            View::Plain(sort @ Sort::Data(_)) if sort.constructors()[0].payload.is_none() => {
                (0..sort.constructors().len() as i64).map(Value::Int).collect()
            }
            View::Plain(Sort::Int) => self.leave_out(wants_all).map(|()| (-1..=3).map(Value::Int).collect())?,
            View::Pair(a, b) => product(&self.inhabitants(&a, wants_all)?, &self.inhabitants(&b, wants_all)?)?,
            View::Set(element) => {
                let all = self.inhabitants(&element, wants_all)?;
                subsets(&all).or_else(|_| {
                    self.leave_out(wants_all)?;
                    let few = thinned(&all, 20);
                    let small = few.iter().flat_map(|a| few.iter().map(|b| set([a.clone(), b.clone()])));
                    Ok(small.chain([set([]), Value::Set(all.clone())]).collect())
                })?
            }
            View::Record(fields) => {
                let fields = fields.iter().map(|(name, ty)| Ok((name.clone(), self.inhabitants(ty, wants_all)?)));
                records(&fields.collect::<Outcome<Vec<_>>>()?)?
            }
            _ => return Err(Stop::TooHard),
        })
    }

    /// A set that holds each value of the name that can meet the conjuncts.
    fn candidates(&mut self, id: Id, conjuncts: &[&Formula], wants_all: bool) -> Outcome<Set> {
        let mut found = Vec::new();
        for conjunct in conjuncts {
            let Form::Infix(operator, left, right) = &conjunct.bare().form else { continue };
            let candidates = match (operator, &right.bare().form) {
                _ if left.declaration() != Some(id) => continue,
                (Infix::In, Form::Builtin(Builtin::Seq | Builtin::Seq1, items)) => {
                    self.short_sequences(id, &items[0], conjuncts, wants_all)
                }
                (Infix::In, _) => self.value(right).map(|all| all.members().clone()),
                (Infix::Equal, _) => self.value(right).map(|only| Set::from([only])),
                (Infix::Subset | Infix::StrictSubset, _) => self.value(right).and_then(|all| subsets(all.members())),
                _ => continue,
            };
            found.extend(candidates.ok());
        }
        found.into_iter().min_by_key(Set::len).map_or_else(|| self.inhabitants(&self.development[id].ty, wants_all), Ok)
    }

    /// These are all where a conjunct `size(s) <= n` bounds the length.
    fn short_sequences(&mut self, id: Id, items: &Formula, conjuncts: &[&Formula], wants_all: bool) -> Outcome<Set> {
        let bound = conjuncts.iter().find_map(|conjunct| match &conjunct.bare().form {
            Form::Infix(Infix::LessEqual, size, bound)
                if matches!(&size.form, Form::Builtin(Builtin::Size, own) if own[0].declaration() == Some(id)) =>
            {
                self.value(bound).ok()?.int().ok().filter(|bound| *bound <= 4)
            }
            _ => None,
        });
        let longest = bound.map_or_else(|| self.leave_out(wants_all).map(|()| 2), Ok)?;
        let (items, mut all) = (self.value(items)?, vec![Vec::new()]);
        for _ in 0..longest {
            self.spend(all.len() * items.members().len())?;
            let longer = all
                .iter()
                .flat_map(|own| items.members().iter().map(|item| [&own[..], std::slice::from_ref(item)].concat()));
            all = longer.chain([Vec::new()]).collect();
        }
        Ok(all.into_iter().map(sequence).collect())
    }

    /// Afterwards the names have no values.
    pub fn solutions(&mut self, ids: &[Id], conjuncts: &[&Formula], wants_all: bool) -> Outcome<Vec<Vec<Value>>> {
        ids.iter().for_each(|id| _ = self.state.remove(id));
        let mut found = Vec::new();
        let outcome = self.extend(ids, 0, conjuncts, wants_all, &mut found);
        ids.iter().for_each(|id| _ = self.state.remove(id));
        outcome.map(|()| found)
    }

    fn extend(
        &mut self,
        ids: &[Id],
        next: usize,
        conjuncts: &[&Formula],
        wants_all: bool,
        found: &mut Vec<Vec<Value>>,
    ) -> Outcome<()> {
        for conjunct in conjuncts {
            match self.holds(conjunct) {
                Ok(true) => {}
                Ok(false) => return Ok(()),
                Err(Stop::TooHard) if next == ids.len() => return self.leave_out(wants_all),
                Err(fault) if next == ids.len() => return Err(fault),
                Err(_) => {}
            }
        }
        let Some(&id) = ids.get(next) else {
            found.push(ids.iter().map(|id| self.state[id].clone()).collect());
            return Ok(());
        };
        for candidate in self.candidates(id, conjuncts, wants_all)? {
            if found.len() >= MOST_SOLUTIONS || self.spend(1).is_err() {
                self.leave_out(wants_all)?;
                break;
            }
            self.state.insert(id, candidate);
            self.extend(ids, next + 1, conjuncts, wants_all, found)?;
        }
        self.state.remove(&id);
        Ok(())
    }
}
