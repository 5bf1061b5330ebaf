//! Resolves names and infers types. It also fills the index of symbols.
//!
//! Each machine is checked once, alone, into a [`Unit`] (`unit`). A link copies the unit's instances and declarations
//! (`instances`), and at the end each instance gets a renamed copy of its unit's text (`renaming`).

mod formula;
mod hiding;
mod instances;
mod links;
mod open;
mod operations;
mod overloading;
mod refinement;
mod renaming;
mod sets;
mod substitution;
mod unit;
mod values;

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use open::{Identities, Pending};
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Sort, Term};

use super::component::{self, Pastings};
use super::declarations::{Declaration, Development, Id, Program, ROOT, Role, Scope};
use super::printing;
use super::syntax::{Formula, Name};
use crate::types::{Ty, Types};
use crate::{Diagnostic, FileId, Loader, Span, Specification, Symbol, SymbolId, SymbolKind, limits};

/// A machine that has been checked. Its names are identities, and its types are closed.
struct Unit {
    development: Development,
    exports: Exports,
    symbol: SymbolId,
    mentions_reals: bool,
}

/// What a machine that links to this one may use.
#[derive(Default)]
struct Exports {
    names: Scope,
    operations: Scope,
    /// The sets and constants of the machines that it sees, for a refinement that does not say SEES again.
    seen: Scope,
    /// Those of the machine at the top of its chain of refinements.
    parameters: Vec<Id>,
}

/// The level above the machine that is being checked.
struct Above {
    unit: Rc<Unit>,
    /// What it exports, as declarations of this machine's development.
    exports: Exports,
    /// Its name in the REFINES clause.
    name: Name,
}

struct Checker<'a> {
    spec: &'a mut Specification,
    loader: &'a mut dyn Loader,
    /// `None` for a file that holds no machine.
    units: FxHashMap<FileId, Option<Rc<Unit>>>,
    /// The files whose links are being followed.
    open: Vec<FileId>,
    /// The link in the root file that is being followed.
    site: Span,
    sites: FxHashMap<FileId, Span>,
    /// How many instances and declarations links have copied.
    copied: usize,
    types: Types,
    type_names: FxHashSet<Arc<str>>,
    symbols: FxHashMap<Span, SymbolId>,
    /// The names of the operations with a parameter or an output whose type nothing decides.
    untyped: FxHashSet<Span>,
    broken: FxHashSet<Span>,
    is_damaged: bool,
    /// That of the machine that is being checked.
    development: Development,
    here: Here,
}

/// What holds in the machine, and at the place, that is being checked.
#[derive(Default)]
struct Here {
    identities: Identities,
    pastings: Pastings,
    mentions_reals: bool,
    exports: Exports,
    names: Scope,
    operations: Scope,
    included_operations: FxHashSet<Id>,
    /// The names that several linked machines give to operations.
    ambiguous: FxHashSet<Arc<str>>,
    /// The constants of a machine that is linked under several prefixes, as they are written without one.
    unprefixed: FxHashSet<Arc<str>>,
    pending: Vec<Pending>,
    /// Innermost last.
    locals: Vec<(Arc<str>, Id)>,
    /// The conjunct, initialisation or operation that an error breaks.
    item: Span,
    /// The symbol that declarations stand under.
    parent: Option<SymbolId>,
    may_read_state: bool,
    /// Whether the variables of the level above can be named here.
    may_read_above: bool,
    above: Option<Rc<Above>>,
    /// See [`super::declarations::Text`].
    repeated: Vec<(Id, Id)>,
    refined: FxHashMap<Arc<str>, Vec<Arc<str>>>,
    /// Each call of a local operation: the item that it stands in, and the callee.
    local_calls: Vec<(Span, Name)>,
    /// Where `x$0` has a meaning, how many of the locals were visible before the substitution.
    locals_before: Option<usize>,
}

/// Also gives, for each linked file, the link in the root file that leads to it.
pub(super) fn check(spec: &mut Specification, loader: &mut dyn Loader) -> (Program, FxHashMap<FileId, Span>) {
    let Some(root) = component::read(FileId::ROOT, spec, loader) else { return Default::default() };
    let mut checker = Checker::new(spec, loader);
    let mut development = checker.elaborate(root).development;
    for position in 1..development.instances.len() {
        let (file, site) = (development.instances[position].file, development.instances[position].site);
        if let Some(Some(unit)) = checker.units.get(&file).filter(|_| !checker.is_damaged)
            && let Err(cause) = renaming::instantiate(&unit.development, &mut development, position, &checker.types)
        {
            checker.refuse(site.unwrap_or_default(), cause);
        }
    }
    let Checker { types, broken, is_damaged, sites, .. } = checker;
    (Program { development, types, broken, is_damaged }, sites)
}

/// Checks a formula on its own. The `known` names are the program's first declarations.
pub(super) fn typed(
    spec: &mut Specification,
    known: &IndexMap<Arc<str>, Term>,
    formula: &mut Formula,
    expected: &Sort,
) -> Program {
    let mut loader = |_: &Path| Err(String::new());
    let mut checker = Checker::new(spec, &mut loader);
    checker.here.mentions_reals = true;
    for (text, value) in known {
        let ty = Ty::Known(value.sort().clone());
        let id = checker.declare(&mut Name { text: text.clone(), ..Name::default() }, Role::Bound, ty);
        checker.here.names.insert(text.clone(), id);
    }
    let wanted = Ty::Known(expected.clone());
    if wanted != Ty::BOOL {
        checker.value_of_type(formula, &wanted);
    } else if checker.infer(formula, true) != Ty::Predicate {
        checker.expect(&formula.ty, &wanted, formula.span);
    }
    checker.finish();
    Program { development: checker.development, types: checker.types, ..Program::default() }
}

impl<'a> Checker<'a> {
    fn new(spec: &'a mut Specification, loader: &'a mut dyn Loader) -> Self {
        Self {
            spec,
            loader,
            units: FxHashMap::default(),
            open: Vec::new(),
            site: Span::default(),
            sites: FxHashMap::default(),
            copied: 0,
            types: Types::default(),
            type_names: FxHashSet::default(),
            symbols: FxHashMap::default(),
            untyped: FxHashSet::default(),
            broken: FxHashSet::default(),
            is_damaged: false,
            development: Development::default(),
            here: Here::default(),
        }
    }

    fn error(&mut self, diagnostic: Diagnostic) -> Ty {
        self.spec.diagnostics.push(diagnostic);
        self.give_up()
    }

    /// For a fault that has been reported.
    fn give_up(&mut self) -> Ty {
        self.broken.insert(self.here.item);
        Ty::Error
    }

    /// In B's notation, with `?` for what is not known yet.
    fn describe(&self, ty: &Ty) -> String {
        self.types
            .sketch(ty, "?")
            .map_or_else(|| "a very large type".to_owned(), |sort| format!("`{}`", printing::sort(&sort)))
    }

    fn expect(&mut self, found: &Ty, wanted: &Ty, span: Span) {
        if *found == Ty::Error || *wanted == Ty::Error || self.types.unify(found, wanted) {
            return;
        }
        let message = match [found, wanted] {
            both if !both.iter().all(|ty| self.types.is_within_limit(ty)) => {
                format!("The type of this has more than {} parts.", limits::TYPE_SIZE)
            }
            both if both.iter().any(|ty| self.types.is_unknown(ty)) => {
                "The type of this would have to contain itself.".to_owned()
            }
            _ => format!("Expected {}, but this has the type {}.", self.describe(wanted), self.describe(found)),
        };
        self.error(Diagnostic::error(span, "Type mismatch", message));
    }

    fn symbol(&mut self, name: &Name, kind: SymbolKind) -> SymbolId {
        let symbol = Symbol { parent: self.here.parent, ..Symbol::new(name.text.clone(), kind, name.span) };
        *self.symbols.entry(name.span).or_insert_with(|| self.spec.index.declare(symbol))
    }

    /// Makes a declaration, and leaves it to the caller to put it in a scope.
    fn declare(&mut self, name: &mut Name, role: Role, ty: Ty) -> Id {
        let kind = match role {
            Role::Set | Role::SetParameter => SymbolKind::Type,
            Role::Member(_) | Role::Free => SymbolKind::EnumValue,
            Role::Parameter | Role::Constant => SymbolKind::Constant,
            Role::Variable => SymbolKind::Variable,
            Role::Operation { .. } => SymbolKind::Operation,
            Role::Input => SymbolKind::Parameter,
            Role::Output | Role::Chosen | Role::Local | Role::Bound => SymbolKind::Local,
        };
        let (symbol, text, span) = (self.symbol(name, kind), name.text.clone(), name.span);
        let (is_shared, is_concrete, former_sort) = Default::default();
        let declaration =
            Declaration { name: text, span, role, ty, instance: ROOT, symbol, is_shared, is_concrete, former_sort };
        let id = self.development.declare(declaration);
        name.declaration = Some(id);
        id
    }

    /// Declares names that are visible in `scope` until the caller shortens `here.locals` again.
    fn declare_locals(&mut self, names: &mut [Name], role: &Role, scope: Span) -> Vec<Ty> {
        let mut seen = FxHashMap::default();
        if names.len() > limits::TYPE_SIZE / 2 {
            let message = format!("At most {} names can be declared here.", limits::TYPE_SIZE / 2);
            return vec![self.error(Diagnostic::error(scope, "Too many names", message))];
        }
        let declare = |name: &mut Name| {
            if let Some(earlier) = seen.insert(name.text.clone(), name.span) {
                self.error(declared_twice(name, earlier));
            }
            let ty = self.types.fresh();
            let id = self.declare(name, role.clone(), ty.clone());
            self.spec.index.symbol_mut(self.development[id].symbol).scope = Some(scope);
            self.here.locals.push((name.text.clone(), id));
            ty
        };
        names.iter_mut().map(declare).collect()
    }

    fn find(&self, name: &str) -> Option<Id> {
        self.find_among(&self.here.locals, name)
    }

    fn find_among(&self, locals: &[(Arc<str>, Id)], name: &str) -> Option<Id> {
        let local = locals.iter().rfind(|(local, _)| **local == *name);
        local.map(|(_, id)| id).or_else(|| self.here.names.get(name)).copied()
    }

    fn refer(&mut self, name: &mut Name, id: Id, writes: bool) {
        name.declaration = Some(id);
        let Declaration { symbol, span, .. } = self.development[id];
        // The parser repeats the names of a nested pattern as uses.
        if span == name.span {
            return;
        }
        let prefix = name.text.len().saturating_sub(self.spec.index.symbol(symbol).name.len());
        let start = name.span.start.saturating_add(prefix as u32).min(name.span.end);
        self.spec.index.refer(Span { start, ..name.span }, symbol, writes);
    }

    fn finish(&mut self) {
        self.settle();
        let (has_errors, is_own) = (self.spec.has_errors(), |own: &&Declaration| own.instance == ROOT);
        for Declaration { name, span, role, ty, .. } in self.development.declarations.iter().filter(is_own) {
            if let Role::Operation { inputs, outputs, .. } = role
                && !inputs.iter().chain(outputs).all(|ty| self.types.is_decided(ty))
            {
                self.untyped.insert(*span);
            }
            if matches!(role, Role::Constant | Role::Parameter | Role::Variable) && !self.types.is_decided(ty) {
                // A lost conjunct may have given the type, and with it the meaning of `-` and `*`.
                self.is_damaged |= has_errors;
                if !has_errors && self.types.is_unknown(ty) {
                    let message = format!("Nothing gives `{name}` a type, so it is taken to be an integer.");
                    self.spec.diagnostics.push(Diagnostic::warning(*span, "No type", message));
                }
            }
        }
        self.settle_by_default();
        self.types.close();
        for Declaration { name, span, role, ty, symbol, .. } in self.development.declarations.iter().filter(is_own) {
            if matches!(role, Role::Operation { .. }) {
                continue;
            }
            let sort = self.types.sort(ty).filter(|_| self.types.is_within_limit(ty));
            if sort.is_none() && !std::mem::replace(&mut self.is_damaged, true) {
                let message = format!("The type of `{name}` has more than {} parts.", limits::TYPE_SIZE);
                self.spec.diagnostics.push(Diagnostic::error(*span, "Type too large", message));
            }
            self.spec.index.symbol_mut(*symbol).sort = sort;
        }
    }
}

fn declared_twice(name: &Name, earlier: Span) -> Diagnostic {
    Diagnostic::error(name.span, "Name declared twice", format!("`{}` is declared already.", name.text))
        .with_related(earlier, "first declared here")
}
