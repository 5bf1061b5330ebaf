//! The values of the variables while a substitution is executed.

use setspec_solver::Term;

use super::Lowerer;
use super::step::Changes;
use crate::Expr;
use crate::b::declarations::Id;

/// A value larger or deeper than this gets a variable of its own, so that a sequence of substitutions grows linearly.
const NAMED_SIZE: u32 = 2_000;
const NAMED_DEPTH: u32 = 100;

impl Lowerer<'_> {
    pub(super) fn write(&mut self, id: Id, mut value: Term) {
        if value.size() > NAMED_SIZE || value.depth() > NAMED_DEPTH {
            let named = self.step.hidden(&self.development[id].name, value.sort().clone());
            self.step.assume(Expr::leaf(named.equals(&value), self.step.operation.span));
            value = named;
        }
        let replaced = self.values.insert(id, value);
        self.step.writes.push((id, replaced));
    }

    /// Runs `work`, takes back its writes, and returns them.
    pub(super) fn isolated(&mut self, work: impl FnOnce(&mut Self)) -> Changes {
        let mark = self.step.writes.len();
        work(self);
        let writes = self.step.writes.split_off(mark);
        let changes = writes.iter().filter_map(|(id, _)| Some((*id, self.values.get(id)?.clone()))).collect();
        for (id, replaced) in writes.into_iter().rev() {
            match replaced {
                Some(replaced) => self.values.insert(id, replaced),
                None => self.values.remove(&id),
            };
        }
        changes
    }

    /// Runs `work` where `condition` holds.
    pub(super) fn under<T>(&mut self, condition: Term, work: impl FnOnce(&mut Self) -> T) -> T {
        self.step.path.push(condition);
        let result = work(self);
        self.step.path.pop();
        result
    }

    /// Runs `work`, and forgets its writes to names that do not outlive it.
    pub(super) fn with_locals(&mut self, locals: &[Id], work: impl FnOnce(&mut Self)) {
        let mark = self.step.writes.len();
        work(self);
        let writes = self.step.writes.split_off(mark);
        self.step.writes.extend(writes.into_iter().filter(|(id, _)| !locals.contains(id)));
    }
}
