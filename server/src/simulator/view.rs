//! All that the panel shows of a session. `L` is a place in the source, in the form that the front wants.

use std::collections::HashMap;
use std::ops::Range;

use serde::Serialize;
use setspec_language::{Expr, Span, Variable};
use setspec_solver::{Budget, Op, Sort, Term, Value, evaluate};

use super::animator::{Animator, Truth};
use super::entries::Entries;
use super::notice::Notice;
use super::picture::NumberLine;
use super::session::{SIDE_QUESTION_LIMIT, Session};
use super::{Found, Moment, have_values, printed, state_variables};
use crate::engine::Tone;
use crate::text::{one_line, shortened};

const SUGGESTIONS: usize = 5;
/// The steps on each side of the current one that are listed, and that set the number line's scale.
const NEARBY_STEPS: usize = 100;
const LONGEST_TEXT: usize = 2000;
const MOST_INTERVALS: usize = 6;

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct View<L> {
    machine: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    notice: Option<NoticeView<L>>,
    constants: Vec<Shown>,
    state: Vec<Shown>,
    outputs: Vec<Shown>,
    invariants: Vec<InvariantView<L>>,
    operations: Vec<OperationView<L>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    number_line: Option<NumberLine>,
    trace: Vec<TraceEntry>,
    position: usize,
    length: usize,
    has_another: bool,
    can_save: bool,
}

#[derive(Clone, Serialize)]
struct Formula<L> {
    text: String,
    location: L,
}

#[derive(Clone, Serialize)]
struct NoticeView<L> {
    tone: Tone,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<Formula<L>>,
}

#[derive(Clone, Serialize)]
struct Shown {
    name: String,
    value: String,
    changed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    entries: Option<Entries>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chosen: Option<String>,
    /// The machine above whose variable it is.
    #[serde(skip_serializing_if = "Option::is_none")]
    level: Option<String>,
}

#[derive(Clone, Serialize)]
struct InvariantView<L> {
    name: String,
    location: L,
    truth: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    formula: Option<Formula<L>>,
}

#[derive(Clone, Serialize)]
struct OperationView<L> {
    name: String,
    location: L,
    parameters: Vec<String>,
    status: &'static str,
    suggestions: Vec<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blocker: Option<Formula<L>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

#[derive(Clone, Serialize)]
struct TraceEntry {
    step: usize,
    label: String,
    branch: usize,
    branches: usize,
}

impl<L> View<L> {
    /// Says something that stands above the session's own notice.
    pub fn warn(&mut self, text: String) {
        self.notice = Some(NoticeView { tone: Tone::Unknown, text, formula: None });
    }
}

impl Session {
    pub fn view<L>(&mut self, locate: &dyn Fn(Span) -> L, budget: &Budget) -> View<L> {
        let animator = Animator::new(&self.spec, self.machine());
        let mut painter = Painter { session: self, animator: &animator, locate, budget, offered: HashMap::new() };
        let view = painter.view();
        self.offered = painter.offered;
        view
    }
}

struct Painter<'p, L> {
    session: &'p Session,
    animator: &'p Animator<'p>,
    locate: &'p dyn Fn(Span) -> L,
    budget: &'p Budget,
    offered: HashMap<(String, Sort), Value>,
}

impl<L> Painter<'_, L> {
    fn view(&mut self) -> View<L> {
        let Self { session, animator, .. } = *self;
        let (history, machine) = (&session.history, animator.machine);
        let mut view = View {
            machine: machine.name.text.to_string(),
            notice: None,
            constants: self.constants(),
            state: Vec::new(),
            outputs: Vec::new(),
            invariants: Vec::new(),
            operations: Vec::new(),
            number_line: self.number_line(),
            trace: self.nearby().filter_map(|step| self.trace_entry(step)).collect(),
            position: history.position(),
            length: history.trace().len(),
            has_another: matches!(session.untried_outcome(animator, &self.glance()), Found::Yes(_)),
            can_save: animator.spec.notation.profile().saves_scenarios,
        };
        let mut notice = session.notice.clone();
        if let Some(current) = history.current() {
            let operation = current.operation.and_then(|position| machine.operations.get(position));
            view.state =
                self.all_shown(state_variables(machine), &current.state, history.previous().map(|own| &*own.state));
            view.state
                .iter_mut()
                .zip(&machine.variables)
                .for_each(|(shown, own)| shown.level = own.level.as_deref().map(Into::into));
            view.outputs = self.all_shown(operation.iter().flat_map(|own| &own.outputs), &current.outputs, None);
            view.invariants = self.invariants(current);
            view.operations = (0..machine.operations.len()).map(|position| self.operation(position, current)).collect();
            notice = notice.or_else(|| self.standing_notice(&view));
        }
        view.notice = notice.map(|Notice { tone, text, formula }| NoticeView {
            tone,
            text,
            formula: formula.map(|span| self.formula(span)),
        });
        view
    }

    fn standing_notice(&self, view: &View<L>) -> Option<Notice> {
        if let Some(mismatch) = self.session.history.current().and_then(|own| own.mismatch.as_ref()) {
            let text = format!("The level above cannot match this step. This {}:", mismatch.complaint);
            Some(Notice { tone: Tone::Bad, text, formula: Some(mismatch.span) })
        } else if let Some(broken) = view.invariants.iter().find(|invariant| invariant.truth == "broken") {
            Some(format!("The invariant {} is broken.", broken.name).into())
        } else if let Some(reason) = &self.animator.machine.incomplete {
            Some(Notice::new(Tone::Unknown, format!("This run may not be real: {reason}.")))
        } else if view.operations.iter().any(|operation| operation.status != "disabled") {
            None
        } else if self.animator.machine.lacks_operations {
            Some(Notice::new(Tone::Unknown, "Only an operation that has errors may be possible here."))
        } else {
            Some("Deadlock: no operation can happen.".to_owned().into())
        }
    }

    fn glance(&self) -> Budget {
        self.budget.at_most(SIDE_QUESTION_LIMIT)
    }

    fn nearby(&self) -> Range<usize> {
        let history = &self.session.history;
        history.position().saturating_sub(NEARBY_STEPS)
            ..history.trace().len().min(history.position() + NEARBY_STEPS + 1)
    }

    fn trace_entry(&self, step: usize) -> Option<TraceEntry> {
        let Self { session, animator, .. } = *self;
        let moment = session.history.at(step)?;
        let is_from = step == 0 && !animator.is_initial(moment, &self.glance());
        let label = if is_from { "from".to_owned() } else { clipped(moment.label(animator.spec, animator.machine)) };
        let (branch, branches) = session.history.branch(step);
        Some(TraceEntry { step, label, branch: branch + 1, branches })
    }

    fn formula(&self, span: Span) -> Formula<L> {
        Formula { text: self.text(span), location: (self.locate)(span) }
    }

    fn text(&self, span: Span) -> String {
        one_line(self.animator.spec.sources.text(span))
    }

    fn shown(&self, name: &str, sort: &Sort, value: &Value, before: Option<&Value>) -> Shown {
        Shown {
            name: name.to_owned(),
            value: clipped(self.animator.spec.print_value_of(name, value, sort)),
            changed: before.is_some_and(|before| before != value),
            entries: Entries::of(self.animator.spec, value, sort, before),
            chosen: None,
            level: None,
        }
    }

    fn all_shown<'v>(
        &self,
        variables: impl Iterator<Item = &'v Variable>,
        values: &[Value],
        before: Option<&[Value]>,
    ) -> Vec<Shown> {
        let one = |(place, (variable, value)): (usize, (&Variable, _))| {
            self.shown(&variable.name.text, variable.var.sort(), value, before.and_then(|before| before.get(place)))
        };
        variables.zip(values).enumerate().map(one).collect()
    }

    /// They are listed even where the machine cannot start, since other constants may be the cure.
    fn constants(&self) -> Vec<Shown> {
        let model = self.session.history.current().map(|current| current.constants.clone());
        let known = model.is_some();
        let one = |(constant, value): (&super::animator::Constant, Option<Value>)| {
            let chosen = self.session.chosen.get(&constant.name).cloned();
            match value.filter(|_| known) {
                Some(value) => Shown { chosen, ..self.shown(&constant.name, constant.term.sort(), &value, None) },
                None => Shown {
                    name: constant.name.clone(),
                    value: "?".to_owned(),
                    changed: false,
                    entries: None,
                    chosen,
                    level: None,
                },
            }
        };
        self.animator.constant_values(&model.unwrap_or_default()).map(one).collect()
    }

    fn invariants(&self, current: &Moment) -> Vec<InvariantView<L>> {
        let model = self.animator.model(current);
        let one = |invariant: &setspec_language::Formula| {
            // B's invariants have no names, and `inv3` alone says nothing.
            let is_nameless = *invariant.name.text != *self.animator.spec.sources.text(invariant.name.span);
            let whole = is_nameless.then(|| self.formula(invariant.expr.span()));
            let (truth, formula) = match self.animator.truth(&invariant.expr, &model, &self.glance()) {
                Truth::Holds => ("holds", whole),
                Truth::Broken(conjunct) => ("broken", Some(self.formula(conjunct.span()))),
                Truth::Unknown(_) => ("unknown", whole),
            };
            InvariantView {
                name: invariant.name.text.to_string(),
                location: (self.locate)(invariant.name.span),
                truth,
                formula,
            }
        };
        self.animator.machine.invariants.iter().map(one).collect()
    }

    fn operation(&mut self, position: usize, from: &Moment) -> OperationView<L> {
        let Self { animator, .. } = *self;
        let operation = &animator.machine.operations[position];
        let (budget, mut taken, mut others) = (self.glance(), Vec::new(), Vec::new());
        let end = loop {
            match animator.take_with(Some(position), &others, from, &budget) {
                Found::Yes(next) => {
                    others.push(Term::all(have_values(&operation.parameters, &next.arguments)).negated());
                    taken.push(next.arguments);
                    if operation.parameters.is_empty() || taken.len() == SUGGESTIONS {
                        break None;
                    }
                }
                Found::No => break None,
                Found::Unknown(reason) => break Some(reason),
            }
        };
        let (status, blocker, reason) = match end {
            _ if !taken.is_empty() => ("enabled", None, None),
            None => ("disabled", animator.blocker(position, &[], from, &budget), None),
            reason => ("unknown", None, reason),
        };
        taken.sort_unstable();
        let suggestions: Vec<_> =
            taken.iter().map(|values| printed(animator.spec, &operation.parameters, values)).collect();
        for (texts, values) in suggestions.iter().zip(taken) {
            let sorts = operation.parameters.iter().map(|parameter| parameter.var.sort().clone());
            self.offered.extend(texts.iter().cloned().zip(sorts).zip(values));
        }
        OperationView {
            name: operation.name.text.to_string(),
            location: (self.locate)(operation.name.span),
            parameters: operation.parameters.iter().map(|parameter| parameter.name.text.to_string()).collect(),
            status,
            suggestions,
            blocker: blocker.map(|conjunct| self.formula(conjunct.span())),
            reason,
        }
    }

    fn number_line(&self) -> Option<NumberLine> {
        let (drawn, history) = (self.drawn(), &self.session.history);
        let budget = self.glance();
        let values = |moment: &Moment| {
            let model = self.animator.model(moment);
            drawn
                .iter()
                .filter_map(|(name, term)| Some((name.clone(), evaluate(term, &model, &budget).ok()?)))
                .collect::<Vec<_>>()
        };
        let rows = values(history.current()?);
        let nearby = self.nearby().filter_map(|step| history.at(step)).flat_map(values).map(|(_, value)| value);
        NumberLine::of(&rows, nearby)
    }

    /// The intervals that the invariants name, the constants that are in none of them, and the variables.
    fn drawn(&self) -> Vec<(String, Term)> {
        let machine = self.animator.machine;
        let mut intervals = indexmap::IndexMap::new();
        let mut parts: Vec<Expr> = machine.invariants.iter().rev().map(|invariant| invariant.expr.clone()).collect();
        while let Some(part) = parts.pop().filter(|_| intervals.len() < MOST_INTERVALS) {
            match part.operator() {
                Some(Op::Interval) => {
                    intervals.entry(part.term().clone()).or_insert_with(|| self.text(part.span()));
                }
                Some(operator) if !operator.bound().is_empty() => {}
                _ => parts.extend(part.parts().into_iter().rev()),
            }
        }
        let is_apart = |constant: &&Variable| !intervals.keys().any(|interval| interval.mentions(&constant.var));
        let is_numeric =
            |variable: &&Variable| *variable.var.sort().element().unwrap_or(variable.var.sort()) == Sort::Int;
        if intervals.is_empty() && !state_variables(machine).any(|variable| is_numeric(&variable)) {
            return Vec::new();
        }
        let variables = machine.constants.iter().filter(is_apart).chain(state_variables(machine)).filter(is_numeric);
        let named = intervals.iter().map(|(term, text)| (text.clone(), term.clone()));
        named.chain(variables.map(|variable| (variable.name.text.to_string(), variable.term()))).collect()
    }
}

fn clipped(text: String) -> String {
    shortened(&text, LONGEST_TEXT).into_owned()
}
