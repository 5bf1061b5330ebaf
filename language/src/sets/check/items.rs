//! The items that have results, and the parts that they share.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use setspec_solver::Term;

use super::Checker;
use super::draft::Draft;
use super::frame::{Binding, Unchecked};
use super::includes::conjuncts;
use super::known::{Group, MachineEntry, Packed, ScopeId, Sight};
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Content, Declaration, Item, Node};
use crate::sets::uses::Module;
use crate::types::Ty;
use crate::{Claim, ClaimKind, Diagnostic, Expr, Machine, Span, SymbolId, SymbolKind, Variable};

/// The names of results, which are apart from the names in formulas.
pub(super) type Labels<'t> = FxHashMap<Cow<'t, str>, Span>;

/// A checked `name(parameters): P`.
pub(super) struct Statement {
    pub parameters: Vec<Variable>,
    pub outputs: Vec<Variable>,
    pub packed_outputs: Packed,
    pub written_outputs: Vec<Term>,
    pub memberships: Vec<Expr>,
    pub body: Expr,
}

impl<'t> Checker<'t> {
    pub(super) fn module(&mut self, module: &'t Module, scope: ScopeId) -> (Vec<Claim>, Vec<Machine>) {
        self.work_out_all(scope);
        let (mut claims, mut machines, mut labels) = (Vec::new(), Vec::new(), Labels::default());
        for item in &module.items {
            match (&item.content, item.keyword.kind) {
                (Content::Machine(..), _) => {
                    let ((symbol, is_new), position) = (self.label(item, scope, &mut labels), self.machines.len());
                    self.machines.push(MachineEntry { item, symbol, outer: scope, is_started: false, checked: None });
                    // It hides any of that name in a used file.
                    if let Some(key) = is_new.then(|| self.key(item.name)) {
                        self.scopes[scope].machines.insert(key, [position].into());
                    }
                    machines.push((position, is_new));
                }
                (Content::Formula(..), TokenKind::Lemma | TokenKind::Find) => {
                    claims.extend(self.claim(item, scope, &mut labels))
                }
                _ => {}
            }
        }
        let checked =
            machines.into_iter().filter_map(|(position, is_new)| self.checked_machine(position).filter(|_| is_new));
        (claims, checked.map(|own| own.machine.clone()).collect())
    }

    /// Checks what the scope declares, whether or not anything uses it.
    pub(super) fn work_out_all(&mut self, scope: ScopeId) {
        for entity in self.scopes[scope].own.clone() {
            self.meaning(entity, Span::default());
        }
    }

    /// Declares an item's name, and says whether it is fit to name a result.
    pub(super) fn label(&mut self, item: &Item, scope: ScopeId, labels: &mut Labels<'t>) -> (SymbolId, bool) {
        let kind = match item.keyword.kind {
            TokenKind::Machine => SymbolKind::Machine,
            TokenKind::Lemma => SymbolKind::Lemma,
            TokenKind::Find => SymbolKind::Find,
            TokenKind::Axiom => SymbolKind::Axiom,
            TokenKind::Invariant => SymbolKind::Invariant,
            TokenKind::Init => SymbolKind::Init,
            TokenKind::Simulate => SymbolKind::Scenario,
            _ => SymbolKind::Operation,
        };
        let key = if kind == SymbolKind::Init { "init".into() } else { self.key(item.name) };
        let is_new = !key.is_empty() && {
            let first = *labels.entry(key).or_insert(item.name);
            if first != item.name {
                self.report(self.declared_twice(item.name, first));
            }
            first == item.name
        };
        (self.declare_symbol(item, item.name, kind, scope), is_new)
    }

    pub(super) fn claim(&mut self, item: &Item, scope: ScopeId, labels: &mut Labels<'t>) -> Option<Claim> {
        let (kind, place) = if item.keyword.kind == TokenKind::Find {
            (ClaimKind::Find, "a find")
        } else {
            (ClaimKind::Lemma, "a lemma")
        };
        let (symbol, is_new) = self.label(item, scope, labels);
        let checked = self.in_frame(item, scope, Some(symbol), |this| this.statement(item, (Sight::State, place)));
        let claim = |body| Claim::new(kind, self.name(item.name), item.span, body);
        match checked {
            _ if !is_new => None,
            Ok(own) => {
                let variables = own.parameters.into_iter().filter(is_named).collect();
                Some(Claim { variables, hypotheses: own.memberships, ..claim(Ok(own.body)) })
            }
            Err(Unchecked::Blocked(reason)) => Some(claim(Err(reason))),
            Err(Unchecked::HasErrors) => None,
        }
    }

    pub(super) fn statement(&mut self, item: &Item, allowed: (Sight, &'static str)) -> Result<Statement, Unchecked> {
        let Content::Formula(header, body) = &item.content else { return Err(Unchecked::HasErrors) };
        let is_operation = item.keyword.kind == TokenKind::Op;
        self.frame.allowed = allowed;
        let (inputs, mut sets) = self.bind_parameters(item, &header.parameters);
        let binding = Binding { kind: SymbolKind::Output, until: item.reach.end, is_placeholder: false };
        let (outputs, output_sets) = self.bind_all(&header.outputs, binding, 0);
        sets.extend(output_sets);
        [&header.parameters, &header.outputs].into_iter().for_each(|own| self.warn_of_hidden_members(own));
        if is_operation {
            self.frame.call_places = conjuncts(body);
        }
        let body = self.predicate(body);
        self.settle()?;
        let (parameters, parts) =
            if is_operation { self.packed(&inputs)? } else { (self.variables(&inputs), Vec::new()) };
        let sets = self.ranges(sets)?;
        let memberships = self.memberships(&[inputs, outputs.clone()].concat(), sets)?;
        Ok(Statement {
            parameters,
            outputs: self.variables(&outputs),
            packed_outputs: self.packed(&outputs)?,
            written_outputs: outputs
                .iter()
                .flatten()
                .map(|own| Ok(self.pattern_term(own)?.term().clone()))
                .collect::<Result<_, _>>()?,
            memberships: memberships.iter().map(|own| own.substitute(&parts)).collect(),
            body: self.lower(body)?.substitute(&parts),
        })
    }

    pub(super) fn predicate(&mut self, node: &Node) -> Draft {
        self.infer_as(node, &Ty::BOOL, self.frame.allowed.1)
    }

    pub(super) fn bind_parameters(&mut self, item: &Item, parameters: &[Declaration]) -> (Vec<Group>, Vec<Draft>) {
        let is_placeholder = item.keyword.kind == TokenKind::Def;
        self.bind_all(parameters, Binding { kind: SymbolKind::Parameter, until: item.reach.end, is_placeholder }, 0)
    }

    /// A counterexample would show two values under one name.
    fn warn_of_hidden_members(&mut self, parameters: &[Declaration]) {
        for name in parameters.iter().flat_map(Declaration::names) {
            let hidden = self.find(&self.key(name)).map(|entity| self.index.symbol(self.entities[entity].symbol));
            if let Some(hidden) =
                hidden.filter(|hidden| matches!(hidden.kind, SymbolKind::Constant | SymbolKind::Variable))
            {
                let message =
                    format!("This parameter hides the machine's {}, which cannot be used here.", self.quoted(name));
                self.report(
                    Diagnostic::warning(name, "Hidden name", message).with_related(hidden.name_span, "declared here"),
                );
            }
        }
    }
}

pub(super) fn is_named(variable: &Variable) -> bool {
    &*variable.name.text != "_"
}
