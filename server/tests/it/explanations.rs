//! Hovers on counterexamples and on proofs.

use base64::Engine;
use serde_json::json;

use crate::client::Client;
use crate::fixtures::COUNTER;

/// The hover at the `$0` of the text, in a client without views of its own.
fn hover(marked: &str) -> String {
    let (mut client, text) = (Client::start_with(json!({"timeout": 100})), marked.replace("$0", ""));
    client.open("a.sets", &text);
    while client.state("a.sets")["busy"] == true {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    client.hover("a.sets", marked)
}

#[track_caller]
fn check(marked: &str, expected: &str) {
    let hover = hover(marked);
    assert!(hover.contains(expected), "expected {expected:?} in:\n{hover}");
}

#[test]
fn a_counterexample_has_its_conjunct_its_values_and_a_number_line() {
    insta::assert_snapshot!(hover(
        "machine Shelf
  const hi: {4}
  var S: Set(Int)
  var top: Int
  invariant tidy: top = 0 & S = 1..hi
  init: S = 1..hi & top = 0
  op $0put(x: {6}): S' = S \\/ {x}
end"
    ));
}

#[test]
fn the_conjunct_that_fails_comes_with_its_parts() {
    check(
        "lemma $0l(S: Set(1..3)): S <: 1..3 & card(S) < 3",
        "`card(S) < 3` is false, with `card(S) = 3`, `S = {1, 2, 3}`.",
    );
    check("lemma $0l(lo, hi: 0..1): lo in lo..hi", "`lo in lo..hi` is false, with `lo = 1`, `lo..hi = {}`, `hi = 0`.");
    check(
        "def small(n: Int) == n >= 0 & n < 9\nlemma $0l(x: 0..4): small(2 * x + 1)",
        "`n < 9` is false, with `n = 9`.",
    );
    check("lemma $0l(top: {7}): forall i: 1..top | i /= 5", "`i /= 5` is false, with `i = 5`.");
    check("lemma $0l(S: {{4, 5}}): not (exists x: S | x + 1 in S)", "is false, with `x = 4`.");
    check("lemma $0l(n: {2}): {1 |-> 0} in 1..n --> 0..1", "is false, with `1..n = {1, 2}`, `n = 2`.");
    check("lemma $0l(x: Nat): x > 0 or x < 0", "`x > 0 or x < 0` is false, with `x = 0`.");
}

#[test]
fn an_ill_defined_term_says_what_it_needs() {
    check("lemma l(S: Set(Int)): m$0in(S) in S", "`min(S)` has no value: `min` needs a set that is not empty.");
}

#[test]
fn a_variable_in_a_refuted_formula_has_its_value() {
    check("lemma l(x, y: Int): y = 2 => $0x /= y + 1", "`x = 3` in the counterexample to `l`");
    check("lemma l(x, y: Int): $0y = 2 => x /= y + 1", "`y = 2` in the counterexample to `l`");
    check("lemma l: forall i: 1..7 | $0i /= 5", "`i = 5`");
    check(&COUNTER.replace("n <= 3", "$0n <= 3"), "`n = 4` after the step, in the counterexample to `add/bounded`");
    check(&COUNTER.replace("n + 1", "$0n + 1"), "`n = 3` in the counterexample");
    check(&COUNTER.replace("n' = n", "$0n' = n"), "`n' = 4` in the counterexample");
    assert!(!hover(&COUNTER.replace("n' = 0", "$0n' = 0")).contains("counterexample"));
}

#[test]
fn an_invariant_shows_the_operations_that_break_it() {
    check(&COUNTER.replace("bounded", "$0bounded"), "`add` can break `bounded`");
}

#[test]
fn a_proof_lists_the_hypotheses_that_it_needed() {
    check(
        "lemma $0l(x, y, z: Nat): x < y & z = 3 & y < 9 => x < 8",
        "It needs these hypotheses:\n\n- `x < y`\n- `y < 9`",
    );
    check("lemma $0l(x: Nat): x < x + 1", "It needs no hypotheses.");
    check("lemma $0l(x, y: Int): y /= 0 & x = 1 => x / y = x / y", "It needs these hypotheses:\n\n- `y /= 0`");
    check(&COUNTER.replace("natural", "$0natural"), "- `add` needs `natural`, `n' = n + 1`");
    check(&COUNTER.replace("op reset", "op $0reset"), "- `bounded` needs `n' = 0`");
}

#[test]
fn arrays_are_rows_of_cells_and_functions_are_tables() {
    check("lemma $0l(a: Set(Int * Int)): a /= {1 |-> 7, 2 |-> 7, 3 |-> 0}", "a  1  2  3\n   7  7  0");
    check(
        "enum Door = {front, back}\nlemma $0l(f: Set(Door * Bool)): f /= {front |-> true, back |-> false}",
        "f      ↦\nfront  true\nback   false",
    );
}

#[test]
fn a_b_invariant_gives_a_variable_first_and_an_output_stands_after_the_step() {
    let mut client = Client::start();
    let operation = "r <-- up = BEGIN v := v + 1 || r := 7 END";
    client.open(
        "M.mch",
        &format!("MACHINE M VARIABLES v INVARIANT v : 0..3 INITIALISATION v := 0 OPERATIONS {operation} END"),
    );
    client.settled("M.mch");
    let hover = client.hover("M.mch", "v : 0..3");
    assert!(hover.starts_with("`v = 4` after the step"), "{hover}");
    assert!(hover.contains("| before | `3` |  |\n| after | **`4`** | `7` |"), "{hover}");
}

#[test]
fn the_extension_gets_an_image_and_links_and_text_stays_text() {
    let mut client = Client::start();
    client.open("a.sets", "lemma l(n: {100000000000000000000}): 0 in 1/*<b>*/..n /* ` [x](command:evil) */ \\/ {}");
    client.settled("a.sets");
    let hover = client.hover("a.sets", "lemma l");
    assert!(hover.contains("`` 0 in 1/*<b>*/..n /* ` [x](command:evil) */ \\/ {} `` is false"), "{hover}");
    assert!(hover.contains("[Another counterexample](command:setspec.anotherCounterexample?%5B%7B"), "{hover}");
    let image = hover.split_once("data:image/svg+xml;base64,").unwrap().1.split_once(')').unwrap().0;
    let svg = String::from_utf8(base64::engine::general_purpose::STANDARD.decode(image).unwrap()).unwrap();
    assert!(svg.contains(">1/*&lt;b&gt;*/..n</text>") && !svg.contains("<b>") && svg.len() < 4_000, "{svg}");
}
