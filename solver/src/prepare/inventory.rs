//! The variables and the constants of given types that a problem mentions.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use setspec_logic::{Integer, Op, Sort, Term, Value, Var};

#[derive(Default)]
pub(super) struct Inventory {
    /// The free ones.
    pub variables: IndexSet<Var, FxBuildHasher>,
    highest_members: BTreeMap<Arc<str>, Integer>,
}

impl Inventory {
    pub fn of(assertions: &[Term]) -> Self {
        let mut inventory = Self::default();
        let mut seen = FxHashSet::default();
        assertions.iter().for_each(|assertion| inventory.visit(assertion, false, &mut seen));
        inventory
    }

    /// A constant such as `Book3` says that its type has that many members.
    pub fn existence_of_constants(&self) -> Vec<Term> {
        let highest = self.highest_members.iter();
        highest
            .map(|(name, highest)| Term::binary(Op::LessEqual, &Term::int(highest.clone()), &Term::given_size(name)))
            .collect()
    }

    fn visit<'t>(&mut self, term: &'t Term, under_binder: bool, seen: &mut FxHashSet<(&'t Term, bool)>) {
        match term.op() {
            Op::Var(var) if !under_binder && !self.variables.contains(var) => drop(self.variables.insert(var.clone())),
            Op::Constant(value, sort) if sort.involves_given() => self.visit_constant(value, sort),
            _ if term.size() > 16 && !seen.insert((term, under_binder)) => {}
            op => {
                let binds = !op.bound().is_empty();
                if binds && !under_binder {
                    self.variables.extend(term.free_variables());
                }
                term.args().iter().for_each(|arg| self.visit(arg, under_binder || binds, seen));
            }
        }
    }

    fn visit_constant(&mut self, value: &Value, sort: &Sort) {
        match (value, sort) {
            (Value::Int(member), Sort::Given(name)) => {
                let highest = self.highest_members.entry(name.clone()).or_default();
                *highest = member.max(highest).clone();
            }
            (Value::Pair(parts), Sort::Pair(sorts)) => {
                self.visit_constant(&parts.0, &sorts.0);
                self.visit_constant(&parts.1, &sorts.1);
            }
            (Value::Data(tag, Some(payload)), _) if let Some(sort) = sort.payload(*tag) => {
                self.visit_constant(payload, sort)
            }
            (Value::Set(set), Sort::Set(element)) => {
                set.runs().for_each(|run| {
                    self.visit_constant(&run.template.with_index(&run.last.unwrap_or_default()), element)
                });
            }
            _ => {}
        }
    }
}
