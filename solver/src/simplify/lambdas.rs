//! Comprehensions that are functions by their form.

use setspec_logic::{Op, Term, Var, conjuncts};

/// The variables, the condition and the image of `{x, y | condition & y = image}`.
pub(crate) fn as_lambda(set: &Term) -> Option<(&[Var], Term, Term)> {
    let (Op::Comprehension(vars), [body]) = (set.op(), set.args()) else { return None };
    let (last, leading @ [_, ..]) = vars.split_last()? else { return None };
    let (equations, conditions): (Vec<_>, Vec<_>) = conjuncts(body).into_iter().partition(|own| own.mentions(last));
    let [equation] = equations.as_slice() else { return None };
    Some((leading, Term::all(conditions), equation.solved_for(last)?.clone()))
}
