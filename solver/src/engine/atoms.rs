//! Comparisons. Each becomes an upper bound on one variable, so that every spelling of it is the same literal.

use setspec_logic::Integer;
use smallvec::SmallVec;

use super::{Engine, Meaning};
use crate::arithmetic::{IntVar, Linear};
use crate::sat::Lit;

impl Engine {
    pub fn at_most(&mut self, left: &Linear, right: &Linear) -> Lit {
        self.not_positive(left - right)
    }

    pub fn less(&mut self, left: &Linear, right: &Linear) -> Lit {
        !self.at_most(right, left)
    }

    pub fn equal(&mut self, left: &Linear, right: &Linear) -> Lit {
        let sides = [self.at_most(left, right), self.at_most(right, left)];
        self.and(sides)
    }

    pub fn not_positive(&mut self, mut expression: Linear) -> Lit {
        let Some((_, leading)) = expression.summands.first() else {
            return Lit::of_truth(!expression.constant.is_positive());
        };
        let keeps_sign = leading.is_positive();
        if !keeps_sign {
            expression.summands.iter_mut().for_each(|(_, factor)| *factor = -&*factor);
            expression.constant = &Integer::ONE - &expression.constant;
        }
        expression.divide_rounding_up(&expression.content());
        let var = match (&*expression.summands, self.sums.get(&expression.summands)) {
            ([(var, _)], _) | (_, Some(var)) => *var,
            _ => {
                let sum = self.simplex.add_sum(expression.summands.clone());
                self.limits.push(SmallVec::new());
                self.sums.insert(expression.summands, sum);
                sum
            }
        };
        self.bound(var, -&expression.constant, false).with_sign(keeps_sign)
    }

    /// `var <= limit`, or its negation, as `expression <= 0` over unknowns.
    pub fn bound_as_expression(&self, var: IntVar, limit: &Integer, holds: bool) -> Linear {
        let summands = match self.summands(var) {
            [] => Linear::from(var).summands,
            summands => summands.iter().cloned().collect(),
        };
        let excess = Linear { summands, constant: -limit };
        if holds { excess } else { excess.times(&Integer::MINUS_ONE).plus(1) }
    }

    /// The literal for `var <= limit`, tied to its neighbours on the same variable.
    pub(super) fn bound(&mut self, var: IntVar, limit: Integer, for_branch: bool) -> Lit {
        let limits = &self.limits[var.index()];
        let position = match limits.binary_search_by(|(own, _)| own.cmp(&limit)) {
            Ok(position) => {
                let lit = limits[position].1;
                if let Meaning::AtMost { is_branch, .. } = &mut self.meanings[lit.variable()] {
                    *is_branch &= for_branch;
                }
                return lit;
            }
            Err(position) => position,
        };
        let tighter = position.checked_sub(1).map(|below| limits[below].1);
        let looser = limits.get(position).map(|(_, lit)| *lit);
        let lit = self.new_literal(Meaning::AtMost { var, limit: limit.clone(), is_branch: for_branch }, false);
        self.sat.offer_for_decision(lit);
        self.limits[var.index()].insert(position, (limit, lit));
        tighter.into_iter().for_each(|tighter| self.add_clause([!tighter, lit]));
        looser.into_iter().for_each(|looser| self.add_clause([!lit, looser]));
        lit
    }
}
