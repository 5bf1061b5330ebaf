//! Scenarios and plain runs, in the terminal and the editor.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::COUNTER;
use crate::terminal::{Folder, report};

fn tank(scenarios: &str) -> String {
    format!(
        "machine Tank
  const size: Nat
  var level: 0..size
  var open: Bool
  def ready == open & level < size
  init: level = 0 & open = false
  op unlock: open' = true
  op fill(amount: 1..3): ready & level + amount <= size & level' = level + amount
  {scenarios}
end"
    )
}

fn outcome(scenario: &str) -> Value {
    result(&report(&tank(&format!("simulate s: {scenario}")), &[]), "Tank.s").clone()
}

#[test]
fn some_run_takes_every_step_and_every_run_meets_each_expect() {
    for (scenario, verdict) in [
        ("do unlock do fill(2) expect level = 2", "passed"),
        ("do unlock do fill(_) expect level in 1..3 do fill(level) expect level mod 2 = 0", "passed"),
        ("from level = 7 & open do fill(1) expect size >= 8", "passed"),
        ("do unlock do fill(_) expect level = 1", "failed"),
        // A later step that only some runs can take does not excuse the others.
        ("with size = 3 do unlock do fill(_) expect level = 1 do fill(2)", "failed"),
        ("with size = 1 do unlock do fill(2) expect false", "failed"),
        ("do unlock do fill(4)", "failed"),
        ("do unlock do fill(3 / level)", "undefined"),
        ("expect 1 / level = 0", "undefined"),
    ] {
        assert_eq!(outcome(scenario)["verdict"], verdict, "{scenario}");
    }
}

#[test]
fn a_blocked_step_has_its_state_and_its_conjunct_even_inside_a_definition() {
    let blocked = outcome("with size = 2 do unlock do fill(2) do fill(1)");
    assert_eq!(blocked["run"]["failure"]["message"], "step 3, `fill`, cannot happen");
    assert_eq!(blocked["cause"]["formula"], "level < size");
    assert_eq!(blocked["values"], json!({"size": "2", "level": "2", "open": "true"}));
}

#[test]
fn a_start_that_cannot_be_is_a_failure() {
    let failed = outcome("with size = 2 from level = 5");
    assert_eq!(
        (&failed["run"]["failure"]["kind"], &failed["cause"]["formula"]),
        (&json!("start"), &json!("level = 5"))
    );
}

#[test]
fn an_operation_is_checked_for_definedness_where_a_run_has_left_the_invariants() {
    let text =
        "machine M var n: 1..9 init: n = 1 op down: n' = n - 1 op share: n' = 9 / n simulate s: do down do share end";
    assert_eq!(result(&report(text, &[]), "M.s")["verdict"], "undefined");
}

const SCENARIOS: &str = "simulate good:
    with size = 5
    do unlock
    do fill(2)
    expect level = 2
  simulate locked:
    with size = 5
    do fill(1)
  simulate greedy:
    with size = 2
    do unlock
    do fill(_)
    expect open & level = 1";

#[test]
fn simulate_prints_each_trace() {
    let output = Folder::with(&[("a.sets", tank(SCENARIOS))]).run(&["simulate", "--timeout=100", "a.sets"]);
    assert_eq!(output.status, 1);
    insta::assert_snapshot!(output.stdout);
}

#[test]
fn simulate_takes_a_name() {
    let folder = Folder::with(&[("a.sets", tank(SCENARIOS))]);
    assert_eq!(folder.run(&["simulate", "a.sets", "good"]).status, 0);
    assert_eq!(folder.run(&["simulate", "a.sets", "Tank.locked"]).status, 1);
    let output = folder.run(&["simulate", "a.sets", "bad"]);
    assert!(output.status == 2 && output.stderr.contains("there are: Tank, good, locked, greedy"), "{output:?}");
}

#[test]
fn a_machine_without_a_scenario_runs_until_it_breaks_an_invariant() {
    let machine = COUNTER.replace("  op reset: n' = 0 & steps' = steps + 1\n", "");
    let output = Folder::with(&[("a.sets", machine)]).run(&["simulate", "a.sets"]);
    assert_eq!(output.status, 1);
    assert!(
        output.stdout.contains("step 4, `add`, breaks the invariant `bounded`")
            && output.stdout.contains("4  add   n = 4"),
        "{output:?}"
    );
}

#[test]
fn the_editor_marks_the_line_that_blocks_and_links_the_conjunct() {
    let mut client = Client::start();
    client.open("a.sets", &tank(SCENARIOS));
    client.settled("a.sets");
    let diagnostics = client.diagnostics("a.sets");
    assert_eq!(diagnostics[0]["range"], client.range("a.sets", "do fill(1)"));
    let conjunct = &diagnostics[0]["relatedInformation"][0]["location"]["range"]["start"];
    assert_eq!(*conjunct, client.range("a.sets", "open & level < size")["start"]);
    let hover = client.hover("a.sets", "do fill(1)");
    assert!(
        hover.contains("step 1, `fill`, cannot happen: `open` cannot hold") && hover.contains("open = false"),
        "{hover}"
    );
}

#[test]
fn the_simulate_lens_gives_a_trace_and_a_plain_client_is_shown_it() {
    let mut client = Client::start_with(json!({"timeout": 100, "prove": "onDemand"}));
    client.open("a.sets", &tank(SCENARIOS));
    let lenses = client.lenses("a.sets");
    let simulations: Vec<_> =
        lenses.iter().map(|lens| &lens["command"]).filter(|own| own["title"] == "Simulate").collect();
    let names: Vec<_> = simulations.iter().map(|command| &command["arguments"][0]["name"]).collect();
    assert_eq!(names, ["Tank", "Tank.good", "Tank.locked", "Tank.greedy"]);

    let trace = client.request("workspace/executeCommand", simulations[1].clone());
    assert_eq!((&trace["verdict"], &trace["steps"][2]["label"]), (&json!("passed"), &json!("fill(2)")));
    assert_eq!(trace["steps"][2]["state"][0], json!({"name": "level", "value": "2", "changed": true}));
    let shown = client.received.iter().find(|message| message["method"] == "window/showMessage").unwrap();
    assert!(shown["params"]["message"].as_str().unwrap().contains("fill(2)  level = 2"), "{shown}");

    assert_eq!(client.command("setspec.simulate", "a.sets", Some("Tank"))["steps"][1]["label"], "unlock");
}

fn simulate(machine: &str) -> crate::terminal::Output {
    Folder::with(&[("a.sets", machine)]).run(&["simulate", "a.sets", "--timeout", "100"])
}

#[test]
fn a_short_run_fails_where_an_invariant_has_no_value() {
    let output = simulate("machine M var S: Set(Int) invariant low: min(S) >= 0 init: S = {1} op clear: S' = {} end");
    assert!(output.status == 1 && output.stdout.contains("`clear`, breaks the invariant `low`"), "{output:?}");
}

#[test]
fn a_short_run_has_constants_that_leave_room() {
    let output = simulate("machine M const size: Nat var n: Int init: n = 0 op up: n < size & n' = n + 1 end");
    assert!(output.status == 0 && output.stdout.contains("5  up    n = 5"), "{output:?}");
}

#[test]
fn a_scenario_with_errors_is_not_replaced_by_a_run_that_passes() {
    let output = simulate("machine M var n: Int init: n = 0 op up: n' = n + 1 simulate s: do upp end");
    assert!(output.status == 2 && !output.stdout.contains("Passed"), "{output:?}");
}
