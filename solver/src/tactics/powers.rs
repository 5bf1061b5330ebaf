//! Powers of one base in terms of each other, so that the search has polynomials to compare.

use rustc_hash::FxHashMap;
use setspec_logic::build::{at_most, plus};
use setspec_logic::{Op, Term};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{closed_parts, has_part, replaced, times};

const MOST_POWERS: usize = 6;

/// The assertions with fewer powers in them; `None` where none can go.
pub(super) fn reduced(asker: &mut Asker, assertions: &[Term]) -> Option<Vec<Term>> {
    let mut context = assertions.to_vec();
    context.retain(|own| !has_part(own, &is_power));
    let mut known = None;
    for _ in 0..MOST_POWERS {
        let current = known.as_deref().unwrap_or(assertions);
        let powers: Vec<_> = closed_parts(current, is_power).into_iter().take(MOST_POWERS).collect();
        let forms = powers.iter().flat_map(|power| forms(power, &powers).into_iter().map(move |own| (power, own)));
        let Some((power, (_, form))) = forms.into_iter().find(|(_, (needs, _))| asker.follows(&context, needs)) else {
            break;
        };
        let replacement = FxHashMap::from_iter([(power.clone(), form)]);
        known = Some(current.iter().map(|own| asker.state(Law::Exponents, &replaced(own, &replacement))).collect());
    }
    known
}

fn is_power(term: &Term) -> bool {
    matches!((term.op(), term.args()), (Op::Power, [_, exponent]) if exponent.as_integer().is_none())
}

/// Terms that equal the power, each under a condition.
fn forms(power: &Term, powers: &[Term]) -> Vec<(Term, Term)> {
    let [base, exponent] = power.args() else { return Vec::new() };
    let is_natural = |own: &Term| at_most(&Term::int(0), own);
    let raised = |base: &Term, exponent: &Term| Term::binary(Op::Power, base, exponent);
    match (base.op(), base.args()) {
        (Op::Multiply, [left, right]) => {
            return vec![(is_natural(exponent), times(&raised(left, exponent), &raised(right, exponent)))];
        }
        (Op::Power, [inner, first]) => {
            return vec![(Term::all([first, exponent].map(is_natural)), raised(inner, &times(first, exponent)))];
        }
        _ => {}
    }
    let others = powers.iter().filter(|own| *own != power && own.args().first() == Some(base));
    let mut factors: Vec<_> = others.filter_map(|own| Some((own.args().last()?.clone(), own.clone()))).collect();
    let singles = factors.clone();
    for (at, (first, left)) in singles.iter().enumerate() {
        factors.extend(singles[..=at].iter().map(|(second, right)| (plus(first, second), times(left, right))));
    }
    let are_natural = |sum: &Term| Term::all(singles.iter().map(|own| &own.0).chain([sum]).map(is_natural));
    let mut forms = vec![(exponent.equals(&Term::int(0)), Term::int(1))];
    for (mut sum, mut product) in factors {
        for _ in 0..3 {
            forms.push((Term::all([are_natural(&sum), exponent.equals(&sum)]), product.clone()));
            (sum, product) = (plus(&sum, &Term::int(1)), times(&product, base));
        }
    }
    forms
}
