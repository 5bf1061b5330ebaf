//! Operations on sets of pairs and sets of sets, by runs wherever the result has them.
//!
//! In a row of pairs the run lies in the first part if that has an index, and otherwise in the second. A result that
//! would take more than [`MOST_LISTED`] rows is `None`.

use super::{MOST_LISTED, Runs, SetValue, Value};
use crate::{Budget, Integer, Reason};

/// A row of pairs as the product of two rows, one of which has a single member.
fn sides((template, runs): &(Value, Runs)) -> Option<[(Value, Runs); 2]> {
    let (first, second) = template.as_pair()?;
    Some(match first.index() {
        Some(_) => [(first.clone(), runs.clone()), SetValue::row_of(second)],
        None => [SetValue::row_of(first), (second.clone(), runs.clone())],
    })
}

impl SetValue {
    pub fn domain(&self) -> Self {
        self.map_rows(|row| sides(row).map(|[first, _]| first))
    }

    pub fn range(&self) -> Self {
        self.map_rows(|row| sides(row).map(|[_, second]| second))
    }

    /// The pairs whose first part is in the set, or with `inside` false is not.
    pub(crate) fn filter_domain(&self, set: &Self, inside: bool) -> Self {
        self.filter_side(set, inside, true)
    }

    pub(crate) fn filter_range(&self, set: &Self, inside: bool) -> Self {
        self.filter_side(set, inside, false)
    }

    fn filter_side(&self, set: &Self, inside: bool, by_first: bool) -> Self {
        self.map_rows(|(template, runs)| {
            let (first, second) = template.as_pair()?;
            let part = if by_first { first } else { second };
            let kept = if first.index().is_some() == by_first {
                runs.filter(set.row(part).unwrap_or(&Runs::default()), inside)
            } else {
                (set.contains(part) == inside).then(|| runs.clone())?
            };
            (!kept.is_empty()).then(|| (template.clone(), kept))
        })
    }

    pub fn image(&self, set: &Self) -> Self {
        self.filter_domain(set, true).range()
    }

    pub fn product(&self, other: &Self) -> Option<Self> {
        let mut rows = Vec::new();
        for row in self.rows() {
            push_product(&mut rows, row, other)?;
        }
        Some(Self::from_rows(rows))
    }

    pub(crate) fn inverse(&self) -> Option<Self> {
        let mut rows = Vec::new();
        for [first, second] in self.rows().iter().filter_map(sides) {
            push_product(&mut rows, &second, &Self::from_rows(vec![first]))?;
        }
        Some(Self::from_rows(rows))
    }

    pub(crate) fn compose(&self, next: &Self, budget: &Budget) -> Result<Option<Self>, Reason> {
        let mut rows = Vec::new();
        for [first, second] in self.rows().iter().filter_map(sides) {
            budget.poll()?;
            if push_product(&mut rows, &first, &next.image(&Self::from_rows(vec![second]))).is_none() {
                return Ok(None);
            }
        }
        Ok(Some(Self::from_rows(rows)))
    }

    pub(crate) fn is_functional(&self) -> bool {
        let rows: Vec<_> = self.rows().iter().filter_map(sides).collect();
        rows.chunk_by(|a, b| a[0].0 == b[0].0).all(|same_template| {
            let mut taken = Runs::default();
            same_template.iter().all(|[(_, firsts), (_, seconds)]| {
                let is_new = firsts.filter(&taken, true).is_empty();
                taken = taken.union(firsts);
                is_new && seconds.size().is_some_and(|size| size.is_one())
            })
        })
    }

    pub(crate) fn is_injective(&self) -> Option<bool> {
        match self.size() {
            Some(size) => Some(self.range().size() == Some(size)),
            None if self.range().size().is_some() => Some(false),
            None => Some(self.inverse()?.is_functional()),
        }
    }

    pub(crate) fn subsets(&self) -> Option<Self> {
        let members = self.members(MOST_LISTED.ilog2() as usize - 2)?;
        let chosen = |mask: u32| members.iter().enumerate().filter(move |(bit, _)| mask >> bit & 1 == 1);
        let subset = |mask| Value::Set(chosen(mask).map(|(_, member)| member.clone()).collect());
        Some((0..1 << members.len()).map(subset).collect())
    }

    /// The partial or total functions from this set to the other.
    pub(crate) fn functions_to(&self, other: &Self, total: bool) -> Option<Self> {
        let images = other.members(MOST_LISTED)?;
        let mut functions: Vec<Vec<Value>> = vec![Vec::new()];
        for argument in self.members(64)? {
            if functions.len() * (images.len() + 1) > MOST_LISTED / 4 {
                return None;
            }
            let extended = |function: &Vec<Value>, image: &Value| {
                [function.as_slice(), &[Value::pair(argument.clone(), image.clone())]].concat()
            };
            let longer: Vec<_> =
                functions.iter().flat_map(|function| images.iter().map(|image| extended(function, image))).collect();
            functions.retain(|_| !total);
            functions.extend(longer);
        }
        Some(functions.into_iter().map(|pairs| Value::Set(pairs.into_iter().collect())).collect())
    }

    pub(crate) fn union_of_all(&self) -> Self {
        let mut rows = Vec::new();
        for (template, runs) in self.rows() {
            let inner = template.as_set().map_or(&[][..], Self::rows);
            match template.index() {
                Some(_) => rows.extend(inner.iter().map(|(member, _)| (member.clone(), runs.clone()))),
                None => rows.extend_from_slice(inner),
            }
        }
        Self::from_rows(rows)
    }

    /// The payloads of the members made by this constructor.
    pub fn payloads(&self, tag: u32) -> Self {
        self.map_rows(|(template, runs)| match template {
            Value::Data(own, Some(payload)) if *own == tag => Some((Value::clone(payload), runs.clone())),
            _ => None,
        })
    }

    /// The values that this constructor makes of the members.
    pub fn constructed(&self, tag: u32) -> Self {
        self.map_rows(|(template, runs)| Some((Value::data(tag, Some(template.clone())), runs.clone())))
    }

    /// The member of this rank, from 1, in a set of integers that is bounded below.
    pub(crate) fn nth(&self, rank: &Integer) -> Option<Integer> {
        let mut to_skip = Some(rank.plus(-1)).filter(|skip| !skip.is_negative())?;
        for run in self.runs() {
            let candidate = &run.first? + &to_skip;
            match run.last {
                Some(last) if last < candidate => to_skip = (&candidate - &last).plus(-1),
                _ => return Some(candidate),
            }
        }
        None
    }
}

fn push_product(rows: &mut Vec<(Value, Runs)>, (first, firsts): &(Value, Runs), seconds: &SetValue) -> Option<()> {
    if first.index().is_some() {
        let seconds = seconds.members(MOST_LISTED.checked_sub(rows.len())?)?;
        rows.extend(seconds.into_iter().map(|second| (Value::pair(first.clone(), second), firsts.clone())));
    } else {
        rows.extend(
            seconds.rows().iter().map(|(second, runs)| (Value::pair(first.clone(), second.clone()), runs.clone())),
        );
    }
    (rows.len() <= MOST_LISTED).then_some(())
}
