//! Terms read as arithmetic. What has no unknowns is computed, so that a recursion on a number ends.

use setspec_solver::{Integer, Op};

use super::expander::{Expanded, Expander, Stop};
use crate::setlog::untyped::{Formula, Function, Functor, LogTerm, Relation, TermForm, Test};

impl Expander<'_> {
    pub(super) fn comparison(
        &mut self,
        relation: Relation,
        positive: bool,
        left: &LogTerm,
        right: &LogTerm,
    ) -> Expanded {
        let sides = [self.arithmetic(left)?, self.arithmetic(right)?];
        // An equation needs nothing of its sides by itself.
        let untested = sides.iter().filter(|side| relation == Relation::Equal && side.passes(&Test::INT) != Some(true));
        let tests: Vec<_> = untested.map(|side| Formula::test(true, side, Test::INT)).collect();
        Ok(Formula::all(tests.into_iter().chain([Formula::literal(relation, positive, sides)])))
    }

    /// An atom or a set is left as it is, and makes its constraint false.
    pub(super) fn arithmetic(&mut self, term: &LogTerm) -> Expanded<LogTerm> {
        let term = self.walk(term)?;
        if self.has_loose_expression && term.as_var().is_some() {
            self.unevaluated.push(term.clone());
        }
        let TermForm::Compound(Functor::Name(name), args) = term.form() else { return Ok(term) };
        let args = self.nested(|this| args.iter().map(|arg| this.arithmetic(arg)).collect::<Expanded<Vec<_>>>())?;
        let negated = |term: &LogTerm| computed(Function::Solver(Op::Subtract), &LogTerm::int(0), term);
        let (left, right) = match (&**name, args.as_slice()) {
            ("pi" | "inf" | "nan" | "epsilon" | "max_integer" | "min_integer" | "random" | "cputime", []) => {
                return Err(unsupported(name));
            }
            (_, []) => return Ok(term),
            ("-", [only]) => return Ok(negated(only)),
            ("+", [only]) => return Ok(computed(Function::Solver(Op::Add), &LogTerm::int(0), only)),
            ("abs", [only]) => return Ok(negated(&computed(Function::Smaller, only, &negated(only)))),
            (_, [left, right]) => (left, right),
            _ => return Err(unsupported(name)),
        };
        if matches!(&**name, "div" | "mod" | "//" | "rem") {
            self.side_conditions.push(Formula::equal(false, right, &LogTerm::int(0)));
        }
        let apply = |op| computed(Function::Solver(op), left, right);
        let remainder = |quotient| {
            let multiple = computed(Function::Solver(Op::Multiply), right, &computed(quotient, left, right));
            computed(Function::Solver(Op::Subtract), left, &multiple)
        };
        let value = match &**name {
            "+" => apply(Op::Add),
            "-" => apply(Op::Subtract),
            "*" => apply(Op::Multiply),
            "//" => apply(Op::Divide),
            "div" => computed(Function::Floor, left, right),
            "mod" => remainder(Function::Floor),
            "rem" => remainder(Function::Solver(Op::Divide)),
            "min" => computed(Function::Smaller, left, right),
            "max" => negated(&computed(Function::Smaller, &negated(left), &negated(right))),
            "**" | "^" if right.as_int().is_some_and(|exponent| !exponent.is_negative()) => apply(Op::Power),
            "/" if remainder(Function::Floor).as_int().is_some_and(Integer::is_zero) => apply(Op::Divide),
            "/" => return Err(Stop::Unsupported("`/`, whose result may be a fraction (`div` rounds down)".into())),
            _ => return Err(unsupported(name)),
        };
        if value.size() > crate::limits::SIZE { Err(Stop::TooLarge) } else { Ok(value) }
    }
}

fn unsupported(name: &str) -> Stop {
    Stop::Unsupported(format!("`{name}` in arithmetic"))
}

/// Only machine words are computed here, so that repeated squaring costs the reader nothing.
fn computed(function: Function, left: &LogTerm, right: &LogTerm) -> LogTerm {
    let value = || {
        let (left, right) = (left.as_int()?.to_i64()?, right.as_int()?.to_i64()?);
        match function {
            Function::Solver(Op::Add) => left.checked_add(right),
            Function::Solver(Op::Subtract) => left.checked_sub(right),
            Function::Solver(Op::Multiply) => left.checked_mul(right),
            Function::Solver(Op::Divide) => left.checked_div(right),
            Function::Solver(Op::Power) => left.checked_pow(right.try_into().ok()?),
            Function::Floor if right < 0 => left.checked_neg()?.checked_div_euclid(right.checked_neg()?),
            Function::Floor => left.checked_div_euclid(right),
            Function::Smaller => Some(left.min(right)),
            _ => None,
        }
    };
    value().map_or_else(|| LogTerm::new(TermForm::Apply(function, vec![left.clone(), right.clone()])), LogTerm::int)
}
