//! The linear equations that some points all meet: their affine hull.

use setspec_solver::{Integer, Op, Term};

use super::atoms::Phrase;

/// One with a larger factor is more likely an accident of the points than a law.
const LARGEST_FACTOR: i128 = 200;

/// The two sides of each. `measures` name the coordinates.
pub fn through(points: &[Vec<i128>], measures: &[Phrase]) -> Vec<[Phrase; 2]> {
    // Each row has a factor for each measure, and a constant. At first they span all equations.
    let unit = |one: usize| (0..=measures.len()).map(|own| i128::from(own == one)).collect::<Vec<_>>();
    let mut rows: Vec<_> = (0..=measures.len()).rev().map(unit).collect();
    for point in points {
        let at = |row: &[i128]| {
            row.iter().zip(point.iter().chain([&1])).try_fold(0i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
        };
        let Some(values) = rows.iter().map(|row| at(row)).collect::<Option<Vec<_>>>() else { return Vec::new() };
        let Some(pivot) = values.iter().position(|own| *own != 0) else { continue };
        let meeting = |(row, value): (&Vec<i128>, &i128)| {
            let factor =
                |(own, other): (&i128, &i128)| own.checked_mul(values[pivot])?.checked_sub(other.checked_mul(*value)?);
            Some(reduced(row.iter().zip(&rows[pivot]).map(factor).collect::<Option<_>>()?))
        };
        rows = rows.iter().zip(&values).filter_map(meeting).filter(|row| row.iter().any(|own| *own != 0)).collect();
    }
    let is_plain = |row: &&Vec<i128>| row[..measures.len()].iter().all(|own| own.abs() <= LARGEST_FACTOR);
    rows.iter().filter(is_plain).filter_map(|row| Some([side(row, 1, measures)?, side(row, -1, measures)?])).collect()
}

/// With no common factor, and a first factor that is positive.
fn reduced(row: Vec<i128>) -> Vec<i128> {
    let divisor = row.iter().fold(0, |mut divisor: i128, own| {
        let mut rest = own.saturating_abs();
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        divisor
    });
    let sign = row.iter().find(|own| **own != 0).map_or(1, |own| own.signum());
    row.into_iter().map(|own| own / (sign * divisor.max(1))).collect()
}

/// The summands whose factors have this sign.
fn side(row: &[i128], sign: i128, measures: &[Phrase]) -> Option<Phrase> {
    let (mut terms, mut texts) = (Vec::new(), Vec::new());
    for (position, factor) in row.iter().enumerate().filter(|(_, own)| own.signum() == sign) {
        let number = Phrase::number(i64::try_from(factor.checked_abs()?).ok()?.into());
        let (term, text) = match measures.get(position) {
            None => (number.term, number.text),
            Some(own) if factor.abs() == 1 => (own.term.clone(), own.text.clone()),
            Some(own) => {
                (Term::binary(Op::Multiply, &number.term, &own.term), format!("{} * {}", number.text, own.text))
            }
        };
        terms.push(term);
        texts.push(text);
    }
    let term = terms.into_iter().reduce(|sum, own| Term::binary(Op::Add, &sum, &own));
    Some(term.map_or_else(|| Phrase::number(Integer::ZERO), |term| Phrase { term, text: texts.join(" + ") }))
}
