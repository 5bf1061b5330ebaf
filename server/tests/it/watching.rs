//! The server notices by itself when a file that it has read changes. These clients watch no files.

use serde_json::json;
use tempfile::TempDir;

use crate::client::Client;

fn becomes(client: &mut Client, file: &str, status: &str) {
    client.state_when(file, |state| state["status"] == status && state["busy"] == false);
}

#[test]
fn a_file_outside_the_workspace_with_any_ending_is_watched() {
    let (mut client, elsewhere) = (Client::start(), TempDir::new().unwrap());
    let library = elsewhere.path().join("limits.txt");
    std::fs::write(&library, "limit(2).").unwrap();
    let name = elsewhere.path().file_name().unwrap().display();
    client.open("a.slog", &format!(":- consult('../{name}/limits.txt').\n?- limit(2)."));
    becomes(&mut client, "a.slog", "found");

    // Neither its size nor its time stamp changes.
    let stamp = library.metadata().unwrap().modified().unwrap();
    std::fs::write(&library, "limit(3).").unwrap();
    std::fs::File::options().write(true).open(&library).unwrap().set_modified(stamp).unwrap();
    becomes(&mut client, "a.slog", "none");
}

#[test]
fn a_file_that_was_looked_for_may_appear_and_vanish() {
    let mut client = Client::start();
    client.open("M.mch", "MACHINE M SEES Sizes ASSERTIONS top = 5 END");
    assert_ne!(client.settled("M.mch")["errors"], 0);
    client.write("Sizes.mch", "MACHINE Sizes CONSTANTS top PROPERTIES top = 5 END");
    becomes(&mut client, "M.mch", "proved");
    std::fs::remove_file(client.path("Sizes.mch")).unwrap();
    client.state_when("M.mch", |state| state["errors"] != 0);
}

#[test]
fn without_automatic_proofs_the_result_goes_stale() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 100, "prove": "onDemand"}));
    client.write("base.sets", "def limit == 2");
    client.write("middle.sets", "use \"base.sets\" def top == limit");
    client.open("a.sets", "use \"middle.sets\" lemma l: top = 2");
    client.command("setspec.prove", "a.sets", None);
    becomes(&mut client, "a.sets", "proved");
    client.write("base.sets", "def limit == 3");
    becomes(&mut client, "a.sets", "stale");
}
