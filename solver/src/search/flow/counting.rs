//! Counts and claims in terms of flows.

use super::diagram::Diagram;
use super::{Mark, Network, Piecewise, Test};
use crate::arithmetic::Linear;
use crate::engine::Lits;
use crate::sat::Lit;
use crate::search::Search;
use crate::search::family::{FamilyId, Node, Place, Shape};
use crate::search::relevance::{Need, integers_of};

/// With up to this many cuts and no conditions, a count is stated for every order at once. Stated lazily, those lemmas
/// arrive after the search has lost its way among the points.
pub(super) const FEW_CUTS: usize = 3;
/// A claim with more cases than this is counted instead.
const MOST_CASES: usize = 64;

/// Values for some conditions and cuts, by variable, and the function of the layers that is then left.
type Case = (Vec<(u32, bool)>, Diagram);

impl Search<'_> {
    /// A long list has as many members as it has distinct points.
    pub(super) fn count_list(&mut self, network: &Network, node: usize, function: Diagram) {
        let Node::Listed(points) = self.families[network.family].nodes[node].clone() else { return };
        let firsts = self.first_occurrences(network.family, &points);
        let distinct = self.number_true(firsts);
        let has_size = self.engine.equal(&network.between(Mark::Floor, Mark::Ceiling, function), &distinct);
        self.fact(&[], has_size);
        let needs = points.iter().map(|&point| Need::Point(network.family, point)).chain(integers_of(&distinct));
        needs.for_each(|need| self.needs.when_true(Lit::TRUE, need));
    }

    pub(super) fn tie_count(&mut self, network: &mut Network, count: usize, function: Diagram) {
        let (shape, size) = (self.counts[count].shape, self.counts[count].size);
        let corrections = self.corrections(network.family, shape);
        // The flows cover a finite stretch that holds every cut. An infinite set's part of it is no size: a cut at that
        // size would have to lie outside the stretch.
        let is_finite = self.finite(&self.counts[count].set.clone());
        self.needs.with(Need::Integer(size), integers_of(&corrections).chain([Need::Literal(is_finite)]));
        let total = &self.size_of(network, function) + &corrections;
        let is_total = self.engine.equal(&size.into(), &total);
        self.fact(&[is_finite], is_total);
    }

    pub(super) fn tie_claim(&mut self, network: &mut Network, shape: Shape, holds: Lit, function: Diagram) {
        let own = &self.families[network.family];
        let leaves = own.leaves(shape);
        let is_plain = leaves.iter().all(|leaf| own.is_layer(leaf.node()));
        let lists_excuse_elements = leaves.iter().any(|leaf| {
            !leaf.is_positive() && !own.is_layer(leaf.node()) && matches!(own.nodes[leaf.node()], Node::Listed(_))
        });
        if function == Diagram::FALSE || !is_plain && self.engine.always_holds(!holds) {
            return;
        } else if !is_plain
            && !lists_excuse_elements
            && let Some(cases) = network.cases(function)
        {
            return cases.into_iter().for_each(|case| self.forbid_case(network, holds, case));
        }
        let corrections = self.corrections(network.family, shape);
        integers_of(&corrections).for_each(|need| self.needs.when_true(holds, need));
        let size = &self.size_of(network, function) + &corrections;
        let is_empty = self.engine.not_positive(size);
        self.fact(&[holds], is_empty);
        self.fact(&[is_empty], holds);
    }

    /// Nothing lies above all the lower cuts and below all the upper ones exactly when nothing lies between some two of
    /// them, so no order of the cuts is needed.
    fn forbid_case(&mut self, network: &Network, holds: Lit, (settings, function): Case) {
        let mut premises = Lits::from_iter([holds]);
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for (variable, value) in settings {
            match network.tests[variable as usize] {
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
            pairs.map(|(from, to)| self.engine.not_positive(network.between(from, to, function))).collect();
        let some_gap = self.engine.or(gaps);
        self.fact(&premises, some_gap);
    }

    /// What the short lists add to a count: for each distinct point, its test less its test as an unlisted element.
    fn corrections(&mut self, family: FamilyId, shape: Shape) -> Linear {
        let own = &self.families[family];
        let mut points = Vec::new();
        for leaf in own.leaves(shape).into_iter().filter(|leaf| !own.is_layer(leaf.node())) {
            if let Node::Listed(listed) = &own.nodes[leaf.node()] {
                points.extend_from_slice(listed);
            }
        }
        points.sort_unstable();
        points.dedup();
        let firsts = self.first_occurrences(family, &points);
        points.into_iter().zip(firsts).fold(Linear::default(), |sum, (point, is_first)| {
            let [listed, unlisted] =
                [Place::Point(point), Place::Unlisted(point)].map(|place| self.test(family, shape, place));
            let [gained, lost] =
                [[is_first, listed, !unlisted], [is_first, !listed, unlisted]].map(|lits| self.engine.and(lits));
            &(&sum + &self.indicator(gained)) - &self.indicator(lost)
        })
    }

    fn size_of(&mut self, network: &mut Network, function: Diagram) -> Linear {
        if let Some(known) = network.sizes.get(&function) {
            return known.clone();
        }
        let (cuts, conditions) = network.dependencies(function);
        if cuts.len() <= 1 && conditions.is_empty() {
            return network.size_in_order(function, &cuts, &|_| false);
        }
        let size = Linear::from(self.engine.new_int());
        let is_natural = self.engine.at_most(&Linear::default(), &size);
        self.fact(&[], is_natural);
        network.sizes.insert(function, size.clone());
        let piecewise = Piecewise { function, size: size.clone(), cuts, conditions };
        if piecewise.cuts.len() <= FEW_CUTS && piecewise.conditions.is_empty() {
            orders(&piecewise.cuts).iter().for_each(|order| self.state_size_in_order(network, &piecewise, order));
        } else {
            network.piecewise.push(piecewise);
        }
        size
    }

    /// States the size under this order of the cuts and the candidate's values for the conditions.
    pub(super) fn state_size_in_order(&mut self, network: &Network, piecewise: &Piecewise, order: &[usize]) {
        let size = network.size_in_order(piecewise.function, order, &|lit| self.engine.holds(lit));
        let mut premises: Lits =
            piecewise.conditions.iter().map(|&lit| lit.with_sign(self.engine.holds(lit))).collect();
        premises.extend(order.windows(2).map(|pair| self.precedes(network, pair[0], pair[1])));
        if !premises.contains(&Lit::FALSE) {
            let has_size = self.engine.equal(&piecewise.size, &size);
            self.fact(&premises, has_size);
        }
    }
}

impl Network {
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

fn orders(cuts: &[usize]) -> Vec<Vec<usize>> {
    let Some((&last, others)) = cuts.split_last() else { return vec![Vec::new()] };
    let insertions =
        |order: Vec<usize>| (0..=order.len()).map(move |at| [&order[..at], &[last], &order[at..]].concat());
    orders(others).into_iter().flat_map(insertions).collect()
}
