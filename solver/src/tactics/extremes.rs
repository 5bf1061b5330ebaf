//! Least counterexamples: induction on integers and on paths, and the extreme members of finite sets.

use setspec_logic::build::{apply, at_most, is_finite, is_inhabited, plus};
use setspec_logic::{Op, Sort, Term, Var};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{closed_parts, forall, has_part, subset, variables};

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
    let mut ideas = Vec::new();
    for step in [-1, 1] {
        for number in variables(case, &Sort::Int).iter().take(MOST_TRIED) {
            let Some(var) = number.as_var() else { continue };
            let sides = comparisons.iter().filter(|own| own.mentions(var)).flat_map(Term::args);
            let limits = sides.filter(|side| !side.mentions(var)).cloned().chain([Term::int(0)]);
            let is_within =
                limits.map(|limit| if step < 0 { at_most(&limit, number) } else { at_most(number, &limit) });
            let is_bounded = Term::any(is_within.collect::<Vec<_>>());
            if asker.follows(&comparisons_of(case), &is_bounded) {
                ideas.push(asker.state(Law::Induction, &fails_at(case, var, &plus(number, &Term::int(step)))));
            }
        }
    }
    ideas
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

/// The functions in the assertions that give an integer for each value of the sort.
pub(super) fn measures(case: &[Term], sort: &Sort) -> Vec<Term> {
    variables(case, &Sort::set(Sort::pair(sort.clone(), Sort::Int))).into_iter().take(MOST_TRIED).collect()
}

fn extreme_members(asker: &mut Asker, case: &[Term]) -> Vec<Term> {
    let is_plain_set = |part: &Term| part.sort().element().is_some_and(Sort::is_scalar) && part.as_var().is_some();
    let mut sets = closed_parts(case, is_plain_set);
    let relations = closed_parts(case, |part| part.as_var().is_some() || *part.op() == Op::Closure);
    let relations: Vec<_> =
        relations.into_iter().filter(|own| own.sort().element().and_then(Sort::parts).is_some()).collect();
    let sides = relations.iter().filter_map(|own| Some(own.element_sort().parts()?.0));
    sets.extend(sides.filter(|side| matches!(side, Sort::Given(_))).map(Term::universe));
    let mut ideas = Vec::new();
    if !case.iter().any(|own| own.has_quantifier() || *own.op() == Op::Subset) {
        return ideas;
    }
    for set in sets.iter().take(MOST_TRIED) {
        let sort = set.element_sort();
        let ((x, other), (_, chosen)) = (asker.fresh(sort), asker.fresh(sort));
        let mut orders = Vec::new();
        for measure in measures(case, sort) {
            let [own, others] = [&chosen, &other].map(|member| apply(&measure, member));
            orders.extend([at_most(&own, &others), at_most(&others, &own)].map(|own| (Law::ExtremeMember, own)));
        }
        for order in relations.iter().filter(|own| own.element_sort().parts() == Some((sort, sort))) {
            let is_transitive = subset(&Term::binary(Op::Compose, order, order), order);
            let is_transitive = *order.op() == Op::Closure || asker.follows(case, &is_transitive);
            if is_transitive && asker.follows(case, &Term::pair(&chosen, &chosen).is_in(order).negated()) {
                let pairs = [Term::pair(&other, &chosen), Term::pair(&chosen, &other)];
                orders.extend(pairs.map(|pair| (Law::MinimalMember, pair.is_in(order).negated())));
            }
        }
        for (law, is_first) in orders {
            let is_extreme =
                Term::all([chosen.is_in(set), forall(std::slice::from_ref(&x), &other.is_in(set).implies(&is_first))]);
            ideas.push(asker.state(law, &Term::all([is_finite(set), is_inhabited(set)]).implies(&is_extreme)));
        }
    }
    ideas
}
