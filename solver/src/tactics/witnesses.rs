//! "There is a set such that": candidates built from the terms in scope, for a hypothesis about all sets.

use setspec_logic::build::{apply, at_most, domain, is_finite, is_function, is_inhabited, lambda, sides, union};
use setspec_logic::{Arrow, Op, Sort, Term, Var, conjuncts};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{Terms, as_denial, card, closed_parts, is_free_of, set_of, subset, variables, walk};

/// So many ideas come before those of other tactics.
pub(super) const LIKELIEST: usize = 8;
const MOST_IDEAS: usize = 120;
const MOST_COMBINED: usize = 7;

/// Instances, the likeliest first.
pub(super) fn ideas(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let mut ranked = Vec::new();
    for assertion in case.iter().rev() {
        let Some((vars, body)) = about_all_sets(asker, assertion) else { continue };
        let instances = instances(asker, case, &vars, &body);
        ranked.extend(instances.into_iter().enumerate());
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.iter().take(MOST_IDEAS).map(|(_, instance)| asker.state(Law::Instance, instance)).collect()
}

/// Variables of which one is a set, and a formula that holds for all their values.
fn about_all_sets(asker: &mut Asker, assertion: &Term) -> Option<(Vec<Var>, Term)> {
    let is_set = |sort: &Sort| sort.element().is_some();
    match (assertion.op(), assertion.args()) {
        (op @ (Op::Subset | Op::Equal), [left, right]) if left.sort().element().is_some_and(is_set) => {
            let (var, member) = asker.fresh(left.element_sort());
            let [left, right] = [left, right].map(|set| member.is_in(set));
            let body = if *op == Op::Subset { left.implies(&right) } else { left.equals(&right) };
            Some((vec![var], asker.simplifier.simplify(&body)))
        }
        _ => {
            let (vars, body) = as_denial(assertion)?;
            vars.iter().any(|var| is_set(var.sort())).then(|| (vars.to_vec(), body.negated()))
        }
    }
}

/// Each puts candidates in place of the variables that are sets.
fn instances(asker: &mut Asker, case: &[Term], vars: &[Var], body: &Term) -> Vec<Term> {
    let Some(var) = vars.iter().find(|var| var.sort().element().is_some()) else {
        return vec![super::terms::forall(vars, body)];
    };
    let others: Vec<_> = vars.iter().filter(|own| *own != var).cloned().collect();
    let is_last = others.iter().all(|own| own.sort().element().is_none());
    let mut found = Vec::new();
    let described = described(asker, var, vars, body);
    let built = built(asker, case, var.sort()).into_iter().map(|set| (set, Term::truth(true)));
    for (set, known) in described.into_iter().chain(built).take(if is_last { MOST_IDEAS } else { LIKELIEST }) {
        let is_value = asker.finiteness().may_stand_for_variable(&set);
        if is_value || !set.element_sort().involves_sets() {
            let guard = if is_value { Term::truth(true) } else { is_finite(&set) };
            let inner = instances(asker, case, &others, &body.substitute(&[(var.clone(), set)]));
            let inner = inner.into_iter().take(LIKELIEST).enumerate();
            found.extend(inner.map(|(rank, own)| (rank, Term::all([known.clone(), guard.implies(&own)]))));
        }
        if found.len() > MOST_IDEAS {
            break;
        }
    }
    found.sort_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, instance)| instance).collect()
}

/// The sets that parts of the formula ask for, each with what is known of it.
fn described(asker: &mut Asker, var: &Var, vars: &[Var], body: &Term) -> Vec<(Term, Term)> {
    let (own, mut sets, mut found) = (Term::var(var), Terms::default(), Vec::new());
    let [mut sizes, mut lower, mut upper, mut apart] = [(); 4].map(|()| Terms::default());
    walk(body, &mut |part, bound| {
        let is_closed = |term: &Term| is_free_of(term, vars) && is_free_of(term, bound);
        match (part.op(), part.args()) {
            _ if bound.contains(var) => {}
            (Op::Equal | Op::Subset, [side, other] | [other, side]) if *side == own && is_closed(other) => {
                let is_upper = part.args().first() == Some(&own);
                if is_upper { &mut upper } else { &mut lower }.insert(other.clone());
                sets.insert(other.clone());
            }
            (Op::Equal | Op::LessEqual | Op::Less, [size, other] | [other, size])
                if *size == card(&own) && is_closed(other) =>
            {
                sizes.insert(other.clone());
            }
            (Op::Equal, [parts, whole] | [whole, parts])
                if *parts.op() == Op::Union && parts.args().contains(&own) && is_closed(whole) =>
            {
                upper.insert(whole.clone());
            }
            (Op::In, [member, set]) if *set == own && is_closed(member) => drop(lower.insert(Term::singleton(member))),
            (Op::In, [member, kind]) if *member == own && is_closed(kind) => {
                if let (Op::Relations(arrow), [from, to]) = (kind.op(), kind.args()) {
                    found.extend(function_of_kind(asker, kind, *arrow, from, to));
                }
            }
            (Op::Disjoint | Op::Intersection, sides) if sides.contains(&own) => {
                apart.extend(sides.iter().filter(|side| is_closed(side)).cloned());
            }
            (Op::Exists(inner), [denied]) if let [element] = &**inner => {
                sets.extend(defined_pointwise(&own, element, denied).filter(is_closed));
            }
            _ => {}
        }
    });
    if let Some((function, exists)) = found.first().cloned() {
        found.extend(lower.iter().map(|part| (Term::binary(Op::Override, &function, part), exists.clone())));
        found.extend(upper.iter().map(|relation| function_within(asker, relation)));
    }
    let all = Term::universe(own.element_sort());
    let within = upper.into_iter().reduce(|all, own| Term::binary(Op::Intersection, &all, &own)).unwrap_or(all);
    let within = apart.iter().fold(within, |all, own| Term::binary(Op::Difference, &all, own));
    sets.extend((!apart.is_empty()).then(|| within.clone()));
    let around = lower.into_iter().fold(Term::empty_set(own.element_sort().clone()), |all, own| union(&all, &own));
    for size in sizes.iter().filter(|_| !own.element_sort().involves_sets()) {
        let (_, set) = asker.fresh(own.sort());
        let has_room = is_finite(&within).implies(&at_most(size, &card(&within)));
        let fits = Term::all([subset(&around, &within), is_finite(&around), at_most(&card(&around), size), has_room]);
        let is_right = [subset(&around, &set), subset(&set, &within), is_finite(&set), card(&set).equals(size)];
        found.push((set, asker.state(Law::Existence, &fits.implies(&Term::all(is_right)))));
    }
    sets.into_iter().map(|set| (set, Term::truth(true))).chain(found).collect()
}

fn function_of_kind(asker: &mut Asker, kind: &Term, arrow: Arrow, from: &Term, to: &Term) -> Option<(Term, Term)> {
    if kind.element_sort().element()?.involves_sets() {
        return None;
    }
    let (_, function) = asker.fresh(kind.element_sort());
    let mut conditions = vec![is_finite(from), is_inhabited(from).implies(&is_inhabited(to))];
    conditions.extend((arrow.injective || arrow.surjective).then(|| is_finite(to)));
    conditions.extend(arrow.injective.then(|| at_most(&card(from), &card(to))));
    conditions.extend(arrow.surjective.then(|| at_most(&card(to), &card(from))));
    let exists = asker.state(Law::Existence, &Term::all(conditions).implies(&function.is_in(kind)));
    Some((function, exists))
}

fn function_within(asker: &mut Asker, relation: &Term) -> (Term, Term) {
    let (_, function) = asker.fresh(relation.sort());
    let chooses = [is_function(&function), subset(&function, relation), subset(&domain(relation), &domain(&function))];
    (function, asker.state(Law::Existence, &is_finite(relation).implies(&Term::all(chooses))))
}

/// The set of which `not exists element | denied` says `element in set <=> P`, or `P => set(element) = e`.
fn defined_pointwise(set: &Term, element: &Var, denied: &Term) -> Option<Term> {
    let (own, vars) = (Term::var(element), std::slice::from_ref(element));
    let (about, guards): (Vec<_>, Vec<_>) =
        conjuncts(denied).into_iter().partition(|part| set.as_var().is_some_and(|var| part.mentions(var)));
    let equation = about.iter().find_map(|part| part.args().first().filter(|_| *part.op() == Op::Not))?;
    let (Op::Equal, [left, right]) = (equation.op(), equation.args()) else { return None };
    [(left, right), (right, left)].into_iter().find_map(|(side, value)| match side {
        _ if set.element_sort() == own.sort() && *side == own.is_in(set) => {
            Some(set_of(vars, &Term::all(guards.iter().chain([value]).cloned())))
        }
        _ if *side.op() == Op::Apply && side.args() == [set.clone(), own.clone()] => {
            let image = |argument: &Term| value.substitute(&[(element.clone(), argument.clone())]);
            Some(lambda(&set_of(vars, &Term::all(guards.clone())), image))
        }
        _ => None,
    })
}

/// Sets of the sort from the terms in scope, the plainest first.
fn built(asker: &mut Asker, case: &[Term], sort: &Sort) -> Terms {
    let Some(element) = sort.element() else { return Terms::default() };
    let all = Term::universe(element);
    let mut plain = closed_parts(case, |part| part.sort() == sort && part.size() <= 8 && part.as_constant().is_none());
    plain.extend(variables(case, element).iter().map(Term::singleton));
    let mut special = Vec::new();
    for relation in
        closed_parts(case, |part| part.as_var().is_some() && part.sort().element().and_then(Sort::parts).is_some())
    {
        let (from, to) = sides(relation.sort());
        plain.extend((from == *element).then(|| Term::unary(Op::Domain, &relation)));
        plain.extend((to == *element).then(|| Term::unary(Op::Range, &relation)));
        special.extend((Sort::pair(to.clone(), from.clone()) == *element).then(|| Term::unary(Op::Inverse, &relation)));
        if from == *element && to == *sort {
            let (var, member) = asker.fresh(element);
            special.push(set_of(&[var], &member.is_in(&apply(&relation, &member)).negated()));
        }
    }
    if let Some((from, to)) = element.parts() {
        let domains = variables(case, &Sort::set(from.clone())).into_iter().chain([Term::universe(from)]);
        for domain in domains {
            special.extend((from == to).then(|| Term::unary(Op::Identity, &domain)));
            special.extend(
                variables(case, to).iter().map(|own| Term::binary(Op::Product, &domain, &Term::singleton(own))),
            );
        }
    }
    let mut sets = Terms::from_iter(special);
    sets.extend(plain.iter().cloned().chain([Term::empty_set(element.clone()), all.clone()]));
    plain.truncate(MOST_COMBINED);
    sets.extend(plain.iter().map(|own| Term::binary(Op::Difference, &all, own)));
    for (position, later) in plain.iter().enumerate() {
        for earlier in plain.iter().take(position) {
            let pairs =
                [(Op::Difference, earlier, later), (Op::Difference, later, earlier), (Op::Union, earlier, later)];
            sets.extend(pairs.map(|(op, left, right)| Term::binary(op, left, right)));
        }
    }
    sets
}
