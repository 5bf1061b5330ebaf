//! Errors as authors see them, and the results that survive them.

use crate::support::{read, read_files, report, result_names, titles};

/// Snapshots the source, its diagnostics, and the results that it still has.
fn check(name: &str, source: &str) {
    let spec = read(source);
    insta::assert_snapshot!(name, format!("{}results: {}", report(&spec), result_names(&spec).join(" ")), source);
}

#[test]
fn syntax() {
    check(
        "syntax",
        "lemma no_operand(x: Int): x + = 2
lemma sound_1: 1 < 2
lemma unclosed(x: Int): (x + 1 = 2
lemma unopened(x: Int): x + 1) = 2
lemma crossed(x: Int): x in {1, 2)
lemma no_colon(x: Int) x = 1
lemma no_set(x, y): x = y
lemma no_else(x: Int): (if x > 0 then x) = 1
lemma two_mistakes(x: Int): x + = 2 & x > 0 & x < * 3
lemma no_operator(x: Int):
  x > 0
  x < 3
lema misspelt: true
lemma stray(x: Int): x ? 1
lemma reserved(from: Int): from > 0
def equation = 1
lemma unfinished(x: Int): x <
var outside: Int
end
lemma sound_2: true
/* never closed",
    );
}

#[test]
fn sequences_records_and_bindings() {
    check(
        "structures",
        "record Account = {owner: Int, balance: Nat}
record Twin = {owner: Int, balance: Nat}
record Twice = {a, a: Int}
record Endless = {next: Endless}
def any[A] == 1
lemma b_words(s: seq(Int)): first(s) = size(s)
lemma b_append(s: Seq(Int)): s <- 1 /= <>
lemma b_field(a: Account): a'balance > 0
lemma tla_tuple(s: Seq(Int)): s = <<1, 2>>
lemma tla_append(s: Seq(Int)): Append(s, 1) /= s
lemma caret: 2 ^ 3 = 8
lemma bare_item(s: Seq(Int)): s ^ 1 /= s
lemma z_dot(S: Set(Int)): forall x: S. x > 0
lemma nominal(a: Account, t: Twin): {a} \\/ {} = {t}
lemma no_field(a: Account): a.balanse > 0
lemma no_record(p: Int * Int): p.first > 0
lemma missing: Account(owner: 1) in Account
lemma unlabelled: Account(1, 2) in Account
lemma repeated(a: Account): (a with owner: 1, owner: 2) = a
lemma plain_sum(S: Set(Int)): sum(S) = 0
lemma loose_for(S: Set(Int)): max(x for x: S) = 0
lemma no_tuple((a, b): Nat): a = b
lemma plus(s: Seq(Int)): s + s = s
lemma indexed(s: Seq(Int)): s[1] = 1
lemma builder(S: Set(Int)): {x * 2 | x in S} = S
lemma z_term(S: Set(Int)): {x: S | x > 0 • x * 2} = S
lemma sound(a: Account): a.balance >= 0",
    );
}

#[test]
fn included_machines() {
    check(
        "includes",
        "machine Gate
  var count: Int
  init: count = 0
  op pass: count' = count + 1
  op faulty: count' = nothing
end
machine Pair includes inner: Gate end
machine Hall
  includes entry: Gate, pair: Pair
  def go == entry.pass
  op sound: entry.count > 0 & (entry.pass & true)
  op in_branch: entry.count > 0 or entry.pass
  op twice: entry.pass & entry.pass
  op primed: entry.count' = 1
  op indirect: pair.inner.pass
  op misspelt: entry.cuont = 1
  op whole: entry = entry
  op blocked: entry.faulty
  op r <-- get: true
  op give(r!: Int): true
end
machine Itself includes again: Itself end
machine Lost includes other: Gaet end
machine Finer refines Gate end",
    );
}

#[test]
fn spellings_of_other_notations() {
    check(
        "spellings",
        "lemma colon(x: Int, S: Set(Int)): x:S
lemma not_in(x: Int, S: Set(Int)): x /: S
lemma minus(A, B: Set(Int)): A - B <: A
lemma program(x: Int): x == 1 && x <> 2
lemma words(x: NAT, S: POW(Int)): TRUE
lemma all(S: Set(Int)): !x.(x : S => x > 0)
lemma mixed(A, B, C: Set(Int)): A \\/ B /\\ C = A
machine M
  var n: Int
  init: n := 0
  op up: n := n + 1
end",
    );
}

#[test]
fn names_and_types() {
    check(
        "types",
        "given Book
enum Door = {open, closed}
enum Item = {blank, number(Nat)}
def twice(x: Int) == 2 * x
def ping == pong
def pong == ping
def again == 1 def again == 2
lemma misspelt(door: Door): dor = closd
lemma compared(b: Book): b = open
lemma member(b: Book): b in 1..3
lemma element(x: Int, S: Set(Int)): x <: S & S \\/ x = S
lemma subset(A, B: Set(Int)): A in B
lemma arity: twice(1, 2) = card()
lemma argument: twice(open) = 2
lemma not_a_set(x: 3): x = x
lemma not_a_formula: 1 + 1
lemma applied(x: Int): x(1) = 2
lemma twins(x, x: Int): x = _
lemma rests_on_an_error: ping
lemma total(f: Nat --> Int): true",
    );
}

#[test]
fn machines() {
    check(
        "machines",
        "machine M
  const top: Nat
  var n: 0..top
  var up: Bool
  def moves == n' = n + 1
  axiom about_state: n < top
  invariant n: n > 0
  invariant primed: n' > 0 & moves
  init: n' = 0
  op constant: top' = 1
  op branch: up & n' = 0 or not up
  op hides(n: Int): up' = (n > 0)
  simulate run:
    do brunch
    do hides
    with top = 3
machine Empty
  var x: Int
end",
    );
}

#[test]
fn uses_bring_types_and_definitions_but_no_results() {
    let spec = read_files(&[
        ("specs/main.sets", "use \"../lib/a.sets\"\nuse \"../lib/b.sets\"\nlemma own(b: Book): big({b}) => small({b})"),
        ("lib/a.sets", "use \"base.sets\"\ndef big(S: Set(Book)) == card(S) > 9\nlemma theirs: true"),
        ("lib/b.sets", "use \"./base.sets\"\ndef small(S: Set(Book)) == card(S) < 2"),
        ("lib/base.sets", "given Book"),
    ]);
    assert_eq!((report(&spec), result_names(&spec)), (String::new(), vec!["own".to_owned()]));
}

#[test]
fn a_faulty_use_is_an_error_in_the_file_that_has_it() {
    let cycle = read_files(&[("a.sets", "use \"b.sets\""), ("b.sets", "use \"a.sets\"")]);
    assert_eq!(titles(&cycle), ["Errors in a used file", "Cycle of uses"]);
    let absent = read("use \"gone.sets\"\nlemma a: theirs\nlemma b: true");
    assert_eq!(titles(&absent), ["Cannot use this file"]);
    let backwards = read_files(&[("a.sets", "use \"b.sets\"\ndef mine == 1"), ("b.sets", "def theirs == mine")]);
    assert_eq!(titles(&backwards), ["Errors in a used file", "Unknown name"]);
}

#[test]
fn one_implication_leaves_a_variable_free_where_its_premise_is_false() {
    let warnings = |body| titles(&read(&format!("machine M var x: Int init: x = 0 op a: {body} end"))).join(", ");
    assert_eq!(warnings("x = 5 => x' = 1"), "Variable left free");
    assert_eq!(warnings("(x = 5 => x' = 1) & (x /= 5 => x' = x)"), "");
    assert_eq!(warnings("x' in 0..9 & (x = 5 => x' = 1)"), "");
}

fn mended(body: &str) -> String {
    let head = "machine M var x, y: Int, f: Int +-> Int init: true op a: ";
    let text = format!("{head}{body} end");
    let fixes = read(&text).diagnostics.into_iter().flat_map(|own| own.fixes.into_iter().take(1));
    let edits: Vec<_> = fixes.flat_map(|fix| fix.edits).collect();
    crate::support::edited(&text, &edits)[head.len()..].trim_end_matches(" end").to_owned()
}

#[test]
fn fixes_keep_the_meaning() {
    assert_eq!(mended("x' = 1 or not exists i: 1..y | i > 0"), "x' = 1 or (not exists i: 1..y | i > 0) & x' = x");
    assert_eq!(mended("x := 1 || y := 2"), "x' = 1 & y' = 2");
    assert_eq!(mended("f(1) := 3"), "f(1) := 3");
}

#[test]
fn nothing_is_proved_with_a_name_that_is_declared_twice() {
    let spec = read("def k == 1 def k == 2 lemma l: k = 1");
    assert_eq!(spec.claims[0].body.as_ref().unwrap_err(), "it uses `k`, which has errors");
}
