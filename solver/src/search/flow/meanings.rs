//! What the unknowns of a network stand for in a transcript, whose values are small.

use setspec_logic::build::{interval, listed};
use setspec_logic::{Op, Sort, Term};

use super::diagram::Diagram;
use super::{Network, Test};
use crate::arithmetic::Linear;
use crate::search::family::{Family, Node};

/// How far the flows reach beyond the cuts.
const MARGIN: i64 = 1_000_000;

impl Network {
    fn beyond_cuts(&self, extreme: Op, margin: i64) -> Term {
        let cuts = self.cuts.iter().map(Linear::term).chain([Term::int(0)]);
        Term::binary(Op::Add, &Term::unary(extreme, &Term::new(Op::Listed, cuts)), &Term::int(margin))
    }

    pub(super) fn floor_as_term(&self) -> Term {
        self.beyond_cuts(Op::Min, -MARGIN)
    }

    pub(super) fn total_as_term(&self, sort: &Sort) -> Term {
        if *sort == Sort::Int || sort.is_finite() {
            self.size_below(self.cuts.len(), Term::universe(sort))
        } else {
            Term::int(MARGIN)
        }
    }

    pub(super) fn flow_as_term(&self, family: &Family, cut: usize, edge: usize) -> Term {
        self.size_below(cut, self.taking(family, edge))
    }

    pub(super) fn size_as_term(&self, family: &Family, function: Diagram) -> Term {
        self.size_below(self.cuts.len(), self.satisfying(family, function))
    }

    /// The position after the last cut is the ceiling's.
    fn size_below(&self, cut: usize, mut set: Term) -> Term {
        if *set.element_sort() == Sort::Int {
            let last = self.cuts.get(cut).map_or_else(|| self.beyond_cuts(Op::Max, MARGIN), |cut| cut.plus(-1).term());
            set = Term::new(Op::Intersection, [set, interval(&self.floor_as_term(), &last)]);
        }
        Term::unary(Op::Card, &set)
    }

    fn taking(&self, family: &Family, edge: usize) -> Term {
        let Some((state, is_member)) = self.graph.edges[edge].source else { return Term::universe(&family.sort) };
        let state = &self.graph.states[state];
        let arriving = Term::new(Op::Union, state.incoming.iter().map(|&edge| self.taking(family, edge)));
        self.filtered(family, arriving, state.variable, is_member)
    }

    fn satisfying(&self, family: &Family, function: Diagram) -> Term {
        let variable = self.diagrams.top(function);
        let branch = |value| self.satisfying(family, self.diagrams.branch(function, variable, value));
        match function {
            Diagram::FALSE => Term::empty_set(family.sort.clone()),
            Diagram::TRUE => Term::universe(&family.sort),
            _ => Term::new(Op::Union, [false, true].map(|value| self.filtered(family, branch(value), variable, value))),
        }
    }

    /// The members of the set on which a variable of the diagrams has this value.
    fn filtered(&self, family: &Family, set: Term, variable: u32, value: bool) -> Term {
        let nothing = Term::empty_set(family.sort.clone());
        let passing = match self.tests[variable as usize] {
            Test::Condition(lit) => Term::choice(&lit.term(), &set, &nothing),
            Test::Below(cut) => Term::unary(Op::UpTo, &self.cuts[cut].plus(-1).term()),
            Test::Layer(node) => match &family.nodes[node] {
                Node::Variable(var) => Term::var(var),
                Node::Derived(set) => set.clone(),
                Node::Listed(points) => {
                    listed(points.iter().map(|&point| family.points[point].term.clone()).collect(), family.sort.clone())
                }
                Node::And(_) | Node::Condition(_) | Node::Below(_) => nothing,
            },
        };
        Term::new(if value { Op::Intersection } else { Op::Difference }, [set, passing])
    }
}
