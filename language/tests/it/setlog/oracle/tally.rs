//! Asks the reader, and counts what came of it.

use std::time::Duration;

use setspec_language::Specification;
use setspec_solver::Reason;

use crate::solving::{Decided, decide};
use crate::support::{read_files, report};

/// Short, as not all is decided. A case that runs out of time is not counted.
const LIMIT: Duration = Duration::from_millis(100);

/// Fails at the end, with every case that went wrong.
#[derive(Default)]
pub struct Tally {
    checked: u64,
    undecided: u64,
    faults: Vec<String>,
}

impl Tally {
    /// The first file's results, by name. An undecided one is `None`.
    pub fn results(&mut self, files: &[(&str, &str)]) -> Vec<(String, Option<Decided>)> {
        let spec = read_files(files);
        if spec.diagnostics.iter().any(|own| own.is_error() && own.title != "Formula too large") {
            self.faults.push(format!("% It is not read.\n{}\n{}", files[0].1, report(&spec)));
        }
        spec.obligations().iter().map(|own| (own.name.clone(), self.decided(&spec, own))).collect()
    }

    pub fn decided(&mut self, spec: &Specification, obligation: &setspec_language::Obligation) -> Option<Decided> {
        let decided = decide(spec, obligation, LIMIT);
        if let Err(Reason::Bug(bug)) = &decided {
            self.faults.push(format!("% {bug}\n{}", spec.sources.files()[0].text));
        }
        self.undecided += u64::from(decided.is_err());
        decided.ok()
    }

    /// The result of a file that has just one.
    pub fn result(&mut self, text: &str) -> Option<Decided> {
        self.results(&[("main.slog", text)]).pop()?.1
    }

    pub fn check(&mut self, is_right: bool, what: &str, text: &str) {
        self.checked += 1;
        self.faults.extend((!is_right).then(|| format!("% {what}\n{text}\n")));
    }

    pub fn finish(mut self) {
        println!("{} cases\n{} undecided", self.checked, self.undecided);
        let count = self.faults.len();
        self.faults.sort_by_key(String::len);
        assert!(count == 0, "{count} faults, of which the shortest are:\n{}", self.faults[..count.min(12)].join("\n"));
        assert!(self.undecided < self.checked, "most are undecided");
    }
}
