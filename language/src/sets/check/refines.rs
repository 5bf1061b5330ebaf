//! `machine C refines A`. A is checked once, alone; C has its constants, and a copy of its state to glue to.

use std::rc::Rc;

use setspec_logic::{Term, Var};

use super::Checker;
use super::known::{
    Callee, CheckedMachine, Definition, Entity, EntityId, Meaning, Operations, Progress, ScopeId, Sight,
};
use crate::sets::syntax::tree::Item;
use crate::spec::{AbstractStep, Style};
use crate::{Diagnostic, Expr, Formula, Machine, Name, Operation, Span, StateVariable, SymbolId, Variable};

/// The machine that is refined.
pub(super) struct Above<'t> {
    checked: Rc<CheckedMachine<'t>>,
    /// Its name after `refines`.
    place: Span,
    /// Its variables as the refining machine has them.
    variables: Vec<StateVariable>,
    replacements: Vec<(Var, Term)>,
}

impl Above<'_> {
    fn name(&self, own: &str) -> String {
        format!("{}.{own}", self.checked.machine.name.text)
    }

    fn expr(&self, expr: &Expr, span: Span) -> Expr {
        Expr::call(&[], &[], &expr.substitute(&self.replacements), Vec::new(), span)
    }

    fn formula(&self, own: &Formula) -> Formula {
        let (name, expr) = (Name::new(self.name(&own.name.text), self.place), self.expr(&own.expr, self.place));
        Formula { name, span: self.place, expr, trusted: true, needs: Vec::new() }
    }

    /// The first part that names a variable of this machine.
    fn mention(&self, expr: &Expr) -> Option<Span> {
        let mut variables = self.variables.iter().flat_map(|own| [&own.before.var, &own.after.var]);
        let inner = expr.parts().iter().find_map(|part| self.mention(part));
        inner.or_else(|| variables.any(|var| expr.term().mentions(var)).then(|| expr.span()))
    }
}

impl<'t> Checker<'t> {
    /// Brings the names of the machine at `place` into the scope, where the refining machine has declared its own.
    pub(super) fn inherit(&mut self, item: &Item, place: Span, scope: ScopeId) -> Option<Above<'t>> {
        let checked = self.in_frame(item, scope, None, |this| this.machine_named(place, "refine"))?;
        let (source, mut replacements) = (&checked.machine, Vec::new());
        let mut copy = |own: &StateVariable| {
            let (old, is_repeated) = (&own.before, self.scopes[scope].names.contains_key(&*own.before.name.text));
            let level = own.level.clone().unwrap_or_else(|| source.name.text.clone());
            let shown = if is_repeated { format!("{level}.{}", old.name.text).into() } else { old.name.text.clone() };
            // A dot and a digit keep it apart from the variables of any included copy.
            let var = Var::new(format!("{}.0.{}", source.name.text, old.var.name()), 0, old.var.sort().clone());
            let new = StateVariable::new(Variable { name: Name::new(shown, old.name.span), var });
            replacements.extend([(old.var.clone(), new.before.term()), (own.after.var.clone(), new.after.term())]);
            StateVariable { level: Some(level), ..new }
        };
        let variables: Vec<_> = source.variables.iter().map(&mut copy).collect();
        let mut names: Vec<_> = self.scopes[checked.scope].names.iter().map(|(key, own)| (*own, key.clone())).collect();
        names.sort_unstable();
        for (entity, key) in names {
            let (symbol, own) = (self.entities[entity].symbol, self.scopes[scope].names.get(&key).copied());
            let meaning = match self.meaning(entity, place) {
                Meaning::Member(member) if member.is_state => {
                    let Some(position) = checked.variables.iter().position(|own| *own == entity) else { continue };
                    let set = member.set.substitute(&replacements);
                    Meaning::member(variables[position].clone(), true, set, None)
                }
                // A copy that is included again has the same constants.
                Meaning::Member(member)
                    if own.is_some_and(|own| {
                        self.entities[own].symbol == symbol && self.is_copied_constant(own, &member.terms[0])
                    }) =>
                {
                    continue;
                }
                Meaning::Member(member)
                    if let Some(own) = own.map(|own| self.index.symbol(self.entities[own].symbol)) =>
                {
                    let span = if item.span.contains(own.name_span) { own.name_span } else { place };
                    let error = self.declared_twice(span, member.variable.before.name.span);
                    self.report(error.with_hint("The constants of the machine that is refined are inherited."));
                    return None;
                }
                // Only the next level can name a variable, be it through a definition.
                Meaning::Definition(own) if is_about_higher_state(&own, source) => continue,
                Meaning::Definition(own) if own.seen == Sight::State => Meaning::Definition(Rc::new(Definition {
                    parameters: own.parameters.clone(),
                    conditions: own.conditions.iter().map(|own| own.substitute(&replacements)).collect(),
                    body: own.body.substitute(&replacements),
                    seen: own.seen,
                    primed: Default::default(),
                })),
                Meaning::Definition(own) if own.seen == Sight::Step => continue,
                Meaning::Generic(own) if own.signature.seen > Sight::Constants => continue,
                Meaning::Copy(own) => Meaning::Copy(Rc::new(own.indirect())),
                other => other,
            };
            if own.is_none() {
                self.scopes[scope].names.insert(key, self.entities.len());
                self.entities.push(Entity { symbol, scope, progress: Progress::Done(meaning), item: None });
            }
        }
        Some(Above { checked, place, variables, replacements })
    }

    fn is_copied_constant(&self, entity: EntityId, constant: &Term) -> bool {
        matches!(&self.entities[entity].progress, Progress::Done(Meaning::Member(own)) if !own.is_state && own.terms[0] == *constant)
    }

    /// Whether a part of `init` or of an operation names only the variables of its own machine.
    pub(super) fn keeps_to_own_state(&mut self, above: &Above, part: &Expr) -> bool {
        let Some(span) = above.mention(part) else { return true };
        let message = format!(
            "This uses the state of `{}`, which only invariants can name here.",
            above.checked.machine.name.text
        );
        self.report(
            Diagnostic::error(span, "Variable out of place", message)
                .with_hint("Declare the variable again to keep it."),
        );
        false
    }

    /// Adds the constants and the state of the level above to the machine, and joins each step to the one that it refines.
    /// `symbols` are those of the machine's variables.
    pub(super) fn refine(
        &mut self,
        above: &Above<'t>,
        machine: &mut Machine,
        operations: &Operations,
        symbols: &[SymbolId],
    ) {
        let (source, first) = (&above.checked.machine, machine.variables.len());
        let mut glue = Vec::new();
        for (position, theirs) in above.checked.variables.iter().enumerate() {
            let is_namesake = |own: &StateVariable| own.before.name.text == source.variables[position].before.name.text;
            let Some(own) = machine.variables.iter().position(is_namesake) else { continue };
            let (ours, other) = (&machine.variables[own].before, &above.variables[position].before);
            self.index.repeats.push((symbols[own], self.entities[*theirs].symbol));
            if ours.var.sort() != other.var.sort() {
                let message = format!("`{}` has another type in `{}`.", ours.name.text, source.name.text);
                self.report(
                    Diagnostic::error(ours.name.span, "Wrong type", message)
                        .with_related(other.name.span, "declared here"),
                );
                machine.incomplete.get_or_insert_with(|| "a variable has errors".to_owned());
                continue;
            }
            let (complaint, span) = ("differs from its namesake in the level above", ours.name.span);
            let expr = Expr::worded(ours.term().equals(&other.term()), complaint, span);
            glue.push(Formula {
                name: Name::new(above.name(&ours.name.text) + "_same", span),
                span,
                expr,
                trusted: false,
                needs: Vec::new(),
            });
        }
        machine.constants.retain(|own| source.constants.iter().all(|other| other.var != own.var));
        machine.constants.splice(..0, source.constants.iter().cloned());
        machine.axioms.splice(..0, source.axioms.iter().map(|own| above.formula(own)));
        machine.variables.extend(above.variables.iter().cloned());
        machine.invariants.splice(..0, source.invariants.iter().map(|own| above.formula(own)).chain(glue));
        machine.checks_trusted = true;
        machine.rely_on(source);

        // With a part of the glue lost, any step would seem to match.
        let fault = machine.incomplete.clone();
        let glue: Vec<_> = (0..machine.invariants.len()).filter(|own| !machine.invariants[*own].trusted).collect();
        let (mut init, mut steps) = (machine.init.take(), std::mem::take(&mut machine.operations));
        let starts = init.iter_mut().map(|own| (own, source.init.as_ref().map(Some), true));
        let mut pairs = Vec::new();
        for step in &mut steps {
            let refined = self.refined(above, step, operations);
            pairs.push((step, refined, false));
        }
        for (step, refined, is_init) in starts.chain(pairs).filter(|own| own.0.unsupported.is_none()) {
            let refined = refined.filter(|own| own.is_none_or(|own| own.unsupported.is_none()));
            let (Some(refined), None) = (refined, &fault) else {
                step.body.clear();
                step.unsupported = fault
                    .clone()
                    .or_else(|| Some("the step that it refines has errors, or another heading".to_owned()));
                continue;
            };
            let outputs = operations.get(&*step.name.text).zip(above.checked.operations.get(&*step.name.text));
            let (theirs, rest) =
                refined.map(|own| above.step(own, step, outputs.filter(|_| !is_init), first)).unwrap_or_default();
            let style = Style { is_init, infinite_sets: false, splits_glue: false };
            machine.refine(step, AbstractStep { glue: glue.clone(), ..theirs }, style);
            step.follow(rest);
        }
        (machine.init, machine.operations) = (init, steps);
        let mut missing: Vec<_> =
            above.checked.operations.keys().filter(|name| !operations.contains_key(*name)).collect();
        missing.sort_unstable();
        for name in missing {
            let message = format!("`{name}` of `{}` is not written again here.", source.name.text);
            let declared = self.index.symbol(above.checked.operations[name].symbol).name_span;
            self.report(
                Diagnostic::error(above.place, "Missing operation", message).with_related(declared, "declared here"),
            );
            machine.lacks_operations = true;
        }
    }

    /// The operation of that name above, or `Some(None)` for a new one. `None` where they cannot be compared.
    fn refined<'a>(
        &mut self,
        above: &'a Above<'t>,
        step: &Operation,
        operations: &Operations,
    ) -> Option<Option<&'a Operation>> {
        let Some(theirs) = above.checked.operations.get(&*step.name.text) else { return Some(None) };
        let (own, refined) = (operations.get(&*step.name.text)?, &above.checked.machine.operations[theirs.position?]);
        self.index.repeats.push((own.symbol, theirs.symbol));
        let sorts = |all: &[Variable]| all.iter().map(|own| own.var.sort().clone()).collect::<Vec<_>>();
        let heading = |step: &Operation, callee: &Callee| [sorts(&step.parameters), sorts(&callee.packed_outputs.0)];
        if step.unsupported.is_none() && refined.unsupported.is_none() && heading(step, own) != heading(refined, theirs)
        {
            let message = format!(
                "`{}` needs the parameter and output types of `{}`.",
                step.name.text,
                above.name(&step.name.text)
            );
            let error = Diagnostic::error(step.name.span, "Different heading", message);
            self.report(error.with_related(refined.name.span, "declared here"));
            return None;
        }
        Some(Some(refined))
    }
}

impl Above<'_> {
    /// One of its steps, on the parameters and outputs of `own`, whose machine has its variables from `first` on. And
    /// what takes the levels above it along.
    fn step(
        &self,
        theirs: &Operation,
        own: &Operation,
        callees: Option<(&Callee, &Callee)>,
        first: usize,
    ) -> (AbstractStep, AbstractStep) {
        let mut replacements = self.replacements.clone();
        replacements
            .extend(theirs.parameters.iter().zip(&own.parameters).map(|(old, new)| (old.var.clone(), new.term())));
        if let Some((ours, callee)) = callees {
            let wholes =
                callee.packed_outputs.0.iter().map(|old| old.var.clone()).zip(ours.written_outputs.iter().cloned());
            let wholes: Vec<_> = wholes.collect();
            replacements
                .extend(callee.packed_outputs.1.iter().map(|(var, part)| (var.clone(), part.substitute(&wholes))));
            replacements.extend(wholes);
        }
        let demand = |part: &Expr| Expr::call(&[], &[], &part.substitute(&replacements), Vec::new(), own.name.span);
        let (steps, rest) =
            theirs.body.split_at(theirs.refinement.as_ref().map_or(theirs.body.len(), |own| own.written));
        let is_its_own = |position: &usize| self.checked.machine.variables[*position].level.is_none();
        let (changed, higher): (Vec<_>, Vec<_>) = theirs.changed.iter().copied().partition(is_its_own);
        let [step, rest] = [(steps, changed), (rest, higher)].map(|(body, changed)| AbstractStep {
            refines: vec![Name::new(self.name(&theirs.name.text), theirs.name.span)],
            changed: changed.into_iter().map(|own| first + own).collect(),
            demands: body.iter().flat_map(Expr::conjuncts).map(|own| demand(&own)).collect(),
            ..AbstractStep::default()
        });
        (step, rest)
    }
}

fn is_about_higher_state(definition: &Definition, machine: &Machine) -> bool {
    let conditions = definition.conditions.iter().cloned().chain(definition.body.conditions(false)).map(|own| own.term);
    let all = Term::all(conditions.chain([definition.body.term().equals(definition.body.term())]));
    machine.variables.iter().any(|own| own.level.is_some() && all.mentions(&own.before.var))
}
