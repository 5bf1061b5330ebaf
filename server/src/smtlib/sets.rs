//! Writes sets and relations.

use setspec_logic::{Integer, Op, SetValue, Sort, Term, Value, conjuncts};

use super::forms::{MOST_LISTED, at_tuple, first, is_direct, is_finite, second, source};
use super::rewrite::interval_size;
use super::script::Writer;
use super::{Written, call};

const INFINITE: &str = "a set that may be infinite, or a power set, as a value";

fn nested(function: &str, sets: Vec<String>) -> Written {
    sets.into_iter().reduce(|left, right| call(function, [left, right])).ok_or_else(|| INFINITE.to_owned())
}

impl Writer {
    pub fn set(&mut self, set: &Term) -> Written {
        if let Some(simpler) = self.by_simpler_operators(set) {
            return self.term(&simpler);
        }
        match (set.op(), set.args()) {
            (Op::Listed, [others @ .., last]) => {
                let (mut args, last) = (self.terms(others)?, call("set.singleton", [self.term(last)?]));
                args.push(last);
                Ok(super::chain("set.insert", "", args))
            }
            (Op::Union, parts) => nested("set.union", self.terms(parts)?),
            (Op::Intersection, parts) if parts.iter().all(is_direct) => nested("set.inter", self.terms(parts)?),
            (Op::Intersection, parts) => {
                let whole = parts.iter().find(|own| is_direct(own)).or_else(|| parts.iter().find(|own| is_finite(own)));
                let others = parts.iter().filter(|own| Some(*own) != whole);
                self.filter(whole.ok_or(INFINITE)?, |member| Term::all(others.map(|other| member.is_in(other))))
            }
            (Op::Difference, parts @ [_, removed]) if is_direct(removed) => Ok(call("set.minus", self.terms(parts)?)),
            (Op::Difference, [kept, removed]) => self.filter(kept, |member| member.is_in(removed).negated()),
            (Op::Comprehension(vars), [body]) => {
                let whole = source(vars, body, &is_direct).or_else(|| source(vars, body, &is_finite));
                self.filter(&whole.ok_or("a comprehension that is not part of a known set")?, |member| {
                    at_tuple(vars, body, member)
                })
            }
            (Op::Interval, [low, high]) => self.interval(set, low, high),
            (Op::Universe(Sort::Given(name)), _) => self.carrier(name),
            (Op::Domain, [relation]) => self.map(relation, |this, pair| this.term(&first(pair))),
            (Op::Range, [relation]) => self.map(relation, |this, pair| this.term(&second(pair))),
            (Op::Identity, [set]) => self.map(set, |this, member| this.term(&Term::pair(member, member))),
            (Op::Product, sides) => {
                let columns =
                    sides.iter().map(|side| self.map(side, |this, member| Ok(call("tuple", [this.term(member)?]))));
                Ok(call("rel.product", columns.collect::<Result<Vec<_>, _>>()?))
            }
            (Op::Inverse, args) => Ok(call("rel.transpose", self.terms(args)?)),
            (Op::Compose, args) => Ok(call("rel.join", self.terms(args)?)),
            (Op::Closure, args) => Ok(call("rel.tclosure", self.terms(args)?)),
            (Op::Universe(_) | Op::From | Op::UpTo | Op::Subsets | Op::FiniteSubsets | Op::Relations(_), _)
            | (Op::UnionOfAll | Op::IntersectionOfAll, _) => Err(INFINITE.to_owned()),
            (op, _) => Err(format!("the operator {op:?}")),
        }
    }

    /// Folds over the pairs or, where they are a function by their form, over its arguments.
    pub fn total(&mut self, is_sum: bool, pairs: &Term) -> Written {
        let by_argument = || {
            let (Op::Comprehension(vars), [body]) = (pairs.op(), pairs.args()) else { return None };
            let (image, arguments @ [_, ..]) = vars.split_last()? else { return None };
            let (equations, conditions): (Vec<_>, Vec<_>) =
                conjuncts(body).into_iter().partition(|own| own.mentions(image));
            let [equation] = &equations[..] else { return None };
            let domain = Term::unary(Op::Comprehension(arguments.into()), &Term::all(conditions));
            Some((arguments, domain, equation.solved_for(image)?.clone()))
        };
        let by_argument = by_argument();
        let set = by_argument.as_ref().map_or(pairs, |(_, domain, _)| domain);
        let vars = [self.fresh(set.element_sort()), self.fresh(&Sort::Int)];
        let [member, so_far] = vars.each_ref().map(Term::var);
        let weight =
            by_argument.as_ref().map_or_else(|| second(&member), |(own, _, image)| at_tuple(own, image, &member));
        let step = Term::binary(if is_sum { Op::Add } else { Op::Multiply }, &so_far, &weight);
        // cvc5 turns a fold into a quantifier.
        (self.uses.lambdas, self.uses.quantifiers) = (true, true);
        let step = call("lambda", self.binding(&vars, |this| this.term(&step))?);
        Ok(call("set.fold", [step, self.term(&Term::int(i64::from(!is_sum)))?, self.term(set)?]))
    }

    fn filter(&mut self, set: &Term, keeps: impl FnOnce(&Term) -> Term) -> Written {
        self.over_members("set.filter", set, |this, member| this.term(&keeps(member)))
    }

    fn map(&mut self, set: &Term, image: impl FnOnce(&mut Self, &Term) -> Written) -> Written {
        self.over_members("set.map", set, image)
    }

    fn over_members(&mut self, function: &str, set: &Term, body: impl FnOnce(&mut Self, &Term) -> Written) -> Written {
        let member = self.fresh(set.element_sort());
        Ok(call(function, [self.lambda(&member, |this| body(this, &Term::var(&member)))?, self.term(set)?]))
    }

    /// A set of the right size whose members are all in range.
    fn interval(&mut self, interval: &Term, low: &Term, high: &Term) -> Written {
        if let Some((low, high)) = numeral(low).zip(numeral(high)) {
            let members = SetValue::interval(Some(low), Some(high));
            if members.members(MOST_LISTED).is_some() {
                return self.term(&Term::constant(Value::Set(members), interval.sort().clone()));
            }
        }
        if !self.is_closed(interval) {
            return Err("an interval between bound variables, as a value".to_owned());
        }
        let symbol = self.declare("interval", interval)?;
        let member = self.fresh(&Sort::Int);
        let is_in_range = self.lambda(&member, |this| this.term(&Term::var(&member).is_in(interval)))?;
        let size = self.term(&interval_size(low, high))?;
        self.axioms.extend([call("set.all", [&is_in_range, &symbol]), format!("(= (set.card {symbol}) {size})")]);
        Ok(symbol)
    }
}

fn numeral(term: &Term) -> Option<Integer> {
    match (term.op(), term.args()) {
        (Op::Negate, [inner]) => Some(-&numeral(inner)?),
        _ => term.as_integer().cloned(),
    }
}
