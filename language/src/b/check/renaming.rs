//! Instantiates a checked machine: its declarations become those of one instance, and its set parameters' types those
//! of their arguments. No name is looked up, and no type inferred, a second time.

use rustc_hash::FxHashMap;
use setspec_solver::Sort;

use crate::b::declarations::{Declaration, Development, Id, ROOT, Role, Text};
use crate::b::syntax::{Action, Form, Formula, Loop, Name, Substitution};
use crate::limits;
use crate::types::{Ty, Types, View};

pub(super) struct Renaming {
    ids: FxHashMap<Id, Id>,
    types: Vec<(Sort, Ty)>,
    is_too_large: bool,
}

/// What a set of the level above is in a refinement: a constant that VALUES gives, or a linked machine's set.
pub(super) struct Retyped {
    /// The type that it had.
    pub sort: Sort,
    pub role: Role,
    pub ty: Ty,
}

impl Renaming {
    /// From the global declarations of `alone` to those of `whole`. `context` says where its instances are there.
    pub(super) fn new(alone: &Development, whole: &Development, context: &[usize], types: &Types) -> Self {
        let both = alone.instances.iter().zip(context).map(|(own, position)| (own, &whole.instances[*position]));
        let ids: FxHashMap<_, _> =
            both.flat_map(|(own, copy)| own.globals.iter().copied().zip(copy.globals.iter().copied())).collect();
        let sets = alone.open_parameters().filter(|id| alone[*id].role == Role::SetParameter);
        let is_retyped = |id: &Id| alone[*id].role == Role::Set && alone[*id].ty != whole[ids[id]].ty;
        let sets = sets.chain(alone.instances.iter().flat_map(|own| own.globals.iter().copied()).filter(is_retyped));
        let replacement = |id| match types.view(&whole[ids[&id]].ty) {
            View::Set(element) => Some((types.sort(&alone[id].ty)?.element()?.clone(), element)),
            _ => None,
        };
        let types = sets.filter_map(replacement).collect();
        Self { ids, types, is_too_large: false }
    }

    pub(super) fn id(&self, id: Id) -> Id {
        self.ids[&id]
    }

    pub(super) fn ty(&mut self, ty: &Ty, types: &Types) -> Ty {
        if self.types.is_empty() {
            return ty.clone();
        }
        let renamed = types.substitute(ty, &self.types, &mut { limits::TYPE_SIZE });
        self.is_too_large |= renamed.is_none();
        renamed.unwrap_or(Ty::Error)
    }

    pub(super) fn signature(&mut self, declaration: &Declaration, types: &Types) -> (Role, Ty) {
        let mut role = declaration.role.clone();
        if let Role::Operation { inputs, outputs, .. } = &mut role {
            inputs.iter_mut().chain(outputs).for_each(|ty| *ty = self.ty(ty, types));
        }
        (role, self.ty(&declaration.ty, types))
    }

    pub(super) fn fault(&self) -> Option<String> {
        self.is_too_large.then(|| format!("A type in this machine has more than {} parts.", limits::TYPE_SIZE))
    }
}

/// Gives an instance of `whole` its text, and the instances that it includes their arguments.
pub(super) fn instantiate(
    alone: &Development,
    whole: &mut Development,
    instance: usize,
    types: &Types,
) -> Result<(), String> {
    let mut renaming = Renaming::new(alone, whole, &whole.instances[instance].context, types);
    for (position, local) in alone.declarations.iter().enumerate() {
        if !renaming.ids.contains_key(&Id(position)) {
            let (role, ty) = renaming.signature(local, types);
            renaming.ids.insert(Id(position), whole.declare(Declaration { role, ty, instance, ..local.clone() }));
        }
    }
    if whole.instances[instance].level > 0 {
        for (position, own) in alone.declarations.iter().enumerate() {
            let (id, sort) = (renaming.id(Id(position)), types.sort(&own.ty));
            if own.role == Role::Set && whole[id].role == Role::Constant {
                whole.valued_sets.extend(sort.and_then(|sort| Some((sort.element()?.clone(), id))));
            } else if own.role == Role::SetParameter && alone.open_parameters().any(|open| open.0 == position) {
                whole.set_parameters.extend(sort.and_then(|sort| Some((sort.element()?.clone(), id))));
            } else if own.instance == ROOT {
                whole.declarations[id.0].former_sort = sort;
            }
        }
    }
    let mut walk = Walk { renaming: &mut renaming, types };
    for (parameter, argument) in &alone.arguments {
        let mut argument = argument.clone();
        walk.formula(&mut argument);
        whole.arguments.insert(walk.renaming.id(*parameter), argument);
    }
    let mut text = alone.instances[ROOT].text.clone();
    walk.text(&mut text);
    whole.instances[instance].text = text;
    renaming.fault().map_or(Ok(()), Err)
}

struct Walk<'a> {
    renaming: &'a mut Renaming,
    types: &'a Types,
}

impl Walk<'_> {
    fn text(&mut self, Text { machine, included_operations, promoted, repeated, comments: _, refined: _ }: &mut Text) {
        repeated.iter_mut().for_each(|own| *own = (self.renaming.id(own.0), self.renaming.id(own.1)));
        *included_operations = included_operations.iter().map(|id| self.renaming.id(*id)).collect();
        self.names(promoted);
        for free_type in &mut machine.free_types {
            self.names(free_type.cases.iter_mut().map(|case| &mut case.0).chain([&mut free_type.name]));
            self.formulas(free_type.cases.iter_mut().flat_map(|case| &mut case.1));
        }
        for clause in
            [&mut machine.constraints, &mut machine.properties, &mut machine.invariant, &mut machine.assertions]
        {
            self.formulas(clause);
        }
        machine.initialisation.iter_mut().for_each(|(_, body)| self.substitution(body));
        for operation in &mut machine.operations {
            self.names(operation.inputs.iter_mut().chain(&mut operation.outputs).chain([&mut operation.name]));
            self.substitution(&mut operation.body);
        }
    }

    fn names<'n>(&mut self, names: impl IntoIterator<Item = &'n mut Name>) {
        names.into_iter().for_each(|name| name.declaration = name.declaration.map(|id| self.renaming.id(id)));
    }

    fn formulas<'f>(&mut self, formulas: impl IntoIterator<Item = &'f mut Formula>) {
        formulas.into_iter().for_each(|formula| self.formula(formula));
    }

    fn formula(&mut self, formula: &mut Formula) {
        use Form::*;
        formula.ty = self.renaming.ty(&formula.ty, self.types);
        match &mut formula.form {
            Invalid | Integer(_) | Real(_) | Text(_) => {}
            Name(name) | Before(name) => self.names([name]),
            Bracketed(a) | Pasted(a) | Not(a) | Negate(a) | Inverse(a) | Field(a, _) => self.formula(a),
            Infix(_, a, b) | Image(a, b) => self.formulas([&mut **a, &mut **b]),
            And(all) | Or(all) | Tuple(all) | Set(all) | Sequence(all) | External(_, all) | Builtin(_, all) => {
                self.formulas(all);
            }
            Apply(function, arguments) => self.formulas(arguments.iter_mut().chain([&mut **function])),
            Record(fields) | Struct(fields) => self.formulas(fields.iter_mut().map(|(_, value)| value)),
            Binder(_, names, condition, value) => {
                self.names(names);
                self.formulas(value.as_deref_mut().into_iter().chain([&mut **condition]));
            }
            If(parts) => self.formulas(parts.iter_mut()),
        }
    }

    fn branches(&mut self, branches: &mut [(Formula, Substitution)], otherwise: &mut Option<Box<Substitution>>) {
        for (test, body) in branches {
            self.formula(test);
            self.substitution(body);
        }
        otherwise.iter_mut().for_each(|body| self.substitution(body));
    }

    fn substitution(&mut self, substitution: &mut Substitution) {
        match &mut substitution.action {
            Action::Invalid | Action::Skip => {}
            Action::Assign(targets, values) => self.formulas(targets.iter_mut().chain(values)),
            Action::BecomesMember(targets, formula) | Action::BecomesSuchThat(targets, formula) => {
                self.formulas(targets.iter_mut().chain([formula]));
            }
            Action::Precondition(condition, body) | Action::Assert(condition, body) => {
                self.formula(condition);
                self.substitution(body);
            }
            Action::Select(branches, otherwise) | Action::If(branches, otherwise) => self.branches(branches, otherwise),
            Action::Case(subject, branches, otherwise) => {
                self.formula(subject);
                self.branches(branches, otherwise);
            }
            Action::Choice(parts) | Action::Parallel(parts) | Action::Sequence(parts) => {
                parts.iter_mut().for_each(|part| self.substitution(part));
            }
            Action::Any(names, condition, body) => {
                self.names(names);
                self.formulas(condition);
                self.substitution(body);
            }
            Action::Call { outputs, operation, arguments } => {
                self.names([operation]);
                self.formulas(outputs.iter_mut().chain(arguments));
            }
            Action::Witness(values, body) => {
                self.formulas(values.iter_mut().map(|(_, value)| value));
                self.substitution(body);
            }
            Action::While(repetition) => {
                let Loop { condition, body, invariant, variant } = &mut **repetition;
                self.formulas([condition, invariant, variant]);
                self.substitution(body);
            }
        }
    }
}
