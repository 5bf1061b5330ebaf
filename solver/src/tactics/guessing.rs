//! Models among random values, each drawn from a set that an assertion puts its variable in.

use fastrand::Rng;
use setspec_logic::{
    Arrow, Budget, Evaluator, Integer, Model, Op, SetValue, Sort, Term, Value, Var, conjuncts, generator,
};

use super::terms::{closed_parts, walk};

/// The evaluator's steps that go to one turn of the allowance.
const STEPS_IN_TURN: u64 = 1_500;
const TRIES_FOR_VARIABLE: usize = 12;
const LARGEST_PROBLEM: u32 = 2_000;
const LONGEST_LIST: usize = 64;

struct Guesser<'b> {
    rng: Rng,
    budget: &'b Budget,
    model: Model,
    /// How far from zero integers lie, and how many members sets have.
    size: usize,
    /// Those in the assertions.
    numbers: Vec<Integer>,
    steps: u64,
}

pub(super) fn guess(assertions: &[Term], budget: &Budget, turns: u32) -> Option<Model> {
    if assertions.iter().map(Term::size).fold(0, u32::saturating_add) > LARGEST_PROBLEM {
        return None;
    }
    let whole = Term::all(assertions.iter().cloned());
    let (vars, mut given) = (whole.free_variables(), std::collections::BTreeSet::new());
    walk(&whole, &mut |part, _| part.sort().visit_given(&mut |name| _ = given.insert(name.clone())));
    let vars = in_order_of_dependence(vars, assertions);
    let numbers = closed_parts(assertions, |part| part.as_integer().is_some());
    let numbers = numbers.iter().filter_map(Term::as_integer).cloned().collect();
    let rng = Rng::with_seed(turns.into());
    let mut guesser = Guesser { rng, budget, model: Model::default(), size: 0, numbers, steps: 0 };
    while !vars.is_empty() && guesser.steps < STEPS_IN_TURN * u64::from(turns) && budget.check().is_ok() {
        (guesser.model, guesser.size) = (Model::default(), guesser.rng.usize(1..6));
        given
            .iter()
            .for_each(|name| guesser.model.set_given_size(name.clone(), guesser.rng.usize(1..=guesser.size).into()));
        if (0..vars.len()).all(|position| guesser.assign(&vars[position..], assertions)) {
            return Some(guesser.model);
        }
    }
    None
}

/// A variable comes after those in the set that it is drawn from.
fn in_order_of_dependence(mut waiting: Vec<Var>, assertions: &[Term]) -> Vec<Var> {
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_ready = |var: &Var| generator(var, &waiting, assertions).is_some();
        let is_free = |var: &Var| generator(var, std::slice::from_ref(var), assertions).is_none();
        let next = waiting.iter().position(is_ready).or_else(|| waiting.iter().position(is_free));
        ordered.push(waiting.remove(next.unwrap_or(0)));
    }
    ordered
}

impl Guesser<'_> {
    /// Gives the first variable a value under which each assertion that it completes is true.
    fn assign(&mut self, unassigned: &[Var], assertions: &[Term]) -> bool {
        let Some((var, later)) = unassigned.split_first() else { return true };
        let is_due = |own: &&Term| own.mentions(var) && !later.iter().any(|other| own.mentions(other));
        let due: Vec<&Term> = assertions.iter().filter(is_due).collect();
        let source = generator(var, unassigned, assertions).filter(|set| set.element_sort() == var.sort());
        (0..TRIES_FOR_VARIABLE).any(|_| {
            self.steps += 20;
            let drawn = source.as_ref().and_then(|set| self.member(set));
            let value = drawn.unwrap_or_else(|| self.any(var.sort()));
            self.model.set_value(var.clone(), value);
            due.iter().all(|assertion| self.value(assertion) == Some(Value::Bool(true)))
        })
    }

    fn value(&mut self, term: &Term) -> Option<Value> {
        let mut evaluator = Evaluator::by_listing(&self.model, self.budget);
        let value = evaluator.value(term).ok();
        self.steps += evaluator.steps + value.as_ref().and_then(Value::as_set).map_or(0, |set| set.rows().len() as u64);
        value
    }

    fn any(&mut self, sort: &Sort) -> Value {
        self.steps += 1;
        match sort {
            Sort::Bool => Value::Bool(self.rng.bool()),
            Sort::Int => match self.rng.choice(&self.numbers).filter(|_| self.rng.u8(..6) == 0) {
                Some(number) => Value::Int(number.plus(self.rng.i64(-1..=1))),
                None => Value::Int(self.rng.i64(-1..=self.size as i64).into()),
            },
            Sort::Given(name) => {
                Value::Int(self.rng.usize(1..=self.model.given_size(name).to_usize().unwrap_or(1)).into())
            }
            Sort::Pair(parts) => Value::pair(self.any(&parts.0), self.any(&parts.1)),
            Sort::Set(element) if self.rng.u8(..8) == 0 => Value::Set(self.block(element).unwrap_or_default()),
            Sort::Set(element) => Value::Set((0..self.rng.usize(..=self.size)).map(|_| self.any(element)).collect()),
            Sort::Data(_) => {
                let tag = self.rng.u32(..sort.constructors().len().max(1) as u32);
                Value::data(tag, sort.payload(tag).map(|payload| self.any(payload)))
            }
            _ => setspec_logic::default_value(sort),
        }
    }

    /// A set that may be large: an interval, or a product with one.
    fn block(&mut self, element: &Sort) -> Option<SetValue> {
        match element {
            Sort::Int => Some(SetValue::interval(
                Some(Integer::ONE),
                self.rng.choice(&self.numbers).cloned().or(Some(Integer::ZERO)),
            )),
            Sort::Pair(parts) if parts.1 == Sort::Int => {
                SetValue::singleton(&self.any(&parts.0)).product(&self.block(&parts.1)?)
            }
            Sort::Pair(parts) => self.block(&parts.0)?.product(&SetValue::singleton(&self.any(&parts.1))),
            _ => None,
        }
    }

    /// A value that is likely to be in the set.
    fn member(&mut self, set: &Term) -> Option<Value> {
        self.steps += 1;
        Some(match (set.op(), set.args()) {
            (Op::Universe(sort), _) => self.any(sort),
            (Op::Product, [left, right]) => Value::pair(self.member(left)?, self.member(right)?),
            (Op::Subsets | Op::FiniteSubsets, [base]) if self.rng.u8(..8) == 0 => {
                self.value(base).filter(Value::is_finite_throughout)?
            }
            (Op::Subsets | Op::FiniteSubsets, [base]) => Value::Set(self.some_members(base).into_iter().collect()),
            (Op::Relations(arrow), [from, to]) => Value::Set(self.relation(*arrow, from, to)?),
            (Op::Intersection, [first, ..]) => self.member(first)?,
            (Op::Comprehension(vars), [body]) if let [var] = &**vars => {
                let sets = conjuncts(body).into_iter().filter(|own| *own.op() == Op::In);
                let mut sets = sets.filter(|own| own.args().first().and_then(Term::as_var) == Some(var));
                self.member(sets.next()?.args().last()?)?
            }
            _ => {
                let Value::Set(members) = self.value(set)? else { return None };
                let near = Some(self.any(set.element_sort())).filter(|own| members.contains(own));
                near.or_else(|| {
                    self.rng.choice(members.members(LONGEST_LIST).or_else(|| members.first_members(self.size))?)
                })?
            }
        })
    }

    fn some_members(&mut self, set: &Term) -> Vec<Value> {
        (0..self.rng.usize(..=self.size)).filter_map(|_| self.member(set)).collect()
    }

    fn relation(&mut self, arrow: Arrow, from: &Term, to: &Term) -> Option<SetValue> {
        let arguments = match arrow.total.then(|| self.value(from)) {
            Some(Some(domain)) => domain.as_set()?.members(LONGEST_LIST)?,
            // The positions of a sequence depend on the sequence.
            Some(None) if *from.op() == Op::Interval => {
                (1..=self.rng.usize(..=self.size)).map(|own| Value::Int(own.into())).collect()
            }
            Some(None) => return None,
            None => self.some_members(from),
        };
        arguments.into_iter().map(|argument| Some(Value::pair(argument, self.member(to)?))).collect()
    }
}
