//! What must not be taken for granted: each text has a false claim that a careless reading would prove.

use setspec_language::Task;

use super::{read, verdicts, verdicts_of};

#[track_caller]
fn assert_unproved(text: &str, name: &str) {
    let (spec, proof) = (read(text), format!("{name} proved"));
    assert!(!verdicts_of(&spec).contains(&proof), "{text}");
}

#[test]
fn a_generic_definition_knows_no_values_beyond_its_parameter() {
    let definitions = [
        r"zed: A[X] == \dom ((\emptyset[X \cross X]) \star)",
        r"zed: A[X] == \bigcap (\emptyset[\power X])",
        "gendef: [X] all: \\power X \\where all = X\nzed: A[X] == \\{ x: X | false \\} \\cup all",
        r"zed: S[X] \defs [x: X | false] \also N[X] \defs \lnot S[X] \also A[X] == \{ N[X] @ x \}",
    ];
    for definition in definitions {
        for (set, outsider) in [(r"\nat", -1), (r"1 \upto 2", 3), (r"\{ 4 \}", 0)] {
            assert_unproved(&format!("{definition}\ntheorem t: {outsider} \\in A[{set}]"), "t");
        }
        assert!(verdicts(&format!("{definition}\ntheorem t: 3 \\in A[\\num]")).contains(&"t proved".to_owned()));
    }
    assert_eq!(verdicts("zed: A[X] == X \\cross X\ntheorem t: (-1, 0) \\notin A[\\nat]"), ["t proved"]);
}

#[test]
fn a_parameter_need_not_be_countable_and_equal_sets_give_one_constant() {
    for claim in [r"\exists f: X \inj \num @ true", r"X \inj \num \neq \emptyset"] {
        assert_eq!(verdicts(&format!("theorem t: [X] {claim}")), ["t unknown"]);
    }
    let spec = read("gendef: [X] e: \\power X\ntheorem t: e[1 \\upto 2] = e[\\{ 1, 2 \\}]");
    let Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
    assert!(query.incomplete.unwrap().contains("two sets that may be equal"));
}

#[test]
fn a_predicate_in_a_claim_or_in_dead_text_is_no_axiom() {
    let text = |open: &str, close: &str| format!("axdef: c: \\nat\n{open}\nzed: c = 0\n{close}\ntheorem t: c = 0");
    for (open, close) in [
        (r"\iffalse \ifx\a\b \fi", r"\fi"),
        (r"\begin{theorem}[Plain]", r"\end{theorem}"),
        (r"\iftrue \else", r"\fi"),
        (r"\begin{proof}", r"\end{proof}"),
        (r"\newcommand{\fact}{", "}"),
        (r"\ignore{", "}"),
        (r"\begin{filecontents}{a}", r"\end{filecontents}"),
    ] {
        assert_unproved(&text(open, close), "t");
        assert_eq!(verdicts_of(&read(&text(&format!("{open}{close}"), ""))), ["t proved"], "{open}");
    }
}

#[test]
fn half_of_a_formula_is_never_used() {
    for command in [r"\indent \lor", r"\orelse", r"\hfill \lor", r"\mbox{} \lor"] {
        assert_unproved(&format!("axdef: c: \\nat\nzed: c = 2 \\\\ {command} c = 3\ntheorem t: c = 2"), "t");
        assert_unproved(
            &format!("zed: A \\defs [x: \\nat | x = 2] \\\\ {command} [x: \\nat]\ntheorem t: \\forall A @ x = 2"),
            "t",
        );
    }
    assert_unproved("zed: T ::= a | b \\\\ \\indent | c\ntheorem t: \\# T = 2", "t");
}

#[test]
fn only_its_own_invariants_are_assumed_of_a_state_and_none_by_init() {
    let states = r"zed: S \defs [x: \nat] \also T \defs [x: \nat] \also SInv \defs [S | x \neq 3]";
    let spec = read(&format!(r"{states} \also TInv \defs [T | x \mod 2 = 0] \also Op \defs [\Delta S | x' = x + 2]"));
    assert!(verdicts_of(&spec).contains(&"Op/SInv refuted".to_owned()));
    assert_eq!(Vec::from_iter(spec.diagnostics.iter().map(|own| &*own.title)), ["Invariant not checked"]);
    for (name, verdict) in [("Init", "refuted"), ("InitS", "refuted"), ("InitTransfer", "proved")] {
        let text = format!(r"{states} \also {name} \defs [\Delta S | x' = x]");
        assert_eq!(verdicts(&text), [format!("{name}/SInv {verdict}")]);
    }
}
