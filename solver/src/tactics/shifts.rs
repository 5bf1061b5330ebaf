//! An equation between built sequences, at the positions to which they move an item that the assertions name.

use setspec_logic::build::domain;
use setspec_logic::{Op, Term};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{Terms, closed_parts, solve_for};
use crate::simplify::as_lambda;

const MOST_POSITIONS: usize = 8;

pub(super) fn instances(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let tests = closed_parts(case, |part| *part.op() == Op::In && *part.args()[0].op() == Op::Pair);
    let mut found = Vec::new();
    for equation in case.iter().filter(|own| *own.op() == Op::Equal && own.args()[0].sort().element().is_some()) {
        let ([left, right], mut members) = (equation.args(), Terms::default()) else { continue };
        for lambda in closed_parts(equation.args(), |part| as_lambda(part).is_some()) {
            let Some(([position], _, item)) = as_lambda(&lambda) else { continue };
            let (Op::Apply, [function, index]) = (item.op(), item.args()) else { continue };
            for test in tests.iter().filter(|own| own.args()[1] == *function && lambda.sort() == left.sort()) {
                let [place, value] = test.args()[0].args() else { continue };
                members.extend(solve_for(index, position, place).map(|moved| Term::pair(&moved, value)));
            }
        }
        if !members.is_empty() {
            let same = members.iter().take(MOST_POSITIONS).map(|own| own.is_in(left).equals(&own.is_in(right)));
            found.extend(same.chain([domain(left).equals(&domain(right))]).map(|own| asker.state(Law::Instance, &own)));
        }
    }
    found
}
