//! Splitting assertions into groups that share no variable and no given type, so that each can be solved alone.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use setspec_logic::{Op, Sort, Term, Var};

#[derive(PartialEq, Eq, Hash)]
enum Link {
    Variable(Var),
    Given(Arc<str>),
    Opaque(Arc<str>),
}

struct Groups {
    /// By assertion: an assertion of the same group, no earlier than itself.
    leaders: Vec<usize>,
    holders: FxHashMap<Link, usize>,
}

/// The group of the last assertion comes first, since that is where a goal is put.
pub(crate) fn independent_parts(assertions: &[Term]) -> Vec<Vec<Term>> {
    let mut groups = Groups { leaders: (0..assertions.len()).collect(), holders: FxHashMap::default() };
    for (position, assertion) in assertions.iter().enumerate() {
        groups.visit(assertion, position, &mut Vec::new(), &mut FxHashSet::default());
    }
    let mut parts = vec![Vec::new(); assertions.len()];
    for (position, assertion) in assertions.iter().enumerate() {
        parts[groups.leader(position)].push(assertion.clone());
    }
    parts.into_iter().rev().filter(|part| !part.is_empty()).collect()
}

impl Groups {
    fn leader(&mut self, mut position: usize) -> usize {
        while self.leaders[position] != position {
            self.leaders[position] = self.leaders[self.leaders[position]];
            position = self.leaders[position];
        }
        position
    }

    fn link(&mut self, link: Link, position: usize) {
        if let Some(earlier) = self.holders.insert(link, position) {
            let leader = self.leader(earlier);
            self.leaders[leader] = position;
        }
    }

    fn link_sort(&mut self, sort: &Sort, position: usize) {
        sort.visit_given(&mut |name| self.link(Link::Given(name.clone()), position));
    }

    fn visit<'t>(&mut self, term: &'t Term, position: usize, bound: &mut Vec<&'t Var>, seen: &mut FxHashSet<&'t Term>) {
        if term.size() > 32 && bound.is_empty() && !seen.insert(term) {
            return;
        }
        match term.op() {
            Op::Var(var) if !bound.contains(&var) => self.link(Link::Variable(var.clone()), position),
            Op::Opaque(name, _) => self.link(Link::Opaque(name.clone()), position),
            _ => {}
        }
        if term.args().is_empty() || matches!(term.op(), Op::Opaque(..) | Op::Construct(..)) {
            self.link_sort(term.sort(), position);
        }
        let outer = bound.len();
        bound.extend(term.op().bound());
        term.op().bound().iter().for_each(|var| self.link_sort(var.sort(), position));
        term.args().iter().for_each(|arg| self.visit(arg, position, bound, seen));
        bound.truncate(outer);
    }
}

/// Whether it has no variables, and gives the kind or the domain of a function that a formula defines. Checking
/// a model settles that sooner than a search does.
pub(crate) fn is_about_table(hypothesis: &Term) -> bool {
    fn is_table(term: &Term) -> bool {
        matches!(term.op(), Op::Comprehension(vars) if vars.len() > 1) || term.args().iter().any(is_table)
    }
    *hypothesis.op() != Op::Not && is_table(hypothesis) && hypothesis.free_variables().is_empty()
}
