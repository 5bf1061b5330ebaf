//! B developments under changes that keep their meaning.

use fastrand::Rng;

use super::generate::Development;
use super::machine::{Link, Machine};
use super::print::{Style, print, shared_definitions};
use crate::oracles::node::Node;
use crate::oracles::{Files, Tally};

fn files(library: &[Machine], root: &Machine, style: Style, rng: &mut Rng) -> Files {
    let machines = [root].into_iter().chain(library).flat_map(|own| print(library, own, style, rng));
    machines.chain(style.shares_definitions.then(shared_definitions)).collect()
}

/// Checks the last few cases of a development, which have the most links.
fn for_last_cases(rng: &mut Rng, mut check: impl FnMut(&[Machine], &Machine, &mut Rng)) {
    let Development { library, cases } = Development::generate(rng);
    cases.iter().rev().step_by(2).take(3).for_each(|case| check(&library[..case.position], &case.machine, rng));
}

fn link(clause: &'static str, target: usize) -> Link {
    Link { clause, prefix: "", target, arguments: Vec::new(), promoted: Vec::new() }
}

/// Moves the constants into a machine that is seen, if their properties mention nothing else.
fn with_seen_constants(library: &[Machine], root: &Machine) -> Option<(Vec<Machine>, Machine)> {
    let is_own = |name: &str| root.constants.iter().any(|own| own.name == name);
    if root.constants.is_empty() || !root.properties.iter().flat_map(Node::free_names).all(is_own) {
        return None;
    }
    let (mut root, mut seen) = (root.clone(), Machine { name: "Constants".to_owned(), ..Machine::default() });
    (seen.constants, seen.properties) = (std::mem::take(&mut root.constants), std::mem::take(&mut root.properties));
    root.links.insert(0, link("SEES", library.len()));
    Some(([library, &[seen]].concat(), root))
}

/// Moves all but the assertions into a machine that is included.
fn with_included_rest(library: &[Machine], root: &Machine) -> Option<(Vec<Machine>, Machine)> {
    if root.assertions.is_empty() || !root.parameters.is_empty() || root.links.iter().any(|own| own.clause == "USES") {
        return None;
    }
    let (mut rest, mut outer) = (root.clone(), Machine { name: "Outer".to_owned(), ..Machine::default() });
    outer.assertions = std::mem::take(&mut rest.assertions);
    let seen = root.links.iter().filter(|own| !own.includes()).cloned();
    outer.links = seen.chain([link("INCLUDES", library.len())]).collect();
    Some(([library, &[rest]].concat(), outer))
}

#[test]
fn names_definitions_and_files_change_no_verdict() {
    let tally = Tally::of_seeds(25, |tally, mut rng| {
        for_last_cases(&mut rng, |library, root, rng| {
            let plain = Style::default();
            let original = files(library, root, plain, rng);
            let Some(mut verdicts) = tally.verdicts(&original) else { return };
            let (defines, shadows) = (true, rng.bool());
            for (change, style) in [
                ("other bound names", Style { shadows: true, ..plain }),
                ("definitions", Style { defines, shadows, ..plain }),
                ("files of definitions", Style { defines, defines_in_file: true, shares_definitions: true, ..plain }),
            ] {
                tally.expect_same(change, &original, &verdicts, &files(library, root, style, rng));
            }
            // The results of what is moved go with it.
            verdicts.retain(|name, _| !name.starts_with("property"));
            if let Some((library, root)) = with_seen_constants(library, root) {
                tally.expect_same("seen constants", &original, &verdicts, &files(&library, &root, plain, rng));
            }
            let is_sound = verdicts.iter().all(|(name, verdict)| name.starts_with("assertion") || *verdict == "proved");
            verdicts.retain(|name, _| name.starts_with("assertion"));
            if let Some((library, root)) = with_included_rest(library, root).filter(|_| is_sound) {
                tally.expect_same("the rest included", &original, &verdicts, &files(&library, &root, plain, rng));
            }
        })
    });
    assert!(tally.share("refused") < 0.2 && tally.share("partly unknown") < 0.1);
}

#[test]
fn a_misspelt_keyword_loses_no_result() {
    let keywords = "MACHINE SEES USES INCLUDES EXTENDS PROMOTES CONSTRAINTS SETS CONSTANTS PROPERTIES VARIABLES \
        INVARIANT ASSERTIONS INITIALISATION OPERATIONS DEFINITIONS END";
    let tally = Tally::of_seeds(50, |tally, mut rng| {
        for_last_cases(&mut rng, |library, root, rng| {
            let style = Style { defines: true, defines_in_file: rng.bool(), ..Style::default() };
            tally.misspell(&files(library, root, style, rng), &keywords.split(' ').collect::<Vec<_>>(), rng);
        })
    });
    assert!(tally.cases > 0);
}
