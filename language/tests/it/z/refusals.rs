//! What is not understood is an error on its paragraph.

use setspec_language::Task;

use super::{read, verdicts_of};
use crate::support::titles;

#[test]
fn a_mistake_costs_one_paragraph() {
    for (text, title) in [
        (r"zed: K == 1 +", "Syntax error"),
        (r"schema S: x: \nat y: \nat", "Syntax error"),
        (r"\begin{schema}{S} x: \nat", "Syntax error"),
        (r"zed: K == \arithmos", "Unknown name"),
        (r"zed: K == \{ 1, \emptyset \}", "Type mismatch"),
        (r"zed: K == ((1, 2), 3) \mapsto \{ (1, 2, 3), ((1, 2), 3) \}", "Type mismatch"),
        (r"zed: S \defs [x: \nat] \land [x: \power \nat]", "Type mismatch"),
        (r"zed: S \defs [x: \nat] \hide (y)", "Unknown component"),
        (r"zed: S \defs [x: \nat] \\ T \defs [y: \nat | S]", "Unknown name"),
        (r"zed: [A] \\ A == 1", "Declared twice"),
        (r"zed: \function 30 \leftassoc (\_ a \_ b \_)", "Not supported"),
        (r"zed: K == \dom[\nat, \nat]", "Not supported"),
        (r"zed: \vdash? x = x", "Unknown name"),
        (r"zsection: \SECTION a \parents elsewhere", "Unknown section"),
    ] {
        let spec = read(&format!("{text}\ntheorem rest: 1 < 2"));
        assert_eq!(titles(&spec), [title], "{text}");
        assert_eq!(verdicts_of(&spec), ["rest proved"], "{text}");
    }
}

#[test]
fn a_counterexample_is_not_trusted_once_an_axiom_is_lost() {
    for lost in [r"zed: n >", r"axdef: m: \nat \where n > m + \emptyset"] {
        let spec = read(&format!("axdef: n: \\num\n{lost}\ntheorem t: n > 0"));
        let Task::Prove(query) = spec.task(&spec.obligations()[0]) else { panic!() };
        assert!(query.incomplete.is_some(), "{lost}");
    }
}

#[test]
fn a_mistake_deep_inside_is_found_without_trying_every_reading() {
    for opening in
        ["f[", "(", r"\{ x: A | \mu y: A @ ", r"\mu x: A; y: ", "[x: ", r"\IF ", r"S[x := ", r"\forall x: A; "]
    {
        assert_eq!(titles(&read(&format!("zed: K == {} +", opening.repeat(60)))), ["Syntax error"], "{opening}");
    }
}

#[test]
fn input_past_a_limit_is_refused() {
    let doubling = |first: &str, next: &str| {
        let line = |number: usize| {
            format!("zed: {}\n", next.replace("NEW", &format!("K{}", number + 1)).replace("OLD", &format!("K{number}")))
        };
        format!("zed: {first}\n{}", String::from_iter((0..40).map(line)))
    };
    for text in [
        format!("zed: K == {}1{}", "(".repeat(20_000), ")".repeat(20_000)),
        format!("zed: {}true", "\\lnot ".repeat(20_000)),
        format!("zed: {}true", "\\forall x: \\num @ ".repeat(5_000)),
        format!("zed: K == {}1", "1 + ".repeat(20_000)),
        format!("zed: K == {}", "9".repeat(20_000)),
        format!("schema S: {}y: \\num", String::from_iter((0..2_000).map(|number| format!("x{number}, ")))),
        doubling("K0 == 1", "NEW == OLD + OLD"),
        doubling("K0 == 1", "NEW == (OLD, OLD)"),
        doubling("K0[X] == X", "NEW[X] == OLD[X] \\cup OLD[X]"),
        doubling("K0 \\defs [x: \\nat]", "NEW \\defs OLD \\iff OLD"),
    ] {
        let spec = read(&text);
        assert!(spec.has_errors() && titles(&spec).iter().all(|own| own.contains(" too l")), "{:?}", titles(&spec));
    }
}
