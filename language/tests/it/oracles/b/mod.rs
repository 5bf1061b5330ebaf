//! B developments of several files, against an interpreter that shares nothing with the reader.

mod actions;
mod draft;
mod explore;
mod generate;
mod machine;
mod metamorphic;
mod print;
mod refinement;
mod run;
mod system;

use explore::{CONTEXT, Findings, INITIALISATION};
use generate::Development;
use print::{Style, print, shared_definitions};

use super::{Files, Tally, Verdicts};

/// The step or assertion that a result belongs to, or [`CONTEXT`].
fn item_of(result: &str) -> &str {
    let item = result.split('/').next().unwrap_or(result);
    let is_operation = item.rsplit('.').next().is_some_and(|own| own.starts_with("op"));
    if is_operation || item == INITIALISATION || item.starts_with("assertion") { item } else { CONTEXT }
}

/// The first verdict that cannot be right, given that all linked files are proved.
fn wrong_verdict(findings: &Findings, verdicts: &Verdicts) -> Option<String> {
    let is_noticed = |broken: &&String| {
        verdicts.iter().any(|(name, verdict)| *verdict != "proved" && (name == *broken || item_of(name) == *broken))
    };
    if let Some(broken) = findings.broken.iter().find(|broken| !is_noticed(broken)) {
        return Some(format!("{broken} is broken, but proved"));
    }
    // What is refuted after a false assertion depends on whether that is assumed.
    let has_false_fact = findings.broken.iter().any(|own| own == CONTEXT || own.starts_with("assertion"));
    let is_explained = |name: &str| match item_of(name) {
        CONTEXT => findings.constraints_need_properties,
        item => findings.broken.contains(name) || findings.broken.contains(item),
    };
    let mut failed = verdicts.iter().filter(|(_, verdict)| ["refuted", "undefined"].contains(verdict));
    let (name, verdict) = failed.find(|(name, _)| findings.is_exhaustive && !has_false_fact && !is_explained(name))?;
    Some(format!("{name} holds, but is {verdict}"))
}

#[test]
fn verdicts_agree_with_the_interpreter() {
    let tally = Tally::of_seeds(280, |tally, mut rng| {
        let Development { library, cases } = Development::generate(&mut rng);
        let shares_definitions = library.iter().all(|own| own.variables.is_empty()) || rng.u32(..6) == 0;
        let mut proved = Files::from_iter(shares_definitions.then(shared_definitions));
        for case in cases {
            let broken = case.broken_items().len();
            let has_parameter = case.machine.operations.iter().any(|own| !own.inputs.is_empty());
            let style = Style {
                shadows: rng.u32(..4) > 0,
                defines: rng.u32(..3) == 0,
                defines_in_file: rng.bool(),
                shares_definitions,
                hides_parameter: broken > 0 && has_parameter && rng.u32(..30) == 0,
            };
            let files = [print(&library, &case.machine, style, &mut rng), proved.clone()].concat();
            let verdicts = tally.verdicts(&files);
            let is_proved = verdicts.as_ref().is_some_and(|all| all.values().all(|verdict| *verdict == "proved"));
            if let Some(verdicts) = &verdicts {
                let kinds = [("all proved", is_proved), ("near miss", broken == 1), ("linked", case.position > 0)];
                let kinds = kinds.into_iter().chain([("exhaustive", case.findings.is_exhaustive)]);
                kinds.filter(|(_, applies)| *applies).for_each(|(kind, _)| tally.count(kind));
                let hidden =
                    style.hides_parameter.then(|| "a definition hides a parameter, and is accepted".to_owned());
                wrong_verdict(&case.findings, verdicts).or(hidden).inspect(|what| tally.fault(what, &files));
            }
            match (broken, is_proved) {
                (0, true) => proved = files,
                (0, false) => break,
                _ => {}
            }
        }
    });
    assert!(tally.share("refused") < 0.2 && tally.share("partly unknown") < 0.1);
    assert!(["all proved", "near miss", "linked", "exhaustive"].iter().all(|kind| tally.share(kind) > 0.2));
}
