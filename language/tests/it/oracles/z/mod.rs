//! Z documents whose verdicts come from tables of small values.

mod calculus;
mod table;
mod toolkit;

use super::{Tally, Verdicts};

impl Tally {
    /// Every text is sound Z, so to refuse one is a fault. A result that is absent counts as proved.
    fn expect_z(&mut self, text: String, expected: &Verdicts) {
        let files = vec![("case.tex".to_owned(), text)];
        let Some(found) = self.verdicts(&files) else { return self.fault("it is refused", &files) };
        for (name, right) in expected {
            self.count(right);
            match *found.get(name).unwrap_or(&"proved") {
                "unknown" => {}
                verdict if verdict != *right => self.fault(&format!("{name} is {verdict}, not {right}"), &files),
                _ => {}
            }
        }
    }
}

fn verdict(holds: bool) -> &'static str {
    if holds { "proved" } else { "refuted" }
}
