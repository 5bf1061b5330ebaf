//! The state machines of {log}'s condition generator. All their formulas get their sorts together.

mod outline;

use std::sync::Arc;

use outline::{Member, Outline, Role};
use rustc_hash::FxHashMap;
use setspec_solver::Op;

use super::expand::{Expander, Expansion, Request};
use super::lowering::Emitter;
use super::syntax::Tree;
use super::translate::{Refusal, Translator, check_arithmetic};
use super::types::Classes;
use super::untyped::{Test, VarId};
use crate::{
    Claim, ClaimKind, Diagnostic, Expr, FileId, Formula, Machine, Name, Operation, Span, StateVariable, Variable,
};

/// A member whose predicates are unfolded.
struct Unfolded<'m> {
    member: &'m Member<'m>,
    expansion: Result<Expansion, Refusal>,
    /// The variables of its head that are not the machine's.
    inputs: Vec<(Name, VarId)>,
    changed: Vec<usize>,
    /// What an invariant says of a value's kind must be proved, so no sort may grant it.
    proved_tests: Vec<(VarId, Test)>,
}

impl Member<'_> {
    /// A result stands in the file that is checked, even where its clause is in another.
    fn span(&self) -> Span {
        if self.first.span.file == FileId::ROOT { self.first.span } else { self.name.span }
    }

    fn formula(&self) -> &Tree {
        self.predicate.only_body().unwrap_or(&self.call)
    }

    fn request(&self) -> Request<'_> {
        let declared = self.call.children().zip(self.predicate.signature.iter().flatten()).collect();
        let is_proof = self.role == Role::Theorem;
        Request { declared, is_proof, ..Request::new(self.first.span.file, self.formula()) }
    }
}

fn next_name(variable: &Name) -> Arc<str> {
    format!("{}_", variable.text).into()
}

impl Translator<'_> {
    pub fn machine(&mut self) {
        let Some(outline) = self.outline() else { return };
        let mut expander = Expander::new(self.program, true);
        let declared = outline.parameters.iter().chain(&outline.variables).map(|name| name.text.clone());
        let mut shared: FxHashMap<_, _> = declared.map(|name| (name.clone(), expander.named_variable(&name))).collect();
        let next: Vec<_> =
            outline.variables.iter().map(|variable| expander.named_variable(&next_name(variable))).collect();
        let members = outline.members.iter().filter(|member| member.role != Role::Theorem);
        let mut unfolded: Vec<_> =
            members.map(|member| self.unfold(member, &outline, &shared, &next, &mut expander)).collect();

        let names = expander.variable_names();
        let mut classes = Classes::new(names.len());
        outline.variables.iter().zip(&next).for_each(|(variable, next)| classes.join(shared[&variable.text], *next));
        for Unfolded { expansion, proved_tests, .. } in &unfolded {
            expansion.iter().flat_map(|expansion| &expansion.conjuncts).for_each(|conjunct| classes.add(conjunct));
            proved_tests.iter().for_each(|(var, test)| classes.allow_to_fail(*var, test));
        }
        for Unfolded { expansion, .. } in &mut unfolded {
            if let Ok(Err(refusal)) = expansion.as_ref().map(|own| check_arithmetic(own, &mut classes)) {
                *expansion = Err(refusal);
            }
        }
        let Ok(sorts) = self.sorts(classes, &expander, true, outline.name_span) else { return };

        let mut functors = std::mem::take(&mut self.functors);
        let mut emitter = Emitter::new(&sorts, &mut functors, &names);
        let mut machine = self.empty_machine(&outline);
        let mut variable =
            |name: &Name| Some(Variable { name: name.clone(), var: emitter.named(shared.remove(&name.text)?) });
        machine.constants = outline.parameters.iter().filter_map(&mut variable).collect();
        machine.variables = outline.variables.iter().filter_map(variable).map(StateVariable::new).collect();
        for (variable, next) in machine.variables.iter_mut().zip(next) {
            variable.after.name.text = next_name(&variable.before.name);
            emitter.name(next, &variable.after.var);
        }
        unfolded.into_iter().for_each(|member| self.add_member(&mut machine, member, &mut emitter));
        self.functors = functors;
        if outline.starts_anywhere && !machine.invariants.is_empty() {
            let message = "This machine has no `initial`, so it may start in any state.";
            let warning = Diagnostic::warning(outline.name_span, "No `initial`", message);
            self.spec.diagnostics.push(warning.with_hint("Add `initial(start).` and a clause for `start`."));
            machine.start_anywhere();
        }
        self.note_sorts(&machine);
        self.spec.machines.push(machine);
        outline.members.iter().filter(|member| member.role == Role::Theorem).for_each(|member| self.theorem(member));
    }

    fn empty_machine(&self, outline: &Outline) -> Machine {
        let stem = self.spec.sources.file(FileId::ROOT).path.file_stem().unwrap_or_default().to_string_lossy();
        let name = Name::new(stem, outline.name_span);
        let (incomplete, lacks_operations) = (outline.incomplete.clone(), outline.lacks_operations);
        Machine { name, span: outline.span, incomplete, lacks_operations, ..Machine::default() }
    }

    fn unfold<'m>(
        &mut self,
        member: &'m Member<'m>,
        outline: &Outline,
        shared: &FxHashMap<Arc<str>, VarId>,
        next: &[VarId],
        expander: &mut Expander,
    ) -> Unfolded<'m> {
        let (mut named, mut inputs, mut changed) = (Vec::new(), Vec::new(), Vec::new());
        for name in &member.head {
            let before = name.text.strip_suffix('_').filter(|_| member.role == Role::Operation);
            let position = before.and_then(|before| outline.variables.iter().position(|own| &*own.text == before));
            let var = match (shared.get(&name.text), position) {
                (Some(var), _) => *var,
                (None, Some(position)) => {
                    changed.push(position);
                    next[position]
                }
                (None, None) => {
                    let input = expander.named_variable(&name.text);
                    inputs.push((name.clone(), input));
                    input
                }
            };
            named.push((name.text.clone(), var));
        }
        changed.sort_unstable();
        let request = Request { named: &named, ..member.request() };
        let expansion = self.expand(expander, &request, member.span());
        let proved_tests = if member.role == Role::Invariant { expander.stated_tests.clone() } else { Vec::new() };
        Unfolded { member, expansion, inputs, changed, proved_tests }
    }

    fn add_member(&mut self, machine: &mut Machine, unfolded: Unfolded, emitter: &mut Emitter) {
        let Unfolded { member, expansion, inputs, changed, .. } = unfolded;
        let (name, span) = (member.name.clone(), member.span());
        if matches!(member.role, Role::Axiom | Role::Invariant) {
            let formulas = if member.role == Role::Axiom { &mut machine.axioms } else { &mut machine.invariants };
            match expansion.and_then(|expansion| self.conjunction(emitter.closed(&expansion), &expansion, span)) {
                Ok(expr) => formulas.push(Formula { name, span, expr, trusted: false, needs: Vec::new() }),
                Err(refusal) => machine.incomplete = Some(format!("`{}` is not assumed, as {refusal}", name.text)),
            }
            return;
        }
        let parameters = inputs.into_iter().map(|(name, var)| Variable { name, var: emitter.named(var) }).collect();
        let changed = if member.role == Role::Initial { (0..machine.variables.len()).collect() } else { changed };
        let mut operation = Operation { name, span, parameters, changed, ..Operation::default() };
        let body = expansion.and_then(|expansion| {
            let (terms, hidden) = emitter.asserted(&expansion);
            operation.hidden = hidden;
            self.conjunction(terms, &expansion, span)
        });
        match body {
            Ok(body) => operation.body = body.conjuncts(),
            Err(refusal) => operation.unsupported = Some(refusal),
        }
        if member.role == Role::Initial { machine.init = Some(operation) } else { machine.operations.push(operation) }
    }

    /// A theorem holds where its proof clause, which states its own hypotheses, has no solution. It is never assumed.
    fn theorem(&mut self, member: &Member) {
        let span = member.span();
        let (name, proof) = (&*member.name.text, member.formula());
        let (mut premises, mut conclusions) = (Vec::new(), Vec::new());
        for part in proof.operands("&") {
            let (premise, mut denied) = match part.as_call() {
                Some(("neg", [denied])) => (None, denied),
                Some(("nimplies", [premise, denied])) => (Some(premise), denied),
                _ => continue,
            };
            premises.extend(premise);
            while let Some(("implies", [premise, conclusion])) = denied.as_call() {
                premises.push(premise);
                denied = conclusion;
            }
            conclusions.push(denied);
        }
        let denial = match conclusions.is_empty() {
            false => self.closed_formula(member.request(), member.first.span, true, &member.head),
            true => Err(format!("a proof that is not one clause of the form `neg(Hypotheses implies {name}(...))`")),
        };
        let is_theorem = |part: &Tree| part.as_call().is_some_and(|(called, _)| called == name);
        let mut premise = None;
        if denial.is_ok() && !conclusions.iter().any(|conclusion| conclusion.has_part(&is_theorem)) {
            let message = format!("This proof does not conclude `{name}`, so the result is only about what it denies.");
            self.spec.diagnostics.push(Diagnostic::warning(member.name.span, "Proof of something else", message));
        } else if let (Ok(_), Some(formula)) = (&denial, premises.first()) {
            let request = Request { formula, is_proof: false, ..member.request() };
            premise = self.closed_formula(request, member.first.span, true, &member.head).ok().map(|own| own.0);
        }
        let (body, variables) = match denial {
            Ok((denial, variables)) => (Ok(Expr::new(Op::Not, [denial], span)), variables),
            Err(refusal) => (Err(refusal), Vec::new()),
        };
        self.spec.claims.push(Claim {
            variables,
            premise,
            ..Claim::new(ClaimKind::Lemma, member.name.clone(), span, body)
        });
    }

    fn note_sorts(&mut self, machine: &Machine) {
        let inputs = machine.operations.iter().flat_map(|operation| &operation.parameters);
        let variables = machine.constants.iter().chain(machine.variables.iter().map(|own| &own.before)).chain(inputs);
        let sorts: FxHashMap<_, _> = variables.map(|variable| (variable.name.span, variable.var.sort())).collect();
        let symbols = self.spec.index.symbols().filter_map(|(id, symbol)| Some((id, *sorts.get(&symbol.name_span)?)));
        for (id, sort) in symbols.collect::<Vec<_>>() {
            self.spec.index.symbol_mut(id).sort = Some(sort.clone());
        }
    }
}
