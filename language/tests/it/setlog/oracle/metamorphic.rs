//! Changes to the text that must keep a verdict, and slips that must not pass in silence.

use super::generator::{FREE, Generator, Wording, equations, plain, program};
use super::tally::Tally;
use crate::solving::seeds;
use crate::support::{read_files, result_names, titles};

#[test]
fn names_clauses_and_files_change_no_verdict() {
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let mut generator = Generator::new(seed, &FREE);
        let formula = generator.generate("$F | neg($F) | $F & $F", 2);
        // Some variables stay open.
        let given = equations(&generator.values[..5 - seed as usize % 3]);
        let moved_parts = generator.rng.u8(..) | generator.rng.u8(..);
        let texts = [(false, 0), (true, 0), (false, moved_parts)].map(|(has_distinct_names, moved_parts)| {
            let mut clauses = generator.clauses.clone();
            let formula = Wording { has_distinct_names, moved_parts }.of(&formula, &mut clauses);
            (program(&clauses), format!("?- {given} & {formula}."))
        });
        let [first, renamed, with_clauses] = texts.each_ref().map(|(clauses, goal)| format!("{clauses}{goal}"));
        let Some(expected) = tally.result(&first) else { continue };
        let (library, goal) = &texts[2];
        for text in [renamed, with_clauses, format!(":- consult('library.slog').\n{goal}")] {
            if let Some((_, Some(decided))) = tally.results(&[("main.slog", &text), ("library.slog", library)]).pop() {
                tally.check(decided.verdict == expected.verdict, "These differ.", &format!("{first}\n\n{text}"));
            }
        }
    }
    tally.finish();
}

const KEYWORDS: &str = "parameters | variables | axiom | invariant | initial | operation | theorem";

/// A machine with one sentence on each line.
fn machine(generator: &mut Generator) -> Vec<String> {
    let mut lines = vec!["parameters([B]).".to_owned(), "variables([A,N]).".to_owned()];
    lines.extend(["axiom(bounded).", "bounded(B) :- subset(B,int(0,9)) & B neq {}."].map(str::to_owned));
    for (keyword, count) in [("invariant", 1..3), ("initial", 1..2), ("operation", 1..3), ("theorem", 0..2)] {
        for number in 0..generator.rng.usize(count) {
            let name = format!("{}{number}", &keyword[..3]);
            let (head, last) = if keyword == "operation" { ("A,B,N,N_", "N_ = 1") } else { ("A,B,N", "small(N)") };
            lines.push(format!("{keyword}({name})."));
            lines.push(format!("{name}({head}) :- {} & {last}.", plain(&generator.generate("$F", 0))));
            lines.extend((keyword == "theorem").then(|| format!("proof_{name}({head}) :- neg({name}({head})).")));
        }
    }
    lines.push("small(N) :- N >= 0 & N < 9.".to_owned());
    lines
}

fn mistyped(keyword: &str, generator: &mut Generator) -> String {
    let (before, after) = keyword.split_at(generator.rng.usize(..keyword.len()));
    match generator.rng.u8(..6) {
        0 => format!("{before}{}", &after[1..]),
        1 => format!("{before}{}{after}", generator.rng.lowercase()),
        2 => format!("{before}{}", after.to_uppercase()),
        3 => generator.choose("inv | op | lemma | state | init").to_owned(),
        _ => generator.choose(KEYWORDS).to_owned(),
    }
}

#[test]
fn a_mistaken_keyword_or_full_stop_is_never_silent() {
    let mut tally = Tally::default();
    for seed in seeds(100) {
        let mut generator = Generator::new(seed, &[("A", 'S'), ("B", 'S'), ("N", 'I')]);
        let lines = machine(&mut generator);
        let sound = read_files(&[("main.slog", &lines.join("\n"))]);
        assert!(!sound.has_errors(), "{}", lines.join("\n"));
        for _ in 0..3 {
            let (mut lines, position) = (lines.clone(), generator.rng.usize(..lines.len()));
            lines[position] = match (lines[position].rsplit_once(" & "), lines[position].split_once('(').unwrap()) {
                (Some((first, last)), _) => {
                    format!("{first}.{}{last}", [" ", "\n", "\n    "][generator.rng.usize(..3)])
                }
                (_, (keyword, rest)) if KEYWORDS.contains(keyword) => {
                    format!("{}({rest}", mistyped(keyword, &mut generator))
                }
                _ => continue,
            };
            let text = lines.join("\n");
            let spec = read_files(&[("main.slog", &text)]);
            let is_noticed = titles(&spec).iter().any(|title| !titles(&sound).contains(title));
            let keeps_results = result_names(&sound).iter().all(|name| result_names(&spec).contains(name));
            let is_right = if lines[position].contains(":-") { spec.has_errors() } else { is_noticed || keeps_results };
            tally.check(is_right, &format!("Nothing is said of `{}`.", lines[position]), &text);
        }
    }
    tally.finish();
}
