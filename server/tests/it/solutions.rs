//! All the answers of a find, and other counterexamples.

use serde_json::{Value, json};

use crate::client::{Client, result};
use crate::fixtures::sample;
use crate::terminal::{Folder, report};

/// Each solution's condition or else its values, sorted, and whether there are more.
fn solutions(text: &str, name: &str, count: usize) -> (Vec<String>, Value) {
    let report = report(text, &["--only", name, "--solutions", &count.to_string()]);
    let found = result(&report, name);
    let describe = |solution: &Value| {
        let values = solution["values"].as_object().unwrap().values().map(|value| value.as_str().unwrap());
        solution["condition"].as_str().map_or_else(|| values.collect::<Vec<_>>().join(" "), str::to_owned)
    };
    let mut solutions: Vec<_> = found["solutions"].as_array().unwrap().iter().map(describe).collect();
    solutions.sort();
    (solutions, found["more"].clone())
}

#[test]
fn finitely_many_are_all_listed() {
    assert_eq!(solutions(&sample("operators.sets"), "runs", 9), (vec!["1 5".into(), "7 8".into()], json!("no")));
    assert_eq!(solutions("find f(x: 1..3): true", "f", 3), (vec!["1".into(), "2".into(), "3".into()], json!("no")));
    assert_eq!(solutions("find f(S: Set(1..2)): true", "f", 9).0, ["{1, 2}", "{1}", "{2}", "{}"]);
    assert_eq!(solutions("find f: true", "f", 9), (vec![String::new()], json!("no")));
}

#[test]
fn it_says_when_more_exist() {
    assert_eq!(solutions("find f(x: 1..3): true", "f", 2), (vec!["1".into(), "2".into()], json!("yes")));
    assert_eq!(solutions("find f(S: Set(Int)): card(S) = 1", "f", 3).1, "yes");
}

#[test]
fn infinitely_many_integers_become_a_condition() {
    assert_eq!(solutions(&sample("operators.sets"), "eight_comes_third", 9), (vec!["x < 7".into()], json!("no")));
    assert_eq!(
        solutions("find f(x: Int): x < -2 or x >= 5", "f", 9),
        (vec!["x < -2".into(), "x >= 5".into()], json!("no"))
    );
    assert_eq!(solutions("find f(x, y: Int): y > x", "f", 9), (vec!["x < y".into()], json!("no")));
    assert_eq!(solutions("find f(x, y: Int): y = 2 * x + 1", "f", 9).0, ["y = 2 * x + 1"]);
    let output = Folder::with(&[("a.sets", "find f(x: Int): 2 * x < 14 & x /= 7")]).check(&["a.sets", "--solutions=2"]);
    assert!(output.stdout.contains("  x < 7\n  There are no more solutions."), "{output:?}");
}

#[test]
fn a_condition_is_never_wider_than_the_solutions() {
    let (found, more) = solutions("find f(x: Nat): x mod 2 = 0", "f", 3);
    assert_eq!((found, more), (vec!["0".into(), "2".into(), "4".into()], json!("yes")));
}

#[test]
fn every_size_of_a_given_type_is_tried_before_there_are_no_more() {
    let (found, more) = solutions("given T find f(t: T): card(T) <= 2", "f", 9);
    assert_eq!((found, more), (vec!["1 T1".into(), "2 T1".into(), "2 T2".into()], json!("no")));
}

fn titles(client: &mut Client) -> Vec<String> {
    client.settled("a.sets");
    client.lenses("a.sets").iter().map(|lens| lens["command"]["title"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_next_lens_goes_on_until_there_are_no_more() {
    let mut client = Client::start();
    client.open("a.sets", "find f(x: 1..3): true");
    assert_eq!(titles(&mut client), ["Prove: ✓ found x = 1", "Next"]);
    client.command("setspec.nextSolution", "a.sets", Some("f"));
    client.command("setspec.nextSolution", "a.sets", Some("f"));
    assert_eq!(titles(&mut client), ["Prove: ✓ found x = 3 (solution 3; no more)"]);
    let hover = client.hover("a.sets", "find f");
    assert!(hover.contains("1. `x = 1`\n2. `x = 2`\n3. `x = 3`\n\nThere are no more solutions."), "{hover}");
}

#[test]
fn another_counterexample_is_a_different_one() {
    let mut client = Client::start();
    client.open("a.sets", "lemma l(x: 1..9): x > 2");
    assert_eq!(titles(&mut client), ["Prove: ✗ refuted", "Another counterexample"]);
    assert_eq!(result(&client.state("a.sets"), "l")["values"], json!({"x": "1"}));
    client.command("setspec.anotherCounterexample", "a.sets", Some("l"));
    assert_eq!(titles(&mut client), ["Prove: ✗ refuted"]);
    assert_eq!(result(&client.state("a.sets"), "l")["values"], json!({"x": "2"}));
    assert!(client.hover("a.sets", "lemma l").contains("There are no more counterexamples."));
}
