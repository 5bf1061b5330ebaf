//! A guess at how small an expression can be, from a linear programme in floating point.
//!
//! `microlp` works in `f64`, cannot be cancelled and can be wrong, so it gets only small, bounded problems, and its answer
//! is only ever a bound for the exact search to try. Its search for integers could only be ended by the clock, which
//! would make runs differ, so the unknowns are real.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use setspec_logic::Integer;

use super::Engine;
use crate::arithmetic::Linear;

const MOST_UNKNOWNS: usize = 60;
const MOST_BOUNDS: usize = 400;
const LARGEST_NUMBER: f64 = 1e6;
const TOLERANCE: f64 = 1e-6;

impl Engine {
    /// A guess at the least value of `objective` under the bounds that hold in the last solution.
    pub fn suggest_minimum(&self, objective: &Linear) -> Option<Integer> {
        let bounds: Vec<Linear> = self.bounds_in_force().into_iter().map(|(_, bound)| bound).collect();
        let mut unknowns: Vec<_> = bounds.iter().chain([objective]).flat_map(Linear::variables).collect();
        unknowns.sort_unstable();
        unknowns.dedup();
        if unknowns.len() > MOST_UNKNOWNS || bounds.len() > MOST_BOUNDS {
            return None;
        }
        let mut programme = ProblemVariables::new();
        let columns = programme.add_vector(variable().clamp(-LARGEST_NUMBER, LARGEST_NUMBER), unknowns.len());
        let float = |integer: &Integer| Some(integer.to_f64()).filter(|float| float.abs() <= LARGEST_NUMBER);
        let expression = |linear: &Linear| {
            linear.summands.iter().try_fold(Expression::from(float(&linear.constant)?), |sum, (var, factor)| {
                Some(sum + float(factor)? * columns[unknowns.binary_search(var).ok()?])
            })
        };
        let mut problem = programme.minimise(expression(objective)?).using(microlp);
        for bound in &bounds {
            problem.add_constraint(expression(bound)?.leq(0));
        }
        let least = problem.solve().ok()?.eval(expression(objective)?);
        Some(Integer::from((least - TOLERANCE).ceil() as i64))
    }
}
