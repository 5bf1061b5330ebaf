//! Rules for quantifiers and comprehensions. `forall` becomes `not exists not`.

use setspec_logic::{Op, Term, Var, conjuncts};

use super::{Simplifier, open_limit};

impl Simplifier<'_> {
    /// Each of a comprehension's variables with its part of a member.
    pub fn bindings(&mut self, vars: &[Var], member: &Term) -> Vec<(Var, Term)> {
        let mut rest = member.clone();
        let mut bindings = Vec::new();
        for var in vars.iter().skip(1).rev() {
            bindings.push((var.clone(), self.make(Op::Second, [&rest])));
            rest = self.make(Op::First, [&rest]);
        }
        bindings.extend(vars.first().map(|first| (first.clone(), rest)));
        bindings
    }

    pub(super) fn rewrite_binder(&mut self, term: &Term) -> Option<Term> {
        let [body] = term.args() else { return None };
        match term.op() {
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
            let mut values =
                parts.iter().filter_map(|part| part.solved_for(var).cloned().or_else(|| side_for(part, var)));
            let reduced = match values.find(|value| self.finiteness.may_stand_for_variable(value)) {
                Some(value) => body.substitute(&[(var.clone(), value)]),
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

/// `dom(f)`, where the formula is `f in var --> B`.
fn side_for(formula: &Term, var: &Var) -> Option<Term> {
    let (Op::In, [relation, kind]) = (formula.op(), formula.args()) else { return None };
    let (Op::Relations(arrow), [from, _]) = (kind.op(), kind.args()) else { return None };
    (arrow.total && from.as_var() == Some(var) && !relation.mentions(var)).then(|| Term::unary(Op::Domain, relation))
}
