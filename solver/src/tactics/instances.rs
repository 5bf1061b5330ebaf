//! Instances that the search would not come to: of quantifiers over a few numbers, and of those around a total or a
//! closure, for which there are laws only once no variable in it is bound.

use setspec_logic::{Model, Op, Sort, Term, Var, conjuncts, evaluate, generator, universe};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{as_denial, has_part, is_free_of, variables};

const MOST_INSTANCES: usize = 32;

/// The assertions with instances in place of such quantifiers; `None` where there is none.
pub(super) fn of_quantifiers(asker: &mut Asker, assertions: &[Term]) -> Option<Vec<Term>> {
    let (mut all, mut is_changed) = (Vec::new(), false);
    for assertion in assertions {
        let instances = instances(asker, assertion, assertions);
        is_changed |= instances.is_some();
        all.extend(instances.unwrap_or_else(|| vec![assertion.clone()]));
    }
    is_changed.then(|| asker.prepared(all).unwrap_or_else(|| vec![Term::truth(false)]))
}

fn instances(asker: &mut Asker, assertion: &Term, context: &[Term]) -> Option<Vec<Term>> {
    let (vars, body) = as_denial(assertion)?;
    let has_laws = |part: &Term| matches!(part.op(), Op::Card | Op::SumOver | Op::ProductOver | Op::Closure);
    let hides_laws = has_part(body, &|part| has_laws(part) && !is_free_of(part, vars));
    let mut choices = vec![Vec::new()];
    for var in vars {
        let named = || hides_laws.then(|| variables(context, var.sort()).into_iter().collect());
        let terms: Vec<Term> =
            every_value(asker, var, vars, body).or_else(|| named().filter(|own: &Vec<_>| !own.is_empty()))?;
        if choices.len() * terms.len() > MOST_INSTANCES && !hides_laws || var.sort().involves_sets() {
            return None;
        }
        let extended = |earlier: &Vec<_>, term: &Term| [&earlier[..], &[(var.clone(), term.clone())]].concat();
        choices =
            choices.iter().flat_map(|own| terms.iter().map(|term| extended(own, term))).take(MOST_INSTANCES).collect();
    }
    Some(choices.iter().map(|choice| asker.state(Law::Instance, &body.substitute(choice).negated())).collect())
}

fn every_value(asker: &Asker, var: &Var, vars: &[Var], body: &Term) -> Option<Vec<Term>> {
    let range = generator(var, vars, &conjuncts(body)).filter(|own| own.element_sort() == var.sort());
    let values = match range.filter(|own| own.free_variables().is_empty()) {
        _ if var.sort().involves_given() => return None,
        Some(range) => evaluate(&range, &Model::default(), asker.simplifier.budget).ok()?.as_set()?.clone(),
        None => universe(var.sort(), &Model::default()).filter(|_| *var.sort() != Sort::Int)?,
    };
    Some(values.members(MOST_INSTANCES)?.into_iter().map(|value| Term::constant(value, var.sort().clone())).collect())
}
