//! The hypotheses that a goal touches, so that heavy ones about other things cost it nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::{Arrow, Op, Term, Var, conjuncts};

/// With fewer heavy hypotheses to leave out, a second search does not pay.
const FEWEST_LEFT_OUT: usize = 6;
const MANY_HYPOTHESES: usize = 60;
const LARGE_RANGE: i64 = 16;

/// Parts of the assertions that may be enough for a proof, the smallest first; none where few would be left out. The
/// first has the declarations of functions without their formulas.
pub(crate) fn cones(assertions: &[Term]) -> Vec<Vec<Term>> {
    let Some((goal, hypotheses)) = assertions.split_last() else { return Vec::new() };
    let hypotheses: Vec<Term> = hypotheses.iter().flat_map(conjuncts).collect();
    let heavy = |terms: &[Term]| terms.iter().filter(|own| is_heavy(own)).count();
    if heavy(&hypotheses) < FEWEST_LEFT_OUT && hypotheses.iter().all(|own| loosened(own, &hypotheses).is_none()) {
        return Vec::new();
    }
    let is_declaration = |own: &&Term| *own.op() == Op::In && matches!(own.args()[1].op(), Op::Relations(_));
    let declared: FxHashSet<&Term> = hypotheses.iter().filter(is_declaration).map(|own| &own.args()[0]).collect();
    let is_formula = |own: &Term| *own.op() == Op::Equal && declared.contains(&own.args()[0]);
    let typed: Vec<Term> = hypotheses
        .iter()
        .filter(|own| !is_formula(own))
        .map(|own| loosened(own, &hypotheses).unwrap_or_else(|| own.clone()))
        .collect();
    let mut cones = vec![cone(goal, &typed), cone(goal, &hypotheses)];
    cones.dedup();
    let is_worth_it = |cone: &[Term]| heavy(&cone[..cone.len() - 1]) + FEWEST_LEFT_OUT <= heavy(&hypotheses);
    cones.retain(|cone| {
        is_worth_it(cone)
            || typed != hypotheses && !cone.iter().any(|own| is_formula(own) || loosened(own, &hypotheses).is_some())
    });
    cones
}

/// The goal with only the declarations of its variables, where so many hypotheses would bury a goal that needs none.
pub(crate) fn bare_goal(assertions: &[Term]) -> Option<Vec<Term>> {
    let (goal, hypotheses) = assertions.split_last()?;
    let hypotheses =
        Some(Vec::from_iter(hypotheses.iter().flat_map(conjuncts))).filter(|own| own.len() > MANY_HYPOTHESES)?;
    let mut declared = FxHashSet::default();
    let is_first_declaration = |own: &Term| {
        let is_declaration = matches!(own.op(), Op::In | Op::Equal | Op::Subset);
        own.args().first().and_then(Term::as_var).is_some_and(|var| is_declaration && declared.insert(var.clone()))
    };
    Some(cone(goal, &Vec::from_iter(hypotheses.into_iter().filter(is_first_declaration))))
}

/// The declaration of an injection or a surjection on a large range, as that of any function.
fn loosened(hypothesis: &Term, all: &[Term]) -> Option<Term> {
    let (Op::In, [function, kind]) = (hypothesis.op(), hypothesis.args()) else { return None };
    let (Op::Relations(arrow), [from, to]) = (kind.op(), kind.args()) else { return None };
    let plain = Arrow { injective: false, surjective: false, ..*arrow };
    let names_it = |own: &&Term| *own.op() == Op::Equal && own.args().first() == Some(from);
    let defined = || all.iter().filter(names_it).filter_map(|own| own.args().last());
    let is_large = |set: &Term| match (set.op(), set.args()) {
        (Op::Interval, [low, high]) => {
            low.as_integer().zip(high.as_integer()).is_some_and(|(low, high)| low.plus(LARGE_RANGE) < *high)
        }
        _ => false,
    };
    (plain != *arrow && defined().chain([from]).any(is_large))
        .then(|| function.is_in(&Term::binary(Op::Relations(plain), from, to)))
}

/// The hypotheses about the goal's variables, those about theirs, and so on; and then the goal.
fn cone(goal: &Term, hypotheses: &[Term]) -> Vec<Term> {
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
    let kept = hypotheses.iter().enumerate().filter(|(at, _)| inside.contains(at)).map(|(_, own)| own);
    kept.chain([goal]).cloned().collect()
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
