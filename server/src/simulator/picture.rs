//! Lays integers and sets of integers out on one number line, from 0 to 1. The work grows with the number of runs in
//! a set, and never with its size.

use std::collections::BTreeSet;

use serde::Serialize;
use setspec_solver::{Integer, Value};

const MOST_ROWS: usize = 16;
/// The line is drawn to scale while its shortest stretch is at least this fraction of it.
const FINEST: i64 = 120;
/// Otherwise no stretch between two values is drawn longer than this many units.
const LONGEST_GAP: f64 = 8.0;
/// Runs that are closer than this cannot be told apart on a screen.
const PIXEL: f64 = 0.002;
/// The width of one character of a label.
const CHARACTER: f64 = 0.016;

#[derive(Clone, Debug, Serialize)]
pub struct NumberLine {
    pub ticks: Vec<Tick>,
    /// Where a stretch is drawn shorter than it is.
    pub breaks: Vec<f64>,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Tick {
    pub at: f64,
    pub label: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Row {
    pub name: String,
    pub kind: &'static str,
    pub spans: Vec<Stretch>,
}

/// An end that is missing is infinite.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Stretch {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<f64>,
}

struct Scale {
    /// Rising.
    points: Vec<Integer>,
    places: Vec<f64>,
    breaks: Vec<f64>,
}

impl NumberLine {
    /// The scale also makes room for `others`, so that it stays put while a marker moves. `None` where there is no
    /// number to draw.
    pub fn of(rows: &[(String, Value)], others: impl Iterator<Item = Value>) -> Option<Self> {
        let rows = &rows[..rows.len().min(MOST_ROWS)];
        let own: Vec<_> = rows.iter().flat_map(|(_, value)| landmarks(value)).collect();
        let scale = Scale::new(own.iter().cloned().chain(others.flat_map(|value| landmarks(&value))).collect())?;
        let row = |(name, value): &(String, Value)| {
            let kind = if value.as_int().is_some() { "integer" } else { "set" };
            Row { name: name.clone(), kind, spans: scale.stretches(value) }
        };
        Some(Self { rows: rows.iter().map(row).collect(), ticks: scale.ticks(&own), breaks: scale.breaks })
    }
}

fn ends(value: &Value) -> Vec<(Option<Integer>, Option<Integer>)> {
    match value {
        Value::Int(integer) => vec![(Some(integer.clone()), Some(integer.clone()))],
        Value::Set(set) => set.runs().map(|run| (run.first, run.last)).collect(),
        _ => Vec::new(),
    }
}

fn landmarks(value: &Value) -> impl Iterator<Item = Integer> + use<> {
    ends(value).into_iter().flat_map(|(first, last)| first.into_iter().chain(last))
}

impl Scale {
    fn new(mut points: BTreeSet<Integer>) -> Option<Self> {
        let (first, last) = (points.first()?.clone(), points.last()?.clone());
        let length = &last - &first;
        // A short line has every integer on it, and is never a single point.
        if let Some(length) = length.to_i64().filter(|length| *length <= 24) {
            points.extend((0..=length.max(4)).map(|offset| &first + &Integer::from(offset)));
        }
        let points: Vec<_> = points.into_iter().collect();
        let gaps: Vec<_> = points.array_windows().map(|[a, b]| b - a).collect();
        let to_scale = length.to_f64().is_finite() && gaps.iter().all(|gap| gap * &Integer::from(FINEST) >= length);
        let width = |gap: &Integer| if to_scale { gap.to_f64() } else { gap.to_f64().min(LONGEST_GAP) };
        let total: f64 = gaps.iter().map(width).sum();
        let (mut places, mut breaks, mut covered) = (vec![0.0], Vec::new(), 0.0);
        for gap in &gaps {
            if width(gap) < gap.to_f64() && width(gap) / total > CHARACTER {
                breaks.push((covered + width(gap) / 2.0) / total);
            }
            covered += width(gap);
            places.push(covered / total);
        }
        Some(Self { points, places, breaks })
    }

    fn place(&self, point: &Integer) -> f64 {
        self.places.get(self.points.partition_point(|own| own < point)).copied().unwrap_or(1.0)
    }

    fn stretches(&self, value: &Value) -> Vec<Stretch> {
        let mut stretches: Vec<Stretch> = Vec::new();
        for (first, last) in ends(value) {
            let [from, to] = [first, last].map(|end| end.map(|end| self.place(&end)));
            match stretches.last_mut() {
                Some(previous) if previous.to.zip(from).is_some_and(|(end, start)| start - end < PIXEL) => {
                    previous.to = to
                }
                _ => stretches.push(Stretch { from, to }),
            }
        }
        stretches
    }

    /// As many labels as fit: the ends of the line first, then the values that are drawn, then the rest.
    fn ticks(&self, drawn: &[Integer]) -> Vec<Tick> {
        let mut ticks: Vec<Tick> = Vec::new();
        let reach =
            |at: f64, label: &str| CHARACTER * label.len() as f64 * if at == 0.0 || at == 1.0 { 1.0 } else { 0.5 };
        for point in self.points.first().into_iter().chain(self.points.last()).chain(drawn).chain(&self.points) {
            let at = self.place(point);
            if ticks.iter().any(|tick| (tick.at - at).abs() < CHARACTER) {
                continue;
            }
            let label = label(point);
            if ticks
                .iter()
                .all(|tick| (tick.at - at).abs() >= reach(tick.at, &tick.label) + reach(at, &label) + CHARACTER / 2.0)
            {
                ticks.push(Tick { at, label });
            }
        }
        ticks.sort_by(|a, b| a.at.total_cmp(&b.at));
        ticks
    }
}

/// A long number keeps its first and last digits, which tell neighbours apart.
fn label(integer: &Integer) -> String {
    let digits = integer.to_string();
    if digits.len() <= 12 { digits } else { format!("{}…{}", &digits[..4], &digits[digits.len() - 4..]) }
}
