//! Executes the levels above a refinement beside it.

use setspec_solver::{Op, Sort, Term};

use super::Lowerer;
use super::operation::Heading;
use super::step::{Changes, Mode};
use super::substitution::declarations;
use super::terms::at_most;
use crate::b::declarations::{Id, ROOT, Text};
use crate::b::syntax::{self, Action};
use crate::spec::{AbstractStep, Style};
use crate::{Claim, ClaimKind, Diagnostic, Expr, Name, Span, Variable};

/// For each level above the root, the operations there that a step refines. It is new below the first that has none.
type Levels<'p> = Vec<Vec<&'p syntax::Name>>;

impl<'p> Lowerer<'p> {
    pub(super) fn level(&self, level: usize) -> &'p Text {
        &self.development.instances[self.levels[level]].text
    }

    pub(super) fn refined_levels(&self, name: &syntax::Name) -> Levels<'p> {
        let mut levels: Levels = Vec::new();
        for level in 1..self.levels.len() {
            let below = levels.last().map_or_else(|| vec![name], Clone::clone);
            let refined = below.iter().filter_map(|own| self.level(level - 1).refined.get(&own.text)).flatten();
            let offered = self.level(level).offered().map(|own| own.0);
            levels.push(offered.filter(|own| refined.clone().any(|name| *name == own.text)).collect());
        }
        levels
    }

    /// A caller knows only the precondition of the level at which the operation is new. Those below it are goals.
    pub(super) fn assume_precondition(&mut self, levels: &Levels, heading: &Heading) {
        let chain: Vec<_> = levels.iter().take_while(|own| !own.is_empty()).collect();
        let Some(top) = chain.last().filter(|_| chain.iter().all(|own| own.len() == 1)) else {
            let mut sources = chain.into_iter().flatten().filter_map(|own| self.find(own));
            if sources.any(|own| matches!(own.1.body.action, Action::Precondition(..))) {
                self.step.operation.unsupported = Some("it merges events that have a precondition".to_owned());
            }
            return;
        };
        let Some((instance, source)) = self.find(top[0]) else { return };
        let inputs = self.bind_heading(source, heading);
        let (mode, span) = (std::mem::replace(&mut self.step.mode, Mode::Abstract), self.step.operation.name.span);
        (self.step.instance, self.step.site) = (instance, Some(span));
        let condition = match &source.body.action {
            Action::Precondition(condition, _) => self.formula(condition),
            _ => Expr::leaf(Term::truth(true), span),
        };
        let condition = self.confined(&inputs, condition);
        if condition.term().as_truth() != Some(true) {
            condition.conjuncts().into_iter().for_each(|own| self.step.assume(own));
        }
        self.step.mode = mode;
    }

    /// Gives the inputs with their values.
    pub(super) fn bind_heading(&mut self, source: &syntax::Operation, heading: &Heading) -> Vec<(Id, Term)> {
        let inputs: Vec<_> = declarations(&source.inputs).into_iter().zip(heading.inputs.iter().cloned()).collect();
        self.values.extend(inputs.iter().cloned());
        self.values.extend(declarations(&source.outputs).into_iter().zip(heading.unset_outputs.iter().cloned()));
        inputs
    }

    /// Executes an operation that a level offers. One that it inherits works on its variables of the same names.
    pub(super) fn execute_at(&mut self, level: usize, name: &syntax::Name, heading: &Heading) {
        let Some((instance, source)) = self.find(name) else { return };
        self.bind_heading(source, heading);
        self.step.instance = instance;
        let written_at = self.development.instances[instance].level;
        if written_at == level {
            return self.execute(&source.body);
        }
        let lower = |id: Id| {
            let repeat = |id: Id, level| self.level(level).repeated.iter().find(|own| own.0 == id).map(|own| own.1);
            (level..written_at).rev().try_fold(id, repeat)
        };
        let mut upper: Vec<_> =
            self.positions.keys().filter(|id| self.development.level_of(**id) == written_at).collect();
        upper.sort_unstable();
        let upper: Vec<_> = upper.into_iter().map(|id| (*id, lower(*id))).collect();
        let (mark, mut changes) = (self.step.operation.body.len(), Changes::new());
        self.isolated(|this| {
            for (id, lower) in &upper {
                lower.and_then(|own| this.value(own)).into_iter().for_each(|value| this.write(*id, value));
            }
            let body = if let Action::Precondition(_, body) = &source.body.action { body } else { &source.body };
            changes = this.isolated(|this| this.execute(body));
        });
        let guards = self.step.operation.body[mark..].iter().map(Expr::term);
        let used: Vec<_> = guards.chain(changes.values()).flat_map(Term::free_variables).collect();
        let is_used =
            |id: &Id| changes.contains_key(id) || used.contains(&self.machine.variables[self.positions[id]].before.var);
        if let Some((lost, _)) = upper.iter().find(|(id, lower)| lower.is_none() && is_used(id)) {
            let message = format!(
                "`{}` is not written here, and cannot be inherited: it uses `{}`, which has disappeared.",
                name.text, self.development[*lost].name
            );
            return self.fail(Diagnostic::error(name.span, "Missing operation", message));
        }
        for (id, value) in changes {
            let id = upper.iter().find(|own| own.0 == id).and_then(|own| own.1).unwrap_or(id);
            // No operation of the included machine makes this change, so its own proof does not cover it.
            self.proves_linked |= level == 0 && !self.development.is_in_chain(self.development[id].instance);
            self.write(id, value);
        }
    }

    /// All levels share what they see, so none could keep up with a change to that.
    pub(super) fn keep_off_seen_state(&mut self, changes: &Changes) {
        let is_seen =
            |id: &&Id| self.trust.is_running[self.development[**id].instance] && self.positions.contains_key(id);
        if let Some(id) = changes.keys().find(is_seen).filter(|_| self.levels.len() > 1) {
            let message = format!(
                "This changes `{}`, whose machine is only seen. In B, no level of a refinement may.",
                self.development[*id].name
            );
            self.fail(Diagnostic::error(self.step.operation.name.span, "Another machine's state", message));
        }
    }

    /// Runs `work` as an abstract step, and gives that with its changes.
    pub(super) fn abstractly(&mut self, work: impl FnOnce(&mut Self)) -> (AbstractStep, Changes) {
        let (body, hidden) = (self.step.operation.body.len(), self.step.operation.hidden.len());
        (self.step.mode, self.step.site) = (Mode::Abstract, Some(self.step.operation.name.span));
        let changes = self.isolated(work);
        self.keep_off_seen_state(&changes);
        let (step, shown) = (&mut self.step.operation, std::mem::take(&mut self.step.chosen));
        let is_unset = |var: &_| self.step.unset_values.contains(&Term::var(var));
        let (unset, choices): (Vec<_>, _) = step.hidden.split_off(hidden).into_iter().partition(is_unset);
        step.hidden.extend(unset);
        (AbstractStep { demands: step.body.split_off(body), choices, shown, ..AbstractStep::default() }, changes)
    }

    /// Demands that the step give the value that the abstract one does, which a counterexample shows under `label`.
    pub(super) fn demand_same(&mut self, above: &mut AbstractStep, label: &str, [own, theirs]: [&Term; 2], span: Span) {
        let variable = self.step.variable(label, span, theirs.sort().clone());
        above.demands.push(Expr::leaf(variable.term().equals(theirs), span));
        above.demands.push(Expr::worded(own.equals(&variable.term()), "differs from what is specified", span));
        above.choices.push(variable.var.clone());
        above.shown.push(variable);
    }

    /// The value that the step gives each output.
    pub(super) fn outputs(&self, source: &syntax::Operation, heading: &Heading, changes: &Changes) -> Vec<Term> {
        let value = |(id, unset)| changes.get(id).unwrap_or(unset).clone();
        declarations(&source.outputs).iter().zip(&heading.unset_outputs).map(value).collect()
    }

    fn join(&mut self, level: usize, mut above: AbstractStep, changes: &Changes, is_init: bool) {
        let (span, variables) = (self.step.operation.span, &self.machine.variables);
        let after = |own: usize| if is_init { &variables[own].before } else { &variables[own].after }.term();
        let effects = changes.iter().filter_map(|(id, value)| Some((*self.positions.get(id)?, value)));
        let (changed, effects): (_, Vec<_>) =
            effects.map(|(own, value)| (own, Expr::leaf(after(own).equals(value), span))).unzip();
        above.demands.splice(..0, effects);
        let glue = (0..self.owners.len()).filter(|own| self.owners[*own] == self.levels[level - 1]).collect();
        let style = Style { is_init, infinite_sets: true, splits_glue: true };
        self.machine.refine(&mut self.step.operation, AbstractStep { changed, glue, ..above }, style);
    }

    /// `state` has the variables. Their values until now stand for none.
    pub(super) fn refine_initialisation(&mut self, state: &Changes) {
        for level in 1..self.levels.len() {
            let (mut above, mut changes) = self.abstractly(|this| this.start(level));
            for id in state.keys().filter(|id| self.development.level_of(**id) == level) {
                changes.entry(*id).or_insert_with(|| self.values[id].clone());
            }
            let machine = &self.level(level).machine;
            let place = machine.initialisation.as_ref().map_or(machine.name.span, |own| own.0);
            above.refines = vec![Name::new(format!("{}.INITIALISATION", machine.name.text), place)];
            self.use_witnesses(&mut above);
            self.join(level, above, &changes, true);
        }
    }

    pub(super) fn refine_operation(
        &mut self,
        levels: &Levels,
        heading: &Heading,
        source: &syntax::Operation,
        changes: &Changes,
    ) {
        if levels.first().is_some_and(Vec::is_empty) {
            self.require_progress();
        }
        let own_outputs = self.outputs(source, heading, changes);
        for (names, level) in levels.iter().zip(1..).filter(|(names, level)| *level == 1 || !names.is_empty()) {
            let first = names.first().and_then(|name| self.find(name)).map(|own| own.1);
            let (mut above, changes) = self.abstractly(|this| this.execute_any(level, names, heading, first));
            let machine = &self.level(level).machine.name.text;
            let outputs = first.map(|first| self.outputs(first, heading, &changes)).unwrap_or_default();
            for ((own, theirs), name) in own_outputs.iter().zip(&outputs).zip(&source.outputs) {
                let span = if name.span.file == self.step.operation.span.file {
                    name.span
                } else {
                    self.step.operation.name.span
                };
                self.demand_same(&mut above, &format!("{machine}.{}", name.text), [own, theirs], span);
            }
            above.refines = names.iter().map(|own| Name::new(format!("{machine}.{}", own.text), own.span)).collect();
            self.use_witnesses(&mut above);
            self.join(level, above, &changes, false);
        }
    }

    /// A choice among the operations, whose outputs go to those of the `first`.
    fn execute_any(
        &mut self,
        level: usize,
        names: &[&syntax::Name],
        heading: &Heading,
        first: Option<&syntax::Operation>,
    ) {
        let Some((name, others)) = names.split_first() else { return };
        let run = |this: &mut Self| {
            let Some((_, source)) = this.find(name) else { return };
            let (own, wanted) = (declarations(&source.outputs), declarations(first.map_or(&[], |own| &own.outputs)));
            this.execute_at(level, name, heading);
            for (own, wanted) in own.into_iter().zip(wanted).filter(|(own, wanted)| own != wanted) {
                this.value(own).into_iter().for_each(|value| this.write(wanted, value));
            }
        };
        if others.is_empty() {
            return run(self);
        }
        first.inspect(|own| drop(self.bind_heading(own, heading)));
        let is_taken = self.step.hidden("event", Sort::Bool);
        self.fork(&is_taken, &run, &|this| this.execute_any(level, others, heading, first));
    }

    fn use_witnesses(&mut self, above: &mut AbstractStep) {
        for (name, path, value) in std::mem::take(&mut self.step.witnesses) {
            let fits = |own: &&Variable| own.name.text == name.text && own.var.sort() == value.sort();
            let equations: Vec<_> = above.shown.iter().filter(fits).map(|own| own.term().equals(&value)).collect();
            if equations.is_empty() {
                let message = format!("The event that this refines chooses no `{}` of this type.", name.text);
                self.fail(Diagnostic::error(name.span, "Nothing to witness", message));
            }
            let on_path = |own: Term| if path.is_empty() { own } else { Term::all(path.clone()).implies(&own) };
            above.demands.splice(
                ..0,
                equations.into_iter().map(|own| Expr::worded(on_path(own), "has no such witness", name.span)),
            );
        }
    }

    /// The VARIANT clause is a natural number in every state.
    pub(super) fn variant(&mut self) {
        let Some((keyword, variant)) = &self.level(0).machine.variant else { return };
        (self.has_failed, self.step.instance, self.step.site) = (self.broken.contains(&variant.span), ROOT, None);
        let (value, span) = (self.formula(variant), variant.span);
        let is_natural =
            Expr::worded(at_most(&Term::int(0), value.term()), "is the variant, and can be negative", span);
        let body = Expr::new(Op::And, [Expr::derived(Term::truth(true), [value], Vec::new(), span), is_natural], span);
        let body = if self.has_failed { Err("it has errors".to_owned()) } else { Ok(body) };
        self.machine.claims.push(Claim::new(ClaimKind::Lemma, Name::new("VARIANT", *keyword), keyword.to(span), body));
    }

    /// A new event lowers the variant, if there is one.
    fn require_progress(&mut self) {
        let Some((_, variant)) = &self.level(0).machine.variant else { return };
        self.has_failed |= self.broken.contains(&variant.span);
        (self.step.instance, self.step.site) = (ROOT, None);
        let before = self.formula(variant);
        let after = self.machine.after(&self.step.operation, &before);
        let falls = Term::binary(Op::Less, after.term(), before.term());
        let goal = Expr::worded(falls, "is the variant, and does not fall", variant.span);
        self.step.require("variant_falls", "is a new event that does not lower the variant", goal);
    }
}
