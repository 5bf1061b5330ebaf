//! Counts and claims in terms of flows.

use super::diagram::Diagram;
use super::{Mark, Network, Piecewise, Test};
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::rules::Rule;
use crate::sat::Lit;
use crate::search::encode::Encoder;
use crate::search::family::{FamilyId, Node, Place, Shape};
use crate::search::relevance::{Need, integers_of};

/// With up to this many cuts and no conditions, a count is stated for every order at once. Stated lazily, those lemmas
/// arrive after the search has lost its way among the points.
pub(super) const FEW_CUTS: usize = 3;
/// A claim with more cases than this is counted instead.
const MOST_CASES: usize = 64;

/// Values for some conditions and cuts, by variable, and the function of the layers that is then left.
type Case = (Vec<(u32, bool)>, Diagram);

impl Network {
    /// A long list has as many members as it has distinct points.
    pub(super) fn count_list(&self, encoder: &mut Encoder, node: usize, function: Diagram) {
        let Node::Listed(points) = encoder.families[self.family].nodes[node].clone() else { return };
        let firsts = encoder.first_occurrences(self.family, &points);
        let distinct = encoder.number_true(firsts);
        let has_size = encoder.engine.equal(&self.between(Mark::Floor, Mark::Ceiling, function), &distinct);
        encoder.fact(Rule::FlowCount, &[], has_size);
        let needs = points.iter().map(|&point| Need::Point(self.family, point)).chain(integers_of(&distinct));
        needs.for_each(|need| encoder.needs.when_true(Lit::TRUE, need));
    }

    pub(super) fn tie_count(&mut self, encoder: &mut Encoder, count: usize, function: Diagram) {
        let (shape, size) = (encoder.counts[count].shape, encoder.counts[count].size);
        let corrections = corrections(encoder, self.family, shape);
        // The flows cover a finite stretch that holds every cut. An infinite set's part of it is no size: a cut at that
        // size would have to lie outside the stretch.
        let is_finite = encoder.finite(&encoder.counts[count].set.clone());
        encoder.needs.with(Need::Integer(size), integers_of(&corrections).chain([Need::Literal(is_finite)]));
        let total = &self.size_of(encoder, function) + &corrections;
        let is_total = encoder.engine.equal(&size.into(), &total);
        encoder.fact(Rule::FlowCount, &[is_finite], is_total);
    }

    pub(super) fn tie_claim(&mut self, encoder: &mut Encoder, shape: Shape, holds: Lit, function: Diagram) {
        let own = &encoder.families[self.family];
        let leaves = own.leaves(shape);
        let is_plain = leaves.iter().all(|leaf| own.is_layer(leaf.node()));
        let lists_excuse_elements = leaves.iter().any(|leaf| {
            !leaf.is_positive() && !own.is_layer(leaf.node()) && matches!(own.nodes[leaf.node()], Node::Listed(_))
        });
        if function == Diagram::FALSE || !is_plain && encoder.engine.always_holds(!holds) {
            return;
        } else if !is_plain
            && !lists_excuse_elements
            && let Some(cases) = self.cases(function)
        {
            return cases.into_iter().for_each(|case| self.forbid_case(encoder, holds, case));
        }
        let corrections = corrections(encoder, self.family, shape);
        integers_of(&corrections).for_each(|need| encoder.needs.when_true(holds, need));
        let size = &self.size_of(encoder, function) + &corrections;
        let is_empty = encoder.engine.not_positive(size);
        encoder.fact(Rule::FlowClaim, &[holds], is_empty);
        encoder.fact(Rule::FlowClaim, &[is_empty], holds);
    }

    /// Nothing lies above all the lower cuts and below all the upper ones exactly when nothing lies between some two of
    /// them, so no order of the cuts is needed.
    fn forbid_case(&self, encoder: &mut Encoder, holds: Lit, (settings, function): Case) {
        let mut premises = Lits::from_iter([holds]);
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (variable, value) in settings {
            match self.tests[variable as usize] {
                Test::Condition(lit) => premises.push(lit.with_sign(value)),
                Test::Below(cut) if value => upper.push(Mark::Cut(cut)),
                Test::Below(cut) => lower.push(Mark::Cut(cut)),
                Test::Layer(_) => {}
            }
        }
        lower.extend(lower.is_empty().then_some(Mark::Floor));
        upper.extend(upper.is_empty().then_some(Mark::Ceiling));
        let pairs = lower.iter().flat_map(|&from| upper.iter().map(move |&to| (from, to)));
        let gaps: Lits =
            pairs.map(|(from, to)| encoder.engine.not_positive(self.between(from, to, function))).collect();
        let some_gap = encoder.engine.or(gaps);
        encoder.fact(Rule::FlowClaim, &premises, some_gap);
    }

    fn size_of(&mut self, encoder: &mut Encoder, function: Diagram) -> Linear {
        if let Some(known) = self.sizes.get(&function) {
            return known.clone();
        }
        let (cuts, conditions) = self.dependencies(function);
        if cuts.len() <= 1 && conditions.is_empty() {
            return self.size_in_order(function, &cuts, &|_| false);
        }
        let size = Linear::from(encoder.engine.new_int(|| self.size_as_term(&encoder.families[self.family], function)));
        let is_natural = encoder.engine.at_most(&Linear::default(), &size);
        encoder.fact(Rule::NaturalSize, &[], is_natural);
        self.sizes.insert(function, size.clone());
        let piecewise = Piecewise { function, size: size.clone(), cuts, conditions };
        if piecewise.cuts.len() <= FEW_CUTS && piecewise.conditions.is_empty() {
            orders(&piecewise.cuts).iter().for_each(|order| self.state_size_in_order(encoder, &piecewise, order));
        } else {
            self.piecewise.push(piecewise);
        }
        size
    }

    /// States the size under this order of the cuts and the candidate's values for the conditions.
    pub(super) fn state_size_in_order(&self, encoder: &mut Encoder, piecewise: &Piecewise, order: &[usize]) {
        let size = self.size_in_order(piecewise.function, order, &|lit| encoder.engine.holds(lit));
        let mut premises: Lits =
            piecewise.conditions.iter().map(|&lit| lit.with_sign(encoder.engine.holds(lit))).collect();
        premises.extend(order.windows(2).map(|pair| self.precedes(encoder, pair[0], pair[1])));
        if !premises.contains(&Lit::FALSE) {
            let has_size = encoder.engine.equal(&piecewise.size, &size);
            encoder.fact(Rule::FlowCount, &premises, has_size);
        }
    }

    fn dependencies(&self, function: Diagram) -> (Vec<usize>, Vec<Lit>) {
        let parts = self.diagrams.reachable(function, self.first_layer());
        let mut variables: Vec<u32> = parts.into_iter().map(|part| self.diagrams.top(part)).collect();
        variables.sort_unstable();
        variables.dedup();
        let (mut cuts, mut conditions) = (Vec::new(), Vec::new());
        for test in variables.into_iter().filter_map(|variable| self.tests.get(variable as usize)) {
            match *test {
                Test::Below(cut) => cuts.push(cut),
                Test::Condition(lit) => conditions.push(lit),
                Test::Layer(_) => {}
            }
        }
        (cuts, conditions)
    }

    /// The sum, over the segments between the function's own cuts, of the flow that satisfies it there.
    pub(super) fn size_in_order(&self, function: Diagram, order: &[usize], holds: &dyn Fn(Lit) -> bool) -> Linear {
        (0..=order.len()).fold(Linear::default(), |sum, segment| {
            let mut left = function;
            loop {
                let variable = self.diagrams.top(left);
                let value = match self.tests.get(variable as usize) {
                    Some(Test::Condition(lit)) => holds(*lit),
                    Some(Test::Below(cut)) => order[segment..].contains(cut),
                    _ => break,
                };
                left = self.diagrams.branch(left, variable, value);
            }
            let from = segment.checked_sub(1).map_or(Mark::Floor, |previous| Mark::Cut(order[previous]));
            &sum + &self.between(from, order.get(segment).map_or(Mark::Ceiling, |&cut| Mark::Cut(cut)), left)
        })
    }

    /// Cases that together make up the function, each with as few settings as it can do with.
    fn cases(&mut self, function: Diagram) -> Option<Vec<Case>> {
        let first_layer = self.first_layer();
        let (mut cases, mut pending) = (Vec::new(), vec![(Vec::new(), function)]);
        while let Some((settings, left)) = pending.pop() {
            let variable = self.diagrams.top(left);
            if variable < first_layer {
                let branch = |value| {
                    ([&settings[..], &[(variable, value)]].concat(), self.diagrams.branch(left, variable, value))
                };
                pending.extend([false, true].map(branch).into_iter().filter(|(_, left)| *left != Diagram::FALSE));
            } else if cases.len() == MOST_CASES {
                return None;
            } else {
                cases.push(self.widened((settings, left), function));
            }
        }
        cases.sort_unstable();
        cases.dedup();
        (!self.diagrams.is_overgrown()).then_some(cases)
    }

    fn widened(&mut self, (mut settings, left): Case, function: Diagram) -> Case {
        for position in (0..settings.len()).rev() {
            let dropped = settings.remove(position);
            let wider = settings.iter().rev().fold(left, |case, &(variable, value)| {
                let literal = self.diagrams.literal(variable, value);
                self.diagrams.and(literal, case)
            });
            if !self.diagrams.implies(wider, function) {
                settings.insert(position, dropped);
            }
        }
        (settings, left)
    }
}

/// What the short lists add to a count: for each distinct point, its test less its test as an unlisted element.
fn corrections(encoder: &mut Encoder, family: FamilyId, shape: Shape) -> Linear {
    let own = &encoder.families[family];
    let mut points = Vec::new();
    for leaf in own.leaves(shape).into_iter().filter(|leaf| !own.is_layer(leaf.node())) {
        if let Node::Listed(listed) = &own.nodes[leaf.node()] {
            points.extend_from_slice(listed);
        }
    }
    points.sort_unstable();
    points.dedup();
    let firsts = encoder.first_occurrences(family, &points);
    points.into_iter().zip(firsts).fold(Linear::default(), |sum, (point, is_first)| {
        let [listed, unlisted] =
            [Place::Point(point), Place::Unlisted(point)].map(|place| encoder.test(family, shape, place));
        let [gained, lost] =
            [[is_first, listed, !unlisted], [is_first, !listed, unlisted]].map(|lits| encoder.engine.and(lits));
        &(&sum + &encoder.indicator(gained)) - &encoder.indicator(lost)
    })
}

fn orders(cuts: &[usize]) -> Vec<Vec<usize>> {
    let Some((&last, others)) = cuts.split_last() else { return vec![Vec::new()] };
    let insertions =
        |order: Vec<usize>| (0..=order.len()).map(move |at| [&order[..at], &[last], &order[at..]].concat());
    orders(others).into_iter().flat_map(insertions).collect()
}
