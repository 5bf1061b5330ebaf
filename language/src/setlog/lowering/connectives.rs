//! Connectives and quantifiers on the solver's terms, without the parts that plain sorts make trivial.

use setspec_solver::{Op, Term, Value, Var};

use crate::expr::pair_parts;

fn truth(term: &Term) -> Option<bool> {
    term.as_constant().and_then(Value::as_bool)
}

pub(super) fn join(is_conjunction: bool, parts: impl IntoIterator<Item = Term>) -> Term {
    let op = if is_conjunction { Op::And } else { Op::Or };
    let mut joined = Vec::new();
    for part in parts {
        match truth(&part) {
            Some(truth) if truth == is_conjunction => {}
            Some(_) => return part,
            None if *part.op() == op => joined.extend_from_slice(part.args()),
            None => joined.push(part),
        }
    }
    if joined.len() > 1 { Term::new(op, joined) } else { joined.pop().unwrap_or_else(|| Term::truth(is_conjunction)) }
}

pub(super) fn all(conjuncts: impl IntoIterator<Item = Term>) -> Term {
    join(true, conjuncts)
}

pub(super) fn not(term: &Term) -> Term {
    truth(term).map_or_else(|| term.negated(), |truth| Term::truth(!truth))
}

pub(super) fn each_member(vars: Vec<Var>, is_member: &Term, body: Term) -> Term {
    if truth(&body) == Some(true) { body } else { Term::unary(Op::Forall(vars.into()), &is_member.implies(&body)) }
}

pub(super) fn is(tag: u32, term: &Term) -> Term {
    match term.op() {
        Op::Construct(_, own) => Term::truth(*own == tag),
        _ if term.sort().constructors().len() == 1 => Term::truth(true),
        _ => Term::unary(Op::Is(tag), term),
    }
}

pub(super) fn payload(tag: u32, term: &Term) -> Term {
    match (term.op(), term.args()) {
        (Op::Construct(_, own), [payload]) if *own == tag => payload.clone(),
        _ => Term::unary(Op::Payload(tag), term),
    }
}

/// Leaves out each variable that an equation gives a value to. {log} names every intermediate set, and an invariant
/// that does would else be denied with a quantifier over all sets.
pub(super) fn exists(mut vars: Vec<Var>, body: Term) -> Term {
    vars.retain(|var| body.mentions(var));
    if vars.is_empty() {
        return body;
    }
    if *body.op() == Op::Or {
        return join(false, body.args().iter().map(|alternative| exists(vars.clone(), alternative.clone())));
    }
    let (mut waiting, mut kept) = (vec![body], Vec::<Term>::new());
    while let Some(conjunct) = waiting.pop() {
        match (conjunct.op(), conjunct.args()) {
            (Op::And, parts) => waiting.extend(parts.iter().rev().cloned()),
            (Op::Exists(more), [inner]) if vars.iter().any(|var| inner.mentions(var)) => {
                vars.extend(more.iter().cloned());
                waiting.push(inner.clone());
            }
            (Op::Equal, [left, right]) if let Some(definition) = definition(&vars, left, right) => {
                vars.retain(|var| *var != definition.0);
                let replacement = [definition];
                waiting.iter_mut().chain(&mut kept).for_each(|other| *other = other.substitute(&replacement));
            }
            (Op::Equal, [left, right])
                if let Some(parts) = split(&vars, left, right).or_else(|| split(&vars, right, left)) =>
            {
                waiting.push(parts);
            }
            _ => kept.push(conjunct),
        }
    }
    let (inner, outer): (Vec<_>, Vec<_>) = kept.into_iter().partition(|own| vars.iter().any(|var| own.mentions(var)));
    let inner = all(inner);
    vars.retain(|var| inner.mentions(var));
    let rest = match inner.op() {
        _ if vars.is_empty() => inner,
        Op::Or => exists(vars, inner),
        _ => Term::unary(Op::Exists(vars.into()), &inner),
    };
    all(outer.into_iter().chain([rest]))
}

fn definition(vars: &[Var], left: &Term, right: &Term) -> Option<(Var, Term)> {
    [(left, right), (right, left)].into_iter().find_map(|(name, value)| {
        let var = name.as_var().filter(|var| vars.contains(var) && !value.mentions(var))?;
        Some((var.clone(), value.clone()))
    })
}

/// An equation between a pattern and a value, as one on each of the pattern's parts.
fn split(vars: &[Var], pattern: &Term, value: &Term) -> Option<Term> {
    let parts = match (pattern.op(), pattern.args()) {
        (Op::Pair, parts) => all(parts.iter().zip(pair_parts(value)).map(|(own, other)| own.equals(&other))),
        (Op::Construct(_, tag), [inner]) => all([is(*tag, value), inner.equals(&payload(*tag, value))]),
        _ => return None,
    };
    vars.iter().any(|var| pattern.mentions(var)).then_some(parts)
}
