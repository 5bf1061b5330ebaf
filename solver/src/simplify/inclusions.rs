//! Rules for `A <: B` where the members hold sets. A member that is written out is then tested as the term that it is,
//! and not as a witness that must first be shown equal to it, member by member.

use setspec_logic::{Op, Term};

use super::Simplifier;

impl Simplifier<'_> {
    pub(super) fn rewrite_nested_inclusion(&mut self, small: &Term, large: &Term) -> Option<Term> {
        let (test, parts) = match (small.op(), small.args()) {
            _ if !small.element_sort().involves_sets() => return None,
            (Op::Listed, members) => (Op::In, members.to_vec()),
            (Op::Union, parts) => (Op::Subset, parts.to_vec()),
            (Op::If, [condition, then, otherwise]) => {
                let [then, otherwise] = [then, otherwise].map(|branch| self.make(Op::Subset, [branch, large]));
                return Some(self.make(Op::If, [condition, &then, &otherwise]));
            }
            (Op::Range, [relation]) if let (Op::Override, [old, new]) = (relation.op(), relation.args()) => {
                let replaced = self.make(Op::Domain, [new]);
                let kept = self.make(Op::DropDomain, [&replaced, old]);
                (Op::Subset, [&kept, new].map(|part| self.make(Op::Range, [part])).to_vec())
            }
            _ => return None,
        };
        let tests: Vec<Term> = parts.iter().map(|part| self.make(test.clone(), [part, large])).collect();
        Some(self.make_all(Op::And, tests))
    }
}
