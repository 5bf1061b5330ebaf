//! States a checked machine, with all that it links to, as one machine of the typed specification.

mod bounds;
mod clauses;
mod facts;
mod formula;
mod free_types;
mod operation;
mod operator;
mod sequence;
mod state;
mod step;
mod substitution;
mod terms;
mod trust;

use facts::Facts;
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Op, Sort, Term, Value, Var};
use step::Step;
use trust::Trust;

use super::declarations::{Development, Id, Program, ROOT, Role};
use super::printing::ClassicalB;
use super::syntax;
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
    let mut lowerer = Lowerer { broken, ..Lowerer::new(types, &development, &spec.sources, &None) };
    (lowerer.machine.name, lowerer.machine.span) = (Name::new(root.name.text.clone(), root.name.span), root.span);
    lowerer.read_bounds();
    spec.integer_bounds = lowerer.bounds.first().cloned();
    lowerer.globals();
    lowerer.free_types();
    if !lowerer.has_failed {
        lowerer.members();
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

    fn members(&mut self) {
        let root = &self.development.instances[ROOT].text;
        let operations =
            root.machine.operations.iter().map(|own| &own.name).chain(&root.promoted).map(|own| &*own.text);
        self.result_names.extend(operations.chain(["INITIALISATION"]).map(str::to_owned));
        let narrowed = self.narrowed_instances();
        let is_narrowed = !narrowed.is_empty();
        self.trust = Trust::new(self.development, &narrowed);
        self.axioms_and_constraints();
        self.facts_of_properties = self.facts.clone();
        let is_exposed = self.invariants(is_narrowed);
        self.proves_linked = is_exposed || is_narrowed || self.trust.starts_elsewhere(self.development);
        let (was_known, reported) = (self.proves_linked, self.diagnostics.len());
        self.operations();
        if self.proves_linked && !was_known {
            self.diagnostics.truncate(reported);
            self.operations();
        }
        self.machine.invariants.iter_mut().for_each(|invariant| invariant.trusted &= !self.proves_linked);
        self.machine.axioms.iter_mut().for_each(|axiom| axiom.trusted &= !is_narrowed);
        self.assertions();
        for (position, instance) in self.development.instances.iter().enumerate().skip(1) {
            let (machine, linked) = (&instance.text.machine, (instance.name.clone(), instance.file));
            let is_trusted =
                (self.trust.is_running[position] || !self.proves_linked) && !self.trust.is_unproved[position];
            let is_assumed = is_trusted && !(machine.invariant.is_empty() && machine.assertions.is_empty());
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
    fn narrowed_instances(&mut self) -> Vec<usize> {
        let development = self.development;
        let parameters = development.instances.iter().flat_map(|instance| &instance.parameters);
        let sets = parameters.filter(|id| development[**id].role == Role::SetParameter);
        self.has_failed = false;
        let narrowed = sets.filter(|id| self.value(**id).is_none_or(|set| !matches!(set.op(), Op::Universe(_))));
        narrowed.map(|id| development[*id].instance).collect()
    }

    fn globals(&mut self) {
        let mut namesakes = FxHashMap::<String, u32>::default();
        let development = self.development;
        for (position, declaration) in development.declarations.iter().enumerate() {
            let id = Id(position);
            if development.arguments.contains_key(&id) {
                continue;
            }
            let value = match declaration.role {
                Role::Set | Role::SetParameter => terms::universe(&terms::element(&self.sort_of(id))),
                Role::Member(tag) => Term::constant(Value::Data(tag, None), self.sort_of(id)),
                Role::Parameter | Role::Constant | Role::Variable => {
                    // `x'` may be a name, and also stands for `x` after a step.
                    let name = declaration.name.replace('@', "_");
                    let count = namesakes.entry(name.trim_end_matches('\'').to_owned()).or_default();
                    let var = Var::new(name, *count, self.sort_of(id));
                    *count += 1;
                    let variable = Variable { name: Name::new(declaration.name.clone(), declaration.span), var };
                    let term = variable.term();
                    if declaration.role == Role::Variable {
                        self.positions.insert(id, self.machine.variables.len());
                        self.machine.variables.push(StateVariable::new(variable));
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
