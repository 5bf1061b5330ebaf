//! A positive `exists` and a negative `forall` become fresh variables, whose values later serve as witnesses.

use setspec_logic::{Op, Sort, Term, Var};

use super::Prepared;

/// Splitting an equivalence copies both its sides, so nested ones are left to the search.
const MOST_NESTED_EQUIVALENCES: u32 = 3;

impl Prepared<'_> {
    pub(super) fn skolemise(&mut self) {
        let facts = std::mem::take(&mut self.assertions);
        for fact in &facts {
            let skolemised = self.skolemised(fact, true, MOST_NESTED_EQUIVALENCES, &facts);
            self.assertions.push(skolemised);
        }
    }

    /// A formula that can be given this truth exactly when `formula` can.
    fn skolemised(&mut self, formula: &Term, truth: bool, splits: u32, facts: &[Term]) -> Term {
        if !formula.has_quantifier() {
            return formula.clone();
        }
        // Once one copy has fresh variables, the search no longer sees that the two are the same.
        if !truth && facts.contains(formula) {
            return Term::truth(true);
        }
        let mut inner = |formula: &Term, truth| self.skolemised(formula, truth, splits, facts);
        match (formula.op(), formula.args()) {
            (Op::Not, [denied]) => inner(denied, !truth).negated(),
            (Op::And | Op::Or, parts) => formula.with_args(parts.iter().map(|part| inner(part, truth)).collect()),
            (Op::Implies, [premise, conclusion]) => inner(premise, !truth).implies(&inner(conclusion, truth)),
            (Op::If, [condition, then, otherwise]) => {
                Term::choice(condition, &inner(then, truth), &inner(otherwise, truth))
            }
            (Op::Equal, [left, right]) if *left.sort() == Sort::Bool && splits > 0 && left != right => {
                self.skolemised(&Term::all([left.implies(right), right.implies(left)]), truth, splits - 1, facts)
            }
            (op @ (Op::Exists(vars) | Op::Forall(vars)), [body]) if matches!(op, Op::Exists(_)) == truth => {
                let fresh: Vec<Var> = vars.iter().map(|var| self.simplifier.fresh(var.sort())).collect();
                let replacements: Vec<_> = vars.iter().cloned().zip(fresh.iter().map(Term::var)).collect();
                self.skolems.extend(vars.first().map(|first| (first.clone(), fresh)));
                self.skolemised(&body.substitute(&replacements), truth, splits, facts)
            }
            _ => formula.clone(),
        }
    }
}
