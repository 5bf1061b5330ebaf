//! The formatter keeps comments and meaning, and a second run changes nothing.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use setspec_language::{Spelling, format};

use crate::support::{read_sound, samples};

#[test]
fn samples_are_formatted() {
    for (name, text) in samples() {
        let formatted = format(&text, Spelling::AsWritten).unwrap();
        assert!(formatted == text, "{name}: {:?}", formatted.lines().zip(text.lines()).find(|(new, old)| new != old));
    }
}

#[test]
fn layout() {
    let untidy = "

// head   \t
given   A,B enum E={ x , y ( Int ) }
def f ( a:Int,
b : Set ( Int ) )==
forall i:b|
// why
i>-a&i in 1 .. -1\\/{ }


machine M var n:Nat   // aligned
op up( k:Nat ):( n'=n+k
or n'=if k>0 then
1
else
0 /* none */ ) & {
1,
2
} /= {}
simulate s: do up(_) expect n>=0
&true
// last
end";
    insta::assert_snapshot!(format(untidy, Spelling::AsWritten).unwrap());
}

#[test]
fn spellings_and_line_ends() {
    let ascii =
        "\u{feff}lemma l(S: Set(Int)): // S <: T\r\n  not S = {} & S <: 0..9 => forall x: S \\ Nat | x /= -1\r\n";
    let unicode = "\u{feff}lemma l(S: Set(ℤ)): // S <: T\r\n  ¬S = ∅ ∧ S ⊆ 0‥9 ⇒ ∀ x: S ∖ ℕ | x ≠ -1\r\n";
    assert_eq!(format(ascii, Spelling::Unicode).unwrap(), unicode);
    assert_eq!(format(unicode, Spelling::Ascii).unwrap(), ascii);
    assert_eq!(format("given A\rgiven B", Spelling::AsWritten).unwrap(), "given A\rgiven B\r");
}

#[test]
fn a_syntax_error_is_refused() {
    assert_eq!(format("lemma l: (true", Spelling::AsWritten).unwrap_err().title, "Unclosed bracket");
}

/// A well-typed formula, with `·` wherever space or a comment may stand.
fn formula() -> impl Strategy<Value = String> {
    fn filled(shapes: &'static [&str], parts: Vec<BoxedStrategy<String>>) -> BoxedStrategy<String> {
        let fill = |(shape, parts): (&str, Vec<String>)| {
            ["$i", "$j", "$S", "$T", "$P", "$Q"]
                .iter()
                .zip(parts)
                .fold(shape.to_owned(), |text, (hole, part)| text.replace(hole, &part))
        };
        (proptest::sample::select(shapes), parts).prop_map(fill).boxed()
    }
    let mut integer = filled(&["a", "1", "-·2", "−·a"], vec![]);
    let mut set = filled(&["A", "{·}", "∅", "{·a·,·1·}", "ℕ"], vec![]);
    let mut truth = filled(&["true", "a·<·1"], vec![]);
    for _ in 0..3 {
        let parts = || [&integer, &integer, &set, &set, &truth, &truth].map(Clone::clone).to_vec();
        (integer, set, truth) = (
            filled(
                &[
                    "$i·-·$j",
                    "-·$i",
                    "$i·×·$j",
                    "$i· / ·$j",
                    "card·(·$S·)",
                    "r·~·(·$i·)",
                    "(·if ·$P· then ·$i· else ·$j·)",
                ],
                parts(),
            ),
            filled(&["$i·..·$j", "_·‥·$i", "(·$S·\\·($T))", "(($S)·∪·($T))", "r·[·$S·]", "{·x·:·$S·|·$P·}"], parts()),
            filled(
                &[
                    "$P·&·$Q",
                    "$P· or ·$Q",
                    "$P·⇒·$Q",
                    "¬·$P",
                    "not ·$P",
                    "$i·<·$j",
                    "$i· ∈ ·$S",
                    "$S·<:·$T",
                    "∀·x·:·$S·|·$P",
                ],
                parts(),
            ),
        );
    }
    truth
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn meaning_and_comments_stay(
        formula in formula(),
        gaps in proptest::collection::vec(proptest::sample::select(&["", "", " ", "\t ", "\n", "\n\n\n  ", " // c\n", " /* c */", " /* c\n */ "][..]), 1..30),
        spelling in proptest::sample::select(&[Spelling::AsWritten, Spelling::Ascii, Spelling::Unicode][..]),
    ) {
        let spaced: String = formula.split('·').zip(gaps.iter().cycle()).flat_map(|(part, gap)| [part, gap]).collect();
        let text = format!("lemma l(a: Int, A: Set(Int), r: Int <-> Int): {spaced}");
        let formatted = format(&text, spelling).unwrap();
        let meaning = |text: &str| read_sound(text).claims[0].body.as_ref().unwrap().term().clone();
        prop_assert_eq!(meaning(&formatted), meaning(&text));
        prop_assert_eq!(formatted.matches(" c").count() - formatted.matches(" card").count(), text.matches(" c").count() - text.matches(" card").count());
        prop_assert_eq!(format(&formatted, spelling).unwrap(), formatted);
    }
}
