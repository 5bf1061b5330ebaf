//! When the language server proves, and what it shows meanwhile.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::{COUNTER, hard_lemma, sample};
use crate::terminal::report;

fn titles(client: &mut Client, file: &str, name: &str) -> Vec<Value> {
    let commands = client.lenses(file).into_iter().map(|mut lens| lens["command"].take());
    commands.filter(|command| command["arguments"][0]["name"] == name).map(|command| command["title"].clone()).collect()
}

#[test]
fn tightening_an_invariant_and_saving_shows_the_operation_that_breaks_it() {
    let (mut client, file) = (Client::start(), "lift.sets");
    client.open(file, &sample(file));
    assert_eq!(client.settled(file)["status"], "proved");
    assert_eq!(client.diagnostics(file), [] as [Value; 0]);

    client.replace(file, "floor <= next", "floor < next");
    let state = client.state(file);
    assert_eq!((&state["status"], &state["busy"]), (&json!("stale"), &json!(false)));
    assert_eq!(titles(&mut client, file, "Lift.pass_floor"), ["Prove"]);

    client.save(file);
    assert_eq!(client.settled(file)["counts"]["refuted"], 1);
    let [diagnostic] = &client.diagnostics(file)[..] else { panic!("expected one diagnostic") };
    assert_eq!(diagnostic["range"]["end"], client.range(file, "op pass_floor")["end"]);
    assert_eq!(diagnostic["relatedInformation"][0]["location"]["range"], client.range(file, "up_towards_next"));
    assert!(
        diagnostic["message"].as_str().unwrap().starts_with("`pass_floor` can break the invariant `up_towards_next`.")
    );
    assert!(
        titles(&mut client, file, "Lift.pass_floor")[0].as_str().unwrap().ends_with("proved; breaks up_towards_next")
    );
    let hover = client.hover(file, "op $0pass_floor");
    for name in ["lo", "hi", "floor", "next", "door", "cabin", "direction", "requests"] {
        assert!(hover.contains(&format!("| `{name}` |")), "{hover}");
    }
}

#[test]
fn the_editor_and_the_terminal_agree() {
    let (mut client, file) = (Client::start(), "lift_too_strict.sets");
    client.open(file, &sample(file));
    let (state, report) = (client.settled(file), report(&sample(file), &[]));
    let brief = |of: &Value, verdict: &str| {
        of["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| json!([own["name"], own[verdict], own["values"]]))
            .collect::<Value>()
    };
    assert_eq!(brief(&state, "status"), brief(&report, "verdict"));
}

#[test]
fn a_client_without_views_gets_the_values_in_the_diagnostic() {
    let mut client = Client::start_with(json!({"timeout": 100}));
    client.open("a.sets", COUNTER);
    let published = client.wait_for(|message| message["params"]["diagnostics"][0].is_object());
    let message = &published["params"]["diagnostics"][0]["message"];
    assert_eq!(message, "`add` can break the invariant `bounded`.\nn = 3, steps = 0, n' = 4");
    assert!(client.received.iter().all(|message| message["method"] != "setspec/state"));
}

#[test]
fn the_table_has_a_cell_for_each_operation_and_invariant() {
    let mut client = Client::start();
    client.open("a.sets", COUNTER);
    let state = client.settled("a.sets");
    let table = &state["machines"][0];
    assert_eq!(table["invariants"][1]["location"]["range"], client.range("a.sets", "bounded"));
    let row = |row: &Value| {
        let cells =
            row["cells"].as_array().unwrap().iter().map(|cell| &state["results"][cell.as_u64().unwrap() as usize]);
        json!([row["name"], cells.map(|result| result["status"].clone()).collect::<Value>()])
    };
    assert_eq!(
        table["operations"].as_array().unwrap().iter().map(row).collect::<Value>(),
        json!([["init", ["proved", "proved"]], ["add", ["proved", "refuted"]], ["reset", ["proved", "proved"]]])
    );
}

#[test]
fn proofs_can_run_as_the_author_types_or_only_on_demand() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 100, "prove": "onDemand"}));
    client.open("a.sets", "lemma a: 1 < 2\nlemma b: 2 < 3");
    client.save("a.sets");
    assert_eq!(client.settled("a.sets")["summary"], "2 stale");
    client.command("setspec.prove", "a.sets", Some("b"));
    assert_eq!(client.settled("a.sets")["summary"], "1 proved, 1 stale");

    client.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"setspec": {"prove": "onType", "timeout": -1}}}),
    );
    client.replace("a.sets", "1 < 2", "3 < 2");
    assert_eq!(client.settled("a.sets")["summary"], "1 proved, 1 refuted");
}

#[test]
fn hard_lemmas_hold_up_neither_other_proofs_nor_requests() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 1000}));
    let cores = std::thread::available_parallelism().unwrap().get();
    client.open("hard.sets", &(0..=cores).map(|n| hard_lemma(&format!("hard{n}"))).collect::<String>());
    client.state("hard.sets");
    client.open("a.sets", COUNTER);
    assert_eq!(
        client.state_when("a.sets", |state| state["counts"]["running"].is_null())["summary"],
        "5 proved, 1 refuted"
    );
    assert_eq!(client.state("hard.sets")["status"], "running");
    assert_eq!(titles(&mut client, "hard.sets", "hard0"), ["Prove: … running", "Cancel"]);
    assert!(client.hover("hard.sets", "hard0").contains("Running"));
}

#[test]
fn a_cancelled_proof_is_unknown_and_runs_again_on_save() {
    let mut client = Client::start();
    client.open("a.sets", &hard_lemma("hard"));
    client.request("workspace/executeCommand", json!({"command": "setspec.cancel"}));
    let state = client.state("a.sets");
    assert_eq!((&state["busy"], &state["status"]), (&json!(false), &json!("unknown")));
    assert_eq!(result(&state, "hard")["reason"], "it was cancelled");
    client.save("a.sets");
    assert_eq!(client.state("a.sets")["status"], "running");
}

#[test]
fn a_time_out_is_not_a_success_and_can_be_given_longer() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 0.05}));
    client.open("a.sets", &hard_lemma("hard"));
    let state = client.settled("a.sets");
    assert_eq!((&state["items"][0]["tone"], &result(&state, "hard")["timedOut"]), (&json!("unknown"), &json!(true)));
    assert_eq!(titles(&mut client, "a.sets", "hard"), ["Prove: ? unknown", "Prove for longer"]);
    assert_eq!(client.diagnostics("a.sets")[0]["code"], "unknown");

    client.save("a.sets");
    assert_eq!(client.state("a.sets")["status"], "unknown", "a save does not spend the same time again");
    client.command("setspec.proveLonger", "a.sets", Some("hard"));
    assert!(result(&client.settled("a.sets"), "hard")["seconds"].as_f64().unwrap() >= 0.5);
}

#[test]
fn warnings_come_after_the_verdicts_and_follow_the_text() {
    let mut client = Client::start();
    client.open("a.sets", "lemma vacuous(x: Int): x < 0 & x > 0 => x = 7");
    assert_eq!(client.settled("a.sets")["status"], "proved");
    client.replace("a.sets", "lemma", "\n\nlemma");
    let diagnostics = client.diagnostics("a.sets");
    assert_eq!(
        (&diagnostics[0]["severity"], &diagnostics[0]["range"]),
        (&json!(2), &client.range("a.sets", "vacuous"))
    );
    client.replace("a.sets", "x < 0", "x < 9");
    assert_eq!(client.diagnostics("a.sets"), [] as [Value; 0]);
}

#[test]
fn setlog_goals_get_verdicts_hovers_and_lenses() {
    let mut client = Client::start();
    client.open("a.slog", "?- un({1}, {2}, S).\n?- X in {}.\n");
    let state = client.settled("a.slog");
    assert_eq!((&state["summary"], &state["tone"]), (&json!("1 found, 1 none"), &json!("good")));
    assert_eq!(client.diagnostics("a.slog"), [] as [Value; 0]);
    assert!(client.hover("a.slog", "?-").replace(' ', "").contains("`S={1,2}`"));
    assert_eq!(client.lenses("a.slog")[1]["command"]["title"], "Next");

    client.open_as("untitled:Untitled-1", "setlog", "?- 1 in {1}.");
    assert_eq!(client.settled("untitled:Untitled-1")["summary"], "1 found");
}

#[test]
fn the_prove_command_reads_used_files_again() {
    let mut client = Client::start();
    client.write("lib.sets", "def limit == 2");
    client.open("a.sets", "use \"lib.sets\" lemma l: limit = 2");
    assert_eq!(client.settled("a.sets")["status"], "proved");
    client.write("lib.sets", "def limit == 3");
    client.command("setspec.prove", "a.sets", None);
    assert_eq!(client.settled("a.sets")["status"], "refuted");
}

#[test]
fn a_machine_is_not_good_while_an_invariant_uses_a_name_with_errors() {
    let mut client = Client::start();
    client.open("a.sets", "def ok(v: Int) == v <= limt machine M var x: Nat invariant safe: ok(x) init: x = 0 end");
    let state = client.settled("a.sets");
    assert_eq!(result(&state, "M.safe")["reason"], "it uses `ok`, which has errors");
    assert_eq!((&state["items"][0]["name"], &state["items"][0]["tone"]), (&json!("M"), &json!("unknown")));
}
