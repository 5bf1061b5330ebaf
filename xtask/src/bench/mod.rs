//! `cargo xtask bench`: setspec beside cvc5 or Spacer, on the same problems in one run.

pub mod cvc5;
mod spacer;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Args;
use cvc5::Cvc5;
use serde_json::Value;
use walkdir::WalkDir;

use crate::process::{cargo, root, run, target};

#[derive(Args)]
pub struct Options {
    /// Folders of specifications, or single files [default: samples]
    #[arg(value_name = "FOLDER")]
    folders: Vec<PathBuf>,
    /// The time limit for each result of setspec and each check of cvc5
    #[arg(long, value_name = "SECONDS", default_value_t = 2.0)]
    timeout: f64,
    /// Measures this setspec, and builds none
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// Prints both verdicts and times for every result
    #[arg(long)]
    list: bool,
    /// Compares `strengthen` with Z3's Spacer, on machines over integers
    #[arg(long)]
    spacer: bool,
}

trait Peer {
    /// With its version.
    fn name(&self) -> (&'static str, &'static str);
    /// Adds the rows of a file.
    fn measure(&self, suite: &mut Suite, binary: &Path, file: &Path, timeout: f64) -> Result<()>;
}

#[derive(Clone, Default)]
struct Answer {
    /// `None` where it is undecided.
    verdict: Option<String>,
    seconds: f64,
    /// What the solver said, if it refused the script.
    fault: Option<String>,
}

struct Row {
    name: String,
    ours: Answer,
    /// `None` where it cannot be exported.
    theirs: Option<Answer>,
    /// Whether it is undefined only because a result that it rests on is, which cvc5 is not asked.
    is_inherited: bool,
}

#[derive(Default)]
struct Suite {
    rows: Vec<Row>,
    /// setspec's, from start to exit.
    process_seconds: f64,
}

pub fn compare(options: Options) -> Result<()> {
    let binary = match options.binary {
        Some(binary) => binary,
        None => {
            run(&mut cargo(&["build", "--release", "--package", "setspec"]))?;
            target().join("release/setspec")
        }
    };
    let peer: Box<dyn Peer> =
        if options.spacer { Box::new(spacer::Spacer::install()?) } else { Box::new(Cvc5::install()?) };
    let folders = if options.folders.is_empty() { vec![root().join("samples")] } else { options.folders };
    let mut disagreements = 0;
    for folder in folders {
        let mut suite = Suite::default();
        for entry in WalkDir::new(&folder).sort_by_file_name() {
            let file = entry?.into_path();
            let ending = file.extension().unwrap_or_default().to_ascii_lowercase();
            if ["sets", "slog", "pl", "mch", "ref", "imp"].iter().any(|known| ending == *known) {
                peer.measure(&mut suite, &binary, &file, options.timeout)
                    .with_context(|| file.display().to_string())?;
            }
        }
        println!("\n{}: {} results, {} s each at most", folder.display(), suite.rows.len(), options.timeout);
        suite.print_table(peer.name());
        disagreements += suite.print_rows(peer.name().0, options.list);
    }
    ensure!(disagreements == 0, "setspec and {} disagree on {disagreements} results", peer.name().0);
    Ok(())
}

impl Peer for Cvc5 {
    fn name(&self) -> (&'static str, &'static str) {
        ("cvc5", cvc5::VERSION)
    }

    fn measure(&self, suite: &mut Suite, binary: &Path, file: &Path, timeout: f64) -> Result<()> {
        let mut check = Command::new(binary);
        check.args(["check", "--format", "json", "--jobs", "1", "--timeout", &timeout.to_string()]).arg(file);
        let start = Instant::now();
        let report = check.output().context("could not start setspec")?.stdout;
        suite.process_seconds += start.elapsed().as_secs_f64();
        let report: Value = serde_json::from_slice(&report).context("setspec printed no report")?;
        let script = Command::new(binary).arg("export").arg(file).output()?.stdout;
        let mut theirs = self.answers(&String::from_utf8(script)?, timeout)?;
        for (number, result) in (1..).zip(report["files"][0]["results"].as_array().into_iter().flatten()) {
            let verdict = result["verdict"].as_str().filter(|verdict| *verdict != "unknown");
            suite.rows.push(Row {
                name: format!("{}:{} {}", file.display(), result["line"], result["name"].as_str().unwrap_or_default()),
                is_inherited: verdict == Some("undefined") && result["reason"].is_string(),
                ours: Answer {
                    verdict: verdict.map(str::to_owned),
                    seconds: result["seconds"].as_f64().unwrap_or_default(),
                    fault: None,
                },
                theirs: theirs.remove(&number),
            });
        }
        Ok(())
    }
}

impl Suite {
    fn print_table(&self, (peer, version): (&str, &str)) {
        // Starting, reading and printing are charged in full to any selection of the results.
        let overhead = self.process_seconds - self.rows.iter().map(|row| row.ours.seconds).sum::<f64>();
        let ours = |rows: &[&Row]| Figures::of(rows.iter().map(|row| &row.ours), overhead);
        let theirs = |rows: &[&Row]| Figures::of(rows.iter().filter_map(|row| row.theirs.as_ref()), 0.0);
        let all: Vec<_> = self.rows.iter().collect();
        let shared: Vec<_> = self.rows.iter().filter(|row| row.their_verdict().is_some()).collect();
        println!("{:<34}{:>8}{:>12}{:>12}", "", "decided", "total ms", "median ms");
        ours(&all).print("setspec");
        theirs(&all).print(&format!("{peer} {version}"));
        if !shared.is_empty() {
            let (ours, theirs) = (ours(&shared), theirs(&shared));
            ours.print(&format!("setspec, on those {peer} decides"));
            theirs.print(&format!("{peer}, on those"));
            println!(
                "{:<42}{:>12.1}{:>12.1}",
                format!("{peer} / setspec"),
                theirs.total / ours.total,
                theirs.median / ours.median
            );
        }
        let left_out = self.rows.iter().filter(|row| row.theirs.is_none()).count();
        if left_out > 0 {
            println!("{left_out} could not be exported");
        }
    }

    /// Gives the number of disagreements.
    fn print_rows(&self, peer: &str, is_listing: bool) -> usize {
        let shown = |answer: &Answer| {
            let verdict = answer.verdict.as_deref().or(answer.fault.as_deref()).unwrap_or("unknown");
            format!("{verdict} in {:.3} ms", answer.seconds * 1e3)
        };
        for row in &self.rows {
            if is_listing || row.disagrees() || row.theirs.as_ref().is_some_and(|theirs| theirs.fault.is_some()) {
                let mark = if row.disagrees() { "DISAGREEMENT " } else { "" };
                let theirs = row.theirs.as_ref().map_or("not asked".to_owned(), shown);
                println!("{mark}{}: setspec {}, {peer} {theirs}", row.name, shown(&row.ours));
            }
        }
        self.rows.iter().filter(|row| row.disagrees()).count()
    }
}

impl Row {
    fn their_verdict(&self) -> Option<&String> {
        self.theirs.as_ref()?.verdict.as_ref()
    }

    fn disagrees(&self) -> bool {
        !self.is_inherited
            && self.ours.verdict.as_ref().zip(self.their_verdict()).is_some_and(|(ours, theirs)| ours != theirs)
    }
}

struct Figures {
    decided: usize,
    total: f64,
    median: f64,
}

impl Figures {
    fn of<'a>(answers: impl Iterator<Item = &'a Answer> + Clone, overhead: f64) -> Self {
        let mut times: Vec<_> = answers.clone().map(|answer| answer.seconds).collect();
        times.sort_by(f64::total_cmp);
        Self {
            decided: answers.filter(|answer| answer.verdict.is_some()).count(),
            total: overhead + times.iter().sum::<f64>(),
            median: times.get(times.len() / 2).copied().unwrap_or_default(),
        }
    }

    fn print(&self, label: &str) {
        println!("{label:<34}{:>8}{:>12.1}{:>12.3}", self.decided, self.total * 1e3, self.median * 1e3);
    }
}
