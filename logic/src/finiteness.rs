//! Which terms are finite by their form alone, from the rules in the table of operators. "No" only means "not known".

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Finite, Op, Sort, Term, Value, Var, conjuncts, generator};

/// Below this size a second visit costs less than remembering the first.
const WORTH_REMEMBERING: u32 = 32;

#[derive(Clone, Default)]
pub struct Finiteness {
    /// Whether every variable may hold infinite sets.
    pub infinite_sets: bool,
    /// Variables that may, where the others may not.
    unlimited: FxHashSet<Var>,
    is_guarded: bool,
    /// Results of [`Self::has_finite_members`]. A term that is asked about twice on each level would cost `2^depth`.
    known: RefCell<FxHashMap<Term, bool>>,
}

impl Finiteness {
    pub fn new(infinite_sets: bool) -> Self {
        Self { infinite_sets, ..Self::default() }
    }

    /// For terms in which every payload, and every member of a comprehension, has a condition of its own that it is
    /// finite throughout.
    pub fn guarded(infinite_sets: bool) -> Self {
        Self { is_guarded: true, ..Self::new(infinite_sets) }
    }

    /// The variable must be new.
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

    /// Whether the term's value has no infinite set in it at any depth.
    pub fn is_finite_throughout(&self, term: &Term) -> bool {
        self.is_finite(term) && self.has_finite_members(term)
    }

    /// Whether the value is not itself an infinite set.
    pub fn is_finite(&self, set: &Term) -> bool {
        let [rule, _] = set.op().finite();
        match (set.op(), set.args()) {
            _ if rule == Finite::Always || set.sort().element().is_none_or(Sort::is_finite) => true,
            (Op::Var(var), _) => self.is_limited(var),
            (Op::Constant(Value::Set(set), _), _) => set.size().is_some(),
            (Op::Comprehension(vars), [body]) => self.has_few_solutions(vars, body),
            (_, args) => self.follows(rule, args, Self::is_finite),
        }
    }

    /// Whether each member of a set, or each part of another value, is finite throughout.
    pub fn has_finite_members(&self, term: &Term) -> bool {
        if !self.may_hold_infinite_sets(term.element_sort()) {
            return true;
        } else if let Some(&known) = self.known.borrow().get(term) {
            return known;
        }
        let sides_are_finite_inside = |arrow: &Term| arrow.args().iter().all(|side| self.has_finite_members(side));
        let is_finite = match (term.op(), term.args()) {
            (Op::Var(var), _) => self.is_limited(var),
            (Op::Constant(Value::Set(set), _), _) => set.rows().iter().all(|(own, _)| own.is_finite_throughout()),
            (Op::Constant(value, _), _) => value.is_finite_throughout(),
            (Op::Comprehension(_), _) => self.is_guarded || !self.infinite_sets,
            // A function is no larger than its domain.
            (Op::Relations(arrow), [from, _]) if arrow.functional => {
                self.is_finite(from) && sides_are_finite_inside(term)
            }
            (Op::Intersection, [arrow, finite])
                if matches!((arrow.op(), finite.op()), (Op::Relations(_), Op::FiniteSubsets)) =>
            {
                sides_are_finite_inside(arrow) || self.has_finite_members(finite)
            }
            (op, args) => self.follows(op.finite()[1], args, Self::has_finite_members),
        };
        if term.size() >= WORTH_REMEMBERING {
            self.known.borrow_mut().insert(term.clone(), is_finite);
        }
        is_finite
    }

    /// Every value of the sort that has no infinite set in it, outside the payloads of data.
    pub fn finite_values(sort: &Sort) -> Term {
        match sort {
            Sort::Set(element) => Term::unary(Op::FiniteSubsets, &Self::finite_values(element)),
            Sort::Pair(parts) if Self::guarded(true).may_hold_infinite_sets(sort) => {
                Term::new(Op::Product, [&parts.0, &parts.1].map(Self::finite_values))
            }
            _ => Term::universe(sort),
        }
    }

    fn follows(&self, rule: Finite, args: &[Term], holds: fn(&Self, &Term) -> bool) -> bool {
        match rule {
            Finite::Unknown => false,
            Finite::Always => true,
            Finite::IffAll | Finite::IfAll => args.iter().all(|arg| holds(self, arg)),
            Finite::IfAny => args.iter().any(|arg| holds(self, arg)),
            Finite::If(position) => args.get(position).is_some_and(|arg| holds(self, arg)),
            Finite::IfInsideFirst => args.first().is_some_and(|arg| self.has_finite_members(arg)),
            Finite::IfAllThroughout => args.iter().all(|arg| self.is_finite_throughout(arg)),
        }
    }

    fn may_hold_infinite_sets(&self, sort: &Sort) -> bool {
        match sort {
            Sort::Bool | Sort::Int | Sort::Given(_) => false,
            Sort::Set(element) => !element.is_finite(),
            Sort::Pair(parts) => self.may_hold_infinite_sets(&parts.0) || self.may_hold_infinite_sets(&parts.1),
            Sort::Data(_) => !self.is_guarded && sort.payloads().any(|payload| self.may_hold_infinite_sets(payload)),
            Sort::Any => true,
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

    fn is_limited(&self, var: &Var) -> bool {
        !self.infinite_sets && !self.unlimited.contains(var)
    }
}
