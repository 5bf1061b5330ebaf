//! States a checked machine, with all that it links to, as one machine of the typed specification.

mod bounds;
mod clauses;
mod formula;
mod free_types;
mod local_operations;
mod loops;
mod operation;
mod operator;
mod overflow;
mod refinement;
mod sequence;
mod state;
mod step;
mod substitution;
mod terms;
mod trust;
mod values;

use crate::facts::Facts;
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Op, Sort, Term, Value, Var};
use step::Step;
use trust::Trust;

use super::declarations::{Development, Id, Program, ROOT, Role};
use super::printing::ClassicalB;
use super::{library, syntax};
use crate::spec::Bounds;
use crate::types::{Ty, Types};
use crate::{Diagnostic, Expr, Formula, Machine, Name, Sources, Span, Specification, StateVariable, Variable};

const BOUND_INDICES: u32 = 2 << 24;

struct Lowerer<'p> {
    development: &'p Development,
    broken: FxHashSet<Span>,
    types: Types,
    text: &'p Sources,
    /// What each name stands for at this point.
    values: FxHashMap<Id, Term>,
    /// What `x$0` stands for.
    before: FxHashMap<Id, Term>,
    /// Each state variable's position in the machine.
    positions: FxHashMap<Id, usize>,
    /// The instance that each constant belongs to.
    constants: FxHashMap<Var, usize>,
    /// How many binders are round this point.
    binders: u32,
    /// By instance.
    bounds: Vec<Bounds>,
    /// The instance of the root, and of each machine above it.
    levels: Vec<usize>,
    /// The instance that each invariant belongs to.
    owners: Vec<usize>,
    /// Whether formulas get the conditions that keep their arithmetic within a machine word.
    limits_arithmetic: bool,

    step: Step,
    facts: Facts,
    /// What is known where the invariants are not assumed.
    facts_of_properties: Facts,
    trust: Trust,
    /// What holds of the machines that may be running already, whenever this one starts.
    seen_invariants: Vec<Formula>,
    /// Whether the linked machines are used in a way that the proofs in their own files do not cover. Their invariants
    /// and the goals inside their operations are then proved here.
    proves_linked: bool,
    /// Those that are taken.
    result_names: FxHashSet<String>,
    printer: ClassicalB,
    diagnostics: Vec<Diagnostic>,
    /// Whether the item that is being lowered has an error.
    has_failed: bool,
    machine: Machine,
}

/// Adds the machine to the specification, and gives the way to print its values.
pub(super) fn lower(Program { development, types, broken, .. }: Program, spec: &mut Specification) -> ClassicalB {
    let root = &development.instances[ROOT].text.machine;
    let levels = development.levels().collect();
    let mut lowerer =
        Lowerer { broken, levels, ..Lowerer::new(types, &development, &spec.sources, &spec.integer_bounds) };
    (lowerer.machine.name, lowerer.machine.span) = (Name::new(root.name.text.clone(), root.name.span), root.span);
    lowerer.read_bounds();
    spec.integer_bounds = lowerer.bounds.first().cloned();
    lowerer.globals();
    lowerer.free_types();
    let narrowed = if lowerer.has_failed { None } else { lowerer.narrowed_instances() };
    if let Some(narrowed) = narrowed {
        lowerer.members(&narrowed);
        spec.machines.push(lowerer.machine);
    }
    spec.diagnostics.append(&mut lowerer.diagnostics);
    lowerer.printer
}

/// A formula on its own. `values` are those of the program's first declarations.
pub(super) fn typed(
    Program { development, types, .. }: Program,
    values: impl Iterator<Item = Term>,
    formula: &syntax::Formula,
    bounds: &Option<Bounds>,
    spec: &mut Specification,
) -> Expr {
    let mut lowerer = Lowerer::new(types, &development, &spec.sources, bounds);
    lowerer.values.extend((0..).map(Id).zip(values));
    let expr = lowerer.formula(formula);
    spec.diagnostics.append(&mut lowerer.diagnostics);
    expr
}

impl<'p> Lowerer<'p> {
    fn new(types: Types, development: &'p Development, text: &'p Sources, bounds: &Option<Bounds>) -> Self {
        Self {
            development,
            broken: FxHashSet::default(),
            types,
            text,
            values: FxHashMap::default(),
            before: FxHashMap::default(),
            positions: FxHashMap::default(),
            constants: FxHashMap::default(),
            binders: 0,
            bounds: vec![bounds.clone().unwrap_or_default()],
            levels: Vec::new(),
            owners: Vec::new(),
            limits_arithmetic: false,
            step: Step::default(),
            facts: Facts::default(),
            facts_of_properties: Facts::default(),
            trust: Trust::default(),
            seen_invariants: Vec::new(),
            proves_linked: false,
            result_names: FxHashSet::default(),
            printer: ClassicalB::default(),
            diagnostics: Vec::new(),
            has_failed: false,
            machine: Machine::default(),
        }
    }

    fn fail(&mut self, diagnostic: Diagnostic) {
        if !std::mem::replace(&mut self.has_failed, true) {
            self.diagnostics.push(diagnostic);
        }
    }

    fn sort(&mut self, ty: &Ty, span: Span) -> Sort {
        self.types.sort(ty).filter(|_| self.types.is_within_limit(ty)).unwrap_or_else(|| {
            let message = format!("The type of this has more than {} parts.", crate::limits::TYPE_SIZE);
            self.fail(Diagnostic::error(span, "Type too large", message));
            Sort::Int
        })
    }

    fn sort_of(&mut self, id: Id) -> Sort {
        self.sort(&self.development[id].ty, self.development[id].span)
    }

    fn members(&mut self, narrowed: &[usize]) {
        let root = &self.development.instances[ROOT].text;
        let operations =
            root.machine.operations.iter().map(|own| &own.name).chain(&root.promoted).map(|own| &*own.text);
        self.result_names.extend(operations.chain(["INITIALISATION"]).map(str::to_owned));
        if self.levels.len() > 1 {
            self.result_names.extend(["abstract_step", "refines", "overflow", "VARIANT", "VALUES"].map(str::to_owned));
        }
        let is_narrowed = narrowed.iter().any(|own| !self.development.is_in_chain(*own));
        self.trust = Trust::new(self.development, narrowed, self.valuation_place());
        self.axioms_and_constraints(is_narrowed);
        self.constant_arithmetic();
        self.facts_of_properties = self.facts.clone();
        let is_exposed = self.invariants(is_narrowed);
        self.proves_linked = is_exposed || is_narrowed || self.trust.starts_elsewhere(self.development);
        let (was_known, reported) = (self.proves_linked, self.diagnostics.len());
        self.operations();
        if self.proves_linked && !was_known {
            self.diagnostics.truncate(reported);
            self.operations();
        }
        for (invariant, owner) in self.machine.invariants.iter_mut().zip(&self.owners) {
            invariant.trusted &= !self.proves_linked || self.development.is_in_chain(*owner);
        }
        self.assertions();
        self.variant();
        for (position, instance) in self.development.instances.iter().enumerate().skip(1) {
            let (machine, linked) = (&instance.text.machine, (instance.name.clone(), instance.file));
            let is_trusted = (self.trust.is_running[position] || !self.proves_linked || instance.level > 0)
                && !self.trust.is_unproved[position];
            let is_assumed = is_trusted
                && !self.text.file(instance.file).path.starts_with(library::FOLDER)
                && !(machine.invariant.is_empty() && machine.assertions.is_empty());
            if is_assumed && !self.machine.relies_on.contains(&linked) {
                self.machine.relies_on.push(linked);
            }
        }
    }

    fn without_invariants<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let all = std::mem::replace(&mut self.facts, self.facts_of_properties.clone());
        let result = work(self);
        self.facts = all;
        result
    }

    /// In its own file a machine's set parameter is a whole type, which nothing can lie outside.
    /// `None` where a level above was proved for whole types that VALUES may have made parts of the integers.
    fn narrowed_instances(&mut self) -> Option<Vec<usize>> {
        let development = self.development;
        let parameters = development.instances.iter().flat_map(|instance| &instance.parameters);
        let sets = parameters.filter(|id| development[**id].role == Role::SetParameter);
        self.has_failed = false;
        let values: Vec<_> = sets.map(|id| (development[*id].instance, self.value(*id))).collect();
        let narrowed =
            values.iter().filter(|own| own.1.as_ref().is_none_or(|set| !matches!(set.op(), Op::Universe(_))));
        let is_plain = |set: &Term| self.is_valued_set(set) || set.free_variables().is_empty();
        let above = narrowed.clone().filter(|own| !own.1.as_ref().is_some_and(is_plain));
        let above = above.map(|own| &development.instances[own.0]).find(|own| own.level > 0);
        let Some(above) = above.filter(|_| !development.valued_sets.is_empty()) else {
            return Some(narrowed.map(|own| own.0).collect());
        };
        let message = format!(
            "A level above gives `{}` a set that is built from constants, which is not supported beside VALUES for a deferred set.",
            above.name
        );
        self.diagnostics.push(Diagnostic::error(above.site?, "Cannot use this machine", message));
        None
    }

    fn globals(&mut self) {
        let mut namesakes = FxHashMap::<String, u32>::default();
        let development = self.development;
        let mut ids: Vec<_> = (0..development.declarations.len()).map(Id).collect();
        ids.sort_by_key(|id| development.level_of(*id));
        let mut lowest = FxHashMap::default();
        for id in ids {
            let (declaration, level) = (&development[id], development.level_of(id));
            if development.arguments.contains_key(&id) {
                continue;
            }
            let value = match declaration.role {
                Role::Set | Role::SetParameter => Term::universe(&terms::element(&self.sort_of(id))),
                Role::Member(tag) => Term::constant(Value::Data(tag, None), self.sort_of(id)),
                Role::Parameter | Role::Constant | Role::Variable => {
                    // `x'` may be a name, and also stands for `x` after a step.
                    let name = declaration.name.replace('@', "_");
                    let count = namesakes.entry(name.trim_end_matches('\'').to_owned()).or_default();
                    let var = Var::new(name, *count, self.sort_of(id));
                    *count += 1;
                    let above = (level > 0).then(|| development.instances[self.levels[level]].name.clone());
                    let is_repeated = *lowest.entry(&declaration.name).or_insert(level) < level;
                    let shown = match above.as_ref().filter(|_| is_repeated) {
                        Some(above) => format!("{above}.{}", declaration.name).into(),
                        None => declaration.name.clone(),
                    };
                    let variable = Variable { name: Name::new(shown, declaration.span), var };
                    let term = variable.term();
                    if declaration.role == Role::Variable {
                        self.positions.insert(id, self.machine.variables.len());
                        self.machine.variables.push(StateVariable { level: above, ..StateVariable::new(variable) });
                    } else {
                        self.constants.insert(variable.var.clone(), declaration.instance);
                        self.machine.constants.push(variable);
                    }
                    term
                }
                _ => continue,
            };
            self.values.insert(id, value);
        }
    }
}
