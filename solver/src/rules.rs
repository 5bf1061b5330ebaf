//! Every rule by which the search adds a lemma, and why the lemma is true of real sets and integers.
//!
//! A rule may speak of fresh unknowns. It is valid if its lemmas hold when each unknown has the meaning that it was
//! made with, whatever the problem's variables are: `tests/it/lemmas.rs` tries that on random values.

macro_rules! rules {
    ($($(#[$about:meta])* $group:ident { $($(#[$why:meta])* $rule:ident,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Rule { $($($(#[$why])* $rule,)*)* }

        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum RuleGroup { $($(#[$about])* $group,)* }

        impl Rule {
            pub const ALL: &[Self] = &[$($(Self::$rule,)*)*];

            pub fn group(self) -> RuleGroup {
                match self { $($(Self::$rule)|* => RuleGroup::$group,)* }
            }
        }
    };
}

rules! {
    /// Not valid, but what the caller asks for.
    Assumed {
        /// An assertion of the problem, or a bound on an objective.
        Assertion,
        /// In a limited search, integers and the sizes of given types are within the limit. No proof rests on it.
        SizeLimit,
    }
    /// Stated in passing, so a round that adds only these has corrected nothing.
    Background {
        /// A given type is not empty, its members are numbered from 1 to its size, and a tag is some constructor's.
        SortRange,
        /// The stand-in for member `k` of a given type has the number `k`, where the type is that large.
        NumberedMember,
        /// A size is not negative.
        NaturalSize,
        /// An untyped value is a finite tree, so it has a height: above that of its parts, and the same as its equals'.
        Height,
        /// A fresh integer is one of two values, as a condition says.
        Conditional,
        /// For a divisor other than 0, the quotient leaves a remainder that is smaller, and has the sign that the
        /// rounding calls for.
        Quotient,
        /// Where it is defined, `min`, `max` or `nth` is a member with none, or the stated number, beyond it.
        Rank,
        /// Where a relation lies within a product, so does each of its pairs.
        Carrier,
        /// For `n >= 0`, `x ** n` is at least 0 if `x >= 0`, at least 1 if `x >= 1`, and above `n` if `x >= 2`.
        PowerBounds,
        /// The empty sum is 0, and the empty product 1.
        EmptyTotal,
    }
    Inference {
        /// A fresh variable equals the term that it stands in for.
        StandIn,
        /// A set that is not empty has a member, for which a fresh variable stands.
        Witness,
        /// Equal points are in the same sets.
        Congruence,
        /// An empty set has no member at a point, near or far.
        Instance,
        /// Two untyped values are equal exactly when their constructors and their payloads are.
        SameParts,

        /// A far point is chosen beyond every finite set, so none has it.
        FiniteHasNoFarPoint,
        /// An infinite set has members beyond any finitely many finite sets and cuts: one of them is a far point.
        FarWitness,
        /// A member of a variable that is finite throughout is finite.
        FiniteMember,
        /// Finiteness passes between a set and its operands as the table of operators says. A product is also finite
        /// where a side is empty, and an image or a comprehension where what it is drawn from is finite.
        FiniteOperands,
        /// A relation lies within the product of its domain and range, and maps onto each: one to one, if no value on
        /// that side is in two pairs.
        FiniteSides,

        /// On finite operands, a product has `m * n` members and a power set `2 ** n`.
        SizeOfOperator,
        /// A finite relation maps onto its domain and onto its range. So each is no larger, is empty only with it, and
        /// is as large exactly when no value on that side is in two pairs.
        SizeOfSides,
        /// A subset of a finite set is no larger.
        SizeOfSubset,
        /// A set of `k` or more has a member besides `k - 1` others. Integers are taken in rising order.
        NextMember,
        /// A set is at least as large as the number of its distinct members among some terms.
        DistinctMembers,

        /// `(x - a) * (y - b)` has the sign of its factors, and is linear in `x`, `y` and `x * y`.
        Tangent,
        /// `x ** (n + 1) = x * x ** n` for `n >= 0`.
        PowerStep,
        /// A power has its value at given operands, and rises with both where `x > 0` and `n >= 0`.
        PowerValue,
        /// Where a set is exactly some distinct pairs, a sum or product over it is theirs.
        Total,

        /// A step is a path, and a path begins and ends with a step.
        ClosureEnds,
        /// A step and then a path is a path.
        ClosureStep,
        /// A path cannot leave a set that no step leaves.
        ClosureCut,
    }
    /// An edge's flow below a cut is the number of elements that take the edge, from a floor below everything finite.
    /// These rules also rest on the claims that hold for good, for which the network leaves out edges.
    Flow {
        /// Where `p <= q`, the elements below `p` are among those below `q`.
        FlowOrder,
        /// An element of a set takes exactly one of the edges that settle its shape. So in any one order of its cuts, a
        /// finite set's size is a sum of differences of flows, plus a correction for each distinct listed element.
        FlowCount,
        /// A set is empty exactly when that sum is 0; and then, in each of its cases, no flow satisfies it between some
        /// lower and some upper cut.
        FlowClaim,
        /// `k` distinct points that lie between two cuts and take one edge are `k` of its flow there.
        FlowCapacity,
        /// No element takes an edge that was left out, and every sort has an element.
        FlowPath,
    }
}
