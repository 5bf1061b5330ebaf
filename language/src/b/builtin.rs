//! B's predefined words, and the types of those and of its operators.
//!
//! A signature lists the operands' types and then the result's, each in prefix form: `I` integer, `B` BOOL, `S` string,
//! `R` real, `N` integer or real, `?` predicate, `a` to `d` any type, `P`x sets of x, `*`xy pairs, `L`xy relations,
//! `Q`x sequences, `T`x trees.

use super::token::Infix;

macro_rules! builtins {
    ($($value:ident $word:literal $(| $other:literal)* $signature:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Builtin { $($value,)* }

        impl Builtin {
            pub(super) const WORDS: &[&str] = &[$($word,)*];

            pub(super) fn from_word(word: &str) -> Option<Self> {
                match word { $($word $(| $other)* => Some(Self::$value),)* _ => None }
            }

            pub(super) fn word(self) -> &'static str {
                match self { $(Self::$value => $word,)* }
            }

            fn usual_signature(self) -> &'static str {
                match self { $(Self::$value => $signature,)* }
            }
        }
    };
}

builtins! {
    True "TRUE" "B", False "FALSE" "B", Holds "btrue" | "true" "?", Fails "bfalse" | "false" "?",
    Booleans "BOOL" "PB", Integers "INTEGER" "PI", Naturals "NATURAL" "PI", Naturals1 "NATURAL1" "PI",
    Int "INT" "PI", Nat "NAT" "PI", Nat1 "NAT1" "PI", MaxInt "MAXINT" "I", MinInt "MININT" "I",
    Strings "STRING" "PS", Reals "REAL" "PR", Floats "FLOAT" "PR",
    Bool "bool" "? B", Card "card" "Pa I", Min "min" "PN N", Max "max" "PN N", Succ "succ" "I I", Pred "pred" "I I",
    Real "real" "I R", Floor "floor" "R I", Ceiling "ceiling" "R I",
    Pow "POW" "Pa PPa", Pow1 "POW1" "Pa PPa", Fin "FIN" "Pa PPa", Fin1 "FIN1" "Pa PPa",
    Union "union" "PPa Pa", Inter "inter" "PPa Pa",
    Dom "dom" "Lab Pa", Ran "ran" "Lab Pb", Id "id" "Pa Laa", Prj1 "prj1" "Pa Pb L*aba", Prj2 "prj2" "Pa Pb L*abb",
    Closure "closure" "Laa Laa", Closure1 "closure1" "Laa Laa", Iterate "iterate" "Laa I Laa",
    Fnc "fnc" "Lab LaPb", Rel "rel" "LaPb Lab",
    Seq "seq" "Pa PQa", Seq1 "seq1" "Pa PQa", Iseq "iseq" "Pa PQa", Iseq1 "iseq1" "Pa PQa", Perm "perm" "Pa PQa",
    Size "size" "Qa I", First "first" "Qa a", Last "last" "Qa a", Front "front" "Qa Qa", Tail "tail" "Qa Qa",
    Rev "rev" "Qa Qa", Conc "conc" "QQa Qa",
    Tree "tree" "Pa PTa", Btree "btree" "Pa PTa", Const "const" "a QTa Ta", Top "top" "Ta a", Sons "sons" "Ta QTa",
    Prefix "prefix" "Ta Qa", Postfix "postfix" "Ta Qa", InOrder "infix" "Ta Qa", Sizet "sizet" "Ta I",
    Mirror "mirror" "Ta Ta", Rank "rank" "Ta QI I", Father "father" "Ta QI QI", Son "son" "Ta QI I QI",
    Subtree "subtree" "Ta QI Ta", Arity "arity" "Ta QI I", Bin "bin" "Ta a Ta Ta", Left "left" "Ta Ta",
    Right "right" "Ta Ta",
}

impl Builtin {
    /// `None` where it does not take this many operands.
    pub(super) fn signature(self, operands: usize) -> Option<&'static str> {
        match (self, operands) {
            (Self::Succ | Self::Pred, 0) => Some("LII"),
            (Self::Prj1, 1) => Some("*ab a"),
            (Self::Prj2, 1) => Some("*ab b"),
            (Self::Bin, 1) => Some("a Ta"),
            _ => (self.operands() == operands).then(|| self.usual_signature()),
        }
    }

    pub(super) fn operands(self) -> usize {
        self.usual_signature().matches(' ').count()
    }
}

/// Those of `-` and `*` leave open what only the operands' types can decide.
pub(super) fn infix_signature(operator: Infix) -> &'static str {
    use Infix::*;
    match operator {
        Implies | Equivalent => "? ? ?",
        Equal | NotEqual => "a a ?",
        In | NotIn => "a Pa ?",
        Contains => "Pa a ?",
        Subset | StrictSubset | NotSubset | NotStrictSubset | Superset | StrictSuperset => "Pa Pa ?",
        Less | LessEqual | Greater | GreaterEqual => "N N ?",
        Arrow(_) => "Pa Pb PLab",
        Union | Intersection | Difference => "Pa Pa Pa",
        Maplet => "a b *ab",
        KeepDomain | DropDomain => "Pa Lab Lab",
        KeepRange | DropRange => "Lab Pb Lab",
        Override => "Lab Lab Lab",
        DirectProduct => "Lab Lac La*bc",
        ParallelProduct => "Lab Lcd L*ac*bd",
        Compose => "Lab Lbc Lac",
        ComposeBackwards => "Lbc Lab Lac",
        Concatenate => "Qa Qa Qa",
        Append => "Qa a Qa",
        Prepend => "a Qa Qa",
        Take | Drop => "Qa I Qa",
        Interval => "I I PI",
        Plus | Divide => "N N N",
        Power => "N I N",
        Modulo => "I I I",
        Minus => "a a a",
        Times => "a b c",
        Product => "Pa Pb Lab",
    }
}
