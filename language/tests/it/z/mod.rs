//! Z in LaTeX, from text to verdicts and warnings.

mod assumptions;
mod dialects;
mod editing;
mod machines;
mod refusals;
mod traps;

use setspec_language::{Diagnostic, Specification};
use setspec_solver::{Budget, Reason};

use crate::solving::{AMPLE, decide, model_of};
use crate::support::{read_files, report};

/// A line `zed: ...`, `axdef: ...`, `schema Name: ...` or `theorem Name: ...` stands for that environment.
fn latex(text: &str) -> String {
    let line = |line: &str| {
        let (head, body) = line.trim_start().split_once(": ").unwrap_or_default();
        let (kind, title) =
            head.split_once(' ').map_or((head, String::new()), |(kind, own)| (kind, format!("{{{own}}}")));
        match ["zed", "axdef", "gendef", "schema", "theorem", "zsection"].contains(&kind) {
            true => format!("\\begin{{{kind}}}{title} {body} \\end{{{kind}}}\n"),
            false => format!("{}\n", line.trim_start()),
        }
    };
    text.lines().map(line).collect()
}

fn read(text: &str) -> Specification {
    read_files(&[("a.tex", &latex(text))])
}

fn read_sound(text: &str) -> Specification {
    let spec = read(text);
    assert!(spec.diagnostics.is_empty(), "{}", report(&spec));
    spec
}

/// Each result as `name verdict`. One that rests on an ill-defined formula is undefined too.
fn verdicts_of(spec: &Specification) -> Vec<String> {
    let obligations = spec.obligations();
    let own = obligations.iter().map(|own| match decide(spec, own, AMPLE) {
        Ok(decided) => decided.verdict,
        Err(Reason::Bug(bug)) => panic!("{bug}"),
        Err(_) => "unknown",
    });
    let own: Vec<_> = own.collect();
    let verdict = |position: usize| match obligations[position].rests_on.iter().any(|other| own[*other] == "undefined")
    {
        true if own[position] != "refuted" => "undefined",
        _ => own[position],
    };
    obligations.iter().enumerate().map(|(position, own)| format!("{} {}", own.name, verdict(position))).collect()
}

fn verdicts(text: &str) -> Vec<String> {
    verdicts_of(&read_sound(text))
}

/// Of the theorems, one whose name starts with `no` is refuted, one with `undefined` is that, and any other is proved.
#[track_caller]
fn assert_as_named(text: &str) {
    let verdicts = verdicts(text);
    assert!(verdicts.len() >= latex(text).matches("\\begin{theorem}").count().max(1));
    for line in verdicts {
        let right = [("no", "refuted"), ("undefined", "undefined"), ("", "proved")]
            .into_iter()
            .find(|own| line.starts_with(own.0));
        assert!(line.ends_with(right.unwrap().1), "{line}");
    }
}

fn found_warnings(spec: &Specification) -> Vec<Diagnostic> {
    let mut found = Vec::<Diagnostic>::new();
    for check in spec.sanity_checks().concat() {
        if !found.iter().any(|earlier| check.is_covered_by(earlier)) {
            match model_of(&check.problem, AMPLE).unwrap() {
                Some(model) if check.seeks_example() => {
                    found.push(check.warning_for(spec, &model, &Budget::unlimited()))
                }
                None if !check.seeks_example() => found.push(check.warning),
                _ => {}
            }
        }
    }
    found
}

/// Each as `place: title`.
fn warnings(text: &str) -> Vec<String> {
    let spec = read_sound(text);
    found_warnings(&spec).iter().map(|own| format!("{}: {}", spec.sources.text(own.span), own.title)).collect()
}
