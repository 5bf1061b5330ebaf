//! Changes sound files at random, and runs what a reader, the editor and the solver do on the result.
//!
//! `SETSPEC_CORPUS` names a folder of more files to start from. A text that fails is saved in the temporary folder.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use setspec_language::{FileId, Notation, Span, Specification, Spelling, Task, analyse, editor, format};
use setspec_solver::Reason;

use crate::solving::{decide, on_deep_stack, seeds};

/// Long enough to reach the search, which is all that is wanted of the solver here.
const LIMIT: Duration = Duration::from_millis(15);
const LARGEST_SEED: u64 = 12_000;

const ODD_TOKENS: &[&str] = &[
    "0",
    "-1",
    "2147483648",
    "9223372036854775807",
    "100000000000000000000000",
    "_",
    "'",
    "\"",
    "/*",
    "*/",
    "//",
    "%",
    "\r",
    "\0",
    "\u{feff}",
    "\u{a0}",
    "\u{2028}",
    "𝔽",
    "e\u{301}",
    "−",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "{}",
    ".",
    ",",
    "|",
    "$0",
];

fn gather(folder: &Path, notation: Notation, files: &mut Vec<(PathBuf, String)>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            gather(&path, notation, files);
        } else if Notation::of_path(&path) == Some(notation) && path.metadata().unwrap().len() <= LARGEST_SEED {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            files.extend((!text.is_empty()).then_some((path, text)));
        }
    }
}

fn corpus(notation: Notation) -> Vec<(PathBuf, String)> {
    let own =
        ["../samples", "tests/it/generated/seeds"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let mut files = Vec::new();
    own.into_iter()
        .chain(std::env::var_os("SETSPEC_CORPUS").map(PathBuf::from))
        .for_each(|folder| gather(&folder, notation, &mut files));
    files.sort();
    files
}

#[derive(PartialEq)]
enum Class {
    Word,
    Number,
    Space,
    Mark,
    Symbol,
}

fn class(character: char) -> Class {
    match character {
        '0'..='9' => Class::Number,
        '(' | ')' | '[' | ']' | '{' | '}' | ',' => Class::Mark,
        _ if character.is_alphabetic() || character == '_' => Class::Word,
        _ if character.is_whitespace() => Class::Space,
        _ => Class::Symbol,
    }
}

fn tokens(text: &str) -> Vec<String> {
    let characters: Vec<_> = text.chars().collect();
    let is_joined = |last: &char, next: &char| class(*last) == class(*next) && class(*last) != Class::Mark;
    characters.chunk_by(is_joined).map(String::from_iter).collect()
}

/// Puts a token from close by in place of one of its class, so that the text often stays sound and reaches the solver.
fn change_gently(tokens: &mut [String], at: usize, rng: &mut Rng) {
    let kind =
        |token: &String| token.chars().next().map(|first| (class(first), first.is_uppercase(), token.len().min(3)));
    let nearby = &tokens[at.saturating_sub(40)..tokens.len().min(at + 40)];
    let alike: Vec<_> =
        nearby.iter().filter(|token| kind(token) == kind(&tokens[at]) && **token != tokens[at]).collect();
    if let Some(other) = rng.choice(alike).cloned() {
        tokens[at] = other;
    }
}

fn change_roughly(tokens: &mut Vec<String>, at: usize, donated: &[String], rng: &mut Rng) {
    let end = tokens.len().min(at + rng.usize(1..12));
    let stretch: String = donated[rng.usize(..donated.len())..].iter().take(rng.usize(1..30)).cloned().collect();
    let odd = ODD_TOKENS[rng.usize(..ODD_TOKENS.len())];
    match rng.u8(..9) {
        0 => tokens[at..end].fill(String::new()),
        1 => tokens[at].clear(),
        2 => tokens.truncate(at + 1),
        3 => tokens[at] = tokens[at..end].concat().repeat(rng.usize(2..40)),
        4 => tokens[at] += &stretch,
        5 => tokens[at] += odd,
        6 => tokens[at] = odd.to_owned(),
        7 => tokens[at] = donated[rng.usize(..donated.len())].clone(),
        _ => tokens.swap(at, end - 1),
    }
}

/// The changed text, and where its last change is.
fn mutated(text: &str, donor: &str, rng: &mut Rng) -> (String, usize) {
    let (mut own, donated, is_gentle) = (tokens(text), tokens(donor), rng.bool());
    let is_worth_it = |token: &String| {
        !token.starts_with(|first| class(first) == Class::Space || is_gentle && class(first) == Class::Mark)
    };
    let mut at = 0;
    for _ in 0..rng.usize(1..4) {
        at = (0..20).map(|_| rng.usize(..own.len())).find(|at| is_worth_it(&own[*at])).unwrap_or(0);
        if is_gentle { change_gently(&mut own, at, rng) } else { change_roughly(&mut own, at, &donated, rng) }
    }
    (own.concat(), own[..at].concat().len())
}

fn assert_places(spec: &Specification) {
    let assert_place = |span: Span| assert!(spec.sources.file(span.file).text.get(span.range()).is_some(), "{span:?}");
    for diagnostic in &spec.diagnostics {
        assert!(!diagnostic.message.contains("internal error"), "{}", diagnostic.message);
        let edits = diagnostic.fixes.iter().flat_map(|fix| &fix.edits).map(|edit| edit.span);
        edits.chain(diagnostic.related.iter().map(|(span, _)| *span)).chain([diagnostic.span]).for_each(assert_place);
    }
    spec.index.symbols().flat_map(|(_, symbol)| [symbol.span, symbol.name_span]).for_each(assert_place);
    spec.index.references().iter().map(|reference| reference.span).for_each(assert_place);
    spec.obligations().iter().flat_map(|own| [own.item.span, own.item.name_span]).for_each(assert_place);
}

fn edit(spec: &Specification, text: &str, changed: usize, rng: &mut Rng) {
    for offset in [changed, changed + rng.usize(..8), rng.usize(..=text.len())] {
        let offset = text.floor_char_boundary(offset);
        drop((editor::completions(spec, offset), editor::describe(spec, offset), editor::signature(spec, offset)));
    }
    if let Some((symbol, _)) = rng.choice(spec.index.symbols().collect::<Vec<_>>()) {
        drop(editor::rename(spec, symbol, "Renamed"));
    }
    drop((editor::folds(spec), editor::unchanged(spec)));
    if let (Notation::Sets, Ok(formatted)) = (spec.notation, format(text, Spelling::AsWritten)) {
        assert_eq!(format(&formatted, Spelling::AsWritten).ok(), Some(formatted), "formatting is not idempotent");
    }
}

/// Gives whether the text has no errors.
fn exercise(path: &Path, text: &str, changed: usize, notation: Notation, rng: &mut Rng) -> bool {
    let mut loader = |wanted: &Path| match wanted == path {
        true => Ok(Arc::from(text)),
        false if wanted.parent() == path.parent() => {
            std::fs::read_to_string(wanted).map(Arc::from).map_err(|error| error.to_string())
        }
        false => Err("It is in another folder.".to_owned()),
    };
    let spec = analyse(path, notation, &mut loader);
    assert_places(&spec);
    edit(&spec, text, changed, rng);
    spec.sanity_checks();
    let obligations = spec.obligations();
    for obligation in rng.choose_multiple(&obligations, 40) {
        if let Task::Prove(query) | Task::Find(query) = spec.task(obligation) {
            let conditions = query.conditions.iter().map(|condition| condition.term.clone());
            let ill_sorted =
                query.problem().assertions.into_iter().chain(conditions).find(|term| !term.is_well_sorted());
            assert_eq!(ill_sorted, None, "in {}", obligation.name);
        }
    }
    let touched = obligations.iter().filter(|own| own.item.span.touches(FileId::ROOT, changed));
    for obligation in [rng.choose_multiple(touched, 3), rng.choose_multiple(&obligations, 2)].concat() {
        if let Err(Reason::Bug(bug)) = decide(&spec, obligation, LIMIT) {
            panic!("{}: {bug}", obligation.name);
        }
    }
    !spec.has_errors()
}

fn fuzz(notation: Notation, ending: &str) {
    let corpus = corpus(notation);
    let (mut failures, mut sound) = (Vec::new(), 0);
    for seed in seeds(100) {
        let mut rng = Rng::with_seed(seed);
        let [(path, text), (_, donor)] = [(); 2].map(|()| &corpus[rng.usize(..corpus.len())]);
        let (text, changed) = mutated(text, donor, &mut rng);
        match catch_unwind(AssertUnwindSafe(|| on_deep_stack(|| exercise(path, &text, changed, notation, &mut rng)))) {
            Ok(is_sound) => sound += usize::from(is_sound),
            Err(_) => {
                let saved = std::env::temp_dir().join(format!("setspec-fuzz-{seed}.{ending}"));
                std::fs::write(&saved, text).unwrap();
                println!("{} is a change of {}", saved.display(), path.display());
                failures.push(saved);
            }
        }
    }
    println!("{notation:?}: {} texts, {sound} of them without errors", seeds(100).count());
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn sets() {
    fuzz(Notation::Sets, "sets");
}

#[test]
fn setlog() {
    fuzz(Notation::Setlog, "slog");
}

#[test]
fn classical_b() {
    fuzz(Notation::ClassicalB, "mch");
}

#[test]
fn z() {
    fuzz(Notation::Z, "tex");
}
