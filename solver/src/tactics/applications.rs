//! Applications of functions as unknowns. A goal about a few of them needs only their types, and the instances of
//! hypotheses that speak of them: not the functions themselves, whose domains may be huge.

use rustc_hash::FxHashMap;
use setspec_logic::build::{domain, pair_parts};
use setspec_logic::{Finiteness, Op, Term, Var, conjuncts};

use super::asker::Asker;
use super::cases::unfolded;
use super::declarations;
use super::laws::Law;
use super::terms::{Terms, as_denial, closed_parts, has_part, replaced, walk, with_facts};

const MOST_APPLICATIONS: usize = 60;
const MOST_INSTANCES: usize = 24;
const GENERATIONS: usize = 2;

pub(super) fn refute(asker: &mut Asker, case: &[Term], goal: &[Term]) -> bool {
    let mut kinds = FxHashMap::default();
    let (mut light, mut quantified) = (Vec::new(), Vec::new());
    for assertion in case {
        if let Some((function, kind)) = declaration(assertion).filter(|own| !kinds.contains_key(own.0)) {
            kinds.insert(function.clone(), kind.clone());
        } else if goal.contains(assertion) {
            light.push(assertion.clone());
        } else if as_denial(assertion).is_some() {
            quantified.push(assertion);
        } else if !has_part(assertion, &|part| !part.op().bound().is_empty()) {
            light.push(assertion.clone());
        }
    }
    let mut known = light;
    if kinds.is_empty() && known.len() == case.len() {
        return false;
    }
    for generation in 0..=GENERATIONS {
        if generation > 0 {
            let applications = closed_parts(&known, |part| *part.op() == Op::Apply);
            let instances = quantified
                .iter()
                .flat_map(|own| instances(asker.finiteness(), own, &applications))
                .take(MOST_INSTANCES);
            let instances: Vec<_> =
                Vec::from_iter(instances).iter().map(|own| asker.state(Law::Instance, own)).collect();
            if instances.iter().all(|own| known.contains(own)) {
                return false;
            }
            known = with_facts(&known, Terms::from_iter(instances).into_iter().filter(|own| !known.contains(own)));
        }
        if refute_by_kinds(asker, known.clone(), kinds.clone()) {
            return true;
        }
    }
    false
}

/// `f in A +-> B`, or a narrower kind of function.
fn declaration(formula: &Term) -> Option<(&Term, &Term)> {
    let (Op::In, [function, kind]) = (formula.op(), formula.args()) else { return None };
    let is_functional = matches!(kind.op(), Op::Relations(arrow) if arrow.functional);
    (is_functional && function.as_var().is_some_and(|var| !kind.mentions(var))).then_some((function, kind))
}

/// Replaces applications from the inside out. Each result that is a function then has a kind of its own.
fn refute_by_kinds(asker: &mut Asker, mut known: Vec<Term>, mut kinds: FxHashMap<Term, Term>) -> bool {
    let mut earlier = Vec::<[Term; 3]>::new();
    while earlier.len() < MOST_APPLICATIONS && !asker.is_spent() {
        known = known.iter().map(|own| asker.state(Law::Application, &settled(own, &kinds))).collect();
        let is_typed = |part: &Term| *part.op() == Op::Apply && kinds.contains_key(&part.args()[0]);
        let innermost = closed_parts(&known, |part| is_typed(part) && !has_part(&part.args()[1], &is_typed));
        let innermost: Vec<_> =
            innermost.into_iter().filter(|own| asker.finiteness().may_stand_for_variable(own)).collect();
        if innermost.is_empty() {
            break;
        }
        let results: FxHashMap<_, _> = innermost.iter().map(|own| (own.clone(), asker.fresh(own.sort()).1)).collect();
        known = known.iter().map(|own| replaced(own, &results)).collect();
        let mut facts = Vec::new();
        for application in &innermost {
            let ([function, argument], result) = (application.args(), &results[application]) else { continue };
            let kind = &kinds[function];
            let arguments = by_kind(&domain(function), &kinds).unwrap_or_else(|| domain(function));
            let has_type = result.is_in(&kind.args()[1]);
            for [_, other, same] in
                earlier.iter().filter(|[own, other, _]| own == function && !other.sort().involves_sets())
            {
                facts.push(argument.equals(other).implies(&result.equals(same)));
            }
            earlier.push([function.clone(), argument.clone(), result.clone()]);
            let is_defined = settled(&unfolded(asker, argument, &arguments), &kinds);
            let is_defined = asker.simplifier.simplify(&is_defined);
            match declaration(&has_type) {
                Some((_, kind)) if asker.follows(&with_facts(&known, facts.clone()), &is_defined) => {
                    drop(kinds.insert(result.clone(), kind.clone()));
                }
                None if result.sort().involves_sets()
                    && asker.follows(&with_facts(&known, facts.clone()), &is_defined) =>
                {
                    let has_type = unfolded(asker, result, &kind.args()[1]);
                    facts.extend(conjuncts(&asker.simplifier.simplify(&has_type)));
                }
                _ => facts.push(is_defined.implies(&has_type)),
            }
        }
        known = with_facts(&known, facts.iter().map(|own| asker.state(Law::Application, own)).collect::<Vec<_>>());
    }
    let known = declarations::applied(asker, &known);
    // A function that is used whole keeps its declaration.
    let whole = closed_parts(&known, |part| kinds.contains_key(part));
    asker.is_impossible(&known)
        || !whole.is_empty() && asker.is_impossible(&with_facts(&known, whole.iter().map(|own| own.is_in(&kinds[own]))))
}

fn settled(formula: &Term, kinds: &FxHashMap<Term, Term>) -> Term {
    let parts = closed_parts(std::slice::from_ref(formula), |part| by_kind(part, kinds).is_some()).into_iter();
    replaced(formula, &parts.filter_map(|own| Some((own.clone(), by_kind(&own, kinds)?))).collect())
}

/// What the kind of a function says outright of a term.
fn by_kind(term: &Term, kinds: &FxHashMap<Term, Term>) -> Option<Term> {
    let kind_of = |function| {
        kinds.get(function).and_then(|kind| match (kind.op(), kind.args()) {
            (Op::Relations(arrow), [from, to]) => Some((kind, *arrow, from, to)),
            _ => None,
        })
    };
    let holds = match (term.op(), term.args()) {
        (Op::Domain, [function]) => return kind_of(function).filter(|own| own.1.total).map(|own| own.2.clone()),
        (Op::Subset, [side, bound]) if let (Op::Range, [function]) = (side.op(), side.args()) => {
            kind_of(function)?.3 == bound
        }
        (Op::In, [part, wanted]) if let Op::Relations(arrow) = wanted.op() => {
            let is_any_function =
                !arrow.total && !arrow.injective && !arrow.surjective && wanted.args().iter().all(Term::is_universe);
            match (part.op(), part.args()) {
                (Op::KeepDomain, [_, function]) => is_any_function && kinds.contains_key(function),
                _ => kind_of(part)?.0 == wanted || is_any_function,
            }
        }
        _ => false,
    };
    holds.then(|| Term::truth(true))
}

/// The instances in which an application of the hypothesis is one of these.
fn instances(finiteness: &Finiteness, hypothesis: &Term, applications: &Terms) -> Vec<Term> {
    let Some((vars, body)) = as_denial(hypothesis) else { return Vec::new() };
    let mut patterns = Terms::default();
    walk(body, &mut |part, bound| {
        let has_all = *part.op() == Op::Apply && bound.is_empty() && vars.iter().all(|var| part.mentions(var));
        patterns.extend(has_all.then(|| part.clone()));
    });
    let pairs = patterns.iter().flat_map(|pattern| applications.iter().map(move |own| (pattern, own)));
    let instance = |(pattern, application)| {
        let mut values = Vec::new();
        let is_instance = matches(pattern, application, vars, &mut values)
            && values.iter().all(|(_, own)| finiteness.may_stand_for_variable(own));
        is_instance.then(|| body.substitute(&values).negated())
    };
    pairs.filter_map(instance).collect()
}

fn matches(pattern: &Term, term: &Term, vars: &[Var], values: &mut Vec<(Var, Term)>) -> bool {
    match pattern.as_var().filter(|var| vars.contains(var)) {
        _ if pattern.sort() != term.sort() => false,
        Some(var) => match values.iter().find(|(own, _)| own == var) {
            Some((_, value)) => value == term,
            None => values.push_mut((var.clone(), term.clone())).1 == *term,
        },
        None if *pattern.op() == Op::Pair => {
            pattern.args().iter().zip(pair_parts(term)).all(|(own, part)| matches(own, &part, vars, values))
        }
        None if !pattern.op().bound().is_empty() => false,
        None => {
            (pattern.op(), pattern.args().len()) == (term.op(), term.args().len())
                && pattern.args().iter().zip(term.args()).all(|(own, part)| matches(own, part, vars, values))
        }
    }
}
