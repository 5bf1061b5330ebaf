//! Nothing is proved from an assertion that is not proved itself.

use serde_json::json;

use crate::client::{Client, result};
use crate::terminal::{Folder, verdicts};

const FALSE_ASSERTIONS: &str = "MACHINE M
CONSTANTS top
PROPERTIES top = 4
VARIABLES n
INVARIANT n : 0..top
INITIALISATION n := 0
OPERATIONS grow = n := n + 100; reset = n := 0
ASSERTIONS top < 3; 1 = 2; n < 5
END";

/// The second assertion says that the root of two is irrational, which the solver cannot show.
const UNKNOWN_ASSERTION: &str = "MACHINE M
CONSTANTS a, b
PROPERTIES a : NATURAL1 & b : NATURAL1
VARIABLES n
INVARIANT n /= 0
ASSERTIONS a > 0; a * a /= 2 * b * b
INITIALISATION n := 1
OPERATIONS gap = n := a * a - 2 * b * b; copy = n := a; zero = n := 0; share = n := 1 + 0 * (1 / (a * a - 2 * b * b))
END";

const DECIDED_WITHOUT: [&str; 6] = [
    "M.INITIALISATION/inv1: proved",
    "M.grow/inv1: refuted",
    "M.reset/inv1: proved",
    "M.assertion1: refuted",
    "M.assertion2: refuted",
    "M.assertion3: proved",
];

#[test]
fn what_follows_a_refuted_assertion_is_decided_without_it() {
    let folder = Folder::with(&[("M.mch", FALSE_ASSERTIONS)]);
    for jobs in ["1", "6"] {
        let report = folder.report(&["M.mch", "--jobs", jobs]);
        assert_eq!(verdicts(&report), DECIDED_WITHOUT);
        assert_eq!(report["diagnostics"], json!([]), "a false assertion is no reason for a warning");
    }
    assert_eq!(verdicts(&folder.report(&["M.mch", "--only", "grow"])), ["M.grow/inv1: refuted"]);
}

#[test]
fn an_ill_defined_assertion_is_not_assumed() {
    let text = "MACHINE M CONSTANTS c PROPERTIES c : NATURAL ASSERTIONS not(1 / c < 0 or c = 0); c /= 0 END";
    let report = Folder::with(&[("M.mch", text)]).report(&["M.mch"]);
    assert_eq!(verdicts(&report), ["M.assertion1: undefined", "M.assertion2: refuted"]);
}

#[test]
fn a_false_theorem_is_not_assumed() {
    let text = "variables([X]).
invariant(small). small(X) :- X in int(0,3).
initial(start). start(X) :- X = 0.
operation(grow). grow(X,X_) :- X_ is X + 9.
theorem(wrong). wrong(X) :- X > 7.
proof_wrong(X) :- neg(small(X) implies wrong(X)).";
    let report = Folder::with(&[("a.slog", text)]).report(&["a.slog"]);
    assert_eq!(verdicts(&report), ["a.start/small: proved", "a.grow/small: refuted", "wrong: refuted"]);
}

#[test]
fn only_what_needs_an_unknown_assertion_is_unknown_and_names_it() {
    let folder = Folder::with(&[("M.mch", UNKNOWN_ASSERTION)]);
    let report = &folder.run(&["check", "--format=json", "--timeout=2", "--only=/inv1", "M.mch"]).json()["files"][0];
    assert_eq!(
        verdicts(report)[1..],
        ["M.gap/inv1: unknown", "M.copy/inv1: proved", "M.zero/inv1: refuted", "M.share/inv1: unknown"]
    );
    let reason = |name| result(report, name)["reason"].as_str().unwrap();
    assert!(reason("M.gap/inv1").starts_with("it needs `M.assertion2`, which is unknown: "), "{report:#}");
    assert!(reason("M.share/inv1").contains("needs `M.assertion2`, which is unknown: "), "{report:#}");
}

#[test]
fn an_export_assumes_only_what_is_proved() {
    let export =
        |text: &str, only| Folder::with(&[("M.mch", text)]).run(&["export", "--timeout=2", "--only", only, "M.mch"]);
    let sound = FALSE_ASSERTIONS.replace("top < 3; 1 = 2;", "");
    assert_eq!(export(FALSE_ASSERTIONS, "grow").stdout.replace("(assert true)\n", ""), export(&sound, "grow").stdout);

    let script = export(UNKNOWN_ASSERTION, "copy").stdout;
    assert!(script.contains("sat: unknown, unsat: proved") && !script.contains("(* "), "{script}");
}

#[test]
fn the_editor_follows_an_assertion_as_it_is_broken_and_mended() {
    let mut client = Client::start();
    let statuses = |client: &mut Client| {
        let state = client.settled("M.mch");
        let line = |own: &serde_json::Value| format!("{}: {}", own["name"], own["status"]).replace('"', "");
        state["results"].as_array().unwrap().iter().map(line).collect::<Vec<_>>()
    };
    client.open("M.mch", FALSE_ASSERTIONS);
    assert_eq!(statuses(&mut client), DECIDED_WITHOUT);
    assert!(client.diagnostics("M.mch").iter().all(|own| own["code"] == "refuted"));
    let mut states = client.received.iter().filter(|own| own["method"] == "setspec/state");
    assert!(states.all(|own| result(&own["params"], "M.grow/inv1")["status"] != "proved"));

    // The cache now also holds proofs from the false assertions.
    client.replace("M.mch", "MACHINE", "\nMACHINE");
    assert_eq!(statuses(&mut client), DECIDED_WITHOUT);
    client.command("setspec.prove", "M.mch", None);
    assert_eq!(statuses(&mut client), DECIDED_WITHOUT);

    client.replace("M.mch", "top < 3; 1 = 2", "top > 3; 1 = 1");
    client.save("M.mch");
    assert_eq!(client.settled("M.mch")["summary"], "5 proved, 1 refuted");
}

#[test]
fn proving_one_result_proves_the_assertions_too() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 100, "prove": "onDemand"}));
    client.open("M.mch", FALSE_ASSERTIONS);
    client.command("setspec.prove", "M.mch", Some("M.grow"));
    let state = client.settled("M.mch");
    assert_eq!(result(&state, "M.grow/inv1")["status"], "refuted");
    assert_eq!(result(&state, "M.reset/inv1")["status"], "stale");
}

#[test]
fn the_editor_shows_no_proof_while_an_assertion_is_running_or_unknown() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 1000}));
    client.open("M.mch", UNKNOWN_ASSERTION);
    let state = client.state_when("M.mch", |state| result(state, "M.zero/inv1")["status"] == "refuted");
    assert_eq!(result(&state, "M.gap/inv1")["status"], "running");
    client.command("setspec.cancel", "M.mch", None);
    assert_eq!(result(&client.settled("M.mch"), "M.gap/inv1")["status"], "unknown");

    let mut client = Client::start_with(json!({"views": true, "timeout": 2}));
    client.open("M.mch", UNKNOWN_ASSERTION);
    let state = client.settled("M.mch");
    assert_eq!(result(&state, "M.copy/inv1")["status"], "proved");
    assert!(result(&state, "M.gap/inv1")["reason"].as_str().unwrap().starts_with("it needs `M.assertion2`"));
}

const SIZED: &str = "MACHINE Sized(p) CONSTRAINTS p /= 0 CONSTANTS c PROPERTIES c = p & c /= 0
VARIABLES v INVARIANT v : INTEGER & v /= 0 INITIALISATION v := p OPERATIONS reset = v := p END";

fn includer(argument: &str) -> Folder {
    let text = format!(
        "MACHINE M INCLUDES Sized({argument}) CONSTANTS a, b PROPERTIES a : NATURAL1 & b : NATURAL1
        VARIABLES n INVARIANT n /= 0 ASSERTIONS a > 0; {argument} /= 0
        INITIALISATION n := 1 OPERATIONS copy = n := a; call = BEGIN reset || n := 1 END END"
    );
    Folder::with(&[("M.mch", text.as_str()), ("Sized.mch", SIZED)])
}

#[test]
fn nothing_is_proved_from_an_included_machine_whose_constraints_are_broken() {
    let report = includer("0").report(&["M.mch"]);
    let verdict = |name| result(&report, name)["verdict"].as_str().unwrap();
    let names = ["M.Sized.constraints", "M.assertion1", "M.assertion2", "M.copy/inv1", "M.call/inv1"];
    assert_eq!(names.map(verdict), ["refuted", "proved", "refuted", "proved", "unknown"]);
    assert_eq!(result(&report, "M.call/inv1")["reason"], "it needs `M.Sized.constraints`, which is refuted");
    assert_eq!(report["diagnostics"], json!([]));

    let export = includer("0").run(&["export", "M.mch", "--only", "call"]);
    assert!(export.status == 3 && export.stderr.contains("it needs `M.Sized.constraints`"), "{export:?}");
}

#[test]
fn what_needs_unknown_constraints_is_unknown() {
    let output = includer("a * a - 2 * b * b").run(&["check", "--format=json", "--timeout=2", "M.mch"]).json();
    let report = &output["files"][0];
    assert_eq!(result(report, "M.copy/inv1")["verdict"], "proved");
    for name in ["M.assertion2", "M.call/inv1"] {
        let reason = result(report, name)["reason"].as_str().unwrap();
        assert!(reason.starts_with("it needs `M.Sized.constraints`, which is unknown"), "{report:#}");
    }
}

#[test]
fn a_report_says_once_where_the_invariants_that_it_assumes_are_proved() {
    const NOTE: &str = "are assumed here, and proved in their own files: `Sized` in Sized.mch.";
    let folder = includer("1");
    let output = folder.check(&["M.mch", "--deny-warnings"]);
    assert_eq!((output.status, output.stdout.matches(NOTE).count()), (0, 1), "{output:?}");
    assert!(folder.report(&["M.mch"])["note"].as_str().unwrap().ends_with(NOTE));
    assert!(!folder.check(&["Sized.mch"]).stdout.contains("Note"));

    let mut client = Client::start();
    client.write("Sized.mch", SIZED);
    client.open("M.mch", "MACHINE M INCLUDES Sized(1) ASSERTIONS v /= 0 END");
    assert!(client.settled("M.mch")["note"].as_str().unwrap().ends_with("Sized.mch."));
    assert!(client.hover("M.mch", "MACHINE $0M").contains("assumed here"));
}
