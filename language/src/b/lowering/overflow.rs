//! In the code of an implementation, each operand and each result of arithmetic must fit in a machine word.

use setspec_logic::build::interval;
use setspec_solver::{Sort, Term};

use super::Lowerer;
use super::step::Mode;
use crate::b::builtin::Builtin;
use crate::b::declarations::ROOT;
use crate::b::syntax::{Form, Formula, Header};
use crate::b::token::Infix;
use crate::{Claim, ClaimKind, Condition, Expr, Name};

fn is_arithmetic(formula: &Formula) -> bool {
    use Infix::{Divide, Minus, Modulo, Plus, Power, Times};
    matches!(
        &formula.form,
        Form::Infix(Plus | Minus | Times | Divide | Modulo | Power, ..)
            | Form::Negate(_)
            | Form::Builtin(Builtin::Succ | Builtin::Pred, _)
    )
}

impl Lowerer<'_> {
    /// The expression, with conditions on its own value and on those of its operands if it is arithmetic.
    pub(super) fn limited(&self, formula: &Formula, expr: Expr) -> Expr {
        let is_literal = matches!(formula.form, Form::Integer(_));
        if *expr.sort() != Sort::Int || !is_arithmetic(formula) && !is_literal {
            return expr;
        }
        let (bounds, span) = (self.bounds(), expr.span());
        let limit =
            |own: &Expr| Condition::word_limit(own.span(), own.term().is_in(&interval(&bounds.min, &bounds.max)));
        // The digits of MININT alone pass MAXINT.
        if matches!(&formula.form, Form::Negate(digits) if matches!(digits.form, Form::Integer(_))) {
            return Expr::derived(expr.term().clone(), [], vec![limit(&expr)], span);
        }
        let fits = |own: &Expr| own.term().as_integer().is_some_and(|own| Some(own) <= bounds.max.as_integer());
        let limits = expr.parts().iter().chain([&expr]).filter(|own| !fits(own)).map(limit).collect();
        Expr::derived(expr.term().clone(), [expr], limits, span)
    }

    fn word_limits(&mut self, formula: &Formula) -> Vec<Condition> {
        self.limits_arithmetic = true;
        let expr = self.formula(formula);
        self.limits_arithmetic = false;
        expr.conditions(true).into_iter().filter(Condition::is_word_limit).collect()
    }

    pub(super) fn require_in_word(&mut self, formula: &Formula) {
        if self.step.mode == Mode::Code && self.step.site.is_none() {
            let limits = self.word_limits(formula);
            self.step.require_in_word(limits);
        }
    }

    /// The same for VALUES and the arguments of imports, as one claim that nothing needs.
    pub(super) fn constant_arithmetic(&mut self) {
        let (development, root) = (self.development, &self.development.instances[ROOT]);
        let parameters = root.inclusions().flat_map(|edge| &development.instances[edge.instance].parameters);
        let values = root.text.machine.values.iter().flat_map(|own| &own.1).map(|own| &own.1);
        let formulas = values.chain(parameters.filter_map(|id| development.arguments.get(id)));
        (self.has_failed, self.step.instance, self.step.site) = (false, ROOT, None);
        let formulas = formulas.filter(|_| root.text.machine.header == Header::Implementation);
        let limits: Vec<_> = formulas.flat_map(|own| self.word_limits(own)).collect();
        let Some(first) = limits.first().map(|own| own.span) else { return };
        let place = root.text.machine.values.as_ref().map_or(first, |own| own.0);
        let body = Ok(Expr::derived(Term::truth(true), [], limits, place));
        let claim = Claim::new(ClaimKind::Lemma, Name::new("VALUES/overflow", place), place, body);
        let only_axioms = Some((0..self.machine.axioms.len()).collect());
        self.machine.claims.push(Claim { only_axioms, is_overflow: true, ..claim });
    }
}
