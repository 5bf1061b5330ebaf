//! The forms of sets and formulas that can be written directly.

use setspec_logic::{Finite, Op, Sort, Term, Value, Var};

/// A constant interval or set of at most this many members is listed.
pub(super) const MOST_LISTED: usize = 32;

pub(super) fn first(pair: &Term) -> Term {
    if let (Op::Pair, [first, _]) = (pair.op(), pair.args()) { first.clone() } else { Term::unary(Op::First, pair) }
}

pub(super) fn second(pair: &Term) -> Term {
    if let (Op::Pair, [_, second]) = (pair.op(), pair.args()) { second.clone() } else { Term::unary(Op::Second, pair) }
}

/// Whether cvc5 can write the set without a declared set for an interval.
pub(super) fn is_direct(set: &Term) -> bool {
    is_written(set, false)
}

/// Whether cvc5 can write the set at all, which makes it finite.
pub(super) fn is_finite(set: &Term) -> bool {
    is_written(set, true)
}

pub(super) fn is_written(set: &Term, with_intervals: bool) -> bool {
    let fits = |part: &Term| is_written(part, with_intervals);
    match (set.op(), set.args()) {
        (Op::Interval, _) => with_intervals,
        (Op::Constant(Value::Set(set), _), _) => set.members(MOST_LISTED).is_some(),
        (Op::Universe(sort), _) => is_listable(sort),
        (Op::Subsets | Op::FiniteSubsets | Op::Relations(_) | Op::IntersectionOfAll, _) => false,
        (Op::Comprehension(vars), [body]) => source(vars, body, &fits).is_some(),
        (Op::Var(_) | Op::Opaque(..), _) => true,
        _ if let Some(definition) = set.definition() => fits(&definition),
        (op, args) => match op.finite()[0] {
            // Whatever is inside a value of cvc5's is finite.
            Finite::Always | Finite::IfInsideFirst => true,
            Finite::IffAll | Finite::IfAll => args.iter().all(|arg| arg.sort().element().is_none() || fits(arg)),
            Finite::IfAny => args.iter().any(fits),
            Finite::If(position) => args.get(position).is_some_and(fits),
            Finite::Unknown | Finite::IfAllThroughout => false,
        },
    }
}

pub(super) fn is_listable(sort: &Sort) -> bool {
    match sort {
        Sort::Bool | Sort::Given(_) => true,
        Sort::Pair(parts) => is_listable(&parts.0) && is_listable(&parts.1),
        Sort::Data(_) => !sort.carries_data(),
        _ => false,
    }
}

pub(super) fn conjuncts(formula: &Term) -> Vec<Term> {
    if *formula.op() == Op::And { formula.args().iter().flat_map(conjuncts).collect() } else { vec![formula.clone()] }
}

/// A set that holds the tuple of the variables wherever the formula does.
pub(super) fn source(vars: &[Var], formula: &Term, fits: &dyn Fn(&Term) -> bool) -> Option<Term> {
    let parts = conjuncts(formula);
    let range = |member: &Term| {
        let sets = parts.iter().filter(|part| *part.op() == Op::In && part.args().first() == Some(member));
        sets.filter_map(|part| part.args().last())
            .find(|set| fits(set) && !vars.iter().any(|var| set.mentions(var)))
            .cloned()
    };
    let ranges = || vars.iter().map(|var| range(&Term::var(var))).collect::<Option<Vec<_>>>();
    range(&Term::tuple_of(vars))
        .or_else(|| ranges()?.into_iter().reduce(|left, right| Term::binary(Op::Product, &left, &right)))
}

/// The formula with the parts of one tuple in place of the variables.
pub(super) fn at_tuple(vars: &[Var], formula: &Term, tuple: &Term) -> Term {
    let (mut replacements, mut rest) = (Vec::new(), tuple.clone());
    for (position, var) in vars.iter().enumerate().rev() {
        replacements.push((var.clone(), if position == 0 { rest.clone() } else { second(&rest) }));
        rest = if position == 0 { rest } else { first(&rest) };
    }
    formula.substitute(&replacements)
}

/// Replaces each set variable that a hypothesis defines by intervals, as arithmetic may then do for it.
pub(super) fn with_definitions_written_in(assertions: &[Term]) -> Vec<Term> {
    const LARGEST_DEFINITION: u32 = 200;
    let mut parts: Vec<_> = assertions.iter().flat_map(conjuncts).collect();
    let definition = |part: &Term| {
        let (Op::Equal, [left, right]) = (part.op(), part.args()) else { return None };
        [(left, right), (right, left)].into_iter().find_map(|(name, set)| {
            let is_worth_it = set.sort().element().is_some() && set.size() <= LARGEST_DEFINITION && !is_direct(set);
            Some((
                name.as_var().filter(|var| is_worth_it && is_finite(set) && !set.mentions(var))?.clone(),
                set.clone(),
            ))
        })
    };
    while let Some((position, definition)) =
        parts.iter().enumerate().find_map(|(at, part)| Some((at, [definition(part)?])))
    {
        parts.remove(position);
        parts.iter_mut().for_each(|part| *part = part.substitute(&definition));
    }
    parts
}
