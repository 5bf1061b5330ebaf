//! What an edit, a long document or a faulty client leaves undisturbed.

use serde_json::json;

use crate::client::{Client, result};
use crate::fixtures::hard_lemma;

#[test]
fn an_edit_cancels_only_the_proofs_whose_question_it_changes() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 10_000}));
    client.open("a.sets", &format!("lemma easy: true\n{}", hard_lemma("hard")));
    assert_eq!(result(&client.state("a.sets"), "hard")["status"], "running");
    client.replace("a.sets", "lemma easy: true", "// A comment\nlemma new: false\nlemma other: false");
    let state = client.state("a.sets");
    assert_eq!([&result(&state, "new")["status"], &result(&state, "hard")["status"]], ["stale", "running"]);
    client.replace("a.sets", "lemma hard(", "lemma hard(more: 1..2, ");
    assert_eq!(result(&client.settled("a.sets"), "hard")["status"], "stale");
}

#[test]
fn a_proof_that_outlives_an_edit_ends_at_its_own_result() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 1}));
    client.open("a.sets", &hard_lemma("hard"));
    client.state("a.sets");
    client.replace("a.sets", "lemma hard", "lemma first(n: Int): n < 0\nlemma hard");
    let state = client.settled("a.sets");
    assert_eq!(
        (&result(&state, "first")["status"], &result(&state, "hard")["timedOut"]),
        (&json!("stale"), &json!(true))
    );
}

#[test]
fn a_comment_right_after_opening_or_saving_does_not_call_off_the_proofs() {
    let mut client = Client::start();
    for round in 1..=20 {
        client.open("a.sets", &format!("lemma a(n: Int): n < n + {round}"));
        client.replace("a.sets", "lemma", "// Opened\nlemma");
        assert_eq!(client.settled("a.sets")["summary"], "1 proved");
        client.replace("a.sets", "n + ", "n - ");
        client.save("a.sets");
        client.replace("a.sets", "Opened", "Saved");
        assert_eq!(client.settled("a.sets")["summary"], "1 refuted");
    }
}

#[test]
fn a_malformed_edit_is_reported_and_leaves_no_verdict_until_the_text_is_known() {
    let mut client = Client::start();
    client.open("a.sets", "lemma a: true");
    client.open("b.sets", "use \"a.sets\"\nlemma b: true");
    assert_eq!(client.settled("a.sets")["tone"], "good");
    let range = json!({"start": {"line": 0, "character": -1}, "end": {"line": 0}});
    client.change("a.sets", json!({"range": range, "text": "false"}), "lemma a: false".to_owned());
    assert_eq!(client.wait_for(|own| own["method"] == "window/showMessage")["params"]["type"], 1);
    assert_eq!([&client.state("a.sets")["summary"], &client.state("b.sets")["errors"]], [&json!("1 error"), &json!(1)]);
    client.save("a.sets");
    assert_eq!(client.settled("a.sets")["summary"], "1 refuted");
}

#[test]
fn a_long_document_is_not_read_at_every_edit() {
    let mut client = Client::start_with(json!({"views": true, "prove": "onDemand"}));
    let lemmas: String = (0..10_000).map(|n| format!("lemma a{n}(k: Int): k + {n} > k - 1\n")).collect();
    client.open("long.sets", &format!("// v0\n{lemmas}"));
    for round in 0..30 {
        client.replace("long.sets", &format!("v{round}"), &format!("v{}", round + 1));
        let params = client.document("long.sets");
        let request = json!({"jsonrpc": "2.0", "id": format!("r{round}"), "method": "textDocument/foldingRange", "params": params});
        client.send_body(&request.to_string());
    }
    assert!(client.wait_for(|own| own["id"] == "r29")["result"].is_array());
    assert_eq!(client.state("long.sets")["version"], 31);
    let published = client.received.iter().filter(|own| own["method"] == "textDocument/publishDiagnostics");
    assert!(published.count() < 30);
}

#[test]
fn workspace_symbols_follow_the_files_on_disk() {
    let mut client = Client::start();
    for name in ["first", "other"] {
        client.write("a.sets", format!("lemma {name}: true"));
        let symbols = client.request("workspace/symbol", json!({"query": ""}));
        assert_eq!(Vec::from_iter(symbols.as_array().unwrap().iter().map(|own| &own["name"])), [name]);
    }
}

#[cfg(unix)]
#[test]
fn rename_edits_a_file_once_however_it_is_linked() {
    let mut client = Client::start();
    client.write("base.sets", "def one == 1");
    std::os::unix::fs::symlink(client.path("base.sets"), client.path("alias.sets")).unwrap();
    client.write("b.sets", "use \"alias.sets\"\nlemma b: one = 1");
    client.open("a.sets", "use \"base.sets\"\nlemma a: one = 1");
    let mut params = client.at("a.sets", "one");
    params["newName"] = json!("unit");
    let changes = client.request("textDocument/rename", params)["changes"].take();
    let mut files: Vec<_> = changes.as_object().unwrap().keys().cloned().collect();
    files.sort();
    assert_eq!(files, ["a.sets", "b.sets", "base.sets"].map(|file| client.uri(file)));
}
