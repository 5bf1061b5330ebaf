//! `setspec strengthen` beside Z3's Spacer, on machines over integers. Z3 comes from PyPI.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result};
use serde_json::Value;

use super::{Answer, Peer, Row, Suite};
use crate::process::target;
use crate::python;

const VERSION: &str = "4.15.4.0";

pub struct Spacer {
    program: PathBuf,
    script: PathBuf,
}

impl Spacer {
    pub fn install() -> Result<Self> {
        let folder = target().join(format!("z3-{VERSION}"));
        let python = python::install(&folder, &[&format!("z3-solver=={VERSION}")])?;
        Ok(Self { program: python.with_file_name("z3"), script: folder.join("script.smt2") })
    }

    fn answer(&self, script: &str, timeout: f64) -> Result<Answer> {
        fs::write(&self.script, script)?;
        let mut command = Command::new(&self.program);
        command.arg("fp.engine=spacer").arg(format!("-T:{}", timeout.ceil())).arg(&self.script);
        let (printed, seconds) = timed(&mut command)?;
        let verdict = printed.lines().find_map(|line| match line {
            "sat" => Some("safe".to_owned()),
            "unsat" => Some("unsafe".to_owned()),
            _ => None,
        });
        let fault = printed.lines().find(|line| line.starts_with("(error")).map(str::to_owned);
        Ok(Answer { verdict: verdict.filter(|_| fault.is_none()), seconds, fault })
    }
}

fn timed(command: &mut Command) -> Result<(String, f64)> {
    let start = Instant::now();
    let printed = command.output().with_context(|| format!("could not start {command:?}"))?.stdout;
    Ok((String::from_utf8(printed)?, start.elapsed().as_secs_f64()))
}

impl Peer for Spacer {
    fn name(&self) -> (&'static str, &'static str) {
        ("Spacer", VERSION)
    }

    /// Both are timed as whole processes. The machines of a file share its time evenly.
    fn measure(&self, suite: &mut Suite, binary: &Path, file: &Path, timeout: f64) -> Result<()> {
        let arguments = ["strengthen", "--format", "json", "--jobs", "1", "--timeout", &timeout.to_string()];
        let (report, seconds) = timed(Command::new(binary).args(arguments).arg(file))?;
        let report: Value = serde_json::from_str(&report).context("setspec printed no report")?;
        let machines = report["machines"].as_array().map_or(&[][..], Vec::as_slice);
        let scripts = timed(Command::new(binary).args(["export", "--horn"]).arg(file))?.0;
        suite.process_seconds += seconds;
        for (machine, number) in machines.iter().zip(1..) {
            let mut scripts = scripts.split("\n(reset)\n");
            let script = scripts.find(|own| own.trim_start().starts_with(&format!("; machine {number}\n")));
            let verdict = machine["verdict"].as_str().filter(|own| *own != "unknown").map(str::to_owned);
            suite.rows.push(Row {
                name: format!("{} {}", file.display(), machine["name"].as_str().unwrap_or_default()),
                ours: Answer { verdict, seconds: seconds / machines.len() as f64, fault: None },
                theirs: script.map(|own| self.answer(own, timeout)).transpose()?,
                is_inherited: false,
            });
        }
        Ok(())
    }
}
