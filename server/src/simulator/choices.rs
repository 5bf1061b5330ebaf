//! Which values to try for an unknown: all of a small set, or a sample of a large one.

use fastrand::Rng;
use setspec_solver::{Integer, Run, SetValue, Value};

/// A set of at most this many members is tried in full.
const SMALL: usize = 64;
const SAMPLE: usize = 8;

/// Without a random source, the plainest values come first, so that suggestions are small and stay the same.
pub struct Chooser(Option<Rng>);

pub struct Choices {
    pub values: Vec<Value>,
    /// Whether there are no others.
    pub complete: bool,
}

impl Chooser {
    pub fn plain() -> Self {
        Self(None)
    }

    pub fn random(seed: u64) -> Self {
        Self(Some(Rng::with_seed(seed)))
    }

    pub fn is_random(&self) -> bool {
        self.0.is_some()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        if let Some(rng) = &mut self.0 {
            rng.shuffle(items);
        }
    }

    pub fn members(&mut self, set: &SetValue) -> Choices {
        if let Some(mut values) = set.members(SMALL) {
            self.shuffle(&mut values);
            return Choices { values, complete: true };
        }
        let runs: Vec<_> = set.runs().collect();
        let values = match &mut self.0 {
            Some(rng) => (0..SAMPLE).filter_map(|_| Some(anywhere_in(rng.choice(&runs)?, rng))).collect(),
            None => plainest(&runs),
        };
        Choices { values, complete: false }
    }

    pub fn subsets(&mut self, set: &SetValue) -> Choices {
        const MOST_COMBINED: usize = 4;
        let mut members = self.members(set);
        let complete = members.complete && members.values.len() <= MOST_COMBINED;
        members.values.truncate(MOST_COMBINED);
        let subset = |bits: usize| {
            let chosen = members.values.iter().enumerate().filter(|(position, _)| bits >> position & 1 == 1);
            Value::Set(chosen.map(|(_, member)| member.clone()).collect())
        };
        let mut values: Vec<_> = (0..1 << members.values.len()).map(subset).collect();
        self.shuffle(&mut values);
        Choices { values, complete }
    }
}

fn within(run: &Run, index: Integer) -> Integer {
    let index = run.first.iter().cloned().fold(index, Integer::max);
    run.last.iter().cloned().fold(index, Integer::min)
}

fn plainest(runs: &[Run]) -> Vec<Value> {
    let mut near_zero = Vec::new();
    for run in runs {
        let centre = within(run, Integer::ZERO);
        for offset in -(SAMPLE as i64)..=SAMPLE as i64 {
            let index = within(run, &centre + &Integer::from(offset));
            near_zero.push((index.is_negative(), index.abs(), run.template.with_index(&index)));
        }
    }
    near_zero.sort_unstable();
    near_zero.dedup();
    near_zero.into_iter().take(SAMPLE).map(|(_, _, value)| value).collect()
}

/// Mostly near zero or an end, where guards and faults are.
fn anywhere_in(run: &Run, rng: &mut Rng) -> Value {
    let anchor = match rng.usize(..4) {
        0 => run.first.clone(),
        1 => run.last.clone(),
        _ => None,
    };
    let anchor = anchor.unwrap_or_else(|| within(run, Integer::ZERO));
    let reach = if rng.usize(..4) == 0 { 1 << rng.u32(4..24) } else { SAMPLE as i64 };
    let distance =
        |end: &Option<Integer>| end.as_ref().and_then(|end| (end - &anchor).abs().to_i64()).unwrap_or(reach).min(reach);
    run.template.with_index(&(&anchor + &Integer::from(rng.i64(-distance(&run.first)..=distance(&run.last)))))
}
