//! `machine C refines A`, against a search through all values.

use super::Tally;
use super::evaluate::{Frame, Value};
use super::grammar::{FORMS, Grammar, PRELUDE};
use super::node::{Node, fill, form, name, range};

fn text(node: &Node) -> String {
    match node {
        Node::Number(number) => number.to_string(),
        Node::Name(name) => name.clone(),
        Node::Form(template, bound, parts) => fill(
            FORMS.iter().find(|own| own.2 == *template).map_or(*template, |own| own.3),
            bound,
            parts.iter().map(text),
        ),
        Node::Call(..) => unreachable!(),
    }
}

fn holds(node: &Node, values: &[(&str, i64)]) -> Option<bool> {
    let scope: Vec<_> = values.iter().map(|own| own.0.to_owned()).zip(0..).collect();
    Frame::new(&scope, values.iter().map(|own| Value::Int(own.1)).collect()).holds(node)
}

fn triples() -> impl Iterator<Item = [i64; 3]> {
    (0..27).map(|own| [own % 3, own / 3 % 3, own / 9])
}

impl Grammar {
    /// A guard, and for each of the `written` names a comparison with what is known by then.
    fn step(&mut self, read: &[&str], written: &[&str]) -> Node {
        self.names = read.iter().map(|own| (own.to_string(), 'i')).collect();
        let mut step =
            if self.chance(30) { self.formula('p', 1) } else { form("($i <= $i)", [name("n"), Node::Number(2)]) };
        for own in written {
            let value = self.formula('i', 1);
            let relation = self.rng.choice(["($i = $i)", "($i = $i)", "($i <= $i)", "($i /= $i)"]).unwrap();
            let in_range = form("($i : $s)", [name(own), range(0, 2)]);
            step = [in_range, form(relation, [name(own), value])]
                .into_iter()
                .fold(step, |all, own| form("($p & $p)", [all, own]));
            self.names.push((own.to_string(), 'i'));
        }
        step
    }
}

fn renamed(node: &Node) -> Node {
    match node {
        Node::Name(own) if own.starts_with('a') => Node::Name(own.replace('a', "c")),
        Node::Form(template, bound, parts) => Node::Form(template, bound.clone(), parts.iter().map(renamed).collect()),
        _ => node.clone(),
    }
}

/// A has `a` and `k`, C has `c` and `k` again, and their operation takes `n` and gives `r`. All lie in `0..2`.
#[test]
fn refines_agrees_with_the_simulation() {
    let tally = Tally::of_seeds(500, |tally, rng| {
        let mut grammar = Grammar::new(rng, true);
        let changes_k = [grammar.chance(70), grammar.chance(70)];
        let written = |own, changes_k| [own, "r", "k'"][..2 + usize::from(changes_k)].to_vec();
        let above = grammar.step(&["n", "k", "a"], &written("a'", changes_k[0]));
        let (own, changes_k) = match grammar.rng.u32(..10) {
            0..3 => (grammar.step(&["n", "k", "c"], &written("c'", changes_k[1])), changes_k),
            _ => (renamed(&form("($p & $p)", [above.clone(), grammar.formula('c', 0)])), [changes_k[0]; 2]),
        };
        grammar.names = ["k", "a"].map(|own| (own.to_owned(), 'i')).into();
        let glue =
            if grammar.chance(60) { form("($i = $i)", [name("c"), name("a")]) } else { grammar.comparison(name("c")) };
        let heading = "op step(n: 0..2) -> (r: 0..2)";
        let source = format!(
            "{PRELUDE}machine A var a, k: 0..2 init: a = 0 & k = 0 {heading}: {} end
            machine C refines A var c, k: 0..2 invariant glue: {} init: c = 0 & k = 0 {heading}: {} end",
            text(&above),
            text(&glue),
            text(&own)
        );
        let files = vec![("main.sets".to_owned(), source)];
        let Some(verdicts) = tally.verdicts(&files) else { return };
        let is_glued = |[a, k, c]: [i64; 3]| holds(&glue, &[("a", a), ("k", k), ("c", c)]) == Some(true);
        let mut truths = Vec::new();
        for ([a, k, c], n) in triples().filter(|own| is_glued(*own)).flat_map(|own| (0..3).map(move |n| (own, n))) {
            for [c2, k2, r] in triples().filter(|own| changes_k[1] || own[1] == k) {
                let values =
                    |a2| [("n", n), ("r", r), ("a", a), ("k", k), ("c", c), ("a'", a2), ("k'", k2), ("c'", c2)];
                let is_matched = |a2| {
                    (changes_k[0] || k2 == k) && holds(&above, &values(a2)) == Some(true) && is_glued([a2, k2, c2])
                };
                truths.push(holds(&own, &values(0)).map(|happens| !happens || (0..3).any(is_matched)));
            }
        }
        let Some(refines) = truths.into_iter().min().unwrap_or(Some(true)) else { return };
        let (expected, found) = (if refines { "proved" } else { "refuted" }, verdicts["step/refines"]);
        tally.count(expected);
        if found != expected && found != "unknown" {
            tally.fault(&format!("step/refines should be {expected}, but is {found}"), &files);
        }
    });
    assert!(tally.share("refused") < 0.05 && tally.share("partly unknown") < 0.1);
    assert!(["proved", "refuted"].iter().all(|kind| tally.share(kind) > 0.15));
}
