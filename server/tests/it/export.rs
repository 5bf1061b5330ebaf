//! `setspec export`. `cargo xtask bench` is what runs the scripts on cvc5.

use crate::terminal::{Folder, Output};

fn export(name: &str, text: &str, arguments: &[&str]) -> Output {
    Folder::with(&[(name, text)]).run(&[&["export", name], arguments].concat())
}

#[test]
fn scripts() {
    let text = "given Book
lemma arithmetic(a, b, x: Int): x in a..b => card(a..b) > 0 & (x - a) / 2 <= b - a
lemma counted(S: Set(Int), n: Nat): card(S \\/ 1..n) >= n
lemma least(S: Set(Nat)): min(S) >= 0
lemma lent(f: Book +-> Int, g: Int <-> Int): dom(f ; g) <: dom(f) & dom(f) /= Book
";
    let output = export("a.sets", text, &[]);
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn what_cvc5_cannot_state_is_left_out_with_a_warning() {
    let output = export("a.slog", "?- X in Y & Y in X.\n?- X > 0.", &[]);
    assert_eq!(output.status, 3);
    assert!(output.stderr.starts_with("warning: `goal1` is left out"), "{}", output.stderr);
    assert!(output.stdout.contains("; result 2, sat: found, unsat: none\n(set-logic QF_LIA)"), "{}", output.stdout);
}

#[test]
fn an_error_leaves_the_other_results() {
    let output = export("a.sets", "lemma bad: nothing\nlemma good: true", &[]);
    assert_eq!((output.status, output.stdout.matches("(check-sat)").count()), (2, 1));
    assert!(output.stderr.contains("nothing"), "{}", output.stderr);
    assert_eq!(export("a.sets", "lemma good: true", &["--only", "other"]).status, 2);
}

#[test]
fn names_stay_text() {
    let text = "variables([X]).
invariant('a\"\\n(exit)|;\\\\é'). 'a\"\\n(exit)|;\\\\é'(X) :- X in {and,'|)\\n(exit)'}.
initial(start). start(X) :- X = and.";
    let script = export("a.slog", text, &[]).stdout;
    assert!(script.is_ascii() && !script.contains("\n(exit)"), "{script}");
    assert!(script.contains(r#"(echo "a.start/a""\u{a}(exit)|;\u{5c}\u{e9} (sat"#), "{script}");
    assert!(script.contains("(and!"), "{script}");
}

#[test]
fn a_quantifier_needs_a_logic_with_integers() {
    let script = export("a.sets", "given G lemma two: exists x, y: G | x /= y", &[]).stdout;
    assert!(script.contains("(set-logic UFLIAFS)"), "{script}");
}

#[test]
fn a_size_that_cvc5_cannot_build_is_left_out() {
    let text = "lemma huge(S: Set(Int)): card(S) <= 4294967296
lemma large(S: Set(Int)): card(S) < 4294967295
lemma interval(n: Nat): card(1..n) <= 4294967296";
    let output = export("a.sets", text, &[]);
    assert_eq!((output.status, output.stdout.matches("(check-sat)").count()), (3, 2));
    assert!(output.stderr.contains("`huge` is left out") && output.stderr.contains("4294967295"), "{}", output.stderr);
}
