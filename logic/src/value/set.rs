//! Sets of any values, stored by runs so that their size costs nothing.

use std::fmt;
use std::sync::Arc;

use super::{Runs, Value};
use crate::Integer;

/// The members `template.with_index(i)` for `i` from `first` to `last`, where `None` is an open end.
///
/// A member without an index is its own template, from 0 to 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    pub template: Value,
    pub first: Option<Integer>,
    pub last: Option<Integer>,
}

/// `1..10^20` is one run, and so is the array `(1..10^20) * {7}`.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetValue {
    /// Sorted by template, whose index is zero. No row is empty.
    rows: Arc<[(Value, Runs)]>,
}

const INTEGER_TEMPLATE: Value = Value::Int(Integer::ZERO);

impl SetValue {
    /// The integers from `first` to `last`, where `None` is an open end.
    pub fn interval(first: Option<Integer>, last: Option<Integer>) -> Self {
        Self::of_integers(Runs::between(first, last))
    }

    #[doc(hidden)]
    pub fn of_integers(runs: Runs) -> Self {
        if runs.is_empty() { Self::default() } else { Self { rows: [(INTEGER_TEMPLATE, runs)].into() } }
    }

    /// The union of rows in any order. Each template has index zero, or has none and comes with the run `0..0`.
    #[doc(hidden)]
    pub fn from_rows(mut rows: Vec<(Value, Runs)>) -> Self {
        rows.retain(|(_, runs)| !runs.is_empty());
        rows.sort_unstable();
        if rows.windows(2).all(|pair| pair[0].0 != pair[1].0) {
            return Self { rows: rows.into() };
        }
        let merged = rows.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0.clone(), union_of(same)));
        Self { rows: merged.collect() }
    }

    pub fn singleton(member: &Value) -> Self {
        Self { rows: [Self::row_of(member)].into() }
    }

    /// Changes each row into at most one, and gathers the results.
    pub(crate) fn map_rows(&self, change: impl FnMut(&(Value, Runs)) -> Option<(Value, Runs)>) -> Self {
        Self::from_rows(self.rows.iter().filter_map(change).collect())
    }

    #[doc(hidden)]
    pub fn rows(&self) -> &[(Value, Runs)] {
        &self.rows
    }

    /// The row that holds just this member.
    pub(crate) fn row_of(member: &Value) -> (Value, Runs) {
        (member.with_index(&Integer::ZERO), Runs::single(member.index().unwrap_or_default()))
    }

    /// By template, and rising within each.
    pub fn runs(&self) -> impl Iterator<Item = Run> + '_ {
        self.rows.iter().flat_map(|(template, runs)| {
            runs.iter().map(|(first, last)| Run { template: template.clone(), first, last })
        })
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// `None` for an infinite set.
    pub fn size(&self) -> Option<Integer> {
        self.rows.iter().try_fold(Integer::ZERO, |size, (_, runs)| Some(&size + &runs.size()?))
    }

    /// The members in rising order, where there are at most `limit`.
    pub fn members(&self, limit: usize) -> Option<Vec<Value>> {
        let mut members = Vec::with_capacity(self.size()?.to_usize().filter(|size| *size <= limit)?);
        for run in self.runs() {
            let (mut index, last) = (run.first?, run.last?);
            while index <= last {
                members.push(run.template.with_index(&index));
                index = index.plus(1);
            }
        }
        members.sort_unstable();
        Some(members)
    }

    /// Some `count` of the members, where there are that many.
    pub fn first_members(&self, count: usize) -> Option<Vec<Value>> {
        let members = self.runs().flat_map(|run| {
            let step = if run.first.is_some() { 1 } else { -1 };
            let start = run.first.or(run.last.clone()).unwrap_or_default();
            let indices = std::iter::successors(Some(start), move |index| Some(index.plus(step)));
            let indices = indices.take_while(move |index| run.last.as_ref().is_none_or(|last| index <= last));
            indices.map(move |index| run.template.with_index(&index))
        });
        Some(members.take(count).collect::<Vec<_>>()).filter(|members| members.len() == count)
    }

    pub fn only_member(&self) -> Option<Value> {
        let [(template, runs)] = &*self.rows else { return None };
        let [index, end] = runs.edges() else { return None };
        (index.plus(1) == *end && runs.contains(index)).then(|| template.with_index(index))
    }

    pub fn contains(&self, member: &Value) -> bool {
        let row = self.row(&member.with_index(&Integer::ZERO));
        row.is_some_and(|runs| runs.contains(&member.index().unwrap_or_default()))
    }

    pub(crate) fn row(&self, template: &Value) -> Option<&Runs> {
        self.rows.binary_search_by(|(own, _)| own.cmp(template)).ok().map(|position| &self.rows[position].1)
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::from_rows(self.rows.iter().chain(other.rows.iter()).cloned().collect())
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.filter_by(other, true)
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.filter_by(other, false)
    }

    /// The members that are in the other set, or with `wanted` false those that are not.
    pub(crate) fn filter_by(&self, other: &Self, wanted: bool) -> Self {
        let rows = self.rows.iter().filter_map(|(template, runs)| {
            let kept = match other.row(template) {
                Some(others) => runs.filter(others, wanted),
                None if wanted => return None,
                None => runs.clone(),
            };
            (!kept.is_empty()).then(|| (template.clone(), kept))
        });
        Self { rows: rows.collect() }
    }
}

/// Merges by halves, so that a long list costs `n log n`.
fn union_of(rows: &[(Value, Runs)]) -> Runs {
    match rows {
        [] => Runs::default(),
        [(_, runs)] => runs.clone(),
        _ => {
            let (left, right) = rows.split_at(rows.len() / 2);
            union_of(left).union(&union_of(right))
        }
    }
}

impl FromIterator<Value> for SetValue {
    fn from_iter<I: IntoIterator<Item = Value>>(members: I) -> Self {
        Self::from_rows(members.into_iter().map(|member| Self::row_of(&member)).collect())
    }
}

impl fmt::Debug for SetValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut set = f.debug_set();
        for Run { template, first, last } in self.runs() {
            let end = |index: &Option<Integer>| {
                index.as_ref().map_or("_".to_owned(), |index| format!("{:?}", template.with_index(index)))
            };
            match first.is_some() && first == last {
                true => set.entry(&format_args!("{}", end(&first))),
                false => set.entry(&format_args!("{}..{}", end(&first), end(&last))),
            };
        }
        set.finish()
    }
}
