//! The symbols that every sentence can see: predicates, types, and a machine's parameters and variables.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::setlog::program::Program;
use crate::setlog::syntax::{Place, Tree};
use crate::{Span, Specification, Symbol, SymbolId, SymbolKind};

#[derive(Default)]
pub(super) struct Declarations {
    /// By the predicate's number.
    pub predicates: Vec<SymbolId>,
    pub types: FxHashMap<Arc<str>, SymbolId>,
    machine_variables: FxHashMap<Arc<str>, (SymbolId, SymbolKind)>,
    machine_members: FxHashMap<SymbolId, SymbolKind>,
}

impl Declarations {
    pub fn new(program: &Program, spec: &mut Specification) -> Self {
        let mut this = Self::default();
        for predicate in &program.predicates {
            let mut heads = predicate.clauses.iter().map(|own| (own.span, beside(own.span, own.head.name_place())));
            let (span, name_span) = heads.next().unwrap_or_default();
            let symbol = Symbol::new(predicate.name.clone(), SymbolKind::Definition, name_span);
            let symbol = spec.index.declare(Symbol { span, doc: comment_above(spec, span), ..symbol });
            heads.for_each(|(_, name_span)| spec.index.refer(name_span, symbol, false));
            this.predicates.push(symbol);
        }
        for fact in &program.type_facts {
            if let Some((_, [name, _])) = fact.head.as_call()
                && let Some(text) = name.as_atom()
            {
                let symbol = Symbol::new(text, SymbolKind::Type, beside(fact.span, name.place));
                let symbol = Symbol { span: fact.span, doc: comment_above(spec, fact.span), ..symbol };
                this.types.insert(text.into(), spec.index.declare(symbol));
            }
        }
        for fact in &program.machine_facts {
            if let Some((role, [argument])) = fact.head.as_call() {
                this.machine_fact(program, spec, fact.span, role, argument);
            }
        }
        this
    }

    fn machine_fact(&mut self, program: &Program, spec: &mut Specification, span: Span, role: &str, argument: &Tree) {
        let kind = match role {
            "parameters" => SymbolKind::Constant,
            "variables" => SymbolKind::Variable,
            "axiom" => SymbolKind::Axiom,
            "invariant" => SymbolKind::Invariant,
            "initial" => SymbolKind::Init,
            "operation" => SymbolKind::Operation,
            _ => SymbolKind::Lemma,
        };
        argument.visit_variables(&mut |name, place| {
            let symbol =
                Symbol { doc: comment_above(spec, span), ..Symbol::new(name.clone(), kind, beside(span, place)) };
            self.machine_variables.insert(name.clone(), (spec.index.declare(symbol), kind));
        });
        if let Some(predicate) = argument.as_atom().and_then(|name| program.named(name).next()) {
            let (id, doc) = (self.predicates[predicate.number], comment_above(spec, span));
            let symbol = spec.index.symbol_mut(id);
            (symbol.kind, symbol.doc) = (kind, symbol.doc.take().or(doc));
            spec.index.refer(beside(span, argument.place), id, false);
            self.machine_members.insert(id, kind);
        }
    }

    /// The parameter or state variable that this name stands for in the head of this predicate.
    pub fn machine_variable(&self, predicate: Option<SymbolId>, name: &str) -> Option<SymbolId> {
        let member = self.machine_members.get(&predicate?)?;
        let before = || self.machine_variables.get(name.strip_suffix('_')?);
        let next = || before().filter(|(_, kind)| *kind == SymbolKind::Variable && *member == SymbolKind::Operation);
        self.machine_variables.get(name).or_else(next).map(|(symbol, _)| *symbol)
    }
}

fn beside(sentence: Span, place: Place) -> Span {
    Span::new(sentence.file, place.into_range())
}

/// The `%` lines directly above a sentence.
fn comment_above(spec: &Specification, sentence: Span) -> Option<String> {
    let mut before =
        spec.sources.text(Span { start: 0, end: sentence.start, ..sentence }).trim_end_matches([' ', '\t']);
    let mut lines = Vec::new();
    while let Some(above) = before.strip_suffix("\r\n").or_else(|| before.strip_suffix(['\n', '\r'])) {
        let (rest, line) = above.split_at(above.rfind(['\n', '\r']).map_or(0, |end| end + 1));
        let Some(comment) = line.trim_start().strip_prefix('%') else { break };
        lines.push(comment.trim_start_matches('%').trim());
        before = rest;
    }
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
