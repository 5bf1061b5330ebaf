//! Why a formula is false in a model: the innermost conjunct that fails, and the values of its parts.
//!
//! Only the evaluator is used, so an explanation never waits for the solver.

use std::sync::Arc;
use std::time::Duration;

use setspec_language::{Condition, Expr, Span, Specification};
use setspec_solver::{Budget, Cancel, EvaluationError, Integer, Model, Op, Sort, Term, Value, Var, evaluate};

use super::binding::Binding;
use crate::text::one_line;

const TIME_LIMIT: Duration = Duration::from_secs(1);
const MOST_PARTS: usize = 8;
/// Of a formula that is larger, only the first parts are looked at.
const MOST_VISITS: usize = 200;

#[derive(Clone, Debug)]
pub struct Explanation {
    pub span: Span,
    /// The text at `span`, on one line.
    pub formula: String,
    /// What is wrong with it, to follow it in a sentence: "is false".
    pub complaint: String,
    /// Each is named by its text: `card(S) = 3`.
    pub parts: Vec<Binding>,
    /// For a term that has no value, what it needs.
    pub condition: Option<Condition>,
}

impl Explanation {
    pub fn at(spec: &Specification, span: Span, complaint: impl Into<String>) -> Self {
        Self {
            span,
            formula: one_line(spec.sources.text(span)),
            complaint: complaint.into(),
            parts: Vec::new(),
            condition: None,
        }
    }

    pub fn of_condition(spec: &Specification, condition: &Condition) -> Self {
        let trouble = if condition.is_word_limit() { "can overflow" } else { "has no value" };
        let complaint = format!("{trouble}: {}", condition.requirement);
        Self { condition: Some(condition.clone()), ..Self::at(spec, condition.span, complaint) }
    }

    /// For a formula that is false in the model, or has no value there.
    pub fn of_falsehood(spec: &Specification, formula: &Expr, model: &Model) -> Self {
        let mut explainer = Explainer::new(spec, model);
        let mut culprit = formula.clone();
        while let Some(inner) = explainer.failing_part(&culprit) {
            // The choices of the level above, which the author has written no quantifier for.
            if inner.span() == culprit.span()
                && let Some(explanation) = explainer.unmet_demand(&inner)
            {
                return explanation;
            }
            culprit = inner;
        }
        let complaint =
            if explainer.value(&culprit) == Err(NoValue::Undefined) { "has no value" } else { culprit.complaint() };
        let mut explanation = explainer.explanation(&culprit, complaint);
        explanation.parts.extend(explainer.denied_witness(&culprit).into_iter().flatten());
        explanation.parts.extend(explainer.differing_values(&culprit, &explanation.formula).into_iter().flatten());
        explanation
    }

    /// For a conjunct that no model meets. What it says of the state after the step has no values worth showing.
    pub fn of_obstacle(spec: &Specification, conjunct: &Expr, model: &Model) -> Self {
        let mut explanation = Explainer::new(spec, model).explanation(conjunct, "cannot hold");
        explanation.parts.retain(|part| !part.name.contains('\''));
        explanation
    }

    /// "`card(S) < 3` is false"
    pub fn clause(&self) -> String {
        format!("`{}` {}", self.formula, self.complaint)
    }
}

/// The value of the name at `span` inside a formula, as the formula reads it in the model.
pub fn value_at(spec: &Specification, formula: &Expr, span: Span, model: &Model) -> Option<Binding> {
    let mut explainer = Explainer::new(spec, model);
    // Following the failure binds quantified variables to the values that break the formula.
    let trail: Vec<_> = std::iter::successors(Some(formula.clone()), |outer| explainer.failing_part(outer)).collect();
    let mut innermost = trail.into_iter().rfind(|expr| expr.span().contains(span))?;
    while let Some(inner) = innermost.parts().into_iter().find(|part| part.span().contains(span)) {
        innermost = inner;
    }
    explainer.binding(&innermost)
}

#[derive(PartialEq)]
enum NoValue {
    Undefined,
    Unknown,
}

struct Explainer<'s> {
    spec: &'s Specification,
    /// With the witnesses of the quantifiers that were entered.
    model: Model,
    budget: Budget,
}

impl<'s> Explainer<'s> {
    fn new(spec: &'s Specification, model: &Model) -> Self {
        Self { spec, model: model.clone(), budget: Budget::new(TIME_LIMIT, Cancel::default()) }
    }

    fn value(&self, expr: &Expr) -> Result<Value, NoValue> {
        evaluate(expr.term(), &self.model, &self.budget).map_err(|error| match error {
            EvaluationError::Undefined(_) => NoValue::Undefined,
            _ => NoValue::Unknown,
        })
    }

    fn fails(&self, expr: &Expr) -> bool {
        matches!(self.value(expr), Ok(Value::Bool(false)) | Err(NoValue::Undefined))
    }

    /// The one part of a failing formula that is to blame.
    fn failing_part(&mut self, formula: &Expr) -> Option<Expr> {
        let parts = formula.parts();
        let part = match (formula.operator(), parts.as_slice()) {
            (Some(Op::And), _) => parts.iter().find(|part| self.fails(part))?.clone(),
            (Some(Op::Implies), [premise, _]) if self.fails(premise) => premise.clone(),
            (Some(Op::Implies), [_, conclusion]) => conclusion.clone(),
            (Some(Op::If), [condition, then, otherwise]) => match self.value(condition).ok()?.as_bool()? {
                true => then.clone(),
                false => otherwise.clone(),
            },
            (Some(Op::Forall(variables)), [body]) => {
                self.bind_witness(variables, &body.term().negated())?;
                body.clone()
            }
            (None, _) => formula.unfolded()?,
            _ => return None,
        };
        self.fails(&part).then_some(part)
    }

    /// For an `exists` that is false: the first of its conjuncts that no values meet together with those before it.
    fn unmet_demand(&mut self, formula: &Expr) -> Option<Explanation> {
        let (Some(Op::Exists(variables)), [body]) = (formula.operator(), &formula.parts()[..]) else { return None };
        let demands = written_conjuncts(body);
        let first = |count: usize| Term::all(demands[..count].iter().map(|own| own.term().clone()));
        let some = |count| Expr::leaf(Term::unary(Op::Exists(variables.clone()), &first(count)), formula.span());
        let unmet = (0..demands.len()).find(|own| own + 1 == demands.len() || self.fails(&some(own + 1)))?;
        let is_alone =
            self.fails(&Expr::leaf(Term::unary(Op::Exists(variables.clone()), demands[unmet].term()), formula.span()));
        let complaint = if is_alone {
            "is false whatever is chosen"
        } else {
            "is false for every choice that meets the conditions before it"
        };
        let chosen = self.bind_witness(variables, &first(unmet)).and_then(|()| self.bindings(variables));
        let mut explanation = self.explanation(&demands[unmet], complaint);
        let is_new = |own: &Binding| explanation.parts.iter().all(|old| old.name != own.name);
        let chosen: Vec<_> = chosen.into_iter().flatten().filter(is_new).collect();
        explanation.parts.extend(chosen);
        Some(explanation)
    }

    fn bindings(&self, variables: &[Var]) -> Option<Vec<Binding>> {
        let bind = |var: &Var| Some(Binding::new(self.spec, var.name(), self.model.value(var)?.clone(), var.sort()));
        variables.iter().map(bind).collect()
    }

    /// The values that make `not (exists ...)` false.
    fn denied_witness(&mut self, formula: &Expr) -> Option<Vec<Binding>> {
        let (Op::Not, [denied]) = (formula.term().op(), formula.term().args()) else { return None };
        let (Op::Exists(variables), [body]) = (denied.op(), denied.args()) else { return None };
        self.bind_witness(variables, body)?;
        self.bindings(variables)
    }

    /// For a name that must equal its counterpart in the level above: the values of both.
    fn differing_values(&self, formula: &Expr, name: &str) -> Option<[Binding; 2]> {
        let (Op::Equal, [own, theirs], []) = (formula.term().op(), formula.term().args(), &formula.parts()[..]) else {
            return None;
        };
        let machine = self.spec.machines.iter().find(|own| own.span.contains(formula.span()))?;
        let state = machine.variables.iter().filter(|own| own.level.is_some());
        let state = state.flat_map(|own| [(&own.before.var, &own.before), (&own.after.var, &own.before)]);
        let outputs = machine.operations.iter().flat_map(|own| &own.refinement).flat_map(|own| &own.shown);
        let (_, above) = state.chain(outputs.map(|own| (&own.var, own))).find(|own| Some(own.0) == theirs.as_var())?;
        let bind = |name: &str, term: &Term| {
            Some(Binding::new(self.spec, name, evaluate(term, &self.model, &self.budget).ok()?, term.sort()))
        };
        above.name.text.ends_with(&format!(".{name}")).then_some([bind(name, own)?, bind(&above.name.text, theirs)?])
    }

    /// Gives the variables values that meet the condition.
    fn bind_witness(&mut self, variables: &Arc<[Var]>, condition: &Term) -> Option<()> {
        let all = evaluate(&Term::unary(Op::Comprehension(variables.clone()), condition), &self.model, &self.budget);
        let run = all.ok()?.as_set()?.runs().next()?;
        let mut tuple = &run.template.with_index(&run.first.or(run.last).unwrap_or(Integer::ZERO));
        let (first, others) = variables.split_first()?;
        for variable in others.iter().rev() {
            let (rest, last) = tuple.as_pair()?;
            self.model.set_value(variable.clone(), last.clone());
            tuple = rest;
        }
        self.model.set_value(first.clone(), tuple.clone());
        Some(())
    }

    fn binding(&self, expr: &Expr) -> Option<Binding> {
        let name = one_line(self.spec.sources.text(expr.span()));
        Some(Binding::new(self.spec, name, self.value(expr).ok()?, expr.sort()))
    }

    fn explanation(&self, culprit: &Expr, complaint: &str) -> Explanation {
        let mut explanation = Explanation::at(self.spec, culprit.span(), complaint);
        let mut pending = std::collections::VecDeque::from([culprit.clone()]);
        for _ in 0..MOST_VISITS {
            let Some(expr) = pending.pop_front() else { break };
            // Under a binder, a name may mean something other than the model's variable.
            if expr.operator().is_some_and(|operator| !operator.bound().is_empty()) {
                continue;
            }
            let shows_truth = expr.operator() == Some(&Op::Equal);
            for part in expr.parts() {
                // What a reader made up has the place of the whole.
                let is_written = part.span() != expr.span() && !part.span().contains(culprit.span());
                let varies = part.term().as_var().is_some() || !part.term().free_variables().is_empty();
                let is_telling =
                    (shows_truth || *part.sort() != Sort::Bool) && (varies || is_computed(&part)) && !is_carrier(&part);
                if is_written && is_telling && explanation.parts.len() < MOST_PARTS {
                    let is_news = |new: &Binding| {
                        new.name != new.text && explanation.parts.iter().all(|old| old.name != new.name)
                    };
                    explanation.parts.extend(self.binding(&part).filter(is_news));
                }
                pending.push_back(part);
            }
        }
        explanation
    }
}

/// The conjuncts, also of what is quoted from another machine.
fn written_conjuncts(formula: &Expr) -> Vec<Expr> {
    let inner =
        |own: Expr| own.unfolded().filter(|_| own.parts().is_empty()).map_or(vec![own], |own| written_conjuncts(&own));
    formula.conjuncts().into_iter().flat_map(inner).collect()
}

/// Whether a term without variables is more than a way to write a value down.
fn is_computed(expr: &Expr) -> bool {
    !matches!(
        expr.term().op(),
        Op::Constant(..) | Op::Construct(..) | Op::Negate | Op::Pair | Op::Listed | Op::Interval | Op::From | Op::UpTo
    )
}

/// A set that says what kind of thing something is. Listing its members would explain nothing.
fn is_carrier(expr: &Expr) -> bool {
    let is_family = |term: &Term| matches!(term.op(), Op::Subsets | Op::FiniteSubsets | Op::Relations(_));
    let term = expr.term();
    matches!(term.op(), Op::Universe(_))
        || is_family(term)
        || term.sort().element().is_some() && term.args().iter().any(is_family)
}
