//! The tactics never refute a problem that has a model.
//!
//! Values are drawn first. Each random formula is then asserted with the truth that it has, and each total with its
//! value, so a law that is off by one, or lacks a side condition, makes a contradiction.

use std::collections::HashSet;

use fastrand::Rng;
use setspec_logic::build::{apply, at_most, images, interval, is_finite, lambda, minus, plus, union};
use setspec_logic::sequence::{Sequence, is_sequence};
use setspec_logic::{Arrow, Budget, Model, Op, SetValue, Sort, Term, Value, Var, evaluate};
use setspec_solver::audit::{Law, refute_by_tactics};
use setspec_solver::{Answer, Cancel, Problem, solve};

const TURNS: u32 = 40;

struct Planter {
    rng: Rng,
    model: Model,
    has_infinite_sets: bool,
    /// Integer variables that are bound here.
    bound: Vec<Term>,
}

fn sets() -> Sort {
    Sort::set(Sort::Int)
}

fn relations() -> Sort {
    Sort::set(Sort::pair(Sort::Int, Sort::Int))
}

fn card(set: &Term) -> Term {
    Term::unary(Op::Card, set)
}

fn subset(small: &Term, large: &Term) -> Term {
    Term::binary(Op::Subset, small, large)
}

impl Planter {
    fn new(seed: u64) -> Self {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::default());
        let (has_infinite_sets, low) = (rng.u8(..4) == 0, rng.i64(-2..1));
        let int = |rng: &mut Rng| Value::Int(rng.i64(low..4).into());
        for index in 0..2 {
            let mut set: SetValue = (0..rng.u8(..5)).map(|_| int(&mut rng)).collect();
            if has_infinite_sets && rng.bool() {
                set = set.union(&SetValue::interval(Some(3.into()), None));
            }
            let arguments: Vec<_> = match rng.u8(..3) {
                0 => (0..rng.u8(..5)).map(|_| int(&mut rng)).collect(),
                1 => (1..rng.i64(1..6)).map(|own| Value::Int(own.into())).collect(),
                _ => (low..rng.i64(1..6)).map(|own| Value::Int(own.into())).collect(),
            };
            let relation: SetValue = arguments.into_iter().map(|own| Value::pair(own, int(&mut rng))).collect();
            model.set_value(Var::new("v", index, Sort::Int), int(&mut rng));
            model.set_value(Var::new("v", index, sets()), Value::Set(set));
            model.set_value(Var::new("v", index, relations()), Value::Set(relation));
        }
        Self { rng, model, has_infinite_sets, bound: Vec::new() }
    }

    fn var(&mut self, sort: Sort) -> Term {
        Term::var(&Var::new("v", self.rng.u32(..2), sort))
    }

    fn number(&mut self) -> Term {
        match self.rng.u8(..4) {
            0 => Term::int(self.rng.i64(0..4)),
            1 | 2 if !self.bound.is_empty() => self.rng.choice(&self.bound).unwrap().clone(),
            _ => self.var(Sort::Int),
        }
    }

    fn shifted(&mut self, element: &Term) -> Term {
        match self.rng.u8(..4) {
            0 => plus(element, &self.number()),
            1 => minus(&self.number(), element),
            2 => minus(element, &Term::int(1)),
            _ => element.clone(),
        }
    }

    fn binding(
        &mut self,
        binder: fn(std::sync::Arc<[Var]>) -> Op,
        body: impl FnOnce(&mut Self, &Term) -> Term,
    ) -> Term {
        let var = Var::new("bound", self.bound.len() as u32, Sort::Int);
        self.bound.push(Term::var(&var));
        let body = body(self, &Term::var(&var));
        self.bound.pop();
        Term::unary(binder([var].into()), &body)
    }

    fn set(&mut self, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 5 } else { 14 }) {
            0..=2 => self.var(sets()),
            3 => interval(&self.number(), &self.number()),
            4 => Term::singleton(&self.number()),
            5 | 6 => union(&self.set(below), &self.set(below)),
            7 => Term::binary(
                [Op::Difference, Op::Intersection][self.rng.usize(..2)].clone(),
                &self.set(below),
                &self.set(below),
            ),
            8 => Term::unary(Op::Domain, &self.relation(below)),
            9 => Term::unary(Op::Range, &self.relation(below)),
            10 => Term::binary(Op::Image, &self.relation(below), &self.set(below)),
            11 => self.binding(Op::Comprehension, |own, x| own.shifted(x).is_in(&own.var(sets()))),
            _ => self.binding(Op::Comprehension, |own, x| {
                let residue = Term::binary(Op::Modulo, x, &Term::int(2)).equals(&Term::int(own.rng.i64(0..2)));
                Term::all([x.is_in(&interval(&Term::int(0), &own.var(Sort::Int))), residue])
            }),
        }
    }

    fn relation(&mut self, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        let edge = Term::singleton(&Term::pair(&self.number(), &self.number()));
        match self.rng.u8(..if depth == 0 { 1 } else { 11 }) {
            0 | 1 => self.var(relations()),
            2 => Term::unary(Op::Inverse, &self.relation(below)),
            3 => union(&self.relation(below), &edge),
            4 => Term::binary(Op::Override, &self.relation(below), &edge),
            5 => Term::binary(Op::Compose, &self.relation(below), &self.relation(below)),
            6 => Term::binary(Op::Product, &self.set(0), &self.set(0)),
            7 => union(&self.relation(below), &Term::binary(Op::Product, &self.set(0), &self.set(0))),
            8 => self.sequence().term,
            _ => Term::unary(Op::Closure, &self.relation(below)),
        }
    }

    fn sequence(&mut self) -> Sequence {
        let [own, other] = [(); 2].map(|()| Sequence::new(&self.var(relations())));
        match self.rng.u8(..4) {
            0 => own.reverse(),
            1 => own.drop(&self.number()),
            2 => own.prepend(&self.number()),
            _ => own.concatenate(&other),
        }
    }

    fn power(&mut self) -> Term {
        let exponent = if self.rng.bool() { self.number() } else { plus(&self.var(Sort::Int), &self.number()) };
        let base = match self.rng.u8(..6) {
            0 => Term::binary(Op::Multiply, &self.number(), &self.number()),
            1 => Term::binary(Op::Power, &Term::int(2), &self.var(Sort::Int)),
            2 => self.var(Sort::Int),
            _ => Term::int(2),
        };
        Term::binary(Op::Power, &base, &exponent)
    }

    /// Whether some member of a set is best.
    fn about_extremes(&mut self) -> Term {
        self.binding(Op::Exists, |own, x| {
            let (set, measure) = (own.set(1), own.weight(x, 1));
            let is_best = own.binding(Op::Forall, |own, y| {
                let theirs = measure.substitute(&[(x.as_var().unwrap().clone(), y.clone())]);
                let comparison = if own.rng.bool() { Op::Less } else { Op::LessEqual };
                let rivals = if own.rng.bool() { set.clone() } else { own.set(0) };
                y.is_in(&rivals).implies(&Term::binary(comparison, &measure, &theirs))
            });
            Term::all([x.is_in(&set), is_best])
        })
    }

    fn weight(&mut self, element: &Term, depth: u32) -> Term {
        let below = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 { 4 } else { 9 }) {
            0 => element.clone(),
            1 => self.number(),
            2 | 3 => apply(&self.var(relations()), &self.shifted(element)),
            4 => plus(&self.weight(element, below), &self.weight(element, below)),
            5 => Term::binary(Op::Multiply, &self.number(), &self.weight(element, below)),
            6 => card(&images(&self.relation(1), element)),
            7 => apply(&self.var(relations()), &self.weight(element, 0)),
            _ => Term::choice(&element.is_in(&self.set(0)), &self.weight(element, below), &self.weight(element, below)),
        }
    }

    fn total(&mut self, kind: u8) -> Term {
        match kind {
            0 => card(&self.set(2)),
            1 if self.rng.u8(..5) == 0 => card(&Term::unary(Op::FiniteSubsets, &self.set(0))),
            1 => card(&self.relation(1)),
            _ => {
                let pairs = match self.rng.u8(..4) {
                    0 => lambda(&self.relation(1), |pair| {
                        plus(&self.weight(&Term::unary(Op::First, pair), 0), &Term::unary(Op::Second, pair))
                    }),
                    _ => lambda(&self.set(1), |element| self.weight(element, 1)),
                };
                Term::unary(if kind == 2 { Op::SumOver } else { Op::ProductOver }, &pairs)
            }
        }
    }

    fn arrow(&mut self) -> Term {
        let [functional, injective, total, surjective] = [2, 4, 4, 4].map(|odds| self.rng.u8(..odds) < 2);
        Term::binary(Op::Relations(Arrow { functional, injective, total, surjective }), &self.set(1), &self.set(1))
    }

    /// Whether some subset of a small set meets a formula.
    fn about_subsets(&mut self) -> Term {
        let is_relation = self.rng.u8(..3) == 0;
        let var = Var::new("subset", 0, if is_relation { relations() } else { sets() });
        let (own, small) = (Term::var(&var), interval(&Term::int(0), &self.number()));
        let body = if is_relation {
            let [injective, surjective] = [(); 2].map(|()| self.rng.bool());
            let kind = Op::Relations(Arrow { functional: true, total: true, injective, surjective });
            let bounds = [Term::truth(true), subset(&own, &self.relation(0)), subset(&self.relation(0), &own)];
            Term::all([own.is_in(&Term::binary(kind, &small, &self.set(0))), bounds[self.rng.usize(..3)].clone()])
        } else {
            let test = match self.rng.u8(..3) {
                0 => card(&own).equals(&self.number()),
                1 => Term::all([subset(&self.set(0), &own), card(&own).equals(&self.number())]),
                _ => Term::all([
                    self.number().is_in(&own),
                    subset(&own, &Term::binary(Op::Image, &self.relation(0), &own)),
                ]),
            };
            Term::all([subset(&own, &small), test])
        };
        Term::unary(Op::Exists([var].into()), &body)
    }

    fn formula(&mut self, theme: u8) -> Term {
        let pair = Term::pair(&self.var(Sort::Int), &self.var(Sort::Int));
        match self.rng.u8(..if theme == 4 { 25 } else { 18 }) {
            0 => at_most(&self.number(), &self.number()),
            1 => self.number().is_in(&self.set(1)),
            2 | 3 => subset(&self.set(1), &self.set(1)),
            4 => self.var(relations()).is_in(&self.arrow()),
            5 => is_finite(&self.set(1)),
            6 => self.binding(Op::Forall, |own, x| {
                x.is_in(&own.set(0)).implies(&at_most(&own.weight(x, 0), &own.weight(x, 0)))
            }),
            7 => self.binding(Op::Forall, |own, x| {
                x.is_in(&own.set(0)).implies(&at_most(&card(&images(&own.relation(1), x)), &own.number()))
            }),
            8 => self.about_subsets(),
            9 => {
                let modulus = plus(&self.var(Sort::Int), &Term::int(2));
                let remainder = |dividend: &Term| Term::binary(Op::Modulo, dividend, &modulus);
                remainder(&plus(&remainder(&self.number()), &self.number())).equals(&self.number())
            }
            10 if self.rng.bool() => {
                let half = Term::binary(Op::Divide, &self.var(Sort::Int), &Term::int(self.rng.i64(2..4)));
                let product = Term::binary(Op::Multiply, &half, &self.var(Sort::Int));
                Term::all([at_most(&Term::int(0), &self.var(Sort::Int)), product.equals(&self.number())])
            }
            10 => {
                let dividend = Term::binary(Op::Multiply, &Term::int(5), &self.var(Sort::Int));
                let [half, sixth] = [2, 6].map(|divisor| Term::binary(Op::Divide, &dividend, &Term::int(divisor)));
                minus(&half, &sixth).equals(&self.number())
            }
            11 => at_most(&self.power(), &Term::binary(Op::Multiply, &self.power(), &self.number())),
            12 => {
                let square =
                    Term::binary(Op::Multiply, &self.var(Sort::Int), &plus(&self.var(Sort::Int), &self.number()));
                Term::binary(Op::Modulo, &square, &Term::int(self.rng.i64(2..5))).equals(&self.number())
            }
            13 => is_sequence(&self.var(relations())),
            14 => Term::all([
                is_sequence(&self.var(relations())),
                self.sequence().term.equals(&self.sequence().term),
                pair.is_in(&self.var(relations())),
            ]),
            15 => subset(&Term::unary(Op::Range, &self.sequence().term), &self.set(1)),
            16 => self.about_extremes(),
            17 => self.var(Sort::Int).is_in(&interval(&Term::int(-2), &self.number())),
            18 | 19 => pair.is_in(&Term::unary(Op::Closure, &self.relation(1))),
            20 => Term::new(
                Op::Disjoint,
                [Term::unary(Op::Closure, &self.relation(0)), Term::unary(Op::Identity, &self.set(1))],
            ),
            21 => self.binding(Op::Forall, |own, x| {
                Term::pair(x, x).is_in(&Term::unary(Op::Closure, &own.relation(0))).negated()
            }),
            _ => subset(&Term::unary(Op::Closure, &self.relation(1)), &self.relation(2)),
        }
    }

    /// That the term has its value, if it has one.
    fn as_it_is(&self, term: &Term) -> Option<Term> {
        Some(match evaluate(term, &self.model, &Budget::unlimited()).ok()? {
            Value::Bool(true) => term.clone(),
            Value::Bool(false) => term.negated(),
            value => term.equals(&Term::constant(value, Sort::Int)),
        })
    }

    fn problem(&mut self) -> Problem {
        let theme = self.rng.u8(..5);
        let mut terms: Vec<_> = (0..self.rng.u8(1..7)).map(|_| self.formula(theme)).collect();
        if theme < 4 {
            terms.extend(
                (0..self.rng.u8(1..5))
                    .map(|_| if self.rng.u8(..4) == 0 { 0 } else { theme })
                    .collect::<Vec<_>>()
                    .into_iter()
                    .map(|kind| self.total(kind)),
            );
        }
        let mut problem = Problem::new(Vec::new(), terms.iter().filter_map(|term| self.as_it_is(term)).collect());
        problem.infinite_sets = self.has_infinite_sets;
        problem
    }
}

#[test]
fn no_tactic_refutes_a_problem_with_a_planted_model() {
    let rounds: u64 = std::env::var("SETSPEC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let mut stated = HashSet::new();
    for seed in 0..400 * rounds {
        let mut planter = Planter::new(seed);
        let problem = planter.problem();
        let (is_refuted, laws) = refute_by_tactics(&problem, TURNS);
        assert!(!is_refuted, "seed {seed}, with {laws:?}: {problem:#?} has the model {:#?}", planter.model);
        stated.extend(laws);
    }
    assert_eq!(stated.len(), Law::COUNT, "only these laws were tried: {stated:?}");
}

/// Enough heavy hypotheses, apart from the goal or not, that `solve` tries a cone of them first.
#[test]
fn no_cone_refutes_a_problem_with_a_planted_model() {
    let rounds: u64 = std::env::var("SETSPEC_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    for seed in 0..40 * rounds {
        let mut planter = Planter::new(seed);
        let (range, mut terms) = (interval(&Term::int(0), &Term::int(17)), Vec::new());
        for index in 0..7 {
            let (var, factor) = (Var::new("table", index, relations()), Term::int(planter.rng.i64(0..2)));
            let formula = lambda(&range, |own| Term::binary(Op::Multiply, own, &factor));
            planter.model.set_value(var.clone(), evaluate(&formula, &planter.model, &Budget::unlimited()).unwrap());
            let arrow = Arrow { functional: true, total: true, injective: planter.rng.bool(), surjective: false };
            let table = Term::var(&var);
            terms.extend([table.is_in(&Term::binary(Op::Relations(arrow), &range, &range)), table.equals(&formula)]);
        }
        let table = Term::var(&Var::new("table", planter.rng.u32(..7), relations()));
        terms.push(apply(&table, &Term::int(1)).equals(&apply(&table, &planter.number())));
        let assertions = terms.iter().filter_map(|term| planter.as_it_is(term)).collect();
        let budget = Budget::new(std::time::Duration::from_millis(300), Cancel::default());
        let answer = solve(&Problem::new(Vec::new(), assertions), &budget);
        assert!(!matches!(answer, Answer::Unsatisfiable), "seed {seed}");
    }
}

#[test]
fn trying_every_value_agrees_with_brute_force() {
    let [x, y] = ["x", "y"].map(|name| Term::var(&Var::new(name, 0, Sort::Int)));
    let (range, mut decided) = (interval(&Term::int(1), &Term::int(9)), 0);
    for wanted in 0..40 {
        let remainder = Term::binary(Op::Modulo, &Term::binary(Op::Multiply, &x, &x), &plus(&y, &Term::int(20)));
        let problem =
            Problem::new(Vec::new(), vec![x.is_in(&range), y.is_in(&range), remainder.equals(&Term::int(wanted))]);
        let (is_refuted, laws) = refute_by_tactics(&problem, TURNS);
        assert_eq!(is_refuted, !(1..=9).any(|x| (21..=29).any(|y| x * x % y == wanted)), "{wanted}");
        decided += usize::from(is_refuted && laws == [Law::EveryValue]);
    }
    assert!(decided > 10);
}

/// Each problem has a model in which `x` is at its lower bound, on either side of zero.
#[test]
fn no_law_of_quotients_or_powers_loses_a_value() {
    let vars = ["x", "y", "z"].map(|name| Var::new(name, 0, Sort::Int));
    let [x, y, z] = vars.each_ref().map(Term::var);
    let (of, mut stated) = (Term::binary, Vec::new());
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (values, modulus) = ([rng.i64(-3..5), rng.i64(0..4), rng.i64(0..4)], Term::int(rng.i64(2..4)));
        let mut model = Model::default();
        vars.iter().zip(values).for_each(|(var, value)| model.set_value(var.clone(), Value::Int(value.into())));
        let product = of(Op::Multiply, &of(Op::Divide, &x, &modulus), &y);
        let term = match seed % 5 {
            0 => minus(&product, &x),
            1 => plus(&product, &of(Op::Modulo, &x, &modulus)),
            2 => minus(&of(Op::Divide, &x, &y), &of(Op::Divide, &x, &z)),
            3 => minus(&of(Op::Modulo, &x, &y), &of(Op::Modulo, &z, &y)),
            _ => minus(&of(Op::Power, &y, &x), &of(Op::Power, &z, &x)),
        };
        let Ok(value) = evaluate(&term, &model, &Budget::unlimited()) else { continue };
        let bounds = [&x, &y, &z].into_iter().zip(values).map(|(own, value)| at_most(&Term::int(value), own));
        // Otherwise a natural `x` could stand in for the negative one that a law has lost.
        let sign = (values[0] < 0).then(|| at_most(&x, &Term::int(-1)));
        let assertions = bounds.chain(sign).chain([term.equals(&Term::constant(value, Sort::Int))]).collect();
        let (is_refuted, laws) = refute_by_tactics(&Problem::new(Vec::new(), assertions), TURNS);
        assert!(!is_refuted, "seed {seed}");
        stated.extend(laws);
    }
    assert!(stated.contains(&Law::Residues) && stated.contains(&Law::Congruence), "{stated:?}");
}
