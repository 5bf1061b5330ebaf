//! Declares the sets that are types: deferred and enumerated sets, set parameters and free types.

use std::sync::Arc;

use setspec_solver::{Constructor, DataType, Sort};

use super::Checker;
use crate::b::declarations::{Id, ROOT, Role};
use crate::b::syntax::{Binder, Form, Formula, FreeType, Machine, Name, SetDeclaration};
use crate::b::token::Infix;
use crate::b::types::numbered;
use crate::limits::TYPE_SIZE;
use crate::types::{Ty, fits};
use crate::{Diagnostic, FileId, SymbolKind};

impl Checker<'_> {
    /// A set parameter without an argument is a type of its own. Only those of the root file reach the solver.
    pub(super) fn open_set(&mut self, parameter: Id) {
        let (own, is_root) = (&self.development[parameter], self.development.instances[ROOT].file == FileId::ROOT);
        if own.role == Role::SetParameter {
            let (ty, written) = (own.ty.clone(), self.spec.index.symbol(own.symbol).name.clone());
            let machine = self.development.instances[own.instance].full_name();
            let sort = self.given_sort(&if is_root { written.to_string() } else { format!("{machine}.{written}") });
            self.types.unify(&ty, &Ty::Known(Sort::set(sort)));
        }
    }

    pub(super) fn set(&mut self, set: &mut SetDeclaration) {
        let name = self.type_name(&set.name.text);
        let element = Ty::Known(match &set.members {
            None => Sort::Given(name),
            Some(members) => {
                let constructors = members.iter().map(|own| Constructor { name: own.text.clone(), payload: None });
                Sort::Data(Arc::new(DataType { name, constructors: constructors.collect() }))
            }
        });
        self.is_damaged |= set.members.as_ref().is_some_and(Vec::is_empty);
        let id = self.global(&mut set.name, Role::Set, Ty::set(element.clone()), true);
        let symbol = self.development[id].symbol;
        let outer = self.here.parent.replace(symbol);
        for (member, position) in set.members.iter_mut().flatten().zip(0..) {
            self.global(member, Role::Member(position), element.clone(), true);
            self.spec.index.symbol_mut(symbol).span = set.name.span.to(member.span);
        }
        self.here.parent = outer;
    }

    pub(super) fn given_sort(&mut self, written: &str) -> Sort {
        Sort::Given(self.type_name(written))
    }

    /// The solver tells types apart by name, and two machines may use the same.
    fn type_name(&mut self, written: &str) -> Arc<str> {
        let mut name = written.to_owned();
        while ["STRING", "REAL"].contains(&name.as_str()) || !self.type_names.insert(name.as_str().into()) {
            name.push('_');
        }
        name.into()
    }

    /// Textbooks write `SETS MARKS PROPERTIES MARKS = 0..100`, which B's types do not allow.
    pub(super) fn read_as_constants(&mut self, machine: &mut Machine) {
        let mut integer_sets = Vec::new();
        for conjunct in &machine.properties {
            let Form::Infix(Infix::Equal, left, right) = &conjunct.bare().form else { continue };
            let is_equated = |set: &SetDeclaration| {
                let mut sides = [(left, right), (right, left)].into_iter();
                set.members.is_none()
                    && sides.any(|(own, other)| own.is_name(&set.name.text) && holds_integers(other, &integer_sets))
            };
            if let Some(position) = machine.sets.iter().position(is_equated) {
                let name = machine.sets.remove(position).name;
                let message = format!(
                    "`{}` is a deferred set, but PROPERTIES makes it a set of integers, so it is read as a constant.",
                    name.text
                );
                let warning = Diagnostic::warning(name.span, "Deferred set of integers", message);
                self.spec
                    .diagnostics
                    .push(warning.with_related(conjunct.span, "equated here").with_hint("Declare it under CONSTANTS."));
                integer_sets.push(name);
            }
        }
        machine.concrete.extend(integer_sets.iter().map(|own| own.span));
        machine.constants.splice(..0, integer_sets);
    }

    /// They also write `ROOMS = 1..124` or `KEYS <: NAT` of a deferred set of the level above.
    pub(super) fn is_said_to_hold_integers(&mut self, machine: &Machine, name: &str) -> bool {
        let says_so = |own: &&Formula| matches!(&own.bare().form, Form::Infix(Infix::Equal | Infix::Subset, set, value) if set.is_name(name) && holds_integers(value, &[]));
        let Some(conjunct) = machine.properties.iter().find(says_so) else { return false };
        let message =
            format!("`{name}` is a deferred set, but this makes it a set of integers, so it is read as a constant.");
        let warning = Diagnostic::warning(conjunct.span, "Deferred set of integers", message);
        self.spec.diagnostics.push(warning.with_hint("In B, an implementation gives it a value under VALUES."));
        true
    }

    pub(super) fn free_types(&mut self, types: &mut [FreeType], has_parameters: bool) {
        if let Some(first) = types.first().filter(|_| has_parameters) {
            let message = "FREETYPES is not supported in a machine that depends on parameters.";
            self.spec.diagnostics.push(Diagnostic::error(first.name.span, "Unsupported clause", message));
            self.is_damaged = true;
            return;
        }
        // No sort can hold itself, so the values of a recursive type are only numbered.
        let mut recursive = Vec::new();
        for position in 0..types.len() {
            let is_undeclared = |part: &Formula| types[position..].iter().any(|later| part.is_name(&later.name.text));
            let is_named_earlier = |part: &Formula| part.is_name(&types[position].name.text);
            let sets =
                |range: std::ops::Range<usize>| types[range].iter().flat_map(|own| &own.cases).flat_map(|case| &case.1);
            let is_recursive = sets(position..position + 1).any(|set| set.find(&is_undeclared).is_some())
                || sets(0..position).any(|set| set.find(&is_named_earlier).is_some());
            let own = &mut types[position];
            own.is_recursive = is_recursive;
            recursive.push(is_recursive.then(|| {
                let sort = numbered(&self.type_name(&own.name.text));
                self.free_type(&mut own.name, sort)
            }));
        }
        for (own, declared) in types.iter_mut().zip(recursive) {
            let payloads: Vec<_> = own.cases.iter_mut().map(|(_, set)| Some(self.payload(set.as_mut()?))).collect();
            let sort = declared.unwrap_or_else(|| {
                let constructors = own
                    .cases
                    .iter()
                    .zip(&payloads)
                    .map(|((name, _), payload)| Constructor { name: name.text.clone(), payload: payload.clone() });
                let data = DataType { name: self.type_name(&own.name.text), constructors: constructors.collect() };
                self.free_type(&mut own.name, Sort::Data(Arc::new(data)))
            });
            for ((name, _), payload) in own.cases.iter_mut().zip(payloads) {
                let sort = payload.map_or(sort.clone(), |payload| Sort::set(Sort::pair(payload, sort.clone())));
                self.global(name, Role::Free, Ty::Known(sort), true);
            }
        }
    }

    fn free_type(&mut self, name: &mut Name, sort: Sort) -> Sort {
        let id = self.global(name, Role::Free, Ty::Known(Sort::set(sort.clone())), true);
        self.spec.index.symbol_mut(self.development[id].symbol).kind = SymbolKind::Type;
        sort
    }

    /// The sort of the members of a constructor's set.
    fn payload(&mut self, set: &mut Formula) -> Sort {
        self.here.item = set.span;
        let element = self.types.fresh();
        self.value_of_type(set, &Ty::set(element.clone()));
        self.settle();
        let sort =
            self.types.sort(&element).filter(|own| self.types.is_decided(&element) && fits(own, &mut { TYPE_SIZE }));
        if sort.is_none() && !self.broken.contains(&set.span) {
            let message = format!("The members of this set need a type, of at most {TYPE_SIZE} parts.");
            self.error(Diagnostic::error(set.span, "No type", message));
        }
        self.is_damaged |= self.broken.contains(&set.span);
        sort.unwrap_or(Sort::Int)
    }
}

/// Whether its form shows it to be a set of integers, as those named `known` are.
fn holds_integers(set: &Formula, known: &[Name]) -> bool {
    const WORDS: [&str; 6] = ["NAT", "NAT1", "INT", "NATURAL", "NATURAL1", "INTEGER"];
    match &set.bare().form {
        Form::Infix(Infix::Interval, ..) => true,
        Form::Infix(Infix::Union | Infix::Intersection | Infix::Minus | Infix::Difference, left, right) => {
            holds_integers(left, known) || holds_integers(right, known)
        }
        Form::Set(members) => members.iter().any(|own| matches!(own.bare().form, Form::Integer(_) | Form::Negate(_))),
        Form::Name(name) => WORDS.contains(&&*name.text) || known.iter().any(|own| own.text == name.text),
        Form::Binder(Binder::Comprehension, names, condition, None) if let [only] = names.as_slice() => {
            condition.conjuncts().iter().any(|own| matches!(&own.bare().form, Form::Infix(Infix::In, member, set) if member.is_name(&only.text) && holds_integers(set, known)))
        }
        _ => false,
    }
}
