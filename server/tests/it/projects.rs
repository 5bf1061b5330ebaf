//! The search for a linked file: beside, then in the libraries, then in the project.

use serde_json::json;

use crate::client::Client;
use crate::terminal::Folder;

const ROOT: &str = "MACHINE M SEES K ASSERTIONS k = 1 END";
const RIGHT: &str = "MACHINE K CONSTANTS k PROPERTIES k = 1 END";
const WRONG: &str = "MACHINE K CONSTANTS k PROPERTIES k = 2 END";

fn status(right: &str, wrong: &[&str]) -> i32 {
    let others = wrong.iter().map(|name| (*name, WRONG));
    let files: Vec<_> =
        [("p/app/M.mch", ROOT), ("lib/notes.txt", ""), (right, RIGHT)].into_iter().chain(others).collect();
    Folder::with(&files).check(&["p", "--library", "lib"]).status
}

#[test]
fn the_nearest_file_wins() {
    assert_eq!(status("p/app/k.MCH", &["lib/K.mch", "p/K.mch"]), 0);
    assert_eq!(status("lib/deep/K.mch", &["p/K.mch"]), 0);
    assert_eq!(status("p/K.mch", &["p/other/K.mch", "p/app/bdp/K.mch", "p/app/.old/K.mch"]), 0);
    assert_eq!(status("p/other/K.mch", &["p/K.mch"]), 1);
    assert_eq!(status("elsewhere/K.mch", &[]), 2);
}

#[test]
#[cfg(target_os = "linux")]
fn the_exact_spelling_wins() {
    assert_eq!(status("p/app/K.mch", &["p/app/k.mch"]), 0);
}

#[test]
fn a_tie_lists_the_candidates() {
    let output = Folder::with(&[("app/M.mch", ROOT), ("a/K.mch", RIGHT), ("b/K.mch", WRONG)]).check(&["."]);
    let paths = ["a", "b"].map(|folder| std::path::Path::new(folder).join("K.mch").display().to_string()).join(", ");
    assert!(output.status == 2 && output.stdout.contains(&format!("equally near: {paths}.")), "{output:?}");
}

#[test]
fn definitions_are_found_too() {
    let files =
        [("app/M.mch", "MACHINE M DEFINITIONS \"k.def\" ASSERTIONS k = 1 END"), ("lib/K.def", "DEFINITIONS k == 1")];
    assert_eq!(Folder::with(&files).check(&["."]).status, 0);
}

#[test]
fn what_is_passed_over_is_counted() {
    let rodin = "<org.eventb.core.machineFile/>";
    let output =
        Folder::with(&[("K.mch", RIGHT), ("K.bum", rodin), ("C.buc", rodin), ("list.bum", "books")]).check(&["."]);
    assert!(output.stdout.contains("passed over 2 specifications"), "{output:?}");
}

#[test]
fn a_folder_search_takes_the_files_with_a_header_of_b() {
    let top = "MACHINE K OPERATIONS rr <-- op = rr := 1 END";
    let files = [("K.mch", top), ("list.ref", "books"), ("driver.sys", "MZ")];
    assert_eq!(Folder::with(&files).check(&["."]).status, 0);
    let wrong = ("K_i.imp", "/* first */ IMPLEMENTATION K_i REFINES K OPERATIONS rr <-- op = rr := 2 END");
    assert_eq!(Folder::with(&[&files[..], &[wrong]].concat()).check(&["."]).status, 1);
}

#[test]
fn the_editor_follows_the_library_setting_and_files_that_appear() {
    let (mut client, library) = (Client::start(), Folder::with(&[("K.mch", WRONG)]));
    client.open("M.mch", ROOT);
    assert_ne!(client.settled("M.mch")["errors"], 0);
    let settings = json!({"setspec": {"libraries": [library.path("")]}});
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    client.state_when("M.mch", |state| state["status"] == "refuted");
    client.write("k.mch", RIGHT);
    client.state_when("M.mch", |state| state["status"] == "proved");

    let mut rename = client.at("M.mch", "k = 1");
    rename["newName"] = json!("top");
    assert_eq!(client.request("textDocument/rename", rename)["changes"].as_object().unwrap().len(), 2);
}
