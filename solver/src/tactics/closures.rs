//! Transitive closures as unknown relations with laws. The search itself evaluates a closure, so no candidate would
//! break such a law, and none would be instantiated.

use rustc_hash::FxHashMap;
use setspec_logic::build::{apply, domain, pair_parts, sides, union};
use setspec_logic::{Op, Term};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{Terms, closed_parts, forall, measures, replaced, set_of, subset, variables, with_facts};

const MOST_CLOSURES: usize = 6;

pub(super) fn refute(asker: &mut Asker, case: &[Term]) -> bool {
    let mut closures = closed_parts(case, |part| *part.op() == Op::Closure);
    let (mut facts, mut last_resorts, mut unknowns) = (Vec::new(), Vec::new(), FxHashMap::default());
    let mut next = 0;
    while let Some(closure) = closures.get_index(next).cloned().filter(|_| next < MOST_CLOSURES) {
        next += 1;
        let [step] = closure.args() else { continue };
        if let Some(meaning) = with_more_edges(asker, step, &mut closures) {
            unknowns.insert(closure.clone(), asker.state(Law::NewEdge, &meaning));
        } else if asker.finiteness().may_stand_for_variable(&closure) {
            unknowns.insert(closure.clone(), asker.fresh(closure.sort()).1);
            let laws = [subset(step, &closure), is_transitive(asker, &closure)];
            facts.extend(laws.map(|law| asker.state(Law::Paths, &law)));
            for (first, second) in [(step, &closure), (&closure, step)] {
                let has_step = subset(&closure, &union(step, &Term::binary(Op::Compose, first, second)));
                last_resorts.push(asker.state(Law::Paths, &has_step));
            }
        }
    }
    if facts.is_empty() {
        return false;
    }
    // One closure's meaning may hold the next.
    let abstracted = |terms: &[Term]| -> Vec<Term> {
        terms.iter().map(|term| (0..next).fold(term.clone(), |term, _| replaced(&term, &unknowns))).collect()
    };
    let mut known = abstracted(&with_facts(case, facts));
    if asker.is_impossible(&known) {
        return true;
    }
    for closure in closures.iter().filter(|own| unknowns.get(*own).is_some_and(|own| own.as_var().is_some())) {
        let [step] = closure.args() else { continue };
        for (bound, is_known_transitive) in upper_bounds(asker, case, closure, &closures) {
            let conditions = [subset(step, &bound), is_transitive(asker, &bound)];
            let conditions = abstracted(&conditions[..if is_known_transitive { 1 } else { 2 }]);
            if conditions.iter().all(|condition| asker.follows(&known, condition)) {
                known = with_facts(&known, abstracted(&[asker.state(Law::LeastClosure, &subset(closure, &bound))]));
            }
        }
    }
    asker.is_impossible(&known) || asker.is_impossible(&with_facts(&known, abstracted(&last_resorts)))
}

fn is_transitive(asker: &mut Asker, relation: &Term) -> Term {
    let [(a, first), (b, second), (c, third)] = [(); 3].map(|()| asker.fresh(&sides(relation.sort()).0));
    let relates = |from, to| Term::pair(from, to).is_in(relation);
    forall(
        &[a, b, c],
        &Term::all([relates(&first, &second), relates(&second, &third)]).implies(&relates(&first, &third)),
    )
}

/// The closure of `old \/ {a |-> b}` or `old \/ A * B` in terms of that of `old`, which is added to the closures.
fn with_more_edges(asker: &mut Asker, step: &Term, closures: &mut Terms) -> Option<Term> {
    let ends_of = |new: &Term| match (new.op(), new.args()) {
        (Op::Listed, [edge]) => Some(pair_parts(edge).map(|end| Term::singleton(&end))),
        (Op::Product, [sources, targets]) => Some([sources.clone(), targets.clone()]),
        _ => None,
    };
    let (old, [sources, targets]) = match (step.op(), step.args()) {
        (Op::Union, [old, new] | [new, old]) if let Some(ends) = ends_of(new) => (old.clone(), ends),
        (Op::Override, [old, new]) => (Term::binary(Op::DropDomain, &domain(new), old), ends_of(new)?),
        _ => return None,
    };
    let old = &asker.simplifier.simplify(&old);
    let paths = asker.simplifier.make(Op::Closure, [old]);
    closures.extend(closed_parts(std::slice::from_ref(&paths), |part| *part.op() == Op::Closure));
    let ends = [(sources, Term::unary(Op::Inverse, &paths)), (targets, paths.clone())]
        .map(|(ends, onwards)| union(&ends, &Term::binary(Op::Image, &onwards, &ends)));
    Some(union(&paths, &Term::new(Op::Product, ends)))
}

/// Relations that may hold the closure, each with whether it is transitive by its form.
fn upper_bounds(asker: &mut Asker, case: &[Term], closure: &Term, closures: &Terms) -> Vec<(Term, bool)> {
    let others = closures.iter().filter(|own| *own != closure && own.sort() == closure.sort());
    let mut bounds: Vec<_> = others.map(|own| (own.clone(), true)).collect();
    bounds.extend(variables(case, closure.sort()).into_iter().map(|own| (own, false)));
    let sort = sides(closure.sort()).0;
    let [(a, from), (b, to)] = [(); 2].map(|()| asker.fresh(&sort));
    let mut ranks: Vec<_> = measures(case, &sort).iter().map(|own| [apply(own, &from), apply(own, &to)]).collect();
    ranks.extend((sort == setspec_logic::Sort::Int).then(|| [from.clone(), to.clone()]));
    for [first, second] in ranks.iter().filter(|_| !sort.involves_sets()) {
        let orders = [(first, second), (second, first)].map(|(low, high)| Term::binary(Op::Less, low, high));
        bounds.extend(orders.map(|order| (set_of(&[a.clone(), b.clone()], &order), true)));
    }
    bounds
}
