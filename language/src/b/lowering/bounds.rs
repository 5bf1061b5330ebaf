//! MININT and MAXINT. Each machine is read with its own, since those are what it was proved with.

use setspec_solver::{Integer, Term};

use super::Lowerer;
use super::terms::integer;
use crate::Diagnostic;
use crate::b::declarations::ROOT;
use crate::b::syntax::{Form, Formula, Machine};
use crate::b::token::Infix;
use crate::spec::Bounds;

impl Lowerer<'_> {
    /// Those of the machine whose text is being read.
    pub(super) fn bounds(&self) -> &Bounds {
        &self.bounds[self.step.instance]
    }

    pub(super) fn read_bounds(&mut self) {
        let (development, usual) = (self.development, self.bounds[ROOT].clone());
        let mut read = |machine: &Machine| Bounds {
            min: self.bound(machine, "MININT").unwrap_or(usual.min.clone()),
            max: self.bound(machine, "MAXINT").unwrap_or(usual.max.clone()),
        };
        self.bounds = development.instances.iter().map(|instance| read(&instance.text.machine)).collect();
        let others = development.instances.iter().zip(&self.bounds).filter(|(_, own)| **own != self.bounds[ROOT]);
        self.diagnostics.extend(others.filter_map(|(instance, _)| {
            let name = &instance.name;
            let message = format!("`{name}` is read with its own MAXINT and MININT, which differ from this machine's.");
            let warning = Diagnostic::warning(instance.site?, "Tools read this differently", message);
            Some(warning.with_hint("Set them in a file of definitions that both machines name."))
        }));
    }

    fn bound(&mut self, machine: &Machine, name: &str) -> Option<Term> {
        let formula = machine.preference(name)?;
        let value = small_number(formula).and_then(|number| Integer::parse(&number.to_string(), 10));
        if value.is_none() {
            self.fail(Diagnostic::error(formula.span, "Not a number", format!("`SET_PREF_{name}` must be a number.")));
        }
        value.map(Term::int)
    }
}

/// The value of a definition such as `2**31 - 1`.
fn small_number(formula: &Formula) -> Option<i128> {
    match &formula.bare().form {
        Form::Integer(digits) if digits.len() < 40 => integer(digits).to_string().parse().ok(),
        Form::Negate(operand) => small_number(operand)?.checked_neg(),
        Form::Infix(operator, left, right) => {
            let (left, right) = (small_number(left)?, small_number(right)?);
            match operator {
                Infix::Plus => left.checked_add(right),
                Infix::Minus => left.checked_sub(right),
                Infix::Times => left.checked_mul(right),
                Infix::Divide => left.checked_div(right),
                Infix::Power => left.checked_pow(right.try_into().ok()?),
                _ => None,
            }
        }
        _ => None,
    }
}
