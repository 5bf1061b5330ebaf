//! Laws between quotients of one dividend, and between remainders by one modulus.

use setspec_logic::build::at_most;
use setspec_logic::{Integer, Op, Term};

use super::asker::Asker;
use super::laws::Law;
use super::terms::closed_parts;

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
