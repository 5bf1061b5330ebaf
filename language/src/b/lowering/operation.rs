//! States the initialisation and the operations as steps, and expands calls.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::Term;

use super::Lowerer;
use super::formula::READ_TOO_EARLY;
use super::step::{Changes, Mode, Step};
use super::substitution::declarations;
use crate::b::declarations::{Id, ROOT, Role};
use crate::b::syntax::{self, Action, Formula, Header, Purpose};
use crate::{Check, Diagnostic, Expr, Name, Operation, Span};

/// What the parameters and the outputs are when a step begins. All the levels of a refinement share these.
#[derive(Default)]
pub(super) struct Heading {
    pub inputs: Vec<Term>,
    pub unset_outputs: Vec<Term>,
}

impl<'p> Lowerer<'p> {
    pub(super) fn operations(&mut self) {
        self.machine.init = self.without_invariants(Self::initialisation);
        self.machine.operations.clear();
        let root = &self.development.instances[ROOT].text;
        for (name, span) in root.offered() {
            let operation = self.operation(name, span);
            self.machine.lacks_operations |= operation.is_none();
            self.machine.operations.extend(operation);
        }
        self.machine.local_operations = self.without_invariants(Self::local_operations);
    }

    pub(super) fn begin(&mut self, name: Name, span: Span) {
        self.step = Step::default();
        self.step.proves_linked = self.proves_linked;
        if self.development.instances[ROOT].text.machine.header == Header::Implementation {
            self.step.mode = Mode::Code;
        }
        self.step.operation = Operation { name, span, ..Operation::default() };
        self.before = self.state();
        self.has_failed = false;
    }

    pub(super) fn state(&self) -> FxHashMap<Id, Term> {
        self.positions.keys().filter_map(|id| Some((*id, self.values.get(id)?.clone()))).collect()
    }

    /// `None` where the step has errors.
    pub(super) fn end(&mut self) -> Option<Operation> {
        let mut operation = std::mem::take(&mut self.step.operation);
        for Check { name, .. } in &mut operation.checks {
            while self.result_names.contains(&*name.text) {
                name.text = format!("{}_goal", name.text).into();
            }
        }
        operation.word_limits.sort_by_key(|own| own.assumes);
        operation.needs.sort_unstable();
        operation.needs.dedup();
        let formulas = operation.body.iter().chain(operation.checks.iter().map(|check| &check.goal));
        let formulas = formulas.chain(operation.refinement.iter().flat_map(|own| &own.goal));
        if let Some(excess) = formulas.clone().find_map(Expr::excess) {
            self.fail(excess);
        }
        if !self.has_failed && !operation.hidden.is_empty() {
            let conditions = operation.body.iter().flat_map(|part| part.conditions(true)).map(|own| own.term);
            let terms = formulas.map(|formula| formula.term().clone()).chain(conditions);
            let used: FxHashSet<_> = Term::all(terms).free_variables().into_iter().collect();
            operation.hidden.retain(|var| used.contains(var));
        }
        if operation.unsupported.is_some() {
            (operation.body, operation.checks, operation.refinement, operation.word_limits) = Default::default();
        }
        (!self.has_failed).then_some(operation)
    }

    /// Gives a name a value about which nothing is known.
    pub(super) fn forget(&mut self, id: Id) -> Option<Term> {
        let sort = self.sort_of(id);
        let unknown = self.step.hidden(&self.development[id].name, sort);
        if self.development[id].role != Role::Variable || !self.trust.is_running[self.development[id].instance] {
            self.step.leave_unset(id, &unknown);
        }
        self.values.insert(id, unknown)
    }

    /// Each machine is initialised after those that it links to. One that is seen may be in any state by then.
    fn initialisation(&mut self) -> Option<Operation> {
        let (development, root) = (self.development, &self.development.instances[ROOT].text.machine);
        let (keyword, span) = match &root.initialisation {
            Some((keyword, body)) => (*keyword, keyword.to(body.span)),
            None => (root.name.span, root.name.span),
        };
        self.begin(Name::new("INITIALISATION", keyword), span);
        self.before.clear();
        let mut variables: Vec<_> = self.positions.keys().copied().collect();
        variables.sort_unstable();
        let state: Changes = variables.into_iter().filter_map(|id| Some((id, self.forget(id)?))).collect();
        let unknown = |(id, own): (&Id, &Term)| Some((own.as_var()?.clone(), self.values.get(id)?.clone()));
        let unknowns: Vec<_> = state.iter().filter_map(unknown).collect();
        for invariant in &self.seen_invariants {
            self.step.assume(Expr::leaf(invariant.expr.term().substitute(&unknowns), invariant.span));
            self.step.operation.needs.extend(&invariant.needs);
        }
        let changes = self.isolated(|this| this.start(0));
        self.keep_off_seen_state(&changes);
        for (id, variable) in state.iter().filter(|own| development.level_of(*own.0) == 0) {
            let id = *id;
            let is_running = self.trust.is_running[development[id].instance];
            self.machine.sees_state |= is_running;
            match changes.get(&id).or(self.values.get(&id).filter(|_| is_running)) {
                Some(value) => self.step.operation.body.push(Expr::leaf(variable.equals(value), span)),
                None if self.has_failed => {}
                None => {
                    let message =
                        format!("The INITIALISATION gives `{}` no value, so it may have any.", development[id].name);
                    let is_named = |span| self.text.text(span) == &*development[id].name;
                    self.diagnostics.retain(|own| own.title != READ_TOO_EARLY || !is_named(own.span));
                    self.diagnostics.push(Diagnostic::warning(development[id].span, "Not initialised", message));
                }
            }
            self.step.operation.changed.push(self.positions[&id]);
        }
        self.step.operation.changed.sort_unstable();
        self.refine_initialisation(&state);
        self.values.extend(state);
        self.end()
    }

    /// Executes the initialisations of one level.
    pub(super) fn start(&mut self, level: usize) {
        let (development, site) = (self.development, self.step.site);
        let is_any_seen =
            development.instances.iter().skip(1).flat_map(|own| &own.edges).any(|own| !own.kind.is_inclusion());
        for position in development.order() {
            let instance = &development.instances[position];
            let is_started = instance.level == level && !self.trust.is_running[position];
            let Some((_, body)) = instance.text.machine.initialisation.as_ref().filter(|_| is_started) else {
                continue;
            };
            (self.step.instance, self.step.site) = (position, site.or(instance.site));
            self.has_failed |= self.broken.contains(&body.span);
            let mark = self.step.writes.len();
            self.execute(body);
            // A machine that uses another was proved to start from that one's own first state.
            let mut owners = self.step.writes[mark..].iter().map(|(id, _)| development[*id].instance);
            self.proves_linked |=
                !development.is_in_chain(position) && is_any_seen && owners.any(|owner| owner != position);
        }
    }

    /// The instance that an operation belongs to, and its text.
    pub(super) fn find(&mut self, name: &syntax::Name) -> Option<(usize, &'p syntax::Operation)> {
        let declaration = &self.development[name.declaration?];
        let Role::Operation { position, .. } = declaration.role else { return None };
        let operation = self.development.instances[declaration.instance].text.machine.operations.get(position)?;
        self.has_failed |= self.broken.contains(&operation.span);
        (!self.has_failed).then_some((declaration.instance, operation))
    }

    /// One that the root machine offers.
    fn operation(&mut self, name: &syntax::Name, span: Span) -> Option<Operation> {
        self.begin(Name::new(name.text.clone(), name.span), span);
        let (instance, source) = self.find(name)?;
        let (heading, levels) = (self.heading(source), self.refined_levels(name));
        self.assume_precondition(&levels, &heading);
        (self.step.instance, self.step.site) = (instance, (instance != ROOT).then_some(span));
        let changes = self.isolated(|this| match &source.body.action {
            Action::Precondition(condition, body) if levels.first().is_none_or(Vec::is_empty) => {
                this.guarded(Some(condition), body)
            }
            _ => this.execute_at(0, name, &heading),
        });
        self.state_effects(&changes, source)?;
        self.refine_operation(&levels, &heading, source, &changes);
        self.end()
    }

    /// Makes the parameters and outputs of the step.
    pub(super) fn heading(&mut self, source: &syntax::Operation) -> Heading {
        let mut heading = Heading::default();
        for id in declarations(&source.inputs).into_iter().chain(declarations(&source.outputs)) {
            let sort = self.sort_of(id);
            let variable = self.step.variable(&self.development[id].name, self.development[id].span, sort);
            if self.development[id].role == Role::Input {
                self.values.insert(id, variable.term());
                heading.inputs.push(variable.term());
                self.step.operation.parameters.push(variable);
            } else {
                self.forget(id);
                heading.unset_outputs.extend(self.values.get(&id).cloned());
                self.step.operation.outputs.push(variable);
            }
        }
        heading
    }

    pub(super) fn state_effects(&mut self, changes: &Changes, source: &syntax::Operation) -> Option<()> {
        self.keep_off_seen_state(changes);
        let (operation, outputs) = (&mut self.step.operation, declarations(&source.outputs));
        for (id, value) in changes {
            let after = if let Some(position) = self.positions.get(id) {
                operation.changed.push(*position);
                self.machine.variables[*position].after.term()
            } else {
                operation.outputs.get(outputs.iter().position(|output| output == id)?)?.term()
            };
            operation.body.push(Expr::leaf(after.equals(value), operation.span));
        }
        operation.changed.sort_unstable();
        Some(())
    }

    /// The callee's body with the arguments put in. Its precondition becomes a goal.
    pub(super) fn call(&mut self, places: &[Formula], name: &syntax::Name, arguments: &[Formula], span: Span) {
        let Some((instance, callee)) = self.find(name) else { return };
        let targets = self.targets(places);
        let arguments: Vec<_> = arguments.iter().map(|argument| self.computed(argument)).collect();
        self.values.extend(declarations(&callee.inputs).into_iter().zip(arguments));
        let outputs = declarations(&callee.outputs);
        outputs.iter().for_each(|id| _ = self.forget(*id));
        // An output is the variable that takes it. A machine alone is proved for any first value, unless PRE names it.
        for (id, target) in outputs.iter().zip(places).filter_map(|(id, place)| Some((*id, place.declaration()?))) {
            let is_output = |part: &Formula| part.declaration() == Some(id);
            if self.levels.len() > 1
                || matches!(&callee.body.action, Action::Precondition(condition, _) if condition.find(&is_output).is_some())
            {
                let value = self.value(target);
                self.values.extend(value.map(|value| (id, value)));
            }
        }

        let (caller, site, mark) = (self.step.instance, self.step.site, self.step.writes.len());
        (self.step.instance, self.step.site) = (instance, site.or((instance != ROOT).then_some(span)));
        let (state, mode) = (self.state(), self.step.mode);
        if callee.purpose == Purpose::LocalSpecification && mode != Mode::Abstract {
            self.enter_local_operation(name, span);
        }
        let before = std::mem::replace(&mut self.before, state);
        self.with_locals(&outputs, |this| match &callee.body.action {
            Action::Precondition(condition, body) => this.checked(
                &format!("call_{}", name.text),
                &format!("can call `{}` where its precondition does not hold", name.text),
                condition,
                body,
            ),
            _ => this.execute(&callee.body),
        });
        (self.step.instance, self.step.site, self.before, self.step.mode) = (caller, site, before, mode);

        let is_included = name
            .declaration
            .is_some_and(|id| self.development.instances[caller].text.included_operations.contains(&id));
        if self.step.writes.len() > mark && !is_included && instance != caller {
            self.trespass(span, format!("`{}` changes a machine that this one does not include.", name.text));
        }
        let results = outputs.iter().filter_map(|id| self.value(*id)).collect();
        self.assign(targets, results, span);
    }
}
