//! Gathers a machine's members.

use rustc_hash::FxHashMap;

use super::Checker;
use super::frame::Unchecked;
use super::items::Labels;
use super::known::{EntityId, Meaning, Scope, ScopeId, Sight};
use super::lower::is_whole_type;
use super::scenario::Operations;
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Content, Item};
use crate::{Claim, ClaimKind, Diagnostic, Expr, Formula, Machine, Name, Operation, SymbolId, SymbolKind};

/// A machine while its members are checked.
struct Assembly<'t> {
    machine: Machine,
    scope: ScopeId,
    labels: Labels<'t>,
    /// Each variable's position in the machine.
    positions: FxHashMap<EntityId, usize>,
    operations: Operations<'t>,
}

impl<'t> Checker<'t> {
    pub(super) fn machine(&mut self, item: &Item, members: &'t [Item], symbol: SymbolId, outer: ScopeId) -> Machine {
        let inside = if item.span.end > item.reach.end { item.span } else { item.reach };
        let scope = self
            .declare_items(members, Scope { outer: Some(outer), machine: Some((symbol, inside)), ..Scope::default() });
        self.work_out_all(scope);
        let machine = Machine { name: self.name(item.name), span: item.span, ..Machine::default() };
        let mut own = Assembly {
            machine,
            scope,
            labels: Labels::default(),
            positions: FxHashMap::default(),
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
        for member in members {
            if let Content::Scenario(lines) = &member.content {
                let label = self.label(member, scope, &mut own.labels);
                let before = own.machine.scenarios.len();
                self.add_scenario(member, lines, label, scope, &own.operations, &mut own.machine);
                own.machine.lacks_scenarios |= own.machine.scenarios.len() == before;
            }
        }
        if !own.labels.contains_key("init") {
            self.start_anywhere(&mut own.machine);
        }
        own.machine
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
            let formula = is_narrow.then(|| {
                let expr =
                    self.comparison(&Expr::leaf(member.variable.before.term(), name.span), TokenKind::In, &member.set);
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
        let (checked, primed) = self.in_frame(item, own.scope, Some(symbol), |this| {
            (this.statement(item, allowed), std::mem::take(&mut this.frame.primed))
        });
        let mut operation = Operation { name: self.name(item.name), span: item.span, ..Operation::default() };
        if is_new && !is_init {
            let position = checked.is_ok().then_some(own.machine.operations.len());
            own.operations.insert(self.key(item.name), (symbol, position));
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
                for position in operation.changed.iter().filter(|_| !is_init) {
                    self.warn_of_free_branch(&statement.body, &own.machine.variables[*position]);
                }
                operation.parameters = statement.parameters;
                operation.body = statement.memberships.into_iter().chain([statement.body]).collect();
            }
        }
        if is_init { own.machine.init = Some(operation) } else { own.machine.operations.push(operation) }
    }

    fn start_anywhere(&mut self, machine: &mut Machine) {
        let span = machine.name.span;
        if !machine.variables.is_empty() {
            let message = format!("`{}` has no `init`, so it may start in any state.", machine.name.text);
            self.report(
                Diagnostic::warning(span, "No `init`", message)
                    .with_hint("Add `init:` and a formula about the first state."),
            );
        }
        machine.start_anywhere();
    }
}
