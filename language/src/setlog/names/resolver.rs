//! Finds what each name in a sentence means. A bound variable is marked with its binder, here and nowhere else.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::declarations::Declarations;
use crate::setlog::builtins::Builtin;
use crate::setlog::program::{Clause, Program};
use crate::setlog::scenario::{Scenario, Step};
use crate::setlog::syntax::{Mistake, Place, Syntax, Tree};
use crate::{Diagnostic, Name, Span, Specification, Symbol, SymbolId, SymbolKind};

/// A variable of a whole sentence, as opposed to one that a quantifier binds.
pub(in crate::setlog) struct FreeVariable {
    /// At its first occurrence.
    pub name: Name,
    /// `None` for a name of the machine that a scenario gives a value without writing it.
    pub symbol: Option<SymbolId>,
    pub(super) uses: usize,
    /// How many of the uses stand under a `neg`.
    pub(super) negated_uses: usize,
}

pub(super) struct Resolver<'c> {
    pub program: &'c Program,
    pub declarations: &'c Declarations,
    pub spec: &'c mut Specification,
    sentence: Span,
    pub parent: Option<SymbolId>,
    pub free: Vec<FreeVariable>,
    /// Positions in `free`.
    positions: FxHashMap<Arc<str>, usize>,
    /// Innermost last.
    bound: Vec<(Arc<str>, SymbolId)>,
    scenario_names: Vec<Name>,
    is_in_head: bool,
    negations: usize,
    has_anonymous_variable: bool,
    has_errors: bool,
    /// The uses of `=` and `neq` on arithmetic, and the variables that `size` counts.
    pub unevaluated: Vec<&'c Tree>,
    pub counted: Vec<&'c Arc<str>>,
}

impl<'c> Resolver<'c> {
    pub fn new(
        program: &'c Program,
        declarations: &'c Declarations,
        spec: &'c mut Specification,
        sentence: Span,
        parent: Option<SymbolId>,
    ) -> Self {
        Self {
            program,
            declarations,
            spec,
            sentence,
            parent,
            free: Vec::new(),
            positions: FxHashMap::default(),
            bound: Vec::new(),
            scenario_names: Vec::new(),
            is_in_head: false,
            negations: 0,
            has_anonymous_variable: false,
            has_errors: false,
            unevaluated: Vec::new(),
            counted: Vec::new(),
        }
    }

    pub fn span(&self, place: Place) -> Span {
        Span::new(self.sentence.file, place.into_range())
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.has_errors |= diagnostic.is_error();
        self.spec.diagnostics.push(diagnostic);
    }

    /// Whether it is a plain definition; `None` if it has errors.
    pub fn clause(mut self, clause: &'c Clause) -> Option<bool> {
        self.is_in_head = true;
        clause.head.children().for_each(|parameter| self.term(parameter));
        (self.is_in_head, self.has_anonymous_variable) = (false, false);
        let parameters = self.free.len();
        let has_plain_head = clause.head.children().all(|parameter| parameter.as_variable().is_some())
            && self.free.iter().all(|variable| variable.uses == 1);
        clause.body.iter().for_each(|body| self.formula(body));
        self.warn_of_unevaluated();
        self.warn_of_existentials(clause, parameters);
        (!self.has_errors).then_some(has_plain_head && self.free.len() == parameters && !self.has_anonymous_variable)
    }

    fn formula(&mut self, tree: &'c Tree) {
        let Syntax::Call { name, args, .. } = &tree.syntax else {
            if tree.as_variable().is_none() {
                self.report(Diagnostic::error(
                    self.span(tree.place),
                    "Not a formula",
                    "A value stands where a formula must.",
                ));
            }
            return self.term(tree);
        };
        match (self.program.meaning(name, args.len()), &**name, args.as_slice()) {
            (Some(Builtin::Control), "let", [locals, formulas @ ..]) => {
                self.binding(tree, [locals], |this| formulas.iter().for_each(|formula| this.formula(formula)));
            }
            (Some(Builtin::Control), "foreach" | "nforeach" | "forall" | "exists" | "nexists", [ranges, more @ ..]) => {
                self.over_ranges(tree, ranges.one_or_many(), &mut |this| match more {
                    [locals, formula, definitions] => {
                        this.binding(tree, [locals], |this| {
                            [formula, definitions].into_iter().for_each(|own| this.formula(own))
                        });
                    }
                    _ => more.iter().for_each(|formula| this.formula(formula)),
                });
            }
            (Some(Builtin::Control), "delay", [goal, condition]) => {
                self.formula(goal);
                self.term(condition);
            }
            (Some(Builtin::Control), "bool", [value, goal]) => {
                self.term(value);
                self.formula(goal);
            }
            (Some(Builtin::Control), ">>", _) => self.scenario(tree),
            (Some(Builtin::Control), ..) => {
                let is_negation = usize::from(&**name == "neg");
                self.negations += is_negation;
                args.iter().for_each(|arg| self.formula(arg));
                self.negations -= is_negation;
            }
            (Some(Builtin::Declaration), _, [variables, declared]) => {
                self.term(variables);
                self.declared_type(declared);
            }
            (meaning, ..) => {
                self.look_at_call(tree, meaning.as_ref());
                args.iter().for_each(|arg| self.term(arg));
            }
        }
    }

    fn scenario(&mut self, chain: &'c Tree) {
        let Scenario { parameters, variables, steps } = match Scenario::new(self.program, chain) {
            Ok(scenario) => scenario,
            Err(Mistake { place, message }) => {
                return self.report(Diagnostic::error(self.span(place), "Wrong scenario", message));
            }
        };
        for Step { call, predicate, arguments } in steps {
            if let Some(call) = call.filter(|call| call.as_call().is_some_and(|(name, _)| name == &*predicate.name)) {
                self.spec.index.refer(
                    self.span(call.name_place()),
                    self.declarations.predicates[predicate.number],
                    false,
                );
            }
            arguments.into_iter().filter_map(|(_, value)| value).for_each(|value| self.term(value));
        }
        let span = self.span(chain.name_place());
        self.scenario_names.extend(parameters.into_iter().chain(variables).map(|name| Name::new(name, span)));
    }

    /// The goal's variables, and then those that only its scenarios give values; `None` if it has errors.
    pub fn goal(mut self, formula: &'c Tree) -> Option<Vec<FreeVariable>> {
        self.formula(formula);
        self.warn_of_unevaluated();
        for name in self.scenario_names {
            if self.positions.insert(name.text.clone(), 0).is_none() {
                self.free.push(FreeVariable { name, symbol: None, uses: 0, negated_uses: 0 });
            }
        }
        (!self.has_errors).then_some(self.free)
    }

    /// Each range may use the variables of those before it. A bare variable is a range too.
    fn over_ranges(&mut self, binder: &Tree, ranges: &'c [Tree], inner: &mut dyn FnMut(&mut Self)) {
        let outer = self.bound.len();
        for range in ranges {
            let (pattern, domain) = range.as_range().map_or((range, None), |(pattern, domain)| (pattern, Some(domain)));
            domain.into_iter().for_each(|domain| self.term(domain));
            self.bind(binder, pattern);
        }
        inner(self);
        self.bound.truncate(outer);
    }

    fn binding(&mut self, binder: &Tree, names: impl IntoIterator<Item = &'c Tree>, inner: impl FnOnce(&mut Self)) {
        let outer = self.bound.len();
        names.into_iter().for_each(|names| self.bind(binder, names));
        inner(self);
        self.bound.truncate(outer);
    }

    fn bind(&mut self, binder: &Tree, names: &Tree) {
        let outer = self.bound.len();
        names.visit(&mut |part| {
            let Some(name) = part.as_variable() else { return };
            if self.bound[outer..].iter().any(|(bound, _)| bound == name) {
                return self.variable(name, part);
            }
            part.binder.set(Some(part.place.start));
            if &**name != "_" {
                let symbol = Symbol::new(name.clone(), SymbolKind::Local, self.span(part.place));
                let symbol = Symbol { scope: Some(self.span(binder.place)), parent: self.parent, ..symbol };
                self.bound.push((name.clone(), self.spec.index.declare(symbol)));
            }
        });
    }

    fn term(&mut self, tree: &'c Tree) {
        self.look_at_term(tree);
        match (&tree.syntax, tree.as_call().unwrap_or_default()) {
            (Syntax::Variable(name), _) => self.variable(name, tree),
            (Syntax::Braces(_), _) if let Some((variable, condition)) = tree.as_comprehension() => {
                self.binding(tree, [variable], |this| this.formula(condition));
            }
            (_, ("ris", [range, more @ ..])) if (1..=4).contains(&more.len()) => {
                let (locals, more) = more.split_at(usize::from(more[0].as_list().is_some()));
                self.over_ranges(tree, std::slice::from_ref(range), &mut |this| {
                    this.binding(tree, locals, |this| {
                        for (position, part) in more.iter().enumerate() {
                            if position == 1 { this.term(part) } else { this.formula(part) }
                        }
                    });
                });
            }
            _ => tree.children().for_each(|child| self.term(child)),
        }
    }

    fn variable(&mut self, name: &Arc<str>, occurrence: &Tree) {
        let span = self.span(occurrence.place);
        if &**name == "_" {
            self.has_anonymous_variable = true;
            return;
        }
        if let Some((_, symbol)) = self.bound.iter().rfind(|(bound, _)| bound == name) {
            occurrence.binder.set(Some(self.spec.index.symbol(*symbol).name_span.start as usize));
            return self.spec.index.refer(span, *symbol, false);
        }
        let position = *self.positions.entry(name.clone()).or_insert(self.free.len());
        let is_new = position == self.free.len();
        let shared =
            (is_new && self.is_in_head).then(|| self.declarations.machine_variable(self.parent, name)).flatten();
        if is_new {
            let kind = if self.is_in_head { SymbolKind::Parameter } else { SymbolKind::Local };
            let own =
                || Symbol { scope: Some(self.sentence), parent: self.parent, ..Symbol::new(name.clone(), kind, span) };
            let symbol = Some(shared.unwrap_or_else(|| self.spec.index.declare(own())));
            self.free.push(FreeVariable { name: Name::new(name.clone(), span), symbol, uses: 0, negated_uses: 0 });
        }
        let variable = &mut self.free[position];
        variable.uses += 1;
        variable.negated_uses += usize::from(self.negations > 0);
        if let Some(symbol) = variable.symbol.filter(|_| !is_new || shared.is_some()) {
            // The `_` that marks a next value is no part of the name.
            let writes = self.spec.index.symbol(symbol).name != *name;
            self.spec.index.refer(Span { end: span.end - u32::from(writes), ..span }, symbol, writes);
        }
    }
}
