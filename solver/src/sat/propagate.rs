//! Unit propagation with two watched literals in each clause.

use super::clauses::Watch;
use super::{Lit, Sat};

impl Sat {
    /// Assigns all that the clauses force. A clause that becomes false is copied to `conflict`, and the result is false.
    pub fn propagate(&mut self, conflict: &mut Vec<Lit>) -> bool {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            if !self.visit_watches(!assigned, conflict) {
                return false;
            }
        }
        true
    }

    fn visit_watches(&mut self, falsified: Lit, conflict: &mut Vec<Lit>) -> bool {
        let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
        let mut position = 0;
        let mut consistent = true;
        while let Some(&Watch { clause: id, blocker }) = watches.get(position) {
            position += 1;
            if self.value(blocker) == Some(true) {
                continue;
            }
            let clause = self.clauses.get_mut(id);
            if clause[0] == falsified {
                clause.swap(0, 1);
            }
            let other = clause[0];
            watches[position - 1].blocker = other;
            if self.values[other.index()] == Some(true) {
                continue;
            }
            if let Some(found) = (2..clause.len()).find(|&at| self.values[clause[at].index()] != Some(false)) {
                clause.swap(1, found);
                self.watches[clause[1].index()].push(Watch { clause: id, blocker: other });
                position -= 1;
                watches.swap_remove(position);
            } else if self.values[other.index()].is_none() {
                self.assign(other, Some(id));
            } else {
                conflict.clear();
                conflict.extend_from_slice(clause);
                consistent = false;
                break;
            }
        }
        self.watches[falsified.index()] = watches;
        consistent
    }
}
