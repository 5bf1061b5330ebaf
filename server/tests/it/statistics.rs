//! `SETSPEC_STATISTICS` prints the lemmas of each rule.

use std::process::Command;

#[test]
fn counts_and_times_go_to_the_standard_error_only_when_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("sizes.sets");
    std::fs::write(&file, "lemma bound(A: Set(Int), n: Nat): A <: 1..n => card(A) <= n\n").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_setspec"));
    let quiet = command.arg("check").arg(&file).env_remove("SETSPEC_STATISTICS").output().unwrap();
    assert!(quiet.status.success() && quiet.stderr.is_empty());

    let measured = command.env("SETSPEC_STATISTICS", "1").output().unwrap();
    assert_eq!(measured.stdout, quiet.stdout);
    let tables = String::from_utf8(measured.stderr).unwrap();
    let row: Vec<_> = tables.lines().find(|row| row.starts_with("FlowCount")).unwrap().split_whitespace().collect();
    assert!(row[1].parse::<u32>().unwrap() > 0 && row[2].parse::<f64>().is_ok(), "{tables}");
}
