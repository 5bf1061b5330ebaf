//! Errors, warnings and limits.

use super::{read, verdicts};
use crate::support::{report, result_names, titles};

#[test]
fn messages() {
    let text = r#"?- X <= 3.
?- X=<-1.
?- X = Y = Z.
?- X = {1|R}.
?- subset (A,B).
?- X in {1,2.
?- X ≠ ‘a’.
?- X = {4/2} & Y = int(1,K+1).
?- subsett(A,B) & un(A,B).
?- X = 1+2 & size(A,N) & N neq N+0 & X neq 2*3.
?- X = {A+1/R}.
?- X > 0, X < 2.
size(A,B) :- A = B.
absent(S) :- neg(X in S).
def_type(t,list(int)).
:- type_check.
?- dec(X,set(int)) & a in X.
variables([Count]).
invariant(low). low(Count,Limit) :- Count < Limit.
operation(missing).
operation(add). add(Count) :- Count_ is Count + 1.
unfinished(X) :- X = 1
last(2) :- true.
/* never closed
"#;
    insta::assert_snapshot!(report(&read(text)));
}

#[test]
fn a_mistake_costs_only_what_depends_on_it() {
    let spec = read("p(1).\np(X) :- X > > 2.\nq(1).\n?- q(2).\n?- q(.\n?- p(3).\n?- q(1)\n?- q(1).");
    assert_eq!(titles(&spec), ["Syntax error"; 3]);
    let broken = "unknown: the solver cannot decide a call of `p`, whose definition has an error";
    assert_eq!(verdicts(&spec), ["none", broken, "found"]);
}

#[test]
fn a_conjunct_after_a_missing_connective_is_not_taken_for_a_fact() {
    let spec = read("q(1).\np(X) :- X > 0\nq(X).\n?- q(2).");
    assert!(verdicts(&spec)[0].starts_with("unknown"), "{:?}", verdicts(&spec));
}

#[test]
fn any_line_end_closes_a_comment() {
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(
            verdicts(&read(&["\u{feff}% one", "p(1). % two", "?- p(2).", "?- p(1)."].join(end))),
            ["none", "found"]
        );
    }
}

fn refuses(items: &str, title: &str) {
    let spec = read(&format!("?- true.\n{items}\n?- true."));
    assert_eq!(titles(&spec), [title], "{}", &items[..items.len().min(60)]);
    let verdicts = verdicts(&spec);
    assert_eq!([&verdicts[0], &verdicts[verdicts.len() - 1]], ["found"; 2]);
}

#[test]
fn deep_and_long_text_is_refused() {
    const MANY: usize = 300_000;
    refuses(&format!("?- {}true{}.", "(".repeat(MANY), ")".repeat(MANY)), "Syntax error");
    refuses(&format!("?- X is 1{}.", "+1".repeat(MANY)), "Syntax error");
    refuses(&format!("?- {}true.", "neg ".repeat(5_000)), "Syntax error");
    refuses(&format!("?- true{}.", " implies true".repeat(5_000)), "Syntax error");
    refuses(&format!("?- X = {}.", "9".repeat(20_000)), "Syntax error");
    assert_eq!(result_names(&read(&format!("?- X > 0{}.", " & X > 0".repeat(20_000)))), ["goal1"]);
}

#[test]
fn things_that_double_are_refused() {
    let lines = |line: &dyn Fn(usize, usize) -> String| (1..80).map(|n| line(n, n - 1)).collect::<String>();
    let large = "Formula too large";
    refuses(
        &format!("p0(X) :- X > 0.\n{}?- p79(X).", lines(&|n, m| format!("p{n}(X) :- p{m}(X) & p{m}(X).\n"))),
        large,
    );
    refuses(&format!("p0(X) :- X = {{}}.\n{}?- p79(X).", lines(&|n, m| format!("p{n}(X) :- p{m}({{X,X}}).\n"))), large);
    refuses(&format!("?- {}Y = _X79.", lines(&|n, m| format!("_X{n} = [_X{m},_X{m}] & "))), large);
    refuses(&format!("?- {}true.", lines(&|n, m| format!("X{n} = cp(X{m},X{m}) & "))), large);
    refuses(&format!("?- X is {}Y{}.", "abs(".repeat(80), ")".repeat(80)), large);
    refuses(":- type_check.\ndef_type(t,set(t)).\n?- dec(X,t).", large);
}
