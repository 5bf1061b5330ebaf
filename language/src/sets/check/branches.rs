//! The warning on a variable that one branch of an operation sets and another leaves free.

use setspec_solver::{Op, Term, Value, Var};

use super::Checker;
use crate::{Diagnostic, Edit, Expr, StateVariable};

enum Gap {
    /// One branch says nothing of the variable, and another does.
    Branch { free: Expr, setting: Expr },
    /// The variable is only spoken of where this holds.
    Premise(Expr),
}

impl Checker<'_> {
    pub(super) fn warn_of_free_branch(&mut self, body: &Expr, variable: &StateVariable) {
        let after = &variable.after.var;
        if constrains(body.term(), after) {
            return;
        }
        let name = &variable.before.name.text;
        match gap(body, after) {
            None => {}
            Some(Gap::Premise(premise)) => {
                let message =
                    format!("Where this is false, nothing is said of `{name}'`, so `{name}` can take any value.");
                let hint = format!("Write `if ... then ... else {name}' = {name}` if it should stay as it is.");
                self.report(Diagnostic::warning(premise.span(), "Variable left free", message).with_hint(hint));
            }
            Some(Gap::Branch { free, setting }) => {
                let message =
                    format!("This branch says nothing of `{name}'`, so after it `{name}` can have any value.");
                let addition = format!(" & {name}' = {name}");
                let warning = Diagnostic::warning(free.span(), "Variable left free", message)
                    .with_hint(format!("Add `{}` if it should stay as it is.", addition.trim_start()))
                    .with_related(setting.span(), format!("`{name}'` is set in this branch"));
                let edits = [Edit::before(free.span(), "("), Edit::after(free.span(), format!("){addition}"))];
                self.report(warning.with_fix(format!("Keep `{name}` as it is"), edits));
            }
        }
    }
}

/// Whether every way of making the formula true says something of the variable.
fn constrains(formula: &Term, var: &Var) -> bool {
    if !formula.mentions(var) {
        return formula.as_constant() == Some(&Value::Bool(false));
    }
    match (formula.op(), formula.args()) {
        // Several implications are taken to cover all cases between them.
        (Op::And, parts) if parts.iter().filter(|part| *part.op() == Op::Implies && part.mentions(var)).count() > 1 => {
            true
        }
        (Op::And | Op::Exists(_), parts) => parts.iter().any(|part| constrains(part, var)),
        (Op::Implies, [premise, _]) => premise.mentions(var),
        (Op::Or, branches) | (Op::If, [_, branches @ ..]) => branches.iter().all(|branch| constrains(branch, var)),
        _ => true,
    }
}

/// In a formula that does not constrain the variable, where it leaves it free.
fn gap(formula: &Expr, var: &Var) -> Option<Gap> {
    if let Some(body) = formula.unfolded() {
        return gap(&body, var);
    }
    let mut parts = formula.parts();
    match formula.operator() {
        Some(Op::If) => drop(parts.remove(0)),
        Some(Op::Implies) => return parts.into_iter().next().map(Gap::Premise),
        _ => {}
    }
    let (mentioning, silent): (Vec<_>, Vec<_>) = parts.into_iter().partition(|part| part.term().mentions(var));
    let is_choice = matches!(formula.operator(), Some(Op::Or | Op::If));
    match silent.into_iter().find(|branch| is_choice && !constrains(branch.term(), var)) {
        Some(free) => Some(Gap::Branch { free, setting: mentioning.into_iter().next()? }),
        None => mentioning.iter().filter(|part| !constrains(part.term(), var)).find_map(|part| gap(part, var)),
    }
}
