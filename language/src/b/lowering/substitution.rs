//! Executes substitutions symbolically. Each name has a term for its value, and branches meet in `If` terms.

use setspec_logic::record::{fields, record};
use setspec_solver::{Op, Sort, Term};

use super::Lowerer;
use super::formula::application;
use super::step::{Changes, Mode};
use super::terms::{self, choose};
use crate::b::declarations::{Declaration, Id, Role};
use crate::b::syntax::{Action, Form, Formula, Name, Substitution};
use crate::{Diagnostic, Expr, Span, Variable, limits};

/// How the next of several branches is reached.
enum Test<'s> {
    Predicate(&'s Formula),
    Labels(&'s Term, &'s Formula),
    /// It may be taken or not, and if it is, this guard holds.
    Free(Option<&'s Formula>),
}

/// A variable, or a part of one, whose indices have been read.
pub(super) struct Target {
    variable: Id,
    route: Vec<Part>,
}

enum Part {
    Argument(Term),
    Field(Name),
}

pub(super) fn declarations(names: &[Name]) -> Vec<Id> {
    names.iter().filter_map(|name| name.declaration).collect()
}

impl Lowerer<'_> {
    pub(super) fn execute(&mut self, substitution: &Substitution) {
        let span = substitution.span;
        self.step.substitutions += 1;
        if self.step.substitutions > limits::SUBSTITUTIONS {
            let message =
                format!("With its calls expanded, this has more than {} substitutions.", limits::SUBSTITUTIONS);
            self.fail(Diagnostic::error(self.step.operation.name.span, "Operation too large", message));
        }
        if !self.step.has_goals() {
            self.step.operation.needs.extend(&self.trust.needs[self.step.instance]);
        }
        if !self.has_failed {
            crate::limits::with_deep_stack(|| self.act(&substitution.action, span));
        }
    }

    fn act(&mut self, action: &Action, span: Span) {
        match action {
            Action::Invalid | Action::Skip => {}
            Action::Assign(targets, values) => {
                let targets = self.targets(targets);
                let values = values.iter().map(|value| self.computed(value)).collect();
                self.assign(targets, values, span);
            }
            Action::BecomesMember(places, set) => {
                let (targets, values, set) = (self.targets(places), self.unknowns(places), self.formula(set));
                self.step.assume(Expr::new(Op::In, [Expr::leaf(terms::tuple(values.clone()), span), set], span));
                self.assign(targets, values, span);
            }
            Action::BecomesSuchThat(places, condition) => {
                let (targets, values) = (self.targets(places), self.unknowns(places));
                let chosen: Vec<_> = places.iter().filter_map(Formula::declaration).zip(values.clone()).collect();
                let outer = std::mem::replace(&mut self.before, self.values.clone());
                self.assign(targets, values, span);
                let condition = self.formula(condition);
                self.before = outer;
                let condition = self.confined(&chosen, condition);
                self.step.assume(condition);
            }
            Action::Witness(values, body) => {
                for (name, value) in values.iter().filter(|_| self.step.site.is_none()).collect::<Vec<_>>() {
                    let value = self.defined(value);
                    self.step.witnesses.push((name.clone(), self.step.path.clone(), value));
                }
                self.execute(body);
            }
            Action::Precondition(condition, body) => {
                self.checked("precondition", "can reach a precondition that does not hold", condition, body)
            }
            Action::Assert(condition, body) if self.step.has_goals() || self.step.mode == Mode::Abstract => {
                self.checked("assert", "can break an assertion", condition, body)
            }
            Action::Assert(condition, body) => self.guarded(Some(condition), body),
            Action::Select(branches, otherwise) => self.select(branches, otherwise.as_deref()),
            Action::If(branches, otherwise) => {
                let tests: Vec<_> = branches.iter().map(|(test, body)| (Test::Predicate(test), body)).collect();
                self.branch(&tests, &|this| otherwise.iter().for_each(|body| this.execute(body)));
            }
            Action::Case(subject, branches, otherwise) => {
                let subject = self.computed(subject);
                let tests: Vec<_> =
                    branches.iter().map(|(labels, body)| (Test::Labels(&subject, labels), body)).collect();
                self.distinct_labels(branches);
                self.branch(&tests, &|this| otherwise.iter().for_each(|body| this.execute(body)));
            }
            Action::Choice(parts) => {
                let Some((last, others)) = parts.split_last() else { return };
                let tests: Vec<_> = others.iter().map(|body| (Test::Free(None), body)).collect();
                self.branch(&tests, &|this| this.execute(last));
            }
            Action::Any(names, condition, body) => {
                let locals = declarations(names);
                let values: Vec<_> = locals.iter().map(|id| (*id, self.local(*id, condition.is_some()))).collect();
                self.values.extend(values.iter().cloned());
                if let Some(condition) = condition {
                    self.require_in_word(condition);
                    let condition = self.formula(condition);
                    let condition = self.confined(&values, condition);
                    self.step.assume(condition);
                }
                self.with_locals(&locals, |this| this.execute(body));
            }
            Action::Parallel(parts) => self.parallel(parts),
            Action::Sequence(parts) => parts.iter().for_each(|part| self.execute(part)),
            Action::Call { outputs, operation, arguments } => self.call(outputs, operation, arguments, span),
            // Its invariant may allow more than it does, which would make it too easy to match.
            Action::While(_) if self.step.mode == Mode::Abstract => {
                self.step.operation.unsupported = Some("the step that it refines has a loop".to_owned());
            }
            Action::While(repetition) => self.repeat(repetition),
        }
    }

    /// The unknown value of a name that is chosen, or else declared by `VAR`.
    fn local(&mut self, id: Id, is_chosen: bool) -> Term {
        let (sort, Declaration { name, span, .. }) = (self.sort_of(id), &self.development[id]);
        if is_chosen && self.step.site.is_none() {
            return self.step.shown(name, *span, sort);
        }
        let value = self.step.hidden(name, sort);
        if !is_chosen {
            self.step.leave_unset(id, &value);
        } else if let (Mode::Abstract, Some(var)) = (self.step.mode, value.as_var()) {
            self.step.chosen.push(Variable { name: crate::Name::new(name.clone(), *span), var: var.clone() });
        }
        value
    }

    /// The value of a formula that a running program would work out here.
    pub(super) fn computed(&mut self, formula: &Formula) -> Term {
        let value = self.defined(formula);
        self.require_in_word(formula);
        value
    }

    /// The value of a formula that must be well defined here.
    pub(super) fn defined(&mut self, formula: &Formula) -> Term {
        let expr = self.formula(formula);
        self.step.require_defined(&expr);
        expr.term().clone()
    }

    pub(super) fn guarded(&mut self, guard: Option<&Formula>, body: &Substitution) {
        if let Some(guard) = guard {
            let guard = self.formula(guard);
            self.step.assume(guard);
        }
        self.execute(body);
    }

    pub(super) fn checked(&mut self, name: &str, failure: &str, condition: &Formula, body: &Substitution) {
        if self.step.mode == Mode::Abstract {
            return self.execute(body);
        }
        let goal = self.formula(condition);
        self.step.require(name, failure, goal);
        self.guarded(Some(condition), body);
    }

    fn unknowns(&mut self, places: &[Formula]) -> Vec<Term> {
        let unknown = |place: &Formula| {
            let sort = self.sort(&place.ty, place.span);
            self.step.hidden(place.declaration().map_or("choice", |id| &self.development[id].name), sort)
        };
        places.iter().map(unknown).collect()
    }

    pub(super) fn targets(&mut self, places: &[Formula]) -> Vec<Target> {
        places.iter().filter_map(|place| Some(self.target(place, false)?.0)).collect()
    }

    /// With its present value. `is_read` says that a part of this is assigned, so that the rest must exist.
    fn target(&mut self, place: &Formula, is_read: bool) -> Option<(Target, Term)> {
        match &place.bare().form {
            Form::Name(name) => {
                let variable = name.declaration?;
                Some((Target { variable, route: Vec::new() }, self.value(variable)?))
            }
            Form::Apply(function, arguments) => {
                let (mut target, function) = self.target(function, true)?;
                let argument = self.tuple(arguments, place.span);
                let is_function = self.facts.is_function(&function);
                let value = application(Expr::leaf(function, place.span), argument.clone(), is_function, place.span);
                self.step.require_defined(if is_read { &value } else { &argument });
                arguments.iter().for_each(|own| self.require_in_word(own));
                target.route.push(Part::Argument(argument.term().clone()));
                Some((target, value.term().clone()))
            }
            Form::Field(whole, name) => {
                let (mut target, whole) = self.target(whole, true)?;
                target.route.push(Part::Field(name.clone()));
                Some((target, fields(&whole).into_iter().find(|(own, _)| **own == *name.text)?.1))
            }
            _ => None,
        }
    }

    pub(super) fn assign(&mut self, targets: Vec<Target>, values: Vec<Term>, span: Span) {
        let mut seen = rustc_hash::FxHashMap::default();
        for (Target { variable, route }, value) in targets.into_iter().zip(values) {
            let (name, owner) = (&self.development[variable].name, self.development[variable].instance);
            if seen.insert(variable, route.is_empty()).is_some_and(|was_whole| was_whole || route.is_empty()) {
                self.fail(Diagnostic::error(span, "Assigned twice", format!("This assigns `{name}` twice.")));
            }
            let is_allowed =
                self.step.mode == Mode::Specification && self.development.is_within(owner, self.step.instance);
            if owner != self.step.instance && !is_allowed {
                self.trespass(
                    span,
                    format!("`{name}` belongs to another machine, whose operations alone may change it."),
                );
            }
            if !route.is_empty() {
                self.warn_if_unset(variable, span);
            }
            if let Some(whole) = self.value(variable) {
                self.write(variable, updated(&whole, &route, value));
            }
        }
    }

    pub(super) fn trespass(&mut self, span: Span, message: String) {
        if self.step.mode == Mode::Abstract {
            return;
        }
        self.proves_linked = true;
        let warning = Diagnostic::warning(self.step.site.unwrap_or(span), "Another machine's state", message);
        self.diagnostics.push(warning.with_hint("The other machines' invariants are therefore proved here too."));
    }

    /// Takes the first branch whose test holds, and else does `otherwise`.
    fn branch(&mut self, branches: &[(Test<'_>, &Substitution)], otherwise: &dyn Fn(&mut Self)) {
        let Some(((test, body), rest)) = branches.split_first() else { return otherwise(self) };
        let (condition, guard) = match test {
            Test::Predicate(predicate) => (self.computed(predicate), None),
            Test::Labels(subject, labels) => (subject.is_in(&self.defined(labels)), None),
            Test::Free(guard) => (self.step.hidden("branch", Sort::Bool), *guard),
        };
        self.fork(&condition, &|this| this.guarded(guard, body), &|this| this.branch(rest, otherwise));
    }

    pub(super) fn fork(&mut self, condition: &Term, then: &dyn Fn(&mut Self), otherwise: &dyn Fn(&mut Self)) {
        let then = self.isolated(|this| this.under(condition.clone(), then));
        let other = self.isolated(|this| this.under(condition.negated(), otherwise));
        for id in then.keys().chain(other.keys().filter(|id| !then.contains_key(*id))) {
            if let Some(old) = self.value(*id) {
                self.write(*id, choose(condition, then.get(id).unwrap_or(&old), other.get(id).unwrap_or(&old)));
            }
        }
    }

    fn select(&mut self, branches: &[(Formula, Substitution)], otherwise: Option<&Substitution>) {
        let mut tests: Vec<_> = branches.iter().map(|(guard, body)| (Test::Free(Some(guard)), body)).collect();
        match (branches, otherwise) {
            ([(guard, body)], Some(otherwise)) => {
                self.branch(&[(Test::Predicate(guard), body)], &|this| this.execute(otherwise));
            }
            (_, Some(otherwise)) => self.branch(&tests, &|this| {
                for (guard, _) in branches {
                    let fails = this.formula(guard).term().negated();
                    this.step.assume(Expr::leaf(fails, guard.span));
                }
                this.execute(otherwise);
            }),
            ([.., (guard, body)], None) => {
                tests.pop();
                self.branch(&tests, &|this| this.guarded(Some(guard), body));
            }
            ([], None) => {}
        }
    }

    /// The first branch that fits is taken, so a label that comes again would never be reached.
    fn distinct_labels(&mut self, branches: &[(Formula, Substitution)]) {
        let mut seen = rustc_hash::FxHashSet::default();
        for label in branches.iter().flat_map(|(labels, _)| labels.form.children()) {
            if !seen.insert(self.formula(label).term().clone()) {
                let message = "An earlier branch of this CASE has the same label, and is the one that is taken.";
                self.diagnostics.push(Diagnostic::warning(label.span, "Label used twice", message));
            }
        }
    }

    fn parallel(&mut self, parts: &[Substitution]) {
        let (start, mut all) = (self.step.operation.body.len(), Changes::new());
        let mut machines = Vec::new();
        for part in parts {
            self.step.siblings.push(start..self.step.operation.body.len());
            let changes = self.isolated(|this| this.execute(part));
            self.step.siblings.pop();
            let own: Vec<_> = changes.keys().filter_map(|id| self.holder(*id)).collect();
            if own.iter().any(|machine| machines.contains(machine)) {
                self.trespass(part.span, "Two sides of this `||` change the same included machine.".to_owned());
            }
            machines.extend(own);
            machines.dedup();
            for (id, value) in changes {
                let Some(earlier) = all.insert(id, value.clone()) else { continue };
                if self.development.instances[self.step.instance].text.machine.allows("ALLOW_SIMULTANEOUS_ASSIGNMENTS")
                {
                    self.step.assume(Expr::leaf(earlier.equals(&value), part.span));
                } else {
                    let message = format!("Two sides of this `||` change `{}`.", self.development[id].name);
                    self.fail(Diagnostic::error(self.step.site.unwrap_or(part.span), "Assigned twice", message));
                }
            }
        }
        all.into_iter().for_each(|(id, value)| self.write(id, value));
    }

    /// The machine, among those that the present one includes, whose state this variable is part of.
    fn holder(&self, id: Id) -> Option<usize> {
        let mut included = self.development.instances[self.step.instance].inclusions().map(|edge| edge.instance);
        included.find(|own| {
            self.development[id].role == Role::Variable
                && self.development.is_within(self.development[id].instance, *own)
        })
    }
}

/// `whole` with `value` at the end of the route.
fn updated(whole: &Term, route: &[Part], value: Term) -> Term {
    match route.split_first() {
        None => value,
        Some((Part::Argument(argument), rest)) => {
            let image = updated(&terms::apply(whole, argument), rest, value);
            Term::binary(Op::Override, whole, &Term::singleton(&Term::pair(argument, &image)))
        }
        Some((Part::Field(name), rest)) => {
            let field =
                |(own, old): (&str, Term)| if *own == *name.text { updated(&old, rest, value.clone()) } else { old };
            record(fields(whole).into_iter().map(field), whole.sort())
        }
    }
}
