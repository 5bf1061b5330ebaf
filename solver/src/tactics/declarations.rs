//! What the declaration of a total function or a sequence says outright of its domain, size and range.

use rustc_hash::FxHashMap;
use setspec_logic::build::{apply, at_most, domain, is_finite, is_function};
use setspec_logic::sequence::Sequence;
use setspec_logic::{Op, Sort, Term};

use super::asker::Asker;
use super::laws::Law;
use super::terms::{
    card, closed_parts, has_part, indices, is_free_of, reindexed, replaced, set_of, subset, with_facts,
};
use crate::simplify::as_lambda;

/// Assertions that have a model if these have, with the goal still last.
pub(super) fn applied(asker: &mut Asker, assertions: &[Term]) -> Vec<Term> {
    let (mut lengths, mut signs) = (FxHashMap::default(), Vec::new());
    for (function, arguments) in total_functions(assertions).filter(|(_, own)| *own.op() == Op::Interval) {
        let length = asker.simplifier.simplify(&Sequence::new(function).length);
        let is_finite = asker.finiteness().is_finite(function) || assertions.contains(&is_finite(function));
        if is_finite && arguments.args().contains(&length) {
            let named = lengths.entry(length).or_insert_with(|| asker.fresh(&Sort::Int).1);
            signs.push(at_most(&Term::int(0), named));
        }
    }
    let assertions = with_facts(&rewritten(asker, assertions, &lengths), signs);
    let mut sides = FxHashMap::default();
    for (function, arguments) in total_functions(&assertions) {
        if is_free_of(arguments, &function.free_variables()) {
            sides.insert(domain(function), arguments.clone());
            sides.extend(size_of(asker, arguments, &assertions).map(|size| (card(function), size)));
        }
    }
    let assertions = rewritten(asker, &assertions, &sides);
    let wholes = closed_parts(&assertions, |part| matches!(part.op(), Op::Range | Op::Card));
    let plainer = wholes.into_iter().filter_map(|own| {
        let plain = match (own.op(), own.args()) {
            (Op::Range, [lambda]) => as_image(asker, lambda, &assertions),
            (_, [function]) => as_size_of_domain(asker, function, &assertions, &sides),
            _ => None,
        };
        Some((own, plain?))
    });
    let plainer = plainer.collect();
    rewritten(asker, &assertions, &plainer)
}

/// Whether it declares a function whose domain is told by the function itself.
pub(super) fn is_of_sequence(assertion: &Term) -> bool {
    total_functions(std::slice::from_ref(assertion))
        .any(|(function, arguments)| !is_free_of(arguments, &function.free_variables()))
}

fn total_functions(assertions: &[Term]) -> impl Iterator<Item = (&Term, &Term)> {
    assertions.iter().filter_map(|own| {
        let (Op::In, [function, kind]) = (own.op(), own.args()) else { return None };
        let is_total = matches!(kind.op(), Op::Relations(arrow) if arrow.functional && arrow.total);
        Some((function, kind.args().first()?)).filter(|_| is_total && function.as_var().is_some())
    })
}

fn rewritten(asker: &mut Asker, assertions: &[Term], replacements: &FxHashMap<Term, Term>) -> Vec<Term> {
    if replacements.is_empty() {
        return assertions.to_vec();
    }
    assertions.iter().map(|own| asker.state(Law::Application, &replaced(own, replacements))).collect()
}

/// The range of a lambda that only moves the items of a declared function to other positions.
fn as_image(asker: &mut Asker, lambda: &Term, assertions: &[Term]) -> Option<Term> {
    let ([position], condition, item) = as_lambda(lambda)? else { return None };
    let (Op::Apply, [function, index]) = (item.op(), item.args()) else { return None };
    let (_, arguments) = total_functions(assertions).find(|(own, _)| *own == function)?;
    if function.mentions(position) || !indices(&item, position).contains(index) {
        return None;
    }
    let (new, plain) = asker.fresh(&Sort::Int);
    if reindexed(&item, position, index, &new)? != apply(function, &plain) {
        return None;
    }
    let used = set_of(std::slice::from_ref(&new), &reindexed(&condition, position, index, &new)?);
    let bounds = about_numbers(assertions);
    asker.follows(&bounds, &subset(&used, arguments)).then(|| match asker.follows(&bounds, &subset(arguments, &used)) {
        true => Term::unary(Op::Range, function),
        false => Term::binary(Op::Image, function, &used),
    })
}

/// The size of a function that is built from declared ones, where its domain is a finite set of plain numbers.
fn as_size_of_domain(
    asker: &mut Asker,
    function: &Term,
    assertions: &[Term],
    sides: &FxHashMap<Term, Term>,
) -> Option<Term> {
    if sides.is_empty() || function.element_sort().parts()?.0 != &Sort::Int {
        return None;
    }
    let arguments = replaced(&asker.simplifier.simplify(&domain(function)), sides);
    let is_declaration = |own: &&Term| {
        total_functions(std::slice::from_ref(own)).any(|(declared, _)| has_part(function, &|part| part == declared))
    };
    let context: Vec<_> = assertions.iter().filter(is_declaration).cloned().chain(about_numbers(assertions)).collect();
    let is_plain = !arguments.has_quantifier() && arguments.free_variables().iter().all(|var| *var.sort() == Sort::Int);
    (is_plain && [is_finite(&arguments), is_function(function)].iter().all(|own| asker.follows(&context, own)))
        .then(|| card(&arguments))
}

fn size_of(asker: &mut Asker, set: &Term, assertions: &[Term]) -> Option<Term> {
    if let (Op::Interval, [first, last]) = (set.op(), set.args())
        && *first == Term::int(1)
        && asker.follows(&about_numbers(assertions), &at_most(&Term::int(0), last))
    {
        return Some(last.clone());
    }
    asker.finiteness().is_finite(set).then(|| card(set))
}

fn about_numbers(assertions: &[Term]) -> Vec<Term> {
    let is_plain =
        |own: &&Term| !own.has_quantifier() && own.free_variables().iter().all(|var| *var.sort() == Sort::Int);
    assertions.iter().filter(is_plain).cloned().collect()
}
