//! Which terms are finite by their form alone. "No" only means "not known".

use rustc_hash::FxHashSet;

use super::{conjuncts, generator};
use crate::{Op, Term, Value, Var};

#[derive(Clone)]
pub(crate) struct Finiteness {
    /// Whether every variable may hold infinite sets.
    pub infinite_sets: bool,
    /// The solver's own variables that may, in a problem whose variables may not.
    unlimited: FxHashSet<Var>,
}

impl Finiteness {
    pub fn new(infinite_sets: bool) -> Self {
        Self { infinite_sets, unlimited: FxHashSet::default() }
    }

    pub fn allow_infinite(&mut self, var: &Var) {
        self.unlimited.insert(var.clone());
    }

    /// Whether a variable can take this term's value, whatever that is.
    pub fn may_stand_for_variable(&self, term: &Term) -> bool {
        self.infinite_sets || self.is_finite_throughout(term)
    }

    /// Whether a variable can take the value of each member of this set.
    pub fn may_stand_for_members(&self, set: &Term) -> bool {
        self.infinite_sets || self.has_finite_members(set)
    }

    pub fn is_finite(&self, set: &Term) -> bool {
        let args = set.args();
        match (set.op(), args) {
            (Op::Listed | Op::Interval, _) => true,
            _ if set.sort().is_finite() => true,
            (Op::Var(var), _) => self.is_limited(var),
            (Op::Constant(value, _), _) => value.as_set().is_some_and(|set| set.size().is_some()),
            (Op::Intersection, _) => args.iter().any(|arg| self.is_finite(arg)),
            (Op::Difference | Op::Image | Op::KeepRange | Op::DropRange, [whole, _])
            | (Op::KeepDomain | Op::DropDomain, [_, whole]) => self.is_finite(whole),
            (Op::If, [_, args @ ..])
            | (Op::Union | Op::Product | Op::Subsets | Op::FiniteSubsets | Op::Relations(_) | Op::Closure, args)
            | (Op::Domain | Op::Range | Op::Identity | Op::Inverse | Op::Compose | Op::Override, args) => {
                args.iter().all(|arg| self.is_finite(arg))
            }
            (Op::UnionOfAll | Op::First | Op::Second | Op::Payload(_), [whole]) => self.is_finite_throughout(whole),
            (Op::Apply | Op::IntersectionOfAll, [whole, ..]) => self.has_finite_members(whole),
            (Op::Comprehension(vars), [body]) => self.has_few_solutions(vars, body),
            _ => false,
        }
    }

    /// Whether each variable is drawn from a finite set, or is computed from those that are: witnesses count too.
    fn has_few_solutions(&self, vars: &[Var], body: &Term) -> bool {
        let (mut all, mut parts) = (vars.to_vec(), conjuncts(body));
        for part in parts.clone() {
            if let (Op::Exists(witnesses), [inner]) = (part.op(), part.args())
                && witnesses.iter().all(|var| !all.contains(var) && !body.mentions(var))
            {
                all.extend(witnesses.iter().cloned());
                parts.extend(conjuncts(inner));
            }
        }
        let is_drawn =
            |var: &&Var| var.sort().is_finite() || generator(var, &all, &parts).is_some_and(|set| self.is_finite(&set));
        let loose: Vec<&Var> = all.iter().filter(|var| !is_drawn(var)).collect();
        let is_computed = |var: &Var| {
            parts
                .iter()
                .filter_map(|part| part.solved_for(var))
                .any(|value| !loose.iter().any(|other| value.mentions(other)))
        };
        vars.iter().all(|var| !loose.contains(&var) || is_computed(var))
    }

    /// Whether the term's value has no infinite set in it at any depth.
    pub fn is_finite_throughout(&self, term: &Term) -> bool {
        match (term.op(), term.args()) {
            _ if !term.sort().involves_sets() || term.sort().is_finite() => true,
            (Op::Var(var), _) => self.is_limited(var),
            (Op::Constant(value, _), _) => value.is_finite_throughout(),
            (Op::Apply, [relation, _]) => self.has_finite_members(relation),
            (Op::If | Op::Pair | Op::Construct(..) | Op::First | Op::Second | Op::Payload(_), args) => {
                args.iter().all(|arg| self.is_finite_throughout(arg))
            }
            _ => term.sort().element().is_some() && self.is_finite(term) && self.has_finite_members(term),
        }
    }

    /// Whether each member of the set is finite throughout.
    pub fn has_finite_members(&self, set: &Term) -> bool {
        let args = set.args();
        match (set.op(), args) {
            _ if !set.element_sort().involves_sets() || set.sort().is_finite() => true,
            (Op::Var(var), _) => self.is_limited(var),
            (Op::Constant(Value::Set(set), _), _) => {
                set.rows().iter().all(|(template, _)| template.is_finite_throughout())
            }
            (Op::Comprehension(_), _) => !self.infinite_sets,
            (Op::Universe(_) | Op::Opaque(..), _) => false,
            (Op::Intersection, _) => args.iter().any(|arg| self.has_finite_members(arg)),
            (Op::Difference | Op::Image | Op::Apply | Op::KeepRange | Op::DropRange, [whole, _])
            | (Op::KeepDomain | Op::DropDomain, [_, whole]) => self.has_finite_members(whole),
            (Op::Listed | Op::Subsets | Op::Relations(_) | Op::First | Op::Second | Op::Payload(_), _) => {
                args.iter().all(|arg| self.is_finite_throughout(arg))
            }
            (Op::If, [_, args @ ..]) | (_, args) => args.iter().all(|arg| self.has_finite_members(arg)),
        }
    }

    fn is_limited(&self, var: &Var) -> bool {
        !self.infinite_sets && !self.unlimited.contains(var)
    }
}
