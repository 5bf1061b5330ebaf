//! Random edits, after which an excerpt must give the diagnostics that the whole text has.

use std::ops::Range;

use fastrand::Rng;
use setspec_language::Notation;
use setspec_language::editor::{Excerpt, excerpt};

use crate::solving::seeds;
use crate::support::{read, read_files, samples};

const TYPED: &[&str] = &[
    "",
    "",
    "x",
    " ",
    "\n",
    "(",
    "'",
    " & ",
    "floor",
    " + {}",
    "/*",
    "*/",
    "//",
    "é",
    "\nend\n",
    "\ndef ",
    "\ndef hi == {}\n",
    "\nlemma extra: 1\n",
    "\nop stop: true\n",
    "\nvar fresh: Int\n",
    "\ninvariant floor: true\n",
    "\ngiven Direction\n",
];

fn mistakes(text: &str) -> impl Iterator<Item = (Range<usize>, String)> + use<> {
    read(text).diagnostics.into_iter().map(|own| (own.span.range(), own.message))
}

fn sorted(mistakes: impl Iterator<Item = (Range<usize>, String)>) -> Vec<(usize, usize, String)> {
    let mut all: Vec<_> = mistakes.map(|(bytes, message)| (bytes.start, bytes.end, message)).collect();
    all.sort();
    all
}

fn edited(text: &str, rng: &mut Rng) -> String {
    let start = text.floor_char_boundary(rng.usize(..=text.len()));
    let end = text.floor_char_boundary(start + [0, 0, 1, 3, 40][rng.usize(..5)]);
    [&text[..start], rng.choice(TYPED).unwrap(), &text[end..]].concat()
}

#[test]
fn an_excerpt_and_the_old_diagnostics_make_up_the_new_ones() {
    let lift = samples().into_iter().find(|(name, _)| name == "lift.sets").unwrap().1;
    let machine = &lift[lift.find("machine Lift").unwrap()..];
    let copy = |number| machine.replace("machine Lift", &format!("lemma l{number}: 1 < 2\nmachine Lift{number}"));
    let sound = lift.clone() + &(0..3).map(copy).collect::<String>();
    let (mut edits, mut excerpts) = (0, 0);
    for seed in seeds(60) {
        let (mut rng, mut before) = (Rng::with_seed(seed), sound.clone());
        for _ in 0..4 {
            let after = edited(&before, &mut rng);
            if let Some(excerpt) = Excerpt::new(&before, &after) {
                let fresh = mistakes(&excerpt.text).filter(|(bytes, _)| excerpt.is_affected(bytes.start));
                let carried = mistakes(&before).filter_map(|(bytes, message)| Some((excerpt.moved(bytes)?, message)));
                assert_eq!(sorted(fresh.chain(carried)), sorted(mistakes(&after)), "seed {seed}");
                excerpts += 1;
            }
            (before, edits) = (after, edits + 1);
        }
    }
    assert!(2 * excerpts > edits, "only {excerpts} of {edits} edits had an excerpt");
}

#[test]
fn so_do_the_excerpts_of_operations_and_goals() {
    let operation =
        |n| format!("add{n}(kk) = PRE kk : 0..{n} & kk /: held THEN held := held \\/ {{kk, lost{}}} END", n % 2);
    let operations = Vec::from_iter((0..8).map(operation)).join(";\n");
    let machine = format!(
        "MACHINE a CONSTANTS lost0 PROPERTIES lost0 = 1 VARIABLES held INVARIANT held <: NAT INITIALISATION held := {{}}
        OPERATIONS {operations} END"
    );
    let goals = (0..8)
        .map(|n| format!("small{n}(X) :- X < {n}.\n?- subset(A,int(1,K)) & small{}(K) & size(A,N) & N > K.\n", 2 * n));
    for (path, notation, sound) in
        [("a.mch", Notation::ClassicalB, machine), ("a.slog", Notation::Setlog, goals.collect())]
    {
        let mistakes =
            |text: &str| read_files(&[(path, text)]).diagnostics.into_iter().map(|own| (own.span.range(), own.message));
        let (mut excerpts, mut same) = (0, 0);
        for seed in seeds(300) {
            let after = edited(&sound, &mut Rng::with_seed(seed));
            let Some(excerpt) = excerpt(notation, &sound, &after) else { continue };
            let fresh = mistakes(&excerpt.text).filter(|(bytes, _)| excerpt.is_affected(bytes.start));
            let carried = mistakes(&sound).filter_map(|(bytes, message)| Some((excerpt.moved(bytes)?, message)));
            same += usize::from(sorted(fresh.chain(carried)) == sorted(mistakes(&after)));
            excerpts += 1;
        }
        // An edit can spoil the whole machine, or take another operation's name. The whole reading then corrects it.
        assert!(excerpts > 100 && 100 * same >= 95 * excerpts, "{path}: {same} of {excerpts}");
    }
}
