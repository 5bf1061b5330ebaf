//! cvc5's verdicts on an exported script. It comes from PyPI, into a Python environment of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

use super::Answer;
use crate::process::target;
use crate::python;

pub const VERSION: &str = "1.4.2";

pub struct Cvc5 {
    python: PathBuf,
    pub folder: PathBuf,
}

impl Cvc5 {
    pub fn install() -> Result<Self> {
        let folder = target().join(format!("cvc5-{VERSION}"));
        let python = python::install(&folder, &[&format!("cvc5=={VERSION}")])?;
        fs::write(folder.join("check.py"), include_str!("check.py"))?;
        Ok(Self { python, folder })
    }

    /// By the result's number. One that the script leaves out has no answer.
    pub(super) fn answers(&self, script: &str, timeout: f64) -> Result<BTreeMap<usize, Answer>> {
        let headings: Vec<_> = script.lines().filter_map(Heading::read).collect();
        let path = self.folder.join("script.smt2");
        fs::write(&path, script)?;
        let mut replies: Vec<(String, f64)> = Vec::new();
        while replies.len() < headings.len() {
            let mut command = Command::new(&self.python);
            command.arg(self.folder.join("check.py")).arg(&path).args([replies.len().to_string(), timeout.to_string()]);
            let printed = command.stderr(Stdio::null()).output().context("could not start Python")?;
            let lines = String::from_utf8_lossy(&printed.stdout);
            let lines = lines.lines().filter_map(|line| line.split_once('\t'));
            replies.extend(lines.map(|(reply, seconds)| (reply.to_owned(), seconds.parse().unwrap_or(timeout))));
            if replies.len() < headings.len() {
                replies.push(("crashed or hung".to_owned(), timeout));
            }
        }
        Ok(verdicts(&headings, &replies))
    }
}

/// The comment before a check: `; result 3, sat: refuted, unsat: proved`.
struct Heading<'s> {
    result: usize,
    if_sat: &'s str,
    if_unsat: Option<&'s str>,
}

impl<'s> Heading<'s> {
    fn read(line: &'s str) -> Option<Self> {
        let mut parts = line.strip_prefix("; result ")?.split(", ");
        let (result, if_sat) = (parts.next()?.parse().ok()?, parts.next()?.strip_prefix("sat: ")?);
        Some(Self { result, if_sat, if_unsat: parts.next().and_then(|part| part.strip_prefix("unsat: ")) })
    }
}

fn verdicts(headings: &[Heading], replies: &[(String, f64)]) -> BTreeMap<usize, Answer> {
    let checks: Vec<_> = headings.iter().zip(replies).collect();
    let answer = |checks: &[(&Heading, &(String, f64))]| {
        let mut answer = Answer::default();
        for (heading, (reply, seconds)) in checks {
            answer.seconds += seconds;
            if reply != "unsat" {
                answer.verdict = (reply == "sat" && heading.if_sat != "unknown").then(|| heading.if_sat.to_owned());
                answer.fault = reply.starts_with("(error").then(|| reply.clone());
                break;
            }
            answer.verdict = heading.if_unsat.map(str::to_owned);
        }
        answer
    };
    checks.chunk_by(|own, next| own.0.result == next.0.result).map(|same| (same[0].0.result, answer(same))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_check_that_is_not_unsat_settles_a_result() {
        let script = "; result 1, sat: undefined\n; result 1, sat: refuted, unsat: proved\n".repeat(3);
        let headings: Vec<_> = script.lines().filter_map(Heading::read).collect();
        let verdict = |replies: [&str; 2]| {
            verdicts(&headings[..2], &replies.map(|reply| (reply.to_owned(), 1.0)))
                .remove(&1)
                .and_then(|own| own.verdict)
        };
        assert_eq!(verdict(["unsat", "unsat"]).as_deref(), Some("proved"));
        assert_eq!(verdict(["unsat", "sat"]).as_deref(), Some("refuted"));
        assert_eq!(verdict(["sat", "unsat"]).as_deref(), Some("undefined"));
        assert_eq!(verdict(["unknown (TIMEOUT)", "unsat"]), None);
    }
}
