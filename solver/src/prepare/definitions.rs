//! Taking out variables that the assertions define, as in `C = A \/ B` and `x' = x + 1`.

use setspec_logic::{Op, Sort, Term, Var};

use super::Prepared;
use crate::simplify::open_limit;

/// Larger definitions stay as equations, so that a chain of them cannot double in size at each link.
const LARGEST_DEFINITION: u32 = 400;

impl Prepared<'_> {
    /// Whether there were any.
    pub(super) fn substitute_definitions(&mut self) -> bool {
        let mut replacements: Vec<(Var, Term)> = Vec::new();
        for assertion in std::mem::take(&mut self.assertions) {
            let Some((var, value)) = self.definition_in(&assertion, &replacements) else {
                self.assertions.push(assertion);
                continue;
            };
            let newest = [(var.clone(), value.clone())];
            replacements.iter_mut().for_each(|(_, earlier)| *earlier = earlier.substitute(&newest));
            replacements.extend(newest);
            self.definitions.push((var, value));
        }
        if !replacements.is_empty() {
            self.rewrite_all(&replacements);
        }
        !replacements.is_empty()
    }

    fn definition_in(&mut self, assertion: &Term, replacements: &[(Var, Term)]) -> Option<(Var, Term)> {
        let equations = match (assertion.op(), assertion.args()) {
            (Op::Var(_), _) => vec![(assertion, Term::truth(true))],
            (Op::Not, [denied]) if denied.as_var().is_some() => vec![(denied, Term::truth(false))],
            (Op::Equal, [left, right]) => vec![(left, right.clone()), (right, left.clone())],
            _ => return None,
        };
        self.simplifier.budget.poll().ok()?;
        equations.into_iter().find_map(|(defined, value)| {
            let var = defined.as_var().filter(|var| replacements.iter().all(|(replaced, _)| replaced != *var))?;
            let value = self.simplifier.simplify(&value.substitute(replacements));
            let grows_too_large = |earlier: &Term| {
                earlier.size().saturating_mul(value.size()) > 16 * LARGEST_DEFINITION && earlier.mentions(var)
            };
            let fits = !self.kept.contains(var)
                && value.size() <= LARGEST_DEFINITION
                && (is_linear(&value) || !value.sort().is_scalar() && *value.sort() != Sort::Bool)
                && !value.mentions(var)
                && !replacements.iter().any(|(_, earlier)| grows_too_large(earlier))
                && self.simplifier.finiteness.may_stand_for_variable(&value);
            fits.then(|| (var.clone(), value))
        })
    }

    /// Takes out variables that only bound a set, and says whether there were any.
    pub(super) fn open_limits(&mut self) -> bool {
        let mut limits = Vec::new();
        self.assertions.iter().for_each(|assertion| gather_limits(assertion, &mut limits));
        let known = self.definitions.len();
        for limit in limits.into_iter().filter(|limit| !self.kept.contains(limit)) {
            let mut holders = self.assertions.iter_mut().filter(|assertion| assertion.mentions(&limit));
            if let (Some(holder), None) = (holders.next(), holders.next())
                && let Some((opened, value)) = open_limit(holder, &limit, &self.simplifier.finiteness)
            {
                *holder = opened;
                self.definitions.push((limit, value));
            }
        }
        if self.definitions.len() > known {
            self.rewrite_all(&[]);
        }
        self.definitions.len() > known
    }
}

/// Other terms of a scalar sort are better left under their variable's name, which quantifiers can be instantiated at.
fn is_linear(term: &Term) -> bool {
    match term.op() {
        Op::Var(_) | Op::Constant(..) => true,
        Op::Add | Op::Subtract | Op::Negate | Op::Multiply => term.args().iter().all(is_linear),
        _ => false,
    }
}

fn gather_limits(formula: &Term, limits: &mut Vec<Var>) {
    match (formula.op(), formula.args()) {
        (Op::Not | Op::And | Op::Or, parts) => parts.iter().for_each(|part| gather_limits(part, limits)),
        (Op::Subset, [_, bound]) if matches!(bound.op(), Op::Interval | Op::From | Op::UpTo) => {
            limits.extend(bound.args().iter().filter_map(Term::as_var).cloned());
        }
        _ => {}
    }
}
