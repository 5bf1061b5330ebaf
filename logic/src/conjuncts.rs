//! The conjuncts of a formula, and what they say about a variable.

use crate::{Op, Term, Var};

/// A formula and the truth that it should have.
pub(crate) type Goal<'t> = (&'t Term, bool);

/// The goals that are all met exactly when the formula has this truth.
pub(crate) fn goals(formula: &Term, truth: bool) -> Vec<Goal<'_>> {
    fn gather<'t>(formula: &'t Term, truth: bool, found: &mut Vec<Goal<'t>>) {
        match (formula.op(), formula.args(), truth) {
            (Op::Not, [inner], _) => gather(inner, !truth, found),
            (Op::And, args, true) | (Op::Or, args, false) => args.iter().for_each(|arg| gather(arg, truth, found)),
            (Op::Implies, [premise, conclusion], false) => {
                gather(premise, true, found);
                gather(conclusion, false, found);
            }
            _ => found.push((formula, truth)),
        }
    }
    let mut found = Vec::new();
    gather(formula, truth, &mut found);
    found
}

/// The formulas whose conjunction this is.
pub fn conjuncts(formula: &Term) -> Vec<Term> {
    let open = goals(formula, true).into_iter().filter(|(part, truth)| part.as_truth() != Some(*truth));
    open.map(|(part, truth)| if truth { part.clone() } else { part.negated() }).collect()
}

/// A set, free of all the `vars`, from whose members the conjuncts take the value of `var`.
pub fn generator(var: &Var, vars: &[Var], conjuncts: &[Term]) -> Option<Term> {
    fn is_in_pattern(var: &Var, term: &Term) -> bool {
        term.as_var() == Some(var) || *term.op() == Op::Pair && term.args().iter().any(|arg| is_in_pattern(var, arg))
    }
    let is_closed = |term: &Term| !vars.iter().any(|var| term.mentions(var));
    let limit = |own: usize| {
        let comparisons = conjuncts.iter().filter(|conjunct| matches!(conjunct.op(), Op::LessEqual | Op::Less));
        comparisons
            .map(Term::args)
            .find(|sides| sides[own].as_var() == Some(var) && is_closed(&sides[1 - own]))
            .map(|sides| &sides[1 - own])
    };
    let interval = limit(1).zip(limit(0)).map(|(first, last)| Term::binary(Op::Interval, first, last));
    interval.or_else(|| {
        conjuncts.iter().find_map(|conjunct| match (conjunct.op(), conjunct.args()) {
            (Op::In, [pattern, set]) if is_in_pattern(var, pattern) && is_closed(set) => Some(set.clone()),
            (Op::Subset, [small, large]) if small.as_var() == Some(var) && is_closed(large) => {
                Some(Term::unary(Op::Subsets, large))
            }
            _ => None,
        })
    })
}

impl Term {
    /// `e`, where this formula is `var = e` and `e` is free of `var`.
    pub fn solved_for(&self, var: &Var) -> Option<&Term> {
        let (Op::Equal, [left, right]) = (self.op(), self.args()) else { return None };
        let sides = [(left, right), (right, left)].into_iter();
        sides.filter(|(own, other)| own.as_var() == Some(var) && !other.mentions(var)).map(|(_, other)| other).next()
    }
}
