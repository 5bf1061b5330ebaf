//! Pugh's Omega test: decides any conjunction of linear constraints over the integers.
//!
//! Each step removes a variable. An equality is solved for one, after Euclid's steps have made a coefficient 1.
//! Otherwise its lower and upper bounds are paired off: the *real shadow* is necessary for a solution, the *dark shadow*
//! is sufficient, and whatever lies between them is on one of finitely many *splinters*, each an equality.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use setspec_logic::{Budget, Integer, Reason};

use super::{IntVar, Linear, Summands};

/// Positions of the caller's constraints, sorted.
pub(crate) type Origins = Vec<u32>;

/// `expression <= 0`, or `expression = 0`.
#[derive(Clone)]
pub(crate) struct Constraint {
    pub expression: Linear,
    pub is_equality: bool,
    pub origins: Origins,
}

pub(crate) enum Failure {
    /// These of the caller's constraints have no solution.
    Impossible(Origins),
    OutOfSteps,
    Stopped(Reason),
}

pub(crate) struct Omega<'b> {
    /// By variable: values to stay near on entry, and a solution on success.
    pub values: Vec<Integer>,
    pub steps_left: u64,
    pub budget: &'b Budget,
}

impl Omega<'_> {
    pub fn solve(&mut self, constraints: Vec<Constraint>) -> Result<(), Failure> {
        self.spend(constraints.len())?;
        let constraints = normalise(constraints)?;
        let smallest = |constraint: &Constraint| {
            constraint.expression.summands.iter().map(|(var, factor)| (factor.abs(), *var)).min()
        };
        let equalities = constraints.iter().filter(|constraint| constraint.is_equality);
        if let Some(((_, var), equality)) =
            equalities.filter_map(|own| Some((smallest(own)?, own))).min_by(|a, b| a.0.cmp(&b.0))
        {
            return self.eliminate_equality(var, &equality.clone(), constraints);
        }
        match cheapest_variable(&constraints) {
            Some((var, is_exact)) => self.eliminate_bounded(var, is_exact, constraints),
            None => Ok(()),
        }
    }

    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.budget.poll().map_err(Failure::Stopped)?;
        self.steps_left = self.steps_left.checked_sub(steps as u64 + 1).ok_or(Failure::OutOfSteps)?;
        Ok(())
    }

    fn value(&self, expression: &Linear) -> Integer {
        expression.value(|var| &self.values[var.index()])
    }

    /// Replaces `var` by `var + shift`. With a unit coefficient that removes it; otherwise it is a change of variable
    /// that leaves the equality's other coefficients smaller than its own.
    fn eliminate_equality(
        &mut self,
        var: IntVar,
        equality: &Constraint,
        mut all: Vec<Constraint>,
    ) -> Result<(), Failure> {
        let factor = equality.expression.coefficient(var).cloned().unwrap_or(Integer::ONE);
        let is_unit = factor.abs().is_one();
        let shift = if is_unit {
            equality.expression.times(&-&factor)
        } else {
            let others = equality.expression.summands.iter().filter(|(other, _)| *other != var);
            let quotients = others.map(|(other, own)| (*other, -&own.div_floor(&factor)));
            Linear {
                summands: quotients.filter(|(_, quotient)| !quotient.is_zero()).collect(),
                constant: Integer::ZERO,
            }
        };
        for constraint in &mut all {
            if let Some(own) = constraint.expression.coefficient(var) {
                constraint.expression = constraint.expression.plus_multiple(own, &shift);
                if is_unit {
                    constraint.origins = merged(&constraint.origins, &equality.origins);
                }
            }
        }
        self.solve(all)?;
        let shift = self.value(&shift);
        self.values[var.index()] += &shift;
        Ok(())
    }

    fn eliminate_bounded(&mut self, var: IntVar, is_exact: bool, all: Vec<Constraint>) -> Result<(), Failure> {
        let (bounds, rest): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|own| own.expression.coefficient(var).is_some());
        let weighted = bounds.iter().filter_map(|bound| Some((bound.expression.coefficient(var)?.clone(), bound)));
        let (lowers, uppers): (Vec<_>, Vec<_>) = weighted.partition(|(factor, _)| factor.is_negative());
        self.spend(lowers.len() * uppers.len())?;
        let shadow = |dark: bool| {
            let pairs = lowers.iter().flat_map(|lower| uppers.iter().map(move |upper| (lower, upper)));
            let paired = pairs.map(|((a, lower), (b, upper))| {
                let mut expression = lower.expression.times(b).plus_multiple(&a.abs(), &upper.expression);
                if dark {
                    expression.constant += &(&a.abs().plus(-1) * &b.plus(-1));
                }
                Constraint { expression, is_equality: false, origins: merged(&lower.origins, &upper.origins) }
            });
            rest.iter().cloned().chain(paired).collect()
        };
        self.solve(shadow(false))?;
        if self.choose_value(var, &bounds) || is_exact {
            return Ok(());
        }
        let mut blamed = match self.solve(shadow(true)) {
            Ok(()) => {
                self.choose_value(var, &bounds);
                return Ok(());
            }
            Err(Failure::Impossible(origins)) => origins,
            Err(failure) => return Err(failure),
        };
        let steepest = uppers.iter().map(|(factor, _)| factor.clone()).max().unwrap_or(Integer::ONE);
        for (factor, lower) in &lowers {
            let last = (&(&(&factor.abs() * &steepest) - &factor.abs()) - &steepest).div_floor(&steepest);
            let mut splinter = Constraint { is_equality: true, ..(*lower).clone() };
            let end = &lower.expression.constant + &last;
            while splinter.expression.constant <= end {
                match self.solve(rest.iter().chain(&bounds).chain([&splinter]).cloned().collect()) {
                    Err(Failure::Impossible(origins)) => blamed = merged(&blamed, &origins),
                    other => return other,
                }
                splinter.expression.constant += &Integer::ONE;
            }
        }
        Err(Failure::Impossible(bounds.iter().fold(blamed, |blamed, bound| merged(&blamed, &bound.origins))))
    }

    /// Moves `var` as little as it takes to meet its bounds, and says whether they leave it a value.
    fn choose_value(&mut self, var: IntVar, bounds: &[Constraint]) -> bool {
        for bound in bounds {
            let excess = self.value(&bound.expression);
            if let Some(factor) = bound.expression.coefficient(var).filter(|_| excess.is_positive()) {
                let steps = excess.div_ceil(&factor.abs());
                self.values[var.index()] -= &if factor.is_negative() { -&steps } else { steps };
            }
        }
        bounds.iter().all(|bound| !self.value(&bound.expression).is_positive())
    }
}

/// Divides out common factors, keeps the tightest of parallel inequalities, and joins opposite ones that meet.
fn normalise(constraints: Vec<Constraint>) -> Result<Vec<Constraint>, Failure> {
    let mut kept = Vec::new();
    let mut tightest: IndexMap<Summands, Constraint, FxBuildHasher> = IndexMap::default();
    for mut constraint in constraints {
        let (content, constant) = (constraint.expression.content(), &constraint.expression.constant);
        let impossible = match constraint.is_equality {
            true => !constant.modulo(&content).is_zero(),
            false => content.is_zero() && constant.is_positive(),
        };
        if impossible {
            return Err(Failure::Impossible(constraint.origins));
        } else if content.is_zero() {
            continue;
        }
        constraint.expression.divide_rounding_up(&content);
        let Linear { summands, constant } = &constraint.expression;
        if constraint.is_equality {
            kept.push(constraint);
        } else if tightest.get(summands).is_none_or(|old| old.expression.constant < *constant) {
            tightest.insert(summands.clone(), constraint);
        }
    }
    while let Some((_, mut constraint)) = tightest.pop() {
        let negated = constraint.expression.times(&Integer::MINUS_ONE).summands;
        if let Some(opposite) = tightest.get(&negated) {
            let gap = &constraint.expression.constant + &opposite.expression.constant;
            if !gap.is_negative() {
                constraint.origins = merged(&constraint.origins, &opposite.origins);
                if gap.is_positive() {
                    return Err(Failure::Impossible(constraint.origins));
                }
                constraint.is_equality = true;
                tightest.swap_remove(&negated);
            }
        }
        kept.push(constraint);
    }
    Ok(kept)
}

/// The variable whose removal adds least, and whether its real and dark shadows are the same.
fn cheapest_variable(constraints: &[Constraint]) -> Option<(IntVar, bool)> {
    // For each side: how many bounds, and the largest coefficient.
    let mut sides: BTreeMap<IntVar, [(i64, Integer); 2]> = BTreeMap::new();
    for (var, factor) in constraints.iter().flat_map(|constraint| &constraint.expression.summands) {
        let (count, largest) = &mut sides.entry(*var).or_default()[usize::from(factor.is_positive())];
        *count += 1;
        *largest = factor.abs().max(largest.clone());
    }
    let costs = sides
        .into_iter()
        .map(|(var, [(lowers, a), (uppers, b)])| (a.min(b).max(Integer::ONE), lowers * uppers - lowers - uppers, var));
    costs.min().map(|(steepness, _, var)| (var, steepness.is_one()))
}

fn merged(left: &[u32], right: &[u32]) -> Origins {
    let mut both = [left, right].concat();
    both.sort_unstable();
    both.dedup();
    both
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNKNOWNS: usize = 3;
    const RADIUS: i64 = 5;

    fn constraint(factors: [i64; UNKNOWNS], constant: i64, origin: usize, is_equality: bool) -> Constraint {
        let summands =
            (0..).zip(factors).filter(|(_, factor)| *factor != 0).map(|(var, factor)| (IntVar(var), factor.into()));
        let expression = Linear { summands: summands.collect(), constant: constant.into() };
        Constraint { expression, is_equality, origins: vec![origin as u32] }
    }

    fn all_hold<'c>(mut constraints: impl Iterator<Item = &'c Constraint>, values: &[Integer]) -> bool {
        constraints.all(|own| {
            let value = own.expression.value(|var| &values[var.index()]);
            value.is_zero() || value.is_negative() && !own.is_equality
        })
    }

    #[test]
    fn agrees_with_trying_every_point_of_a_box() {
        let side = || -RADIUS - 1..=RADIUS + 1;
        let grid: Vec<_> =
            side().flat_map(|x| side().flat_map(move |y| side().map(move |z| [x, y, z].map(Integer::from)))).collect();
        let mut impossible = 0;
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let walls = (0..2 * UNKNOWNS).map(|wall| {
                let factors = std::array::from_fn(|var| if var == wall / 2 { [1, -1][wall % 2] } else { 0 });
                constraint(factors, -RADIUS, wall, false)
            });
            let mut constraints: Vec<_> = walls.collect();
            for _ in 0..5 {
                let factors = [(); UNKNOWNS].map(|()| rng.i64(-9..10));
                constraints.push(constraint(factors, rng.i64(-12..12), constraints.len(), rng.u32(0..8) == 0));
            }
            let mut omega =
                Omega { values: vec![Integer::ZERO; UNKNOWNS], steps_left: u64::MAX, budget: &Budget::unlimited() };
            match omega.solve(constraints.clone()) {
                Ok(()) => assert!(all_hold(constraints.iter(), &omega.values), "seed {seed}"),
                Err(Failure::Impossible(blamed)) => {
                    let blamed = || blamed.iter().map(|&origin| &constraints[origin as usize]);
                    assert!(!grid.iter().any(|point| all_hold(blamed(), point)), "seed {seed}");
                    impossible += 1;
                }
                Err(_) => panic!("seed {seed} did not finish"),
            }
        }
        assert!((30..270).contains(&impossible));
    }
}
