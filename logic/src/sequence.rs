//! Sequences as terms. A sequence is a finite function on `1..n`.

use crate::build::{
    applied, apply, at_most, auxiliary, comprehension, domain, interval, is_finite, lambda, listed, minus, plus, sides,
    union,
};
use crate::{Arrow, Op, Sort, Term};

/// The name of the variable that a set of sequences binds, and nothing else does.
const ANY_SEQUENCE: &str = "sequence";

/// A sequence, with the plainest term that is known for its length. Each operation means something only where its
/// operands are sequences, and where the formula that it names holds.
#[derive(Clone)]
pub struct Sequence {
    pub term: Term,
    pub length: Term,
}

impl Sequence {
    /// Its length is its last position. Unlike `card`, that needs no counting, which makes proofs and counterexamples
    /// far quicker to find.
    pub fn new(term: &Term) -> Self {
        let length = Term::unary(Op::Max, &union(&domain(term), &Term::singleton(&Term::int(0))));
        Self { term: term.clone(), length }
    }

    pub fn of_items(items: &[Term], item: Sort) -> Self {
        let pairs = items.iter().zip(1usize..).map(|(item, position)| Term::pair(&Term::int(position), item));
        Self { term: listed(pairs.collect(), Sort::pair(Sort::Int, item)), length: Term::int(items.len()) }
    }

    fn tabulated(length: Term, item: impl FnOnce(&Term) -> Term) -> Self {
        Self { term: lambda(&interval(&Term::int(1), &length), item), length }
    }

    pub fn positions(&self) -> Term {
        interval(&Term::int(1), &self.length)
    }

    pub fn item(&self, position: &Term) -> Term {
        apply(&self.term, position)
    }

    pub fn has_items(&self) -> Term {
        at_most(&Term::int(1), &self.length)
    }

    /// That so many items can be taken or dropped.
    pub fn has_count(&self, count: &Term) -> Term {
        count.is_in(&interval(&Term::int(0), &self.length))
    }

    pub fn append(&self, item: &Term) -> Self {
        let length = plus(&self.length, &Term::int(1));
        Self { term: union(&self.term, &Term::singleton(&Term::pair(&length, item))), length }
    }

    pub fn prepend(&self, item: &Term) -> Self {
        let one = Term::int(1);
        let term = union(&Term::singleton(&Term::pair(&one, item)), &self.shifted(&one));
        Self { term, length: plus(&self.length, &one) }
    }

    pub fn concatenate(&self, other: &Self) -> Self {
        Self { term: union(&self.term, &other.shifted(&self.length)), length: plus(&self.length, &other.length) }
    }

    /// Needs [`Self::has_count`].
    pub fn take(&self, count: &Term) -> Self {
        Self { term: Term::binary(Op::KeepDomain, &interval(&Term::int(1), count), &self.term), length: count.clone() }
    }

    /// Needs [`Self::has_count`].
    pub fn drop(&self, count: &Term) -> Self {
        Self::tabulated(minus(&self.length, count), |position| self.item(&plus(position, count)))
    }

    /// Needs [`Self::has_items`].
    pub fn front(&self) -> Self {
        self.take(&minus(&self.length, &Term::int(1)))
    }

    pub fn reverse(&self) -> Self {
        let end = plus(&self.length, &Term::int(1));
        Self::tabulated(self.length.clone(), |position| self.item(&minus(&end, position)))
    }

    /// That each item is a sequence.
    pub fn has_sequences(&self) -> Term {
        let (var, outer) = auxiliary("outer", Sort::Int);
        Term::unary(Op::Forall([var].into()), &outer.is_in(&self.positions()).implies(&is_sequence(&self.item(&outer))))
    }

    /// Item j of the k-th sequence comes after all the items of those before the k-th. Needs [`Self::has_sequences`].
    pub fn flatten(&self) -> Self {
        let items_up_to = |last: &Term| {
            let lengths = Self::tabulated(last.clone(), |position| Self::new(&self.item(position)).length);
            Term::unary(Op::SumOver, &lengths.term)
        };
        let [(k, outer), (j, inner)] = ["outer", "inner"].map(|name| auxiliary(name, Sort::Int));
        let part = self.item(&outer);
        let placed = Term::pair(&plus(&items_up_to(&minus(&outer, &Term::int(1))), &inner), &apply(&part, &inner));
        let (member, value) = auxiliary("member", placed.sort().clone());
        let conjuncts = [outer.is_in(&self.positions()), inner.is_in(&domain(&part)), value.equals(&placed)];
        let term = Term::unary(Op::Range, &comprehension([k, j, member], conjuncts));
        Self { term, length: items_up_to(&self.length) }
    }

    /// The items, each at a position that is higher by `offset`.
    fn shifted(&self, offset: &Term) -> Term {
        let members = self.term.args();
        if *self.term.op() == Op::Listed && members.iter().all(|member| *member.op() == Op::Pair) {
            let moved = |pair: &Term| Some(Term::pair(&plus(offset, pair.args().first()?), pair.args().last()?));
            return Term::new(Op::Listed, members.iter().filter_map(moved));
        }
        let positions = interval(&plus(offset, &Term::int(1)), &plus(offset, &self.length));
        lambda(&positions, |position| self.item(&minus(position, offset)))
    }
}

pub fn is_sequence(relation: &Term) -> Term {
    Term::all(is_sequence_of(relation, &Term::universe(&sides(relation.sort()).1), false, false))
}

/// That the relation is a sequence of members of `items`, perhaps with none twice, or with all of them.
pub fn is_sequence_of(relation: &Term, items: &Term, injective: bool, surjective: bool) -> [Term; 2] {
    let arrow = Op::Relations(Arrow { functional: true, total: true, injective, surjective });
    [is_finite(relation), relation.is_in(&Term::binary(arrow, &Sequence::new(relation).positions(), items))]
}

/// The sequences that meet a formula, which must include [`is_sequence_of`].
pub fn set_of_sequences(item: Sort, formula: impl FnOnce(&Term) -> Term) -> Term {
    let (var, member) = auxiliary(ANY_SEQUENCE, Sort::set(Sort::pair(Sort::Int, item)));
    Term::unary(Op::Comprehension([var].into()), &applied(formula, &member))
}

/// Whether [`set_of_sequences`] made it.
pub fn is_set_of_sequences(set: &Term) -> bool {
    matches!(set.op(), Op::Comprehension(vars) if **vars == [auxiliary(ANY_SEQUENCE, set.element_sort().clone()).0])
}
