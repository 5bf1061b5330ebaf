//! Text that is good Prolog, and not what its author meant.

use super::{read, verdicts};
use crate::support::{read_files, report, titles};

#[test]
fn a_stray_full_stop_is_an_error_and_its_first_half_is_not_used() {
    for clause in [
        "p(X) :- X > 0.\n  X < 5.",
        "p(X) :- X > 0. X < 5.",
        "p(X) :- X > 0.\nX < 5 & q(X).",
        "p(X) :- X > 0.\n  q(X).",
        "p(X) :- X > 0.\nq(X).",
    ] {
        let spec = read(&format!("q(X) :- X < 5.\n{clause}\n?- p(7)."));
        assert_eq!(titles(&spec), ["Stray full stop"], "{clause}");
        assert!(matches!(&verdicts(&spec)[..], [only] if only.starts_with("unknown")), "{clause}");
    }
    assert!(verdicts(&read("p(X) :- X > 0. & X < 5.\n?- p(7)."))[0].starts_with("unknown"));
    let spec = read("?- X > 0.\n   X < 0.");
    assert_eq!((titles(&spec), verdicts(&spec).len()), (vec!["Stray full stop"], 0));
}

#[test]
fn facts_and_one_closing_formula_are_not_strays() {
    let spec = read("p(L) :- L = [].\njoin([],L,L).\njoin([H|T],L,[H|R]) :- join(T,L,R).\n\njoin([1],[],L) & p(L).");
    assert_eq!((titles(&spec), verdicts(&spec)), (vec![], vec!["none".to_owned()]));
}

#[test]
fn a_mistaken_keyword_is_reported() {
    let machine = "variables([X]).\ninvariant(low).\nlow(X) :- X < 3.\ninitial(start).\nstart(X) :- X = 0.
operation(add).\nadd(X,X_) :- X_ is X + 1.\n";
    for (keyword, mistaken, title) in [
        ("operation", "operaton", "Not a declaration"),
        ("invariant", "invariants", "Not a declaration"),
        ("invariant", "is", "Not a declaration"),
        ("variables", "variable", "Not a declaration"),
        ("invariant", "operation", "Out of order"),
    ] {
        let spec = read(&machine.replace(keyword, mistaken));
        assert_eq!(titles(&spec).first(), Some(&title), "{mistaken}");
    }
}

#[test]
fn generated_conditions_point_to_their_source() {
    let text = "op_pi_inv(X,X_) :- neg(inv(X) & op(X,X_) implies inv(X_)).\ncheck_vcs_lift :- prolog_call(run).
:- prolog_call(nl) & write(done).";
    let spec = read_files(&[("lift-vc.slog", text)]);
    assert_eq!((titles(&spec), spec.obligations().len()), (vec!["Generated file"], 0));
    assert!(report(&spec).contains("Check `lift.slog`"));
    assert_eq!(verdicts(&read_files(&[("my-vc.slog", "?- 1 > 2.")])), ["none"]);
}
