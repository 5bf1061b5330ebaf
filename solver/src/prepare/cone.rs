//! The hypotheses that a goal touches, so that heavy ones about other things cost it nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::{Op, Term, Var, conjuncts};

/// With fewer heavy hypotheses to leave out, a second search does not pay.
const FEWEST_LEFT_OUT: usize = 6;

/// The last assertion, the hypotheses about its variables, those about theirs, and so on. `None` where few are left out.
pub(crate) fn cone(assertions: &[Term]) -> Option<Vec<Term>> {
    let (goal, hypotheses) = assertions.split_last()?;
    if hypotheses.iter().filter(|own| is_heavy(own)).count() < FEWEST_LEFT_OUT {
        return None;
    }
    let hypotheses: Vec<Term> = hypotheses.iter().flat_map(conjuncts).collect();
    let variables: Vec<Vec<Var>> = hypotheses.iter().map(Term::free_variables).collect();
    let (mut ages, mut about) = (FxHashMap::default(), FxHashMap::<&Var, Vec<usize>>::default());
    for (position, (hypothesis, own)) in hypotheses.iter().zip(&variables).enumerate() {
        own.iter().for_each(|var| _ = ages.entry(var).or_insert(position));
        let is_declaration = matches!(hypothesis.op(), Op::In | Op::Equal | Op::Subset);
        let declared = hypothesis.args().first().and_then(Term::as_var).filter(|_| is_declaration);
        let newest = own.iter().map(|var| ages[var]).max();
        let is_about = |var: &&Var| Some(*var) == declared || Some(ages[*var]) == newest || is_light(hypothesis);
        own.iter().filter(is_about).for_each(|var| about.entry(var).or_default().push(position));
    }
    let (mut inside, mut waiting) = (FxHashSet::default(), goal.free_variables());
    while let Some(var) = waiting.pop() {
        for position in about.remove(&var).into_iter().flatten().filter(|own| inside.insert(*own)) {
            waiting.extend(variables[position].iter().cloned());
        }
    }
    let (kept, left_out): (Vec<_>, Vec<_>) =
        hypotheses.into_iter().enumerate().partition(|(at, _)| inside.contains(at));
    let is_worth_it = left_out.iter().filter(|(_, own)| is_heavy(own)).count() >= FEWEST_LEFT_OUT;
    is_worth_it.then(|| kept.into_iter().map(|(_, own)| own).chain([goal.clone()]).collect())
}

/// Whether it is quantified, or gives a function by a formula or by its kind.
fn is_heavy(hypothesis: &Term) -> bool {
    let is_function = |own: &Term| matches!(own.op(), Op::Comprehension(_) | Op::Relations(_));
    hypothesis.has_quantifier() || hypothesis.args().iter().any(is_function)
}

/// Whether it only compares numbers or plain elements, and so bears on all its variables alike.
fn is_light(term: &Term) -> bool {
    term.size() <= 64
        && term.sort().element().is_none()
        && term.op().bound().is_empty()
        && term.args().iter().all(is_light)
}
