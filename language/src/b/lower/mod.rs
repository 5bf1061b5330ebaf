//! States a checked machine, with all that it links to, as one machine of the typed specification.

mod facts;
mod formula;
mod operation;
mod operator;
mod sequence;
mod step;
mod substitution;
mod terms;

use facts::Facts;
use rustc_hash::{FxHashMap, FxHashSet};
use setspec_solver::{Op, Sort, Term, Value, Var};
use step::Step;

use super::declarations::{Id, Instance, Program, ROOT, Role};
use super::syntax;
use super::types::{TypeId, Types};
use crate::{
    Claim, ClaimKind, Diagnostic, Expr, Formula, Machine, Name, Sources, Span, Specification, StateVariable, Variable,
};

/// Variables of one name are told apart by their indices: those of the machine count from zero, those of a step and
/// bound ones from these. No index depends on a place, so that moving text changes no term.
const STEP_INDICES: u32 = 1 << 24;
const BOUND_INDICES: u32 = 2 << 24;

struct Lowerer<'p> {
    program: &'p Program,
    types: Types,
    text: &'p Sources,
    /// What each name stands for at this point.
    values: FxHashMap<Id, Term>,
    /// What `x$0` stands for.
    before: FxHashMap<Id, Term>,
    /// Each state variable's position in the machine.
    positions: FxHashMap<Id, usize>,
    /// How many binders are round this point.
    binders: u32,
    max_int: Term,
    min_int: Term,

    step: Step,
    facts: Facts,
    /// Whether the machine changes another's state in a way that need not keep that one's invariant.
    breaks_encapsulation: bool,
    diagnostics: Vec<Diagnostic>,
    /// Whether the item that is being lowered has an error.
    has_failed: bool,
    machine: Machine,
}

/// Adds the machine to the specification.
pub(super) fn lower(types: Types, program: &Program, spec: &mut Specification) {
    let root = &program.instances[ROOT].machine;
    let mut lowerer = Lowerer::new(types, program, &spec.sources, &spec.integer_bounds);
    (lowerer.machine.name, lowerer.machine.span) = (Name::new(root.name.text.clone(), root.name.span), root.span);
    lowerer.max_int = lowerer.bound(root, "MAXINT").unwrap_or(lowerer.max_int);
    lowerer.min_int = lowerer.bound(root, "MININT").unwrap_or(lowerer.min_int);
    spec.integer_bounds = Some([lowerer.min_int.clone(), lowerer.max_int.clone()]);
    lowerer.globals();
    if !lowerer.has_failed {
        lowerer.axioms();
        let assertions = lowerer.invariants();
        lowerer.operations();
        for (position, invariant) in lowerer.machine.invariants.iter_mut().enumerate() {
            invariant.trusted &= !lowerer.breaks_encapsulation || assertions.contains(&position);
        }
        lowerer.claims();
        spec.machines.push(lowerer.machine);
    }
    spec.diagnostics.append(&mut lowerer.diagnostics);
}

/// A formula on its own. `values` are those of the program's first declarations.
pub(super) fn typed(
    mut program: Program,
    values: impl Iterator<Item = Term>,
    formula: &syntax::Formula,
    bounds: &Option<[Term; 2]>,
    spec: &mut Specification,
) -> Expr {
    let mut lowerer = Lowerer::new(std::mem::take(&mut program.types), &program, &spec.sources, bounds);
    lowerer.values.extend((0..).map(Id).zip(values));
    let expr = lowerer.formula(formula);
    spec.diagnostics.append(&mut lowerer.diagnostics);
    expr
}

impl<'p> Lowerer<'p> {
    fn new(types: Types, program: &'p Program, text: &'p Sources, bounds: &Option<[Term; 2]>) -> Self {
        let [min_int, max_int] = bounds.clone().unwrap_or_else(|| [i32::MIN, i32::MAX].map(Term::int));
        Self {
            program,
            types,
            text,
            values: FxHashMap::default(),
            before: FxHashMap::default(),
            positions: FxHashMap::default(),
            binders: 0,
            max_int,
            min_int,
            step: Step::default(),
            facts: Facts::default(),
            breaks_encapsulation: false,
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

    fn sort(&mut self, ty: TypeId, span: Span) -> Sort {
        self.types.sort(ty).unwrap_or_else(|| {
            let message = format!("The type of this has more than {} parts.", crate::limits::TYPE_SIZE);
            self.fail(Diagnostic::error(span, "Type too large", message));
            Sort::Int
        })
    }

    fn sort_of(&mut self, id: Id) -> Sort {
        self.sort(self.program[id].ty, self.program[id].span)
    }

    /// MAXINT or MININT, where the machine sets it.
    fn bound(&mut self, machine: &syntax::Machine, name: &str) -> Option<Term> {
        let formula = machine.preference(name)?;
        let value = terms::evaluate_bound(formula);
        if value.is_none() {
            self.fail(Diagnostic::error(formula.span, "Not a number", format!("`SET_PREF_{name}` must be a number.")));
        }
        value.map(Term::int)
    }

    fn globals(&mut self) {
        let mut namesakes = FxHashMap::<&str, u32>::default();
        let program = self.program;
        for (position, declaration) in program.declarations.iter().enumerate() {
            let id = Id(position);
            if program.arguments.contains_key(&id) {
                continue;
            }
            let value = match declaration.role {
                Role::Set | Role::SetParameter => terms::universe(&terms::element(&self.sort_of(id))),
                Role::Member(tag) => Term::constant(Value::Data(tag, None), self.sort_of(id)),
                Role::Parameter | Role::Constant | Role::Variable => {
                    // `x'` may be a name, and also stands for `x` after a step.
                    let count = namesakes.entry(declaration.name.trim_end_matches('\'')).or_default();
                    let var = Var::new(declaration.name.replace('@', "_"), *count, self.sort_of(id));
                    *count += 1;
                    let variable = Variable { name: Name::new(declaration.name.clone(), declaration.span), var };
                    let term = variable.term();
                    if declaration.role == Role::Variable {
                        self.positions.insert(id, self.machine.variables.len());
                        self.machine.variables.push(StateVariable::new(variable));
                    } else {
                        self.machine.constants.push(variable);
                    }
                    term
                }
                _ => continue,
            };
            self.values.insert(id, value);
        }
    }

    /// The conjuncts of a clause that have no errors. Each is named by its `/*@label name */`, or by its number.
    fn clause(&mut self, instance: &Instance, conjuncts: &[syntax::Formula], stem: &str) -> Vec<Formula> {
        let mut formulas = Vec::new();
        let mut labels = FxHashSet::default();
        for (conjunct, number) in conjuncts.iter().zip(1..) {
            self.has_failed = self.program.broken.contains(&conjunct.span);
            let expr = (!self.has_failed).then(|| self.formula(conjunct));
            let Some(expr) = expr.filter(|_| !self.has_failed) else {
                if stem != "assertion" {
                    self.machine.incomplete = Some("a property or an invariant has errors".to_owned());
                }
                continue;
            };
            if stem == "property" {
                self.facts.learn(expr.term());
            }
            let label = self.label(instance, conjunct.span).filter(|label| labels.insert(label.clone()));
            let own = label.unwrap_or_else(|| format!("{stem}{number}"));
            let name = match instance.site {
                Some(_) => format!("{}{}.{own}", instance.prefix, instance.machine.name.text),
                None => own,
            };
            let (span, trusted) = (instance.site.unwrap_or(conjunct.span), instance.site.is_some());
            formulas.push(Formula { name: Name::new(name, span), span, expr, trusted });
        }
        formulas
    }

    fn label(&self, instance: &Instance, conjunct: Span) -> Option<String> {
        let comment =
            instance.comments.get(instance.comments.partition_point(|own| *own < conjunct).checked_sub(1)?)?;
        let pragma = self.text.text(*comment).strip_prefix("/*@")?.strip_suffix("*/")?;
        let label = pragma.trim().strip_prefix("label")?.trim().trim_matches('"');
        let between = self.text.text(Span { start: comment.end, end: conjunct.start, ..conjunct });
        let is_adjacent = comment.file == conjunct.file && between.trim().is_empty();
        (is_adjacent && !label.is_empty()).then(|| label.to_owned())
    }

    fn axioms(&mut self) {
        let program = self.program;
        let has_arguments =
            |instance: &Instance| instance.parameters.iter().any(|id| program.arguments.contains_key(id));
        let mut axioms = Vec::new();
        for instance in program.instances.iter().filter(|instance| !has_arguments(instance)) {
            axioms.extend(self.clause(instance, &instance.machine.constraints, "constraint"));
        }
        for instance in program.order.iter().map(|position| &program.instances[*position]) {
            axioms.extend(self.clause(instance, &instance.machine.properties, "property"));
        }
        self.machine.axioms = axioms;
    }

    /// Another machine's invariant is proved in its own file, unless it speaks of state that this one controls.
    /// Returns the positions of the other machines' assertions, which stand among the invariants.
    fn invariants(&mut self) -> FxHashSet<usize> {
        let mut assertions = FxHashSet::default();
        let program = self.program;
        for &position in &program.order {
            let instance = &program.instances[position];
            let outside = self.positions.iter().filter(|(id, _)| !program.is_within(program[**id].instance, position));
            let outside: FxHashSet<_> =
                outside.map(|(_, own)| self.machine.variables[*own].before.var.clone()).collect();
            for mut formula in self.clause(instance, &instance.machine.invariant, "inv") {
                formula.trusted =
                    formula.trusted && !formula.expr.term().free_variables().iter().any(|var| outside.contains(var));
                self.machine.invariants.push(formula);
            }
            if position != ROOT {
                for formula in self.clause(instance, &instance.machine.assertions, "assertion") {
                    assertions.insert(self.machine.invariants.len());
                    self.machine.invariants.push(formula);
                }
            }
        }
        // Not sooner: a conjunct must be well defined after a step too, where the others are not assumed.
        self.machine.invariants.iter().for_each(|invariant| self.facts.learn(invariant.expr.term()));
        assertions
    }

    fn claims(&mut self) {
        let root = &self.program.instances[ROOT];
        for (included, span) in &root.includes {
            let claim = self.inclusion(&self.program.instances[*included], *span);
            self.machine.claims.extend(claim);
        }
        for Formula { name, span, expr, .. } in self.clause(root, &root.machine.assertions, "assertion") {
            self.machine.claims.push(Claim::new(ClaimKind::Assertion, name, span, Ok(expr)));
        }
    }

    /// The arguments of an included machine meet its CONSTRAINTS, and its sets are finite and not empty.
    fn inclusion(&mut self, included: &Instance, span: Span) -> Option<Claim> {
        let (mut arguments, mut goals) = (Vec::new(), Vec::new());
        self.has_failed = false;
        for parameter in &included.parameters {
            let argument = self.formula(self.program.arguments.get(parameter)?);
            if self.program[*parameter].role == Role::SetParameter {
                goals.extend([Term::unary(Op::Finite, argument.term()), terms::is_inhabited(argument.term())]);
            }
            arguments.push(argument);
        }
        if self.has_failed {
            return None;
        }
        let constraints = self.clause(included, &included.machine.constraints, "constraint");
        goals.extend(constraints.iter().map(|constraint| constraint.expr.term().clone()));
        let name = Name::new(format!("{}{}.constraints", included.prefix, included.machine.name.text), span);
        let is_whole = !arguments.is_empty() && constraints.len() == included.machine.constraints.len();
        let body = Expr::derived(Term::all(goals), arguments, Vec::new(), span);
        is_whole.then(|| Claim { assumes_invariants: false, ..Claim::new(ClaimKind::Lemma, name, span, Ok(body)) })
    }
}
