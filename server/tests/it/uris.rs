//! The URIs that clients on Windows send. The documents are on no disk, so the tests are the same on every system.

use serde_json::json;

use crate::client::Client;

const FOLDERS: [&str; 6] = [
    "file:///c%3A/no%20such/",
    "file:///C%3a/no%20such/",
    "file:///c:/no%20such/",
    "file:///C:/no%20such/",
    "file:///C:%5Cno%20such%5C",
    "file:///c%3A%5cno%20such/",
];

#[test]
fn every_spelling_of_a_drive_leads_to_the_open_document_and_is_answered_in_kind() {
    let mut client = Client::start();
    for (own, other) in FOLDERS.iter().flat_map(|own| FOLDERS.map(|other| (own, other))) {
        let (user, base) = (format!("{own}a.sets"), format!("{other}base.sets"));
        client.open(&base, "def one == 1");
        client.open(&user, "use \"base.sets\"\nlemma a: one = 1");
        let state = client.settled(&user);
        assert_eq!([&state["uri"], &state["summary"]], [&json!(user), &json!("1 proved")], "with {base}");
        assert_eq!(client.request("textDocument/definition", client.at(&user, "one"))["uri"], base);

        let mut params = client.at(&base, "one");
        params["newName"] = json!("unit");
        let changes = client.request("textDocument/rename", params)["changes"].take();
        assert!(changes[&user].is_array() && changes[&base].is_array(), "{changes}");
        assert_eq!(changes.as_object().unwrap().len(), 2, "{changes}");

        client.replace(&base, "1", "2");
        assert_eq!(client.state(&user)["status"], "stale", "{user} with {base}");
        [user, base].iter().for_each(|file| client.close(file));
    }
}

#[test]
fn another_drive_has_other_files() {
    let mut client = Client::start();
    client.open("file:///d%3A/no%20such/base.sets", "def one == 1");
    client.open("file:///c%3A/no%20such/a.sets", "use \"base.sets\"\nlemma a: one = 1");
    assert_eq!(client.state("file:///c%3A/no%20such/a.sets")["errors"], 1);
}

#[test]
fn bare_backslashes_separate_folders() {
    let mut client = Client::start();
    let document = json!({"uri": r"file:///C:\no\base.sets", "languageId": "", "version": 1, "text": "def one == 1"});
    client.notify("textDocument/didOpen", json!({"textDocument": document}));
    client.open("file:///c%3A/no/such/a.sets", "use \"../base.sets\"\nlemma a: one = 1");
    assert_eq!(client.settled("file:///c%3A/no/such/a.sets")["summary"], "1 proved");
}

#[cfg(unix)]
#[test]
fn without_a_drive_a_backslash_is_part_of_a_name() {
    let mut client = Client::start();
    client.write("base.sets", "def one == 1");
    let file = client.uri("b") + "%5Ca.sets";
    client.open(&file, "use \"base.sets\"\nlemma a: one = 1");
    assert_eq!(client.settled(&file)["summary"], "1 proved");
}
