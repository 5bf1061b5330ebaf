//! Refinement in the terminal and in the editor.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::terminal::{Folder, report, verdicts};

const TOP: &str = "MACHINE Tally VARIABLES total INVARIANT total : NAT INITIALISATION total := 0
OPERATIONS old <-- add(more) = PRE more : NAT & total + more : NAT THEN old := total || total := total + more END END";
const MIDDLE: &str = "REFINEMENT Tally_r REFINES Tally VARIABLES total INITIALISATION total := 0
OPERATIONS old <-- add(more) = BEGIN old := total; total := total + more END END";
const CODE: &str = "IMPLEMENTATION Tally_i REFINES Tally_r CONCRETE_VARIABLES total INITIALISATION total := 0
OPERATIONS old <-- add(more) = BEGIN total := total + more + 1; total := total - 1; old := total - more END END";

const POOL: &str = "machine Pool
  var used: Set(0..3)
  def is_full == card(used) = 4
  init: used = {}
  op draw -> (n: Int): n in (0..3) \\ used & used' = used \\/ {n}
end
machine Counter refines Pool
  var next: 0..4
  invariant glue: used = 0..next - 1
  init: next = 0
  op draw -> (n: Int): next < 4 & n = next & next' = next + 1
end
";

fn levels(middle: &str) -> Folder {
    Folder::with(&[("Tally.mch", TOP), ("Tally_r.ref", middle), ("Tally_i.imp", CODE)])
}

fn errors(text: &str) -> Vec<String> {
    let report = report(text, &[]);
    let errors = report["diagnostics"].as_array().unwrap().iter().filter(|own| own["severity"] == "error");
    errors.map(|own| own["message"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn overflow_leaves_the_refinement_standing_and_follows_the_word_size() {
    let found = verdicts(&levels(MIDDLE).report(&["Tally_i.imp"]));
    let bad: Vec<_> = found.iter().filter(|own| !own.ends_with(": proved")).collect();
    assert_eq!(bad, ["Tally_i.add/overflow: undefined"]);
    let output = levels(MIDDLE).check(&["Tally_i.imp", "--maxint", "7"]);
    assert!(output.stdout.contains("`add` can overflow") && !output.stdout.contains("2147483647"), "{output:?}");
    assert_eq!(levels(MIDDLE).check(&["Tally_i.imp", "--maxint", "-7"]).status, 2);
}

#[test]
fn a_mismatch_is_told_traced_and_met_in_a_walk() {
    let folder = levels(&MIDDLE.replace("old := total; total := total + more", "total := total + more; old := total"));
    let output = folder.check(&["Tally_r.ref", "--trace"]);
    for words in
        ["`add` can do what `Tally.add` cannot", "differs from what is specified", "Tally.old", "Reached in 1 step"]
    {
        assert!(output.stdout.contains(words), "{words}: {output:?}");
    }
    let walk = folder.run(&["simulate", "Tally_r.ref", "--random", "50"]);
    assert!(walk.status == 1 && walk.stdout.contains("has no match in the level above"), "{walk:?}");
    assert_eq!(levels(MIDDLE).run(&["simulate", "Tally_i.imp", "--random", "3", "--maxint", "1000"]).status, 0);
}

#[test]
fn the_terminal_has_the_levels_side_by_side_and_the_values_that_differ() {
    let machine = "MACHINE A VARIABLES xx, nn INVARIANT xx : 0..0 & nn : 0..1 INITIALISATION xx, nn := 0, 0\n\
                   OPERATIONS set = PRE nn = 0 THEN nn := 1 END END";
    let refinement = "REFINEMENT R REFINES A VARIABLES yy, nn INVARIANT yy = xx + 5 INITIALISATION yy, nn := 5, 0\n\
                      OPERATIONS set = nn := 2 END";
    let output = Folder::with(&[("A.mch", machine), ("R.ref", refinement)]).check(&["R.ref"]);
    let table = ["            R          A", "  before    yy = 5     xx = 0", "            nn = 0     nn = 0"];
    assert!(output.stdout.contains(&format!("{}\n  after     nn' = 2    nn' = 1\n", table.join("\n"))), "{output:?}");
    assert!(output.stdout.contains("after the step, with nn = 2, A.nn = 1"), "{output:?}");
}

#[test]
fn sets_has_one_result_for_each_step() {
    assert_eq!(verdicts(&report(POOL, &[]))[2..], ["Counter.init/refines: proved", "Counter.draw/refines: proved"]);
    let wrong = POOL.replace("next' = next + 1", "next' = next\n  op wait: next' = next\n  op skip: next' = 0");
    let expected = ["Counter.draw/refines: refuted", "Counter.wait/refines: proved", "Counter.skip/refines: refuted"];
    assert_eq!(verdicts(&report(&wrong, &[]))[3..], expected);
}

#[test]
fn sets_keeps_each_level_to_its_own_state() {
    for (old, new, words) in [
        ("next < 4 &", "not is_full &", "uses the state of `Pool`"),
        ("draw -> (n: Int): next", "draw(n: Int): next", "needs the parameter and output types"),
        ("op draw -> (n: Int): next", "op other -> (n: Int): next", "is not written again"),
    ] {
        assert!(errors(&POOL.replace(old, new)).concat().contains(words), "{words}");
    }
    for name in ["used = {}", "is_full"] {
        let third = format!("{POOL}machine Third refines Counter invariant far: {name} op draw -> (n: Int): false end");
        assert!(errors(&third).concat().contains("Nothing is named"), "{name}");
    }
}

#[test]
fn the_editor_works_across_levels() {
    let mut client = Client::start();
    client.write("Tally_i.imp", CODE);
    client.open("Tally.mch", TOP);
    client.open("Tally_r.ref", MIDDLE);
    assert_eq!(result(&client.settled("Tally_r.ref"), "Tally_r.add/total")["status"], "proved");

    let above = json!({"uri": client.uri("Tally.mch"), "range": client.range("Tally.mch", "add")});
    assert_eq!(client.request("textDocument/definition", client.at("Tally_r.ref", "add")), above);
    assert!(client.lenses("Tally_r.ref").iter().any(|own| own["command"]["title"] == "Refines Tally.add"));
    assert_eq!(client.command("setspec.showRefined", "Tally_r.ref", Some("Tally_r.add")), above);

    let mut params = client.at("Tally.mch", "total");
    params["newName"] = json!("sum");
    let changes = client.request("textDocument/rename", params)["changes"].take();
    for (file, text) in [("Tally.mch", TOP), ("Tally_r.ref", MIDDLE), ("Tally_i.imp", CODE)] {
        assert_eq!(changes[client.uri(file)].as_array().map(Vec::len), Some(text.matches("total").count()), "{file}");
    }

    client.replace("Tally.mch", "total := total + more", "total := more");
    let is_changed = |state: &Value| result(state, "Tally_r.add/total")["status"] != "proved";
    client.state_when("Tally_r.ref", is_changed);
}

#[test]
fn the_editor_leaves_other_tools_files_alone() {
    let mut client = Client::start();
    client.open_as("books.ref", "classical-b", "Abrial, The B-Book");
    assert_eq!(client.request("textDocument/codeLens", client.document("books.ref")), Value::Null);
}
