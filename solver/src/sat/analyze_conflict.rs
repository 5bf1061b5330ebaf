//! Learning from a conflict: resolve until one literal of the last level is left, then jump back to where it is forced.

use super::{Lit, Sat};

impl Sat {
    /// `conflict` is a valid clause whose literals are all false.
    pub fn learn_from(&mut self, conflict: &[Lit]) {
        let level = conflict.iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.contradictory = true;
            return;
        }
        self.backtrack(level);
        let mut learnt = self.resolve_to_one_literal(conflict, level);
        self.drop_implied_literals(&mut learnt);
        self.order.decay();

        let deepest = (1..learnt.len()).max_by_key(|&at| self.level_of(learnt[at]));
        let Some(deepest) = deepest else {
            self.backtrack(0);
            return self.assign(learnt[0], None);
        };
        learnt.swap(1, deepest);
        let mut levels: Vec<u32> = learnt.iter().map(|&lit| self.level_of(lit)).collect();
        levels.sort_unstable();
        levels.dedup();
        self.backtrack(self.level_of(learnt[1]));
        let id = self.attach(&learnt, levels.len() as u32);
        self.assign(learnt[0], Some(id));
    }

    /// The literal of the last level comes first. The others' variables are left marked as seen.
    fn resolve_to_one_literal(&mut self, conflict: &[Lit], level: u32) -> Vec<Lit> {
        let mut learnt = vec![Lit::FALSE];
        let (mut unresolved, mut position) = (0, self.trail.len());
        let mut clause = conflict;
        loop {
            for &lit in clause {
                let state = &mut self.variables[lit.variable()];
                if !state.seen && state.level > 0 {
                    state.seen = true;
                    self.order.bump(lit.variable());
                    if state.level == level { unresolved += 1 } else { learnt.push(lit) }
                }
            }
            position -= 1;
            while !self.variables[self.trail[position].variable()].seen {
                position -= 1;
            }
            let resolved = self.trail[position];
            let state = &mut self.variables[resolved.variable()];
            state.seen = false;
            unresolved -= 1;
            match state.reason {
                Some(reason) if unresolved > 0 => clause = &self.clauses.get(reason)[1..],
                _ => {
                    learnt[0] = !resolved;
                    return learnt;
                }
            }
        }
    }

    fn drop_implied_literals(&mut self, learnt: &mut Vec<Lit>) {
        let mut marked: Vec<usize> = learnt[1..].iter().map(|lit| lit.variable()).collect();
        let asserted = learnt[0];
        learnt.retain(|&lit| lit == asserted || !self.is_implied(lit, 4, &mut marked));
        for variable in marked {
            self.variables[variable].seen = false;
        }
    }

    /// Whether the literals marked as seen force this one, looking at most `depth` reasons back.
    fn is_implied(&mut self, lit: Lit, depth: u32, marked: &mut Vec<usize>) -> bool {
        let Some(reason) = self.variables[lit.variable()].reason.filter(|_| depth > 0) else { return false };
        for at in 1..self.clauses.get(reason).len() {
            let cause = self.clauses.get(reason)[at];
            let state = self.variables[cause.variable()];
            if !state.seen && state.level > 0 {
                if !self.is_implied(cause, depth - 1, marked) {
                    return false;
                }
                self.variables[cause.variable()].seen = true;
                marked.push(cause.variable());
            }
        }
        true
    }
}
