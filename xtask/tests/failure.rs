//! What a developer sees when a task fails.

use std::process::Command;

#[test]
fn a_failure_is_one_line_even_where_backtraces_are_on() {
    let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
    let output = xtask.arg("oracles").env("CARGO", "no-such-program").env("RUST_BACKTRACE", "1").output().unwrap();
    let printed = String::from_utf8_lossy(&output.stderr);
    assert!(printed.starts_with("error: could not start cargo: "), "{printed}");
    assert_eq!((output.status.code(), printed.lines().count()), (Some(1), 1), "{printed}");
}
