//! Least counterexamples: induction on integers and on paths, and the extreme members of finite sets.

use setspec_logic::build::{apply, at_most, is_finite, is_inhabited, plus};
use setspec_logic::{Op, Sort, Term, Var, conjuncts};

use super::asker::Asker;
use super::closures;
use super::laws::Law;
use super::terms::{
    Terms, as_denial, closed_parts, forall, has_part, is_free_of, measures, set_of, subset, variables, walk,
};

const MOST_TRIED: usize = 4;

/// Facts of which any one may be assumed.
pub(super) fn ideas(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let mut ideas = shortest_paths(asker, case);
    ideas.extend(inductions(asker, case));
    ideas.extend(extreme_members(asker, case));
    ideas
}

/// That the assertions would not hold with this value for the variable.
fn fails_at(case: &[Term], var: &Var, value: &Term) -> Term {
    let about = case.iter().filter(|own| own.mentions(var)).cloned();
    Term::all(about).substitute(&[(var.clone(), value.clone())]).negated()
}

fn inductions(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let is_recursive = |part: &Term| {
        part.has_quantifier() || matches!(part.op(), Op::Power | Op::SumOver | Op::ProductOver | Op::Relations(_))
    };
    if !case.iter().any(|own| has_part(own, &is_recursive)) {
        return Vec::new();
    }
    let comparisons =
        case.iter().flat_map(|own| if *own.op() == Op::Not { own.args() } else { std::slice::from_ref(own) });
    let comparisons: Vec<_> = comparisons.filter(|own| matches!(own.op(), Op::LessEqual | Op::Less)).cloned().collect();
    let (mut ideas, mut stronger) = (Vec::new(), Vec::new());
    for step in [-1, 1] {
        for number in variables(case, &Sort::Int).iter().take(MOST_TRIED) {
            let Some(var) = number.as_var() else { continue };
            let sides = comparisons.iter().filter(|own| own.mentions(var)).flat_map(Term::args);
            let limits = sides.filter(|side| !side.mentions(var)).cloned().chain([Term::int(0)]);
            let is_within =
                limits.map(|limit| if step < 0 { at_most(&limit, number) } else { at_most(number, &limit) });
            let is_bounded = Term::any(is_within.collect::<Vec<_>>());
            if asker.follows(&comparisons_of(case), &is_bounded) {
                let [next, after] = [step, 2 * step].map(|own| fails_at(case, var, &plus(number, &Term::int(own))));
                let half = Term::binary(Op::Divide, number, &Term::int(2));
                let is_nearer = if step < 0 { [&half, number] } else { [number, &half] }.map(Term::clone);
                let at_half = Term::new(Op::Less, is_nearer).implies(&fails_at(case, var, &half));
                ideas.push(asker.state(Law::Induction, &next));
                stronger.extend([Term::all([next, after]), at_half].map(|own| asker.state(Law::Induction, &own)));
            }
        }
    }
    [ideas, stronger].concat()
}

/// The assertions that a bound is proved from.
fn comparisons_of(case: &[Term]) -> Vec<Term> {
    case.iter().filter(|own| !own.has_quantifier() && own.size() <= 20).cloned().collect()
}

fn shortest_paths(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let mut ideas = Vec::new();
    for path in case.iter().filter(|own| *own.op() == Op::In) {
        let [pair, closure] = path.args() else { continue };
        let (Op::Pair, [from, to], Op::Closure, [step]) = (pair.op(), pair.args(), closure.op(), closure.args()) else {
            continue;
        };
        for (end, other) in [(to, from), (from, to)] {
            let Some(var) = end.as_var().filter(|var| !other.mentions(var) && !step.mentions(var)) else { continue };
            if asker.finiteness().may_stand_for_members(step) {
                let (_, between) = asker.fresh(end.sort());
                let (first, last) = (Term::pair(from, &between), Term::pair(&between, to));
                let (shorter, edge) = if end == to { (first, last) } else { (last, first) };
                let is_longer = Term::all([shorter.is_in(closure), edge.is_in(step), fails_at(case, var, &between)]);
                ideas.push(asker.state(Law::PathInduction, &Term::any([pair.is_in(step), is_longer])));
            }
        }
    }
    ideas
}

/// For a denial of "some member of this set is best": the extremes under the measures that it compares.
pub(super) fn demanded_members(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let mut ideas = Vec::new();
    for (vars, body) in case.iter().rev().filter_map(as_denial).take(MOST_TRIED) {
        let [var] = vars else { continue };
        let is_range = |part: &Term| {
            let test = if *part.op() == Op::Not { part.args() } else { std::slice::from_ref(part) };
            test.iter().flat_map(Term::args).all(|own| own.as_var().is_some() || !own.mentions(var))
        };
        let (range, demands): (Vec<_>, Vec<_>) = conjuncts(body).into_iter().partition(is_range);
        let set = asker.simplifier.simplify(&set_of(vars, &Term::all(range)));
        let demand = Term::all(demands);
        if !has_part(&demand, &is_universal) || !asker.finiteness().may_stand_for_members(&set) {
            continue;
        }
        let mut compared = Terms::default();
        walk(&demand, &mut |part, bound| {
            let sides = part.args().iter().filter(|_| matches!(part.op(), Op::Less | Op::LessEqual));
            compared.extend(sides.filter(|side| side.mentions(var) && is_free_of(side, bound)).cloned());
        });
        let compared = Vec::from_iter(compared.into_iter().take(2).map(|own| (var.clone(), own)));
        for (chosen, is_extreme) in extremes(asker, case, &set, &compared, true) {
            let instance = asker.state(Law::Instance, &body.substitute(&[(var.clone(), chosen)]).negated());
            ideas.push(Term::all([is_extreme, instance]));
        }
    }
    ideas
}

fn is_universal(part: &Term) -> bool {
    let compares_sets = part.args().first().is_some_and(|own| own.sort().element().is_some());
    part.has_quantifier() || compares_sets && matches!(part.op(), Op::Subset | Op::Equal | Op::Disjoint)
}

/// The extremes of the sets that the assertions name, under the functions that they name.
fn extreme_members(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let is_plain_set = |part: &Term| part.sort().element().is_some_and(Sort::is_scalar) && part.as_var().is_some();
    let mut sets = closed_parts(case, is_plain_set);
    sets.extend(closed_parts(case, |part| {
        matches!(part.op(), Op::Domain | Op::Range) && part.element_sort().is_scalar()
    }));
    let relations = relations(case);
    let sides = relations.iter().filter_map(|own| Some(own.element_sort().parts()?.0));
    sets.extend(sides.filter(|side| matches!(side, Sort::Given(_))).map(Term::universe));
    let mut ideas = Vec::new();
    for set in sets.iter().take(MOST_TRIED).filter(|_| case.iter().any(|own| has_part(own, &is_universal))) {
        let (var, member) = asker.fresh(set.element_sort());
        let measures = measures(case, set.element_sort()).into_iter().map(|own| (var.clone(), apply(&own, &member)));
        ideas.extend(extremes(asker, case, set, &Vec::from_iter(measures), false).into_iter().map(|(_, fact)| fact));
    }
    ideas
}

fn relations(case: &[Term]) -> Terms {
    let is_relation = |part: &Term| part.sort().element().and_then(Sort::parts).is_some();
    closed_parts(case, |part| is_relation(part) && (part.as_var().is_some() || *part.op() == Op::Closure))
}

/// Fresh members, each with the fact that it comes first or last by a measure, or by a strict order of the assertions.
fn extremes(
    asker: &mut Asker,
    case: &[Term],
    set: &Term,
    measures: &[(Var, Term)],
    breaks_ties: bool,
) -> Vec<(Term, Term)> {
    let sort = set.element_sort();
    let ((x, other), (_, chosen)) = (asker.fresh(sort), asker.fresh(sort));
    let ranks = measures.iter().flat_map(|(var, measure)| {
        let [own, others] = [&chosen, &other].map(|member| measure.substitute(&[(var.clone(), member.clone())]));
        [[own.clone(), others.clone()], [others, own]]
    });
    let ranks: Vec<_> = ranks.collect();
    let mut orders: Vec<_> = ranks.iter().map(|[low, high]| (Law::ExtremeMember, at_most(low, high))).collect();
    for (at, [low, high]) in ranks.iter().enumerate().filter(|_| breaks_ties) {
        for (_, [next_low, next_high]) in ranks.iter().enumerate().filter(|(next, _)| next / 2 != at / 2) {
            let is_first = [at_most(low, high), low.equals(high).implies(&at_most(next_low, next_high))];
            orders.push((Law::ExtremeMember, Term::all(is_first)));
        }
    }
    for order in relations(case).iter().filter(|own| own.element_sort().parts() == Some((sort, sort))) {
        let is_transitive = subset(&Term::binary(Op::Compose, order, order), order);
        let hypotheses = case.iter().take(case.len().saturating_sub(1));
        let about: Vec<_> = hypotheses.filter(|own| !is_free_of(own, &order.free_variables())).cloned().collect();
        let is_transitive = *order.op() == Op::Closure || asker.follows(&about, &is_transitive);
        let with_loop = [&about[..], &[Term::pair(&chosen, &chosen).is_in(order)]].concat();
        if is_transitive && (closures::refute(asker, &with_loop) || asker.is_impossible(&with_loop)) {
            let pairs = [Term::pair(&other, &chosen), Term::pair(&chosen, &other)];
            orders.extend(pairs.map(|pair| (Law::MinimalMember, pair.is_in(order).negated())));
        }
    }
    let facts = orders.into_iter().map(|(law, is_first)| {
        let is_extreme =
            Term::all([chosen.is_in(set), forall(std::slice::from_ref(&x), &other.is_in(set).implies(&is_first))]);
        (chosen.clone(), asker.state(law, &Term::all([is_finite(set), is_inhabited(set)]).implies(&is_extreme)))
    });
    facts.collect()
}
