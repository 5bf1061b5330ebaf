//! The value of a term in a model, from the table of operators. The cases here are for those that
//! need not compute all their operands, or need not write a set out.
//!
//! Truth is Kleene's: a conjunction with a false part is false whatever the others are, so a value that is returned
//! holds for every way of filling in undefined terms.

mod domains;
mod membership;
mod quantifiers;
mod representatives;
mod sets;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::value::operands::NoValue;
use crate::{Budget, Integer, Model, Op, Reason, Sort, Term, Value, Var};

/// Smaller terms that are not sets cost less to evaluate again than to look up.
const WORTH_REMEMBERING: u32 = 16;
const MOST_STEPS_BY_LISTING: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EvaluationError {
    /// The value depends on this application of a partial operator, outside its domain.
    Undefined(Term),
    /// The value exists but cannot be computed, or the model lacks a variable.
    Unknown(Reason),
}

impl From<Reason> for EvaluationError {
    fn from(reason: Reason) -> Self {
        Self::Unknown(reason)
    }
}

impl EvaluationError {
    /// Whether the budget has ended, so that no other way is worth trying.
    #[doc(hidden)]
    pub fn is_stop(&self) -> bool {
        matches!(self, Self::Unknown(Reason::Timeout | Reason::Cancelled))
    }

    /// Whether the value exists, and another way of computing it may work.
    #[doc(hidden)]
    pub fn is_too_hard(&self) -> bool {
        matches!(self, Self::Unknown(Reason::TooLarge(_) | Reason::Unsupported(_)))
    }
}

type Evaluated<T> = Result<T, EvaluationError>;

pub fn evaluate(term: &Term, model: &Model, budget: &Budget) -> Result<Value, EvaluationError> {
    if !term.is_well_sorted() {
        return Err(ill_sorted());
    }
    Evaluator::new(model, budget).value(term)
}

pub struct Evaluator<'m> {
    model: &'m Model,
    budget: &'m Budget,
    /// Innermost last.
    bound: Vec<(Var, Value)>,
    /// Results that depend on no bound variable.
    remembered: FxHashMap<Term, Evaluated<Value>>,
    /// Terms visited so far: a deterministic measure of effort.
    pub steps: u64,
    /// Where set, quantifiers go through every value, and give up after this many steps.
    listing_limit: Option<u64>,
}

impl<'m> Evaluator<'m> {
    pub fn new(model: &'m Model, budget: &'m Budget) -> Self {
        Self { model, budget, bound: Vec::new(), remembered: FxHashMap::default(), steps: 0, listing_limit: None }
    }

    /// An evaluator that a proof may rest on: it never lets one value stand for others.
    pub fn by_listing(model: &'m Model, budget: &'m Budget) -> Self {
        Self::by_listing_within(MOST_STEPS_BY_LISTING, model, budget)
    }

    pub fn by_listing_within(steps: u64, model: &'m Model, budget: &'m Budget) -> Self {
        Self { listing_limit: Some(steps), ..Self::new(model, budget) }
    }

    pub fn value(&mut self, term: &Term) -> Evaluated<Value> {
        match term.op() {
            Op::Constant(value, _) => return Ok(value.clone()),
            Op::Var(var) if let Some(value) = self.lookup(var) => return Ok(value.clone()),
            _ => self.budget.poll()?,
        }
        self.steps += 1;
        let worth_it = term.size() >= WORTH_REMEMBERING || term.sort().element().is_some();
        if !worth_it || self.bound.iter().any(|(var, _)| var.bit() & term.variable_bits() != 0) {
            return self.compute(term);
        }
        if let Some(result) = self.remembered.get(term) {
            return result.clone();
        }
        let result = self.compute(term);
        self.remembered.insert(term.clone(), result.clone());
        result
    }

    pub fn truth(&mut self, term: &Term) -> Evaluated<bool> {
        self.value(term)?.as_bool().ok_or_else(ill_sorted)
    }

    fn integer(&mut self, term: &Term) -> Evaluated<Integer> {
        self.value(term)?.as_int().cloned().ok_or_else(ill_sorted)
    }

    fn lookup(&self, var: &Var) -> Option<&Value> {
        let bound = self.bound.iter().rev().find(|(own, _)| own == var);
        bound.map(|(_, value)| value).or_else(|| self.model.value(var))
    }

    /// The term that a variable without a value stands for; any other term itself.
    fn unfolded<'t>(&self, term: &'t Term) -> &'t Term
    where
        'm: 't,
    {
        let definition =
            term.as_var().filter(|var| self.lookup(var).is_none()).and_then(|var| self.model.definition(var));
        definition.map_or(term, |definition| self.unfolded(definition))
    }

    fn compute(&mut self, term: &Term) -> Evaluated<Value> {
        match (term.op(), term.args()) {
            (op, _) if op.is_strict() => self.compute_strictly(term),
            (Op::Var(var), _) => match self.model.definition(var) {
                Some(definition) => self.value(definition),
                None => Err(Reason::Bug(format!("the model has no value for {}", var.name())).into()),
            },
            (Op::Opaque(description, _), _) => Err(Reason::Unsupported(description.to_string()).into()),
            (Op::If, [condition, then, otherwise]) => {
                let chosen = if self.truth(condition)? { then } else { otherwise };
                self.value(chosen)
            }
            (Op::Apply, [relation, argument]) => {
                let argument = self.value(argument)?;
                self.images_of(relation, &argument)?.only_member().ok_or_else(|| undefined(term))
            }
            (Op::Card, [set]) => self.size(set)?.map(Value::Int).ok_or_else(|| undefined(term)),
            _ if *term.sort() == Sort::Bool => self.compute_truth(term).map(Value::Bool),
            _ if term.sort().element().is_some() => self.compute_set(term).map(Value::Set),
            _ => self.value(&definition(term)?),
        }
    }

    fn compute_strictly(&mut self, term: &Term) -> Evaluated<Value> {
        let mut args = SmallVec::<[Value; 2]>::new();
        for arg in term.args() {
            args.push(self.value(arg)?);
        }
        term.op().value(&args).map_err(|why| match why {
            NoValue::Undefined => undefined(term),
            NoValue::IllSorted => ill_sorted(),
            NoValue::TooManyDigits => Reason::too_many_digits().into(),
            NoValue::TooManyMembers => too_large(),
        })
    }

    fn compute_truth(&mut self, term: &Term) -> Evaluated<bool> {
        match (term.op(), term.args()) {
            (Op::And, args) => self.every(args, Self::truth),
            (Op::Or, args) => self.some(args, Self::truth),
            (Op::Implies, [premise, conclusion]) => {
                self.some([(premise, false), (conclusion, true)], |own, (part, wanted)| Ok(own.truth(part)? == wanted))
            }
            (Op::Forall(vars), [body]) => Ok(!self.can_be(vars, body, false)?),
            (Op::Exists(vars), [body]) => self.can_be(vars, body, true),
            (Op::Equal, [left, right]) if left.sort().element().is_some() => self.same_set(left, right),
            (Op::Equal, [left, right]) => Ok(self.value(left)? == self.value(right)?),
            (Op::In, [element, set]) => {
                let element = self.value(element)?;
                self.contains(set, &element)
            }
            (Op::Subset, [small, large]) => self.is_subset(small, large),
            (Op::Disjoint, sets) => {
                let pairs =
                    sets.iter().enumerate().flat_map(|(at, a)| sets[..at].iter().map(move |b| [a.clone(), b.clone()]));
                self.every(pairs, |own, pair| Ok(own.intersection(&pair)?.is_empty()))
            }
            (Op::Finite, [set]) => Ok(self.size(set)?.is_some()),
            _ => self.truth(&definition(term)?),
        }
    }

    /// Kleene's disjunction.
    fn some<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        let mut doubt = None;
        for item in items {
            self.budget.poll()?;
            match test(self, item) {
                Ok(true) => return Ok(true),
                Ok(false) => {}
                Err(error) if error.is_stop() => return Err(error),
                Err(error) => doubt = doubt.or(Some(error)),
            }
        }
        doubt.map_or(Ok(false), Err)
    }

    /// Kleene's conjunction.
    fn every<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut test: impl FnMut(&mut Self, T) -> Evaluated<bool>,
    ) -> Evaluated<bool> {
        Ok(!self.some(items, |own, item| Ok(!test(own, item)?))?)
    }

    fn with_bound<T>(&mut self, vars: &[Var], values: &[Value], work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        self.bound.extend(vars.iter().cloned().zip(values.iter().cloned()));
        let result = work(self);
        self.bound.truncate(outer);
        result
    }
}

/// The last resort, for an operator that has neither a value in the table nor a case here.
fn definition(term: &Term) -> Evaluated<Term> {
    term.definition().ok_or_else(ill_sorted)
}

fn undefined(term: &Term) -> EvaluationError {
    EvaluationError::Undefined(term.clone())
}

fn ill_sorted() -> EvaluationError {
    Reason::Bug("a term or a value does not fit its sort".into()).into()
}

fn too_large() -> EvaluationError {
    Reason::TooLarge("the size of a set that has to be listed".into()).into()
}
