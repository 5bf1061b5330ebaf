//! For a finite `S`, `exists top | S <: m..top` is `S <: m.._`. Each limit that goes is one cut fewer to order.

use setspec_logic::{Finiteness, Op, Sort, Term, Var};

/// The formula without `limit`, if that occurs just once and only bounds a finite set; and a value for it that serves.
pub(crate) fn open_limit(formula: &Term, limit: &Var, finiteness: &Finiteness) -> Option<(Term, Term)> {
    if *limit.sort() == Sort::Int { open(formula, true, limit, finiteness) } else { None }
}

fn open(formula: &Term, truth: bool, limit: &Var, finiteness: &Finiteness) -> Option<(Term, Term)> {
    let mut holders = formula.args().iter().enumerate().filter(|(_, arg)| arg.mentions(limit));
    let (position, holder) = holders.next().filter(|_| holders.next().is_none())?;
    let (replacement, value) = match (formula.op(), formula.args()) {
        (Op::Not, _) => open(holder, !truth, limit, finiteness)?,
        (Op::And | Op::Or, _) => open(holder, truth, limit, finiteness)?,
        (Op::Subset, [set, _]) if truth && position == 1 && finiteness.is_finite(set) => {
            let is_limit = |term: &Term| term.as_var() == Some(limit);
            let everything = || Term::universe(&Sort::Int);
            let (opened, extreme) = match (holder.op(), holder.args()) {
                (Op::Interval, [first, last]) if is_limit(last) && !first.mentions(limit) => {
                    (Term::unary(Op::From, first), Op::Max)
                }
                (Op::Interval, [first, last]) if is_limit(first) && !last.mentions(limit) => {
                    (Term::unary(Op::UpTo, last), Op::Min)
                }
                (Op::UpTo, [last]) if is_limit(last) => (everything(), Op::Max),
                (Op::From, [first]) if is_limit(first) => (everything(), Op::Min),
                _ => return None,
            };
            let is_empty = set.equals(&Term::empty_set(Sort::Int));
            (opened, Term::choice(&is_empty, &Term::int(0), &Term::unary(extreme, set)))
        }
        _ => return None,
    };
    let args =
        formula.args().iter().enumerate().map(|(at, arg)| if at == position { &replacement } else { arg }.clone());
    Some((formula.with_args(args.collect()), value))
}
