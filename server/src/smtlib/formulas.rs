//! Writes formulas, numbers and other values that are not sets.

use setspec_logic::build::{at_most, is_inhabited};
use setspec_logic::{Integer, Op, Sort, Term, Value, Var};

use super::forms::{MOST_LISTED, at_tuple, conjuncts, first, is_direct, is_finite, second, source};
use super::script::Writer;
use super::{Written, call, chain};

/// A power with a larger exponent is not written out as a product.
const LARGEST_EXPONENT: usize = 64;

fn integer(integer: &Integer) -> String {
    if integer.is_negative() { format!("(- {})", integer.abs()) } else { integer.to_string() }
}

fn is_numeral(term: &Term) -> bool {
    term.as_constant().is_some()
        || *term.op() == Op::Negate && term.args().iter().all(|arg| arg.as_constant().is_some())
}

/// cvc5 stops with an error, in the middle of a script, where a model has a set of more than `u32::MAX` members.
fn compares_a_size_beyond_cvc5(sides: &[Term]) -> bool {
    let is_count = |side: &Term| *side.op() == Op::Card && side.args().iter().all(|set| *set.op() != Op::Interval);
    let is_huge = |number: &Integer| *number > Integer::from(i64::from(u32::MAX));
    sides.iter().any(is_count) && sides.iter().filter_map(Term::as_integer).any(is_huge)
}

impl Writer {
    pub fn term(&mut self, term: &Term) -> Written {
        if let Some(symbol) = term.as_var().and_then(|var| self.bound.iter().rfind(|(bound, _)| bound == var)) {
            return Ok(symbol.1.clone());
        }
        if let Some(symbol) = self.constants.get(term).filter(|_| self.is_closed(term)) {
            return Ok(symbol.clone());
        }
        self.sort(term.sort())?;
        let text = match self.rewritten(term) {
            Some(simpler) => self.term(&simpler)?,
            None => self.operator(term)?,
        };
        self.spend(text)
    }

    pub fn is_closed(&self, term: &Term) -> bool {
        !self.bound.iter().any(|(var, _)| term.mentions(var))
    }

    pub fn terms(&mut self, terms: &[Term]) -> Result<Vec<String>, String> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn operator(&mut self, term: &Term) -> Written {
        let function = match (term.op(), term.args()) {
            (Op::Var(var), _) => return self.declare(var.name(), term),
            (Op::Constant(value, sort), _) => return self.value(value, sort),
            (Op::Opaque(what, _), _) => return Err(what.to_string()),
            (Op::And, args) => return Ok(chain("and", "true", self.terms(args)?)),
            (Op::Or, args) => return Ok(chain("or", "false", self.terms(args)?)),
            (Op::Add, args) => return Ok(chain("+", "0", self.terms(args)?)),
            (Op::Forall(vars), [body]) => return self.forall(vars, body),
            (Op::Multiply | Op::Divide | Op::Modulo | Op::Power, [left, right]) => {
                return self.product(term.op(), left, right);
            }
            (Op::Min | Op::Max | Op::Nth | Op::Apply, [set, more @ ..]) => {
                return self.chosen_member(term, set, more.first());
            }
            (Op::Construct(sort, tag), []) => return self.constructor(sort, *tag),
            (Op::Construct(sort, tag), _) => &self.constructor(sort, *tag)?,
            (Op::Is(tag), [value]) => &format!("(_ is {})", self.constructor(value.sort(), *tag)?),
            (Op::Payload(tag), [value]) => &format!("{}.value", self.constructor(value.sort(), *tag)?),
            (Op::Equal | Op::LessEqual | Op::Less, sides) if compares_a_size_beyond_cvc5(sides) => {
                return Err(format!("a set of more than {} members", u32::MAX));
            }
            (Op::Not, _) => "not",
            (Op::Implies, _) => "=>",
            (Op::If, _) => "ite",
            (Op::Equal, _) => "=",
            (Op::LessEqual, _) => "<=",
            (Op::Less, _) => "<",
            (Op::Subtract | Op::Negate, _) => "-",
            (Op::Pair, _) => "tuple",
            (Op::First, _) => "(_ tuple.select 0)",
            (Op::Second, _) => "(_ tuple.select 1)",
            (Op::In, _) => "set.member",
            (Op::Subset, _) => "set.subset",
            (Op::Card, [set]) => {
                self.uses.counts_of_finite_types |= set.sort().is_finite() && !set.sort().involves_given();
                self.uses.integers = true;
                "set.card"
            }
            (Op::Finite, _) => return Err("the finiteness of a set that may be infinite".to_owned()),
            (op @ (Op::SumOver | Op::ProductOver), [pairs]) => return self.total(*op == Op::SumOver, pairs),
            _ => return self.set(term),
        };
        Ok(call(function, self.terms(term.args())?))
    }

    fn value(&mut self, value: &Value, sort: &Sort) -> Written {
        let constant = |value: &Value, sort: &Sort| Term::constant(value.clone(), sort.clone());
        match (value, sort) {
            (Value::Bool(truth), _) => Ok(truth.to_string()),
            (Value::Int(number), Sort::Int) => {
                self.uses.integers = true;
                Ok(integer(number))
            }
            (Value::Pair(parts), Sort::Pair(sorts)) => {
                self.term(&Term::new(Op::Pair, [constant(&parts.0, &sorts.0), constant(&parts.1, &sorts.1)]))
            }
            (Value::Data(tag, payload), _) => {
                let payload =
                    payload.as_deref().zip(sort.payload(*tag)).map(|(payload, inner)| constant(payload, inner));
                self.term(&Term::new(Op::Construct(sort.clone(), *tag), payload))
            }
            (Value::Set(set), _) if set.is_empty() => Ok(format!("(as set.empty {})", self.sort(sort)?)),
            (Value::Set(set), Sort::Set(element)) if let Some(members) = set.members(MOST_LISTED) => {
                self.term(&Term::new(Op::Listed, members.iter().map(|member| constant(member, element))))
            }
            _ => Err("a large constant set, or a numbered member of a given type".to_owned()),
        }
    }

    fn product(&mut self, op: &Op, left: &Term, right: &Term) -> Written {
        self.uses.products |= !(is_numeral(right) || *op == Op::Multiply && is_numeral(left)) || *op == Op::Power;
        let exponent = right.as_integer().and_then(Integer::to_usize);
        // cvc5 counts a division by zero as not linear.
        self.uses.products |= *op != Op::Multiply && exponent == Some(0);
        let (left, right) = (self.term(left)?, self.term(right)?);
        Ok(match op {
            Op::Multiply => call("*", [left, right]),
            Op::Modulo => call("mod", [left, right]),
            // SMT-LIB's quotient leaves a remainder that is not negative.
            Op::Divide => format!("(ite (>= {left} 0) (div {left} {right}) (- (div (- {left}) {right})))"),
            _ => chain(
                "*",
                "1",
                vec![left; exponent.filter(|own| *own <= LARGEST_EXPONENT).ok_or("a large or unknown exponent")?],
            ),
        })
    }

    /// Writes `body` with the variables bound, and gives their declarations with it.
    pub fn binding(&mut self, vars: &[Var], body: impl FnOnce(&mut Self) -> Written) -> Result<[String; 2], String> {
        let (outer, mut declarations) = (self.bound.len(), Vec::new());
        for var in vars {
            let symbol = self.symbol(var.name().trim_start_matches('@'));
            declarations.push(format!("({symbol} {})", self.sort(var.sort())?));
            self.bound.push((var.clone(), symbol));
        }
        let body = body(self);
        self.bound.truncate(outer);
        Ok([format!("({})", declarations.join(" ")), body?])
    }

    pub fn lambda(&mut self, var: &Var, body: impl FnOnce(&mut Self) -> Written) -> Written {
        self.uses.lambdas = true;
        Ok(call("lambda", self.binding(std::slice::from_ref(var), body)?))
    }

    /// Ranges over a set where the formula has one, which cvc5 handles far better than a quantifier.
    fn forall(&mut self, vars: &[Var], body: &Term) -> Written {
        if let (Op::Implies, [premise, conclusion]) = (body.op(), body.args()) {
            let splits = |set: &Term| matches!(set.op(), Op::Union | Op::Listed) || is_direct(set);
            for count in (1..=vars.len()).rev() {
                let (own, others) = vars.split_at(count);
                let is_free = |set: &Term| splits(set) && !others.iter().any(|other| set.mentions(other));
                let Some(set) = source(own, premise, &is_free) else { continue };
                let member = Term::tuple_of(own);
                let rest: Vec<_> = conjuncts(premise).into_iter().filter(|part| *part != member.is_in(&set)).collect();
                let body = if rest.is_empty() { conclusion.clone() } else { Term::all(rest).implies(conclusion) };
                let body = if others.is_empty() { body } else { Term::unary(Op::Forall(others.into()), &body) };
                return self.for_members(&set, &|member| at_tuple(own, &body, member));
            }
        }
        self.uses.quantifiers = true;
        let guarded = |this: &mut Self| {
            let mut parts = Vec::new();
            for var in vars {
                parts.extend(this.confined(&Term::var(var))?);
            }
            parts.push(this.term(body)?);
            Ok(chain("=>", "true", parts))
        };
        Ok(call("forall", self.binding(vars, guarded)?))
    }

    fn for_members(&mut self, set: &Term, property: &dyn Fn(&Term) -> Term) -> Written {
        let parts = match (set.op(), set.args()) {
            (Op::Listed, members) => members.iter().map(property).collect(),
            (Op::Union, sets) => sets.iter().map(|set| self.each(set, |_, member| property(member))).collect(),
            (Op::Constant(Value::Set(set), _), _) if set.is_empty() => Vec::new(),
            _ => {
                let member = self.fresh(set.element_sort());
                let test = self.lambda(&member, |this| this.term(&property(&Term::var(&member))))?;
                return Ok(call("set.all", [test, self.term(set)?]));
            }
        };
        self.term(&Term::all(parts))
    }

    /// A least, greatest or n-th member, or an image. Nothing is said of it where it is undefined.
    fn chosen_member(&mut self, term: &Term, set: &Term, argument: Option<&Term>) -> Written {
        if !is_finite(set) {
            return Err("a member chosen from a set that may be infinite".to_owned());
        }
        let (element, argument) = (set.element_sort(), argument.unwrap_or(set));
        let var = self.fresh(element);
        let member = Term::var(&var);
        let is_occupied = is_inhabited(set);
        let (is_chosen, is_defined) = match term.op() {
            Op::Min => (self.each(set, |_, other| at_most(&member, other)), is_occupied),
            Op::Max => (self.each(set, |_, other| at_most(other, &member)), is_occupied),
            Op::Nth => {
                let lower = Term::binary(Op::Intersection, set, &Term::unary(Op::UpTo, &member));
                let ranks = Term::binary(Op::Interval, &Term::int(1), &Term::unary(Op::Card, set));
                (Term::unary(Op::Card, &lower).equals(argument), argument.is_in(&ranks))
            }
            _ => (first(&member).equals(argument), argument.is_in(&Term::unary(Op::Domain, set))),
        };
        let is_chosen = Term::all([member.is_in(set), is_chosen]);
        if !self.is_closed(term) {
            let chosen = call("set.choose", [self.term(&Term::unary(Op::Comprehension([var].into()), &is_chosen))?]);
            return Ok(if *term.op() == Op::Apply { call("(_ tuple.select 1)", [chosen]) } else { chosen });
        }
        let value = if *term.op() == Op::Apply { second(&member) } else { member };
        let symbol = self.declare(&format!("{:?}", term.op()).to_lowercase(), term)?;
        let axiom = self.term(&is_defined.implies(&Term::all([is_chosen, value.equals(term)])))?;
        self.axioms.push(axiom);
        Ok(symbol)
    }
}
