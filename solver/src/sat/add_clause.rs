//! Adding clauses in mid-search, and forgetting learnt ones.

use std::cmp::Reverse;

use super::clauses::{ClauseId, Watch};
use super::{Lit, Sat};

/// Learnt clauses that span this few decision levels are kept for good.
const PRECIOUS_GLUE: u32 = 3;

impl Sat {
    /// Adds a clause for good, undoing just as much of the trail as it takes to watch it properly.
    pub fn add_clause(&mut self, clause: &mut Vec<Lit>) {
        if clause.iter().any(|&lit| self.fixed_value(lit) == Some(true)) {
            return;
        }
        clause.retain(|&lit| self.fixed_value(lit).is_none());
        let falsified_at = |sat: &Self, lit| if sat.value(lit) == Some(false) { sat.level_of(lit) } else { u32::MAX };
        clause.sort_unstable_by_key(|&lit| (Reverse(falsified_at(self, lit)), lit));
        clause.dedup();
        match **clause {
            [] => self.contradictory = true,
            [only] => {
                self.backtrack(0);
                self.assign(only, None);
            }
            [first, second, ..] => {
                let id = self.attach(clause, 0);
                let level = falsified_at(self, second);
                if level == u32::MAX || self.value(first) == Some(true) && self.level_of(first) <= level {
                    return;
                }
                if falsified_at(self, first) == level {
                    self.backtrack(level - 1);
                } else {
                    self.backtrack(level);
                    self.assign(first, Some(id));
                }
            }
        }
    }

    /// Stores a clause of two or more literals and watches the first two.
    pub(super) fn attach(&mut self, clause: &[Lit], glue: u32) -> ClauseId {
        let id = self.clauses.push(clause, glue);
        self.watches[clause[0].index()].push(Watch { clause: id, blocker: clause[1] });
        self.watches[clause[1].index()].push(Watch { clause: id, blocker: clause[0] });
        id
    }

    /// Restarts, and drops the less useful half of the learnt clauses.
    pub fn forget_learnt_clauses(&mut self) {
        self.backtrack(0);
        let old = std::mem::take(&mut self.clauses);
        self.watches.iter_mut().for_each(|watches| watches.clear());
        self.variables.iter_mut().for_each(|state| state.reason = None);
        let mut glues: Vec<u32> = old.headers.iter().map(|header| header.glue).filter(|&glue| glue > 0).collect();
        glues.sort_unstable();
        let worst_kept = glues.get(glues.len() / 2).map_or(0, |median| median - 1).max(PRECIOUS_GLUE);
        for (position, header) in old.headers.iter().enumerate().filter(|(_, header)| header.glue <= worst_kept) {
            let clause = old.get(ClauseId(position as u32));
            if clause.iter().all(|&lit| self.value(lit) != Some(true)) {
                self.attach(clause, header.glue);
            }
        }
    }

    pub fn literal_count(&self) -> usize {
        self.clauses.literals.len()
    }
}
