//! Mutates machines, and compares what is proved of each mutant with what the oracle finds in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use setspec_solver::{Answer, Budget, Cancel, Problem, solve};

use super::Oracle;
use crate::b::declarations::Program;
use crate::b::lexer::lex;
use crate::b::token::{Infix, Token};
use crate::{FileId, ItemKind, Notation, Obligation, Specification, Task, analyse};

const SWAPS: &str = "< <=, <= <, > >=, >= >, = /=, /= =, : /:, /: :, + -, - +, & or, \\/ /\\, /\\ \\/, - \\/, <+ \\/, \
    <<| <|, |>> |>, --> +->, +-> >+>, +-> <->, >+> +->, => &, || ;, min max, dom ran, first last, tail front, \
    front rev, seq iseq, iseq seq, TRUE FALSE, FALSE TRUE, NAT NAT1, NAT1 NAT, SELECT IF, IF SELECT, WHEN ELSIF, \
    /|\\ \\|/, UNION INTER, SIGMA PI";

/// Each way to drop a conjunct, to widen or narrow a range, or to swap an operator.
fn mutations(text: &str) -> Vec<(Range<usize>, String)> {
    let lexemes = lex(FileId::ROOT, text, &mut Vec::new()).lexemes;
    let mut found = Vec::new();
    for (index, lexeme) in lexemes.iter().enumerate() {
        let range = lexeme.span.range();
        let swaps = SWAPS.split(", ").filter_map(|swap| swap.split_once(' '));
        found.extend(
            swaps.filter(|(from, _)| **from == text[range.clone()]).map(|(_, to)| (range.clone(), format!(" {to} "))),
        );
        if let Ok(number) = text[range.clone()].parse::<i32>().map(i64::from) {
            found.extend([number + 1, number - 1].map(|changed| (range.clone(), format!("({changed})"))));
        }
        if lexeme.token == Token::And {
            let mut depth = 0;
            let end = lexemes[index + 1..].iter().find(|next| {
                let is_boundary = matches!(
                    next.token,
                    Token::And
                        | Token::Or
                        | Token::Bar
                        | Token::Semicolon
                        | Token::Keyword(_)
                        | Token::Clause(_)
                        | Token::Infix(Infix::Implies)
                );
                depth += next.token.nesting();
                depth < 0 || depth == 0 && is_boundary
            });
            found.extend(end.map(|end| (range.start..end.span.start as usize, " ".to_owned())));
        }
    }
    found
}

/// `Some(true)` for proved, `Some(false)` where there is a counterexample.
fn verdict(spec: &Specification, obligation: &Obligation, limit: Duration) -> Option<bool> {
    let Task::Prove(query) = spec.task(obligation) else { return None };
    let goal = (query.goal.is_some() && !query.holds_by_identity()).then(|| query.problem());
    let problems: Vec<Problem> = query.conditions.iter().map(|own| query.condition_problem(own)).chain(goal).collect();
    for problem in problems {
        match solve(&problem, &Budget::new(limit, Cancel::default())) {
            Answer::Unsatisfiable => {}
            Answer::Satisfiable(_) => return Some(false),
            Answer::Unknown(_) => return None,
        }
    }
    Some(true)
}

#[derive(Debug, Default)]
struct Tally {
    mutants: usize,
    exhausted: usize,
    faults: usize,
    refuted_faults: usize,
    disagreements: Vec<String>,
}

impl Tally {
    fn compare(&mut self, path: &Path, text: &str, label: &str, effort: usize, limit: Duration) {
        let mut loader = |wanted: &Path| match wanted == path {
            true => Ok(Arc::from(text)),
            false => {
                std::fs::read(wanted).map(|bytes| String::from_utf8_lossy(&bytes).into()).map_err(|e| e.to_string())
            }
        };
        let mut spec = analyse(path, Notation::ClassicalB, &mut loader);
        if spec.has_errors() || spec.machines.is_empty() {
            return;
        }
        let Program { development, types, .. } = crate::b::check::check(&mut spec, &mut loader).0;
        let oracle = Oracle::explore(&development, types, effort);
        self.mutants += 1;
        self.exhausted += usize::from(oracle.is_exhaustive);

        let obligations = spec.obligations();
        let mut verdicts = vec![None; obligations.len()];
        let mut verdict = |at: usize| *verdicts[at].get_or_insert_with(|| verdict(&spec, &obligations[at], limit));
        let step_of = |obligation: &Obligation| {
            let is_step = matches!(obligation.item.kind, ItemKind::Init | ItemKind::Operation);
            is_step.then(|| obligation.item.name[spec.machines[0].name.text.len() + 1..].to_owned())
        };
        let invariants = &spec.machines[0].invariants;
        let first_own = invariants.len() - development.instances[0].text.machine.invariant.len();
        for (step, conjunct) in &oracle.faults {
            // The result on the conjunct may assume the step's other goals, and that all is well defined.
            let bears = |own: &Obligation| {
                step_of(own) == *step && own.invariant.is_none_or(|own| Some(own) == conjunct.map(|at| first_own + at))
            };
            let direct = obligations.iter().enumerate().filter(|(_, own)| bears(own));
            let all: Vec<_> =
                direct.flat_map(|(at, own)| own.rests_on.iter().copied().chain([at])).map(&mut verdict).collect();
            self.faults += 1;
            self.refuted_faults += usize::from(all.contains(&Some(false)));
            if all.iter().all(|verdict| *verdict == Some(true)) {
                self.disagreements.push(format!("{label}: proved, but {step:?} breaks {conjunct:?}"));
            }
        }
        for (at, obligation) in obligations.iter().enumerate().filter(|_| oracle.is_exhaustive) {
            let step = step_of(obligation);
            let conjunct = obligation.invariant.map(|own| own.checked_sub(first_own));
            let is_explained =
                [None, conjunct.flatten()].iter().any(|own| oracle.faults.contains(&(step.clone(), *own)));
            let is_judged = step.is_some() && conjunct != Some(None);
            if is_judged
                && !is_explained
                && verdict(at) == Some(false)
                && obligation.rests_on.iter().all(|own| verdict(*own) == Some(true))
            {
                self.disagreements.push(format!("{label}: {} has a counterexample that no run shows", obligation.name));
            }
        }
    }

    /// Takes each machine as it is, and `count` of its mutants, evenly spread from a start that `seed` sets.
    fn of_folder(folder: &Path, count: usize, seed: usize, effort: usize, limit: Duration) -> Self {
        let mut tally = Self::default();
        for path in machines(folder) {
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            let all = mutations(&text);
            let stride = all.len().div_ceil(count).max(1);
            for (range, new) in all.into_iter().skip(seed % stride).step_by(stride).chain([(0..0, String::new())]) {
                let line = text[..range.start].matches('\n').count() + 1;
                let label = format!("{}:{line}, `{}` to `{new}`", path.display(), &text[range.clone()]);
                let mutant = [&text[..range.start], &new, &text[range.end..]].concat();
                crate::limits::with_deep_stack(|| tally.compare(&path, &mutant, &label, effort, limit));
            }
        }
        tally
    }
}

fn machines(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(path) else {
        return Vec::from_iter((Notation::of_path(path) == Some(Notation::ClassicalB)).then(|| path.to_owned()));
    };
    let mut found: Vec<_> = entries.flat_map(|entry| machines(&entry.unwrap().path())).collect();
    found.sort();
    found
}

#[test]
fn verdicts_on_mutants_agree_with_exploration() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/b_mutants/machines");
    let tally = Tally::of_folder(&folder, 8, 1, 3_000_000, Duration::from_secs(1));
    assert!(tally.disagreements.is_empty(), "{tally:#?}");
    assert!(tally.exhausted >= 15 && tally.refuted_faults >= 10, "{tally:#?}");
}

#[test]
#[ignore = "a long run: B_MACHINES names a folder, B_MUTANTS how many to make of each machine, and B_SEED which"]
fn verdicts_on_mutants_of_any_folder_agree_with_exploration() {
    let number = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let folder = PathBuf::from(std::env::var("B_MACHINES").unwrap());
    let tally =
        Tally::of_folder(&folder, number("B_MUTANTS", 10), number("B_SEED", 0), 3_000_000, Duration::from_millis(200));
    println!("{tally:#?}");
    assert!(tally.disagreements.is_empty());
}
