//! The values that a conjunction leaves to a bound variable. A domain may be too wide, never too narrow.

use super::Evaluator;
use crate::conjuncts::{self, Goal};
use crate::{Integer, Op, SetValue, Term, Value, Var, universe};

const MOST_CASES: usize = 1_000;

/// Whether an equation in the formula gives the variable a value.
fn computes(formula: &Term, var: &Var) -> bool {
    match formula.op() {
        Op::And | Op::Or => formula.args().iter().any(|part| computes(part, var)),
        _ => formula.solved_for(var).is_some(),
    }
}

/// The variable whose domain is sought, among those that have no value yet.
#[derive(Clone, Copy)]
struct Sought<'v> {
    var: &'v Var,
    unbound: &'v [Var],
}

impl Sought<'_> {
    fn is_closed(self, term: &Term) -> bool {
        !self.unbound.iter().any(|var| term.mentions(var))
    }

    fn is(self, term: &Term) -> bool {
        term.as_var() == Some(self.var)
    }

    /// Whether matching a value against the term gives the variable's value.
    fn is_in_pattern(self, term: &Term) -> bool {
        self.is(term)
            || matches!(term.op(), Op::Pair | Op::Construct(..))
                && term.args().iter().any(|arg| self.is_in_pattern(arg))
            || matches!((term.op(), term.args()), (Op::Add | Op::Subtract, [open, closed] | [closed, open])
                if self.is_closed(closed) && self.is_in_pattern(open))
    }
}

impl Evaluator<'_> {
    pub(super) fn narrowest_domain<'v>(&mut self, unbound: &'v [Var], goals: &[Goal]) -> Option<(&'v Var, SetValue)> {
        let mut narrowest: Option<(_, &Var, SetValue)> = None;
        for var in unbound {
            let Some(domain) = self.domain(var, unbound, goals) else { continue };
            let size = domain.size();
            if size.as_ref().is_some_and(|size| *size <= Integer::ONE) {
                return Some((var, domain));
            }
            let width = (size.is_none(), size);
            if narrowest.as_ref().is_none_or(|(least, ..)| width < *least) {
                narrowest = Some((width, var, domain));
            }
        }
        narrowest.map(|(_, var, domain)| (var, domain))
    }

    pub(super) fn domain(&mut self, var: &Var, unbound: &[Var], goals: &[Goal]) -> Option<SetValue> {
        self.domain_in_all(Sought { var, unbound }, goals).or_else(|| universe(var.sort(), self.model))
    }

    fn domain_in_all(&mut self, sought: Sought, goals: &[Goal]) -> Option<SetValue> {
        let mut common: Option<SetValue> = None;
        let mut ordered: Vec<&Goal> = goals.iter().filter(|(term, _)| term.mentions(sought.var)).collect();
        ordered.sort_by_key(|(term, _)| *term.op() != Op::Equal);
        for &(term, truth) in ordered {
            if let Some(domain) =
                self.domain_in(sought, term, truth).or_else(|| self.by_payload(sought, (term, truth), goals))
            {
                let narrowed = common.map_or(domain.clone(), |common| common.intersection(&domain));
                if narrowed.size().is_some_and(|size| size <= 4.into()) {
                    return Some(narrowed);
                }
                common = Some(narrowed);
            }
        }
        common
    }

    /// From `Payload(x) in S`, where the goals also say that `x` has that constructor.
    fn by_payload(&mut self, sought: Sought, (term, truth): Goal, goals: &[Goal]) -> Option<SetValue> {
        let (Op::In, [payload, set], true) = (term.op(), term.args(), truth) else { return None };
        let (&Op::Payload(tag), [whole]) = (payload.op(), payload.args()) else { return None };
        if !sought.is(whole) || !goals.contains(&(&Term::unary(Op::Is(tag), whole), true)) {
            return None;
        }
        Some(self.superset(sought, set)?.constructed(tag))
    }

    fn domain_in(&mut self, sought: Sought, term: &Term, truth: bool) -> Option<SetValue> {
        match (term.op(), term.args(), truth) {
            (Op::Or, args, true) | (Op::And, args, false) => args.iter().try_fold(SetValue::default(), |all, arg| {
                Some(all.union(&self.domain_in_all(sought, &conjuncts::goals(arg, truth))?))
            }),
            (Op::Exists(inner), [body], true) | (Op::Forall(inner), [body], false) => {
                let unbound = [sought.unbound, inner].concat();
                self.domain_by_cases(
                    Sought { unbound: &unbound, ..sought },
                    inner,
                    &conjuncts::goals(body, truth),
                    MOST_CASES,
                )
            }
            (Op::In, [pattern, set], true) if sought.is_in_pattern(pattern) => {
                let set = self.superset(sought, set)?;
                self.project(sought, pattern, set)
            }
            (Op::Equal, [left, right], true) => {
                let (open, closed) = if sought.is_closed(right) { (left, right) } else { (right, left) };
                let is_operand = *open.op() == Op::Union && open.args().iter().any(|arg| sought.is(arg));
                let value = (sought.is_closed(closed) && (is_operand || sought.is_in_pattern(open)))
                    .then(|| self.value(closed))?
                    .ok()?;
                if is_operand {
                    value.as_set()?.subsets()
                } else {
                    self.project(sought, open, SetValue::singleton(&value))
                }
            }
            (Op::Subset, [small, large], true) if sought.is(small) => self.superset(sought, large)?.subsets(),
            (op @ (Op::LessEqual | Op::Less), [left, right], _) => {
                let (low, high) = if truth { (left, right) } else { (right, left) };
                let gap = i64::from((*op == Op::Less) == truth);
                if sought.is(low) && sought.is_closed(high) {
                    Some(SetValue::interval(None, Some(self.integer(high).ok()?.plus(-gap))))
                } else if sought.is(high) && sought.is_closed(low) {
                    Some(SetValue::interval(Some(self.integer(low).ok()?.plus(gap)), None))
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    /// Goes through the values of the `inner` variables where the domain depends on them, as in `y = 2 * x`.
    fn domain_by_cases(&mut self, sought: Sought, inner: &[Var], goals: &[Goal], cases: usize) -> Option<SetValue> {
        let direct = self.domain_in_all(sought, goals);
        let is_computed = |(term, truth): &Goal| *truth && computes(term, sought.var);
        if direct.as_ref().is_some_and(|domain| domain.size().is_some()) || !goals.iter().any(is_computed) {
            return direct;
        }
        let mut by_cases = || {
            let (var, values) =
                inner.iter().find_map(|var| Some((var, self.domain(var, sought.unbound, goals)?.members(cases)?)))?;
            let others = |vars: &[Var]| vars.iter().filter(|other| *other != var).cloned().collect::<Vec<_>>();
            let (inner, unbound, cases) = (others(inner), others(sought.unbound), cases / values.len().max(1));
            let mut rows = Vec::new();
            for value in values {
                let domain = self.with_bound(std::slice::from_ref(var), &[value], |own| {
                    let sought = Sought { unbound: &unbound, ..sought };
                    let is_ruled_out =
                        goals.iter().any(|(term, truth)| sought.is_closed(term) && own.truth(term) == Ok(!truth));
                    if is_ruled_out {
                        Some(SetValue::default())
                    } else {
                        own.domain_by_cases(sought, &inner, goals, cases)
                    }
                });
                rows.extend_from_slice(domain?.rows());
            }
            Some(SetValue::from_rows(rows))
        };
        by_cases().or(direct)
    }

    /// The set, or where it cannot be computed a wider one that can.
    fn superset(&mut self, sought: Sought, set: &Term) -> Option<SetValue> {
        let exact = sought.is_closed(set).then(|| self.set(set).ok()).flatten();
        exact.or_else(|| match (set.op(), set.args()) {
            (Op::Intersection, sets) => sets.iter().find_map(|set| self.superset(sought, set)),
            (Op::Difference | Op::KeepRange | Op::DropRange, [wider, _])
            | (Op::KeepDomain | Op::DropDomain, [_, wider]) => self.superset(sought, wider),
            (Op::Image, [relation, _]) => Some(self.superset(sought, relation)?.range()),
            // Sequences, whose length depends on the variable: none is longer than it has items to tell apart.
            (Op::Relations(arrow), [from, to]) => {
                let items = self.superset(sought, to)?;
                let starts_at_one = *from.op() == Op::Interval && from.args().first() == Some(&Term::int(1));
                let is_bounded =
                    items.is_empty() || arrow.functional && arrow.total && arrow.injective && starts_at_one;
                SetValue::interval(Some(Integer::ONE), Some(items.size().filter(|_| is_bounded)?))
                    .functions_to(&items, false)
            }
            (Op::Interval, [first, last]) => {
                let mut limit = |term| sought.is_closed(term).then(|| self.integer(term).ok()).flatten();
                Some(SetValue::interval(limit(first), limit(last)))
            }
            _ => None,
        })
    }

    /// The values of the variable for which the pattern is in the set.
    fn project(&mut self, sought: Sought, pattern: &Term, mut set: SetValue) -> Option<SetValue> {
        match (pattern.op(), pattern.args()) {
            (Op::Pair, [first, second]) => {
                let mut fixed =
                    |part: &Term| -> Option<Value> { sought.is_closed(part).then(|| self.value(part).ok())? };
                if let Some(first) = fixed(first) {
                    set = set.filter_domain(&SetValue::singleton(&first), true);
                } else if let Some(second) = fixed(second) {
                    set = set.filter_range(&SetValue::singleton(&second), true);
                }
                match sought.is_in_pattern(first) {
                    true => self.project(sought, first, set.domain()),
                    false => self.project(sought, second, set.range()),
                }
            }
            (Op::Construct(_, tag), [payload]) => self.project(sought, payload, set.payloads(*tag)),
            (op @ (Op::Add | Op::Subtract), [left, right]) => {
                let is_left = sought.is_in_pattern(left);
                let (open, closed) = if is_left { (left, right) } else { (right, left) };
                let offset = sought.is_closed(closed).then(|| self.integer(closed).ok())??;
                let solved = |value: &Integer| match (op, is_left) {
                    (Op::Add, _) => value - &offset,
                    (_, true) => value + &offset,
                    (_, false) => &offset - value,
                };
                let members = set.members(MOST_CASES)?;
                self.project(
                    sought,
                    open,
                    members.iter().filter_map(Value::as_int).map(solved).map(Value::Int).collect(),
                )
            }
            _ => sought.is(pattern).then_some(set),
        }
    }
}
