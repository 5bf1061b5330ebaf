//! The names that files and machines declare, and finding the one that a formula means.

use setspec_solver::{Sort, Term};

use super::known::{Entity, EntityId, Meaning, Progress, Scope, ScopeId, Source};
use super::{BUILT_INS, Checker};
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Content, Declaration, Item, Pattern};
use crate::sets::uses::Module;
use crate::{Diagnostic, Span, Symbol, SymbolId, SymbolKind, limits};

impl<'t> Checker<'t> {
    /// `scopes` are those of the modules before this one.
    pub(super) fn declare_module(&mut self, module: &'t Module, scopes: &[ScopeId]) -> ScopeId {
        let mut scope = Scope::default();
        for (path, used) in &module.uses {
            let Some(used) = used.map(|used| &self.scopes[scopes[used]]) else {
                scope.lacks_names = true;
                continue;
            };
            scope.lacks_names |= used.lacks_names;
            used.machines.iter().for_each(|(key, own)| scope.machines.entry(key.clone()).or_default().extend(own));
            let clashes = used.names.iter().filter_map(|(key, entity)| {
                Some((*entity, scope.names.insert(key.clone(), *entity).filter(|earlier| earlier != entity)?))
            });
            let mut clashes: Vec<_> = clashes.collect();
            clashes.sort_unstable();
            for (entity, earlier) in clashes {
                let [own, other] = [entity, earlier].map(|entity| self.index.symbol(self.entities[entity].symbol));
                let error = Diagnostic::error(
                    *path,
                    "Declared twice",
                    format!("Two of the used files declare `{}`.", own.name),
                );
                self.report(
                    error.with_related(other.name_span, "one declaration").with_related(own.name_span, "the other"),
                );
                self.entities[entity].progress = Progress::Done(Meaning::Broken);
            }
        }
        self.scopes.push(scope);
        self.declare_items(&module.items, self.scopes.len() - 1)
    }

    pub(super) fn declare_items(&mut self, items: &'t [Item], scope: ScopeId) -> ScopeId {
        for item in items {
            match &item.content {
                Content::Given(names) => names.iter().for_each(|name| {
                    let sort = Sort::Given(self.key(*name).into());
                    self.declare_done(item, *name, SymbolKind::Type, Meaning::Fixed(Term::universe(&sort)), scope);
                }),
                Content::Enum(variants) => {
                    let owner = self.declare(item, item.name, SymbolKind::Type, Source::Item, scope);
                    for (tag, variant) in (0..).zip(variants) {
                        let entity =
                            self.declare(item, variant.name, SymbolKind::EnumValue, Source::Variant(owner, tag), scope);
                        let span = variant.fields.last().map_or(variant.name, |last| variant.name.to(last.span));
                        let symbol = self.index.symbol_mut(self.entities[entity].symbol);
                        (symbol.parent, symbol.span, symbol.doc) = (Some(self.entities[owner].symbol), span, None);
                    }
                }
                Content::Formula(..) if item.keyword.kind == TokenKind::Def => {
                    self.declare(item, item.name, SymbolKind::Definition, Source::Item, scope);
                }
                Content::Declarations(_) if item.keyword.kind == TokenKind::Record => {
                    self.declare(item, item.name, SymbolKind::Type, Source::Item, scope);
                }
                Content::Declarations(groups) if item.keyword.kind != TokenKind::Includes => {
                    groups.iter().for_each(|group| self.declare_members(item, group, scope))
                }
                _ => {}
            }
        }
        scope
    }

    fn declare_members(&mut self, item: &'t Item, group: &'t Declaration, scope: ScopeId) {
        let kind = if item.keyword.kind == TokenKind::Var { SymbolKind::Variable } else { SymbolKind::Constant };
        let mut source = Source::First(group);
        let has_tuples = group.patterns.iter().any(|own| matches!(own, Pattern::Tuple(..)));
        for name in group.names() {
            let entity = self.declare(item, name, kind, source, scope);
            self.index.symbol_mut(self.entities[entity].symbol).declared_in = (!has_tuples).then_some(group.set.span);
            if let Source::First(_) = source {
                source = Source::Sibling(entity, group);
            }
        }
    }

    pub(super) fn declare_done(
        &mut self,
        item: &'t Item,
        name: Span,
        kind: SymbolKind,
        meaning: Meaning,
        scope: ScopeId,
    ) -> EntityId {
        let entity = self.declare(item, name, kind, Source::Item, scope);
        self.finish(entity, meaning);
        entity
    }

    fn declare(
        &mut self,
        item: &'t Item,
        name: Span,
        kind: SymbolKind,
        source: Source<'t>,
        scope: ScopeId,
    ) -> EntityId {
        let (symbol, entity) = (self.declare_symbol(item, name, kind, scope), self.entities.len());
        self.entities.push(Entity { symbol, scope, progress: Progress::Waiting(source), item: Some(item) });
        self.scopes[scope].own.push(entity);
        let key = self.key(name);
        match self.scopes[scope].names.get(&key) {
            Some(earlier) => {
                let symbol = self.entities[*earlier].symbol;
                self.report(self.declared_twice(name, self.index.symbol(symbol).name_span));
                // Both are still checked, but nothing is proved with either meaning.
                self.scopes[scope].names.insert(key, self.entities.len());
                self.entities.push(Entity { symbol, scope, progress: Progress::Done(Meaning::Broken), item: None });
            }
            None if key.is_empty() => {}
            None => drop(self.scopes[scope].names.insert(key, entity)),
        }
        entity
    }

    pub(super) fn declare_symbol(&mut self, item: &Item, name: Span, kind: SymbolKind, scope: ScopeId) -> SymbolId {
        let (parent, scope) = self.scopes[scope].machine.unzip();
        self.index.declare(Symbol {
            span: item.span,
            scope,
            parent,
            doc: item.doc.clone(),
            ..Symbol::new(self.key(name), kind, name)
        })
    }

    pub(super) fn declared_twice(&self, name: Span, earlier: Span) -> Diagnostic {
        Diagnostic::error(name, "Declared twice", format!("The name {} is already taken.", self.quoted(name)))
            .with_related(earlier, "first declared here")
    }

    fn scopes_outwards(&self) -> impl Iterator<Item = &Scope<'t>> {
        std::iter::successors(self.scopes.get(self.frame.scope), |scope| self.scopes.get(scope.outer?))
    }

    pub(super) fn find(&self, key: &str) -> Option<EntityId> {
        self.scopes_outwards().find_map(|scope| scope.names.get(key).copied())
    }

    /// What the entity means, which is worked out now if it has not been. `place` is where it is needed.
    pub(super) fn meaning(&mut self, entity: EntityId, place: Span) -> Meaning {
        let (title, message) = match self.entities[entity].progress {
            Progress::Done(ref meaning) => return meaning.clone(),
            Progress::Waiting(source)
                if self.waiting < limits::DEPTH
                    && let Some(item) = self.entities[entity].item =>
            {
                self.entities[entity].progress = Progress::Running;
                self.waiting += 1;
                let meaning = crate::limits::with_deep_stack(|| self.work_out(entity, item, source));
                self.waiting -= 1;
                self.finish(entity, meaning.clone());
                return meaning;
            }
            Progress::Waiting(..) => {
                ("Formula too large", format!("More than {} definitions rest one on another here.", limits::DEPTH))
            }
            Progress::Running => {
                ("Recursive definition", format!("{} is defined in terms of itself.", self.quoted(place)))
            }
        };
        self.fail(Diagnostic::error(place, title, message));
        Meaning::Broken
    }

    pub(super) fn finish(&mut self, entity: EntityId, meaning: Meaning) {
        let symbol = self.index.symbol_mut(self.entities[entity].symbol);
        symbol.sort = match &meaning {
            Meaning::Broken => symbol.sort.take(),
            Meaning::Fixed(term) => Some(term.sort().clone()),
            Meaning::Constructor(sort, _) => Some(sort.clone()),
            Meaning::Definition(definition) => Some(definition.body.sort().clone()),
            Meaning::Generic(generic) => Some(generic.signature.body.sort().clone()),
            Meaning::Record(set) => Some(set.sort().clone()),
            Meaning::Copy(_) => None,
            Meaning::Member(member) => Some(member.variable.before.var.sort().clone()),
        };
        self.entities[entity].progress = Progress::Done(meaning);
    }

    pub(super) fn unknown_name(&mut self, name: Span) {
        let key = self.key(name);
        if self.scopes_outwards().any(|scope| scope.lacks_names) {
            self.frame.blocker.get_or_insert_with(|| key.into());
            return;
        }
        let mut error = Diagnostic::error(name, "Unknown name", format!("Nothing is named {}.", self.quoted(name)));
        if let Some(ours) = spelling_elsewhere(&key) {
            let of_pair = if key == "first" { " The first part of a pair is `fst`." } else { "" };
            error = error.with_hint(format!("Here it is written `{ours}`.{of_pair}")).with_replacement(ours);
        } else if let Some(ours) = form_elsewhere(&key) {
            error = error.with_hint(format!("Here it is written `{ours}`."));
        } else if self.diagnostics.len() < SUGGESTIONS && !self.frame.is_guessed {
            let declared = self.frame.visible.keys().chain(self.scopes_outwards().flat_map(|scope| scope.names.keys()));
            let words =
                BUILT_INS.iter().map(|own| own.name).chain(["Int", "Nat", "Bool", "true", "false", "forall", "exists"]);
            error = error.with_suggestion(&key, declared.map(|name| &**name).chain(words.map(|word| -> &str { word })));
        }
        self.fail(error);
    }
}

/// A suggestion looks at every name in scope, so only the first errors get one.
const SUGGESTIONS: usize = 50;

/// Our word for one of B, Z or TLA+.
fn spelling_elsewhere(name: &str) -> Option<&'static str> {
    Some(match name {
        "NAT" | "NATURAL" => "Nat",
        "NAT1" | "NATURAL1" => "(1.._)",
        "INT" | "INTEGER" | "Integer" => "Int",
        "BOOL" | "Boolean" => "Bool",
        "TRUE" | "btrue" => "true",
        "FALSE" | "bfalse" => "false",
        "POW" | "FIN" | "ℙ" | "𝔽" => "Set",
        "SUBSET" => "Set",
        "BOOLEAN" => "Bool",
        "size" | "Len" | "len" | "length" | "Cardinality" => "card",
        "seq" => "Seq",
        "first" | "Head" => "head",
        "Tail" => "tail",
        "reverse" | "Reverse" => "rev",
        "prj1" => "fst",
        "prj2" | "second" => "snd",
        "closure1" => "closure",
        "bigcup" => "union",
        "bigcap" => "inter",
        "DOMAIN" => "dom",
        _ => return None,
    })
}

/// Our form for a word of theirs that cannot simply be replaced.
fn form_elsewhere(name: &str) -> Option<&'static str> {
    Some(match name {
        "SIGMA" => "sum(e for x: D | P)",
        "PI" => "product(e for x: D | P)",
        "UNION" => "union({e for x: D | P})",
        "INTER" => "inter({e for x: D | P})",
        "Append" | "append" => "s ^ [x]",
        "SubSeq" => "drop(take(s, last), first - 1)",
        "seq1" => "Seq(D) \\ {[]}",
        "iseq" => "{s: Seq(D) | card(ran(s)) = card(s)}",
        "struct" => "record Name = {field: D}",
        "rec" => "Name(field: e)",
        "lambda" | "λ" => "{x |-> e for x: D}",
        _ => return None,
    })
}
