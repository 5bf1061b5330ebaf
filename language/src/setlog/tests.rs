//! The inferred sorts against the reading in which everything is `Sort::Any`, on generated goals.
//!
//! `SETSPEC_ROUNDS` multiplies the number of goals, and `SETSPEC_SEED` chooses others.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;
use setspec_solver::{Answer, Budget, Cancel, Reason, solve};

use super::{Typing, read_with};
use crate::{Notation, Specification, Task};

/// `S` stands for a term that is likely a set, `R` for a relation, `I` for an integer and `V` for any value.
const CONSTRAINTS: &[&str] = &[
    "V = V",
    "V neq V",
    "S = S",
    "S neq S",
    "V in S",
    "V nin S",
    "I in S",
    "[V,V] in R",
    "subset(S,S)",
    "nsubset(S,S)",
    "un(S,S,S)",
    "nun(S,S,S)",
    "un(R,S,R)",
    "inters(S,S,S)",
    "ndiff(S,S,S)",
    "disj(S,S)",
    "size(S,I)",
    "nsize(S,I)",
    "I < I",
    "I is I + 1",
    "integer(V)",
    "ninteger(V)",
    "nset(V)",
    "npair(V)",
    "rel(R)",
    "nrel(R)",
    "pfun(R)",
    "npfun(R)",
    "dom(R,S)",
    "ndom(R,S)",
    "nran(R,S)",
    "inv(R,R)",
    "ninv(R,R)",
    "nid(S,R)",
    "ncomp(R,R,R)",
    "napply(R,V,V)",
    "foreach(E in S, E > I)",
    "foreach([E,F] in R, E neq F)",
    "nforeach(E in S, integer(E))",
    "cneg(I < I)",
    "cneg(subset(S,S))",
    "S = ris(E in S, E > I)",
];

fn fill(template: &str, rng: &mut Rng) -> String {
    let part = |letter| {
        let choices: &[&str] = match letter {
            'S' => &["A", "B", "A", "B", "A", "B", "Q", "X", "{}", "{V}", "{V/B}", "int(I,I)"],
            'R' => &["Q", "T", "Q", "T", "Q", "A", "{[V,V]}", "cp(A,B)"],
            'I' => &["N", "M", "N", "X", "0", "2"],
            'V' => &["X", "Y", "X", "Y", "X", "Y", "N", "A", "a", "1", "[X,Y]", "f(X)", "[X,a,N]"],
            _ => return letter.to_string(),
        };
        fill(choices[rng.usize(..choices.len())], rng)
    };
    template.chars().map(part).collect()
}

fn goal(rng: &mut Rng) -> String {
    let constraint = |rng: &mut Rng| fill(CONSTRAINTS[rng.usize(..CONSTRAINTS.len())], rng);
    let conjunct = |rng: &mut Rng| match rng.u8(..5) {
        0 => format!("({} or {})", constraint(rng), constraint(rng)),
        _ => constraint(rng),
    };
    (0..rng.usize(2..6)).map(|_| conjunct(rng)).collect::<Vec<_>>().join(" & ")
}

fn is_satisfiable(goal: &str, typing: Typing) -> Option<bool> {
    let mut loader = |_: &Path| Ok(Arc::from(goal));
    let mut spec = Specification::new(Notation::Setlog);
    spec.sources.load(Path::new("goal.slog"), &mut loader).unwrap();
    read_with(&mut spec, &mut loader, typing);
    let Task::Find(query) = spec.task(&spec.obligations()[0]) else { panic!("{goal}: {:?}", spec.diagnostics) };
    match solve(&query.problem(), &Budget::new(Duration::from_millis(200), Cancel::default())) {
        Answer::Satisfiable(_) => Some(true),
        Answer::Unsatisfiable => Some(false),
        Answer::Unknown(Reason::Bug(bug)) => panic!("{goal}: {bug}"),
        Answer::Unknown(_) => None,
    }
}

#[test]
fn inferred_sorts_keep_satisfiability() {
    let setting = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (goals, first) = (150 * setting("SETSPEC_ROUNDS", 1), setting("SETSPEC_SEED", 0) << 32);
    let mut compared = [0, 0];
    for seed in first..first + goals {
        let goal = goal(&mut Rng::with_seed(seed));
        let answers =
            crate::with_deep_stack(|| [Typing::Inferred, Typing::None].map(|typing| is_satisfiable(&goal, typing)));
        if let [Some(inferred), Some(untyped)] = answers {
            assert_eq!(inferred, untyped, "{goal}");
            compared[usize::from(inferred)] += 1;
        }
    }
    println!("of {goals} goals, {compared:?} have no solution and have one in both readings");
    assert!(compared.iter().all(|count| *count > goals / 20), "{compared:?}");
}
