//! Sets and functions that are given point by point, as explicit equations.

use crate::{Op, Sort, Term, Var, conjuncts};

/// The same conjunction, with `forall x | (x in S) = P` as `S = {x | P}`, and `forall x | f(x) = e` as an equation for `f`
/// where another conjunct makes `f` a total function. The bound names must range over whole types that are finite.
pub fn with_explicit_equations(formulas: &[Term]) -> Vec<Term> {
    let parts: Vec<Term> = formulas.iter().flat_map(conjuncts).collect();
    parts.iter().map(|own| equation(own, &parts).unwrap_or_else(|| own.clone())).collect()
}

/// The function of `f : T --> S`, where `T` is a whole type.
pub fn total_function(fact: &Term) -> Option<&Term> {
    let (Op::In, [function, functions]) = (fact.op(), fact.args()) else { return None };
    let (Op::Relations(arrow), [domain, _]) = (functions.op(), functions.args()) else { return None };
    (arrow.total && arrow.functional && domain.is_universe()).then_some(function)
}

fn equation(formula: &Term, facts: &[Term]) -> Option<Term> {
    let (Op::Forall(vars), [body]) = (formula.op(), formula.args()) else { return None };
    let is_typing = |own: &Term| matches!((own.op(), own.args()), (Op::In, [name, set]) if name.as_var().is_some() && set.is_universe());
    let body = match (body.op(), body.args()) {
        (Op::Implies, [range, body]) if conjuncts(range).iter().all(is_typing) => body,
        _ => body,
    };
    let is_finite =
        |var: &Var| matches!(var.sort(), Sort::Given(_)) || var.sort().is_finite() && var.sort().is_scalar();
    let (Op::Equal, [left, right]) = (body.op(), body.args()) else { return None };
    let solved = |(side, value): (&Term, &Term)| {
        let (defined, point) = match (side.op(), side.args()) {
            (Op::In, [point, set]) => (set, point),
            (Op::Apply, [function, point]) if facts.iter().any(|own| total_function(own) == Some(function)) => {
                (function, point)
            }
            _ => return None,
        };
        let var = defined.as_var().filter(|var| !vars.contains(var) && !value.mentions(var))?;
        if *point != Term::tuple_of(vars) || value.sort().involves_sets() {
            return None;
        }
        let set = if *side.op() == Op::In {
            Term::unary(Op::Comprehension(vars.clone()), value)
        } else {
            let image = Var::new("`point_image", 0, value.sort().clone());
            let vars = vars.iter().cloned().chain([image.clone()]).collect();
            Term::unary(Op::Comprehension(vars), &Term::var(&image).equals(value))
        };
        Some(Term::var(var).equals(&set))
    };
    [(left, right), (right, left)].into_iter().filter(|_| vars.iter().all(is_finite)).find_map(solved)
}
