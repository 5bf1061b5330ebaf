//! The language server under careless clients and hasty authors.

use serde_json::{Value, json};

use crate::client::Client;
use crate::fixtures::{COUNTER, hard_lemma, sample};

fn error_code(client: &mut Client) -> Value {
    client.wait_for(|message| !message["error"].is_null())["error"]["code"].clone()
}

#[test]
fn malformed_messages_are_refused_and_the_next_is_served() {
    let mut client = Client::start();
    for (body, code) in [("{not json", -32700), ("", -32700), ("[1]", -32600), (r#"{"id": 7, "method": 7}"#, -32600)] {
        client.send_body(body);
        assert_eq!(error_code(&mut client), code, "{body}");
    }
    client.send_body(&"[".repeat(100_000));
    assert_eq!(error_code(&mut client), -32700);
    // A length that is too short leaves the rest of its body in front of the next header.
    client.send_raw(b"noise\r\n\r\nContent-Length: many\r\n\r\nContent-Length: 3\r\n\r\n{\"a\": \xFF}");
    assert_eq!(error_code(&mut client), -32700);
    client.notify("textDocument/didOpen", json!({"textDocument": 3}));
    assert_eq!(client.try_request("textDocument/hover", json!({})).unwrap_err()["code"], -32602);
    assert_eq!(client.try_request("no/such", json!({})).unwrap_err()["code"], -32601);
    assert!(
        client.try_request("workspace/executeCommand", json!({"command": "setspec.prove", "arguments": [1]})).is_err()
    );
    client.open("a.sets", COUNTER);
    assert_eq!(client.settled("a.sets")["summary"], "5 proved, 1 refuted");
}

#[test]
fn messages_out_of_order_do_no_harm() {
    let mut client = Client::spawn();
    client.open("a.sets", COUNTER);
    assert_eq!(client.try_request("textDocument/codeLens", client.document("a.sets")).unwrap_err()["code"], -32002);
    client.request("initialize", json!({"capabilities": {}, "initializationOptions": {"views": true}}));
    assert!(client.try_request("initialize", json!({"capabilities": {}})).is_err());
    client.replace("a.sets", "n + 1", "n");
    client.save("a.sets");
    assert_eq!((client.state("a.sets"), client.hover("a.sets", "add")), (Value::Null, String::new()));
    client.close("a.sets");
    client.open("a.sets", "lemma a: false");
    client.open("a.sets", "lemma a: true");
    assert_eq!(client.settled("a.sets")["summary"], "1 proved");
}

#[test]
fn edits_outside_the_text_are_clamped() {
    let mut client = Client::start();
    client.open("a.sets", "lemma a: 1 < 2");
    let at = |line: u32, character: u32| json!({"line": line, "character": character});
    for (start, end, text) in
        [(at(0, 99), at(0, 999), " &"), (at(9, 9), at(u32::MAX, 0), " 3 = 4"), (at(0, 7), at(0, 6), "b")]
    {
        client.change("a.sets", json!({"range": {"start": start, "end": end}, "text": text}), String::new());
    }
    client.command("setspec.prove", "a.sets", None);
    let state = client.settled("a.sets");
    assert_eq!((&state["results"][0]["name"], &state["status"]), (&json!("b"), &json!("refuted")));
    let far = json!({"textDocument": {"uri": client.uri("a.sets")}, "position": at(u32::MAX, u32::MAX)});
    assert!(client.try_request("textDocument/hover", far).is_ok());
}

#[test]
fn an_edit_with_half_a_surrogate_pair_is_not_lost() {
    let mut client = Client::start();
    client.open("a.sets", "lemma a: true");
    let change =
        json!({"textDocument": {"uri": client.uri("a.sets"), "version": 2}, "contentChanges": [{"text": "TEXT"}]});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": change}).to_string();
    client.send_body(&message.replace("TEXT", r"/* \\ud835 \ud835 \ud835\udd3d */ lemma b: true"));
    assert_eq!(client.state("a.sets")["items"][0]["range"]["start"], json!({"line": 0, "character": 24}));
}

#[test]
fn unsaved_and_deleted_documents_are_proved_and_a_closed_one_is_cleared() {
    let mut client = Client::start();
    client.open_as("untitled:Untitled-1", "setspec", "use \"x.sets\"\nlemma a: true");
    assert_eq!(client.settled("untitled:Untitled-1")["summary"], "1 proved, 1 error");
    client.open("gone/a.sets", "lemma a: false");
    assert_eq!(client.settled("gone/a.sets")["summary"], "1 refuted");
    client.close("gone/a.sets");
    assert_eq!(client.diagnostics("gone/a.sets"), [] as [Value; 0]);
}

#[test]
fn a_cycle_of_imports_is_an_error_in_each_file_until_it_is_broken() {
    let mut client = Client::start();
    client.open("a.sets", "use \"b.sets\"\ndef one == 1\nlemma a: one = 1");
    client.open("b.sets", "use \"a.sets\"\ndef two == 2");
    assert!(client.settled("a.sets")["errors"] != 0 && client.settled("b.sets")["errors"] != 0);
    client.replace("b.sets", "use \"a.sets\"", "");
    client.save("b.sets");
    assert_eq!(client.settled("a.sets")["summary"], "1 proved");
}

#[test]
fn exit_in_mid_proof_ends_the_process() {
    let mut client = Client::start_with(json!({"timeout": 10_000}));
    client.open("a.sets", &hard_lemma("hard"));
    client.request("shutdown", Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_status().code(), Some(0));
}

#[test]
fn the_server_does_not_outlive_its_editor() {
    let mut client = Client::start_with(json!({"timeout": 10_000}));
    client.open("a.sets", &hard_lemma("hard"));
    assert_eq!(client.state("a.sets")["status"], "running");
    client.close_input();
    assert_eq!(client.exit_status().code(), Some(1));
}

#[test]
fn a_burst_of_saves_leaves_bounded_work() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 10_000}));
    client.open("a.sets", &format!("lemma n0: true\n{}", hard_lemma("hard")));
    for round in 0..20 {
        client.replace("a.sets", &format!("n{round}:"), &format!("n{}:", round + 1));
        (0..5).for_each(|_| client.save("a.sets"));
    }
    client.state("a.sets");
    let cores = std::thread::available_parallelism().unwrap().get();
    assert!(client.process_figure("Threads:").is_none_or(|threads| threads <= 3 * cores + 6));
    // It would wait for ever behind proofs that were left running.
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"setspec": {"timeout": 0.3}}}));
    client.replace("a.sets", "n20:", "last:");
    client.save("a.sets");
    assert_eq!(client.settled("a.sets")["counts"]["unknown"], 1);
}

/// All that the author sees, without what may differ between two runs.
fn everything(client: &mut Client, file: &str) -> String {
    let mut state = client.settled(file);
    state["version"].take();
    state["results"].as_array_mut().unwrap().iter_mut().for_each(|result| drop(result["seconds"].take()));
    let seen = json!([state, client.diagnostics(file), client.lenses(file), client.hover(file, "op $0stop")]);
    format!("{seen:#}").replace(&client.uri(file), "URI")
}

#[test]
fn after_a_thousand_quick_edits_the_state_is_that_of_a_fresh_start() {
    let (mut client, file) = (Client::start(), "lift.sets");
    client.open(file, &sample(file));
    let mut memory = Vec::new();
    for round in 0..250 {
        let (old, new) = (format!("floor + {} else", round + 1), format!("floor + {} else", round + 2));
        client.replace(file, &old, &new);
        client.replace(file, "op stop:", "op stop: ((");
        client.replace(file, "machine Lift", "\nmachine Lift");
        client.replace(file, "op stop: ((", "op stop:");
        if round % 3 == 0 {
            client.save(file);
        }
        if round % 10 == 9 {
            assert_eq!(client.state(file)["version"], 4 * round + 5);
            memory.extend(client.process_figure("VmRSS:"));
        }
    }
    let mut fresh = Client::start();
    fresh.open(file, client.text(file));
    assert_eq!(everything(&mut client, file), everything(&mut fresh, file));
    if let (Some(early), Some(last)) = (memory.get(7), memory.last()) {
        assert!(*last < early + 30_000, "memory in kB: {memory:?}");
    }
}
