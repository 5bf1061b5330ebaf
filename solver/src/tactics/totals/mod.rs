//! Sizes, sums and products as unknown integers with laws.

mod comparison;
mod reindexing;
mod relatives;
mod total;

use comparison::{Combination, Comparison};
use indexmap::IndexMap;
use relatives::Family;
use rustc_hash::FxHashMap;
use setspec_logic::build::at_most;
use setspec_logic::{Op, Sort, Term};
use total::Total;

use super::asker::Asker;
use super::terms::{FEW_ASSERTIONS, Terms, closed_parts, has_part, is_free_of, replaced, walk, with_facts};

const MOST_NAMED: usize = 4;
/// Totals that only some of many hypotheses have are rarely needed, and wait for a round with this patience.
const PATIENCE_FOR_LONG_SHOTS: u32 = 4;

pub(super) fn refute(asker: &mut Asker, case: &[Term]) -> bool {
    let is_total = |part: &Term| matches!(part.op(), Op::Card | Op::SumOver | Op::ProductOver | Op::Finite);
    let is_in_goal = case.iter().rev().take(2).any(|own| has_part(own, &is_total));
    if case.len() > FEW_ASSERTIONS && !is_in_goal && asker.patience < PATIENCE_FOR_LONG_SHOTS {
        return false;
    }
    let mut family = Family::of(asker, case);
    let mut known = Knowledge::new(case);
    // A step changes a total at a few elements, and then the totals that the assertions have are enough.
    let is_changed = family.totals.keys().any(|own| has_part(own, &|part| *part.op() == Op::Listed));
    let first = if is_changed && family.totals.len() <= MOST_NAMED { Reach::Named } else { Reach::OwnCombinations };
    if !family.totals.is_empty() && known.compare(asker, &family, first) && known.is_impossible(asker) {
        return true;
    } else if first == Reach::Named {
        known = Knowledge::new(case);
    }
    family.add_relatives(asker, case);
    known.facts.append(&mut family.facts);
    for reach in [Reach::Unnamed, Reach::Named] {
        if family.totals.is_empty() || asker.is_spent() {
            return false;
        }
        known.name_totals(asker, &family);
        for (condition, law) in std::mem::take(&mut family.conditional) {
            match asker.follows(&known.context(), &known.abstracted(&condition)) {
                true => known.facts.push(law),
                false => family.conditional.push((condition, law)),
            }
        }
        known.compare(asker, &family, reach);
        if known.is_impossible(asker) {
            return true;
        }
    }
    known.facts.append(&mut family.costly);
    known.is_impossible(asker) || {
        known.unknowns.retain(|total, _| !(*total.op() == Op::Card && total.args().iter().all(is_flat)));
        known.is_impossible(asker)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// Only the combinations that the assertions compare.
    OwnCombinations,
    Unnamed,
    /// Also laws that hold apart from the elements that terms name.
    Named,
}

struct Knowledge<'c> {
    case: &'c [Term],
    facts: Vec<Term>,
    unknowns: FxHashMap<Term, Term>,
}

impl<'c> Knowledge<'c> {
    fn new(case: &'c [Term]) -> Self {
        Self { case, facts: Vec::new(), unknowns: FxHashMap::default() }
    }

    fn name_totals(&mut self, asker: &mut Asker, family: &Family) {
        for total in family.totals.values() {
            let is_linear = matches!(total.domain.op(), Op::Interval | Op::Universe(Sort::Given(_)) | Op::Constant(..));
            let is_plain = total.weight.is_none() && is_linear || total.term.as_constant().is_some();
            if !is_plain && !self.unknowns.contains_key(&total.term) {
                self.unknowns.insert(total.term.clone(), asker.fresh(&Sort::Int).1);
                self.facts.extend(total.weight.is_none().then(|| at_most(&Term::int(0), &total.term)));
            }
        }
    }

    fn abstracted(&self, term: &Term) -> Term {
        replaced(term, &self.unknowns)
    }

    fn context(&self) -> Vec<Term> {
        with_facts(self.case, self.facts.iter().cloned()).iter().map(|own| self.abstracted(own)).collect()
    }

    fn is_impossible(&self, asker: &mut Asker) -> bool {
        asker.is_impossible(&self.context())
    }

    /// Whether it has found a law.
    fn compare(&mut self, asker: &mut Asker, family: &Family, reach: Reach) -> bool {
        self.name_totals(asker, family);
        let mut groups = IndexMap::<_, Vec<&Total>>::new();
        family
            .totals
            .values()
            .for_each(|total| groups.entry((total.sort(), total.is_product)).or_default().push(total));
        // What is left about the finiteness of comprehensions says nothing of one element, and hinders counterexamples.
        let is_idle = |part: &Term| *part.op() == Op::Finite && has_part(part, &|own| !own.op().bound().is_empty());
        let (known, mut context) = (self.facts.len(), self.context());
        context.retain(|own| !has_part(own, &is_idle));
        for ((_, are_products), totals) in groups {
            let named = if reach == Reach::Named { named_elements(asker, &totals, self.case) } else { Vec::new() };
            // Several named factors make a product that the search cannot multiply out.
            let at_once = if are_products { 1 } else { MOST_NAMED };
            for named in named.chunks(at_once).chain(named.is_empty().then_some(&named[..])) {
                let abstracted = |own: &Term| self.abstracted(own);
                let Some(mut comparison) = Comparison::new(asker, &totals, named, &context, &abstracted) else {
                    continue;
                };
                for combination in own_combinations(self.case, &totals).iter().filter(|_| !are_products) {
                    comparison.try_combination(asker, combination);
                }
                if reach != Reach::OwnCombinations {
                    comparison.try_all(asker);
                }
                self.facts.append(&mut comparison.facts);
            }
        }
        self.facts.len() > known
    }
}

/// Each linear combination of the totals that an assertion compares with something, with both signs.
fn own_combinations(case: &[Term], totals: &[&Total]) -> Vec<Combination> {
    fn gather(term: &Term, factor: i64, totals: &[&Total], found: &mut Combination) {
        let mut inner = |term, sign: i64| gather(term, factor.saturating_mul(sign), totals, found);
        match (term.op(), term.args()) {
            (Op::Add, parts) => parts.iter().for_each(|part| inner(part, 1)),
            (Op::Subtract | Op::Equal | Op::LessEqual | Op::Less, [left, right]) => {
                inner(left, 1);
                inner(right, -1);
            }
            (Op::Multiply, [number, part] | [part, number])
                if let Some(number) = number.as_integer().and_then(|own| own.to_i64()) =>
            {
                inner(part, number)
            }
            _ => found.extend(totals.iter().position(|total| total.term == *term).map(|own| (own, factor))),
        }
    }
    let mut all = Vec::new();
    for atom in closed_parts(case, |part| matches!(part.op(), Op::Equal | Op::LessEqual | Op::Less)) {
        for sign in [1, -1] {
            let mut combination = Vec::new();
            gather(&atom, sign, totals, &mut combination);
            combination.sort_unstable();
            // The law on finiteness goes by the sign of each total's one coefficient.
            let is_plain = combination.windows(2).all(|pair| pair[0].0 != pair[1].0);
            all.extend(
                (combination.len() > 1 && is_plain && combination.iter().all(|own| own.1 != 0)).then_some(combination),
            );
        }
    }
    all
}

/// The elements at which the totals may differ: those that they name, and then those that the assertions look up.
fn named_elements(asker: &Asker, totals: &[&Total], case: &[Term]) -> Vec<Term> {
    let Some(sort) = totals.first().map(|total| total.sort()) else { return Vec::new() };
    let mut found = Terms::default();
    let own = totals.iter().flat_map(|total| total.term.args()).map(|term| (term, true));
    for (term, is_own) in own.chain(case.iter().rev().map(|term| (term, false))) {
        walk(term, &mut |part, bound| {
            let operands = match (part.op(), part.args()) {
                (Op::Listed | Op::Interval | Op::Equal | Op::LessEqual | Op::Less, operands) if is_own => operands,
                (Op::Pair, operands) if is_own => &operands[..if *sort == Sort::Int { 1 } else { 2 }],
                (Op::In, [element, _]) | (Op::Apply, [_, element]) => std::slice::from_ref(element),
                _ => &[],
            };
            let is_element = |own: &&Term| {
                own.sort() == sort && is_free_of(own, bound) && asker.finiteness().may_stand_for_variable(own)
            };
            found.extend(operands.iter().filter(is_element).cloned());
            if let (Op::Apply, [function, key]) = (part.op(), part.args())
                && function.element_sort() == sort
            {
                found.extend([Term::pair(key, part)].iter().filter(is_element).cloned());
            }
        });
    }
    found.sort_by_key(|own| own.as_constant().is_some());
    found.into_iter().take(MOST_NAMED).collect()
}

/// Whether the search counts the set exactly.
fn is_flat(set: &Term) -> bool {
    let looks_inside = |part: &Term| {
        part.has_quantifier() || part.sort().element().is_some_and(|own| !own.is_scalar()) || *part.op() == Op::Modulo
    };
    let is_shifted =
        |part: &Term| *part.op() == Op::In && part.args().first().is_some_and(|own| own.as_var().is_none());
    !has_part(set, &looks_inside) && !has_part(set, &is_shifted)
}
