//! Rules for `f(x)` where `f` is built by an operator. Each holds wherever the application is defined.

use setspec_logic::{Op, Term, conjuncts};

use super::Simplifier;

/// Each operand of a union or a list makes the result one level deeper.
const MOST_CASES: usize = 500;

impl Simplifier<'_> {
    pub(super) fn rewrite_application(&mut self, term: &Term) -> Option<Term> {
        let [function, argument] = term.args() else { return None };
        match (function.op(), function.args()) {
            (_, operands) if operands.len() > MOST_CASES => None,
            (Op::Override, [old, new]) => Some(self.apply_first_of(new, old, argument)),
            (Op::Union, [leading @ .., last]) => {
                let leading = self.make_all(Op::Union, leading.iter().cloned());
                let is_plainer = |a: &Term, b: &Term| a.as_var().is_none() || b.as_var().is_some();
                let (tested, other) = if is_plainer(last, &leading) { (last, &leading) } else { (&leading, last) };
                Some(self.apply_first_of(tested, other, argument))
            }
            (Op::Listed, [others @ .., last]) => {
                let mut result = self.make(Op::Second, [last]);
                for pair in others {
                    let (key, image) = (self.make(Op::First, [pair]), self.make(Op::Second, [pair]));
                    let matches = self.make(Op::Equal, [argument, &key]);
                    result = self.make(Op::If, [&matches, &image, &result]);
                }
                Some(result)
            }
            (Op::If, [condition, then, otherwise]) => {
                let [then, otherwise] = [then, otherwise].map(|branch| self.make(Op::Apply, [branch, argument]));
                Some(self.make(Op::If, [condition, &then, &otherwise]))
            }
            (Op::KeepDomain | Op::DropDomain, [_, inner]) => Some(self.make(Op::Apply, [inner, argument])),
            (Op::Identity, _) => Some(argument.clone()),
            (Op::Product, [_, images]) if *images.op() == Op::Listed => images.args().first().cloned(),
            (Op::Product, [_, images]) => {
                Some(Term::constant(images.as_constant()?.as_set()?.only_member()?, term.sort().clone()))
            }
            (Op::Constant(pairs, _), _) => {
                Some(Term::constant(pairs.as_set()?.range().only_member()?, term.sort().clone()))
            }
            (Op::Comprehension(vars), [body]) => {
                let (last, leading @ [_, ..]) = vars.split_last()? else { return None };
                let image = conjuncts(body).iter().find_map(|conjunct| conjunct.solved_for(last).cloned())?;
                let bindings = self.bindings(leading, argument);
                Some(self.simplify(&image.substitute(&bindings)))
            }
            _ => None,
        }
    }

    fn apply_first_of(&mut self, tested: &Term, other: &Term, argument: &Term) -> Term {
        let domain = self.make(Op::Domain, [tested]);
        let covered = self.make(Op::In, [argument, &domain]);
        let [then, otherwise] = [tested, other].map(|function| self.make(Op::Apply, [function, argument]));
        self.make(Op::If, [&covered, &then, &otherwise])
    }
}
