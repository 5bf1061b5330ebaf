//! Sets of integers as the places where membership changes.

use smallvec::{SmallVec, smallvec};

use crate::Integer;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Runs {
    /// Whether the integers below the first edge are members.
    starts_inside: bool,
    /// Rising. Membership at an edge differs from membership just below it.
    edges: SmallVec<[Integer; 2]>,
}

impl Runs {
    /// The integers from `first` to `last`; a missing limit is open.
    pub fn between(first: Option<Integer>, last: Option<Integer>) -> Self {
        match (first, last) {
            (Some(first), Some(last)) if first > last => Self::default(),
            (first, last) => Self {
                starts_inside: first.is_none(),
                edges: first.into_iter().chain(last.map(|last| last.plus(1))).collect(),
            },
        }
    }

    pub(crate) fn single(member: Integer) -> Self {
        let next = member.plus(1);
        Self { starts_inside: false, edges: smallvec![member, next] }
    }

    pub fn is_empty(&self) -> bool {
        !self.starts_inside && self.edges.is_empty()
    }

    pub(crate) fn edges(&self) -> &[Integer] {
        &self.edges
    }

    pub fn contains(&self, integer: &Integer) -> bool {
        (self.edges.partition_point(|edge| edge <= integer) % 2 == 1) != self.starts_inside
    }

    /// The first and last member of each run, rising; `None` for an open end.
    pub fn iter(&self) -> impl Iterator<Item = (Option<Integer>, Option<Integer>)> + '_ {
        let (open, closed) = self.edges.split_at(usize::from(self.starts_inside).min(self.edges.len()));
        let open = self.starts_inside.then(|| (None, open.first().map(|end| end.plus(-1))));
        let closed = closed.chunks(2).map(|run| (run.first().cloned(), run.get(1).map(|end| end.plus(-1))));
        open.into_iter().chain(closed)
    }

    /// `None` for an infinite set.
    pub fn size(&self) -> Option<Integer> {
        self.iter().try_fold(Integer::ZERO, |size, (first, last)| Some(&size + &(&last? - &first?).plus(1)))
    }

    /// The member nearest zero in each run.
    pub(crate) fn samples(&self) -> impl Iterator<Item = Integer> + '_ {
        self.iter().map(|(first, last)| {
            let raised = first.map_or(Integer::ZERO, |first| first.max(Integer::ZERO));
            last.map_or(raised.clone(), |last| last.min(raised))
        })
    }

    /// The `count` lowest members, or the highest, of a set that is bounded on that side.
    pub fn take(&self, count: &Integer, highest: bool) -> Self {
        let mut left = count.clone();
        let mut runs: Vec<_> = self.iter().collect();
        if highest {
            runs.reverse();
        }
        for (first, last) in runs {
            match first.as_ref().zip(last.as_ref()).map(|(first, last)| (last - first).plus(1)) {
                Some(length) if length < left => left -= &length,
                _ if highest => {
                    return self.filter(&Self::between(last.map(|last| (&last - &left).plus(1)), None), true);
                }
                _ => return self.filter(&Self::between(None, first.map(|first| (&first + &left).plus(-1))), true),
            }
        }
        self.clone()
    }

    pub fn union(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a || b)
    }

    /// The members that are in the other set, or with `inside` false those that are not.
    pub fn filter(&self, other: &Self, inside: bool) -> Self {
        self.combine(other, |own, other| own && other == inside)
    }

    /// The integers for which `keep` holds of their membership in this set and in the other.
    fn combine(&self, other: &Self, keep: impl Fn(bool, bool) -> bool) -> Self {
        let (mut in_left, mut in_right) = (self.starts_inside, other.starts_inside);
        let mut inside = keep(in_left, in_right);
        let mut result = Self { starts_inside: inside, edges: SmallVec::new() };
        let (mut left, mut right) = (self.edges.iter().peekable(), other.edges.iter().peekable());
        while let Some(edge) = left.peek().into_iter().chain(right.peek()).min().copied() {
            in_left ^= left.next_if_eq(&edge).is_some();
            in_right ^= right.next_if_eq(&edge).is_some();
            if keep(in_left, in_right) != inside {
                inside = !inside;
                result.edges.push(edge.clone());
            }
        }
        result
    }
}

impl FromIterator<Integer> for Runs {
    fn from_iter<I: IntoIterator<Item = Integer>>(members: I) -> Self {
        let mut members: Vec<Integer> = members.into_iter().collect();
        members.sort_unstable();
        members.dedup();
        let mut edges: SmallVec<[Integer; 2]> = SmallVec::new();
        for member in members {
            let end = member.plus(1);
            match edges.last_mut() {
                Some(previous_end) if *previous_end == member => *previous_end = end,
                _ => edges.extend([member, end]),
            }
        }
        Self { starts_inside: false, edges }
    }
}
