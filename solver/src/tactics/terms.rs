//! Looking through terms, and replacing their parts.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use setspec_logic::build::{minus, plus};
use setspec_logic::{Op, Sort, Term, Var};

/// Among no more assertions than this, each is likely to bear on the goal.
pub(super) const FEW_ASSERTIONS: usize = 12;
const MOST_MEASURES: usize = 4;

pub(super) type Terms = IndexSet<Term, FxBuildHasher>;

/// Calls `visit` on every part, outermost first, with the variables that are bound around it.
pub(super) fn walk(term: &Term, visit: &mut impl FnMut(&Term, &[Var])) {
    fn descend(term: &Term, bound: &mut Vec<Var>, visit: &mut impl FnMut(&Term, &[Var])) {
        visit(term, bound);
        let outer = bound.len();
        bound.extend_from_slice(term.op().bound());
        term.args().iter().for_each(|arg| descend(arg, bound, visit));
        bound.truncate(outer);
    }
    descend(term, &mut Vec::new(), visit);
}

pub(super) fn is_free_of(term: &Term, vars: &[Var]) -> bool {
    !vars.iter().any(|var| term.mentions(var))
}

/// The wanted parts that have no bound variable in them, from the last term to the first.
pub(super) fn closed_parts(terms: &[Term], is_wanted: impl Fn(&Term) -> bool) -> Terms {
    let mut found = Terms::default();
    for term in terms.iter().rev() {
        walk(term, &mut |part, bound| found.extend((is_wanted(part) && is_free_of(part, bound)).then(|| part.clone())));
    }
    found
}

pub(super) fn has_part(term: &Term, is_wanted: &impl Fn(&Term) -> bool) -> bool {
    is_wanted(term) || term.args().iter().any(|arg| has_part(arg, is_wanted))
}

pub(super) fn variables(terms: &[Term], sort: &Sort) -> Terms {
    closed_parts(terms, |part| part.as_var().is_some() && part.sort() == sort)
}

/// Replaces whole parts, except where a binder would give the old or the new one another meaning.
pub(super) fn replaced(term: &Term, replacements: &FxHashMap<Term, Term>) -> Term {
    fn descend(term: &Term, replacements: &FxHashMap<Term, Term>, bound: &mut Vec<Var>) -> Term {
        if let Some(new) = replacements.get(term).filter(|new| is_free_of(term, bound) && is_free_of(new, bound)) {
            return new.clone();
        }
        let outer = bound.len();
        bound.extend_from_slice(term.op().bound());
        let args = term.args().iter().map(|arg| descend(arg, replacements, bound)).collect();
        bound.truncate(outer);
        term.with_args(args)
    }
    descend(term, replacements, &mut Vec::new())
}

pub(super) fn exists(vars: &[Var], body: &Term) -> Term {
    Term::unary(Op::Exists(vars.into()), body)
}

pub(super) fn forall(vars: &[Var], body: &Term) -> Term {
    exists(vars, &body.negated()).negated()
}

pub(super) fn set_of(vars: &[Var], body: &Term) -> Term {
    Term::unary(Op::Comprehension(vars.into()), body)
}

pub(super) fn card(set: &Term) -> Term {
    Term::unary(Op::Card, set)
}

pub(super) fn subset(small: &Term, large: &Term) -> Term {
    Term::binary(Op::Subset, small, large)
}

pub(super) fn times(left: &Term, right: &Term) -> Term {
    Term::binary(Op::Multiply, left, right)
}

/// The variables and the body of `not exists`.
pub(super) fn as_denial(formula: &Term) -> Option<(&[Var], &Term)> {
    let (Op::Not, [denied]) = (formula.op(), formula.args()) else { return None };
    let (Op::Exists(vars), [body]) = (denied.op(), denied.args()) else { return None };
    Some((vars, body))
}

/// The terms `k + var` and `k - var` that are looked up in a set or a function, and `var` itself if it is.
pub(super) fn indices(term: &Term, var: &Var) -> Terms {
    fn gather(index: &Term, var: &Var, bound: &[Var], found: &mut Terms) {
        if *index.op() == Op::Pair {
            index.args().iter().for_each(|part| gather(part, var, bound, found));
        } else if is_free_of(index, bound) && solve_for(index, var, index).is_some() {
            found.insert(index.clone());
        }
    }
    let mut found = Terms::default();
    walk(term, &mut |part, bound| {
        if let (Op::In, [index, _]) | (Op::Apply, [_, index]) = (part.op(), part.args()) {
            gather(index, var, bound, &mut found);
        }
    });
    found
}

/// The value of `var` at which `index` is `value`, where the variable is added or subtracted just once.
pub(super) fn solve_for(index: &Term, var: &Var, value: &Term) -> Option<Term> {
    if index.as_var() == Some(var) && *var.sort() == Sort::Int {
        return Some(value.clone());
    }
    let (open, closed): (Vec<_>, Vec<_>) = index.args().iter().cloned().partition(|arg| arg.mentions(var));
    let [open] = open.as_slice() else { return None };
    let value = match (index.op(), index.args()) {
        (Op::Add, _) => closed.iter().fold(value.clone(), |rest, part| minus(&rest, part)),
        (Op::Subtract, [left, right]) if left == open => plus(value, right),
        (Op::Subtract, [left, _]) => minus(left, value),
        (Op::Negate, _) => Term::unary(Op::Negate, value),
        _ => return None,
    };
    solve_for(open, var, &value)
}

/// The term with the fresh variable `new` in place of one of its [`indices`].
pub(super) fn reindexed(term: &Term, var: &Var, index: &Term, new: &Var) -> Option<Term> {
    let new = Term::var(new);
    let old = solve_for(index, var, &new)?;
    Some(replaced(term, &FxHashMap::from_iter([(index.clone(), new)])).substitute(&[(var.clone(), old)]))
}

/// The goal stays last, where the focused search starts.
pub(super) fn with_facts(assertions: &[Term], facts: impl IntoIterator<Item = Term>) -> Vec<Term> {
    facts.into_iter().chain(assertions.iter().cloned()).collect()
}

/// The functions in the assertions that give an integer for each value of the sort.
pub(super) fn measures(case: &[Term], sort: &Sort) -> Vec<Term> {
    variables(case, &Sort::set(Sort::pair(sort.clone(), Sort::Int))).into_iter().take(MOST_MEASURES).collect()
}
