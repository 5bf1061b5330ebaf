//! The simulator's requests, as a panel sends them.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::{COUNTER, hard_lemma, sample};

struct Panel {
    client: Client,
    file: &'static str,
    view: Value,
}

impl Panel {
    fn on(file: &'static str, text: &str, name: Option<&str>) -> Self {
        let mut client = Client::start_with(json!({"views": true, "timeout": 100, "prove": "onDemand"}));
        client.open(file, text);
        let view = client.request("setspec/simulator/open", json!({"uri": client.uri(file), "name": name}));
        Self { client, file, view }
    }

    fn lift() -> Self {
        let mut panel = Self::on("a.sets", &sample("lift.sets"), None);
        panel.act(json!({"kind": "constants", "values": {"lo": "0", "hi": "8"}}));
        panel
    }

    fn act(&mut self, action: Value) -> &mut Self {
        self.view =
            self.client.request("setspec/simulator/act", json!({"session": self.view["session"], "action": action}));
        self
    }

    fn step(&mut self, operation: &str, arguments: &[&str]) -> &mut Self {
        self.act(json!({"kind": "step", "operation": operation, "arguments": arguments}))
    }

    fn edit(&mut self, old: &str, new: &str) -> &mut Self {
        self.client.replace(self.file, old, new);
        self.act(json!({"kind": "replay"}))
    }

    fn named(&self, list: &str, name: &str) -> &Value {
        self.view[list].as_array().unwrap().iter().find(|own| own["name"] == name).unwrap()
    }

    fn value(&self, variable: &str) -> &str {
        self.named("state", variable)["value"].as_str().unwrap()
    }

    fn trace(&self) -> Vec<&str> {
        self.view["trace"].as_array().unwrap().iter().map(|entry| entry["label"].as_str().unwrap()).collect()
    }

    fn notice(&self) -> String {
        let notice = &self.view["notice"];
        [&notice["text"], &notice["formula"]["text"]]
            .iter()
            .filter_map(|part| part.as_str())
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn try_save(&mut self, name: &str) -> Result<Value, Value> {
        self.client.try_request("setspec/simulator/scenario", json!({"session": self.view["session"], "name": name}))
    }

    /// Inserts the scenario, sees it pass, and gives its text.
    fn save(&mut self, name: &str) -> String {
        let saved = self.try_save(name).unwrap();
        let text = saved["text"].as_str().unwrap();
        let old = self.client.text(self.file);
        let new = [&old[..old.rfind("end").unwrap()], text, &old[old.rfind("end").unwrap()..]].concat();
        let range = json!({"start": saved["position"], "end": saved["position"]});
        self.client.change(self.file, json!({"range": range, "text": text}), new);
        self.client.command("setspec.prove", self.file, saved["name"].as_str());
        assert_eq!(result(&self.client.settled(self.file), saved["name"].as_str().unwrap())["status"], "passed");
        text.to_owned()
    }
}

#[test]
fn operations_are_offered_or_blocked_by_a_conjunct() {
    let mut panel = Panel::lift();
    assert_eq!(panel.named("operations", "request")["suggestions"], json!([["0"], ["1"], ["2"], ["3"], ["4"]]));
    assert_eq!(panel.named("operations", "choose_next")["blocker"]["text"], "(go_up or above = {} & go_down)");
    let blocker = &panel.named("operations", "stop")["blocker"];
    assert_eq!(blocker["text"], "cabin = moving");
    assert_eq!(blocker["location"]["range"]["start"], panel.client.at("a.sets", "op stop: $0")["position"]);

    panel.step("request", &["hi - 1"]);
    assert_eq!(panel.named("state", "requests"), &json!({"name": "requests", "value": "{7}", "changed": true}));
    assert_eq!(panel.named("state", "floor")["changed"], false);
}

#[test]
fn a_step_that_cannot_be_taken_changes_only_the_notice() {
    let mut panel = Panel::lift();
    assert_eq!(panel.step("request", &["9"]).notice(), "request(9) cannot happen: it needs f: lo..hi");
    assert!(panel.step("request", &["open"]).notice().starts_with("f: "));
    assert!(panel.step("request", &["1", "2"]).notice().contains("more arguments"));
    assert!(panel.step("fly", &[]).notice().contains("no operation named fly"));
    assert!(panel.act(json!({"kind": "constants", "values": {"lo": "3", "hi": "3"}})).notice().contains("contradict"));
    assert!(panel.act(json!({"kind": "constants", "values": {"lo": "floor"}})).notice().contains("variable floor"));
    assert_eq!((panel.trace(), &panel.named("constants", "hi")["value"]), (vec!["init"], &json!("8")));
    assert_eq!(
        panel.act(json!({"kind": "go", "step": 99})).act(json!({"kind": "branch", "step": 99})).view["position"],
        0
    );
}

#[test]
fn open_constants_give_way_to_a_step() {
    let mut panel = Panel::on("a.sets", &sample("lift.sets"), None);
    panel.step("close_door", &[]).step("request", &["100000000000000000000"]);
    assert_eq!(panel.trace(), ["init", "close_door", "request(100000000000000000000)"]);
    assert_eq!(panel.named("constants", "hi")["value"], "100000000000000000000");
    assert_eq!(
        panel.view["numberLine"]["rows"][0],
        json!({"name": "lo..hi", "kind": "set", "spans": [{"from": 0.0, "to": 1.0}]})
    );
}

#[test]
fn going_back_keeps_the_old_steps_as_a_branch() {
    let mut panel = Panel::lift();
    panel
        .step("request", &["3"])
        .step("choose_next", &[])
        .act(json!({"kind": "go", "step": 0}))
        .step("close_door", &[]);
    assert_eq!(panel.view["trace"][1], json!({"step": 1, "label": "close_door", "branch": 2, "branches": 2}));
    assert_eq!(panel.act(json!({"kind": "branch", "step": 1})).trace(), ["init", "request(3)", "choose_next"]);
    assert_eq!(panel.act(json!({"kind": "restart"})).trace(), ["init"]);
    assert_eq!(panel.named("constants", "hi")["chosen"], "8");
}

const COIN: &str = "machine Coin\n  var side, throws: Int\n  init: side = 0 & throws = 0\n  \
    op throw: side' in {1, 2} & throws' = throws + 1\nend\n";

#[test]
fn each_outcome_comes_once_and_survives_a_replay() {
    let mut panel = Panel::on("a.sets", COIN, None);
    assert_eq!(panel.step("throw", &[]).value("side"), "1");
    assert_eq!(panel.act(json!({"kind": "another"})).value("side"), "2");
    assert_eq!(panel.view["hasAnother"], false);
    assert_eq!(panel.edit("throws + 1", "throws + 1 + 0").value("side"), "2");
    assert_eq!(panel.edit("throws + 1 + 0", "throws + 5").value("throws"), "5");
}

#[test]
fn an_edit_cuts_the_trace_short_until_it_is_mended() {
    let mut panel = Panel::on("a.sets", COUNTER, None);
    panel.step("add", &[]).step("add", &[]).step("reset", &[]);
    assert_eq!(panel.edit("op add:", "op add: n < 1 &").notice(), "Step 2, add, cannot happen: it needs n < 1");
    assert_eq!(panel.trace(), ["init", "add"]);
    assert!(panel.edit("n < 1", "n <").notice().contains("has errors"));
    assert!(panel.try_save("late").is_err());
    assert_eq!(panel.edit("n < &", "n < 2 &").trace(), ["init", "add", "add", "reset"]);
    assert_eq!(panel.notice(), "");
}

#[test]
fn a_replay_follows_values_of_a_reordered_enumeration() {
    let text =
        "enum Light = {red, green}\nmachine M var light: Light init: light = red op set(l: Light): light' = l end";
    let mut panel = Panel::on("a.sets", text, None);
    assert_eq!(panel.step("set", &["green"]).edit("{red, green}", "{amber, red, green}").value("light"), "green");
}

#[test]
fn a_broken_invariant_and_a_deadlock_are_shown() {
    let mut panel =
        Panel::on("a.sets", &COUNTER.replace("op add:", "op add: n < 4 &").replace("reset:", "reset: n < 0 &"), None);
    panel.act(json!({"kind": "walk", "steps": 10}));
    assert_eq!(panel.notice(), "The invariant bounded is broken after 4 steps. Never happened: reset.");
    assert_eq!(panel.named("invariants", "bounded")["truth"], "broken");
    assert_eq!(panel.named("invariants", "natural")["truth"], "holds");
    assert_eq!(panel.edit("n <= 3", "n <= 4").notice(), "Deadlock: no operation can happen.");
}

#[test]
fn a_saved_scenario_passes() {
    let mut panel = Panel::lift();
    panel.step("request", &["2"]).step("choose_next", &[]);
    let expected = "\n  simulate up_two:\n    with lo = 0 & hi = 8\n    do request(2)\n    do choose_next\n    \
        expect floor = 0 & next = 2 & door = open & cabin = halted & direction = up & requests = {2}\n";
    assert_eq!(panel.save("up_two"), expected);
    assert!(panel.save("up_two").contains("simulate up_two_2:"));
    assert!(panel.try_save("a: do stop").is_err() && panel.try_save("end").is_err());
}

#[test]
fn a_saved_scenario_expects_only_what_every_run_gives() {
    let mut panel = Panel::on("a.sets", &format!("// 𝔽\n{COIN}").replace('\n', "\r\n"), None);
    assert!(panel.step("throw", &[]).save("once").ends_with("do throw\r\n    expect throws = 1\r\n"));

    let text = "given Book\nmachine M\n var out: Set(Book)\n init: out = {}\n op lend(b: Book): b notin out & out' = out \\/ {b}\nend";
    let mut panel = Panel::on("a.sets", text, None);
    let saved = panel.step("lend", &["Book3"]).save("one");
    assert!(saved.ends_with("with card(Book) = 3\n    do lend(_)\n    expect card(out) = 1\n"), "{saved}");
}

#[test]
fn a_scenario_opens_where_it_fails_and_follows_edits() {
    let text = COUNTER.replace("end\n", "  simulate two: from n = 1 & steps = 0 do add expect n = 3\nend\n");
    let mut panel = Panel::on("a.sets", &text, Some("Counter.two"));
    assert_eq!((panel.trace(), panel.value("n")), (vec!["from", "add"], "2"));
    assert_eq!(panel.notice(), "Counter.two failed. A run breaks the expect after step 1: n = 3");
    assert!(panel.edit("expect n = 3", "expect n = 2").notice().starts_with("Counter.two passed"));
}

#[test]
fn a_reached_counterexample_has_a_lens_that_opens_its_run() {
    let name = "Lift.pass_floor/up_towards_next";
    let panel = Panel::on("a.sets", &sample("lift_too_strict.sets"), Some(name));
    assert_eq!((panel.trace().len(), panel.trace()[5]), (6, "pass_floor"));
    assert_eq!(panel.named("invariants", "up_towards_next")["truth"], "broken");

    let mut client = Client::start();
    client.open("a.sets", COUNTER);
    let reach = json!({"reached": true, "steps": 4, "summary": "reached in 4 steps"});
    assert_eq!(result(&client.settled("a.sets"), "Counter.add/bounded")["reach"], reach);
    let lens =
        client.lenses("a.sets").into_iter().find(|lens| lens["command"]["title"] == "Reached in 4 steps").unwrap();
    assert_eq!(lens["command"]["arguments"][0]["name"], "Counter.add/bounded");
    assert!(
        client.hover("a.sets", "add:").contains("A run reaches this: 4 steps. [Show the run](command:setspec.simulate")
    );
    assert_eq!(client.command("setspec.simulate", "a.sets", Some("Counter.add/bounded"))["steps"][4]["label"], "add");
}

#[test]
fn a_b_machine_is_stepped_with_its_outputs_and_functions() {
    let text = "MACHINE Desk SETS GUEST VARIABLES room INVARIANT room : GUEST >+> 1..2 INITIALISATION room := {}
        OPERATIONS n <-- book(g) = PRE g : GUEST - dom(room) THEN
          ANY r WHERE r : (1..2) - ran(room) THEN room(g) := r || n := r END END END";
    let mut panel = Panel::on("a.mch", text, None);
    panel.step("book", &["GUEST2"]).act(json!({"kind": "another"}));
    assert_eq!(panel.named("outputs", "n")["value"], "2");
    assert_eq!(
        panel.named("state", "room")["entries"]["entries"],
        json!([{"key": "GUEST2", "value": "2", "changed": true}])
    );
    assert_eq!(panel.step("book", &[]).named("operations", "book")["status"], "disabled");
    assert_eq!(panel.view["canSave"], false);
}

#[test]
fn a_setlog_machine_is_stepped() {
    let text = "variables([S]).\ninvariant(small).\nsmall(S) :- subset(S, int(1, 3)).\ninitial(start).\nstart(S) :- S = {}.\n\
        operation(put).\nput(S, X, S_) :- X in int(1, 3) & X nin S & S_ = {X / S}.\n";
    let mut panel = Panel::on("a.slog", text, None);
    assert_eq!(panel.step("put", &["2"]).value("S"), "{2}");
    assert_eq!(panel.named("operations", "put")["suggestions"], json!([["1"], ["3"]]));
}

#[test]
fn a_session_outlives_its_closed_file() {
    let mut panel = Panel::on("a.sets", COUNTER, None);
    panel.client.close("a.sets");
    assert_eq!(panel.step("add", &[]).value("n"), "1");
}

#[test]
fn stop_ends_a_step_that_the_solver_is_stuck_on() {
    // The pigeons are the operation's parameters, and only `n = 1` makes the solver look for their places.
    let pigeons = hard_lemma("stuck").replacen("lemma", "op", 1).replacen("):\n", "): n = 1 & not (", 1);
    let text = format!("machine M var n: Int init: n = 0 op arm: n' = 1 {pigeons}) end");
    let mut panel = Panel::on("a.sets", &text, None);
    assert_eq!(panel.step("arm", &[]).named("operations", "stuck")["status"], "unknown");
    let params = json!({"session": panel.view["session"], "action": {"kind": "step", "operation": "stuck"}});
    let request = json!({"jsonrpc": "2.0", "id": "stuck", "method": "setspec/simulator/act", "params": params});
    panel.client.send_body(&request.to_string());
    panel.client.notify("setspec/simulator/stop", json!({"session": panel.view["session"]}));
    panel.view = panel.client.wait_for(|message| message["id"] == "stuck")["result"].take();
    assert_eq!(panel.notice(), "Whether stuck can happen is unknown: it was cancelled.");
}

#[test]
fn a_closed_session_and_a_file_without_a_machine_are_refused() {
    let mut panel = Panel::on("a.sets", COUNTER, None);
    panel.client.notify("setspec/simulator/close", json!({"session": panel.view["session"]}));
    assert_eq!(panel.try_save("late").unwrap_err()["message"], "This simulation has ended.");
    panel.client.open("b.sets", "lemma one: 1 = 1");
    let refusal = panel.client.try_request("setspec/simulator/open", json!({"uri": panel.client.uri("b.sets")}));
    assert_eq!(refusal.unwrap_err()["message"], "This file has no machine to simulate.");
}

#[test]
fn open_constants_give_way_even_where_the_first_state_depends_on_them() {
    let text = "machine M const size: Nat var left: Int init: left = size op sell(n: 1..left): left' = left - n end";
    let mut panel = Panel::on("a.sets", text, None);
    assert_eq!(panel.step("sell", &["40"]).trace(), ["init", "sell(40)"]);
    assert_eq!(panel.value("left"), "0");
}

#[test]
fn a_step_that_is_ill_defined_says_where() {
    let mut panel = Panel::on("a.sets", "machine M var x: Int init: x = 0 op share: x' = 10 / x end", None);
    let notice = panel.step("share", &[]).notice();
    assert!(notice.starts_with("share is ill defined here") && notice.ends_with("10 / x"), "{notice}");
}
