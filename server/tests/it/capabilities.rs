//! Clients that understand less than VS Code, or more than the protocol names.

use serde_json::{Value, json};

use crate::client::Client;
use crate::fixtures::COUNTER;

/// With the server's capabilities.
fn declaring(capabilities: Value) -> (Client, Value) {
    let mut client = Client::spawn();
    let mut answer = client.request("initialize", json!({"capabilities": capabilities}));
    client.notify("initialized", json!({}));
    (client, answer["capabilities"].take())
}

fn hover_on_refuted(client: &mut Client) -> Value {
    client.open("a.sets", COUNTER);
    client.wait_for(|own| own["params"]["diagnostics"][0]["code"] == "refuted");
    client.request("textDocument/hover", client.at("a.sets", "add"))["contents"].take()
}

#[test]
fn a_client_that_declares_nothing_gets_the_plainest_forms() {
    let (mut client, offered) = declaring(json!({}));
    assert_eq!([&offered["renameProvider"], &offered["codeActionProvider"]], [true, true]);
    let hover = hover_on_refuted(&mut client);
    let text = hover["value"].as_str().unwrap();
    assert_eq!(hover["kind"], "plaintext");
    assert!(text.starts_with("✗ add can break bounded: n <= 3 is false") && !text.contains(['*', '`', '|']), "{text}");
    assert!(text.contains("\nbefore  3") && text.contains("\nafter   4"), "{text}");
    assert!(client.diagnostics("a.sets")[0]["relatedInformation"].is_null());
    let symbols = client.request("textDocument/documentSymbol", client.document("a.sets"));
    let add = symbols.as_array().unwrap().iter().find(|own| own["name"] == "add").unwrap();
    assert_eq!(add["containerName"], "Counter");
    assert_eq!(add["location"]["range"], client.range("a.sets", "add"));

    client.open("b.sets", "lemma a(size: Int): card({sise}) = 1");
    let help = client.request("textDocument/signatureHelp", client.at("b.sets", "{sise"));
    assert_eq!(help["signatures"][0]["parameters"], json!([{"label": "S"}]));
    let mut params = client.document("b.sets");
    (params["range"], params["context"]) = (client.range("b.sets", "sise"), json!({"diagnostics": []}));
    let command = client.request("textDocument/codeAction", params)[0].take();
    client.request("workspace/executeCommand", command);
    let asked = client.received.iter().find(|own| own["method"] == "workspace/applyEdit").unwrap();
    assert_eq!(asked["params"]["edit"]["changes"][client.uri("b.sets")][0]["newText"], "size");
}

#[test]
fn without_views_a_table_is_aligned_text() {
    let (mut client, _) = declaring(json!({"textDocument": {"hover": {"contentFormat": ["markdown"]}}}));
    let hover = hover_on_refuted(&mut client);
    let text = hover["value"].as_str().unwrap();
    assert!(text.contains("\n\n```text\n        n") && text.contains("\nafter   4") && !text.contains('|'), "{text}");
}

#[test]
fn unknown_values_of_open_enumerations_are_accepted() {
    let (mut client, _) = declaring(json!({"textDocument": {
        "foldingRange": {"foldingRangeKind": {"valueSet": ["comment", "pragma"]}, "rangeLimit": 1},
        "hover": {"contentFormat": ["asciidoc", "markdown", "plaintext"]},
    }}));
    assert_eq!(hover_on_refuted(&mut client)["kind"], "markdown");
    client.open("b.sets", "lemma a:\n true\nlemma b:\n true\n");
    assert_eq!(client.request("textDocument/foldingRange", client.document("b.sets")).as_array().unwrap().len(), 1);
}

#[test]
fn an_unknown_optional_request_is_refused() {
    assert_eq!(Client::start().try_request("$/anything", json!({})).unwrap_err()["code"], -32601);
}
