//! `cargo xtask oracles`: a long run of the generated tests that know the right verdict.

use std::process::Stdio;
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::process::cargo;

/// Small enough that the total is soon passed, and a fault soon reported.
const ROUNDS_IN_BATCH: u64 = 4;

/// Runs batches with one seed after another, until they have checked this many cases.
pub fn run(cases: u64, first_seed: u32) -> Result<()> {
    let (start, mut total) = (Instant::now(), 0);
    for seed in first_seed..=u32::MAX {
        if total >= cases {
            break;
        }
        total += batch(seed)?;
        eprintln!("Seed {seed} is done: {total} of {cases} cases after {} s.", start.elapsed().as_secs());
    }
    println!("{total} cases, no fault");
    Ok(())
}

fn batch(seed: u32) -> Result<u64> {
    let output = cargo(&["test", "--quiet", "--release", "--package", "setspec-language", "--test", "it", "oracle"])
        .args(["--", "--show-output"])
        .env("SETSPEC_SEED", seed.to_string())
        .env("SETSPEC_ROUNDS", ROUNDS_IN_BATCH.to_string())
        .stderr(Stdio::inherit())
        .output()
        .context("could not start cargo")?;
    let report = String::from_utf8_lossy(&output.stdout);
    ensure!(
        output.status.success(),
        "the tests fail with SETSPEC_SEED={seed} SETSPEC_ROUNDS={ROUNDS_IN_BATCH}\n{report}"
    );
    let cases = cases_in(&report);
    ensure!(cases > 0, "no test printed a line `N cases`");
    Ok(cases)
}

fn cases_in(report: &str) -> u64 {
    report.lines().filter_map(|line| line.strip_suffix(" cases")?.parse::<u64>().ok()).sum()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_whole_lines_count() {
        assert_eq!(super::cases_in("running 2 tests\n12 cases\r\n 3.5% refused\nin 7 cases\n30 cases\n"), 42);
    }
}
