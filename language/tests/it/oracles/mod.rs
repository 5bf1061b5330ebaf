//! Generated texts whose right verdicts are known without the readers: from an interpreter, or from another text that
//! means the same. `cargo xtask oracles` makes a long run of them.

mod b;
mod evaluate;
mod grammar;
mod node;
mod sets;
mod sets_forms;
mod sets_refinement;
mod z;

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;
use setspec_language::Specification;
use setspec_solver::Reason;

use crate::solving::{decide, seeds};
use crate::support::{read_files, result_names};

/// A result that runs out of time is `unknown`, which is never a fault.
const LIMIT: Duration = Duration::from_millis(500);
/// Enough that no reading or proof has to allocate a stack of its own.
const STACK_BYTES: usize = 128 << 20;

/// Paths and texts. The first is the one to check.
type Files = Vec<(String, String)>;
/// By the name of the result, without its machine's.
type Verdicts = BTreeMap<String, &'static str>;

fn read(files: &Files) -> Specification {
    read_files(&files.iter().map(|(path, text)| (path.as_str(), text.as_str())).collect::<Vec<_>>())
}

/// Counts the cases of one test by kind, and keeps those that went wrong.
#[derive(Default)]
struct Tally {
    seed: u64,
    cases: usize,
    kinds: BTreeMap<String, usize>,
    faults: Vec<String>,
}

impl Tally {
    /// Fails at the end if any seed gave a fault, with the shortest few.
    fn of_seeds(count: u64, mut check: impl FnMut(&mut Self, Rng)) -> Self {
        let mut tally = Self::default();
        stacker::grow(STACK_BYTES, || {
            for seed in seeds(count) {
                tally.seed = seed;
                check(&mut tally, Rng::with_seed(seed));
            }
        });
        // The test harness may have left a line open.
        println!("\n{} cases", tally.cases);
        tally.kinds.keys().for_each(|kind| println!("{:7.1}% {kind}", 100.0 * tally.share(kind)));
        tally.faults.sort_by_key(String::len);
        let shown = &tally.faults[..tally.faults.len().min(10)];
        assert!(shown.is_empty(), "{} faults:\n\n{}", tally.faults.len(), shown.join("\n"));
        tally
    }

    fn count(&mut self, kind: &str) {
        *self.kinds.entry(kind.to_owned()).or_default() += 1;
    }

    fn share(&self, kind: &str) -> f64 {
        *self.kinds.get(kind).unwrap_or(&0) as f64 / self.cases as f64
    }

    fn fault(&mut self, what: &str, files: &[(String, String)]) {
        let texts: String = files.iter().map(|(path, text)| format!("--- {path}\n{text}\n")).collect();
        self.faults.push(format!("=== seed {}: {what}\n{texts}", self.seed));
    }

    /// Counts a case. It has no verdicts if the reader refuses it.
    fn verdicts(&mut self, files: &Files) -> Option<Verdicts> {
        self.cases += 1;
        let spec = read(files);
        if let Some(error) = spec.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            self.count("refused");
            self.count(&format!("refused: {}", error.title));
            return None;
        }
        let mut verdicts = Verdicts::new();
        for obligation in spec.obligations() {
            let verdict = match spec.untouched_invariant(&obligation) {
                Some(_) => Ok("proved"),
                None => decide(&spec, &obligation, LIMIT).map(|decided| decided.verdict),
            };
            if let Err(Reason::Bug(what)) = &verdict {
                self.fault(what, files);
            }
            let name = obligation.name.split_once('.').map_or(obligation.name.as_str(), |(_, own)| own);
            verdicts.insert(name.to_owned(), verdict.unwrap_or("unknown"));
        }
        if verdicts.values().any(|verdict| *verdict == "unknown") {
            self.count("partly unknown");
        }
        Some(verdicts)
    }

    /// Checks a text that means the same as `original`. Only a proved result may be missing from either.
    fn expect_same(&mut self, change: &str, original: &Files, expected: &Verdicts, changed: &Files) {
        let Some(found) = self.verdicts(changed) else { return };
        // A step that is ill defined in both texts has no one meaning, and the product proves nothing of it.
        let is_undefined = |item: &str| [expected, &found].iter().all(|own| own.get(item) == Some(&"undefined"));
        let is_comparable = |name: &&String| name.split_once('/').is_none_or(|(item, _)| !is_undefined(item));
        for name in expected.keys().chain(found.keys()).filter(is_comparable) {
            let [before, after] = [expected, &found].map(|verdicts| *verdicts.get(name).unwrap_or(&"proved"));
            if before != after && before != "unknown" && after != "unknown" {
                let what = format!("{name} is {before}, but {after} with {change}");
                return self.fault(&what, &[original.as_slice(), changed].concat());
            }
        }
    }

    /// Misspells, in turn, each keyword that starts a line of the first file.
    fn misspell(&mut self, files: &Files, keywords: &[&str], rng: &mut Rng) {
        let spec = read(files);
        if spec.has_errors() {
            return;
        }
        let (results, lines) = (result_names(&spec), files[0].1.lines().collect::<Vec<_>>());
        for (number, line) in lines.iter().enumerate() {
            let word = line.split([' ', ':']).next().unwrap_or_default();
            if !keywords.contains(&word) {
                continue;
            }
            let at = rng.usize(1..word.len());
            let other_case = if word == word.to_uppercase() { word.to_lowercase() } else { word.to_uppercase() };
            let slips = [
                word[..word.len() - 1].to_owned(),
                format!("{}{}", &word[..at], &word[at + 1..]),
                format!("{}{}", &word[..=at], &word[at..]),
                format!("{} {}", &word[..at], &word[at..]),
                other_case,
            ];
            let line = line.replacen(word, &slips[rng.usize(..slips.len())], 1);
            let mut changed = files.clone();
            changed[0].1 = [&lines[..number], &[line.as_str()], &lines[number + 1..]].concat().join("\n");
            let spec = read(&changed);
            self.cases += 1;
            if !spec.has_errors() && result_names(&spec) != results {
                self.fault(&format!("a misspelt {word} changes the results, and is no error"), &changed);
            }
        }
    }
}
