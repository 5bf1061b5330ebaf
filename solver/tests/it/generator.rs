//! Seeded, well-defined formulas over a few variables with small domains.

use std::sync::Arc;

use fastrand::Rng;
use setspec_solver::{Arrow, Constructor, DataType, Op, Sort, Term, Var};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Logic {
    /// Integers, intervals, sets of integers and cardinality.
    Flat,
    /// The same over a given type.
    Given,
    /// Sets of sets, tuples and values that carry data.
    Nested,
    /// Relations and nested quantifiers.
    Relational,
}

pub struct Generator {
    rng: Rng,
    logic: Logic,
    /// The free variables, each with the small set that brute force goes through.
    pub declarations: Vec<(Var, Term)>,
    bound: Vec<Var>,
}

fn apply<const N: usize>(op: Op, args: [Term; N]) -> Term {
    Term::new(op, args)
}

fn item() -> Sort {
    let payloads = [("blank", None), ("number", Some(Sort::Int)), ("bag", Some(Sort::set(Sort::Int)))];
    let constructors = payloads.map(|(name, payload)| Constructor { name: name.into(), payload }).into();
    Sort::Data(Arc::new(DataType { name: "Item".into(), constructors }))
}

pub fn given() -> Sort {
    Sort::Given("G".into())
}

impl Generator {
    pub fn new(logic: Logic, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let range = |first: i64, last: i64| apply(Op::Interval, [Term::int(first), Term::int(last)]);
        let subsets = |base: Term| apply(Op::FiniteSubsets, [base]);
        let all = || apply(Op::Universe(given()), []);
        let domains = match logic {
            Logic::Flat => vec![range(-1, 3), range(0, 3), subsets(range(0, 3)), subsets(range(0, 2))],
            Logic::Given => vec![range(0, 3), all(), all(), subsets(all()), subsets(all())],
            Logic::Nested => vec![range(0, 2), range(0, 1), subsets(range(0, 2)), subsets(subsets(range(0, 1)))],
            Logic::Relational => {
                let side = if rng.bool() { range(0, 1) } else { all() };
                let relation = subsets(apply(Op::Product, [side.clone(), side.clone()]));
                vec![side.clone(), subsets(side), relation.clone(), relation]
            }
        };
        let declare =
            |(index, domain): (u32, Term)| (Var::new("v", index, domain.sort().element().unwrap().clone()), domain);
        Self { rng, logic, declarations: (0..).zip(domains).map(declare).collect(), bound: Vec::new() }
    }

    pub fn assertions(&mut self) -> Vec<Term> {
        (0..self.rng.usize(2..6)).map(|_| self.formula(3)).collect()
    }

    fn base_sort(&self) -> Sort {
        match self.logic {
            Logic::Given => given(),
            _ => self.declarations[0].0.sort().clone(),
        }
    }

    fn element_sort(&mut self) -> Sort {
        let base = self.base_sort();
        match (self.logic, self.rng.u32(0..6)) {
            (Logic::Nested, 0..=2) => Sort::set(base),
            (Logic::Nested, 3) => item(),
            (Logic::Nested, 4) | (Logic::Relational, 0..=2) => Sort::pair(base.clone(), base),
            _ => base,
        }
    }

    fn formula(&mut self, depth: u32) -> Term {
        let (below, element) = (depth.saturating_sub(1), self.element_sort());
        let sets = Sort::set(element.clone());
        let formula = match self.rng.u32(0..if depth == 0 { 9 } else { 15 }) {
            0 => apply(Op::LessEqual, [self.term(&Sort::Int, depth), self.term(&Sort::Int, below)]),
            1 => self.term(&Sort::Int, depth).equals(&self.term(&Sort::Int, below)),
            2 | 3 => self.term(&element, below).is_in(&self.term(&sets, depth)),
            4 | 5 => apply(Op::Subset, [self.term(&sets, below), self.term(&sets, below)]),
            6 => self.term(&sets, below).equals(&self.term(&sets, below)),
            7 => Term::new(Op::Disjoint, (0..self.rng.u32(2..4)).map(|_| self.term(&sets, below)).collect::<Vec<_>>()),
            8 => apply(Op::Less, [apply(Op::Card, [self.term(&sets, below)]), self.term(&Sort::Int, below)]),
            9 | 10 => Term::any([self.formula(below), self.formula(below)]),
            11 => self.formula(below).equals(&self.formula(below)),
            12 if self.logic == Logic::Flat && self.rng.bool() => self.guarded_size(below),
            12 => self.guarded_partial_term(below),
            13 if self.logic == Logic::Relational => {
                let [functional, injective, total, surjective] = [(); 4].map(|()| self.rng.bool());
                let sides = [(); 2].map(|()| self.term(&Sort::set(self.base_sort()), 0));
                let kind = apply(Op::Relations(Arrow { functional, injective, total, surjective }), sides);
                self.relation(below).is_in(&kind)
            }
            _ => {
                let (var, body) = self.binder(&self.base_sort(), below);
                apply(Op::Exists([var].into()), [body])
            }
        };
        if self.rng.u32(0..3) == 0 { formula.negated() } else { formula }
    }

    /// Outside the relational logic the variable is only compared and looked up, which keeps the formula decidable.
    fn binder(&mut self, sort: &Sort, depth: u32) -> (Var, Term) {
        let var = Var::new("bound", self.rng.u32(..), sort.clone());
        let domain = self.term(&Sort::set(sort.clone()), depth);
        let test = if self.logic == Logic::Relational {
            self.bound.push(var.clone());
            let test = self.formula(depth);
            self.bound.pop();
            test
        } else if *sort == Sort::Int && self.rng.bool() {
            let scaled = apply(Op::Multiply, [Term::int(self.rng.i64(-2..3)), Term::var(&var)]);
            apply([Op::Less, Op::Equal][self.rng.usize(0..2)].clone(), [scaled, self.term(sort, depth)])
        } else {
            Term::var(&var).is_in(&self.term(&Sort::set(sort.clone()), depth)).negated()
        };
        let body = Term::all([Term::var(&var).is_in(&domain), test]);
        (var, body)
    }

    fn guarded_partial_term(&mut self, depth: u32) -> Term {
        let (guard, partial) = if self.logic == Logic::Relational {
            let (relation, argument) = (self.relation(depth), self.term(&self.base_sort(), 0));
            let images = apply(Op::Image, [relation.clone(), apply(Op::Listed, [argument.clone()])]);
            (apply(Op::Card, [images]).equals(&Term::int(1)), apply(Op::Apply, [relation, argument]))
        } else {
            let (set, rank) = (self.term(&Sort::set(Sort::Int), depth), self.term(&Sort::Int, 0));
            let ranks = apply(Op::Interval, [Term::int(1), apply(Op::Card, [set.clone()])]);
            match self.rng.u32(0..3) {
                0 => (rank.is_in(&ranks), apply(Op::Nth, [set, rank])),
                which => (
                    set.equals(&Term::empty_set(Sort::Int)).negated(),
                    apply(if which == 1 { Op::Min } else { Op::Max }, [set]),
                ),
            }
        };
        Term::all([guard, partial.equals(&self.term(&partial.sort().clone(), depth))])
    }

    /// The size of a set that is infinite wherever the guard fails, as a limit of an interval.
    fn guarded_size(&mut self, depth: u32) -> Term {
        let (guard, sets) = (self.formula(0), Sort::set(Sort::Int));
        let endless = apply(Op::From, [self.term(&Sort::Int, 0)]);
        let size = apply(Op::Card, [apply(Op::If, [guard.clone(), self.term(&sets, depth), endless])]);
        guard.implies(&apply(Op::Subset, [self.term(&sets, 0), apply(Op::Interval, [Term::int(0), size])]))
    }

    fn relation(&mut self, depth: u32) -> Term {
        self.term(&Sort::set(Sort::pair(self.base_sort(), self.base_sort())), depth)
    }

    fn term(&mut self, sort: &Sort, depth: u32) -> Term {
        let variables = self.declarations.iter().map(|(var, _)| var).chain(&self.bound).chain(&self.bound);
        let variables: Vec<&Var> = variables.filter(|var| var.sort() == sort).collect();
        let below = depth.saturating_sub(1);
        if !variables.is_empty() && (*sort == given() || self.rng.u32(0..3 + depth) < 2) {
            return Term::var(variables[self.rng.usize(..variables.len())]);
        }
        match sort {
            Sort::Int => self.integer(depth),
            Sort::Pair(parts) => apply(Op::Pair, [self.term(&parts.0, below), self.term(&parts.1, below)]),
            Sort::Set(element) => self.set(element, depth),
            _ => {
                let tag = self.rng.usize(0..3);
                let payload = sort.constructors()[tag].payload.clone().map(|payload| self.term(&payload, below));
                Term::new(Op::Construct(sort.clone(), tag as u32), payload)
            }
        }
    }

    fn integer(&mut self, depth: u32) -> Term {
        let (below, element) = (depth.saturating_sub(1), self.element_sort());
        match self.rng.u32(0..if depth == 0 { 1 } else { 8 }) {
            0 => Term::int(self.rng.i64(-1..4)),
            1 => apply(Op::Add, [self.term(&Sort::Int, below), self.term(&Sort::Int, 0)]),
            2 => apply(Op::Subtract, [self.term(&Sort::Int, below), self.term(&Sort::Int, 0)]),
            3 if self.logic == Logic::Relational => {
                apply(Op::Multiply, [self.term(&Sort::Int, below), self.term(&Sort::Int, below)])
            }
            3 => apply(Op::Multiply, [Term::int(self.rng.i64(-2..4)), self.term(&Sort::Int, below)]),
            4 => apply(Op::Divide, [self.term(&Sort::Int, below), Term::int([-2, 2, 3][self.rng.usize(0..3)])]),
            _ => apply(Op::Card, [self.term(&Sort::set(element), below)]),
        }
    }

    fn set(&mut self, element: &Sort, depth: u32) -> Term {
        let (sort, below) = (Sort::set(element.clone()), depth.saturating_sub(1));
        match self.rng.u32(0..if depth == 0 { 3 } else { 12 }) {
            0 | 1 if *element == Sort::Int => {
                apply(Op::Interval, [self.term(element, below), self.term(element, below)])
            }
            0 if *element == given() => apply(Op::Universe(given()), []),
            0..=2 => Term::new(
                Op::Listed,
                (0..self.rng.u32(1..6).min(depth * 2 + 2)).map(|_| self.term(element, below)).collect::<Vec<_>>(),
            ),
            3 => apply(Op::If, [self.formula(0), self.term(&sort, below), self.term(&sort, below)]),
            4 if element.element().is_none() && element.constructors().is_empty() && element.parts().is_none() => {
                let (var, body) = self.binder(element, below);
                apply(Op::Comprehension([var].into()), [body])
            }
            5..=8 if self.logic == Logic::Relational && (element.parts().is_some() || *element == self.base_sort()) => {
                self.relational(element, below)
            }
            which => {
                let op = [Op::Union, Op::Intersection, Op::Difference][which as usize % 3].clone();
                apply(op, [self.term(&sort, below), self.term(&sort, below)])
            }
        }
    }

    fn relational(&mut self, element: &Sort, depth: u32) -> Term {
        let (relation, set) = (self.relation(depth), self.term(&Sort::set(self.base_sort()), depth));
        match (element.parts().is_some(), self.rng.u32(0..10)) {
            (false, 0..=3) => apply(Op::Domain, [relation]),
            (false, 4..=6) => apply(Op::Range, [relation]),
            (false, _) => apply(Op::Image, [relation, set]),
            (_, 0) => apply(Op::Inverse, [relation]),
            (_, 1) => apply(Op::Compose, [relation, self.relation(depth)]),
            (_, 2) => apply(Op::Override, [relation, self.relation(depth)]),
            (_, 3) => apply(Op::Identity, [set]),
            (_, 4) => apply(Op::Product, [set.clone(), self.term(set.sort(), depth)]),
            (_, 5) => apply(Op::KeepDomain, [set, relation]),
            (_, 6) => apply(Op::DropDomain, [set, relation]),
            (_, 7) => apply(Op::KeepRange, [relation, set]),
            (_, 8) => apply(Op::DropRange, [relation, set]),
            _ => apply(Op::Closure, [relation]),
        }
    }
}
