//! The tutorial and the samples say what the product does.

use std::fs;

use crate::fixtures::samples;
use crate::terminal::{Folder, verdicts};

/// A `setspec` block is saved under the name in its first line, a `diff` block edits the last file, and a `console`
/// block is run.
#[test]
fn the_tutorial_runs_as_it_is_written() {
    let tutorial = fs::read_to_string(samples().join("../docs/tutorial.md")).unwrap().replace("\r\n", "\n");
    let folder = Folder::with::<&str>(&[]);
    let (mut file, mut commands) = (folder.path(""), 0);
    for block in tutorial.split("```").skip(1).step_by(2) {
        let (language, content) = block.split_once('\n').unwrap();
        let (first, rest) = content.split_once('\n').unwrap();
        match language {
            "setspec" => {
                file = folder.path(first.strip_prefix("// ").unwrap());
                fs::write(&file, content).unwrap();
            }
            "diff" => {
                let side = |other| {
                    content
                        .split_inclusive('\n')
                        .filter(|line| !line.starts_with(other))
                        .map(|line| &line[1..])
                        .collect::<String>()
                };
                let text = fs::read_to_string(&file).unwrap();
                assert!(text.contains(&side('+')), "{content}");
                fs::write(&file, text.replacen(&side('+'), &side('-'), 1)).unwrap();
            }
            "console" => {
                let arguments: Vec<_> =
                    first.strip_prefix("$ setspec ").unwrap().split(' ').chain(["--timeout", "100"]).collect();
                let output = folder.run(&arguments).stdout;
                assert!(abridges(rest, &output), "{first} printed:\n{output}");
                commands += 1;
            }
            other => panic!("a block of `{other}` is not tested"),
        }
    }
    assert!(commands > 0);
}

/// Whether `shown` is `output`, with `...` for some of its lines.
fn abridges(shown: &str, output: &str) -> bool {
    match shown.split_once("...\n") {
        None => shown.trim_end() == output.trim_end(),
        Some((start, rest)) => output.strip_prefix(start).is_some_and(|tail| {
            tail.match_indices('\n').any(|(end, _)| abridges(rest, &tail[end + 1..])) || abridges(rest, tail)
        }),
    }
}

#[test]
fn the_samples_with_a_scenario_hold() {
    let folder = Folder::with::<&str>(&[]);
    let current = "lift library calendar sliding_window sorted_array queue bank dependencies election".split(' ');
    for name in current.chain(["../server/tests/first_release/calendar", "../server/tests/first_release/sorted_array"])
    {
        let report = folder.report(&[samples().join(format!("{name}.sets")).to_str().unwrap()]);
        let (passed, others): (Vec<_>, Vec<_>) =
            verdicts(&report).into_iter().partition(|own| own.ends_with(": passed"));
        assert!(!passed.is_empty() && others.iter().all(|own| own.ends_with(": proved")), "{name}: {others:?}");
        assert_eq!(report["diagnostics"], serde_json::json!([]), "{name}");
    }
}

#[test]
fn the_samples_of_refinement_hold() {
    for name in ["auction.sets", "marina/Marina.mch", "marina/Marina_r.ref", "marina/Marina_i.imp"] {
        let report = Folder::with::<&str>(&[]).report(&[samples().join(name).to_str().unwrap()]);
        let verdicts = verdicts(&report);
        assert!(verdicts.len() > 3, "{name}");
        assert!(verdicts.iter().all(|own| own.ends_with(": proved") || own.ends_with(": passed")), "{verdicts:?}");
        assert_eq!(report["diagnostics"], serde_json::json!([]), "{name}");
    }
}
