//! Finds values for a step's unknowns by evaluation alone, which is far quicker than solving.
//!
//! Most operations are guards, equations such as `x' = x + 1`, and choices from a set. The search tests what is
//! closed, takes each equation as a definition, and backtracks over `or` and over the members of sets. Each conjunct of
//! a success has been evaluated as true. A failure counts only where every choice was tried.

use setspec_logic::universe;
use setspec_solver::{Budget, Model, Op, SetValue, Sort, Term, Value, Var, evaluate};

use super::choices::{Choices, Chooser};

/// One bit for each unknown.
type Unknowns = u128;

/// After this many choices the solver is the better tool.
const CHOICES: u32 = 400;
const DEEPEST: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attempt {
    /// The values are in the model.
    Found,
    Impossible,
    Unsure,
}

pub struct Plan {
    unknowns: Vec<Var>,
    /// How many of them, from the first, were asked for. The others are the variables of an `exists`.
    wanted: usize,
    goals: Vec<Goal>,
}

struct Goal {
    term: Term,
    needs: Unknowns,
    tactic: Tactic,
}

enum Tactic {
    Test,
    /// Each branch is a list of conjuncts.
    Branches(Vec<Vec<Goal>>),
    /// It confines an unknown, once the unknowns of the other side are known. `x = y` does so both ways.
    Confines(Vec<Bound>),
}

struct Bound {
    unknown: usize,
    comparison: Comparison,
    other: Term,
    other_needs: Unknowns,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Comparison {
    Equal,
    In,
    NotIn,
    SubsetOf,
}

impl Plan {
    /// `None` where there are too many unknowns.
    pub fn new(unknowns: &[Var], conjuncts: &[Term]) -> Option<Self> {
        let mut plan = Self { unknowns: unknowns.to_vec(), wanted: unknowns.len(), goals: Vec::new() };
        (unknowns.len() <= Unknowns::BITS as usize).then(|| {
            plan.goals = conjuncts.iter().flat_map(|conjunct| plan.conjuncts(conjunct, 0)).collect();
            plan
        })
    }

    /// The model holds all that is known.
    pub fn run(&self, model: &mut Model, chooser: &mut Chooser, budget: &Budget) -> Attempt {
        Search { plan: self, model, chooser, budget, choices_left: CHOICES }.meet(self.goals.iter().collect(), 0)
    }

    fn needs(&self, term: &Term) -> Unknowns {
        let mentioned = self.unknowns.iter().enumerate().filter(|(_, unknown)| term.mentions(unknown));
        mentioned.fold(0, |needs, (position, _)| needs | 1 << position)
    }

    fn conjuncts(&mut self, term: &Term, depth: u32) -> Vec<Goal> {
        let needs = self.needs(term);
        let depth = depth + 1;
        let tactic = match (term.op(), term.args()) {
            _ if needs == 0 || depth > DEEPEST => Tactic::Test,
            (Op::And, parts) => return parts.iter().flat_map(|part| self.conjuncts(part, depth)).collect(),
            (Op::Exists(bound), [body]) if self.unknowns.len() + bound.len() <= Unknowns::BITS as usize => {
                let renamed: Vec<_> = bound.iter().map(|var| (var.clone(), self.add_unknown(var.sort()))).collect();
                return self.conjuncts(&body.substitute(&renamed), depth);
            }
            (Op::Or, branches) => self.branches(branches, depth),
            (Op::Implies, [premise, conclusion]) => {
                self.branches(&[premise.negated(), Term::all([premise.clone(), conclusion.clone()])], depth)
            }
            (Op::If, [condition, then, otherwise]) => {
                let branches = [[condition.clone(), then.clone()], [condition.negated(), otherwise.clone()]];
                self.branches(&branches.map(Term::all), depth)
            }
            _ => Tactic::Confines(bounds(term).into_iter().filter_map(|bound| self.bound(bound)).collect()),
        };
        vec![Goal { term: term.clone(), needs, tactic }]
    }

    fn branches(&mut self, branches: &[Term], depth: u32) -> Tactic {
        Tactic::Branches(branches.iter().map(|branch| self.conjuncts(branch, depth)).collect())
    }

    fn add_unknown(&mut self, sort: &Sort) -> Term {
        let var = Var::new("@witness", self.unknowns.len() as u32, sort.clone());
        let term = Term::var(&var);
        self.unknowns.push(var);
        term
    }

    fn bound(&self, (confined, comparison, other): (&Term, Comparison, Term)) -> Option<Bound> {
        let unknown = self.unknowns.iter().position(|unknown| Some(unknown) == confined.as_var())?;
        Some(Bound { unknown, comparison, other_needs: self.needs(&other), other })
    }
}

/// The ways to read a formula as confining one of its operands.
fn bounds(term: &Term) -> Vec<(&Term, Comparison, Term)> {
    let set = Term::unary;
    match (term.op(), term.args()) {
        (Op::Equal, [a, b]) => vec![(a, Comparison::Equal, b.clone()), (b, Comparison::Equal, a.clone())],
        (Op::In, [a, all]) => match (all.op(), all.args()) {
            (Op::Subsets | Op::FiniteSubsets, [b]) => vec![(a, Comparison::SubsetOf, b.clone())],
            (Op::Relations(_), _) => Vec::new(),
            _ => vec![(a, Comparison::In, all.clone())],
        },
        (Op::Subset, [a, b]) => vec![(a, Comparison::SubsetOf, b.clone())],
        (Op::LessEqual, [a, b]) => vec![(a, Comparison::In, set(Op::UpTo, b)), (b, Comparison::In, set(Op::From, a))],
        (Op::Less, [a, b]) => vec![(a, Comparison::NotIn, set(Op::From, b)), (b, Comparison::NotIn, set(Op::UpTo, a))],
        (Op::Not, [denied]) => match (denied.op(), denied.args()) {
            (Op::In, [a, b]) => vec![(a, Comparison::NotIn, b.clone())],
            (Op::Equal, [a, b]) => {
                vec![(a, Comparison::NotIn, set(Op::Listed, b)), (b, Comparison::NotIn, set(Op::Listed, a))]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}

struct Search<'s> {
    plan: &'s Plan,
    model: &'s mut Model,
    chooser: &'s mut Chooser,
    budget: &'s Budget,
    choices_left: u32,
}

impl<'s> Search<'s> {
    fn meet(&mut self, mut goals: Vec<&'s Goal>, mut known: Unknowns) -> Attempt {
        loop {
            let known_before = known;
            let mut open = Vec::with_capacity(goals.len());
            for goal in goals {
                if goal.needs & !known == 0 {
                    match self.value(&goal.term) {
                        Some(Value::Bool(true)) => continue,
                        Some(_) => return Attempt::Impossible,
                        // An earlier guard that is still open may be what makes it defined.
                        None if !open.is_empty() => {}
                        None => return Attempt::Unsure,
                    }
                } else if let Some(bound) = usable(goal, known).find(|bound| bound.comparison == Comparison::Equal)
                    && let Some(value) = self.value(&bound.other)
                {
                    if is_infinite_set(&value) {
                        return Attempt::Unsure;
                    }
                    self.model.set_value(self.plan.unknowns[bound.unknown].clone(), value);
                    known |= 1 << bound.unknown;
                    continue;
                }
                open.push(goal);
            }
            goals = open;
            if known == known_before {
                return self.choose(goals, known);
            }
        }
    }

    fn value(&self, term: &Term) -> Option<Value> {
        evaluate(term, self.model, self.budget).ok()
    }

    /// Takes the choices in the order of the text, so that parameters come before what is computed from them.
    fn choose(&mut self, goals: Vec<&'s Goal>, known: Unknowns) -> Attempt {
        for (position, goal) in goals.iter().enumerate() {
            if let Tactic::Branches(branches) = &goal.tactic {
                let mut branches: Vec<_> = branches.iter().collect();
                self.chooser.shuffle(&mut branches);
                return self.first_success(branches, true, |search, branch| {
                    let (before, after) = (&goals[..position], &goals[position + 1..]);
                    search.meet(before.iter().copied().chain(branch).chain(after.iter().copied()).collect(), known)
                });
            }
            let is_source =
                |bound: &&Bound| bound.comparison != Comparison::NotIn && !is_defined_later(bound.unknown, &goals);
            if let Some(bound) = usable(goal, known).find(is_source) {
                return self.try_values(bound.unknown, &goals, known);
            }
        }
        let needed = goals.iter().fold(0, |needed, goal| needed | goal.needs);
        let matters =
            |unknown: &usize| if goals.is_empty() { *unknown < self.plan.wanted } else { needed >> unknown & 1 == 1 };
        let mut open = (0..self.plan.unknowns.len()).filter(|unknown| known >> unknown & 1 == 0).filter(matters);
        match open.clone().find(|unknown| !is_defined_later(*unknown, &goals)).or_else(|| open.next()) {
            Some(unknown) => self.try_values(unknown, &goals, known),
            None if goals.is_empty() => Attempt::Found,
            None => Attempt::Unsure,
        }
    }

    fn try_values(&mut self, unknown: usize, goals: &[&'s Goal], known: Unknowns) -> Attempt {
        let Some(Choices { values, complete }) = self.candidates(unknown, goals, known) else { return Attempt::Unsure };
        self.first_success(values, complete, |search, value| {
            if is_infinite_set(&value) {
                return Attempt::Unsure;
            }
            search.model.set_value(search.plan.unknowns[unknown].clone(), value);
            search.meet(goals.to_vec(), known | 1 << unknown)
        })
    }

    /// A bound that cannot be evaluated is left out here, and tested later like any conjunct.
    fn candidates(&mut self, unknown: usize, goals: &[&Goal], known: Unknowns) -> Option<Choices> {
        let bounds = goals.iter().flat_map(|goal| usable(goal, known)).filter(|bound| bound.unknown == unknown);
        let sets: Vec<_> =
            bounds.filter_map(|bound| Some((bound.comparison, self.value(&bound.other)?.as_set()?.clone()))).collect();
        let compared_by =
            |comparison| sets.iter().filter(move |(own, _)| *own == comparison).map(|(_, set)| set.clone());
        let common = |comparison, sort: Option<&Sort>| {
            compared_by(comparison)
                .chain(
                    sort.filter(|own| own.is_scalar() || **own == Sort::Bool).and_then(|own| universe(own, self.model)),
                )
                .reduce(|a: SetValue, b| a.intersection(&b))
        };
        let sort = self.plan.unknowns[unknown].sort();
        if let Some(allowed) = common(Comparison::In, Some(sort)) {
            return Some(
                self.chooser.members(&compared_by(Comparison::NotIn).fold(allowed, |left, out| left.difference(&out))),
            );
        }
        let largest = common(Comparison::SubsetOf, sort.element())?;
        Some(self.chooser.subsets(&largest))
    }

    fn first_success<T>(
        &mut self,
        options: Vec<T>,
        complete: bool,
        mut attempt: impl FnMut(&mut Self, T) -> Attempt,
    ) -> Attempt {
        let mut failure = if complete { Attempt::Impossible } else { Attempt::Unsure };
        for option in options {
            let Some(left) = self.choices_left.checked_sub(1) else { return Attempt::Unsure };
            self.choices_left = left;
            match attempt(self, option) {
                Attempt::Found => return Attempt::Found,
                Attempt::Unsure => failure = Attempt::Unsure,
                Attempt::Impossible => {}
            }
        }
        failure
    }
}

fn bounds_of(goal: &Goal) -> &[Bound] {
    if let Tactic::Confines(bounds) = &goal.tactic { bounds } else { &[] }
}

/// The goal's bounds on an unknown that is still open, by what is known already.
fn usable(goal: &Goal, known: Unknowns) -> impl Iterator<Item = &Bound> {
    bounds_of(goal).iter().filter(move |bound| known >> bound.unknown & 1 == 0 && bound.other_needs & !known == 0)
}

/// Whether it equals a formula of other unknowns, which are then the better ones to guess.
fn is_defined_later(unknown: usize, goals: &[&Goal]) -> bool {
    let mut bounds = goals.iter().flat_map(|goal| bounds_of(goal));
    bounds.any(|bound| {
        bound.unknown == unknown && bound.comparison == Comparison::Equal && bound.other.as_var().is_none()
    })
}

/// Whether a variable may hold one depends on the notation, which the solver knows.
fn is_infinite_set(value: &Value) -> bool {
    match value {
        Value::Set(set) => {
            set.runs().any(|run| run.first.is_none() || run.last.is_none() || is_infinite_set(&run.template))
        }
        Value::Pair(parts) => is_infinite_set(&parts.0) || is_infinite_set(&parts.1),
        Value::Data(_, Some(payload)) => is_infinite_set(payload),
        _ => false,
    }
}
