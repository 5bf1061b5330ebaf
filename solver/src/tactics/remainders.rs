//! Laws between quotients of one dividend, and between remainders by one modulus; and cases by remainder.

use rustc_hash::FxHashMap;
use setspec_logic::build::{at_most, plus};
use setspec_logic::{Integer, Op, Sort, Term};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{closed_parts, has_part, replaced, times};
use crate::difficulty::difficulty;

const MOST_RESIDUES: usize = 64;
const MOST_QUOTIENT_CASES: usize = 16;
const MOST_COMPARED: usize = 8;

pub(super) fn laws(asker: &mut Asker, assertions: &[Term]) -> Vec<Term> {
    let divisions = closed_parts(assertions, |part| matches!(part.op(), Op::Divide | Op::Modulo));
    let mut laws = Vec::new();
    for division in &divisions {
        let [dividend, divisor] = division.args() else { continue };
        let mut naturals = vec![dividend.clone()];
        let plain = without_multiples(dividend, divisor, &mut naturals);
        if *division.op() == Op::Modulo && plain != *dividend {
            let signs = naturals.iter().chain([&plain]).map(|own| at_most(&Term::int(0), own));
            let is_defined = Term::all(signs.chain([at_most(&Term::int(1), divisor)]));
            let is_same = division.equals(&Term::binary(Op::Modulo, &plain, divisor));
            laws.push(asker.state(Law::CommonModulus, &is_defined.implies(&is_same)));
        }
        let Some(whole) = divisor.as_integer().filter(|own| own.is_positive()) else { continue };
        let others = divisions.iter().map(Term::args).filter(|other| other.first() == Some(dividend));
        let divides = |part: &&Integer| Integer::ONE < **part && *part < whole && whole.modulo(part).is_zero();
        if let Some(part) = others.filter_map(|other| other.last()?.as_integer()).filter(divides).max() {
            let quotient = |dividend: &Term, divisor: Integer| Term::binary(Op::Divide, dividend, &Term::int(divisor));
            let nested = quotient(&quotient(dividend, part.clone()), whole.div_floor(part));
            laws.push(asker.state(Law::NestedQuotient, &quotient(dividend, whole.clone()).equals(&nested)));
        }
    }
    laws
}

/// The remainder of a polynomial is known once those of its variables are.
pub(super) fn refute_each_residue(asker: &mut Asker, assertions: &[Term]) -> bool {
    let is_curved = |part: &Term| match part.op() {
        Op::Multiply => part.args().iter().all(|own| own.as_integer().is_none()),
        op => *op == Op::Power,
    };
    let is_wanted =
        |part: &Term| *part.op() == Op::Modulo && part.args().last().is_some_and(|own| own.as_integer().is_some());
    let remainders = closed_parts(assertions, |part| is_wanted(part) && has_part(part, &is_curved));
    let Some([dividend, divisor]) = remainders.first().map(Term::args) else { return false };
    let Some(modulus @ 2..=MOST_RESIDUES) = divisor.as_integer().and_then(Integer::to_usize) else { return false };
    let mut choices = vec![Vec::new()];
    for var in dividend.free_variables() {
        if *var.sort() != Sort::Int || choices.len() * modulus > MOST_RESIDUES {
            return false;
        }
        let multiple = times(divisor, &asker.fresh(&Sort::Int).1);
        let values = Vec::from_iter((0..modulus).map(|residue| (var.clone(), plus(&multiple, &Term::int(residue)))));
        choices = choices.iter().flat_map(|own| values.chunks(1).map(|value| [own, value].concat())).collect();
    }
    choices.iter().all(|choice| {
        let case: Vec<_> = assertions.iter().map(|own| asker.state(Law::Residues, &own.substitute(choice))).collect();
        asker.is_impossible(&case)
    })
}

/// A product with `x / m` for a factor is a polynomial in that quotient, once `x` is natural and its remainder is known.
pub(super) fn refute_by_quotient(asker: &mut Asker, assertions: &[Term]) -> bool {
    let products = closed_parts(assertions, |part| *part.op() == Op::Multiply && difficulty(part).is_some());
    let is_quotient = |part: &Term| {
        *part.op() == Op::Divide && part.args()[0].as_var().is_some() && part.args()[1].as_integer().is_some()
    };
    let quotients = closed_parts(&Vec::from_iter(products), is_quotient);
    let Some((quotient, [dividend, divisor])) = quotients.first().map(|own| (own, own.args())) else { return false };
    let Some(modulus @ 2..=MOST_QUOTIENT_CASES) = divisor.as_integer().and_then(Integer::to_usize) else {
        return false;
    };
    let linear: Vec<_> =
        assertions.iter().filter(|own| !has_part(own, &|part| difficulty(part).is_some())).cloned().collect();
    let (_, whole) = asker.fresh(&Sort::Int);
    asker.follows(&linear, &at_most(&Term::int(0), dividend))
        && (0..modulus).map(Term::int).all(|residue| {
            let forms = FxHashMap::from_iter([
                (quotient.clone(), whole.clone()),
                (dividend.clone(), plus(&times(divisor, &whole), &residue)),
                (Term::binary(Op::Modulo, dividend, divisor), residue),
            ]);
            let case: Vec<_> =
                assertions.iter().map(|own| asker.state(Law::Residues, &replaced(own, &forms))).collect();
            asker.is_impossible(&case)
        })
}

/// The search knows quotients, remainders and powers of unknowns only at the values that it has tried.
pub(super) fn congruences(asker: &mut Asker, assertions: &[Term]) -> Vec<Term> {
    let is_curved =
        |part: &Term| matches!(part.op(), Op::Divide | Op::Modulo | Op::Power) && difficulty(part).is_some();
    let terms: Vec<_> = closed_parts(assertions, is_curved).into_iter().take(MOST_COMPARED).collect();
    let pairs =
        terms.iter().enumerate().flat_map(|(at, later)| terms[..at].iter().map(move |earlier| (earlier, later)));
    let law = |(left, right): (&Term, &Term)| {
        let same = left.args().iter().zip(right.args()).map(|(left, right)| left.equals(right));
        asker.state(Law::Congruence, &Term::all(same).implies(&left.equals(right)))
    };
    pairs.filter(|(left, right)| left.op() == right.op()).map(law).collect()
}

/// A term that differs from this one by a multiple of the modulus, if those added to `naturals` are not negative.
fn without_multiples(term: &Term, modulus: &Term, naturals: &mut Vec<Term>) -> Term {
    match (term.op(), term.args()) {
        _ if term == modulus => Term::int(0),
        (Op::Modulo, [dividend, own]) if own == modulus => {
            naturals.push(dividend.clone());
            without_multiples(dividend, modulus, naturals)
        }
        (Op::Add | Op::Subtract | Op::Multiply | Op::Negate, args) => {
            term.with_args(args.iter().map(|arg| without_multiples(arg, modulus, naturals)).collect())
        }
        _ => term.clone(),
    }
}
