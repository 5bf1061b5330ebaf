//! Splits the denied goal into cases, each with names for its witnesses. The laws then have elements to speak of.

use setspec_logic::build::{domain, pair_parts};
use setspec_logic::{Arrow, Op, Sort, Term, Var, conjuncts};

use super::asker::Asker;
use super::terms::{closed_parts, exists, forall, indices, is_free_of, reindexed, replaced, subset};
use crate::simplify::as_lambda;

const MOST_CASES: usize = 40;

pub(super) struct Case {
    pub assertions: Vec<Term>,
    /// Those of them that come from the goal.
    pub goal: Vec<Term>,
}

/// The assertions have a model only if one of the cases has.
pub(super) fn split(asker: &mut Asker, assertions: &[Term]) -> Vec<Case> {
    let Some((goal, hypotheses)) = assertions.split_last() else {
        return vec![Case { assertions: Vec::new(), goal: Vec::new() }];
    };
    let hypotheses: Vec<_> =
        hypotheses.iter().map(|own| witnessed(asker, own).unwrap_or_else(|| own.clone())).collect();
    let hypotheses: Vec<_> = hypotheses.iter().map(|own| with_plain_indices(asker, own)).collect();
    let old_variables = Term::all(hypotheses.iter().cloned()).free_variables();
    let (mut cases, mut open) = (Vec::new(), vec![(Vec::new(), vec![goal.clone()])]);
    while let Some((mut done, mut waiting)) = open.pop() {
        let Some(formula) = waiting.pop() else {
            let plain: Vec<_> = done.iter().map(|own| with_plain_indices(asker, own)).collect();
            if let Some(assertions) = asker.prepared([&hypotheses[..], &plain].concat()) {
                let goal = assertions.iter().filter(|own| !hypotheses.contains(own)).cloned().collect();
                cases.push(Case { assertions, goal });
            }
            continue;
        };
        let has_room = |ways: &Vec<Term>| cases.len() + open.len() + ways.len() <= MOST_CASES;
        let ways = alternatives(asker, &formula).filter(has_room);
        let ways = ways.or_else(|| Some(vec![witnessed(asker, &formula).or_else(|| unfolded_test(asker, &formula))?]));
        let Some(ways) = ways.or_else(|| at_and_off_key(&formula, &old_variables, &done).filter(has_room)) else {
            done.push(formula);
            open.push((done, waiting));
            continue;
        };
        for way in ways.iter().rev() {
            let parts = conjuncts(&asker.simplifier.simplify(way));
            open.push((done.clone(), waiting.iter().cloned().chain(parts.into_iter().rev()).collect()));
        }
    }
    cases
}

fn signed(formula: &Term) -> (&Term, bool) {
    match (formula.op(), formula.args()) {
        (Op::Not, [denied]) => (denied, false),
        _ => (formula, true),
    }
}

/// Formulas of which one holds if this one does.
fn alternatives(asker: &mut Asker, formula: &Term) -> Option<Vec<Term>> {
    let (atom, holds) = signed(formula);
    Some(match (atom.op(), atom.args(), holds) {
        (Op::Or, parts, true) => parts.to_vec(),
        (Op::And, parts, false) => parts.iter().map(Term::negated).collect(),
        (Op::Equal, [left, right], false) if *left.sort() == Sort::Bool => {
            [(left, right), (right, left)].map(|(own, other)| own.implies(other).negated()).into()
        }
        (Op::Equal, [left, right], false) if left.sort().element().is_some() => {
            [(left, right), (right, left)].map(|(own, other)| subset(own, other).negated()).into()
        }
        (Op::In, [element, sets], false) if *sets.op() == Op::Intersection => {
            sets.args().iter().map(|set| element.is_in(set).negated()).collect()
        }
        (Op::In, [relation, kind], false) => ways_to_fit(asker, relation, kind)?.iter().map(Term::negated).collect(),
        _ => return None,
    })
}

/// A step changes a relation at one key, and the goal totals it at any other, or has a set there. The two may be equal.
fn at_and_off_key(formula: &Term, old_variables: &[Var], settled: &[Term]) -> Option<Vec<Term>> {
    let is_whole = |part: &Term| {
        matches!(part.op(), Op::Card | Op::SumOver | Op::ProductOver)
            || matches!(part.op(), Op::Apply | Op::If) && part.sort().involves_sets()
    };
    let wholes = Vec::from_iter(closed_parts(std::slice::from_ref(formula), is_whole));
    let changes = closed_parts(&wholes, |part| matches!(part.op(), Op::Listed | Op::Equal));
    let keys = closed_parts(&Vec::from_iter(changes), |part| part.as_var().is_some() && part.sort().is_scalar());
    let looked_up = closed_parts(&wholes, |part| matches!(part.op(), Op::Apply | Op::Image | Op::Equal));
    let places = looked_up
        .iter()
        .flat_map(Term::args)
        .flat_map(|own| own.args().iter().filter(|_| *own.op() == Op::Listed).chain([own]));
    let is_fibre = looked_up.iter().any(|own| *own.op() == Op::Image);
    let witnesses = places.filter(|own| own.as_var().is_some_and(|var| is_fibre || !old_variables.contains(var)));
    let pairs = witnesses.flat_map(|own| keys.iter().map(move |key| (own, key)));
    let is_settled = |(own, key): (&Term, &Term)| {
        settled.contains(&own.equals(key).negated()) || settled.contains(&key.equals(own).negated())
    };
    let (witness, key) =
        pairs.filter(|(own, key)| own != key && own.sort() == key.sort()).find(|pair| !is_settled(*pair))?;
    let is_key = witness.equals(key);
    let tests = [is_key.clone(), key.equals(witness)].map(|own| (own, Term::truth(false)));
    let at_key = formula.substitute(&[(witness.as_var()?.clone(), key.clone())]);
    let off_key = replaced(formula, &tests.into_iter().collect());
    Some(vec![Term::all([is_key.clone(), at_key]), Term::all([is_key.negated(), off_key])])
}

/// Formulas that together make a relation, which is built by an operator, one of a kind.
fn ways_to_fit(asker: &mut Asker, relation: &Term, kind: &Term) -> Option<Vec<Term>> {
    let (Op::Relations(arrow @ Arrow { injective: false, surjective: false, .. }), [from, to]) =
        (kind.op(), kind.args())
    else {
        return None;
    };
    let arguments = domain(relation);
    let has_arguments = if arrow.total { arguments.equals(from) } else { subset(&arguments, from) };
    let is_plain = asker.finiteness().may_stand_for_members(relation);
    Some(match (relation.op(), relation.args()) {
        _ if let Some((vars, condition, image)) = as_lambda(relation).filter(|_| is_plain) => {
            if !is_free_of(to, vars) || !asker.finiteness().may_stand_for_variable(&image) {
                return None;
            }
            vec![has_arguments, forall(vars, &condition.implies(&image.is_in(to)))]
        }
        (Op::Listed, pairs) if relation.element_sort().involves_sets() || pairs.len() > 1 => {
            let parts: Vec<_> = pairs.iter().map(pair_parts).collect();
            let others =
                parts.iter().enumerate().flat_map(|(at, own)| parts[..at].iter().map(move |other| (own, other)));
            let agree = others.map(|([key, image], [other, theirs])| key.equals(other).implies(&image.equals(theirs)));
            let is_functional = Term::all(Vec::from_iter(agree.filter(|_| arrow.functional)));
            parts.iter().map(|[_, image]| image.is_in(to)).chain([has_arguments, is_functional]).collect()
        }
        (Op::Override, [old, new]) if relation.element_sort().involves_sets() => {
            let partial = Term::binary(Op::Relations(Arrow { total: false, ..*arrow }), from, to);
            vec![old.is_in(kind), new.is_in(&partial)]
        }
        _ => return None,
    })
}

/// A formula that says "there is", about fresh variables.
fn witnessed(asker: &mut Asker, formula: &Term) -> Option<Term> {
    let (atom, holds) = signed(formula);
    let set = match (atom.op(), atom.args(), holds) {
        (Op::Exists(vars), [body], true) => {
            let fresh: Vec<_> = vars.iter().map(|var| (var.clone(), fresh_tuple(asker, var.sort()))).collect();
            return Some(body.substitute(&fresh));
        }
        (Op::Subset, [small, large], false) => Term::binary(Op::Difference, small, large),
        (Op::Disjoint, [first, second], false) => Term::binary(Op::Intersection, first, second),
        (Op::Equal, [set, nothing] | [nothing, set], false) if nothing.is_empty_set() => set.clone(),
        _ => return None,
    };
    let member = asker.finiteness().may_stand_for_members(&set).then(|| fresh_tuple(asker, set.element_sort()))?;
    Some(unfolded(asker, &member, &set))
}

fn fresh_tuple(asker: &mut Asker, sort: &Sort) -> Term {
    match sort.parts() {
        Some((first, second)) => Term::pair(&fresh_tuple(asker, first), &fresh_tuple(asker, second)),
        None => asker.fresh(sort).1,
    }
}

fn unfolded_test(asker: &mut Asker, formula: &Term) -> Option<Term> {
    let (atom, holds) = signed(formula);
    let (Op::In, [element, set]) = (atom.op(), atom.args()) else { return None };
    let meaning = Some(unfolded(asker, element, set)).filter(|meaning| meaning != atom)?;
    Some(if holds { meaning } else { meaning.negated() })
}

/// Membership, said with connectives and quantifiers about the sets that have no such meaning.
pub(super) fn unfolded(asker: &mut Asker, element: &Term, set: &Term) -> Term {
    // A bound variable could not stand for an infinite set inside it.
    let is_nested = |own: &Term| own.sort().element().is_some_and(Sort::involves_sets);
    if !asker.finiteness().infinite_sets && (is_nested(set) || set.args().iter().any(is_nested)) {
        return element.is_in(set);
    }
    let sides = |relation: &Term| setspec_logic::build::sides(relation.sort());
    let (vars, tests) = match (set.op(), set.args()) {
        (Op::Comprehension(vars), [body]) => return body.substitute(&asker.simplifier.bindings(vars, element)),
        (Op::Union, sets) => {
            return Term::any(sets.iter().map(|set| unfolded(asker, element, set)).collect::<Vec<_>>());
        }
        (Op::Difference, [kept, removed]) => {
            return Term::all([unfolded(asker, element, kept), unfolded(asker, element, removed).negated()]);
        }
        (Op::Intersection, sets) => (None, sets.iter().map(|set| (element.clone(), set.clone())).collect()),
        (Op::Product, sides) => (None, pair_parts(element).into_iter().zip(sides.iter().cloned()).collect()),
        (Op::Inverse, [relation]) => {
            let [first, second] = pair_parts(element);
            (None, vec![(Term::pair(&second, &first), relation.clone())])
        }
        (Op::Identity, [base]) => {
            let [first, second] = pair_parts(element);
            (None, vec![(first.clone(), base.clone()), (second, Term::singleton(&first))])
        }
        (Op::Domain, [relation]) if !matches!(relation.op(), Op::Var(_) | Op::Apply) => {
            let (var, image) = asker.fresh(&sides(relation).1);
            (Some(var), vec![(Term::pair(element, &image), relation.clone())])
        }
        (Op::Range | Op::Image, [relation, sources @ ..]) => {
            let (var, source) = asker.fresh(&sides(relation).0);
            let among = sources.iter().map(|sources| (source.clone(), sources.clone()));
            (Some(var), among.chain([(Term::pair(&source, element), relation.clone())]).collect())
        }
        (Op::Compose, [before, after]) => {
            let ((var, between), [first, second]) = (asker.fresh(&sides(before).1), pair_parts(element));
            let steps = [Term::pair(&first, &between), Term::pair(&between, &second)];
            (Some(var), steps.into_iter().zip([before.clone(), after.clone()]).collect())
        }
        _ => return element.is_in(set),
    };
    let tests: Vec<Term> = tests.iter().map(|(element, set)| unfolded(asker, element, set)).collect();
    exists(vars.as_slice(), &Term::all(tests))
}

/// Turns `exists i | P(s(i - k))` into `exists j | P(s(j))`, whose instances need no arithmetic to be found.
fn with_plain_indices(asker: &mut Asker, term: &Term) -> Term {
    if !term.has_quantifier() {
        return term.clone();
    }
    let term = term.with_args(term.args().iter().map(|arg| with_plain_indices(asker, arg)).collect());
    let (Op::Exists(vars), [body]) = (term.op(), term.args()) else { return term };
    let (mut vars, mut body) = (vars.to_vec(), body.clone());
    for var in &mut vars {
        if let [index] = Vec::from_iter(indices(&body, var)).as_slice()
            && index.as_var().is_none()
            && let (new, _) = asker.fresh(&Sort::Int)
            && let Some(plain) = reindexed(&body, var, index, &new)
        {
            (*var, body) = (new, plain);
        }
    }
    exists(&vars, &body)
}
