//! What stands behind a verdict, in the author's names: values, the formula at fault, solutions, a run.

use std::time::Duration;

use setspec_language::{Hypothesis, ItemKind, Query, Span, Specification, Task};
use setspec_solver::{Budget, Cancel, Model, Value, evaluate};

use super::binding::{Binding, listed};
use super::condition_text::Writer;
use super::examples::{Example, More};
use super::explain::{Explanation, value_at};
use super::script::{Requirement, Script};
use super::terms::given_types;
use super::trace::{Failure, FailureKind, Step, Trace, constants};
use super::{Finding, Outcome, Verdict, guarded};

pub struct Solution {
    /// One solution: a member of the region, where there is a condition.
    pub values: Vec<Binding>,
    /// The integers may be any that meet this.
    pub condition: Option<String>,
    /// `x < 7`, or `k = 1, m = 5`.
    pub text: String,
}

impl Outcome<'_> {
    /// The counterexample or the first solution; for a scenario that went wrong, its constants and last state.
    pub fn values(&self) -> Option<Vec<Binding>> {
        let source = self.source();
        if source.obligation.item.kind == ItemKind::Scenario {
            let Trace { constants, mut steps, failure, .. } = source.trace()?;
            return failure.map(|_| [constants, steps.pop().map(|step| step.state).unwrap_or_default()].concat());
        }
        let model = source.model()?;
        Some(source.bindings(&source.query()?, model))
    }

    /// The conjunct that fails, or the term that has no value.
    pub fn explanation(&self) -> Option<Explanation> {
        let source = self.source();
        let explanation = || match &source.record.finding {
            _ if source.obligation.item.kind == ItemKind::Scenario => Some(source.trace()?.failure?.explanation),
            Finding::Refuted(_) => Some(Explanation::of_falsehood(self.spec, &source.query()?.goal?, source.model()?)),
            Finding::Undefined { check, .. } => {
                Some(Explanation::of_condition(self.spec, source.query()?.conditions.get(*check)?))
            }
            _ => None,
        };
        guarded(explanation).ok()?
    }

    /// The cure, where the counterexample would be none if the notation's bounded integers had no limits.
    pub fn overflow_advice(&self) -> Option<&'static str> {
        const TIME_LIMIT: Duration = Duration::from_millis(100);
        let advice = Some(self.spec.notation.profile().overflow_advice)
            .filter(|own| !own.is_empty() && self.verdict() == Verdict::Refuted && self.operation().is_some())?;
        let unlimited = self.spec.without_integer_limits(&self.query()?.goal?)?;
        let holds =
            guarded(|| Some(evaluate(&unlimited, self.model()?, &Budget::new(TIME_LIMIT, Cancel::default())))).ok()?;
        (holds? == Ok(Value::Bool(true))).then_some(advice)
    }

    /// The value in the counterexample of the name at `span`, if that is part of this result's goal or its item.
    pub fn value_at(&self, span: Span) -> Option<Binding> {
        let model = self.model().filter(|_| self.basis.is_none())?;
        let query = self.query()?;
        let in_item = self.obligation.item.span.contains(span);
        let assumed = query.hypotheses.iter().map(|hypothesis| &hypothesis.expr).filter(|_| in_item);
        query.goal.iter().chain(assumed).find_map(|formula| value_at(self.spec, formula, span, model))
    }

    /// The solutions of a find so far, and whether there are more.
    pub fn solutions(&self) -> Option<(Vec<Solution>, &More)> {
        let (Finding::Found(examples), None) = (&self.record.finding, self.basis) else { return None };
        let query = self.query()?;
        let formula = query.problem().assertions;
        let writer = Writer { notation: self.spec.notation, variables: &query.variables, formula: &formula };
        let solution = |example: &Example| {
            let values = self.bindings(&query, &example.model);
            let condition = example.condition.as_ref().and_then(|condition| writer.condition(condition));
            let is_variable = |own: &Binding| query.variables.iter().any(|variable| *variable.name.text == own.name);
            let is_free = |own: &Binding| condition.is_some() && example.generalises(&own.sort) && is_variable(own);
            let fixed = listed(values.iter().filter(|own| !is_free(own)));
            let region = condition.as_deref().map(|own| if own == "true" { "any integers" } else { own });
            let text = [fixed.as_str()].into_iter().chain(region).filter(|part| !part.is_empty()).collect::<Vec<_>>();
            Solution { text: if text.is_empty() { "true".to_owned() } else { text.join(", ") }, values, condition }
        };
        Some((examples.iter().map(solution).collect(), &examples.more))
    }

    /// The hypotheses that the proof needs, and whether none of them can be dropped. `None` until that is worked out.
    pub fn needed_hypotheses(&self) -> Option<(Vec<Hypothesis>, bool)> {
        let query = self.query()?;
        if query.conditions.is_empty() && query.holds_by_identity() {
            let goals = query.goal?.conjuncts();
            let certain = || query.hypotheses.iter().filter(|own| own.needs.is_empty());
            let repeats = |goal: &setspec_language::Expr| certain().find(|own| own.expr.term() == goal.term());
            return Some((goals.iter().filter_map(repeats).cloned().collect(), true));
        }
        let needed = self.record.needed.get()?;
        let hypotheses = needed.hypotheses.iter().filter_map(|&position| query.hypotheses.get(position));
        Some((hypotheses.cloned().collect(), needed.is_minimal))
    }

    /// The run of a scenario.
    pub fn trace(&self) -> Option<Trace> {
        let task = (self.obligation.item.kind == ItemKind::Scenario).then(|| self.spec.task(self.obligation));
        let Some(Task::Simulate(machine, scenario)) = task else { return None };
        let mut trace = Trace::empty(&self.obligation.name, machine, self.verdict());
        trace.reason = self.reason();
        if let Ok(script) = Script::new(self.spec, machine, scenario) {
            trace.add_run(self.spec, &script, scenario.from.is_none(), &self.record.finding);
        }
        Some(trace)
    }

    fn query(&self) -> Option<Query> {
        match self.spec.task(self.obligation) {
            Task::Prove(query) | Task::Find(query) => Some(query),
            Task::Simulate(..) | Task::Unsupported(_) => None,
        }
    }

    fn model(&self) -> Option<&Model> {
        match &self.record.finding {
            Finding::Refuted(examples) => Some(&examples.latest().model),
            Finding::Found(examples) => Some(&examples.first().model),
            Finding::Undefined { model, .. } => Some(model),
            _ => None,
        }
    }

    fn bindings(&self, query: &Query, model: &Model) -> Vec<Binding> {
        let problem = query.problem();
        let mut bindings = Binding::of_sizes(self.spec, &given_types(&problem.variables, &problem.assertions), model);
        bindings.extend(Binding::of_variables(self.spec, &query.variables, model));
        bindings
    }
}

impl Trace {
    /// Adds the run that a scenario's finding holds.
    fn add_run(&mut self, spec: &Specification, script: &Script, from_init: bool, finding: &Finding) {
        let machine = script.run.machine;
        let (model, reached, failure) = match finding {
            Finding::Passed(model) => (model, script.lines.len(), None),
            Finding::Blocked { assertion, model } => {
                let Some(fact) = script.facts.get(*assertion) else { return };
                let Some(&(span, operation)) = script.lines.get(fact.stage) else { return };
                let (kind, message) = match operation.map(|own| &machine.operations[own]) {
                    Some(own) => {
                        (FailureKind::Blocked, format!("step {}, `{}`, cannot happen", fact.stage, own.name.text))
                    }
                    None => (FailureKind::Start, "there is no state to start from".to_owned()),
                };
                let explanation = Explanation::of_obstacle(spec, &fact.expr, model);
                (model, fact.stage, Some(Failure { kind, message, span, explanation }))
            }
            Finding::Unmet { check, model } | Finding::Undefined { check, model } => {
                let Some(demand) = script.demands.get(*check) else { return };
                let when = match demand.reached {
                    0 | 1 => "at the start".to_owned(),
                    reached => format!("after step {}", reached - 1),
                };
                let (kind, message, explanation) = match &demand.requirement {
                    Requirement::Expect(expr) => (
                        FailureKind::Expect,
                        format!("a run breaks the `expect` {when}"),
                        Explanation::of_falsehood(spec, expr, model),
                    ),
                    Requirement::Defined(condition) => (
                        FailureKind::Undefined,
                        format!("a run meets a term that has no value {when}"),
                        Explanation::of_condition(spec, condition),
                    ),
                };
                (model, demand.reached, Some(Failure { kind, message, span: demand.span, explanation }))
            }
            _ => return,
        };
        self.failure = failure;
        if reached > 0 {
            self.constants = constants(spec, machine, model);
        }
        for (stage, &(span, _)) in script.run.stages.iter().zip(&script.lines).take(reached) {
            let Some((operation, values)) = stage.read(model) else { return };
            let mut step = Step { span, ..Step::new(spec, machine, operation, values) };
            if operation.is_none() && !from_init {
                "from".clone_into(&mut step.label);
            }
            self.steps.push(step);
        }
    }
}

impl More {
    /// What to tell the author after the examples so far, each of which is a `noun`.
    pub fn sentence(&self, noun: &str) -> Option<String> {
        match self {
            Self::NotAsked => None,
            Self::Yes => Some(format!("More {noun}s exist.")),
            Self::No => Some(format!("There are no more {noun}s.")),
            Self::Unknown(reason) => Some(format!("Whether there are more {noun}s is unknown: {reason}.")),
        }
    }
}
