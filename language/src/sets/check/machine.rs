//! Gathers a machine's members.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use setspec_logic::build::tuple;

use super::Checker;
use super::frame::Unchecked;
use super::includes::Included;
use super::items::{Labels, is_named};
use super::known::{Callee, CheckedMachine, EntityId, MachineEntry, Meaning, Operations, Scope, ScopeId, Sight};
use super::refines::Above;
use super::terms::is_whole_type;
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Content, Item, Pattern};
use crate::{
    Claim, ClaimKind, Diagnostic, Expr, Formula, Machine, Name, Operation, Span, SymbolId, SymbolKind, limits,
};

/// A machine while its members are checked.
struct Assembly<'t> {
    machine: Machine,
    above: Option<Above<'t>>,
    scope: ScopeId,
    labels: Labels<'t>,
    /// How many of its variables, from the first, are those of copies.
    included: usize,
    /// Each variable's position in the machine.
    positions: FxHashMap<EntityId, usize>,
    operations: Operations<'t>,
}

impl<'t> Checker<'t> {
    /// Checks the machine now, if it has not been. `None` while that is under way, and where it cannot be read.
    pub(super) fn checked_machine(&mut self, position: usize) -> Option<Rc<CheckedMachine<'t>>> {
        let MachineEntry { item, symbol, outer, is_started, .. } = self.machines[position];
        if !is_started && self.waiting < limits::DEPTH {
            self.machines[position].is_started = true;
            let Content::Machine(members, refined) = &item.content else { return None };
            self.waiting += 1;
            let checked = limits::with_deep_stack(|| self.machine(item, (members, *refined), symbol, outer));
            self.waiting -= 1;
            self.machines[position].checked = checked.map(Rc::new);
        }
        self.machines[position].checked.clone()
    }

    fn machine(
        &mut self,
        item: &Item,
        (members, refined): (&'t [Item], Option<Span>),
        symbol: SymbolId,
        outer: ScopeId,
    ) -> Option<CheckedMachine<'t>> {
        let (inside, scope) = (if item.span.end > item.reach.end { item.span } else { item.reach }, self.scopes.len());
        self.scopes.push(Scope { outer: Some(outer), machine: Some((symbol, inside)), ..Scope::default() });
        let Included { mut machine, variables, start } = self.include_all(self.name(item.name), members, scope);
        self.declare_items(members, scope);
        let above = refined.map_or(Some(None), |place| self.inherit(item, place, scope).map(Some))?;
        self.work_out_all(scope);
        let assumed = [&mut machine.axioms, &mut machine.invariants].map(std::mem::take);
        let mut own = Assembly {
            machine: Machine { span: item.span, ..machine },
            above,
            scope,
            labels: Labels::default(),
            included: variables.len(),
            positions: variables.into_iter().zip(0..).collect(),
            operations: Operations::default(),
        };
        self.gather_declared(&mut own);
        let is_plain = |axiom: &Formula| axiom.expr.conditions(false).is_empty();
        own.machine.axioms.sort_by_cached_key(|axiom| !is_plain(axiom));
        let plain_sets = own.machine.axioms.partition_point(is_plain);
        for member in members {
            match member.keyword.kind {
                TokenKind::Axiom | TokenKind::Invariant => self.assumption(member, &mut own),
                TokenKind::Init | TokenKind::Op => self.operation(member, &mut own),
                TokenKind::Lemma | TokenKind::Find => {
                    own.machine.claims.extend(self.claim(member, scope, &mut own.labels))
                }
                _ => {}
            }
        }
        // A constant's set holds wherever it is written, unless it needs an earlier axiom to be well defined.
        own.machine.axioms[plain_sets..].sort_by_key(|axiom| axiom.name.span);
        own.machine.invariants.sort_by_key(|invariant| invariant.name.span);
        for (list, included) in [&mut own.machine.axioms, &mut own.machine.invariants].into_iter().zip(assumed) {
            list.splice(..0, included);
        }
        for member in members {
            if let Content::Scenario(lines) = &member.content {
                let label = self.label(member, scope, &mut own.labels);
                let before = own.machine.scenarios.len();
                self.add_scenario(member, lines, label, scope, &own.operations, &mut own.machine);
                own.machine.lacks_scenarios |= own.machine.scenarios.len() == before;
            }
        }
        if !own.labels.contains_key("init") {
            self.start_anywhere(&mut own.machine, own.included);
        }
        match (&mut own.machine.init, start) {
            (Some(init), Some(start)) if init.unsupported.is_none() => drop(init.body.splice(..0, start)),
            (Some(init), None) => {
                init.body.clear();
                init.unsupported = Some("the `init` of an included machine has errors".to_owned());
            }
            _ => {}
        }
        let mut variables: Vec<_> = own.positions.into_iter().collect();
        variables.sort_unstable_by_key(|(_, position)| *position);
        let variables: Vec<_> = variables.into_iter().map(|(entity, _)| entity).collect();
        if let Some(above) = &own.above {
            let symbols: Vec<_> = variables.iter().map(|own| self.entities[*own].symbol).collect();
            self.refine(above, &mut own.machine, &own.operations, &symbols);
        }
        let is_refinement = own.above.is_some();
        Some(CheckedMachine { machine: own.machine, scope, is_refinement, variables, operations: own.operations })
    }

    /// The constants and variables, with the axioms and invariants that their sets are.
    fn gather_declared(&mut self, own: &mut Assembly<'t>) {
        for entity in self.scopes[own.scope].own.clone() {
            let symbol = self.index.symbol(self.entities[entity].symbol);
            let (name, span) = (Name::new(symbol.name.clone(), symbol.name_span), symbol.span);
            if !matches!(symbol.kind, SymbolKind::Constant | SymbolKind::Variable) {
                continue;
            }
            let is_first = self.scopes[own.scope].names.get(&*name.text) == Some(&entity);
            let (Meaning::Member(member), true) = (self.meaning(entity, name.span), is_first) else {
                own.machine.incomplete.get_or_insert_with(|| format!("the declaration of `{}` has errors", name.text));
                continue;
            };
            let is_narrow = !is_whole_type(member.set.term()) || member.set.is_partial();
            // A tuple's set is said once, under its first name.
            let declared = match &member.pattern {
                Some(tuple) if tuple.names().first() != Some(&name.span) => None,
                Some(tuple) => self.tuple_of_members(tuple, own.scope),
                None => Some(Expr::leaf(member.variable.before.term(), name.span)),
            };
            let formula = declared.filter(|_| is_narrow).map(|declared| {
                let expr = self.comparison(&declared, TokenKind::In, &member.set);
                Formula { name, span, expr, trusted: false, needs: Vec::new() }
            });
            if member.is_state {
                own.positions.insert(entity, own.machine.variables.len());
                own.machine.variables.push(member.variable.clone());
                own.machine.invariants.extend(formula);
            } else {
                own.machine.constants.push(member.variable.before.clone());
                own.machine.axioms.extend(formula);
            }
        }
    }

    fn tuple_of_members(&mut self, pattern: &Pattern<Span>, scope: ScopeId) -> Option<Expr> {
        Some(match pattern {
            Pattern::Name(name) => match self.meaning(*self.scopes[scope].names.get(&self.key(*name))?, *name) {
                Meaning::Member(member) => Expr::leaf(member.variable.before.term(), *name),
                _ => return None,
            },
            Pattern::Tuple(parts, span) => {
                let parts: Vec<_> =
                    parts.iter().map(|part| self.tuple_of_members(part, scope)).collect::<Option<_>>()?;
                Expr::derived(tuple(parts.iter().map(|part| part.term().clone())), parts, Vec::new(), *span)
            }
        })
    }

    fn assumption(&mut self, item: &Item, own: &mut Assembly<'t>) {
        let is_axiom = item.keyword.kind == TokenKind::Axiom;
        let allowed = if is_axiom { (Sight::Constants, "an axiom") } else { (Sight::State, "an invariant") };
        let ((symbol, mut is_new), name) = (self.label(item, own.scope, &mut own.labels), self.name(item.name));
        let namesake = self.scopes[own.scope].names.get(&*name.text).and_then(|entity| own.positions.get(entity));
        if is_new
            && !is_axiom
            && namesake.is_some()
            && let Some(twin) = own.machine.invariants.iter().find(|twin| twin.name.text == name.text)
        {
            let hint = "A variable's set is already an invariant, named after the variable.";
            self.report(self.declared_twice(name.span, twin.name.span).with_hint(hint));
            is_new = false;
        }
        match self.in_frame(item, own.scope, Some(symbol), |this| this.statement(item, allowed)) {
            Ok(statement) if is_new => {
                let list = if is_axiom { &mut own.machine.axioms } else { &mut own.machine.invariants };
                list.push(Formula { name, span: item.span, expr: statement.body, trusted: false, needs: Vec::new() });
            }
            unchecked => {
                own.machine.incomplete.get_or_insert_with(|| format!("{} of the machine has errors", allowed.1));
                if let (Err(Unchecked::Blocked(reason)), true) = (unchecked, is_new) {
                    own.machine.claims.push(Claim::new(ClaimKind::Lemma, name, item.span, Err(reason)));
                }
            }
        }
    }

    fn operation(&mut self, item: &Item, own: &mut Assembly<'t>) {
        let is_init = item.keyword.kind == TokenKind::Init;
        let allowed = if is_init { (Sight::State, "`init`") } else { (Sight::Step, "an operation") };
        let (symbol, is_new) = self.label(item, own.scope, &mut own.labels);
        let (checked, primed, outputs) = self.in_frame(item, own.scope, Some(symbol), |this| {
            let checked = this.statement(item, allowed);
            let symbols = this.frame.locals.iter().map(|local| local.symbol);
            let outputs = symbols.filter(|own| this.index.symbol(*own).kind == SymbolKind::Output).collect();
            (checked, std::mem::take(&mut this.frame.primed), outputs)
        });
        let mut operation = Operation { name: self.name(item.name), span: item.span, ..Operation::default() };
        let checked = checked.and_then(|statement| {
            let body = || statement.memberships.iter().chain([&statement.body]);
            let is_fit = own.above.as_ref().is_none_or(|above| body().all(|part| self.keeps_to_own_state(above, part)));
            if is_fit { Ok(statement) } else { Err(Unchecked::HasErrors) }
        });
        if is_new && !is_init {
            let position = checked.is_ok().then_some(own.machine.operations.len());
            let both = checked.as_ref().map(|own| (own.packed_outputs.clone(), own.written_outputs.clone()));
            let (packed_outputs, written_outputs) = both.unwrap_or_default();
            let callee = Callee { symbol, position, outputs, packed_outputs, written_outputs };
            own.operations.insert(self.key(item.name), callee);
        }
        own.machine.lacks_operations |= !is_init && (!is_new || matches!(checked, Err(Unchecked::HasErrors)));
        match checked {
            _ if !is_new => return,
            Err(Unchecked::HasErrors) => return,
            Err(Unchecked::Blocked(reason)) => operation.unsupported = Some(reason),
            Ok(statement) => {
                operation.changed = match is_init {
                    true => (0..own.machine.variables.len()).collect(),
                    false => primed.iter().filter_map(|entity| own.positions.get(entity).copied()).collect(),
                };
                for position in operation.changed.iter().filter(|position| !is_init && **position >= own.included) {
                    self.warn_of_free_branch(&statement.body, &own.machine.variables[*position]);
                }
                let (outputs, unnamed): (_, Vec<_>) = statement.outputs.into_iter().partition(is_named);
                (operation.parameters, operation.outputs) = (statement.parameters, outputs);
                operation.hidden = unnamed.into_iter().map(|own| own.var).collect();
                operation.body = statement.memberships.into_iter().chain([statement.body]).collect();
            }
        }
        if is_init { own.machine.init = Some(operation) } else { own.machine.operations.push(operation) }
    }

    fn start_anywhere(&mut self, machine: &mut Machine, included: usize) {
        let span = machine.name.span;
        if machine.variables.len() > included {
            let message = format!("`{}` has no `init`, so it may start in any state.", machine.name.text);
            self.report(
                Diagnostic::warning(span, "No `init`", message)
                    .with_hint("Add `init:` and a formula about the first state."),
            );
        }
        machine.start_anywhere();
    }
}
