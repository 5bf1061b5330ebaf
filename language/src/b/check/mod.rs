//! Resolves names and infers types, for a machine and all that it links to. It also fills the index of symbols.

mod formula;
mod links;
mod machine;
mod overloading;
mod substitution;

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use overloading::Pending;
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Sort, Term};

use super::component::{self, Component};
use super::declarations::{Declaration, Id, Program, Role, Scope};
use super::syntax::{Formula, Name};
use super::types::{Type, TypeId};
use crate::{Diagnostic, FileId, Loader, Span, Specification, Symbol, SymbolId, SymbolKind, limits};

struct Checker<'a> {
    spec: &'a mut Specification,
    loader: &'a mut dyn Loader,
    program: Program,
    components: FxHashMap<FileId, Option<Component>>,
    /// Each instance, by its file and prefix.
    instances: FxHashMap<(FileId, String), usize>,
    /// The instances whose links are being followed, each with its file.
    open: Vec<(usize, FileId)>,
    /// Links that see or use a file under an outer prefix and their own, where it was not included under them yet.
    early_links: Vec<(Span, FileId, String, String)>,
    /// Sets and constants, which all instances of a machine share, by the places of their names.
    shared: FxHashMap<Span, Id>,
    symbols: FxHashMap<Span, SymbolId>,
    type_names: FxHashSet<Arc<str>>,
    pending: Vec<Pending>,
    mentions_reals: bool,
    here: Here,
}

/// What holds at the place that is being checked.
#[derive(Default)]
struct Here {
    instance: usize,
    names: Scope,
    operations: Scope,
    /// The names that several linked machines give to operations.
    ambiguous: FxHashSet<Arc<str>>,
    /// The constants of a machine that is linked under several prefixes, as they are written without one.
    unprefixed: FxHashSet<Arc<str>>,
    /// Innermost last.
    locals: Vec<(Arc<str>, Id)>,
    /// The conjunct, initialisation or operation that an error breaks.
    item: Span,
    /// The symbol that declarations stand under.
    parent: Option<SymbolId>,
    may_read_state: bool,
    /// Whether `x$0` has a meaning.
    has_before: bool,
}

/// `None` where the root file holds no machine.
pub(super) fn check(spec: &mut Specification, loader: &mut dyn Loader) -> Option<Program> {
    let root = component::read(FileId::ROOT, spec, loader)?;
    let mut checker = Checker::new(spec, loader);
    checker.instantiate(root, String::new(), None);
    checker.check_early_links();
    checker.finish();
    Some(checker.program)
}

/// Checks a formula on its own. The `known` names are the program's first declarations.
pub(super) fn typed(
    spec: &mut Specification,
    known: &IndexMap<Arc<str>, Term>,
    formula: &mut Formula,
    expected: &Sort,
) -> Program {
    let mut loader = |_: &Path| Err(String::new());
    let mut checker = Checker { mentions_reals: true, ..Checker::new(spec, &mut loader) };
    for (text, value) in known {
        let ty = checker.program.types.of_sort(value.sort());
        let id = checker.declare(&mut Name { text: text.clone(), ..Name::default() }, Role::Bound, ty);
        checker.here.names.insert(text.clone(), id);
    }
    let wanted = checker.program.types.of_sort(expected);
    if wanted != TypeId::BOOL {
        checker.value_of_type(formula, wanted);
    } else if checker.infer(formula, true) != TypeId::PREDICATE {
        checker.expect(formula.ty, wanted, formula.span);
    }
    checker.finish();
    checker.program
}

impl<'a> Checker<'a> {
    fn new(spec: &'a mut Specification, loader: &'a mut dyn Loader) -> Self {
        Self {
            spec,
            loader,
            program: Program::default(),
            components: FxHashMap::default(),
            instances: FxHashMap::default(),
            open: Vec::new(),
            early_links: Vec::new(),
            shared: FxHashMap::default(),
            symbols: FxHashMap::default(),
            type_names: FxHashSet::default(),
            pending: Vec::new(),
            mentions_reals: false,
            here: Here::default(),
        }
    }

    fn error(&mut self, diagnostic: Diagnostic) -> TypeId {
        self.spec.diagnostics.push(diagnostic);
        self.give_up()
    }

    /// For a fault that has been reported.
    fn give_up(&mut self) -> TypeId {
        self.program.broken.insert(self.here.item);
        TypeId::INVALID
    }

    fn expect(&mut self, found: TypeId, wanted: TypeId, span: Span) {
        if self.program.types.unify(found, wanted) {
            return;
        }
        let types = &mut self.program.types;
        let message = match types.is_too_large(found) || types.is_too_large(wanted) {
            true => format!("The type of this has more than {} parts.", limits::TYPE_SIZE),
            false if [found, wanted].iter().any(|ty| matches!(types.get(*ty), Type::Unknown)) => {
                "The type of this would have to contain itself.".to_owned()
            }
            false => format!("Expected {}, but this has the type {}.", types.describe(wanted), types.describe(found)),
        };
        self.error(Diagnostic::error(span, "Type mismatch", message));
    }

    fn symbol(&mut self, name: &Name, kind: SymbolKind) -> SymbolId {
        let symbol = Symbol { parent: self.here.parent, ..Symbol::new(name.text.clone(), kind, name.span) };
        *self.symbols.entry(name.span).or_insert_with(|| self.spec.index.declare(symbol))
    }

    /// Makes a declaration, and leaves it to the caller to put it in a scope.
    fn declare(&mut self, name: &mut Name, role: Role, ty: TypeId) -> Id {
        let kind = match role {
            Role::Set | Role::SetParameter => SymbolKind::Type,
            Role::Member(_) => SymbolKind::EnumValue,
            Role::Parameter | Role::Constant => SymbolKind::Constant,
            Role::Variable => SymbolKind::Variable,
            Role::Operation { .. } => SymbolKind::Operation,
            Role::Input => SymbolKind::Parameter,
            Role::Output | Role::Chosen | Role::Local | Role::Bound => SymbolKind::Local,
        };
        let (symbol, instance) = (self.symbol(name, kind), self.here.instance);
        let full = match role {
            Role::Variable | Role::Parameter | Role::Constant | Role::Operation { .. } => {
                format!("{}{}", self.program.instances[instance].prefix, name.text).into()
            }
            _ => name.text.clone(),
        };
        let id = Id(self.program.declarations.len());
        self.program.declarations.push(Declaration { name: full, span: name.span, role, ty, instance, symbol });
        name.declaration = Some(id);
        id
    }

    /// Declares names that are visible in `scope` until the caller shortens `here.locals` again.
    fn declare_locals(&mut self, names: &mut [Name], role: &Role, scope: Span) -> Vec<TypeId> {
        let mut seen = FxHashMap::default();
        if names.len() > limits::TYPE_SIZE / 2 {
            let message = format!("At most {} names can be declared here.", limits::TYPE_SIZE / 2);
            return vec![self.error(Diagnostic::error(scope, "Too many names", message))];
        }
        let declare = |name: &mut Name| {
            if let Some(earlier) = seen.insert(name.text.clone(), name.span) {
                self.error(declared_twice(name, earlier));
            }
            let ty = self.program.types.unknown();
            let id = self.declare(name, role.clone(), ty);
            self.spec.index.symbol_mut(self.program[id].symbol).scope = Some(scope);
            self.here.locals.push((name.text.clone(), id));
            ty
        };
        names.iter_mut().map(declare).collect()
    }

    fn find(&self, name: &str) -> Option<Id> {
        let local = self.here.locals.iter().rfind(|(local, _)| **local == *name);
        local.map(|(_, id)| id).or_else(|| self.here.names.get(name)).copied()
    }

    fn refer(&mut self, name: &mut Name, id: Id, writes: bool) {
        name.declaration = Some(id);
        let symbol = self.program[id].symbol;
        self.refer_to_symbol(name, symbol, writes);
    }

    fn refer_to_symbol(&mut self, name: &Name, symbol: SymbolId, writes: bool) {
        let prefix = name.text.len().saturating_sub(self.spec.index.symbol(symbol).name.len());
        let start = name.span.start.saturating_add(prefix as u32).min(name.span.end);
        self.spec.index.refer(Span { start, ..name.span }, symbol, writes);
    }

    fn finish(&mut self) {
        for position in 0..self.program.declarations.len() {
            let Declaration { role, ty, name, .. } = &self.program.declarations[position];
            if *role == Role::SetParameter && !self.program.arguments.contains_key(&Id(position)) {
                let (ty, name) = (*ty, name.clone());
                let given = self.given_set(&name);
                self.here.item = self.program.declarations[position].span;
                self.expect(ty, given, self.here.item);
                self.program.is_damaged |= self.program.broken.contains(&self.here.item);
            }
        }
        self.settle();
        let has_errors = self.spec.has_errors();
        for Declaration { name, span, role, ty, .. } in &self.program.declarations {
            if matches!(role, Role::Constant | Role::Parameter | Role::Variable) && !self.program.types.is_known(*ty) {
                // A lost conjunct may have given the type, and with it the meaning of `-` and `*`.
                self.program.is_damaged |= has_errors;
                if !has_errors && matches!(self.program.types.get(*ty), Type::Unknown) {
                    let message = format!("Nothing gives `{name}` a type, so it is taken to be an integer.");
                    self.spec.diagnostics.push(Diagnostic::warning(*span, "No type", message));
                }
            }
        }
        self.settle_by_default();
        for Declaration { name, span, role, ty, symbol, .. } in &self.program.declarations {
            let sort = self.program.types.sort(*ty);
            if sort.is_none() && !std::mem::replace(&mut self.program.is_damaged, true) {
                let message = format!("The type of `{name}` has more than {} parts.", limits::TYPE_SIZE);
                self.spec.diagnostics.push(Diagnostic::error(*span, "Type too large", message));
            }
            if !matches!(role, Role::Operation { .. }) {
                self.spec.index.symbol_mut(*symbol).sort = sort;
            }
        }
    }
}

fn declared_twice(name: &Name, earlier: Span) -> Diagnostic {
    Diagnostic::error(name.span, "Name declared twice", format!("`{}` is declared already.", name.text))
        .with_related(earlier, "first declared here")
}
