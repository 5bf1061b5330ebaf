//! Every law that a tactic states, and why a problem that has a model still has one with it.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Law {
    /// What holds for all values holds for a term, if a variable can take that term's value.
    Instance,
    /// What is false at each value of a finite range is false in that range.
    EveryValue,
    /// A function of a kind has the domain that the kind gives it, and one image there, which lies in the kind's range.
    Application,
    /// A finite set has a subset of each smaller size, and finite sets of fitting sizes have a function of each kind.
    /// A finite relation holds a function with its domain.
    Existence,

    /// Among the models that differ only in an integer with a proved bound, one is nearest to that bound.
    Induction,
    /// Among the models that differ only in one end of a path, one has a shortest path.
    PathInduction,
    /// A finite set that is not empty has a member with the least measure, and one with the greatest.
    ExtremeMember,
    /// A finite set that is not empty has a minimal and a maximal member under a transitive, irreflexive relation.
    MinimalMember,

    /// A closure holds its steps and is transitive, and a path has a first and a last step.
    Paths,
    /// A path that uses new edges from all of `A` to all of `B` leads to `A` and on from `B` by old ones.
    NewEdge,
    /// A closure lies within any transitive relation that holds its steps.
    LeastClosure,

    /// Where a linear combination of the summands is not negative at any element, nor is that of the finite sums.
    /// A size is a sum of ones, and a set that only adds where finite ones take away is finite.
    Pointwise,
    /// An equation between factors at every element holds between the finite products, as does an order of natural numbers.
    /// A product without a zero factor is not zero.
    PointwiseProduct,
    /// A finite total is that of some distinct elements, and that of the rest.
    NamedElements,
    /// A finite relation maps onto its domain and range, one to one if no value on that side is in two pairs.
    Sides,
    /// A sum of finite totals is one total over pairs.
    Fibres,
    /// A one-to-one map, such as `k - x`, keeps a total, and the residues of a modulus partition the integers.
    Reindexing,
    /// A factor that is the same at every element can be taken out of a finite sum.
    CommonFactor,
    /// On finite sets, a product has `m * n` members, a power set `2 ** n`, and `A --> B` has `card(B) ** card(A)`.
    SizeFormula,
    /// A finite set of integers has no more members than lie from its least to its greatest.
    Span,
    /// A total over nothing is neutral, and only the empty finite set has the size 0.
    Emptiness,

    /// `x ** 0` is 1. For natural exponents, `x ** (m + n)` is `x ** m * x ** n`, and a power of a product or a power multiplies out.
    Exponents,
    /// An operator has equal values on equal operands.
    Congruence,
    /// Every integer is `m * q + r` for some `r` in `0..m - 1`.
    Residues,
    /// On natural numbers, a multiple of the modulus changes no remainder.
    CommonModulus,
    /// `x / (a * b)` is `(x / a) / b` for positive `a` and `b`.
    NestedQuotient,
}

impl Law {
    pub const COUNT: usize = Self::NestedQuotient as usize + 1;
}
