//! Integer terms. What is not linear gets a fresh integer, defined only where the term is.

use setspec_logic::{Integer, Op, Reason, Sort, Term, Value};

use super::{Encoder, Layout};
use crate::arithmetic::{IntVar, Linear};
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::deferred::Approximation;
use crate::search::relevance::{Need, integers_of};

/// Larger constant powers are not multiplied out.
const HIGHEST_DEGREE: usize = 6;
/// Larger products of sums are not multiplied out.
const MOST_MONOMIALS: usize = 16;

impl Encoder<'_> {
    /// The value of an integer, the number of a given type's member, or the position of a value's constructor.
    pub fn code(&mut self, term: &Term) -> Linear {
        match term.op() {
            Op::Constant(Value::Int(integer), _) => return Linear::constant(integer.clone()),
            Op::Constant(Value::Data(tag, _), _) | Op::Construct(_, tag) => return Linear::constant(i64::from(*tag)),
            Op::Var(var) if let Layout::Integer(code) | Layout::Data { tag: code, .. } = self.layout(var) => {
                return code;
            }
            _ if let Some(known) = self.memo.codes.get(term) => return known.clone(),
            _ if !self.can_go_on() => return Linear::default(),
            _ => {}
        }
        let code = self.encode_code(term);
        self.memo.codes.insert(term.clone(), code.clone());
        code
    }

    fn encode_code(&mut self, term: &Term) -> Linear {
        match (term.op(), term.args()) {
            (Op::Add, args) => args.iter().map(|arg| self.code(arg)).sum(),
            (Op::Subtract, [left, right]) => &self.code(left) - &self.code(right),
            (Op::Negate, [arg]) => self.code(arg).times(&Integer::MINUS_ONE),
            (op @ (Op::Multiply | Op::Divide | Op::Modulo), [left, right]) => {
                let (left, right) = (self.code(left), self.code(right));
                match op {
                    Op::Multiply => self.product(&left, &right),
                    Op::Divide => self.division(left, right).0,
                    _ => self.division(left, right).1,
                }
            }
            (Op::Power, [base, exponent])
                if let Some(degree @ ..=HIGHEST_DEGREE) = exponent.as_integer().and_then(Integer::to_usize) =>
            {
                let base = self.code(base);
                (0..degree).fold(Linear::constant(1), |power, _| self.product(&power, &base))
            }
            (Op::Power | Op::SumOver | Op::ProductOver, _) => self.approximate_integer(term),
            (Op::If, [condition, then, otherwise]) => {
                let (condition, then, otherwise) = (self.literal(condition), self.code(then), self.code(otherwise));
                self.conditional(condition, &then, &otherwise)
            }
            (Op::Card, [set]) => self.count(set),
            (Op::Min | Op::Max | Op::Nth, [set, ..]) => self.ranked_member(term, set),
            _ => {
                let resolved = self.resolve(term);
                self.code(&resolved)
            }
        }
    }

    /// Makes every model get this term's value right.
    pub fn watch(&mut self, term: &Term) -> Linear {
        let code = self.code(term);
        integers_of(&code).for_each(|need| self.needs.when_true(Lit::TRUE, need));
        code
    }

    /// A fresh integer and the formula that `describe` gives for it, which must be satisfiable whatever else holds.
    pub(super) fn defined_integer(
        &mut self,
        rule: Rule,
        stands_for: impl FnOnce() -> Term,
        describe: impl FnOnce(&mut Self, &Linear) -> Lit,
    ) -> Linear {
        let var = self.engine.new_int(stands_for);
        let definition = describe(self, &var.into());
        self.fact(rule, &[], definition);
        self.needs.with(Need::Integer(var), [Need::Literal(definition)]);
        var.into()
    }

    pub fn conditional(&mut self, condition: Lit, then: &Linear, otherwise: &Linear) -> Linear {
        let chosen = || Term::choice(&condition.term(), &then.term(), &otherwise.term());
        match (condition, (then - otherwise).as_constant()) {
            (Lit::TRUE, _) => then.clone(),
            (Lit::FALSE, _) => otherwise.clone(),
            (_, Some(gap)) => otherwise.plus_multiple(gap, &self.indicator(condition)),
            _ => self.defined_integer(Rule::Conditional, chosen, |own, result| {
                let [then, otherwise] = [then, otherwise].map(|value| own.engine.equal(result, value));
                own.engine.if_then_else(condition, then, otherwise)
            }),
        }
    }

    /// 1 where the literal is true, else 0.
    pub fn indicator(&mut self, lit: Lit) -> Linear {
        if lit == Lit::TRUE {
            return Linear::constant(1);
        } else if !lit.is_positive() {
            return &Linear::constant(1) - &self.indicator(!lit);
        } else if let Some(known) = self.memo.indicators.get(&lit) {
            return known.clone();
        }
        let var = self.engine.new_int(|| Term::choice(&lit.term(), &Term::int(1), &Term::int(0)));
        let [below_zero, zero, one] =
            [-1, 0, 1].map(|limit| self.engine.at_most(&var.into(), &Linear::constant(limit)));
        for (premise, bound) in [(Lit::TRUE, !below_zero), (Lit::TRUE, one), (!lit, zero), (lit, !zero)] {
            self.fact(Rule::Conditional, &[premise], bound);
        }
        self.needs.with(Need::Integer(var), [Need::Literal(lit)]);
        self.memo.indicators.insert(lit, var.into());
        var.into()
    }

    /// `min`, `max` or `nth`. Asserting outright that it is a member would prove that no set is empty.
    fn ranked_member(&mut self, term: &Term, set: &Term) -> Linear {
        let result = Term::var(&self.fresh(&Sort::Int, true, || term.clone()));
        let within = |op, limit: &Term| Term::binary(Op::Intersection, set, &Term::unary(op, limit));
        let beside = |offset: i64| Term::binary(Op::Add, &result, &Term::int(offset));
        let (is_defined, has_rank) = match (term.op(), term.args()) {
            (Op::Nth, [_, rank]) => {
                let size = Term::unary(Op::Card, set);
                let is_defined = [
                    Term::unary(Op::Finite, set),
                    Term::binary(Op::LessEqual, &Term::int(1), rank),
                    Term::binary(Op::LessEqual, rank, &size),
                ];
                let has_rank = Term::unary(Op::Card, &within(Op::UpTo, &result)).equals(rank);
                (self.literal(&Term::all(is_defined)), self.literal(&has_rank))
            }
            (op, _) => {
                let (outwards, offset) = if *op == Op::Min { (Op::UpTo, -1) } else { (Op::From, 1) };
                let beyond = within(outwards, &beside(offset));
                let is_defined = [!self.empty(set), self.finite(&beyond)];
                (self.engine.and(is_defined), self.empty(&beyond))
            }
        };
        let is_member = self.member(&result, set);
        let is_right = self.engine.and([is_member, has_rank]);
        let definition = self.engine.or([!is_defined, is_right]);
        self.fact(Rule::Rank, &[], definition);
        self.attach(&result, definition);
        self.code(&result)
    }

    /// The quotient rounded towards zero, and the remainder that goes with it.
    fn division(&mut self, dividend: Linear, divisor: Linear) -> (Linear, Linear) {
        let key = (dividend, divisor);
        if let Some(known) = self.memo.divisions.get(&key) {
            return known.clone();
        }
        let (dividend, divisor) = &key;
        let zero = Linear::default();
        let mut remainder = Linear::default();
        let exact = || Term::binary(Op::Divide, &dividend.term(), &divisor.term());
        let quotient = self.defined_integer(Rule::Quotient, exact, |own, quotient| {
            remainder = dividend - &own.product(quotient, divisor);
            let is_positive = own.engine.less(&zero, divisor);
            let width = own.conditional(is_positive, divisor, &(&zero - divisor));
            let sizes = [own.engine.less(&remainder, &width), own.engine.less(&(&zero - &width), &remainder)];
            let is_natural = own.engine.at_most(&zero, dividend);
            let signs = [own.engine.at_most(&zero, &remainder), own.engine.at_most(&remainder, &zero)];
            let sign = own.engine.if_then_else(is_natural, signs[0], signs[1]);
            let cases = [own.engine.equal(divisor, &zero), own.engine.and([sizes[0], sizes[1], sign])];
            own.engine.or(cases)
        });
        self.memo.divisions.insert(key, (quotient.clone(), remainder.clone()));
        (quotient, remainder)
    }

    /// Multiplies out, so that equal polynomials are the same linear expression.
    pub fn product(&mut self, left: &Linear, right: &Linear) -> Linear {
        if !left.largest_number().can_multiply(&right.largest_number()) {
            self.fail(Reason::too_many_digits());
            return Linear::default();
        } else if let Some(factor) = left.as_constant() {
            return right.times(factor);
        } else if let Some(factor) = right.as_constant() {
            return left.times(factor);
        }
        let mut result = right.times(&left.constant);
        if left.summands.len() * right.summands.len() > MOST_MONOMIALS {
            result = self.engine.new_int(|| Term::binary(Op::Multiply, &left.term(), &right.term())).into();
        } else {
            for (a, left_factor) in &left.summands {
                result = result.plus_multiple(&(left_factor * &right.constant), &(*a).into());
                for (b, right_factor) in &right.summands {
                    result = result.plus_multiple(&(left_factor * right_factor), &self.monomial(*a, *b));
                }
            }
        }
        self.approximate_product(left.clone(), right.clone(), result.clone());
        result
    }

    fn monomial(&mut self, a: IntVar, b: IntVar) -> Linear {
        let factors_of = |var| self.memo.factors.get(&var).cloned().unwrap_or_else(|| vec![var]);
        let mut factors = [factors_of(a), factors_of(b)].concat();
        factors.sort_unstable();
        if let Some(&known) = self.memo.monomials.get(&factors) {
            return known.into();
        }
        let result = self.engine.new_int(|| Term::new(Op::Multiply, [a, b].map(|var| Linear::from(var).term())));
        if factors.len() <= 2 * HIGHEST_DEGREE {
            self.memo.factors.insert(result, factors.clone());
        }
        self.memo.monomials.insert(factors, result);
        self.approximate_product(a.into(), b.into(), result.into());
        result.into()
    }

    fn approximate_product(&mut self, left: Linear, right: Linear, result: Linear) {
        let is_new = |var: &IntVar| left.coefficient(*var).is_none() && right.coefficient(*var).is_none();
        for var in result.variables().filter(is_new) {
            self.needs.with(Need::Integer(var), integers_of(&left).chain(integers_of(&right)));
        }
        self.approximations.push(Approximation::Product(Box::new([left, right, result])));
    }
}
