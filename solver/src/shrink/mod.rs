//! Smallest models: fewest elements, then numbers nearest zero.
//!
//! Each measure is pushed down by asking the exact search for a model below a bound. A linear programme in floating
//! point only suggests that bound, and the evaluator checks the result, so nothing here can make a verdict wrong.

mod members;

use setspec_logic::{Budget, Integer, Model, Op, Sort, Term, Value, Var, evaluate};

use members::Movable;

use crate::Problem;
use crate::arithmetic::Linear;
use crate::prepare::{Prepared, is_about_table};
use crate::search::{Mode, Progress, Search};
use crate::solve::is_valid;

/// A limit on effort, rather than on time, keeps the result the same from run to run.
const MOST_EFFORT: u64 = 150_000;
/// A measure this near its lower bound is lowered a step at a time.
const NEAR: i64 = 4;
/// Within this, bisection is quicker than asking for a suggestion.
const FAR: i64 = 50;

/// A model of the same problem that is no larger: fewest elements, then numbers nearest zero, over
/// `problem.variables`. The model itself where the budget allows no better.
pub fn shrink(problem: &Problem, model: Model, budget: &Budget) -> Model {
    let model = smaller(problem, measures(&problem.variables, &model), &model, budget).unwrap_or(model);
    // Members can be named only now that their number is settled.
    let moved = Movable::new(problem, &model).and_then(|own| smaller(&own.problem, [own.measure], &own.model, budget));
    moved.unwrap_or(model)
}

/// The sum of some integers' distances from zero.
type Measure = Vec<Term>;

/// Lowers each measure in turn, and keeps it there. `None` where the model cannot be bettered.
fn smaller<const N: usize>(problem: &Problem, measures: [Measure; N], model: &Model, budget: &Budget) -> Option<Model> {
    let distance = |part: &Term| Some(evaluate(part, model, budget).ok()?.as_int()?.abs());
    let size = |measure: &Measure| measure.iter().try_fold(Integer::ZERO, |sum, part| Some(&sum + &distance(part)?));
    let mut sizes: Vec<Integer> = measures.iter().map(size).collect::<Option<_>>()?;
    if sizes.iter().all(Integer::is_zero) {
        return None;
    }
    let mut prepared = Prepared::new(problem, &[], budget)?;
    prepared.assertions.retain(|own| !is_about_table(own));
    let measures = measures.map(|measure| Vec::from_iter(measure.iter().map(|part| prepared.rewritten(part))));
    let mut search = Search::new(&prepared.assertions, &prepared.simplifier, Mode::default());
    let parts = measures.each_ref().map(|measure| Vec::from_iter(measure.iter().map(|part| search.watch(part))));
    let mut best = None;
    'measures: for (stage, terms) in measures.iter().enumerate() {
        // Only the last measure has parts that can be negative.
        let bounds = if stage + 1 < N {
            parts[stage].clone()
        } else {
            terms.iter().map(|own| search.distance_bound(own)).collect()
        };
        let measure = &bounds.into_iter().sum::<Linear>();
        let mut least = Integer::ZERO;
        let (mut suggestion, mut is_first_try) = (None, true);
        while least < sizes[stage] {
            let is_near = &sizes[stage] - &least <= NEAR.into();
            let halfway = (&least + &sizes[stage]).div_floor(&2.into());
            let bound = match suggestion.take().filter(|bound| least <= *bound && *bound < sizes[stage]) {
                Some(suggested) => suggested,
                None if is_near || is_first_try => sizes[stage].plus(-1),
                None => halfway,
            };
            let is_within = search.at_most(measure, &bound);
            match search.advance(is_within, MOST_EFFORT.saturating_sub(search.effort())) {
                Ok(Progress::Impossible) => least = bound.plus(1),
                Ok(Progress::Found(found)) => {
                    best = Some(found);
                    sizes = parts
                        .iter()
                        .map(|own| own.iter().fold(Integer::ZERO, |sum, own| &sum + &search.value_of(own).abs()))
                        .collect();
                    if std::mem::take(&mut is_first_try) && &sizes[stage] - &least > FAR.into() {
                        suggestion = search.suggest_minimum(measure);
                    }
                }
                Ok(Progress::Paused) | Err(_) => break 'measures,
            }
        }
        let is_least = search.at_most(measure, &sizes[stage]);
        search.require(is_least);
    }
    // The budget may be spent by now, and what was found should not be lost with it.
    let budget = budget.renewed();
    prepared.checked_model(best?, &budget, &|formula, given| is_valid(formula, given, problem, &budget)).ok()
}

/// The number of elements, and the sum of the integers' distances from zero.
fn measures(variables: &[Var], model: &Model) -> [Measure; 2] {
    let mut measures = [Vec::new(), Vec::new()];
    for var in variables {
        if let Some(value) = model.value(var) {
            measure(&Term::var(var), value, &mut measures);
        }
        var.sort().visit_given(&mut |name| {
            let spare_members = Term::binary(Op::Subtract, &Term::given_size(name), &Term::int(1));
            if !measures[0].contains(&spare_members) {
                measures[0].push(spare_members);
            }
        });
    }
    measures
}

fn measure(term: &Term, value: &Value, measures: &mut [Vec<Term>; 2]) {
    match (term.sort(), value) {
        (Sort::Set(_), Value::Set(set)) if set.size().is_some() => measures[0].push(Term::unary(Op::Card, term)),
        (Sort::Int, _) => measures[1].push(term.clone()),
        (_, Value::Pair(parts)) => {
            measure(&Term::unary(Op::First, term), &parts.0, measures);
            measure(&Term::unary(Op::Second, term), &parts.1, measures);
        }
        _ => {}
    }
}
