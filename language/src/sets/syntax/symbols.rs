//! Each operator's two spellings, the abbreviations that type it, and what it means.

use super::TokenKind;

pub(crate) struct Symbol {
    pub kind: TokenKind,
    pub ascii: &'static str,
    /// The same as `ascii` where there is no other.
    pub unicode: &'static str,
    /// What gives the Unicode spelling after a backslash. Most are LaTeX's names.
    pub abbreviations: &'static [&'static str],
    pub example: &'static str,
    pub meaning: &'static str,
}

impl Symbol {
    pub fn of(kind: TokenKind) -> Option<&'static Self> {
        SYMBOLS.iter().find(|symbol| symbol.kind == kind)
    }
}

macro_rules! symbols {
    ($($kind:ident $ascii:literal $unicode:literal [$($abbreviation:literal)*] $example:literal $meaning:literal,)*) => {
        &[$(Symbol {
            kind: TokenKind::$kind,
            ascii: $ascii,
            unicode: $unicode,
            abbreviations: &[$($abbreviation),*],
            example: $example,
            meaning: $meaning,
        }),*]
    };
}

pub(crate) const SYMBOLS: &[Symbol] = symbols! {
    Forall "forall" "∀" ["forall"] "forall x: D | P" "P holds for every x in D.",
    Exists "exists" "∃" ["exists"] "exists x: D | P" "P holds for some x in D.",
    Let "let" "let" [] "let x == e | body" "The body, with x standing for e.",
    If "if" "if" [] "if P then a else b" "a where P holds, and b where it does not.",
    Iff "<=>" "⇔" ["iff" "Leftrightarrow"] "P <=> Q" "Equivalence: both hold, or neither does.",
    Implies "=>" "⇒" ["implies" "Rightarrow"] "P => Q" "Implication: Q holds wherever P does. Q may assume P.",
    Or "or" "∨" ["or" "lor" "vee"] "P or Q" "At least one holds. Q may assume that P does not.",
    And "&" "∧" ["and" "land" "wedge"] "P & Q" "Both hold. Q may assume P.",
    Not "not" "¬" ["not" "neg" "lnot"] "not P" "P does not hold.",
    Equal "=" "=" [] "a = b" "Equality. Sets are equal when they have the same members.",
    NotEqual "/=" "≠" ["ne" "neq"] "a /= b" "a differs from b.",
    Less "<" "<" [] "a < b" "a is less than b. Comparisons chain: a <= b < c.",
    LessEqual "<=" "≤" ["le" "leq"] "a <= b" "a is at most b. Comparisons chain: a <= b < c.",
    Greater ">" ">" [] "a > b" "a is greater than b.",
    GreaterEqual ">=" "≥" ["ge" "geq"] "a >= b" "a is at least b.",
    In "in" "∈" ["in"] "x in S" "Membership: x is a member of S.",
    NotIn "notin" "∉" ["notin"] "x notin S" "x is not a member of S.",
    Subset "<:" "⊆" ["subseteq"] "A <: B" "Inclusion: every member of A is in B.",
    NotSubset "/<:" "⊈" ["nsubseteq"] "A /<: B" "Some member of A is not in B.",
    ProperSubset "<<:" "⊂" ["subset"] "A <<: B" "Proper inclusion: A is a subset of B, and not all of it.",
    Relations "<->" "↔" ["rel"] "A <-> B" "The finite relations: sets of pairs from A and B.",
    PartialFunctions "+->" "⇸" ["pfun"] "A +-> B" "The partial functions: each member of A has at most one image in B.",
    TotalFunctions "-->" "→" ["fun" "to"] "A --> B" "The total functions: each member of A has exactly one image in B.",
    PartialInjections ">+>" "⤔" ["pinj"] "A >+> B" "The partial injections: partial functions in which no two have the same image.",
    TotalInjections ">->" "↣" ["inj"] "A >-> B" "The total injections: total functions in which no two have the same image.",
    PartialSurjections "+->>" "⤀" ["psurj"] "A +->> B" "The partial surjections: partial functions whose range is all of B.",
    TotalSurjections "-->>" "↠" ["surj"] "A -->> B" "The total surjections: total functions whose range is all of B.",
    Bijections ">->>" "⤖" ["bij"] "A >->> B" "The bijections: the members of A and of B pair off one to one.",
    Maplet "|->" "↦" ["mapsto"] "a |-> b" "The pair (a, b).",
    Union "\\/" "∪" ["cup" "union"] "A \\/ B" "Union: the members of either set.",
    Intersection "/\\" "∩" ["cap" "inter"] "A /\\ B" "Intersection: the members of both sets.",
    Difference "\\" "∖" ["setminus"] "A \\ B" "Difference: the members of A that are not in B.",
    Override "<+" "⊕" ["oplus"] "f <+ g" "Override: the pairs of g, and those of f whose first part is not in dom(g).",
    KeepDomain "<|" "◁" ["dres"] "S <| r" "Domain restriction: the pairs of r whose first part is in S.",
    DropDomain "<<|" "⩤" ["ndres"] "S <<| r" "Domain subtraction: the pairs of r whose first part is not in S.",
    KeepRange "|>" "▷" ["rres"] "r |> S" "Range restriction: the pairs of r whose second part is in S.",
    DropRange "|>>" "⩥" ["nrres"] "r |>> S" "Range subtraction: the pairs of r whose second part is not in S.",
    Compose ";" "⨾" ["comp"] "r ; s" "Composition: the pairs x |-> z with x |-> y in r and y |-> z in s.",
    Interval ".." "‥" ["upto"] "a..b" "The integers from a to b; none where b < a. The intervals a.._ and _..b are open-ended.",
    Plus "+" "+" [] "a + b" "The sum. Integers never overflow.",
    Minus "-" "-" [] "a - b" "The difference of integers, or a negation.",
    Join "^" "^" [] "s ^ t" "The sequence s, and then the sequence t.",
    Power "**" "**" [] "a ** b" "a to the power b, which must not be negative.",
    For "for" "for" [] "{e for x: D | P}" "The values of e where x is in D and P holds. In sum and product, equal values each count.",
    Changing "with" "with" [] "(a with field: e)" "A copy of the record a, with e in that field.",
    Gives "->" "->" [] "op name -> (x: D): P" "The operation's outputs, which P chooses.",
    Times "*" "×" ["times" "cross"] "a * b" "The product of integers; on sets, all pairs with one part from each.",
    Divide "/" "/" [] "a / b" "The quotient, rounded towards zero. b must not be 0.",
    Modulo "mod" "mod" [] "a mod b" "The remainder. It needs a >= 0 and b > 0.",
    Inverse "~" "~" [] "r~" "The inverse: each pair of r turned round.",
    Prime "'" "'" [] "x'" "The value of x after the step. A variable that an operation never primes is unchanged.",
    OpenSquare "[" "[" [] "r[S]" "The image: the second parts of the pairs of r whose first part is in S. On its own, [a, b] is a sequence.",
    EmptySet "{}" "∅" ["emptyset" "empty"] "{}" "The set with no members.",
    Int "Int" "ℤ" ["int"] "Int" "All the integers, without bounds.",
    Nat "Nat" "ℕ" ["nat"] "Nat" "The integers from 0 upwards.",
    Bool "Bool" "Bool" [] "Bool" "The set of true and false.",
};
