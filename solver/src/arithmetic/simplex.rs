//! An incremental simplex over bounds, after Dutertre and de Moura.
//!
//! Non-basic variables stay within their bounds. A basic one that is outside is pivoted with a variable of its row that
//! has room to move; where none has, the bounds of that row contradict each other (Farkas's lemma) and are the conflict.

use setspec_logic::{Budget, Integer, Reason};

use super::tableau::{Row, Tableau};
use super::{IntVar, Rational, Summands};
use crate::sat::Lit;

/// Past this many pivots in one check, and two for each variable, choices follow Bland's rule, which cannot cycle.
const PIVOTS_BEFORE_BLAND: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    fn flipped_if(self, flip: bool) -> Self {
        if flip == (self == Self::Lower) { Self::Upper } else { Self::Lower }
    }
}

#[derive(Clone)]
struct Bound {
    limit: Integer,
    cause: Lit,
}

struct Undo {
    stamp: usize,
    var: IntVar,
    side: Side,
    previous: Option<Bound>,
}

#[derive(Default)]
pub(crate) struct Simplex {
    tableau: Tableau,
    /// By variable, then by side.
    bounds: Vec<[Option<Bound>; 2]>,
    undo: Vec<Undo>,
    /// Holds every basic variable that is outside its bounds.
    suspects: Vec<IntVar>,
    is_suspect: Vec<bool>,
}

impl Simplex {
    pub fn add_unknown(&mut self) -> IntVar {
        self.make_room();
        self.tableau.add_unknown()
    }

    pub fn add_sum(&mut self, definition: Summands) -> IntVar {
        self.make_room();
        self.tableau.add_sum(definition)
    }

    fn make_room(&mut self) {
        self.bounds.push([None, None]);
        self.is_suspect.push(false);
    }

    pub fn values(&self) -> &[Rational] {
        &self.tableau.values
    }

    /// Empty for an unknown.
    pub fn definition(&self, var: IntVar) -> &[(IntVar, Integer)] {
        self.tableau.definition(var)
    }

    pub fn work(&self) -> u64 {
        self.tableau.work
    }

    /// Gives the unknowns values that meet all the bounds in force.
    pub fn load(&mut self, unknowns: &[Integer]) {
        self.tableau.load(unknowns);
    }

    /// Adds a bound, to be undone by [`Self::undo_from`] with this `stamp` or a lower one. Fails with a conflict
    /// clause where it crosses the opposite bound.
    pub fn restrict(
        &mut self,
        var: IntVar,
        side: Side,
        limit: Integer,
        cause: Lit,
        stamp: usize,
    ) -> Result<(), [Lit; 2]> {
        let is_beyond = |a: &Integer, b: &Integer| if side == Side::Upper { a > b } else { a < b };
        if self.bound(var, side).is_some_and(|old| !is_beyond(&old.limit, &limit)) {
            return Ok(());
        }
        if let Some(opposite) = self.bound(var, side.flipped_if(true))
            && is_beyond(&opposite.limit, &limit)
        {
            return Err([!cause, !opposite.cause]);
        }
        let previous = self.bounds[var.index()][side as usize].replace(Bound { limit, cause });
        self.undo.push(Undo { stamp, var, side, previous });
        if self.violated_side(var).is_some() {
            if !self.tableau.is_basic(var) {
                let distance = self.distance_to(var, side);
                self.shift(var, &distance);
            } else if !std::mem::replace(&mut self.is_suspect[var.index()], true) {
                self.suspects.push(var);
            }
        }
        Ok(())
    }

    pub fn undo_from(&mut self, stamp: usize) {
        while let Some(undo) = self.undo.pop_if(|undo| undo.stamp >= stamp) {
            self.bounds[undo.var.index()][undo.side as usize] = undo.previous;
        }
    }

    /// Brings every variable within its bounds. False, with a clause in `conflict`, where that cannot be done.
    pub fn check(&mut self, conflict: &mut Vec<Lit>, budget: &Budget) -> Result<bool, Reason> {
        let mut pivots = 0;
        while let Some((leaving, side)) = self.lowest_violation() {
            budget.poll()?;
            pivots += 1;
            let row = self.tableau.row(leaving);
            // A variable helps by moving away from the side that `leaving` has crossed, if its factor is positive.
            let blocking_side = |factor: &Integer| side.flipped_if(factor.is_positive());
            let mut movable = row.summands.iter().filter(|(var, factor)| self.has_room(*var, blocking_side(factor)));
            let entering = match pivots > PIVOTS_BEFORE_BLAND + 2 * self.bounds.len() {
                true => movable.next(),
                false => movable.min_by_key(|(var, factor)| self.pivot_cost(*var, factor, &row, blocking_side(factor))),
            };
            let Some((entering, factor)) = entering else {
                let blocking = row.summands.iter().map(|(var, factor)| (*var, blocking_side(factor)));
                let bounds = blocking.chain([(leaving, side)]).filter_map(|(var, side)| self.bound(var, side));
                conflict.clear();
                conflict.extend(bounds.map(|bound| !bound.cause));
                return Ok(false);
            };
            let change = self.distance_to(leaving, side).scaled(&row.scale, factor);
            self.shift(*entering, &change);
            self.tableau.pivot(leaving, &row, *entering, factor);
        }
        Ok(true)
    }

    /// Prefers pivots that keep values whole, cannot overshoot, and touch few rows.
    fn pivot_cost(&self, var: IntVar, factor: &Integer, row: &Row, towards: Side) -> (bool, bool, usize) {
        let makes_fractions = !factor.abs().is_one() && factor.abs() != row.scale;
        (makes_fractions, self.bound(var, towards).is_some(), self.tableau.column_length(var))
    }

    fn bound(&self, var: IntVar, side: Side) -> Option<&Bound> {
        self.bounds[var.index()][side as usize].as_ref()
    }

    fn has_room(&self, var: IntVar, side: Side) -> bool {
        self.bound(var, side).is_none_or(|bound| self.values()[var.index()].compare(&bound.limit).is_ne())
    }

    fn violated_side(&self, var: IntVar) -> Option<Side> {
        let ([lower, upper], value) = (&self.bounds[var.index()], &self.values()[var.index()]);
        if lower.as_ref().is_some_and(|bound| value.compare(&bound.limit).is_lt()) {
            Some(Side::Lower)
        } else {
            upper.as_ref().is_some_and(|bound| value.compare(&bound.limit).is_gt()).then_some(Side::Upper)
        }
    }

    fn distance_to(&self, var: IntVar, side: Side) -> Rational {
        let Some(bound) = self.bound(var, side) else { return Rational::ZERO };
        let mut distance = Rational::from(bound.limit.clone());
        distance.add_multiple(&Integer::MINUS_ONE, &self.values()[var.index()]);
        distance
    }

    fn shift(&mut self, var: IntVar, change: &Rational) {
        self.tableau.shift(var, change, |changed| {
            if !std::mem::replace(&mut self.is_suspect[changed.index()], true) {
                self.suspects.push(changed);
            }
        });
    }

    fn lowest_violation(&mut self) -> Option<(IntVar, Side)> {
        let mut lowest: Option<(IntVar, Side)> = None;
        let mut position = 0;
        while let Some(&var) = self.suspects.get(position) {
            if let Some(side) = self.violated_side(var) {
                lowest = lowest.filter(|(lowest, _)| *lowest < var).or(Some((var, side)));
                position += 1;
            } else {
                self.is_suspect[var.index()] = false;
                self.suspects.swap_remove(position);
            }
        }
        lowest
    }
}
