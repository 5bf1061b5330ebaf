//! Z documents, in the terminal and the editor.

use std::path::Path;

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::{COUNTER, sample};
use crate::terminal::{Folder, verdicts};

const PAPER: &str = "\\begin{theorem}\nEvery $n$ is fine.\n\\end{theorem}\n% \\begin{zed} [A] \\end{zed}\n";

/// A row names a result, or a line that has a result or may have a warning. The answers are model-labelled.
#[test]
fn the_documents_have_their_known_results_and_warnings() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/z");
    let all = Folder::with::<&str>(&[]).check(&["--z", "--format", "json", folder.to_str().unwrap()]).json();
    for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let [file, name, expected] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let report = all["files"].as_array().unwrap().iter().find(|own| own["path"].as_str().unwrap().ends_with(file));
        let find = |list: &str| {
            let is_meant = |own: &&Value| own["name"] == name || format!("@{}", own["line"]) == name;
            report.unwrap()[list].as_array().unwrap().iter().find(is_meant)
        };
        match expected {
            "warned" | "quiet" => assert_eq!(find("diagnostics").is_some(), expected == "warned", "{row}"),
            _ => assert_eq!(find("results").unwrap()["verdict"], expected, "{row}"),
        }
    }
}

#[test]
fn the_sample_holds_however_it_is_saved() {
    let text = sample("lockers.tex");
    for saved in [text.clone(), format!("\u{feff}{}", text.replace('\n', "\r\n")), text.replace('\n', "\r")] {
        let report = Folder::with(&[("a.tex", saved)]).report(&["a.tex"]);
        let verdicts = verdicts(&report);
        assert!(verdicts.len() == 9 && verdicts.iter().all(|own| own.ends_with(": proved")), "{verdicts:?}");
        assert_eq!(report["diagnostics"], json!([]));
        assert_eq!(report["note"], "Given sets are taken to be finite and not empty.");
    }
}

#[test]
fn a_folder_has_its_z_read_only_on_request() {
    let wrong = "\\begin{zed} \\vdash? 1 = 2 \\end{zed}";
    let folder = Folder::with(&[
        ("a.sets", "lemma one: 1 = 1"),
        ("b.tex", wrong),
        ("c.zed", wrong),
        ("paper.tex", PAPER),
        ("other/d.sets", COUNTER),
    ]);
    let (plain, asked) = (folder.check(&[".", "--only", "one"]), folder.check(&[".", "--z", "--only", "conjecture"]));
    assert_eq!((plain.status, asked.status), (0, 1));
    assert!(plain.stdout.contains("passed over 2 Z documents. Add `--z`"), "{plain:?}");
    assert!(asked.stdout.ends_with("4 files: 2 refuted\n") && !asked.stdout.contains("passed over"), "{asked:?}");
}

#[test]
fn a_broken_invariant_has_a_run_that_breaks_it() {
    let text = sample("lockers.tex").replace("locker? \\notin \\dom holder \\\\", "");
    let report = Folder::with(&[("a.tex", text)]).report(&["a.tex", "--trace", "--only", "Close/PoolInv"]);
    let result = &report["results"][0];
    assert_eq!((&result["values"]["holder"], &result["values"]["#SWIMMER"]), (&json!("{1 ↦ SWIMMER1}"), &json!("1")));
    assert_eq!(result["reach"]["steps"], 2, "{result}");
}

#[test]
fn a_latex_file_is_read_from_its_first_z_environment_and_keeps_its_colours() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 100, "prove": "onType"}));
    client.open_as("a.tex", "latex", PAPER);
    assert!(client.request("textDocument/codeLens", client.document("a.tex")).as_array().is_none_or(Vec::is_empty));
    client.replace("a.tex", "% \\begin{zed} [A]", "\\begin{zed} [A] \\\\ \\vdash? A \\neq \\emptyset");
    assert_eq!(result(&client.settled("a.tex"), "conjecture1")["status"], "proved");
    for method in ["semanticTokens/full", "foldingRange"] {
        assert_eq!(client.request(&format!("textDocument/{method}"), client.document("a.tex")), Value::Null);
    }
}

#[test]
fn the_editor_expands_outlines_renames_and_mends() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 100}));
    client.open_as("a.tex", "latex", &sample("lockers.tex").replace("  locker? \\in 1 \\upto lockers \\\\\n", ""));
    client.wait_for(|message| message["params"]["diagnostics"].to_string().contains("is blocked"));
    assert_eq!(client.settled("a.tex")["note"], "Given sets are taken to be finite and not empty.");
    let hover = client.hover("a.tex", "Leave}");
    assert!(hover.contains("Proved") && hover.contains("│ dom holder' ∪ broken' ⊆ 1 .. lockers"), "{hover}");
    let outline = client.request("textDocument/documentSymbol", client.document("a.tex")).to_string();
    assert!(["Pool", "holder", "Arrive", "ArriveIsTotal"].iter().all(|own| outline.contains(&format!("\"{own}\""))));
    let definition = client.request("textDocument/definition", client.at("a.tex", "broken' = broken \\cup"));
    assert!(definition.to_string().contains(&client.range("a.tex", "broken: ")["start"].to_string()), "{definition}");
    let mut place = client.at("a.tex", "broken: ");
    place["newName"] = json!("out_of_order");
    let edits = client.request("textDocument/rename", place).to_string();
    assert_eq!(edits.matches("out\\\\_of\\\\_order").count(), client.text("a.tex").matches("broken").count());
    let mut place = client.document("a.tex");
    (place["range"], place["context"]) = (client.range("a.tex", "Close"), json!({"diagnostics": []}));
    let actions = client.request("textDocument/codeAction", place).to_string();
    assert!(actions.contains("Add the missing precondition"), "{actions}");
}

#[test]
fn the_simulator_offers_the_whole_operations() {
    let mut client = Client::start_with(json!({"views": true, "timeout": 100, "prove": "onDemand"}));
    client.open_as("a.tex", "latex", &sample("lockers.tex"));
    let view = client.request("setspec/simulator/open", json!({"uri": client.uri("a.tex")}));
    let names: Vec<_> =
        view["operations"].as_array().unwrap().iter().map(|own| own["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["Arrive", "Leave", "Close"]);
    let action = json!({"kind": "step", "operation": "Close", "arguments": ["min {1, lockers}"]});
    let view = client.request("setspec/simulator/act", json!({"session": view["session"], "action": action}));
    assert_eq!(view["state"][1]["value"], "{1}", "{view}");
}
