//! Rules for quantifiers and comprehensions. `forall` becomes `not exists not`.

use super::{Simplifier, open_limit};
use crate::{Op, Term, Var};

/// The formulas whose conjunction this is.
pub(crate) fn conjuncts(formula: &Term) -> Vec<Term> {
    fn gather(formula: &Term, truth: bool, found: &mut Vec<Term>) {
        match (formula.op(), formula.args(), truth) {
            (Op::Not, [inner], _) => gather(inner, !truth, found),
            (Op::And, args, true) | (Op::Or, args, false) => args.iter().for_each(|arg| gather(arg, truth, found)),
            (Op::Implies, [premise, conclusion], false) => {
                gather(premise, true, found);
                gather(conclusion, false, found);
            }
            _ if formula.as_truth() == Some(truth) => {}
            _ => found.push(if truth { formula.clone() } else { formula.negated() }),
        }
    }
    let mut found = Vec::new();
    gather(formula, true, &mut found);
    found
}

/// Each of a comprehension's variables with its part of a member.
pub(crate) fn bindings(simplifier: &mut Simplifier, vars: &[Var], member: &Term) -> Vec<(Var, Term)> {
    let mut rest = member.clone();
    let mut bindings = Vec::new();
    for var in vars.iter().skip(1).rev() {
        bindings.push((var.clone(), simplifier.make(Op::Second, [&rest])));
        rest = simplifier.make(Op::First, [&rest]);
    }
    bindings.extend(vars.first().map(|first| (first.clone(), rest)));
    bindings
}

/// A set, free of all the `vars`, from whose members the conjuncts take the value of `var`.
pub(crate) fn generator(var: &Var, vars: &[Var], conjuncts: &[Term]) -> Option<Term> {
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
    pub(crate) fn solved_for(&self, var: &Var) -> Option<&Term> {
        let (Op::Equal, [left, right]) = (self.op(), self.args()) else { return None };
        let sides = [(left, right), (right, left)].into_iter();
        sides.filter(|(own, other)| own.as_var() == Some(var) && !other.mentions(var)).map(|(_, other)| other).next()
    }
}

impl Simplifier<'_> {
    pub(super) fn rewrite_binder(&mut self, term: &Term) -> Option<Term> {
        let [body] = term.args() else { return None };
        match term.op() {
            Op::Forall(vars) => {
                let denied = self.make(Op::Not, [body]);
                let counterexample = self.make(Op::Exists(vars.clone()), [&denied]);
                Some(self.make(Op::Not, [&counterexample]))
            }
            Op::Exists(vars) => self.rewrite_exists(vars, body),
            _ if body.as_truth() == Some(false) => Some(Term::empty_set(term.element_sort().clone())),
            Op::Comprehension(vars) => match (body.op(), body.args()) {
                (Op::In, [pattern, set])
                    if *pattern == Term::tuple_of(vars) && !vars.iter().any(|var| set.mentions(var)) =>
                {
                    self.finiteness.may_stand_for_members(set).then(|| set.clone())
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn rewrite_exists(&mut self, vars: &[Var], body: &Term) -> Option<Term> {
        let parts = conjuncts(body);
        for var in vars {
            let mut values = parts.iter().filter_map(|part| part.solved_for(var));
            let reduced = match values.find(|value| self.finiteness.may_stand_for_variable(value)) {
                Some(value) => body.substitute(&[(var.clone(), value.clone())]),
                None if !body.mentions(var) => body.clone(),
                None if let Some((opened, _)) = open_limit(body, var, &self.finiteness) => opened,
                None => continue,
            };
            let reduced = self.simplify(&reduced);
            let rest = vars.iter().filter(|other| *other != var).cloned().collect();
            return Some(self.make(Op::Exists(rest), [&reduced]));
        }
        let (inner, mut outer): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(|part| vars.iter().any(|var| part.mentions(var)));
        if outer.is_empty() && !vars.is_empty() {
            return None;
        }
        if !inner.is_empty() {
            let inner = self.make_all(Op::And, inner);
            outer.push(self.make(Op::Exists(vars.into()), [&inner]));
        }
        Some(self.simplify(&Term::all(outer)))
    }
}
