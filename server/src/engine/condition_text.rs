//! A conjunction of linear constraints, as an author would write it.

use std::collections::BTreeMap;

use setspec_language::{Notation, Variable};
use setspec_solver::{Integer, Op, Term, Value};

use super::terms::subterms;

pub struct Writer<'a> {
    pub notation: Notation,
    pub variables: &'a [Variable],
    /// The formula that was solved. Its numbers decide between `x <= 6` and `x < 7`.
    pub formula: &'a [Term],
}

/// Coefficients by the variable's position, and a constant.
#[derive(Default)]
struct Sum(BTreeMap<usize, Integer>, Integer);

impl Writer<'_> {
    /// `None` where the condition is not linear in the variables.
    pub fn condition(&self, condition: &Term) -> Option<String> {
        let constraints = if *condition.op() == Op::And { condition.args() } else { std::slice::from_ref(condition) };
        if constraints.is_empty() || condition.as_constant() == Some(&Value::Bool(true)) {
            return Some("true".to_owned());
        }
        Some(constraints.iter().map(|own| self.constraint(own)).collect::<Option<Vec<_>>>()?.join(" & "))
    }

    fn constraint(&self, constraint: &Term) -> Option<String> {
        let [left, right] = constraint.args() else { return None };
        let mut sum = Sum::default();
        self.add(&mut sum, left, &Integer::ONE)?;
        self.add(&mut sum, right, &-&Integer::ONE)?;
        sum.0.retain(|_, coefficient| !coefficient.is_zero());
        // The first variable stands on the left, with a positive sign; in an equation, the first that has no factor.
        let solved_for = sum.0.values().find(|own| *constraint.op() == Op::Equal && own.abs() == Integer::ONE);
        let flipped = solved_for.or(sum.0.values().next())?.is_negative();
        let sign = if flipped { -&Integer::ONE } else { Integer::ONE };
        let mut limit = &-&sum.1 * &sign;
        let relation = match constraint.op() {
            Op::Equal => "=",
            Op::LessEqual => {
                let strict_limit = &limit + &sign;
                let strict = self.appeal(&strict_limit, sum.0.len()) > self.appeal(&limit, sum.0.len());
                if strict {
                    limit = strict_limit;
                }
                match (flipped, strict) {
                    (false, false) => self.notation.profile().at_most,
                    (false, true) => "<",
                    (true, false) => ">=",
                    (true, true) => ">",
                }
            }
            _ => return None,
        };
        let side = |sign: &Integer| {
            let terms = sum.0.iter().map(|(position, coefficient)| (*position, coefficient * sign));
            let terms = terms.filter(|(_, coefficient)| !coefficient.is_negative());
            terms.map(|(position, coefficient)| self.product(&coefficient, position)).collect::<Vec<_>>().join(" + ")
        };
        let right = match side(&-&sign) {
            terms if terms.is_empty() => limit.to_string(),
            terms if limit.is_zero() => terms,
            terms => format!("{terms} {} {}", if limit.is_negative() { '-' } else { '+' }, limit.abs()),
        };
        Some(format!("{} {relation} {right}", side(&sign)))
    }

    /// Between variables no constant reads best, and then one that the author wrote.
    fn appeal(&self, limit: &Integer, variables: usize) -> (bool, bool) {
        let wanted = Value::Int(limit.clone());
        let is_written = |term: &Term| match term.as_constant() {
            Some(Value::Set(set)) => set.contains(&wanted),
            constant => constant == Some(&wanted),
        };
        (variables > 1 && limit.is_zero(), subterms(self.formula).any(is_written))
    }

    fn product(&self, coefficient: &Integer, position: usize) -> String {
        let name = &self.variables[position].name.text;
        if *coefficient == Integer::ONE { name.to_string() } else { format!("{coefficient} * {name}") }
    }

    fn add(&self, sum: &mut Sum, term: &Term, factor: &Integer) -> Option<()> {
        match (term.op(), term.args()) {
            (Op::Constant(Value::Int(constant), _), _) => sum.1 += &(constant * factor),
            (Op::Var(var), _) => {
                *sum.0.entry(self.variables.iter().position(|own| own.var == *var)?).or_default() += factor
            }
            (Op::Add, terms) => terms.iter().try_for_each(|term| self.add(sum, term, factor))?,
            (Op::Multiply, [constant, term]) => self.add(sum, term, &(constant.as_constant()?.as_int()? * factor))?,
            _ => return None,
        }
        Some(())
    }
}
